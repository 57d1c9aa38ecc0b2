# Two samples with the same barcodes, and marks on ten cells of the second.
pair <- withr::with_seed(1L, simulateTissue(40L, 2L, samples = 2L))
barcodes <- withr::with_seed(1L, replicate(40L, paste0(
    paste(sample(c("A", "C", "G", "T"), 16L, TRUE), collapse = ""), "-1"
)))
colnames(pair) <- rep(barcodes, 2L)
marks <- data.frame(Barcode = barcodes[1:10], label = c("a", "b"))
second <- factor(replace(rep(NA, 80L), 41:50, marks$label))
savedTable <- function(table, name = "marks.csv") {
    dir.create(folder <- tempfile())
    utils::write.csv(table, file.path(folder, name), row.names = FALSE)
    file.path(folder, name)
}

test_that("marks find their cells after any merge has renamed them", {
    number <- rep(1:2, each = 40L)
    stems <- sub("-1", "", barcodes)
    for (names in list(
        paste0(pair$sample_id, "_", barcodes), paste0(barcodes, "_", number),
        paste0(stems, "-", number), paste0(stems, "-", 3L - number),
        make.unique(rep(barcodes, 2L)), paste0(barcodes, "-", pair$sample_id),
        paste0("a b:", number, ":", make.names(barcodes))
    )) {
        colnames(pair) <- names
        keyed <- cbind(marks, sample = "sample2")
        expect_identical(marksIn(keyed, pair), second)
        expect_identical(marksIn(c(sample2 = savedTable(marks)), pair), second)
    }
})

test_that("a barcode that may be of two samples is refused", {
    colnames(pair) <- c(barcodes, sub("1$", "2", barcodes))
    expectRefusal(marksIn(marks, pair), "add a column 'sample'")
    expectRefusal(marksIn(savedTable(marks), pair), "any of the samples")
    named <- savedTable(marks, "sample2 pathology.csv")
    expect_identical(marksIn(named, pair), second)
})

test_that("a cohort's marks may be given with one of its sections", {
    other <- data.frame(Barcode = barcodes[5:20], label = "c")
    both <- rbind(
        cbind(other, sample = "sample1"), cbind(marks, sample = "sample2")
    )
    expect_identical(marksIn(both, pair[, 41:80]), second[41:80])
    files <- c(sample1 = savedTable(other), sample2 = savedTable(marks))
    expect_identical(marksIn(files, pair[, 41:80]), second[41:80])
    expectRefusal(marksIn(files[1L], pair[, 41:80]), "'sample1', none of which")
})

test_that("several files of one sample add up, unless they disagree", {
    single <- pair[, 41:80]
    files <- c(savedTable(marks[1:6, ]), savedTable(marks[5:10, ]))
    expect_identical(marksIn(files, single), second[41:80])
    files[[2L]] <- savedTable(transform(marks, label = "b"))
    expectRefusal(marksIn(files, single), "as both 'a' and 'b'")
})

test_that("a selection of Xenium Explorer has its name, not its clusters", {
    rows <- c("Cell ID,Cluster", paste0(barcodes[1:3], ",Cluster ", 1:3))
    for (title in c("#Selection name: a, b", "\"#Selection name: a, b\"")) {
        found <- readMarks(saved(c(title, "#Area: 2", rows)), pair[, 1:40])
        expect_identical(found$cell, barcodes[1:3])
        expect_identical(found$label, factor(rep("a, b", 3L)))
    }
})

test_that("marks on bins move to larger and smaller bins", {
    binsOf <- function(size) {
        at <- expand.grid(x = seq(0, 63, size), y = seq(0, 63, size))
        names <- sprintf("s_%03dum_%05d_%05d-1", size, at$y / size, at$x / size)
        label <- ifelse(at$x < 16, "a", ifelse(at$y >= 48, "b", NA))
        data.frame(at, label, row.names = names)
    }
    for (sizes in list(c(2, 16), c(8, 16), c(16, 8), c(16, 2))) {
        drawn <- binsOf(sizes[[1L]])
        bins <- binsOf(sizes[[2L]])
        path <- savedTable(data.frame(Barcode = rownames(drawn), drawn[3L]))
        found <- readMarks(path, bins[1:2])
        bins <- stats::na.omit(bins)
        expect_identical(found$cell, rownames(bins))
        expect_identical(found$label, factor(bins$label))
    }
})
