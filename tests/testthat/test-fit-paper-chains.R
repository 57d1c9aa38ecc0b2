spe <- smallTissue()

# Fits of both models, the paper's over two radii, and the state in which they
# leave R's generator.
fitThrough <- function(BPPARAM) {
    withr::local_seed(1L)
    out <- suppressWarnings(classes = "bayscWarning", baysc(
        spe,
        model = "paper", weights = 0.02, lambda = 0.3, chains = 2L,
        control = list(sweeps = 8L), BPPARAM = BPPARAM, verbose = FALSE
    ))
    out <- baysc(
        out,
        name = "adaptive", chains = 2L, BPPARAM = BPPARAM, verbose = FALSE
    )
    list(out, globalenv()$.Random.seed)
}
serial <- fitThrough(NULL)

test_that("serial and forked back ends give the same result", {
    expect_identical(fitThrough(BiocParallel::SerialParam()), serial)
    skip_on_os("windows")
    expect_identical(fitThrough(BiocParallel::MulticoreParam(2L)), serial)
})

test_that("socket and batchtools workers give the same result", {
    skipUnlessLong()
    skip_if(isNamespaceLoaded("pkgload") && pkgload::is_dev_package("BaySC"))
    sockets <- BiocParallel::SnowParam(2L, manager.hostname = "localhost")
    expect_identical(fitThrough(sockets), serial)
    skip_if_not_installed("batchtools")
    skip_on_os("windows")
    folder <- file.path(withr::local_tempdir(), "registry")
    expect_identical(
        suppressMessages(fitThrough(BiocParallel::BatchtoolsParam(
            2L, "multicore",
            registryargs = BiocParallel::batchtoolsRegistryargs(
                file.dir = folder
            )
        ))),
        serial
    )
})

test_that("a worker's refusal arrives as our own error", {
    skip_on_os("windows")
    SingleCellExperiment::counts(spe)[, 1:10] <- 0
    expectRefusal(
        fitPaper(spe, k = 145L, BPPARAM = BiocParallel::MulticoreParam(2L)),
        "'k' is above"
    )
})

test_that("what workers receive does not grow with the counts", {
    shipped <- function(features) {
        input <- .readInput(smallTissue(features = features), verbose = FALSE)
        options <- .readOptions("paper", 3L, 1, 1, 1L, list(), 1L, NULL, FALSE)
        input <- .linkCells(input, 1L, FALSE)
        task <- .preparePaper(input, options)$tasks[[1L]]
        length(serialize(.portableTask(task), NULL))
    }
    expect_identical(shipped(100L), shipped(1000L))
})
