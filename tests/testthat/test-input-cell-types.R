# Three bands, in each of which one of six types is half of the cells.
typedCells <- function(seed, cells = 2400L) {
    withr::local_seed(seed)
    table <- data.frame(x = stats::runif(cells), y = stats::runif(cells))
    table$domain <- threeBands(table$x)
    other <- sample(6L, cells, TRUE)
    own <- stats::runif(cells) < 0.5
    table$type <- letters[ifelse(own, table$domain, other)]
    table
}
cells <- typedCells(1L)
fitted <- fitDefault(cells, cellTypes = "type")

test_that("types alone give the domains, from a table or an empty object", {
    expectRecovered(fitted, least = 0.85)
    expect_identical(modalityWeights(bayscFit(fitted)), c(cellTypes = 1))
    codes <- outer(cells$type, unique(cells$type), "==") + 0
    empty <- SingleCellExperiment::SingleCellExperiment(
        colData = cells, reducedDims = list(codes = codes)
    )
    for (choice in list(list(cellTypes = cells$type), list(dimred = "codes"))) {
        again <- do.call(fitDefault, c(list(empty), choice))
        expect_identical(again$baysc_domain, fitted$baysc_domain)
    }
})

test_that("types join counts, and are not corrected for batches", {
    halves <- withr::with_seed(1L, {
        cohortOf(1L + (cells$y > 0.5), as.matrix(cells[1:2]), fold = 1.6)
    })
    both <- fitDefault(halves, cellTypes = cells$type)
    expect_named(modalityWeights(bayscFit(both)), c("RNA", "cellTypes"))
    expectRecovered(both, paste(cells$domain, halves$domain), least = 0.8)

    byBand <- fitDefault(cells, cellTypes = "type", batch = "domain")
    expect_identical(byBand$baysc_domain, fitted$baysc_domain)
})

test_that("types are matched by name in a prediction, and new ones are novel", {
    new <- typedCells(2L)
    new$type[1:5] <- c(NA, rep("unheard of", 4L))
    predicted <- predictWith(fitted, new)
    names <- apply(table(cells$domain, fitted$baysc_domain), 1L, which.max)
    expect_gt(mean(predicted$baysc_domain == names[new$domain]), 0.93)
    expect_identical(which(predicted$baysc_novelty == 1), 2:5)
    new$type <- toupper(new$type)
    expectRefusal(predictWith(fitted, new), "None of the 'cellTypes'")
})

test_that("a column that is not one of types is refused", {
    expectRefusal(fitDefault(cells, cellTypes = "x"), "2,400 different values")
    expectRefusal(fitDefault(cells, cellTypes = "kind"), "not a column")
    expectRefusal(fitDefault(cells), "name its column of 'cellTypes'")
})

test_that("two types that alternate leave the other modality its fit", {
    x <- latticeOf(threeBands)
    x$type <- rep_len(c("a", "b"), ncol(x))
    expectRecovered(fitDefault(x, cellTypes = "type"))
})

test_that("hundreds of types are kept as codes, and give the domains", {
    many <- typedCells(2L, 6000L)
    many$type <- paste0(many$type, rep_len(1:40, 6000L))
    modality <- quietInput(many, cellTypes = "type")$modalities[[1L]]
    expect_lt(utils::object.size(modality), 20 * 6000)
    expectRecovered(fitDefault(many, cellTypes = "type"), least = 0.7)
})

test_that("a type's effect is finite, and an absent type is no marker", {
    pure <- transform(cells, type = letters[domain])
    fitted <- fitDefault(pure, cellTypes = "type")
    exact <- domainMarkers(fitted, labels = "type")
    expect_identical(exact$feature, as.character(exact$domain))
    expect_true(all(is.finite(exact$effect)))
})
