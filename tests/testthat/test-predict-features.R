tissue <- withr::with_seed(1L, simulateTissue(300L, 3L, features = 60L))
symbols <- paste0("Gene", 1:60)
ids <- sprintf("ENSMUSG%011d", 1:60)

called <- function(names, ...) {
    rownames(tissue) <- names
    SummarizedExperiment::rowData(tissue) <- list2DF(list(...), 60L)
    tissue
}

expectMatched <- function(fitted, new, said) {
    fitted <- fitDefault(fitted)
    expect_match(
        capture_messages(
            now <- predictWith(fitted, new[60:1, ], verbose = TRUE)
        ),
        said,
        all = FALSE
    )
    expect_identical(now$baysc_domain, fitted$baysc_domain)
}

test_that("features are matched through the rowData of either side", {
    expectMatched(
        called(ids), called(symbols, ID = ids),
        "names to the identifiers in the rowData"
    )
    expectMatched(
        called(ids, Symbol = symbols), called(symbols), "symbols to the names"
    )
    expectMatched(
        called(symbols, gene_id = paste0(ids, ".3")), called(ids),
        "identifiers to the names"
    )
})

test_that("case is ignored only if little else matches", {
    expectMatched(called(symbols), called(toupper(symbols)), "ignoring case")
    found <- .matchNames(
        list(features = c("a", "b", "c")), list(features = c("C", "b", "a")),
        FALSE
    )
    expect_identical(found, c(3L, 2L, NA))
})

test_that("no feature is matched twice, and a repeated symbol not at all", {
    own <- list(
        features = c("1", "2", "3", "4"), symbols = c("a", "b", "c", "c")
    )
    new <- list(features = c("2", "1", "9"), symbols = c("a", "x", "c"))
    expect_identical(.matchNames(own, new, FALSE), c(2L, 1L, NA, NA))
})

test_that("names that nothing links are shown side by side", {
    expect_error(
        predictWith(fitDefault(called(ids)), called(symbols)),
        "ENSMUSG00000000001.*Gene1.*rowData",
        class = "bayscError"
    )
})
