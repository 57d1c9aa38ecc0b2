# Which columns of a table are the axes.

# Names in lower case and without punctuation, the most specific first.
.AXES <- list(
    c("pxlcolinfullres", "pxlrowinfullres"),
    c("xcentroid", "ycentroid", "zcentroid"),
    c("centerx", "centery", "centerz"),
    c("centerxglobalpx", "centeryglobalpx"),
    c("imagecol", "imagerow"),
    c("sdimx", "sdimy", "sdimz"),
    c("x", "y", "z"),
    c("posx", "posy"),
    c("centroid1", "centroid0"),
    c("centroidx", "centroidy", "centroidz"),
    c("centroidxm", "centroidym"),
    c("centroidxum", "centroidyum"),
    c("centroidxpx", "centroidypx"),
    c("xcoord", "ycoord", "zcoord"),
    c("xslidemm", "yslidemm"),
    c("xglobalpx", "yglobalpx"),
    c("locationcenterx", "locationcentery"),
    c("cellxposition", "cellyposition")
)

# These distort Visium's shape, so they are the last resort.
.INDEX_AXES <- list(c("arraycol", "arrayrow"), c("col", "row"))

# The first of the 'candidates' that the 'names' have, or NULL.
.findAxes <- function(names, candidates) {
    plain <- tolower(gsub("[^A-Za-z0-9]", "", names, useBytes = TRUE))
    # read.csv() calls the row numbers 'X', so axes are taken in the same case.
    upper <- grepl("^[A-Z]", names)
    for (axes in candidates) {
        for (among in list(!upper, upper, TRUE)) {
            found <- names[among][match(axes, plain[among])]
            if (!anyNA(found[seq_len(2L)])) {
                return(found[!is.na(found)])
            }
        }
    }
    NULL
}

# The positions of the columns of a 'table' of coordinates that are no axes.
.otherColumns <- function(table) {
    names <- colnames(table)
    if (ncol(table) < 3L) {
        return(integer())
    }
    columns <- seq_len(ncol(table))
    named <- .matches(
        c(names, character(ncol(table)))[columns],
        "(^|[_. ])(ids?|fov|sample|cluster)$|barcode|index|label|^cell$|cellid"
    )
    ids <- named | vapply(columns, function(i) .isIdentifier(table[, i]), NA)
    if (sum(!ids) %in% 2:3) {
        return(which(ids))
    }
    axes <- .findAxes(names, c(.AXES, .INDEX_AXES))
    if (length(axes)) which(!names %in% axes) else integer()
}

# Whether every cell has its own text, or its own number of a count.
.isIdentifier <- function(values) {
    values <- unlist(values, use.names = FALSE)
    first <- utils::head(values, 5000L)
    if (length(first) < 10L || anyNA(first) || anyDuplicated(first)) {
        return(FALSE)
    }
    numbers <- .asNumbers(first)
    is.null(numbers) || (all(numbers == round(numbers)) && (
        !is.unsorted(numbers) ||
            diff(range(.asNumbers(values), na.rm = TRUE)) < 2 * length(values)
    ))
}

# Text and factors are read by their labels. NULL unless all are numbers or NA.
.asNumbers <- function(values) {
    if (is.factor(values) || is.character(values)) {
        text <- as.character(values)
        numbers <- suppressWarnings(as.numeric(text))
        blank <- text %in% c(NA, "", "NA", "NaN")
        if (all(!is.na(numbers) | blank)) numbers
    } else if (inherits(values, "integer64")) {
        as.vector(.fromInteger64(values))
    } else if (is.numeric(values) || all(is.na(values))) {
        as.numeric(values)
    }
}
