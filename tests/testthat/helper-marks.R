# Marks as a user might draw them. The benchmarks use these too.

# A 'share' of the cells of each of the 'labels', in three random patches.
markPatches <- function(label, coords, sample = 1L, share = 0.05,
                        labels = sort(unique(label), method = "radix")) {
    marks <- replace(label, TRUE, NA)
    sample <- rep_len(sample, length(label))
    for (one in as.character(labels)) {
        cells <- which(label == one)
        for (centre in cells[sample.int(length(cells), 3L, replace = TRUE)]) {
            near <- cells[sample[cells] == sample[[centre]]]
            gaps <- colSums(
                (t(coords[near, , drop = FALSE]) - coords[centre, ])^2
            )
            size <- max(round(share * length(cells) / 3), 1)
            marks[utils::head(near[order(gaps)], size)] <- one
        }
    }
    marks
}

markSection <- function(x, label = x$label, ...) {
    markPatches(label, SpatialExperiment::spatialCoords(x), x$sample_id, ...)
}

# Gives a 'share' of the 'marks' another of their labels.
withWrongMarks <- function(marks, share = 0.1) {
    at <- which(!is.na(marks))
    labels <- unique(marks[at])
    at <- at[sample.int(length(at), round(share * length(at)))]
    steps <- sample.int(length(labels) - 1L, length(at), replace = TRUE)
    other <- (match(marks[at], labels) + steps - 1L) %% length(labels) + 1L
    replace(marks, at, labels[other])
}

# The ARI on the labelled cells that have no mark.
unmarkedAri <- function(label, domain, marks) {
    compareDomains(label[is.na(marks)], domain[is.na(marks)])[["ari"]]
}

# The label that 'known' gives each cell of 'x'.
marksIn <- function(known, x, ...) {
    container <- .container(x)
    input <- .readInput(container, ..., verbose = FALSE)
    .readKnown(container, known, input, FALSE)
}

# The path of a file with this 'text'.
saved <- function(text, encoding = "UTF-8", extension = ".csv") {
    path <- tempfile(fileext = extension)
    text <- paste(text, collapse = "\n")
    writeBin(iconv(text, "UTF-8", encoding, toRaw = TRUE)[[1L]], path)
    path
}
