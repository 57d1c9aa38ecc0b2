# The cost of the embedding alone, and its kernel against the machine's limits.
# From the checkout, with BaySC installed: Rscript bench/embed.R

source("tests/testthat/helper-sections.R")

# Each cell has about 'entries' features. Those of its group are more likely.
simulateSparse <- function(features, cells, entries, groups = 10L) {
    rates <- exp(rnorm(features, sd = 1.5))
    each <- cells %/% groups
    do.call(cbind, lapply(seq_len(groups), function(group) {
        marked <- rates * ifelse(runif(features) < 0.02, 5, 1)
        Matrix::sparseMatrix(
            i = sample.int(features, each * entries, TRUE, marked),
            j = rep(seq_len(each), each = entries), x = 1,
            dims = c(features, each)
        )
    }))
}

sectionCounts <- function(section) {
    counts <- SummarizedExperiment::assay(section)
    dimnames(counts) <- list(NULL, NULL)
    counts
}

report <- function(name, counts, kind = "rna", runs = 1L) {
    modality <- list(
        kind = kind, data = counts, rows = seq_len(nrow(counts)),
        logged = FALSE, source = name
    )
    times <- replicate(runs, system.time(
        BaySC:::.embed(modality, seq_len(ncol(counts)), threads = 2L)
    ))
    cpu <- times["user.self", ] + times["sys.self", ]
    cat(sprintf(
        "%-22s %7d x %7d  %6.2f s elapsed  %6.2f s CPU\n", name, nrow(counts),
        ncol(counts), min(times["elapsed", ]), min(cpu)
    ))
}

set.seed(1)
cat("Two threads, features x cells\n")
report("dlpfc_151673", sectionCounts(readSection("dlpfc_151673")), runs = 3L)
xenium <- sectionCounts(readSection("xenium_human_pancreas"))
report("xenium_human_pancreas", xenium, runs = 3L)
report("the same, ten times", xenium[, rep(seq_len(ncol(xenium)), 10L)])
report("simulated Visium HD", simulateSparse(18000L, 500000L, 100L))
report("simulated ATAC", simulateSparse(200000L, 10000L, 5000L), "atac")

quit(status = system2("cargo", c(
    "run --quiet --release --manifest-path src/rust/Cargo.toml",
    "--package baysc-core --features avx512 --example sparse_product"
)))
