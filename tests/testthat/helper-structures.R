# Planted structure that a default fit must find. Each case is a function of a
# seed that gives a score, which must pass its least.

# Whether each point lies within 'radius' of one of the 'centres', a row each.
nearAny <- function(x, y, centres, radius) {
    squares <- outer(x, centres[, 1L], "-")^2 + outer(y, centres[, 2L], "-")^2
    rowSums(squares < radius^2) > 0
}

# Cells in the unit square, whose types are drawn from their region's 'mixes'.
typedCells <- function(layout, mixes, cells = 8000L) {
    found <- data.frame(x = stats::runif(cells), y = stats::runif(cells))
    found$region <- layout(found$x, found$y)
    below <- t(apply(proportions(mixes, 1L), 1L, cumsum))[found$region, ]
    found$type <- LETTERS[1L + rowSums(stats::runif(cells) > below)]
    found
}

# Four layers of RNA, and antibodies that are deep but follow 'protein'.
withAntibodies <- function(protein, seed) {
    rna <- latticeOf(function(x, y) ceiling(4 * y), fold = 2, seed = seed)
    xy <- SpatialExperiment::spatialCoords(rna)
    withr::local_seed(seed)
    rates <- 150 * exp(stats::rnorm(20L, sd = 0.3) %o% protein(xy[, 1L]))
    adt <- matrix(stats::rpois(length(rates), rates), 20L)
    SingleCellExperiment::altExp(rna, "ADT") <-
        SingleCellExperiment::SingleCellExperiment(list(counts = adt))
    rna
}

quietDomains <- function(x, ...) {
    suppressWarnings(fitDefault(x, ...), "bayscWarning")$baysc_domain
}

ariOfFit <- function(x, ...) {
    compareDomains(x$domain, quietDomains(x, ...))[["ari"]]
}

plantedCase <- function(least, score) {
    list(least = least, score = score)
}

PLANTED <- list(
    "follicles of typed cells" = plantedCase(0.75, function(seed) {
        withr::local_seed(seed)
        centres <- as.matrix(expand.grid(c(0.2, 0.5, 0.8), c(0.15, 0.4)))
        layout <- function(x, y) {
            ifelse(nearAny(x, y, centres, 0.045), 3L, 1L + (y > 0.6))
        }
        mixes <- rbind(c(1, 3, 12, 3, 1), c(1, 2, 2, 3, 12), c(14, 4, 1, 1, 0))
        cells <- typedCells(layout, mixes)
        found <- quietDomains(cells, cellTypes = "type")
        structureScore(cells$region == 3L, found)
    }),
    "a sprinkled type" = plantedCase(0.9, function(seed) {
        withr::local_seed(seed)
        mixes <- rbind(c(16, 1, 1, 2, 0.01), c(1, 16, 1, 2, 0.01))
        cells <- typedCells(function(x, y) 1L + (x > y), mixes)
        found <- quietDomains(cells, cellTypes = "type")
        compareDomains(cells$region, found)[["ari"]]
    }),
    "an island in shallow bins" = plantedCase(0.75, function(seed) {
        layout <- function(x, y) {
            ifelse(nearAny(x, y, cbind(0.3, 0.15), 0.07), 4L, ceiling(3 * y))
        }
        x <- latticeOf(layout, function(x, y) 0.06, side = 150L, seed = seed)
        structureScore(x$domain == 4L, quietDomains(x))
    }),
    "glands among scattered spots" = plantedCase(0.95, function(seed) {
        withr::local_seed(seed)
        xy <- matrix(stats::runif(3000L), ncol = 2L)
        centres <- matrix(stats::runif(60L), 30L)
        gland <- nearAny(xy[, 1L], xy[, 2L], centres, 0.03)
        # Faint slopes make the smoothing wide.
        logs <- matrix(stats::rnorm(400L, sd = 0.15), 200L) %*% t(cos(5 * xy))
        # The spots also differ in their mix of cells.
        logs <- logs + matrix(stats::rnorm(1600L, sd = 0.15), 200L) %*%
            matrix(stats::rnorm(8L * 1500L), 8L)
        rates <- 4 * exp(logs + 1.2 * outer(1:200 <= 20L, gland))
        counts <- matrix(stats::rpois(length(rates), rates), 200L)
        structureScore(gland, quietDomains(counts, coords = xy))
    }),
    "glands of a few spots" = plantedCase(0.75, function(seed) {
        centres <- withr::with_seed(seed, matrix(stats::runif(60L), 30L))
        layout <- function(x, y, ...) 1L + nearAny(x, y, centres, 0.03)
        x <- randomCohort(layout, 1L, 1200L, depth = 6, fold = 3, seed = seed)
        structureScore(x$domain == 2L, quietDomains(x))
    }),
    "zones a spot or two wide" = plantedCase(0.85, function(seed) {
        zones <- function(x, y) {
            findInterval(sin(44 * x + 4 * y) + cos(38 * y), c(-0.5, 0.5)) + 1L
        }
        ariOfFit(latticeOf(zones, function(x, y) 6, fold = 1.8, seed = seed))
    }),
    "a layer one spot wide" = plantedCase(0.9, function(seed) {
        rows <- function(x, y) 2L + sign(ceiling(36 * y) - 15)
        x <- latticeOf(rows, seed = seed)
        structureScore(x$domain == 2L, quietDomains(x))
    }),
    "faint bands" = plantedCase(0.75, function(seed) {
        bands <- function(x, y) ceiling(4 * x)
        ariOfFit(latticeOf(
            bands, side = 56L, genes = 300L, fold = 1.25, seed = seed
        ))
    }),
    "a border, with no strip along it" = plantedCase(0.97, function(seed) {
        ariOfFit(withr::with_seed(seed, simulateTissue(
            2000L, 2L, "layers", "scattered",
            signal = 0.4
        )))
    }),
    "layers under an uneven stain" = plantedCase(0.95, function(seed) {
        x <- withAntibodies(function(x) sin(6 * x), seed)
        purityOf(x$domain, quietDomains(x))
    }),
    "halves that only antibodies show" = plantedCase(0.9, function(seed) {
        x <- withAntibodies(function(x) x > 0.5, seed)
        right <- SpatialExperiment::spatialCoords(x)[, 1L] > 0.5
        x$domain <- x$domain + 4L * right
        ariOfFit(x)
    })
)
