# Technical units that nobody names: the change in ARI when real sections lie in
# pieces or in fields of view, with and without effects of their own.
# From the checkout, with BaySC installed: Rscript bench/units.R

library(BaySC)
source("tests/testthat/helper-sections.R")
source("tests/testthat/helper-cohorts.R")
source("bench/tables.R")

# The 'groups' of the cells of 'x' side by side, as one sample.
onOneSlide <- function(x, groups) {
    coords <- SpatialExperiment::spatialCoords(x)
    coords[, 1L] <- coords[, 1L] +
        1.5 * diff(range(coords[, 1L])) * as.integer(factor(groups))
    SpatialExperiment::spatialCoords(x) <- coords
    x$unit <- groups
    withOneSample(x)
}

threeWays <- function(x) {
    fit <- withr::with_seed(1L, fitSection(x))
    c(
        default = compareDomains(x$label, fit$baysc_domain)[["ari"]],
        named = sectionAri(x, batch = "unit"),
        off = sectionAri(x, batch = FALSE),
        corrected = nrow(batchEffects(bayscFit(fit))) > 0L
    )
}

sections <- lapply(unlist(SECTION_GROUPS[-1L], use.names = FALSE), readSection)
sections <- Filter(function(section) nrow(section) > 0L, sections)
ways <- expand.grid(
    sd = c(0, 0.1, 0.3),
    units = c("4 pieces", "16 fields of view")
)
printTable(cbind(ways[2:1], t(mapply(function(sd, units) {
    rowMeans(sapply(sections, function(x) {
        x <- cutIntoSamples(x, sqrt(as.integer(sub(" .*", "", units))))
        set.seed(1L)
        x <- withGeneFactors(x, x$piece, sd)
        x$unit <- x$piece
        if (grepl("pieces", units)) {
            return(threeWays(onOneSlide(x, x$piece)))
        }
        x$fov <- x$piece
        threeWays(x)
    }))
}, ways$sd, ways$units))))

cohorts <- c(
    lapply(SECTION_PAIRS, function(names) {
        do.call(SummarizedExperiment::cbind, readPair(names))
    }),
    lapply(stats::setNames(nm = c(
        "st_fetal_heart_3d", "st_arthritis_synovium_ra2", "imc_spleen_six_rois",
        "seqfish_three_embryos_thinned"
    )), readSection)
)
printTable(data.frame(slide = names(cohorts), t(sapply(cohorts, function(x) {
    threeWays(onOneSlide(x, x$sample_id))
}))))
