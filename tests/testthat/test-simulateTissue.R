countsOf <- function(x) SummarizedExperiment::assay(x, "counts")

# The p-value of a test that groups of cells have the same feature shares.
sameShares <- function(x, group) {
    totals <- rowsum(as.matrix(Matrix::t(countsOf(x))), group)
    stats::chisq.test(totals)$p.value
}

test_that("every pattern and layout gives the cells and domains asked for", {
    set.seed(1)
    for (pattern in c("organ", "layers", "patches", "islands", "random")) {
        for (layout in c("hexagonal", "square", "scattered")) {
            for (k in c(1L, 2L, 18L)) {
                section <- .simulateSection(700L, k, pattern, layout, 1L)
                expect_identical(nrow(section), 700L)
                expect_setequal(section$domain, seq_len(k))
                expect_true(all(abs(c(section$x, section$y) - 0.5) <= 0.5))
            }
        }
    }
})

test_that("lattices have six or four nearest neighbours", {
    for (layout in c("hexagonal", "square")) {
        spe <- simulateTissue(200, layout = layout, features = 10)
        distance <- stats::dist(SpatialExperiment::spatialCoords(spe))
        ring <- rowSums(as.matrix(distance) < 1.001 * min(distance)) - 1
        expect_identical(max(ring), c(hexagonal = 6, square = 4)[[layout]])
    }
})

test_that("modalities get their own place, size and depth", {
    set.seed(2)
    spe <- simulateTissue(
        500,
        modalities = c("ADT", "RNA", "ATAC"), features = c(RNA = 50),
        depth = c(200, 100, 30)
    )
    expect_identical(SingleCellExperiment::mainExpName(spe), "ADT")
    others <- as.list(SingleCellExperiment::altExps(spe))
    counts <- lapply(c(list(ADT = spe), others), countsOf)
    expect_identical(
        vapply(counts, nrow, 1L), c(ADT = 30L, RNA = 50L, ATAC = 1000L)
    )
    for (i in 1:3) {
        expect_s4_class(counts[[i]], "dgCMatrix")
        depth <- sum(counts[[i]]) / 500
        expect_equal(depth, c(200, 100, 30)[[i]], tolerance = 0.05)
    }
})

test_that("both ways of drawing give Poisson counts of the stated mean", {
    set.seed(3)
    share <- cbind(c(0.1, 0.2, 0.7), c(0.5, 0.5, 0))
    profile <- rep(1:2, 10000L)
    for (draw in list(.drawByFeature, .drawByMolecule)) {
        block <- draw(share, profile, rep(5, 20000L))
        counts <- as.matrix(.bindBlocks(list(block), 3L))
        for (k in 1:2) {
            own <- counts[, profile == k]
            expect_equal(rowMeans(own), 5 * share[, k], tolerance = 0.03)
            expect_equal(apply(own, 1L, var), 5 * share[, k], tolerance = 0.06)
        }
    }
})

test_that("a modality tells apart only the domains with different profiles", {
    set.seed(4)
    spe <- simulateTissue(
        600, 3,
        modalities = c("RNA", "ADT"), features = 20,
        profiles = list(RNA = c("a", "a", "b"), ADT = 1)
    )
    alike <- spe[, spe$domain != 3]
    expect_gt(sameShares(alike, alike$domain), 0.001)
    expect_lt(sameShares(spe, spe$domain), 1e-10)
    expect_gt(sameShares(SingleCellExperiment::altExp(spe), spe$domain), 0.001)
})

test_that("samples differ only under a batch effect", {
    set.seed(5)
    plain <- simulateTissue(200, 1, features = 20, samples = 2)
    shifted <- simulateTissue(200, 1, features = 20, samples = 2, batch = 0.3)
    expect_gt(sameShares(plain, plain$sample_id), 0.001)
    expect_lt(sameShares(shifted, shifted$sample_id), 1e-10)
})

test_that("a function sets the domains, sample by sample", {
    left <- function(x, y, sample) ifelse(x < 0.5 & sample == 2, "left", "rest")
    spe <- simulateTissue(100, pattern = left, samples = 2)
    x <- unname(SpatialExperiment::spatialCoords(spe)[, "x"])
    expect_identical(spe$domain == "left", x < 0.5 & spe$sample_id == "sample2")
})

test_that("bad arguments are named", {
    bad <- list(
        cells = 1, domains = 101, pattern = "swirl", layout = "round",
        pattern = function(x, y) 1, modalities = c("RNA", "RNA"), features = 3,
        depth = c(ADT = 10), signal = -1, profiles = list(RNA = 1:2),
        profiles = list(1), samples = 0, batch = NA
    )
    for (i in seq_along(bad)) {
        arguments <- utils::modifyList(list(cells = 100), bad[i])
        expect_error(
            do.call(simulateTissue, arguments), paste0("'", names(bad)[i], "'"),
            class = "bayscError"
        )
    }
})
