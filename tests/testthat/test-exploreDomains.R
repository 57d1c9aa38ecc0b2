spe <- withr::with_seed(1L, simulateTissue(400L, 4L, features = 60L))
spe <- fitDefault(spe)
notesOf <- function(...) suppressMessages(pageOf(...))$notes

test_that("the page has each cell's place, name, domain and uncertainty", {
    page <- pageOf(spe)
    xy <- unname(SpatialExperiment::spatialCoords(spe))
    xy <- sweep(xy, 2L, apply(xy, 2L, min))
    expect_equal(
        cbind(unpackWords(page$x), unpackWords(page$y)) / 65535, xy / max(xy),
        tolerance = 1e-4
    )
    expect_identical(unpackText(page$names), colnames(spe))
    expect_equal(
        unpackWords(page$levels[[1L]]$codes), as.integer(spe$baysc_domain)
    )
    doubt <- unpackScale(page$uncertainty)
    expect_lt(max(abs(doubt - spe$baysc_uncertainty)), 0.002)
})

test_that("its colours are those of the static plots", {
    page <- pageOf(spe, k = c(2L, 4L, 9L))
    expect_identical(
        vapply(page$levels, `[[`, "", "name"),
        c("4 domains (fitted)", "2 domains", "9 domains")
    )
    expect_identical(
        levelColours(page$levels[[1L]]), drawnLayer(plotDomains(spe))$colour
    )
    expect_identical(
        unlist(lapply(page$levels[c(2L, 1L, 3L)], levelColours)),
        drawnLayer(plotLevels(spe, c(2L, 4L, 9L)))$colour
    )
    shades <- as.integer(unpackBytes(page$uncertainty$values))
    drawn <- grDevices::col2rgb(drawnLayer(plotUncertainty(spe))$colour)
    expect_lt(max(abs(grDevices::col2rgb(page$ramp[shades + 1L]) - drawn)), 4)
    finest <- utils::tail(pageOf(spe, top = 0L)$levels, 1L)[[1L]]
    expect_length(finest$domains, 20L)
})

test_that("each level has the markers of domainMarkers(), as log values", {
    skip_if_not_installed("scuttle")
    page <- pageOf(spe, k = 7L, top = 2L)
    names <- vapply(page$features, `[[`, "", "name")
    listed <- lapply(page$levels, function(level) {
        names[1L + unlist(lapply(level$domains, `[[`, "markers"))]
    })
    expect_identical(listed, list(
        domainMarkers(spe, 2L)$feature,
        domainMarkers(spe, 2L, labels = cutDomains(spe, 7L))$feature
    ))
    logs <- scuttle::normalizeCounts(SummarizedExperiment::assay(spe))
    for (feature in page$features) {
        expect_lt(
            max(abs(unpackScale(feature$map) - logs[feature$name, ])), 0.02
        )
    }
    delayed <- spe
    SummarizedExperiment::assay(delayed) <-
        DelayedArray::DelayedArray(SummarizedExperiment::assay(spe))
    expect_equal(pageOf(delayed, k = 7L, top = 2L, title = "spe"), page)
})

test_that("samples are kept apart, however their cells are ordered", {
    pair <- withr::with_seed(1L, simulateTissue(100L, 2L, samples = 2L))
    pair <- withPicture(pair, "sample2")[, c(rbind(1:100, 101:200))]
    page <- pageOf(pair, "domain", top = 1L)
    expect_identical(
        unpackText(page$names), colnames(pair)[order(pair$sample_id)]
    )
    expect_identical(
        page$samples[[2L]][c("first", "end")], list(first = 100L, end = 200L)
    )
    expect_null(page$samples[[1L]]$image)
    expect_match(page$samples[[2L]]$image$source, "^data:image/jpeg")
    expect_null(pageOf(pair, "domain", image = FALSE)$samples[[2L]]$image)
    expect_null(page$uncertainty)
})

test_that("predictions, guided fits and cell types have a page", {
    expect_length(pageOf(predictWith(spe, spe))$levels, 1L)
    marks <- replace(c("a", "a", "b", "c")[spe$domain], -seq(1L, 400L, 9L), NA)
    domains <- pageOf(fitDefault(spe, known = marks))$levels[[1L]]$domains
    expect_identical(vapply(domains, `[[`, "", "name"), c("a", "b", "c"))
    cells <- data.frame(SpatialExperiment::spatialCoords(spe))
    cells$type <- LETTERS[spe$domain]
    features <- pageOf(fitDefault(cells, cellTypes = "type"))$features
    expect_setequal(vapply(features, `[[`, "", "name"), LETTERS[1:4])
})

test_that("the page and R say what is left out", {
    skip_if_not_installed("htmlwidgets")
    expect_length(notesOf(spe), 0L)
    expect_message(
        page <- pageOf(spe, maxCells = 200L), "Showing [0-9]+ of 400"
    )
    shown <- match(unpackText(page$names), colnames(spe))
    expect_true(length(shown) %in% 80:200)
    expect_equal(
        unpackWords(page$levels[[1L]]$codes),
        as.integer(spe$baysc_domain)[shown]
    )
    expect_match(page$notes, "^Showing")
    expect_match(notesOf(spe, rep("a", 400L)), "No markers: .* two domains")
})

test_that("a subset's cells without names of their own are found again", {
    for (names in list(NULL, rep("twin", 400L))) {
        colnames(spe) <- names
        kept <- seq(400L, 1L, by = -3L)
        cells <- unpackText(pageOf(spe[, kept], "domain", top = 0L)$names)
        path <- tempfile(fileext = ".csv")
        utils::write.csv(data.frame(cell = cells, label = kept %% 2L), path)
        expected <- replace(rep(NA, 400L), kept, kept %% 2L)
        expect_identical(marksIn(path, spe), factor(expected))
    }
})

test_that("a marker's change is a ratio of means, or a difference of logs", {
    changeOf <- function(x, values, compare) {
        page <- pageOf(x, "domain", top = 1L)
        domain <- page$levels[[1L]]$domains[[2L]]
        values <- values[page$features[[domain$markers + 1L]]$name, ]
        means <- tapply(values, x$domain == domain$name, mean)
        expected <- compare(means[[2L]], means[[1L]])
        expect_equal(domain$changes, expected, tolerance = 0.01)
    }
    counts <- as.matrix(SummarizedExperiment::assay(spe))
    shares <- proportions(counts, 2L)
    changeOf(spe, shares, `/`)
    logs <- log2(1 + 1000 * shares)
    logged <- SpatialExperiment::SpatialExperiment(
        list(logcounts = logs),
        spatialCoords = SpatialExperiment::spatialCoords(spe)
    )
    logged$domain <- spe$domain
    changeOf(logged, logs, `-`)
})

test_that("bad arguments are named", {
    skip_if_not_installed("htmlwidgets")
    expectRefusal(exploreDomains(spe, name = "other"), "run baysc")
    expectRefusal(exploreDomains(spe, "domain", k = 3L), "'k' cuts")
    expectRefusal(exploreDomains(spe, k = 200L), "'k' must be at most")
    expectRefusal(exploreDomains(spe, top = -1), "'top'")
    expectRefusal(exploreDomains(spe, maxCells = NA), "'maxCells'")
    expectRefusal(exploreDomains(spe, image = 2), "'image'")
})
