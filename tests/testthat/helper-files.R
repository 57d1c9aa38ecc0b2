# Cohorts in files.

# Saves each of the 'parts' in a folder that goes with the calling test.
saveParts <- function(parts, env = parent.frame()) {
    folder <- withr::local_tempdir(.local_envir = env)
    paths <- file.path(folder, paste0("part", seq_along(parts), ".rds"))
    Map(saveRDS, parts, paths, compress = FALSE)
    paths
}

samplesOf <- function(x, sample = x$sample_id) {
    lapply(unique(sample), function(each) {
        if (is.data.frame(x)) x[sample == each, ] else x[, sample == each]
    })
}

fitFiles <- function(files, ..., seed = 1L) {
    withr::with_seed(seed, bayscFiles(files, ..., verbose = FALSE))
}

# So small that every file gives only some of its cells.
SMALL_SKETCH <- list(sketch = 2000L)

# A 'read' that notes each path in a file, and gives those 'since' it was asked.
loggingReader <- function(env = parent.frame()) {
    log <- withr::local_tempfile(lines = character(), .local_envir = env)
    read <- function(path) {
        cat(basename(path), "\n", sep = "", file = log, append = TRUE)
        readRDS(path)
    }
    list(read = read, since = function() {
        on.exit(file.create(log))
        readLines(log)
    })
}

# Samples of four layers. In those 'holding' it, an island covers this 'area'.
confinedCohort <- function(holding, area = 0.1, cells = 1500L, samples = 40L,
                           signal = 0.7, batch = 0.3, seed = 1L) {
    anatomy <- function(x, y, sample) {
        island <- sample %in% holding & (x - 0.4)^2 + (y - 0.5)^2 < area / pi
        ifelse(island, 5L, findInterval(y, 1:3 / 4) + 1L)
    }
    withr::with_seed(seed, simulateTissue(
        cells,
        pattern = anatomy, layout = "scattered", features = 100L, depth = 200,
        signal = signal, samples = samples, batch = batch
    ))
}

# Four samples of three layers, with batch effects. The last has an island.
islandCohort <- function(cells = 2500L, ...) {
    anatomy <- function(x, y, sample) {
        island <- sample == 4L & (x - 0.5)^2 + (y - 0.5)^2 < 0.06
        ifelse(island, 4L, findInterval(y, c(0.33, 0.66)) + 1L)
    }
    withr::with_seed(1L, simulateTissue(
        cells,
        pattern = anatomy, samples = 4L, batch = 0.3, ...
    ))
}
