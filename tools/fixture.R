# Saves a small fit, its input and what the accessors say of it, so that tests
# can hold every later version to the same answers. Run it once for each new
# format version, with that version installed, and keep the older files.
#
#     Rscript tools/fixture.R

library(BaySC)

set.seed(1L)
spe <- simulateTissue(
    cells = 200L, domains = 3L, pattern = "layers",
    modalities = c("RNA", "ADT"), features = c(30L, 10L), depth = 40,
    signal = 0.45, samples = 2L, batch = 0.3
)

# Plain matrices, which outlive changes to the containers' classes.
section <- function(cells) {
    part <- spe[, cells]
    experiments <- list(RNA = part, ADT = SingleCellExperiment::altExp(part))
    list(
        counts = lapply(experiments, function(x) {
            as.matrix(SummarizedExperiment::assay(x))
        }),
        coords = SpatialExperiment::spatialCoords(part)
    )
}
old <- section(1:200)
new <- section(201:400)
result <- baysc(old$counts, coords = old$coords, control = list(dims = 8L))
fit <- bayscFit(result)
set.seed(1L)
predicted <- predict(fit, new$counts, coords = new$coords)

saved <- list(
    result = result, new = new,
    accessors = lapply(
        c(
            domainAffinity = domainAffinity, chainTrace = chainTrace,
            chainAgreement = chainAgreement, mDIC = mDIC,
            modalityWeights = modalityWeights, modalitySupport = modalitySupport
        ),
        function(accessor) accessor(fit)
    ),
    coMembership = coMembership(fit)[1:20, ],
    cuts = lapply(1:10, cutDomains, x = fit),
    predicted = as.list(predicted)[1:2]
)
path <- paste0("tests/testthat/fixtures/fit-", fit@version, ".rds")
saveRDS(saved, path, compress = "xz")
