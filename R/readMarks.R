#' Read marks from a viewer's files
#'
#' Turns the outlines and selections that were drawn in QuPath, Xenium Explorer,
#' Loupe Browser or [exploreDomains()] into a table of marked cells. The `known`
#' of [baysc()] takes that table, or the paths themselves.
#'
#' @param files Character vector of paths, one or more for each sample. Its
#'   names may say which sample each file is of.
#' @param x The object whose cells were marked, in any form that [baysc()]
#'   takes. It need not have been fitted.
#' @param sample Character vector with the sample of each file, or of all. Or,
#'   as in [baysc()], what tells the sections of `x` apart.
#' @param pixelSize `NULL`, or a numeric scalar for GeoJSON: the width of one of
#'   the image's pixels in the units of the coordinates. Visium's coordinates
#'   are pixels already. Xenium's are micrometres, and need 0.2125.
#' @param coords Where the cells are, for outlines; see [baysc-input].
#' @inheritParams writeDomains
#'
#' @section Files:
#' | viewer | file | the label is |
#' |---|---|---|
#' | QuPath | GeoJSON of annotations | the class, or else the name |
#' | Xenium Explorer | CSV of a selection's cells | its name |
#' | Xenium Explorer | CSV of corners | the class, or else the name |
#' | Loupe Browser | CSV of barcodes and a group | the group |
#' | [exploreDomains()] | its download | the column `label` |
#' | [writeDomains()] | any of its files | the domain |
#'
#' Any other table needs a column of cell names, such as `cell` or `Barcode`,
#' and one of labels, which must be called `label` if there are others. It may
#' have a column `sample`, and be separated by commas, semicolons or tabs.
#'
#' @section Outlines:
#' An outline marks the cells whose centres lie in it and not in its holes. A
#' region that lies mostly within a larger one has its own label. Cells where
#' two labels merely overlap are left unmarked. Outlines without a class or a
#' name are left out, and so are QuPath's detected cells if there are
#' annotations. A line or a point marks the cells that it touches.
#'
#' The origin is the image's top left and y points down, as in
#' [writeDomains()]. Outlines that miss the tissue are an error, which suggests
#' a `pixelSize`. They need the packages sf and jsonlite.
#'
#' @section Which cell:
#' A mark reaches its own cell, or the call fails. Barcodes are found after a
#' merge has changed them, as to `first_AAACAAGTATCTCCCA-1` or
#' `AAACAAGTATCTCCCA-2`. Marks of samples that `x` lacks are left out. Marks on
#' Visium HD bins are moved to the size of bin that `x` has.
#'
#' Outlines, and barcodes that repeat between samples, need their sample. It is
#' taken from a column `sample`, the argument `sample`, the names of `files`, or
#' else the name of the file or its folder, if that holds a sample's name.
#'
#' @return A data frame with a row for each marked cell, and the columns `cell`,
#'   `label` and `sample`. A cell without a name is called after its position.
#'
#' @seealso `vignette("guidance", "BaySC")`.
#'
#' @examplesIf requireNamespace("sf", quietly = TRUE)
#' spe <- simulateTissue(cells = 300, domains = 3)
#' file <- tempfile(fileext = ".geojson")
#' writeDomains(spe, file, "qupath", labels = "domain", pixelSize = 0.001)
#' marks <- readMarks(file, spe, pixelSize = 0.001)
#' table(marks$label)
#' @export
readMarks <- function(files, x, sample = NULL, pixelSize = NULL, flip = NULL,
                      coords = NULL, name = "baysc") {
    if (!is.character(files) || !length(files) || anyNA(files)) {
        .abort("'files' must be a character vector of paths.")
    }
    if (missing(x)) {
        .abort("Give as 'x' the object whose cells were marked.")
    }
    container <- .container(x)
    ofFiles <- length(sample) %in% c(1L, length(files)) &&
        !isTRUE(sample %in% names(container$columns))
    if (ofFiles) {
        sample <- .inOrderOf(sample, unname(files), "sample")
        names(files) <- rep_len(as.character(sample), length(files))
        sample <- NULL
    }
    frame <- list(flip = .checkFlip(flip), pixelSize = if (length(pixelSize)) {
        .checkPositive(pixelSize, "pixelSize")
    })
    files <- .readMarkFiles(files)
    target <- .markTarget(
        container, .cohortSamples(container, sample, name),
        function() .mappedPlaces(container, name, coords, sample)
    )
    # An object that has not been fitted may keep its samples in any column.
    given <- unlist(lapply(files, function(file) {
        rest <- file$table$rest
        columns <- rest[.matches(names(rest), .SAMPLE_COLUMNS)]
        c(file$sample, lapply(columns, function(x) .tableText(unique(x))))
    }))
    own <- if (!all(is.na(given))) .samplesCalled(given, target)
    if (length(own)) {
        target$samples <- .asGroups(own)
    }
    labels <- .labelsFromFiles(files, target, frame)
    at <- which(!is.na(labels))
    data.frame(
        cell = .lastingNames(target)[at], label = droplevels(labels[at]),
        sample = as.character(target$samples[at])
    )
}
