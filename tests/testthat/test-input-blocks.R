# Like a BPCells matrix, which can only be subset and converted. It records the
# most cells that it was converted with.
widest <- new.env()
where <- environment()
methods::setClass("IterableMatrix", list(values = "ANY"), where = where)
methods::setMethod("dim", "IterableMatrix", function(x) {
    dim(x@values)
}, where = where)
methods::setMethod("dimnames", "IterableMatrix", function(x) {
    dimnames(x@values)
}, where = where)
methods::setMethod("[", "IterableMatrix", function(x, i, j, ..., drop) {
    x@values <- x@values[if (missing(i)) TRUE else i, j, drop = FALSE]
    x
}, where = where)
methods::setAs("IterableMatrix", "dgCMatrix", function(from) {
    widest$cells <- max(widest$cells, ncol(from))
    from@values
}, where = where)
onDisk <- function(values) methods::new("IterableMatrix", values = values)

test_that("layers on disk give the fit and the markers of those in memory", {
    set.seed(1)
    spe <- simulateTissue(3000, 3, features = 40)
    counts <- SummarizedExperiment::assay(spe)
    colnames(counts) <- paste0("c", 1:3000)
    layers <- lapply(list(counts[, 1201:3000], counts[, 1:1200]), onDisk)
    lazy <- .joinLayers(layers, rownames(counts), colnames(counts))
    expect_null(widest$cells)

    withSmallBlocks <- function(code) {
        before <- DelayedArray::getAutoBlockSize()
        on.exit(suppressMessages(DelayedArray::setAutoBlockSize(before)))
        suppressMessages(DelayedArray::setAutoBlockSize(3e4))
        code
    }
    xy <- SpatialExperiment::spatialCoords(spe)
    expected <- fitDefault(counts, coords = xy)$baysc_domain
    for (x in list(lazy, onDisk(counts))) {
        container <- .container(counts)
        container$experiments$main$get <- function(assay) x
        withSmallBlocks({
            found <- fitDefault(container, coords = xy)$baysc_domain
            markers <- domainMarkers(container, labels = expected)
        })
        expect_identical(found, expected)
        expect_equal(markers, domainMarkers(counts, labels = expected))
    }
    expect_lt(widest$cells, 1200L)
})
