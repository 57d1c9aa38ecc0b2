test_that("rare tissue in one of many files is sampled, and gets a domain", {
    skipIfQuick()
    anatomy <- function(x, y, sample) {
        island <- sample == 1L & (x - 0.4)^2 + (y - 0.5)^2 < 0.01
        ifelse(island, 4L, findInterval(y, c(0.33, 0.66)) + 1L)
    }
    parts <- samplesOf(withr::with_seed(1L, simulateTissue(
        10000L,
        pattern = anatomy, features = 30L, samples = 3L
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

test_that("files of one layout are sampled at different places", {
    section <- samplesOf(islandCohort(cells = 6000L, features = 20L))[[1L]]
    files <- saveParts(rep(list(section), 6L))
    found <- fitFiles(files, control = list(sketch = 8000L))
    sampled <- matrix(seq_len(36000L) %in% bayscFit(found)@used, ncol = 6L)
    # Six independent thirds cover nine tenths.
    expect_lt(mean(sampled), 0.4)
    expect_gt(mean(rowSums(sampled) > 0), 0.75)
})
