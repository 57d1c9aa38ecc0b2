test_that("an object comes back valid, in its own class", {
    subclass <- methods::setClass(
        "ToySubclass",
        contains = class(toySpe()), where = environment()
    )
    sce <- toySce(colData = data.frame(toyCoords()))
    for (x in list(toySpe(), subclass(toySpe()), sce)) {
        fitted <- toyFit(x)
        expect_identical(class(fitted), class(x))
        expect_true(methods::validObject(fitted))
        expect_identical(fitted$baysc_uncertainty, 1:36 / 1000)
        result <- .readResult(fitted, "baysc")
        expect_identical(result$domain, fitted$baysc_domain)
        expect_null(x$baysc_domain)
    }
})

test_that("a rerun replaces its fit, and other names and metadata stay", {
    spe <- toySpe(metadata = list(note = 1, 2))
    spe <- toyFit(toyFit(toyFit(spe), "100% \u00e9", mark = 1), mark = 2)
    expect_length(S4Vectors::metadata(spe), 4L)
    expect_identical(ncol(SummarizedExperiment::colData(spe)), 5L)
    expect_identical(.storedFit(spe, "baysc")$mark, 2)
    expect_identical(.readResult(spe, "100% \u00e9")$uncertainty, 2:37 / 1000)
    expectRefusal(.storedFit(spe, "note"), "no fit called 'note'.*'baysc'")
    expectRefusal(.readResult(spe, "note"), "lacks the column 'note_domain'")
})

test_that("separate fits that were joined are told apart or refused", {
    section <- function(seed) {
        x <- toySce(toyCounts(seed = seed), colData = data.frame(toyCoords()))
        toyFit(x, mark = seed)
    }
    both <- joined(section(1), section(2))
    expectRefusal(.storedFit(both, "baysc"), "combines separate fits")
    expectRefusal(.readResult(both, "baysc"), "combines separate fits")
    expect_identical(.storedFit(both[, 40:50], "baysc")$mark, 2)
    expect_identical(followed(both[, 40:50]), 4:14)
    expectRefusal(followed(both[1:5, 40:50]), "combines separate fits")
    expect_length(S4Vectors::metadata(toyFit(both)), 1L)

    one <- section(1)
    halves <- joined(one[, 21:36], one[, 1:20])
    expect_identical(followed(halves), c(21:36, 1:20))
})
