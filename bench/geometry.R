# The errors and the time of instances, contacts and distances.
# From the checkout, with BaySC installed: Rscript bench/geometry.R

library(BaySC)
source("tests/testthat/helper-sections.R")
source("tests/testthat/helper-shapes.R")
source("bench/tables.R")

shapes <- list(
    "disc of radius 5" = function() discOf(5),
    "disc of radius 15" = function() discOf(15),
    "ring from 12 to 20" = function() discOf(20, 12),
    "band of 10" = function() bandOf(10),
    "slanting band of 6" = function() bandOf(6, 0.4)
)
cases <- expand.grid(
    shape = names(shapes), layout = c("square", "hexagonal", "scattered"),
    noise = c(0, 0.05), stringsAsFactors = FALSE
)
errors <- Map(function(shape, layout, noise) {
    set.seed(1L)
    replicate(20L, shapeErrors(shapes[[shape]](), layoutOf(layout), noise))
}, cases$shape, cases$layout, cases$noise)
summarise <- function(rows, summary) {
    t(vapply(rows, function(x) apply(abs(x), 1L, summary), numeric(5L)))
}
keepTable(
    "Planted shapes",
    data.frame(cases, summarise(errors, mean), row.names = NULL), digits = 3L
)
groups <- split(errors, paste(cases$layout, cases$noise))
groups <- lapply(groups, function(rows) do.call(cbind, rows))
for (summary in list(mean, max)) {
    rows <- summarise(groups, summary)
    printTable(data.frame(layout = names(groups), rows), digits = 3L)
}

section <- readSection("xenium_human_pancreas")
xy <- SpatialExperiment::spatialCoords(section)
seconds <- function(code) {
    gc()
    system.time(code)[["elapsed"]]
}
printTable(do.call(rbind, lapply(c(1L, 10L), function(copies) {
    tile <- rep(seq_len(copies) - 1L, each = nrow(xy))
    cells <- rep(seq_len(nrow(xy)), copies)
    steps <- apply(xy, 2L, function(axis) diff(range(axis)))
    spe <- SpatialExperiment::SpatialExperiment(
        list(counts = `colnames<-`(
            SummarizedExperiment::assay(section)[, cells], NULL
        )),
        spatialCoords = xy[cells, ] + cbind(tile %% 2L, tile %/% 2L) *
            rep(steps, each = length(tile))
    )
    times <- replicate(3L, {
        fit <- seconds(spe <- baysc(spe, verbose = FALSE))
        c(
            instances = seconds(domainInstances(spe)),
            contacts = seconds(domainContacts(spe)),
            distance = seconds(domainDistance(spe, "2"))
        ) / fit
    })
    times <- rbind(times, all = colSums(times))
    data.frame(cells = ncol(spe), t(apply(times, 1L, stats::median)))
})))
