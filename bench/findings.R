# Whether a fit on cell types, and compareConditions(), find what three studies
# found. From the checkout, with BaySC installed: Rscript bench/findings.R
#
# Each finding names cell types. Its domain is the one with the highest share of
# them, which is chosen without the conditions.

library(BaySC)
source("tests/testthat/helper-sections.R")
source("tests/testthat/helper-conditions.R")
source("bench/tables.R")

shareOf <- function(cells, types) {
    tapply(cells$cell_type %in% types, cells$baysc_domain, mean)
}

finding <- function(text, cells, merit, contrast, measure = "share", ...) {
    result <- suppressWarnings(compareConditions(
        cells, "condition",
        subject = "patient", contrast = contrast, measure = measure,
        sample = "sample", labels = "baysc_domain", ...
    ))
    domain <- names(which.max(merit))
    types <- table(cells$cell_type[cells$baysc_domain %in% domain])
    types <- utils::head(sort(proportions(types), decreasing = TRUE), 2L)
    row <- result[result[[1L]] == domain, ]
    data.frame(
        finding = text, measure = measure,
        from = contrast[[1L]], to = contrast[[2L]],
        domain = toString(sprintf("%s %.0f%%", names(types), 100 * types)),
        logFC = row$logFC, FDR = format(row$FDR, digits = 1L)
    )
}

cohorts <- lapply(DATA_SETS$cohorts, fitCohort)
islets <- cohorts[[1L]]
colon <- cohorts[[2L]]
breast <- cohorts[[3L]]
# Domains that are mostly tumour cells are one tissue, and the rest another.
nests <- renameDomains(
    breast, ifelse(shareOf(breast, "Tumor") > 0.5, "tumour", "rest")
)
# Each cell as its own type, without a fit.
resident <- c("Tumor", "Mesenchymal", "Endothelial", "Other")
immune <- !breast$cell_type %in% resident
single <- breast[c("x", "y", "sample", "patient", "condition", "cell_type")]
single$baysc_domain <- ifelse(
    immune, "immune", ifelse(breast$cell_type == "Tumor", "tumour", NA)
)
printTable(rbind(
    finding(
        "Islets lose their beta cells", islets, shareOf(islets, "beta"),
        c("Non-diabetic", "Long-duration")
    ),
    finding(
        "The Crohn's-like reaction has follicles", colon, shareOf(colon, "B"),
        c("DII", "CLR")
    ),
    finding(
        "It has more of them", colon, shareOf(colon, "B"), c("DII", "CLR"),
        "instances"
    ),
    finding(
        "Immune cells keep apart from the tumour", breast,
        -shareOf(breast, resident), c("mixed", "compart")
    ),
    finding(
        "The tumour's domains border on others", nests,
        shareOf(nests, "Tumor"), c("mixed", "compart"), "contact"
    ),
    finding(
        "Single tumour cells touch immune cells", single,
        shareOf(single, "Tumor"), c("mixed", "compart"), "contact",
        minCells = 1L
    ),
    finding(
        "Single immune cells touch tumour cells", single,
        -shareOf(single, "Tumor"), c("mixed", "compart"), "contact",
        minCells = 1L
    )
))
