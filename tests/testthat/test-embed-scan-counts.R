test_that("every storage gives identical results, whatever the block size", {
    skip_if_not_installed("HDF5Array")
    counts <- factorCounts(40L, 300L) * 9.7
    sparse <- asSparse(counts)
    folder <- withr::local_tempdir()
    stores <- list(
        sparse, DelayedArray::DelayedArray(sparse),
        HDF5Array::writeHDF5Array(
            counts, file.path(folder, "dense.h5"),
            with.dimnames = TRUE
        ),
        HDF5Array::writeHDF5Array(
            counts, file.path(folder, "sparse.h5"),
            with.dimnames = TRUE, as.sparse = TRUE
        )
    )
    used <- setdiff(1:300, c(5L, 77L))
    embed <- function(data, most) {
        modality <- countModality(data, rows = c(30:40, 1:25))
        batch <- gl(2L, 1L, length(used))
        counts <- .scanCounts(.openCounts(modality, used), batch, 2L, most)
        embedded <- .embed(modality, used, threads = 2L, counts = counts)
        embedded[c("scores", "size", "projection")]
    }
    original <- DelayedArray::getAutoBlockSize()
    withr::defer(suppressMessages(DelayedArray::setAutoBlockSize(original)))
    # The lower limit on entries makes every pass read its blocks again.
    for (most in c(Inf, 3000)) {
        expected <- embed(counts, most)
        for (data in stores) {
            bytes <- if (DelayedArray::is_sparse(data)) 6e3 else 3e4
            suppressMessages(DelayedArray::setAutoBlockSize(bytes))
            expect_identical(embed(data, most), expected)
        }
    }
})

test_that("blocks are kept after the first pass only if they fit", {
    counts <- factorCounts(20L, 50L)
    opened <- .openCounts(
        countModality(DelayedArray::DelayedArray(counts)), 1:50
    )
    scan <- function(most) .scanCounts(opened, gl(1L, 50L), 1L, most)
    expect_length(scan(sum(counts > 0))$view$blocks, 1L)
    expect_null(scan(sum(counts > 0) - 1L)$view)
})

test_that("integer and logical values read as doubles do", {
    counts <- factorCounts(30L, 60L)
    expect_identical(embedAll(counts), embedAll(counts + 0))
    open <- counts > 0
    for (data in list(open, DelayedArray::DelayedArray(asSparse(open)))) {
        expect_identical(embedAll(data, "atac"), embedAll(open + 0, "atac"))
    }
})

test_that("the first bad value is named with its feature and cell", {
    counts <- factorCounts(10L, 600L)
    rownames(counts)[[3L]] <- "100%s"
    counts[1L, 590L] <- -1L
    cases <- list(
        "a negative value (-2)" = -2L, "a missing value (NA)" = NA_integer_,
        "an infinite value (Inf)" = Inf,
        "a value too large to use (1e+300)" = 1e300
    )
    delayed <- function(x) DelayedArray::DelayedArray(asSparse(x))
    stores <- list(identity, asSparse, DelayedArray::DelayedArray, delayed)
    for (text in names(cases)) {
        counts[3L, 7L] <- cases[[text]]
        for (store in stores) {
            expect_error(
                .embed(countModality(store(counts)), 2:600, threads = 2L),
                paste(text, "in assay 'counts' at feature '100%s', cell 7;"),
                fixed = TRUE, class = "bayscError"
            )
        }
    }
    modality <- countModality(unname(counts), rows = 2:10)
    expect_error(.embed(modality, 1:9, threads = 1L), "feature 3, cell 7;")
})
