cells <- layoutOf("square", 40)
cells$label <- c("core", "ring", "stroma")[
    1L + findInterval(sqrt((cells$x - 20)^2 + (cells$y - 20)^2), c(6, 14))
]
coloursOf <- function(x, ...) {
    plot <- plotDomains(x, ...)
    c(tapply(drawnLayer(plot)$colour, plot$data$domain, unique))
}

test_that("domains can be highlighted, and given colours", {
    usual <- coloursOf(cells, "label")
    expect_identical(
        coloursOf(cells, "label", highlight = "ring"),
        replace(usual, -2L, .UNASSIGNED)
    )
    expect_identical(
        coloursOf(cells, "label", colours = c(stroma = "red", fat = "blue")),
        replace(usual, 3L, "red")
    )
    refuses <- function(message, ...) {
        expectRefusal(plotDomains(cells, "label", ...), message)
    }
    refuses("must name domains", highlight = "fat")
    refuses("must be colours", colours = c(ring = "tartan"))
    refuses("one for each domain", colours = "red")
    refuses("one length above 0", scaleBar = -1)
})

test_that("a name is written within its domain, also in a ring", {
    plot <- plotDomains(cells, "label", text = TRUE)
    names <- drawnLayer(plot)
    under <- match(paste(names$x, -names$y), paste(cells$x, cells$y))
    expect_identical(as.character(names$label), cells$label[under])
    expect_length(under, 3L)
    expectDraws(plot)
})

test_that("a scale bar has its length, in panels of any scale", {
    bar <- drawnLayer(plotDomains(cells, "label", scaleBar = TRUE), 1L)
    expect_equal(bar$xend - bar$x, 10)
    named <- plotDomains(cells, "label", scaleBar = c("1 mm" = 25))
    expect_identical(drawnLayer(named)$label, "1 mm")
    cohort <- merge(cells, data.frame(sample_id = 1:7))
    large <- cohort$sample_id == 7L
    cohort[large, c("x", "y")] <- 4 * cohort[large, c("x", "y")]
    plot <- plotDomains(cohort, "label", scaleBar = 20)
    bars <- drawnLayer(plot, 1L)
    expect_equal(bars$xend - bars$x, c(rep(80, 6L), 20))
    expectDraws(plot)
})

test_that("each condition starts a row of panels", {
    cohort <- merge(cells, data.frame(sample_id = 1:5))
    cohort$arm <- c("b", "a", "b", "a", "b")[cohort$sample_id]
    plot <- plotDomains(cohort, "label", condition = "arm", text = TRUE)
    built <- ggplot2::ggplot_build(plot)
    rows <- built$layout$layout$ROW[built$data[[1L]]$PANEL]
    expect_identical(rows, match(cohort$arm, c("a", "b")))
    expectDraws(plot)
    expectRefusal(plotDomains(cohort, "label", condition = "x"), "varies")
})

test_that("a domain keeps its colour through merges and predictions", {
    spe <- withr::with_seed(1L, baysc(
        simulateTissue(600L, 4L), k = 4L, verbose = FALSE
    ))
    usual <- unname(coloursOf(spe))
    names <- c("2" = "1", "4" = "tumour")
    predicted <- function(x) predict(x, spe, verbose = FALSE)
    for (x in list(
        renameDomains(spe, names), predicted(renameDomains(spe, names)),
        renameDomains(predicted(spe), names),
        renameDomains(renameDomains(predicted(spe), names), c("3" = "fat"))
    )) {
        expect_identical(unname(coloursOf(x)), usual[-2L])
    }
})
