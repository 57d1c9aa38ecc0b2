test_that("without a difference, about 5% of p-values are below 0.05", {
    skipUnlessLong()
    withr::local_seed(1L)
    for (each in c(3L, 8L)) {
        p <- replicate(300L, {
            sizes <- round(stats::rlnorm(2L * each, 5.5, 0.5))
            cells <- cellsOf(
                varying(2L * each), group = twoGroups(each), sizes = sizes
            )
            compareGroups(cells)$PValue
        })
        expect_gt(mean(unlist(p) < 0.05), 0.03)
        expect_lt(mean(unlist(p) < 0.05), 0.07)
    }
})

test_that("a real change is found, with its sign and size", {
    withr::local_seed(1L)
    weights <- varying(16L, 0.1)
    weights[9:16, 4L] <- 4 * weights[9:16, 4L]
    cells <- cellsOf(weights, group = twoGroups(8L), sizes = 2000L)
    result <- compareGroups(cells)
    expect_named(result, c(
        "domain", "logFC", "PValue", "FDR", "reference", "versus", "lower",
        "upper", "share.control", "share.treated"
    ))
    expect_identical(unique(result$reference), "control")
    expect_identical(which.min(result$PValue), 4L)
    expect_equal(result$logFC[[4L]], log2(4 * 15.5 / 18.5), tolerance = 0.1)
    expect_identical(result$FDR, stats::p.adjust(result$PValue, "BH"))
    turned <- compareGroups(cells, contrast = c("treated", "control"))
    expect_equal(turned$logFC, -result$logFC)
    expect_equal(turned$PValue, result$PValue)

    # More cells are not more replicates.
    twice <- compareGroups(rbind(cells, cells))
    expect_equal(log(twice$PValue), log(result$PValue), tolerance = 0.1)
})

test_that("pairs and covariates take out what they explain", {
    withr::local_seed(1L)
    weights <- varying(6L, 1)[c(1:6, 1:6), ]
    weights[7:12, 2L] <- 1.5 * weights[7:12, 2L]
    paired <- cellsOf(weights, group = twoGroups(6L), id = 1:6, sizes = 3000L)
    expect_gt(compareGroups(paired)$PValue[[2L]], 0.05)
    expect_lt(compareGroups(paired, subject = "id")$PValue[[2L]], 0.001)

    age <- c(1:10, 8:17)
    weights <- varying(20L, 0.05)
    weights[, 1L] <- weights[, 1L] * exp(-age / 8)
    aged <- cellsOf(weights, group = twoGroups(10L), age = age, sizes = 1000L)
    expect_lt(compareGroups(aged)$PValue[[1L]], 0.001)
    expect_gt(compareGroups(aged, covariates = "age")$PValue[[1L]], 0.05)
    expect_lt(compareConditions(aged, "age", labels = "domain")$logFC[[1L]], 0)
})

test_that("sections of one subject count once, and many groups are compared", {
    withr::local_seed(1L)
    cells <- cellsOf(
        varying(12L),
        group = gl(3L, 4L), id = gl(6L, 2L), sizes = 1000L
    )
    expect_equal(
        compareGroups(cells, subject = "id"),
        compareGroups(cells, sample = "id")
    )
    largest <- pmax(
        abs(compareGroups(cells, contrast = 1:2)$logFC),
        abs(compareGroups(cells, contrast = c(1L, 3L))$logFC)
    )
    expect_equal(abs(compareGroups(cells)$logFC), largest)
})

test_that("designs that cannot be tested are refused", {
    withr::local_seed(1L)
    cells <- cellsOf(
        varying(4L),
        group = twoGroups(2L), run = gl(2L, 2L), a = 1:4
    )
    refuses <- function(text, x = cells, ...) {
        expectRefusal(compareGroups(x, ...), text)
    }
    refuses("'control' has only one sample", cells[cells$sample_id > 1L, ])
    refuses("the same in all 2 samples", cells[cells$sample_id > 2L, ])
    refuses("confounded", covariates = "run")
    refuses("varies within the sample", covariates = "domain")
    refuses("not a column", covariates = "sex")
    refuses("'contrast' must", contrast = "treated")
    cells$b <- cells$a^3
    refuses("too few samples", covariates = c("a", "b"))
    cells$group[[1L]] <- NA
    refuses("missing for cells of '1'")
})

test_that("the error rate holds for every domain in hard designs", {
    skipUnlessLong()
    withr::local_seed(1L)
    hard <- c(
        "2 against 2", "two domains, 2 a side", "3 pairs",
        "4 pairs and 6 singles", "100 cells against 3,000, 3 and 12",
        "sd 0.9 against 0.3, 3 and 12", "beside a quiet group"
    )
    for (study in STUDIES[hard]) {
        rates <- errorRates(ownTest, replicate(400L, study(), FALSE))
        # 7% and 8%, with two standard errors of 400 studies.
        expect_lt(rates[["domain"]], 0.095)
        expect_lt(rates[["study"]], 0.105)
    }
})

test_that("with two domains and many cells it is the t-test of the logits", {
    withr::local_seed(1L)
    study <- studyOfGroups(c(6, 6), 0.5, 1e6, c(2, 1), c(1:6, 1:6))(2)
    logits <- split(log(study$counts[, 1L] / study$counts[, 2L]), gl(2L, 6L))
    expected <- stats::t.test(logits[[1L]], logits[[2L]], paired = TRUE)
    expect_equal(ownTest(study), rep(expected$p.value, 2L), tolerance = 1e-3)
})

