set.seed(1)
tissue <- withTruthAsResult(
    simulateTissue(200, 4, features = 10, samples = 2),
    uncertainty = c(0, 0.01, 0.5)
)
section <- tissue[, 1:200]

test_that("cells are drawn in place, on equal axes, with y down", {
    plot <- plotDomains(section)
    expectDraws(plot)
    drawn <- drawnLayer(plot)
    coords <- unname(SpatialExperiment::spatialCoords(section))
    expect_equal(cbind(drawn$x, -drawn$y), coords)
    expect_identical(drawn$colour, .PALETTE[section$domain])
    expect_identical(plot$coordinates$ratio, 1)
})

test_that("a domain keeps its colour in a subset, and NA is grey", {
    part <- section[, section$domain %in% 3:4]
    part$baysc_domain <- droplevels(part$baysc_domain)
    part$baysc_domain[1L] <- NA
    expect_identical(
        drawnLayer(plotDomains(part))$colour,
        c(.UNASSIGNED, .PALETTE[part$domain[-1L]])
    )
})

test_that("each sample fills its own panel, wherever it lies", {
    far <- SpatialExperiment::spatialCoords(tissue) + rep(c(0, 1e4), each = 200)
    drawn <- drawnLayer(plotDomains(tissue, coords = far))
    expect_identical(as.integer(drawn$PANEL), rep(1:2, each = 200L))
    expect_equal(drawn$x[1:200], drawn$x[201:400])
})

test_that("other labels and containers are drawn, without unplaced cells", {
    cells <- data.frame(
        x = c(1:4, NA), y = 1, in_tissue = c(1, 1, 1, 0, 1),
        kind = c("100%", "b", "", "b", "b")
    )
    plot <- plotDomains(cells, "kind")
    expectDraws(plot)
    expect_identical(drawnLayer(plot)$colour, c(.PALETTE[1:2], .UNASSIGNED))
    expectDraws(plotDomains(cells[1L, ], "kind"))
    expectDraws(plotDomains(cells, rep(NA, 5L)))
})

test_that("uncertainty is drawn as it is, or as a floored logarithm", {
    plain <- plotUncertainty(section)
    expect_equal(plain$data$uncertainty[1:3], c(0, 0.01, 0.5))
    logged <- plotUncertainty(section, log = TRUE)
    expectDraws(logged)
    expect_equal(logged$data$uncertainty[1:3], c(-4, -2, log10(0.5)))
    expect_length(unique(drawnLayer(logged)$colour), 3L)
})

test_that("points are sized by the spacing of cells, not by empty space", {
    for (side in c(25, 300)) {
        grid <- expand.grid(x = 7 * seq_len(side), y = 7 * seq_len(side))
        expect_equal(.cellPitch(grid$x, grid$y), 7, tolerance = 0.15)
        apart <- c(grid$x, grid$x + 40 * side)
        expect_equal(.cellPitch(apart, rep(grid$y, 2)), 7, tolerance = 0.15)
    }
})

test_that("each sample's image lies under its cells, at its scale", {
    file <- withr::local_tempfile(fileext = ".png")
    grDevices::png(file, 200, 100)
    grid::grid.rect()
    grDevices::dev.off()
    pictured <- SpatialExperiment::addImg(tissue, file, 100, "sample2", "he")

    plot <- plotDomains(pictured, image = "he")
    expectDraws(plot)
    image <- drawnLayer(plot, 1L)
    cell <- drawnLayer(plot)[201L, ]
    expect_identical(as.integer(image$PANEL), 2L)
    expect_equal(c(image$xmax - image$xmin, image$ymin - image$ymax), c(2, 1))
    expect_equal(
        c(cell$x - image$xmin, image$ymin - cell$y),
        unname(SpatialExperiment::spatialCoords(tissue)[201L, ])
    )
    expect_length(plotDomains(pictured, image = FALSE)$layers, 1L)
    expect_length(plotDomains(pictured[, 1:200])$layers, 1L)
})

test_that("bad arguments are named", {
    bad <- list(
        labels = "absent", labels = 1:3, name = "other", image = "absent",
        image = 2, size = 0, sample = "absent"
    )
    for (i in seq_along(bad)) {
        expect_error(
            do.call(plotDomains, c(list(section), bad[i])),
            paste0("'", names(bad)[i], "'"),
            class = "bayscError"
        )
    }
    expect_error(plotUncertainty(section, 1), "'log'", class = "bayscError")
})

test_that("Visium keeps its shape, whichever axis comes first", {
    spots <- expand.grid(array_row = 0:5, array_col = 0:11)
    spots <- spots[rowSums(spots) %% 2 == 0, ]
    shape <- function(coords) {
        drawn <- drawnLayer(plotDomains(toySpe(coords = coords), gl(2, 18)))
        diff(range(drawn$y)) / diff(range(drawn$x))
    }
    indices <- as.matrix(spots, rownames.force = FALSE)
    pixels <- indices * rep(c(50 * sqrt(3), 50), each = 36L)
    colnames(pixels) <- c("pxl_row_in_fullres", "pxl_col_in_fullres")
    for (coords in list(indices, indices[, 2:1], pixels, pixels[, 2:1])) {
        expect_equal(shape(coords), 5 * sqrt(3) / 11)
    }
})

test_that("a sample without any domain gets no panel", {
    x <- toySpe(sample_id = rep(c("a", "b"), each = 18L))
    drawn <- drawnLayer(plotDomains(x, rep(c(1, NA), each = 18L)))
    expect_identical(nrow(drawn), 18L)
})

test_that("of very many cells, fewer are drawn and no place is left out", {
    cells <- expand.grid(x = 1:1000 + 0.5, y = 1:600 + 0.5)
    cells$sample <- gl(1L, nrow(cells))
    cells$cell <- seq_len(nrow(cells))
    shown <- .visibleCells(cells)
    expect_lt(nrow(shown), 400000L)
    expect_true(all(table(ceiling(shown$x / 4), ceiling(shown$y / 4)) > 0L))
})
