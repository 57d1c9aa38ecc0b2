# Two samples with the same twelve barcodes, of which the first is 'single'.
pair <- withr::with_seed(1L, simulateTissue(12L, 2L, samples = 2L))
barcodes <- paste0("AAC", LETTERS[1:12], "-1")
colnames(pair) <- rep(barcodes, 2L)
single <- pair[, 1:12]
clean <- factor(c("tumour", NA, "stroma", "tumour", rep(NA, 8L)))
rows <- data.frame(Barcode = barcodes, Pathology = as.character(clean))

marksIn <- function(known, x = single) {
    container <- .container(x)
    .readKnown(container, known, .readInput(container, verbose = FALSE), FALSE)
}
refuses <- function(known, text, ...) {
    expect_error(marksIn(known, ...), text, class = "bayscError")
}
saved <- function(text, encoding = "UTF-8") {
    path <- withr::local_tempfile(
        fileext = ".csv", .local_envir = parent.frame()
    )
    writeBin(iconv(text, "UTF-8", encoding, toRaw = TRUE)[[1L]], path)
    path
}

test_that("a column, a vector and a table say the same", {
    single$drawn <- as.character(clean)
    forms <- list(
        "drawn", clean,
        c("tumour ", "", "\u00a0stroma", "tumour", rep(" ", 8L)),
        stats::setNames(rows$Pathology, barcodes)[12:1],
        stats::setNames(rows$Pathology, barcodes)[c(4L, 1L, 3L)],
        c(a = "tumour", b = "stroma")[c("a", NA, "b", "a", rep(NA, 8L))],
        rows, rows[c(4L, 1L, 3L, 1L), 2:1], as.matrix(rows),
        S4Vectors::DataFrame(rows), cbind(X = 1:12, rows, blank = NA),
        data.frame(rows[2L], row.names = barcodes),
        data.frame(a = paste0(barcodes, " "), b = clean),
        data.frame(cell = barcodes, x = 1:12, label = clean, sample = "sample1")
    )
    for (known in forms) {
        expect_identical(marksIn(known, single), clean)
    }
})

test_that("levels keep a factor's order, and numbers sort as numbers", {
    turned <- factor(clean, c("tumour", "unused", "stroma"))
    expect_identical(levels(marksIn(turned)), c("tumour", "stroma"))
    expect_identical(levels(marksIn(rep(c(1e5, 9), 6L))), c("9", "100000"))
})

test_that("cells may be named by numbers, or by a column", {
    colnames(single) <- NULL
    expect_identical(
        marksIn(data.frame(id = 12:1, l = rev(clean)), single), clean
    )
    single$barcode <- barcodes
    expect_identical(marksIn(rows, single), clean)
})

test_that("barcodes that repeat need their sample", {
    refuses(rows, "called 'AACA-1'.*add a column 'sample'", pair)
    second <- c(clean[rep(2L, 12L)], clean)
    expect_identical(marksIn(cbind(rows, sample = "sample2"), pair), second)
    expect_identical(marksIn(cbind(from = "sample2", rows), pair), second)
    refuses(cbind(rows, sample = "B"), "samples 'B', none of which", pair)
})

test_that("a table that does not fit is refused with the cause", {
    refuses(
        transform(rows, Barcode = sub("-1", "", Barcode)), "'AACA-1'.*'AACA'"
    )
    refuses(
        rbind(rows, c(barcodes[[1L]], "stroma")),
        "as both 'tumour' and 'stroma'"
    )
    refuses(cbind(rows, other = "x"), "any of its columns 'Pathology', 'other'")
    unlabelled <- data.frame(cell = barcodes, sample = "sample1", label = NA)
    refuses(unlabelled, "has no labels; fill a column")
    refuses(data.frame(cell = barcodes, id = barcodes), "has no labels")
    refuses(rbind(rows, c("", "stroma")), "a label without a cell")
    refuses(
        data.frame(x = paste(barcodes, clean, sep = ";")), "right separator"
    )
    refuses(
        stats::setNames(rows[-1L, ], c("AACA.1", "tumour")), "header = FALSE"
    )
    refuses(clean[1:5], "one label for each of the 12 cells")
    refuses(rep(NA, 12L), "labels no cell")
    refuses("drawing", "not a column")
    refuses("drawing.csv", "nor a file")
})

test_that("what is left out draws a warning, and a mistyped label an error", {
    warns <- function(known, text, ...) {
        expect_warning(marksIn(known, ...), text, class = "bayscWarning")
    }
    warns(rbind(rows, c("TTT-1", "stroma")), "1 of the 4 cells.*'TTT-1'")
    twins <- replace(rows$Pathology, 9L, "Tumour")
    expectRefusal(marksIn(twins), "'Tumour', 'tumour'.*case")
    twins <- rep(c("layer 1", "layer\u00a01"), 6L)
    expectRefusal(marksIn(twins), "only in case or spacing")
    SpatialExperiment::spatialCoords(single)[1L, 1L] <- NA
    warns(clean, "1 of the cells in 'known' cannot be clustered", single)
})

test_that("files are read however a spreadsheet saved them", {
    levels(clean) <- c("str\u00f6ma", "tumour")
    lines <- function(sep, header = paste0("Cell", sep, "Layer"), end = "\n") {
        body <- paste0(
            barcodes, sep, ifelse(is.na(clean), "", as.character(clean))
        )
        paste0(c(header, body), end, collapse = "")
    }
    paths <- c(
        saved(lines(",")), saved(lines(";", end = "\r\n"), "CP1252"),
        saved(paste0("\ufeff", lines(", ", end = "\r"))),
        saved(paste0("My marks;\n;\n", lines(";"))), saved(lines(",", ",x")),
        saved(lines("\t"), "UTF-16"), saved(lines(",", NULL)),
        saved(paste0("#Selection name: a, b\n", lines(",", "Cell ID,Cluster")))
    )
    for (path in paths) {
        expect_identical(marksIn(path), clean)
    }
    refuses(saved(""), "is empty")
    refuses(saved("Barcode,Region\nAACA-1,\"open\n"), "is not a table")
    refuses(saved("Barcode,Region\nAACA-1,a,b\n"), "line 2")
    refuses(saved("#\nMarks\nBarcode,Region\nAACA-1,a,b\n"), "line 4 .* line 3")
    refuses(saved("# Marks\n\n"), "is empty")
    refuses(saved("PK", "UTF-32LE"), "is not text")
})

test_that("labels in a file stay text", {
    path <- saved('cell,label\nAACA-1,007\nAACB-1,"a, ""b"""\nAACC-1,\'=1+1\n')
    expect_identical(
        as.character(marksIn(path)[1:3]), c("007", 'a, "b"', "=1+1")
    )
})
