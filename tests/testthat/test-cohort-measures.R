group <- twoGroups(6L)
treated <- group == "treated"
cohortOf <- function(...) withr::with_seed(1L, follicleCohort(group, ...))
more <- cohortOf(density = ifelse(treated, 8, 2), side = 50)
summaryOf <- function(cells, ...) sampleSummary(cells, labels = "domain", ...)

test_that("a summary has each sample's columns and measures", {
    more$visited <- as.Date("2020-01-01") + more$sample_id
    more$died <- ifelse(more$sample_id == 2L, NA, more$sample_id > 8L)
    rows <- summaryOf(more)
    expect_identical(rows$group, group)
    expect_identical(rows$visited, as.Date("2020-01-01") + 1:12)
    expect_identical(rows$died, replace(1:12 > 8L, 2L, NA))
    expect_false(any(c("x", "domain") %in% names(rows)))
    expect_equal(rows$share.follicle, as.vector(
        tapply(more$domain == "follicle", more$sample_id, mean)
    ))
    pieces <- subset(domainInstances(more, "domain"), domain == "follicle")
    area <- as.vector(tapply(pieces$area, pieces$sample, sum))
    expect_equal(rows$instances.follicle, tabulate(pieces$sample))
    expect_equal(rows$density.follicle, tabulate(pieces$sample) / rows$area)
    expect_equal(rows$size.follicle, area / tabulate(pieces$sample))
    touching <- subset(domainContacts(more, "domain"), from == "follicle")
    expect_equal(rows$contact.follicle.stroma, touching$length / area)
})

test_that("a patient's samples are pooled, in any order of the cells", {
    more$patient <- letters[(more$sample_id + 1L) %/% 2L]
    more$age <- ifelse(more$sample_id == 1L, NA, match(more$patient, letters))
    samples <- summaryOf(more)
    more$sample_id <- factor(more$sample_id)
    shuffled <- withr::with_seed(1L, more[sample.int(nrow(more)), ])
    rows <- summaryOf(shuffled, by = "patient")
    rows <- rows[order(rows$patient), ]
    expect_identical(rows$age, 1:6)
    expect_identical(rows$group, twoGroups(3L))
    for (column in c("cells", "instances.follicle")) {
        expect_equal(
            rows[[column]], c(rowsum(samples[[column]], samples$patient))
        )
    }
    expect_identical(nrow(summaryOf(more, by = c("patient", "sample_id"))), 12L)
})

test_that("the patients of one slide get a row each", {
    slide <- transform(more, x = x + 60 * sample_id, core = sample_id)
    slide$sample_id <- "slide"
    rows <- summaryOf(slide, by = "core")
    expect_equal(rows$size.follicle, summaryOf(more)$size.follicle)
    expect_identical(rows$group, group)
})

test_that("cells without positions have their shares", {
    cells <- more[c("sample_id", "domain")]
    expect_message(rows <- summaryOf(cells), "Only the shares")
    expect_named(rows[-(1:2)], c("cells", "share.follicle", "share.stroma"))
    expectRefusal(summaryOf(cells, measures = "size"), "coords")
    expectRefusal(summaryOf(more, measures = "girth"), "'measures' must be")
})

test_that("more follicles are found, and are not taken for larger ones", {
    rows <- summaryOf(more)
    result <- compareGroups(more, measure = "instances")[1L, ]
    means <- tapply(rows$density.follicle, rows$group, mean)
    expect_equal(c(result$mean.control, result$mean.treated), as.vector(means))
    expect_equal(result$logFC, log2(means[[2L]] / means[[1L]]))
    expect_lt(result$PValue, 0.01)
    larger <- cohortOf(radius = ifelse(treated, 5, 3), density = 2, side = 50)
    expect_lt(compareGroups(larger, measure = "size")$PValue[[1L]], 0.01)
    expect_gt(compareGroups(larger, measure = "instances")$PValue[[1L]], 0.05)
})

