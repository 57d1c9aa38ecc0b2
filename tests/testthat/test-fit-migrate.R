# tools/fixture.R made these files. They must never be made again.

# The share of cells that keep the domain that was predicted for them then.
sameAs <- function(now, then) mean(now$baysc_domain == then$baysc_domain)

# The tissue that the script drew for the kinds of fit.
kindsTissue <- withr::with_seed(2L, simulateTissue(
    cells = 100L, domains = 3L, pattern = "layers", layout = "scattered",
    features = 24L, depth = 40, signal = 1, samples = 4L, batch = 0.3
))[, 201:400]
accuracyOf <- function(predicted) {
    compareDomains(kindsTissue$domain, predicted$baysc_domain)[["ari"]]
}

for (version in 1:5) {
    test_that(paste("a fit of format", version, "still predicts"), {
        saved <- readFixture("fit", version)
        new <- saved$new
        now <- predictWith(saved$result, new$counts, coords = new$coords)
        expect_gt(sameAs(now, saved$predicted), 0.9)
    })

    test_that(paste("every kind of format", version, "fit is migrated"), {
        kinds <- readFixture("kinds", version)
        expect_length(kinds, 7L)
        gains <- vapply(kinds, function(kind) {
            fit <- .currentFit(kind$fit)
            expect_identical(.currentFit(fit), fit)
            kept <- setdiff(methods::slotNames(fit), c("version", "details"))
            expect_identical(attributes(fit)[kept], attributes(kind$fit)[kept])
            expect_identical(lapply(1:6, cutDomains, x = fit), kind$cuts)
            now <- withr::with_seed(
                1L, do.call(predict, c(kind$fit, kind$new, verbose = FALSE))
            )
            accuracyOf(now) - accuracyOf(kind$predicted)
        }, 1)
        expect_gt(min(gains), -0.05)
        expect_gt(mean(gains), -0.01)
    })
}

test_that("a fit of format 1 can be renamed, and says that it has no novelty", {
    saved <- readFixture("fit", 1L)
    fit <- renameDomains(bayscFit(saved$result), c("1" = "first"))
    new <- saved$new
    expect_match(
        capture_messages(now <- predict(fit, new$counts, coords = new$coords)),
        "saved in format 1",
        all = FALSE
    )
    expect_identical(levels(now$baysc_domain)[[1L]], "first")
    expect_true(all(is.na(now$baysc_novelty)))
    expect_identical(nrow(batchEffects(fit)), 0L)
})

for (version in 2:5) {
    test_that(paste("a fit of format", version, "tells unseen tissue"), {
        saved <- readFixture("fit", version)
        new <- saved$new
        novel <- function() {
            now <- predictWith(saved$result, new$counts, coords = new$coords)
            now$baysc_novelty > 0.5
        }
        expect_lt(mean(novel()), 0.05)
        unseen <- new$coords[, 1L] < stats::quantile(new$coords[, 1L], 0.3)
        new$counts$RNA[, unseen] <- new$counts$RNA[30:1, unseen]
        expect_gt(mean(novel() == unseen), 0.85)
    })
}
