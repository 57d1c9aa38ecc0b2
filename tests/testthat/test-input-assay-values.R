test_that("every class of matrix keeps its values", {
    counts <- unname(toyCounts(36L))
    sparse <- Matrix::Matrix(counts, sparse = TRUE)
    for (kept in list(counts, sparse, DelayedArray::DelayedArray(counts))) {
        expect_identical(.asCounts(kept, "assay"), kept)
    }
    others <- list(
        methods::as(sparse, "TsparseMatrix"),
        methods::as(sparse, "RsparseMatrix"), methods::as(sparse, "nMatrix"),
        Matrix::Matrix(counts, sparse = FALSE), Matrix::forceSymmetric(sparse),
        Matrix::triu(sparse), Matrix::Diagonal(36L), counts > 1
    )
    for (other in others) {
        coerced <- .asCounts(other, "assay")
        expect_s4_class(coerced, "dgCMatrix")
        expect_equal(as.matrix(coerced), as.matrix(other) + 0)
    }
    expectRefusal(.asCounts(matrix("1"), "assay"), "not a matrix of numbers")
})

test_that("logarithms of counts are recognised under any name", {
    counts <- toyCounts()
    scaled <- sweep(counts, 2L, colSums(counts) / 37, "/")
    classes <- list(identity, .asSparse, DelayedArray::DelayedArray)
    for (asClass in classes) {
        isLogged <- function(x, assay) .isLogged(asClass(x), assay, "")
        expect_true(isLogged(log1p(scaled), "counts"))
        expect_false(isLogged(counts, "ortholog_counts"))
        expect_true(isLogged(log1p(scaled), "data"))
        for (values in list(counts, scaled, counts * 0, counts * 9 + 0.5)) {
            expect_false(expect_silent(isLogged(values, "counts")))
        }
    }
})

test_that("64-bit integers are decoded, with or without their class", {
    counts <- toyCounts()
    bytes <- writeBin(as.integer(rbind(c(counts), 0)), raw(), endian = "little")
    bits <- counts
    bits[] <- readBin(bytes, "double", length(counts), endian = "little")
    expect_identical(.asCounts(bits, "assay"), counts)
    expect_identical(.asCounts(`class<-`(bits, "integer64"), "assay"), counts)
    expect_identical(.asCounts(.asSparse(bits), "assay"), .asSparse(counts))
})

test_that("sparse fractions that may be either are refused, unless chosen", {
    values <- (toyCounts() > 2) * withr::with_seed(1L, stats::runif(720L, 1, 5))
    expectRefusal(quietInput(toySpe(values)), "counts or their logarithms")
    chosen <- quietInput(toySpe(values), assay = "counts")
    expect_false(chosen$modalities$RNA$logged)
})
