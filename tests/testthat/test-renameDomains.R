both <- randomCohort(threeBands, 2L, 600L, fold = 1.7)
first <- both$sample_id == "s1"
fitted <- fitDefault(both[, first], k = 3L)
bands <- apply(table(fitted$domain, fitted$baysc_domain), 1L, which.max)
joining <- stats::setNames(c("left", "left", "right"), bands)

test_that("names reach the column, plots, markers, tables and predictions", {
    names <- c("L2/3", "50% {x}", "white matter")
    named <- renameDomains(fitted, names)
    expect_identical(named$baysc_domain, `levels<-`(fitted$baysc_domain, names))
    expect_identical(named$baysc_uncertainty, fitted$baysc_uncertainty)
    expect_identical(
        drawnLayer(plotDomains(named))$colour,
        drawnLayer(plotDomains(fitted))$colour
    )
    expect_identical(levels(domainMarkers(named)$domain), names)
    expect_identical(colnames(domainComposition(named)), names)
    expect_identical(colnames(domainAffinity(bayscFit(named))), names)
    expect_identical(
        predictWith(named, both[, !first])$baysc_domain,
        `levels<-`(predictWith(fitted, both[, !first])$baysc_domain, names)
    )
    expect_identical(cutDomains(named, 3L), fitted$baysc_domain)
})

test_that("a merge removes the doubt along the former border", {
    merged <- renameDomains(fitted, joining)
    expect_identical(
        merged$baysc_domain == "left", fitted$baysc_domain %in% bands[1:2]
    )
    x <- SpatialExperiment::spatialCoords(fitted)[, 1L]
    left <- function(border) {
        at <- abs(x - border) < 0.05
        sum(merged$baysc_uncertainty[at]) / sum(fitted$baysc_uncertainty[at])
    }
    expect_lt(left(1 / 3), 0.1)
    expect_gt(left(2 / 3), 0.9)
    whole <- renameDomains(fitted, rep("all", 3L))
    expect_lt(mean(whole$baysc_uncertainty), 0.001)
    expect_true(all(merged$baysc_uncertainty <= fitted$baysc_uncertainty))
    some <- c(500L, 3:90)
    expect_identical(
        renameDomains(fitted[, some], joining)$baysc_uncertainty,
        merged$baysc_uncertainty[some]
    )

    doubt <- function(from) {
        new <- predictWith(from, both[, !first])
        left <- SpatialExperiment::spatialCoords(new)[, 1L] < 0.5
        sum(new$baysc_uncertainty[left])
    }
    expect_lt(doubt(merged), 0.1 * doubt(fitted))
    expect_identical(
        rownames(modalitySupport(bayscFit(merged))), levels(merged$baysc_domain)
    )
})

test_that("subsets, predictions and earlier names can be renamed", {
    merged <- renameDomains(fitted, joining)
    part <- renameDomains(fitted[, 90:11], joining)
    expect_identical(part$baysc_uncertainty, merged$baysc_uncertainty[90:11])
    again <- renameDomains(merged, c(left = "outer"))
    expect_setequal(levels(again$baysc_domain), c("outer", "right"))

    predicted <- predictWith(fitted, both[, !first])
    renamed <- renameDomains(predicted, joining)
    expect_setequal(levels(renamed$baysc_domain), joining)
    expect_identical(renamed$baysc_novelty, predicted$baysc_novelty)
})

test_that("names that are unclear are refused", {
    expectRefusal(renameDomains(fitted, c("a", "b")), "2 names for 3 domains")
    expectRefusal(renameDomains(fitted, c(tumour = "1")), "goes on the left")
    expectRefusal(renameDomains(fitted, c("1" = "a", "1" = "b")), "twice")
    expectRefusal(renameDomains(fitted, c("a", NA, "c")), "without empty")
    levels(fitted$baysc_domain)[[1L]] <- "mine"
    expectRefusal(renameDomains(fitted, c("2" = "a")), "changed by hand")
})

test_that("a merge lowers the uncertainty of a fit in any format", {
    for (version in 1:4) {
        old <- readFixture("fit", version)$result
        merged <- renameDomains(old, c("a", "a", "b"))$baysc_uncertainty
        expect_true(all(merged <= old$baysc_uncertainty))
        expect_lt(mean(merged), 0.9 * mean(old$baysc_uncertainty))
    }
})
