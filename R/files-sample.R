# The second pass over the files, which returns the scores of patches of tissue.

# The cells of one patch, in which neighbourhoods are about as in the whole.
.ATLAS_PATCH <- 400L

# The share that is added to the sample, in patches of rare tissue.
.RARE_SHARE <- 0.06

# The 'sizes' of the sample, and the scoring 'jobs' with each file's 'marks' and
# 'rare' cells. 'origins' are the embeddings of the 'counted' cells.
.samplingJobs <- function(atlas, origins, counted, marks, jobs, options) {
    sizes <- .sampleSizes(atlas, marks, options$control$sketch)
    rare <- if (sizes$share < 1) {
        .rareSeeds(origins, counted, sizes$cells, options$threads)
    }
    rare <- split(
        counted$position[rare], .numbered(counted$file[rare], length(jobs))
    )
    list(sizes = sizes, jobs = Map(function(job, own) {
        c(job, list(rare = own))
    }, .withMarks(jobs, marks), rare))
}

# As in .sketchInput(), but very many samples share four sketches' worth.
.sampleSizes <- function(atlas, marks, sketch) {
    cells <- sum(atlas$used)
    marked <- sum(lengths(lapply(marks, function(own) unique(own$labels))))
    share <- if (cells <= 1.5 * sketch) 1 else sketch / cells
    least <- min(.SKETCH_FROM_EACH, 4 * sketch / length(atlas$samples))
    wanted <- pmax(share * atlas$used, least * lengths(atlas$names))
    list(
        share = share, least = least, cells = sum(pmin(atlas$used, wanted)),
        # Patches on each label in each file.
        patches = min(ceiling(sketch / 4 / .ATLAS_PATCH / max(marked, 1)), 20)
    )
}

# The 'counted' cells at which a sample of so many 'cells' gets further patches.
# They lie in the tissue that is least like the rest.
.rareSeeds <- function(origins, counted, cells, threads) {
    most <- round(.RARE_SHARE * cells / .ATLAS_PATCH / length(origins))
    # The batches within a sample may differ as much as samples do.
    groups <- .crossed(counted$sample, counted$batch)
    unlist(lapply(origins, function(origin) {
        .native(rust_rare_tissue(
            origin$scores, counted$graph, groups, most, threads
        ))
    }), use.names = FALSE)
}

.sampleFile <- function(container, job, shared, threads) {
    input <- .linkAgain(container, job, shared$reading, threads)
    marked <- match(job$marks$rows, input$used)
    some <- .spreadCells(seq_along(marked), job$marks$labels, shared$patches)
    patches <- .filePatches(
        input, job$index, shared$share, shared$least, .ATLAS_PATCH, threads,
        c(marked[some], job$rare)
    )
    list(
        patches = patches,
        scored = .scoreFile(input, patches$at, job, shared, threads)
    )
}
