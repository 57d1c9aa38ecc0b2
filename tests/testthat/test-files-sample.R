test_that("rare tissue in one of many files is sampled, and gets a domain", {
    skipUnlessLong()
    anatomy <- function(x, y, sample) {
        island <- sample == 1L & (x - 0.4)^2 + (y - 0.5)^2 < 0.01
        ifelse(island, 4L, findInterval(y, c(0.33, 0.66)) + 1L)
    }
    parts <- samplesOf(withr::with_seed(1L, simulateTissue(
        10000L,
        pattern = anatomy, features = 100L, samples = 3L, batch = 0.3
    )))
    island <- which(parts[[1L]]$domain == 4L)
    files <- saveParts(parts[c(1L, rep(2:3, 15L))])
    found <- fitFiles(files, control = list(sketch = 50000L))
    sampled <- bayscFit(found)@used
    expect_lt(length(sampled), 0.3 * nrow(found))
    expect_gt(mean(island %in% sampled), 0.6)
    inside <- seq_len(nrow(found)) %in% island
    expect_gt(structureScore(inside, found$baysc_domain), 0.9)
})

test_that("a faint domain of one file is given to no other", {
    skipUnlessLong()
    parts <- samplesOf(confinedCohort(
        1L,
        area = 0.2, cells = 10000L, samples = 4L, signal = 0.5
    ))
    files <- saveParts(parts[c(1L, rep_len(2:4, 59L))])
    found <- fitFiles(files, control = list(sketch = 50000L))$baysc_domain
    inside <- seq_along(found) %in% which(parts[[1L]]$domain == 5L)
    expect_gt(structureScore(inside, found), 0.9)
    island <- names(which.max(table(found[inside])))
    expect_false(island %in% found[-seq_len(10000L)])
})

test_that("files of one layout are sampled at different places", {
    skipUnlessLong()
    section <- samplesOf(islandCohort(cells = 6000L, features = 20L))[[1L]]
    files <- saveParts(rep(list(section), 6L))
    found <- fitFiles(files, control = list(sketch = 8000L))
    sampled <- matrix(seq_len(36000L) %in% bayscFit(found)@used, ncol = 6L)
    # Six independent thirds cover nine tenths.
    expect_lt(mean(sampled), 0.4)
    expect_gt(mean(rowSums(sampled) > 0), 0.75)
})

test_that("a batch within a sample is not taken for rare tissue", {
    withr::local_seed(1L)
    coords <- as.matrix(expand.grid(x = 1:320, y = 1:320)) + 0
    near <- function(centre) apply(abs(coords - centre) <= 7, 1L, all)
    shifted <- near(50)
    rare <- near(200)
    scores <- stats::rnorm(2L * nrow(coords)) + cbind(9 * shifted, 3 * rare)
    counted <- .linkCells(list(
        coords = coords, used = seq_along(rare), n = length(rare),
        sample = .asGroups(NULL, length(rare)), batch = .asGroups(shifted)
    ), 1L, FALSE)
    cells <- 4 * .ATLAS_PATCH / .RARE_SHARE
    seeds <- .rareSeeds(list(list(scores = scores)), counted, cells, 1L)
    expect_length(seeds, 4L)
    expect_lt(max(abs(coords[seeds, ] - 200)), 12)
})
