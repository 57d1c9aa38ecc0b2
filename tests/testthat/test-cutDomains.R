spe <- smallTissue(500L, 5L, "layers", features = 100L)

test_that("every cut has exactly k nested domains, the largest first", {
    fits <- list(
        fitDefault(spe), fitDefault(spe, lambda = 0), fitDefault(spe, k = 1L),
        fitPaper(spe, k = 5L)
    )
    for (fitted in fits) {
        found <- nlevels(fitted$baysc_domain)
        cuts <- lapply(seq_len(found + 20L), cutDomains, x = bayscFit(fitted))
        expect_identical(cuts[[found]], fitted$baysc_domain)
        sizes <- lapply(cuts, table)
        expect_identical(lengths(sizes), seq_along(cuts))
        expect_true(all(unlist(sizes) > 0L))
        expect_false(any(vapply(sizes, function(x) is.unsorted(-x), NA)))
        crossed <- Map(table, cuts[-1L], cuts[-length(cuts)])
        expect_true(all(unlist(lapply(crossed, function(x) {
            rowSums(x > 0L) == 1L
        }))))
        expect_error(
            cutDomains(fitted, found + 21L), paste("at most", found + 20L),
            class = "bayscError"
        )
    }
})

test_that("a finer cut finds the domains that a coarse fit joined", {
    # More cells than the hierarchy is learnt from.
    large <- smallTissue(20000L, 5L, "layers", features = 40L, depth = 300)
    fitted <- fitDefault(large, k = 2L, chains = 1L)
    agreement <- compareDomains(large$domain, cutDomains(fitted, 5L))
    expect_gt(agreement[["ari"]], 0.95)
})

test_that("a coarser cut joins the domains that are most alike", {
    # The first and third layers differ in one modality, the others in both.
    alike <- smallTissue(
        600L, 3L, "layers",
        modalities = c("RNA", "ADT"), features = 60L,
        profiles = list(RNA = c(1, 2, 1), ADT = 1:3)
    )
    coarse <- cutDomains(fitDefault(alike), 2L)
    expect_identical(coarse == "2", alike$domain == "2")
})

test_that("cuts follow the cells, and unused ones get NA", {
    SpatialExperiment::spatialCoords(spe)[3L, 1L] <- NA
    fitted <- fitDefault(spe, name = "a")
    whole <- cutDomains(fitted, 8L, "a")
    expect_identical(which(is.na(whole)), 3L)
    expect_identical(cutDomains(fitted[, 40:2], 8L, "a"), whole[40:2])
})

test_that("a bad k or a missing fit is refused", {
    fitted <- fitDefault(spe)
    for (k in list(0, 2.5, NA, 1:2, "3")) {
        expect_error(cutDomains(fitted, k), "'k' must", class = "bayscError")
    }
    expect_error(cutDomains(fitted), "'k' is missing", class = "bayscError")
    expect_error(cutDomains(spe, 2L), "no fit", class = "bayscError")
})
