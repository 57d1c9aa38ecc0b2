# Cohorts: the ARI with batch correction on, off and by Harmony, and the cost of
# many samples. From the checkout, with BaySC installed:
#
#     Rscript bench/cohorts.R
#
# Harmony runs if the Python that PYTHON names has harmonypy. It corrects the
# embedding that BaySC makes without batches, which BaySC then fits.

library(BaySC)
source("tests/testthat/helper-sections.R")
source("tests/testthat/helper-cohorts.R")
source("bench/tables.R")

python <- Sys.getenv("PYTHON", "python3")
hasHarmony <- system2(
    python, c("-c", "'import harmonypy'"), stderr = FALSE
) == 0L

withHarmony <- function(x, sample) {
    input <- BaySC:::.readInput(x, verbose = FALSE)
    scores <- BaySC:::.embed(input$modalities[[1L]], input$used, threads = 2L)
    files <- tempfile(fileext = rep(".csv", 3L))
    filled <- scores$size > 0
    utils::write.table(
        scores$scores[filled, ], files[[1L]],
        sep = ",", row.names = FALSE, col.names = FALSE
    )
    batches <- data.frame(batch = x[[sample]][filled])
    utils::write.csv(batches, files[[2L]], row.names = FALSE)
    stopifnot(system2(python, c("bench/run_harmony.py", files)) == 0L)
    scores$scores[filled, ] <- as.matrix(utils::read.csv(files[[3L]], FALSE))
    SingleCellExperiment::reducedDim(x, "harmony") <- scores$scores
    x
}

score <- function(x, ...) {
    sectionAri(x, ..., truth = if (is.null(x$label)) x$domain else x$label)
}

threeWays <- function(x, sample = "sample_id") {
    c(
        on = score(x, sample = sample),
        off = score(x, sample = sample, batch = FALSE),
        Harmony = if (hasHarmony) {
            corrected <- withHarmony(x, sample)
            score(corrected, sample = sample, batch = FALSE, dimred = "harmony")
        } else {
            NA_real_
        }
    )
}

pureTumours <- function(x, y, sample) ifelse(sample > 4L, 4L, threeBands(x))
cohorts <- list(
    "24 cores, 8 of one tissue" = randomCohort(pureCores, 24L),
    "the same, gene factors of sd 0.2" = randomCohort(pureCores, 24L, sd = 0.2),
    "the same, sd 0.5" = randomCohort(pureCores, 24L, sd = 0.5),
    "20 samples, half mostly tumour, sd 0.3" =
        randomCohort(withTumours, 20L, sd = 0.3),
    "4 normal samples, 4 of pure tumour, sd 0.2" =
        randomCohort(pureTumours, 8L, sd = 0.2),
    st_fetal_heart_3d = readSection("st_fetal_heart_3d"),
    st_arthritis_synovium_ra2 = readSection("st_arthritis_synovium_ra2"),
    imc_spleen_six_rois = readSection("imc_spleen_six_rois"),
    seqfish_three_embryos = readSection("seqfish_three_embryos_thinned")
)
printTable(data.frame(cohort = names(cohorts), t(sapply(cohorts, threeWays))))

# Each section with counts, cut into 4, 9 and 16 samples: the change in ARI.
sections <- lapply(unlist(SECTION_GROUPS[-1L], use.names = FALSE), readSection)
sections <- Filter(function(section) nrow(section) > 0L, sections)
whole <- vapply(sections, score, 1)
ways <- expand.grid(side = 2:4, sd = c(0, 0.3), apart = c(FALSE, TRUE))
changes <- Map(function(side, sd, apart) {
    change <- t(sapply(sections, function(section) {
        pieces <- cutIntoSamples(section, side, apart)
        set.seed(1L)
        if (sd > 0) {
            pieces <- withGeneFactors(pieces, pieces$piece, sd)
        }
        threeWays(pieces, "piece")
    })) - whole
    data.frame(
        samples = as.integer(side^2), factors = format(sd),
        coordinates = if (apart) "each its own" else "the section's",
        t(colMeans(change)), "worst, on" = min(change[, "on"]),
        check.names = FALSE
    )
}, ways$side, ways$sd, ways$apart)
cat("Whole sections:", round(mean(whole), 2L), "\n\n")
printTable(do.call(rbind, changes))

xenium <- readSection("xenium_human_pancreas")
coords <- SpatialExperiment::spatialCoords(xenium)
side <- sqrt(prod(apply(coords, 2L, function(at) diff(range(at)))) / 480)
tiles <- floor(sweep(coords, 2L, apply(coords, 2L, min)) / side)
xenium$piece <- paste(tiles[, 1L], tiles[, 2L])
apart <- xenium
SpatialExperiment::spatialCoords(apart) <- coords - side * tiles
seconds <- function(x, ...) system.time(fitSection(x, ...))[["elapsed"]]
# In turns, as the machine's speed drifts.
times <- vapply(1:7, function(run) {
    c(seconds(xenium, sample = "piece"), seconds(apart, sample = "piece")) /
        seconds(xenium)
}, numeric(2L))
cat(
    "The Xenium section as", length(unique(xenium$piece)), "samples / whole,",
    "adjoining and apart:", round(apply(times, 1L, stats::median), 2L), "\n"
)
domains <- function(x, ...) {
    nlevels(withr::with_seed(1L, fitSection(x, ...))$baysc_domain)
}
cat(
    "Its domains whole, apart, and apart without correction:", domains(xenium),
    domains(apart, sample = "piece"),
    domains(apart, sample = "piece", batch = FALSE), "\n"
)
