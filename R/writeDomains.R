#' Export the domains to a viewer
#'
#' Writes a file that Loupe Browser, Xenium Explorer or QuPath imports, to see
#' the domains over the full image.
#'
#' @inheritParams plotDomains
#' @param file String, the path to write. The viewers open one sample at a time,
#'   so for several it must hold `"{sample}"`, as in `"domains-{sample}.csv"`.
#'   Each sample then gets a file, with its name in that place.
#' @param format String, the viewer:
#'   * `"loupe"`: a CSV file with the column `Barcode` and one for the domains,
#'     to import as custom groups or categories;
#'   * `"xenium"`: a CSV file with the columns `cell_id`, `group` and `color`,
#'     to import as cell groups;
#'   * `"qupath"`: a GeoJSON file with one annotation for each domain, to drag
#'     onto the open image in QuPath 0.4 or later. It needs the package
#'     jsonlite.
#' @param pixelSize Numeric scalar, for QuPath: the width of one of the image's
#'   pixels in the units of the coordinates. Visium's coordinates are pixels of
#'   the full image already. Xenium's are micrometres, and its image has pixels
#'   of 0.2125.
#' @param flip For outlines, whether the object's y points up, as the readers of
#'   SpatialFeatureExperiment make it. A negated y, as from its `readXenium()`,
#'   is recognised. For its Visium objects give `TRUE`, or the height of the
#'   full image if the object has none; or `FALSE` if y was not flipped.
#'
#' @details
#' **Cell names.** Joining samples often changes the barcodes, as to
#' `first_AAACAAGTATCTCCCA-1` or `AAACAAGTATCTCCCA-1_2`. The viewer's own are
#' taken from the cells' names, or from a column such as `Barcode` or `cell_id`.
#' If none look like them, the names are written as they are, with a warning.
#' Cells without a domain are left out.
#'
#' **Labels.** One that a spreadsheet would run as a formula, because it starts
#' with `=`, `+`, `-` or `@`, gets an apostrophe before it in a CSV file.
#' [readMarks()] reads these files, and removes it. QuPath takes a colon
#' to separate a class from its subclass.
#'
#' **Outlines** run midway between the cells of different domains, and have
#' holes where another domain lies inside or the tissue has a gap of about five
#' cells' width. The image's origin is at its top left, and y points down.
#' Visium's array indices are no positions on the image, and are refused.
#'
#' @return The paths of the files, invisibly.
#'
#' @seealso `vignette("sharing", "BaySC")`, which also shows the way to AnnData,
#'   and [exploreDomains()] for a map that needs no viewer.
#'
#' @examples
#' spe <- baysc(simulateTissue(cells = 300, domains = 3))
#' colnames(spe) <- sprintf("cellid_%09d-1", seq_len(ncol(spe)))
#' file <- writeDomains(spe, tempfile(fileext = ".csv"), "loupe")
#' head(readLines(file))
#' file <- tempfile(fileext = ".geojson")
#' writeDomains(spe, file, "qupath", pixelSize = 0.001)
#' @export
writeDomains <- function(x, file, format, labels = NULL, name = "baysc",
                         coords = NULL, sample = NULL, pixelSize = 1,
                         flip = NULL) {
    if (missing(file) || missing(format)) {
        .abort(
            "Give the 'file' to write and its 'format', one of ",
            .quoted(.VIEWERS), "."
        )
    }
    format <- .checkChoice(.checkString(format, "format"), "format", .VIEWERS)
    frame <- list(
        pixelSize = .checkPositive(pixelSize, "pixelSize"),
        flip = .checkFlip(flip)
    )
    container <- .container(x)
    domain <- .readDomains(container, labels, name)
    colours <- .coloursOf(container, name, levels(domain))
    samples <- .cohortSamples(container, sample, name)
    members <- split(seq_along(domain), samples)
    members <- Filter(function(cells) !all(is.na(domain[cells])), members)
    if (!length(members)) {
        .abort("No cell of 'x' has a domain, so there is nothing to write.")
    }
    paths <- .samplePaths(.checkString(file, "file"), names(members))
    texts <- if (format == "qupath") {
        .requirePackages("jsonlite", "Writing GeoJSON")
        place <- .mappedPlaces(container, name, coords, sample)
        lapply(members, .outlineText, container, place, domain, colours, frame)
    } else {
        heading <- c(.columnName(labels), .resultColumns(name))[[1L]]
        .viewerTables(container, members, domain, colours, format, heading)
    }
    Map(.writeWhole, texts, paths)
    invisible(paths)
}

.VIEWERS <- c("loupe", "xenium", "qupath")

.samplePaths <- function(file, samples) {
    if (!grepl("{sample}", file, fixed = TRUE)) {
        if (length(samples) == 1L) {
            return(file)
        }
        .abort(
            "'x' has the samples ", .quoted(samples), ", and a viewer opens ",
            "one at a time; subset 'x' to one, or put {sample} in 'file' to ",
            "write a file for each."
        )
    }
    safe <- gsub("[/\\\\:*?\"<>|[:cntrl:]]|^[.~]", "_", samples)
    # Some file systems ignore case.
    clash <- duplicated(tolower(safe))
    if (any(clash)) {
        .abort(
            "The sample ", .quoted(samples[clash]), " would share a file with ",
            "another; rename it."
        )
    }
    paths <- vapply(safe, gsub, "", pattern = "{sample}", file, fixed = TRUE)
    stats::setNames(paths, samples)
}

# A file that exists is only replaced by a complete one.
.writeWhole <- function(lines, path) {
    draft <- tempfile("baysc", dirname(path))
    on.exit(unlink(draft))
    refuse <- function(failure) {
        .abort(
            "Cannot write ", .quoted(path), "; check that its folder exists ",
            "and that you may write there."
        )
    }
    tryCatch(
        {
            writeLines(enc2utf8(lines), draft, useBytes = TRUE)
            file.rename(draft, path)
        },
        warning = refuse, error = refuse
    )
}
