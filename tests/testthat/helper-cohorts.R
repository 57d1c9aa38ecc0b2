# Cohorts with a known answer. The benchmarks use these too.

# Each tissue has 12 genes of its own, four times as high, and each 'sample' its
# own gene factors with this 'sd'.
cohortOf <- function(tissue, coords, sample = 1L, sd = 0, depth = 1,
                     genes = 160L, fold = 4) {
    sample <- rep_len(sample, length(tissue))
    markers <- outer((seq_len(genes) - 1L) %/% 12L + 1L, tissue, "==")
    factors <- matrix(stats::rlnorm(genes * max(sample), 0, sd), genes)
    rates <- (0.2 + stats::rexp(genes)) * fold^markers * factors[, sample]
    rates <- sweep(rates, 2L, rep_len(depth, length(tissue)), "*")
    SpatialExperiment::SpatialExperiment(
        list(counts = matrix(
            stats::rpois(length(rates), rates), genes,
            dimnames = list(paste0("g", seq_len(genes)), NULL)
        )),
        colData = data.frame(domain = tissue, sample_id = paste0("s", sample)),
        spatialCoords = coords
    )
}

# Samples in the unit square, whose tissue is layout(x, y, sample).
randomCohort <- function(layout, samples, cells = 200L, ..., seed = 1L) {
    withr::local_seed(seed)
    sample <- rep(seq_len(samples), each = cells)
    x <- stats::runif(length(sample))
    y <- stats::runif(length(sample))
    cohortOf(layout(x, y, sample), cbind(x, y), sample, ...)
}

# One square lattice, whose tissue and depth are functions of x and y in (0, 1).
latticeOf <- function(layout, depth = function(x, y) 1, ..., side = 36L,
                      seed = 1L) {
    withr::local_seed(seed)
    x <- (rep(seq_len(side), side) - 0.5) / side
    y <- (rep(seq_len(side), each = side) - 0.5) / side
    cohortOf(layout(x, y), cbind(x, y), depth = depth(x, y), ...)
}

threeBands <- function(x, ...) ceiling(3 * x)

# Eight cores of one tissue each, and the others with two of the three.
pureCores <- function(x, y, sample) {
    (sample + (sample > 8L & y > 0.5)) %% 3L + 1L
}

# Even samples are three quarters tumour.
withTumours <- function(x, y, sample) {
    ifelse(sample %% 2L == 0L & y < 0.75, 4L, threeBands(x))
}

# Labels the cells of one section as 'side' by 'side' samples of equal size. If
# 'apart', each piece gets coordinates of its own, so that none adjoin.
cutIntoSamples <- function(x, side, apart = FALSE) {
    coords <- SpatialExperiment::spatialCoords(x)
    strips <- ceiling(apply(coords, 2L, rank, ties.method = "min") *
        side / ncol(x))
    x$piece <- as.integer(factor(strips[, 1L] + side * strips[, 2L]))
    if (apart) {
        SpatialExperiment::spatialCoords(x) <- apply(coords, 2L, function(at) {
            at - stats::ave(at, x$piece, FUN = min)
        })
    }
    x
}

# Multiplies each gene by a log-normal factor in each of the 'groups'.
withGeneFactors <- function(x, groups, sd) {
    counts <- Matrix::Matrix(SummarizedExperiment::assay(x), sparse = TRUE)
    factors <- matrix(stats::rlnorm(nrow(x) * max(groups), 0, sd), nrow(x))
    at <- cbind(counts@i + 1L, rep(groups, diff(counts@p)))
    counts@x <- counts@x * factors[at]
    SummarizedExperiment::assay(x) <- counts
    x
}

# The setter of 'sample_id' cannot change the number of samples.
withOneSample <- function(spe) {
    spe@colData$sample_id <- "slide"
    spe
}

# Six pieces of three bands on one slide, with gene effects of this 'sd'.
piecesOnSlide <- function(sd, layout = threeBands) {
    spe <- randomCohort(layout, 6L, 400L, sd = sd)
    spe$piece <- match(spe$sample_id, unique(spe$sample_id))
    coords <- SpatialExperiment::spatialCoords(spe)
    SpatialExperiment::spatialCoords(spe) <- coords +
        1.4 * cbind(spe$piece %% 3L, spe$piece > 3L)
    withOneSample(spe)
}