test_that("a size has the larger p-value of Student's and Welch's tests", {
    sizes <- log(summaryOf(more)$size.follicle)
    for (kept in list(1:12, 4:12)) {
        sides <- split(sizes[kept], group[kept])
        # The log of a log-normal's mean is higher by half the variance.
        change <- diff(sapply(sides, mean))
        ofMeans <- change + diff(sapply(sides, stats::var)) / 2
        least <- stats::median(c(0, change, ofMeans))
        p <- vapply(c(TRUE, FALSE), function(equal) {
            stats::t.test(
                sides[[2L]], sides[[1L]],
                mu = change - least, var.equal = equal
            )$p.value
        }, 1)
        cells <- more[more$sample_id %in% kept, ]
        result <- compareGroups(cells, measure = "size")
        expect_equal(result$PValue[[1L]], max(p), tolerance = 1e-4)
    }
    more$patient <- more$sample_id %% 6L
    paired <- compareGroups(more, measure = "size", subject = "patient")
    expect_equal(
        paired$PValue[[1L]], stats::t.test(sizes[1:6] - sizes[7:12])$p.value,
        tolerance = 1e-4
    )
})

test_that("contact differs where the shares do not", {
    cells <- do.call(rbind, lapply(1:8, function(id) {
        cells <- cbind(layoutOf("square", 40), sample_id = id, group = id > 4L)
        width <- if (id > 4L) 5 else 20
        transform(cells, domain = ((x + id %% 2L) %/% width) %% 2L)
    }))
    result <- compareGroups(cells, measure = "contact")
    expect_identical(paste(result$from, result$to), c("0 1", "1 0"))
    expect_lt(max(result$FDR), 0.01)
    expect_equal(result$logFC, rep(log2(7.5 / 1.5), 2L), tolerance = 0.03)
})

test_that("larger sections are no difference", {
    cells <- cohortOf(side = ifelse(treated, 80, 30))
    for (measure in c("instances", "size", "contact")) {
        expect_gt(min(compareGroups(cells, measure = measure)$PValue), 0.05)
    }
})

test_that("sections are no replicates of a measure", {
    more$patient <- more$group
    expectRefusal(
        suppressMessages(compareGroups(more, measure = "instances")),
        "only one sample or subject"
    )
})

test_that("a domain that one condition lacks has a number, but no size", {
    more$domain[more$group == "control"] <- "stroma"
    counted <- compareGroups(more, measure = "instances")
    expect_lt(counted$PValue[[1L]], 0.01)
    expect_true(is.finite(counted$logFC[[1L]]))
    expect_identical(
        is.na(compareGroups(more, measure = "size")$PValue), c(TRUE, FALSE)
    )
    more$domain[seq(1L, nrow(more), 97L)] <- "stray"
    expect_identical(compareGroups(more, measure = "instances")$PValue[[2L]], 1)
    expect_identical(summaryOf(more)$instances.stray, numeric(12L))
    expectRefusal(compareGroups(more, measure = "area"), "'measure' must be")
})

test_that("measures take contrasts, covariates, trends and interactions", {
    more$arm <- letters[1L + (more$sample_id - 1L) %/% 4L]
    more$age <- sqrt(more$sample_id %% 5L)
    more$sex <- more$sample_id %% 2L == 0L
    size <- function(...) {
        compareConditions(more, ..., labels = "domain", measure = "size")[1L, ]
    }
    rows <- summaryOf(more)
    rows$y <- log(rows$size.follicle)
    usual <- function(formula) {
        utils::tail(stats::coef(summary(stats::lm(formula, rows)))[, 4L], 1L)
    }
    expect_equal(size("age")$PValue, usual(y ~ age)[[1L]], tolerance = 1e-4)
    expect_gte(size("group", "age")$PValue, usual(y ~ age + group) - 1e-6)
    expect_gte(
        size("group:sex", design = ~ group * sex)$PValue,
        usual(y ~ group * sex) - 1e-6
    )
    means <- tapply(rows$size.follicle, rows$arm, mean)
    expect_equal(
        size("arm", contrast = c("c", "a"))$logFC,
        log2(means[["a"]] / means[["c"]])
    )
})

test_that("each patient is a dot", {
    more$patient <- letters[(more$sample_id + 1L) %/% 2L]
    plot <- suppressMessages(plotConditions(
        more, "group", "instances", "follicle", labels = "domain"
    ))
    rows <- summaryOf(more, by = "patient")
    expect_identical(as.character(plot$data$subject), rows$patient)
    expect_equal(drawnLayer(plot, 1L)$y, rows$density.follicle)
    expectDraws(plot)
    more$patient <- more$sample_id %% 6L
    expectDraws(plotConditions(
        more, "group", "contact", subject = "patient", labels = "domain"
    ))
    more$dose <- more$sample_id / 2
    expectDraws(
        plotConditions(more, "dose", subject = FALSE, labels = "domain")
    )
})
