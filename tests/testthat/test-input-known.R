# Two samples with the same twelve barcodes, of which the first is 'single'.
pair <- withr::with_seed(1L, simulateTissue(12L, 2L, samples = 2L))
barcodes <- paste0("AAC", LETTERS[1:12], "-1")
colnames(pair) <- rep(barcodes, 2L)
single <- pair[, 1:12]
clean <- factor(c("tumour", NA, "stroma", "tumour", rep(NA, 8L)))
rows <- data.frame(Barcode = barcodes, Pathology = as.character(clean))

refuses <- function(known, text, x = single) {
    expect_error(marksIn(known, x), text, class = "bayscError")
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
    expect_identical(levels(marksIn(turned, single)), c("tumour", "stroma"))
    numbers <- marksIn(rep(c(1e5, 9), 6L), single)
    expect_identical(levels(numbers), c("9", "100000"))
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
        transform(rows, Barcode = sub("C", "T", Barcode)), "'AACA-1'.*'AATA-1'"
    )
    refuses(
        rbind(rows, c(barcodes[[1L]], "stroma")),
        "as both 'tumour' and 'stroma'"
    )
    refuses(cbind(rows, other = "x"), "any of the columns 'Pathology', 'other'")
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
    refuses("drawing.csv", "neither a file")
})

test_that("what is left out draws a warning, and a mistyped label an error", {
    warns <- function(known, text, x = single) {
        expect_warning(marksIn(known, x), text, class = "bayscWarning")
    }
    warns(rbind(rows, c("TTT-1", "stroma")), "1 of the 4 marked cells.*'TTT-1'")
    twins <- replace(rows$Pathology, 9L, "Tumour")
    expectRefusal(marksIn(twins, single), "'Tumour', 'tumour'.*case")
    twins <- rep(c("layer 1", "layer\u00a01"), 6L)
    expectRefusal(marksIn(twins, single), "only in case or spacing")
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
        saved(paste0("# From a viewer\n", lines(",", "Cell ID,Cluster")))
    )
    for (path in paths) {
        expect_identical(marksIn(path, single), clean)
    }
    refuses(saved(""), "is empty")
    refuses(saved("Barcode,Region\nAACA-1,\"open\n"), "Row 2 .* unclosed quote")
    refuses(saved("Barcode,Region\nAACA-1,a,b\n"), "Row 2 .* more fields")
    refuses(saved("#\nMarks\ncell,label\nAACA-1,a,b\n"), "more fields")
    refuses(saved("# Marks\n\n"), "is empty")
    refuses(saved("PK", "UTF-32LE"), "is not text")
})

test_that("labels in a file stay text", {
    path <- saved('cell,label\nAACA-1,007\nAACB-1,"a, ""b"""\nAACC-1,\'=1+1\n')
    expect_identical(
        as.character(marksIn(path, single)[1:3]), c("007", 'a, "b"', "=1+1")
    )
})

test_that("labels come back in any script, code page or form of accent", {
    text <- function(labels) {
        lines <- c("cell,label", paste0(barcodes, ",", labels))
        paste0(lines, "\n", collapse = "")
    }
    labels <- list(
        GBK = c("\u80bf\u7624", "\u95f4\u8d28", "\u808c\u8089"),
        CP1251 = c("\u0441\u0442\u0440\u043e\u043c\u0430", "a", "b"),
        CP1252 = c("n\u00e9crose", "stroma", "\u00e9pith\u00e9lium")
    )
    for (encoding in names(labels)) {
        path <- saved(text(labels[[encoding]]), encoding)
        expect_setequal(levels(marksIn(path, single)), labels[[encoding]])
    }
    accents <- rep(c("n\u00e9", "ne\u0301"), 6L)
    expect_identical(levels(marksIn(accents, single)), "n\u00e9")
    withr::local_locale(c(LC_CTYPE = "C"))
    plain <- rep(rawToChar(as.raw(c(0x6e, 0xc3, 0xa9))), 12L)
    expect_identical(levels(marksIn(plain, single)), "n\u00e9")
})

test_that("the labels are a column that is called so, or the only one", {
    named <- data.frame(cell = barcodes, region = "left", label = clean)
    expect_identical(marksIn(named, single), clean)
    refuses(cbind(rows, group = "treated"), "'Pathology', 'group'")
    headless <- marksIn(saved("AACA-1,\nAACB-1,b\n"), single)
    expect_identical(headless[1:2], factor(c(NA, "b")))
})
