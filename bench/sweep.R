# Times a settled sweep of the paper's model against direct evaluation of its
# formulas, both in Rust on one thread. From the checkout: Rscript bench/sweep.R

source("tests/testthat/helper-sections.R")

input <- BaySC:::.readInput(readSection("dlpfc_151673"), verbose = FALSE)
embedding <- BaySC:::.embed(
    input$modalities$RNA, input$used, "paper",
    threads = 2L
)
graph <- BaySC:::.portableGraph(BaySC:::.spatialGraph(input))$edges

files <- c(scores = tempfile(), neighbours = tempfile())
write.table(
    BaySC::standardizeCells(embedding$scores), files[["scores"]],
    row.names = FALSE, col.names = FALSE
)
cells <- factor(seq_along(input$used))
neighbours <- split(graph$neighbours, rep(cells, diff(graph$offsets)))
writeLines(vapply(neighbours, paste, "", collapse = " "), files[["neighbours"]])

timeSweeps <- function(lambda, k) {
    line <- system2("cargo", stdout = TRUE, c(
        "run --quiet --release --locked --manifest-path src/rust/Cargo.toml",
        "--package baysc-core --features avx512 --example sweep --",
        shQuote(files), lambda, k
    ))
    stopifnot(is.null(attr(line, "status")))
    columns <- c("cachedMs", "directMs", "cellsMoved", "sameLabel")
    cbind(lambda, k, read.csv(text = line, header = FALSE, col.names = columns))
}

settings <- expand.grid(lambda = c(0, 70), k = c(7L, 20L, 30L))
results <- do.call(rbind, Map(timeSweeps, settings$lambda, settings$k))
results$ratio <- results$directMs / results$cachedMs
print(results, digits = 3L, row.names = FALSE)
