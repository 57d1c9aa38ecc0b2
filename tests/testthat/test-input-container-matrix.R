test_that("matrices are modalities named by their list", {
    read <- function(x, ...) quietInput(x, coords = toyCoords(), ...)$modalities
    expect_named(read(unname(toyCounts())), "RNA")
    expect_identical(read(toyCounts(), c(ATAC = "counts"))$ATAC$kind, "atac")
    expect_true(read(log1p(toyCounts()), "logcounts")$RNA$logged)
    both <- read(list(genes = toyCounts(), protein = toyCounts(5L)))
    expect_identical(
        vapply(both, `[[`, "", "kind"), c(genes = "rna", protein = "adt")
    )
    expectRefusal(read(list(toyCounts(), toyCounts())), "distinct names")
    expectRefusal(read(list(a = toyCounts(), b = 1)), "only matrices")
    expectRefusal(
        read(list(a = toyCounts(), b = toyCounts()[, 36:1])), "same order"
    )
})

test_that("a matrix gives a data frame that carries its fit", {
    for (counts in list(toyCounts(), unname(toyCounts()))) {
        frame <- toyFit(counts, coords = toyCoords())
        expect_s3_class(frame, "data.frame", exact = TRUE)
        expect_named(frame, c("baysc_domain", "baysc_uncertainty"))
        expect_identical(followed(frame), 1:36)
        part <- frame[c(9L, 2L), ]
        expect_identical(followed(part), c(9L, 2L))
        rownames(part) <- NULL
        expectRefusal(followed(part), "no fit")

        other <- toyFit(counts, mark = 100, coords = toyCoords())
        expectRefusal(followed(rbind(frame[1:5, ], other[6:9, ])), "no fit")
    }
})
