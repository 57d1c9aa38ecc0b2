# The user's marks, found in the files.

# 'known' as a 'column' of the files, a 'vector' over all cells, or as 'files'
# of marks with the 'names' that their tables may give the cells.
.fileKnown <- function(known) {
    files <- if (.arePaths(known, list())) {
        .readMarkFiles(known)
    } else if (!is.null(dim(known))) {
        list(list(table = .markTable(known), sample = NA_character_))
    } else if (!is.null(names(known))) {
        list(list(table = .namedMarks(known), sample = NA_character_))
    }
    if (is.null(files)) {
        return(list(column = .columnName(known), vector = known)[
            if (length(.columnName(known))) "column" else "vector"
        ])
    }
    names <- unlist(lapply(files, function(file) file$table$cells), FALSE)
    names <- as.character(unique(unlist(names, use.names = FALSE)))
    list(files = files, names = sort(names, method = "radix"))
}

# The 'rows' of a file's used cells that may be marked, with their 'labels' or
# their 'cell' names and 'sample'. 'samples' is NA for unused cells.
.surveyMarks <- function(container, known, samples, reading) {
    if (!is.null(known$names)) {
        target <- .fitTarget(container, samples, reading$coords)
        marks <- data.frame(cell = known$names, label = nzchar(known$names))
        aliases <- .aliasesLike(marks$cell, target)
        given <- .inBinsOf(marks, aliases, samples)$cell
        names <- .namesBeforeMerge(aliases, samples, given)
        listed <- names %in% given & !is.na(samples)
        names[!listed] <- aliases[[1L]][!listed]
        # One more cell shows, in an error, what their names are like.
        rows <- union(which.max(!is.na(samples)), which(listed))
        return(list(rows = rows, cell = names[rows], sample = samples[rows]))
    }
    if (isTRUE(known$column %in% names(container$columns))) {
        labels <- .cleanLabels(.readLabels(container, known$column, "known"))
        rows <- which(!is.na(labels) & !is.na(samples))
        return(list(rows = rows, labels = labels[rows]))
    }
    list(unused = which(is.na(samples)))
}

# For each file, the 'rows' that are marked and their 'labels'; or NULL.
.atlasMarks <- function(known, surveys, atlas, run) {
    own <- lapply(surveys, `[[`, "marks")
    if (!sum(lengths(known))) {
        return(vector("list", length(own)))
    }
    if (!is.null(known$vector)) {
        own <- .splitMarks(known$vector, own, atlas)
    } else if (!is.null(known$files)) {
        drawn <- vapply(known$files, function(x) !is.null(x$outlines), NA)
        own <- Map(
            function(listed, enclosed) {
                rows <- c(listed$rows, enclosed$rows)
                labels <- unlist(list(listed$labels, enclosed$labels))
                .refuseTorn(rows, labels, rows)
                first <- !duplicated(rows)
                list(rows = rows[first], labels = labels[first])
            },
            .listedMarks(known$files[!drawn], own, atlas),
            .drawnMarks(known$files[drawn], atlas, run)
        )
    }
    rows <- lapply(own, `[[`, "rows")
    if (all(vapply(rows, is.null, NA))) {
        .abort("'known' names ", .quoted(known$column), ", which no file has.")
    }
    labels <- Filter(length, lapply(own, `[[`, "labels"))
    labels <- unlist(c(list(factor()), labels))
    .marksByFile(rows, .usedMarks(labels, seq_along(labels), run$verbose))
}

# 'labels' has one for each of the 'rows' of all files.
.marksByFile <- function(rows, labels) {
    file <- factor(rep(seq_along(rows), lengths(rows)), seq_along(rows))
    Map(function(rows, labels) {
        list(rows = rows[!is.na(labels)], labels = labels[!is.na(labels)])
    }, rows, split(labels, file))
}

# Those of 'files' of tables, among the cells that the surveys 'found'.
.listedMarks <- function(files, found, atlas) {
    each <- function(field) lapply(found, `[[`, field)
    samples <- unlist(Map(`[`, atlas$sampleCodes, each("sample")))
    cells <- list2DF(list(cell = unlist(each("cell"))))
    samples <- factor(atlas$samples[samples], atlas$samples)
    labels <- if (length(files)) {
        .labelsFromFiles(files, .markTarget(.container(cells), samples, NULL))
    } else {
        factor(rep(NA, length(samples)))
    }
    .marksByFile(each("rows"), labels)
}

# Those of 'files' of outlines, for which their sections are read once more.
.drawnMarks <- function(files, atlas, run) {
    owners <- vapply(files, .ownerOf, "", atlas$samples)
    if (length(files) && !any(owners %in% atlas$samples)) {
        .refuseSamples(owners, atlas$samples)
    }
    jobs <- lapply(atlas$sampleCodes, function(codes) {
        sample <- match(owners, atlas$samples[codes])
        if (!all(is.na(sample))) split(files, sample)
    })
    found <- .eachFile(run, .encloseFile, "Marking", jobs, atlas["reading"])
    replace(found, !lengths(found), list(list(labels = factor())))
}

# The 'job' has the files of outlines under the number of their sample.
.encloseFile <- function(container, job, shared, threads) {
    input <- .readFile(container, shared$reading)
    samples <- input$givenSample[.positionsAmong(input$used, input$n)]
    target <- .fitTarget(container, samples, shared$reading$coords)
    labels <- .joinLabels(Map(function(files, sample) {
        .labelsFromOutlines(files, target, which(unclass(samples) == sample))
    }, job, as.integer(names(job))), target)
    list(rows = which(!is.na(labels)), labels = labels[!is.na(labels)])
}

.splitMarks <- function(labels, own, atlas) {
    if (!is.atomic(labels) || length(labels) != sum(atlas$sizes)) {
        .abort(
            "'known' must be the name of a column, a table, or one label for ",
            "each of the ", .count(sum(atlas$sizes)), " cells of all files."
        )
    }
    labels <- .cleanLabels(labels)
    Map(function(own, size, end) {
        labels <- labels[(end - size + 1L):end]
        rows <- setdiff(which(!is.na(labels)), own$unused)
        list(rows = rows, labels = labels[rows])
    }, own, atlas$sizes, cumsum(atlas$sizes))
}

# The label of each of the 'sampled' cells, or NULL without 'marks'.
.marksAmong <- function(marks, sampled) {
    if (!is.null(marks[[1L]])) {
        unlist(Map(function(own, file) {
            own$labels[match(file$patches$used, own$rows)]
        }, marks, sampled))
    }
}
