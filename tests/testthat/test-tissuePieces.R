test_that("pieces are found, with debris and unplaced cells", {
    spe <- piecesOnSlide(0)[, -(1:100)]
    SpatialExperiment::spatialCoords(spe)[1:2, ] <- rbind(NA, c(1.9, -2))
    pieces <- tissuePieces(spe)
    expect_identical(which(is.na(pieces)), 1L)
    expect_identical(compareDomains(spe$piece, pieces)[["ari"]], 1)
    expect_true(pieces[[2L]] == "6")
})

test_that("pieces are found on lattices, and never span samples", {
    for (layout in c("square", "hexagonal", "scattered")) {
        spe <- withr::with_seed(
            1L, simulateTissue(900L, 3L, "layers", layout, samples = 2L)
        )
        expect_identical(nlevels(tissuePieces(spe)), 2L)
        parted <- spe[, spe$domain != 2L]
        truth <- paste(parted$sample_id, parted$domain)
        expect_identical(
            compareDomains(truth, tissuePieces(parted))[["ari"]], 1
        )
    }
})

test_that("small cores beside a larger one are pieces of their own", {
    cores <- lapply(0:20, function(i) toyCoords(if (i) 6L else 10L) + 20 * i)
    xy <- do.call(rbind, cores)
    pieces <- tissuePieces(matrix(1, 2L, nrow(xy)), coords = xy)
    expect_identical(tabulate(pieces), c(100L, rep(36L, 20L)))
})
