# A table of cells from samples x domains 'weights', with columns from '...'.
cellsOf <- function(weights, ..., sizes = 150L) {
    sizes <- rep_len(sizes, nrow(weights))
    labels <- lapply(seq_along(sizes), function(i) {
        sample.int(ncol(weights), sizes[[i]], TRUE, weights[i, ])
    })
    cells <- data.frame(sample_id = seq_along(sizes), ...)
    cbind(cells[rep(seq_along(sizes), sizes), ], domain = unlist(labels))
}
varying <- function(samples, sd = 0.5, base = c(8, 4, 2, 1, 0.5)) {
    t(base * matrix(stats::rlnorm(samples * length(base), 0, sd), length(base)))
}
compare <- function(cells, ...) {
    compareConditions(cells, "group", ..., labels = "domain")
}
two <- function(each) rep(c("control", "treated"), each = each)

test_that("without a difference, about 5% of p-values are below 0.05", {
    skipIfQuick()
    withr::local_seed(1L)
    for (each in c(3L, 8L)) {
        p <- replicate(300L, {
            sizes <- round(stats::rlnorm(2L * each, 5.5, 0.5))
            cells <- cellsOf(
                varying(2L * each), group = two(each), sizes = sizes
            )
            compare(cells)$PValue
        })
        expect_gt(mean(unlist(p) < 0.05), 0.03)
        expect_lt(mean(unlist(p) < 0.05), 0.07)
    }
})

test_that("a real change is found, with its sign and size", {
    withr::local_seed(1L)
    weights <- varying(16L, 0.1)
    weights[9:16, 4L] <- 4 * weights[9:16, 4L]
    cells <- cellsOf(weights, group = two(8L), sizes = 2000L)
    result <- compare(cells)
    expect_named(result, c("domain", "logFC", "PValue", "FDR"))
    expect_identical(which.min(result$PValue), 4L)
    expect_equal(result$logFC[[4L]], log2(4 * 15.5 / 18.5), tolerance = 0.1)
    expect_identical(result$FDR, stats::p.adjust(result$PValue, "BH"))
    turned <- compare(cells, contrast = c("treated", "control"))
    expect_equal(turned$logFC, -result$logFC)
    expect_equal(turned$PValue, result$PValue)

    # More cells are not more replicates.
    expect_equal(compare(rbind(cells, cells))$PValue, result$PValue)
})

test_that("pairs and covariates take out what they explain", {
    withr::local_seed(1L)
    weights <- varying(6L, 1)[c(1:6, 1:6), ]
    weights[7:12, 2L] <- 1.5 * weights[7:12, 2L]
    paired <- cellsOf(weights, group = two(6L), id = 1:6, sizes = 3000L)
    expect_gt(compare(paired)$PValue[[2L]], 0.05)
    expect_lt(compare(paired, subject = "id")$PValue[[2L]], 0.001)

    age <- c(1:10, 8:17)
    weights <- varying(20L, 0.05)
    weights[, 1L] <- weights[, 1L] * exp(-age / 8)
    aged <- cellsOf(weights, group = two(10L), age = age, sizes = 1000L)
    expect_lt(compare(aged)$PValue[[1L]], 0.001)
    expect_gt(compare(aged, covariates = "age")$PValue[[1L]], 0.05)
    expect_lt(compareConditions(aged, "age", labels = "domain")$logFC[[1L]], 0)
})

test_that("sections of one subject count once, and many groups are compared", {
    withr::local_seed(1L)
    cells <- cellsOf(varying(12L), group = gl(3L, 4L), id = gl(6L, 2L))
    expect_equal(compare(cells, subject = "id"), compare(cells, sample = "id"))
    largest <- pmax(
        abs(compare(cells, contrast = 1:2)$logFC),
        abs(compare(cells, contrast = c(1L, 3L))$logFC)
    )
    expect_equal(abs(compare(cells)$logFC), largest)
})

test_that("designs that cannot be tested are refused", {
    withr::local_seed(1L)
    cells <- cellsOf(varying(4L), group = two(2L), run = gl(2L, 2L), a = 1:4)
    refuses <- function(text, x = cells, ...) {
        expectRefusal(compare(x, ...), text)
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
