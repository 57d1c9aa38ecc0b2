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

test_that("counts that look logged draw a warning, and no others", {
    counts <- toyCounts()
    scaled <- sweep(counts, 2L, colSums(counts) / 37, "/")
    classes <- list(identity, .asSparse, DelayedArray::DelayedArray)
    for (asClass in classes) {
        isLogged <- function(x, assay) .isLogged(asClass(x), assay, "")
        expect_warning(isLogged(log1p(scaled), "counts"), "looks log-normal")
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
