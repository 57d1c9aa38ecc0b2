# The markers of the interactive map, at each of its levels.

# Cells times markers that get a map. Each takes under a byte of the file.
.PAGE_VALUES <- 3e7

# The 'features' to show, and for each level the 'lists' of its domains'
# markers. A 'note' says why there are none.
.pageMarkers <- function(container, name, levels, sample, cells, top) {
    none <- list(features = list(), lists = vector("list", length(levels)))
    if (top == 0L) {
        return(none)
    }
    threads <- .checkThreads(NULL, container$n)
    found <- tryCatch(
        lapply(
            .markerModalities(container, name, NULL), .withoutBlanks,
            seq_along(sample), list(sample),
            function(shared) .levelMarkers(shared, levels, sample, top, threads)
        ),
        bayscError = identity
    )
    if (inherits(found, "bayscError")) {
        return(c(none, note = paste("No markers:", conditionMessage(found))))
    }
    table <- do.call(rbind, unname(Map(
        function(each, name) cbind(each$table, modality = name),
        found, names(found)
    )))
    # The fitted level's best two come first, then the other levels' best.
    table <- table[order(table$rank - 1.5 * (table$level == 1L)), ]
    key <- paste(table$row, table$modality)
    table$feature <- match(key, unique(key))
    features <- table[!duplicated(key), c("symbol", "modality", "row")]
    mapped <- seq_len(nrow(features)) <= .PAGE_VALUES / nrow(cells)
    table$change <- rep(NA_real_, nrow(table))
    maps <- vector("list", nrow(features))
    for (modality in unique(features$modality)) {
        own <- which(features$modality == modality)
        values <- .markerValues(
            found[[modality]]$modality, features$row[own], mapped[own], levels,
            cells$cell, threads
        )
        maps[own[mapped[own]]] <- values$maps
        rows <- which(table$modality == modality)
        table$change[rows] <- values$changes[cbind(
            match(table$feature[rows], own),
            values$first[table$level[rows]] + table$domain[rows]
        )]
    }
    logged <- vapply(found, function(each) each$modality$logged, NA)
    list(
        features = unname(Map(
            function(...) list(...),
            name = features$symbol, modality = features$modality,
            logged = logged[features$modality], map = maps
        )),
        lists = split(table, factor(table$level, seq_along(levels)))
    )
}

# The 'table' of one 'modality', for the levels that have domains to compare.
.levelMarkers <- function(modality, levels, sample, top, threads) {
    several <- vapply(levels, function(level) {
        sum(tabulate(level$domain) > 1L) > 1L
    }, NA)
    tables <- lapply(if (any(several)) which(several) else 1L, function(level) {
        domain <- levels[[level]]$domain
        table <- .markerTable(modality, domain, sample, top, threads)
        table$alone <- table$domain %in% attr(table, "alone")
        table$domain <- as.integer(table$domain)
        cbind(table, level = level)
    })
    list(modality = modality, table = do.call(rbind, tables))
}

# For some 'rows' of a modality, the packed 'maps' of those that are 'mapped',
# and their 'changes' in each domain. A level's columns come after its 'first'.
.markerValues <- function(modality, rows, mapped, levels, cells, threads) {
    read <- sort(cells)
    counts <- .markerCounts(modality, read, gl(1L, length(read)), threads)
    sizes <- ifelse(counts$filled, counts$size, NA)
    sizes <- sizes / mean(sizes, na.rm = TRUE)
    members <- do.call(rbind, lapply(levels, function(level) {
        domain <- replace(level$domain[read], !counts$filled, NA)
        Matrix::fac2sparse(domain, drop.unused.levels = FALSE)
    }))
    blocks <- lapply(.inBlocks(seq_along(read), modality$data), function(at) {
        values <- .readBlock(modality$data, sort(rows), read[at])
        values <- Matrix::t(values)[, match(rows, sort(rows)), drop = FALSE]
        if (!modality$logged) {
            values <- values / replace(sizes[at], is.na(sizes[at]), 1)
        }
        sums <- as.matrix(members[, at, drop = FALSE] %*% values)
        list(values = values[, mapped, drop = FALSE], sums = sums)
    })
    values <- do.call(rbind, lapply(blocks, `[[`, "values"))
    order <- match(cells, read)
    counted <- vapply(levels, function(level) nlevels(level$domain), 1L)
    list(
        maps = lapply(seq_len(ncol(values)), function(column) {
            logs <- values[, column]
            if (!modality$logged) {
                logs <- replace(log2(1 + logs), is.na(sizes), NA)
            }
            .packScale(logs[order], range(logs, 0, na.rm = TRUE))
        }),
        changes = .meanChanges(
            Reduce(`+`, lapply(blocks, `[[`, "sums")), Matrix::rowSums(members),
            rep(seq_along(levels), counted), modality$logged
        ),
        first = cumsum(counted) - counted
    )
}

# Features by domains: the mean in each against that in the rest of its 'level'.
.meanChanges <- function(sums, cells, level, logged) {
    rest <- function(own) rowsum(own, level)[level, ] - own
    inside <- sums / cells
    outside <- rest(sums) / rest(cells)
    t(if (logged) inside - outside else inside / pmax(outside, 0))
}
