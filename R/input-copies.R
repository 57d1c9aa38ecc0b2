# Samples that repeat another. A cell would meet its own noise again in its
# copy, which among few cells passes for a pattern.

.CELLS_WITH_COPIES <- 10000L

# The linked 'input' with each cell's 'original', if any is a copy. A copy is in
# the batch of its original.
.withOriginals <- function(input, verbose) {
    samples <- input$sample
    if (length(samples) > .CELLS_WITH_COPIES || nlevels(samples) < 2L) {
        return(input)
    }
    members <- split(seq_along(samples), samples)
    places <- vapply(members, function(cells) {
        rlang::hash(c(diff(input$coords[cells, , drop = FALSE])))
    }, "")
    alike <- places %in% places[duplicated(places)]
    places[alike] <- paste(places[alike], vapply(members[alike], function(at) {
        rlang::hash(lapply(input$modalities, .someValues, input$used[at]))
    }, ""))
    first <- match(places, places)
    copies <- first != seq_along(first)
    if (any(copies)) {
        .inform(
            verbose, "The data of ", .quoted(names(members)[copies]),
            " repeat those of ", .quoted(names(members)[unique(first[copies])]),
            ". The domains are learnt from one copy; remove the others before ",
            "comparing conditions."
        )
        input$original <- unsplit(members[first], samples)
        input$batch <- droplevels(input$batch[input$original])
    }
    input
}

.someValues <- function(modality, cells) {
    if (!is.null(modality$codes)) {
        return(modality$codes[cells])
    }
    cells <- cells[.someCells(length(cells), 50L)]
    as.numeric(if (modality$kind == "embedding") {
        modality$data[cells, ]
    } else {
        as.matrix(.readBlock(modality$data, modality$rows, cells))
    })
}

# .embedModalities() that learns from the originals alone.
.embedOriginals <- function(input, options) {
    at <- which(input$original == seq_along(input$original))
    if (!length(at)) {
        return(.embedModalities(input, options))
    }
    part <- input
    part[c("used", "batch")] <- lapply(input[c("used", "batch")], `[`, at)
    groups <- c("sample", "givenSample")
    part[groups] <- lapply(input[groups], function(x) droplevels(x[at]))
    part$coords <- input$coords[at, , drop = FALSE]
    part$graph <- .spatialGraph(
        part, NULL, options$threads, input$graph$neighbours
    )
    rows <- match(input$original, at)
    lapply(.embedModalities(part, options), function(modality) {
        size <- modality$origin$size[rows]
        modality$scores <- modality$scores[rows, , drop = FALSE]
        modality$origin <- .originAmong(modality$origin, input, at, size = size)
        modality
    })
}