test_that("a larger sample's logit is its mean over subsamples", {
    cells <- rep(1:0, c(3L, 5L))
    held <- colSums(utils::combn(cells, 4L))
    scale <- .shareScale(rbind(c(3, 5), c(1, 3)), 1:2)
    expect_equal(scale$logits[1L, 1L], mean(stats::qlogis((held + 0.5) / 5)))
})

# Eight patients before and after; the second domain grows in four of them.
trial <- withr::with_seed(1L, {
    weights <- varying(8L, 0.7)[c(1:8, 1:8), ] * varying(16L, 0.1, rep(1, 5L))
    weights[13:16, 2L] <- 3 * weights[13:16, 2L]
    cellsOf(
        weights,
        patient = 1:8, arm = rep(twoGroups(4L), 2L),
        time = gl(2L, 8L, labels = c("pre", "post")), sizes = 2000L
    )
})
trial$group <- paste(trial$arm, trial$time)
inTrial <- function(condition, ..., x = trial) {
    compareConditions(x, condition, ..., labels = "domain")[2L, ]
}

test_that("a contrast is paired within its group, whatever the others hold", {
    within <- function(arm, ...) {
        contrast <- paste(arm, c("pre", "post"))
        inTrial("group", subject = "patient", contrast = contrast, ...)
    }
    expect_lt(within("treated")$FDR, 0.001)
    expect_gt(within("control")$FDR, 0.05)
    lone <- trial[trial$arm == "treated" | trial$sample_id == 1L, ]
    expect_identical(within("treated", x = lone), within("treated"))
})

test_that("a design tests interactions, with repeated measures", {
    crossed <- inTrial("arm:time", design = ~ arm * time, subject = "patient")
    expect_identical(crossed$versus, "treated:post")
    expect_lt(crossed$FDR, 0.001)
    expect_gt(crossed$logFC, 0.7)
    expect_identical(crossed$reference, "control:pre")
    expect_identical(
        inTrial("arm:time", design = ~ arm * time + (1 | patient)), crossed
    )
    fixed <- inTrial(
        "arm",
        design = ~ factor(patient) + time + arm:time, subject = "patient"
    )
    expect_equal(fixed$logFC, crossed$logFC)
    expect_message(
        mean <- inTrial("time", design = ~ arm * time, subject = "patient"),
        "mean effect"
    )
    arms <- vapply(split(trial, trial$arm), function(arm) {
        inTrial("time", subject = "patient", x = arm)$logFC
    }, 1)
    expect_equal(mean$logFC, base::mean(arms))
    expect_identical(
        inTrial("time", design = ~ arm + time, subject = "patient"),
        inTrial("time", "arm", subject = "patient")
    )
    expectRefusal(inTrial("group", design = ~ arm * time), "the term to test")
    expectRefusal(
        inTrial("arm:time", design = ~ arm + time), "no term 'arm:time'"
    )
    expectRefusal(inTrial("arm", design = "arm"), "must be a formula")
    expectRefusal(
        inTrial("arm", design = ~ arm + (time | patient)), "one random"
    )
    expectRefusal(
        inTrial("arm", design = ~ arm + factor(patient), subject = "patient"),
        "confounded"
    )
})

test_that("subjects with one sample inform a partly paired test", {
    withr::local_seed(1L)
    weights <- varying(9L, 0.2)
    weights[6:9, 1L] <- 4 * weights[6:9, 1L]
    cells <- cellsOf(weights, group = 1:9 > 5L, id = c(1:5, 5:8), sizes = 500L)
    expect_lt(compareGroups(cells, subject = "id")$FDR[[1L]], 0.001)
})

test_that("a run that may follow the condition draws a warning", {
    withr::local_seed(1L)
    warns <- function(cells, text, ...) {
        expect_warning(compareGroups(cells, ...), text, class = "bayscWarning")
    }
    study <- function(..., weights = varying(12L)) {
        cellsOf(weights, group = twoGroups(6L), ...)
    }
    warns(study(run = gl(2L, 6L)), "No value of 'run'.*batch effect")
    # A slide with one patient's sections is no run.
    expect_silent(compareGroups(study(slide = gl(6L, 2L)), subject = "slide"))
    swapped <- varying(12L)
    swapped[1:6, 1L] <- swapped[7:12, 2L] <- 0
    warns(study(weights = swapped), "'1', '2' each occur in one condition")
    swapped[7:12, 2L] <- 4
    expect_silent(compareGroups(
        study(donor = 1:12, run = 1:3, slide = 1:12, weights = swapped),
        design = ~ group + factor(run)
    ))
})

test_that("domains that come and go raise no more alarms", {
    withr::local_seed(1L)
    patchy <- function(each) {
        folds <- matrix(ifelse(runif(16L * each) < 0.3, 1e-3, 1), 2L * each)
        list(
            counts = drawCounts(2L * each, 1, 3000, folds = folds),
            samples = data.frame(condition = gl(2L, each))
        )
    }
    rates <- errorRates(ownTest, replicate(300L, patchy(3L), FALSE))
    expect_lt(max(rates), 0.08)
    absent <- varying(4L)
    absent[1:2, 1L] <- 0
    found <- compareGroups(cellsOf(absent, group = twoGroups(2L)))
    expect_equal(found$PValue[[1L]], 1 / 8)
})
