test_that("one message says what was used", {
    spe <- toySpe(altExps = list(protein = toySce(toyCounts(5L))))
    expect_identical(
        capture_messages(.readInput(spe)),
        paste0(
            "Using RNA (20 features from assay 'counts') and ADT (5 features ",
            "from assay 'counts' of 'protein') on 36 cells.\n"
        )
    )
    expect_silent(quietInput(spe))
})

test_that("cells without a place in the tissue are left out, in one message", {
    coords <- toyCoords()
    coords[c(2L, 5L), 1L] <- c(NA, Inf)
    spe <- toySpe(coords = coords)
    inside <- seq_len(36L) != 9L
    for (flags in list(inside, inside + 0, factor(inside + 0))) {
        spe$in_tissue <- flags
        said <- capture_messages(input <- .readInput(spe))
        expect_identical(said[-1L], paste0(
            "3 cells get NA: 1 outside the tissue, 2 with a missing ",
            "coordinate.\n"
        ))
        expect_identical(input$used, setdiff(1:36, c(2L, 5L, 9L)))
        expect_identical(input$coords, coords[input$used, ])
        expect_length(input$sample, 33L)
    }
})

test_that("samples and batches are read from columns or vectors", {
    spe <- joined(toySpe(sample_id = "b"), toySpe(sample_id = "a"))
    input <- quietInput(spe)
    expect_identical(input$sample, factor(spe$sample_id, c("b", "a")))
    expect_identical(input$batch, input$sample)

    spe$run <- factor(rep(c("u", "v"), 36L), c("unused", "v", "u"))
    expect_identical(quietInput(spe, batch = "run")$batch, droplevels(spe$run))
    thirds <- rep(1:3, each = 24L)
    expect_identical(quietInput(spe, sample = thirds)$sample, factor(thirds))

    expectRefusal(quietInput(spe, batch = "rnu"), "'batch' names 'rnu'")
    expectRefusal(quietInput(spe, sample = 1:3), "each of the 72 cells")
    spe$run[3L] <- NA
    expectRefusal(quietInput(spe, batch = "run"), "'batch' is missing for 1")
})

test_that("too few cells, too many and other classes are refused", {
    expectRefusal(quietInput(toySpe()[, 1:9]), "9 usable cells; give at least")
    expectRefusal(quietInput(toySpe()[, 0L]), "0 usable cells")
    spe <- toySpe()
    spe$in_tissue <- FALSE
    expectRefusal(quietInput(spe), "36 outside the tissue")
    huge <- DelayedArray::ConstantArray(c(5L, .MOST + 1L), 1)
    expectRefusal(quietInput(huge), "above the limit of 20,000,000")
    expectRefusal(quietInput("a"), "'x' must be a SpatialExperiment")
    expectRefusal(quietInput(data.frame(a = 1)), "is a data frame")
})

test_that("SpatialExperiment's Visium example is read", {
    skip_if_not_installed("DropletUtils")
    folder <- system.file("extdata", "10xVisium", package = "SpatialExperiment")
    spe <- SpatialExperiment::read10xVisium(
        file.path(folder, c("section1", "section2"), "outs"),
        type = "sparse", data = "raw", load = FALSE
    )
    input <- quietInput(spe)
    expect_identical(input$used, which(spe$in_tissue))
    expect_identical(nlevels(input$sample), 2L)
})

test_that("a vector that is named after the cells is matched by those names", {
    sample <- stats::setNames(rep(c("a", "b"), each = 18L), paste0("c", 1:36))
    found <- quietInput(toySpe(), sample = rev(sample))$sample
    expect_identical(as.character(found), unname(sample))
    names(sample)[[2L]] <- "other"
    expectRefusal(quietInput(toySpe(), sample = sample), "none for 'c2'")
})
