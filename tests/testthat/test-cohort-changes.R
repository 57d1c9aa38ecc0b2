test_that("logFC is the ratio of the groups' mean shares", {
    withr::local_seed(1L)
    weights <- varying(10L, 1.2)
    cells <- cellsOf(weights, group = twoGroups(5L), id = 1:5, sizes = 3000L)
    shares <- proportions(table(cells$sample_id, cells$domain), 1L)
    control <- unname(colMeans(shares[1:5, ]))
    treated <- unname(colMeans(shares[6:10, ]))
    for (subject in list(NULL, "id")) {
        found <- compareGroups(cells, subject = subject)
        expect_equal(found$share.control, control)
        expect_equal(found$share.treated, treated)
        expect_equal(found$logFC, log2(treated / control), tolerance = 1e-3)
        expect_identical(unique(found$versus), "treated")
    }
})

test_that("an adjusted change and its interval are those of a Poisson model", {
    withr::local_seed(1L)
    age <- stats::runif(12L, 20, 80)
    cells <- cellsOf(varying(12L), group = twoGroups(6L), age, sizes = 5000L)
    share <- proportions(table(cells$sample_id, cells$domain), 1L)[, 2L]
    model <- stats::glm(share ~ twoGroups(6L) + age, stats::quasipoisson())
    influence <- stats::model.matrix(model) %*% summary(model)$cov.unscaled
    error <- sqrt(sum(
        (influence[, 2L] * (share - stats::fitted(model)))^2 /
            (1 - stats::hatvalues(model))
    ))
    expected <- stats::coef(model)[[2L]] + c(0, -1, 1) * qt(0.975, 9) * error
    found <- compareGroups(cells, "age")[2L, c("logFC", "lower", "upper")]
    expect_equal(unname(unlist(found)), expected / log(2), tolerance = 1e-3)
})

test_that("a domain that one condition lacks has a finite change", {
    withr::local_seed(1L)
    weights <- varying(8L)
    weights[1:4, 1L] <- 0
    found <- compareGroups(cellsOf(weights, group = twoGroups(4L)))[1L, ]
    expect_true(all(is.finite(c(found$logFC, found$lower, found$upper))))
    expect_gt(found$lower, 0)
})

test_that("the reference is the level that logFC is from", {
    withr::local_seed(1L)
    cells <- cellsOf(varying(9L), group = rep(c("a", "b", "c"), 3L))
    cells$time <- match(cells$group, c("c", "a", "b"))
    expectFrom <- function(reference, condition, ...) {
        found <- compareConditions(cells, condition, ..., labels = "domain")
        expect_identical(unique(found$reference), reference)
        shares <- as.matrix(found[startsWith(names(found), "share.")])
        to <- match(paste0("share.", found$versus), colnames(shares))
        ratios <- shares[cbind(1:5, to)] / found[[paste0("share.", reference)]]
        expect_equal(found$logFC, log2(ratios), tolerance = 0.02)
    }
    expectFrom("a", "group")
    expectFrom("b", "group", design = ~ relevel(group, "b"))
    expectFrom("c", "group", design = ~ factor(group, c("c", "b", "a")))
    expectFrom("1", "time", design = ~ factor(time))
    expectFrom("FALSE", "time", design = ~ I(time > 1))
    expectFrom(
        "c", "group",
        design = ~ relevel(group, "b"), contrast = c("c", "a")
    )
    trend <- compareConditions(cells, "time", labels = "domain")
    expect_true(all(is.na(c(trend$reference, trend$versus))))
    expect_equal(sum(trend$share), 1)
})

test_that("numbers are groups or a trend by their name, or are refused", {
    withr::local_seed(1L)
    cells <- cellsOf(varying(12L), group = twoGroups(6L), x = 1:3)
    cells$site <- cells$day <- cells$arm <- cells$x
    cells$text <- paste(cells$x)
    test <- function(...) compareConditions(cells, ..., labels = "domain")
    expect_equal(test("group", "site"), test("group", "text"))
    expect_equal(test("group", "x"), test("group", "text"))
    expect_equal(test("arm"), test("text"))
    expect_equal(test("day"), test("x", design = ~ as.numeric(x)))
    expectRefusal(test("x"), "may name groups")
})

test_that("a blank is a missing value", {
    withr::local_seed(1L)
    groups <- c(twoGroups(2L), "", " ")
    for (group in list(groups, factor(groups))) {
        cells <- cellsOf(varying(6L), group)
        expectRefusal(compareGroups(cells), "missing for cells of '5', '6'")
    }
})
