# The signs that checkDomains() reports, and its rules for a flag.

.CHECKED_CELLS <- 2000L

# Below this share of the usual depth, a domain may not be tissue.
.TISSUE_DEPTH <- 0.15

# The first modality of raw counts: the one in 'assay', the counts of the same
# experiment, or else the default one.
.depthModality <- function(container, assay) {
    raw <- assay
    if (inherits(raw, "bayscSources")) {
        raw[] <- lapply(raw, replace, "assay", "counts")
    }
    for (choice in unique(list(assay, raw, NULL))) {
        modalities <- tryCatch(
            suppressWarnings(.readModalities(container, choice)),
            bayscError = function(error) NULL
        )
        found <- Find(.holdsCounts, modalities)
        if (!is.null(found)) {
            return(found)
        }
    }
    NULL
}

# 'domain' is a factor over the used cells of a linked 'input'.
.domainSigns <- function(input, domain, threads) {
    names <- levels(domain)
    domain <- .asGroups(domain)
    at <- .spreadCells(seq_along(domain), domain, .CHECKED_CELLS)
    sizes <- tabulate(domain)
    counts <- .countSigns(
        input$depthModality, input$used[at], domain[at],
        list(input$givenSample[at], input$batch[at]), threads
    )
    outer <- .native(rust_near_edge(input$coords, input$graph, at))
    edge <- as.vector(tapply(outer, domain[at], mean))
    batches <- .crossCounts(domain, input$batch)
    main <- max.col(batches, "first")
    held <- batches[cbind(seq_along(main), main)]
    signs <- data.frame(
        domain = factor(levels(domain), names), cells = sizes,
        counts[c("depth", "mitochondrial")],
        nearest = factor(levels(domain)[counts$nearest], names),
        distance = counts$distance,
        depthRatio = counts$depth / counts$depth[counts$nearest], edge = edge,
        batch = levels(input$batch)[main], batchShare = held / sizes
    )

    doublings <- abs(log2(signs$depthRatio))
    lined <- edge * sizes / sum(edge * sizes)
    elsewhere <- (sum(edge * sizes) - edge * sizes) / (sum(sizes) - sizes)
    inBatch <- colSums(batches)[main]
    # A small region of one section lies in one field of view by nature.
    fields <- nlevels(input$sample) < max(nlevels(input$givenSample), 2L)
    tissue <- sizes * .tissueShares(signs$depth, sizes)
    flags <- cbind(
        depth = doublings > log2(1.5) & signs$distance < 0.15 * doublings &
            .isOdder(log(signs$depth), tissue, counts$nearest),
        "mitochondrial share" = counts$mitochondrialGap > signs$distance &
            counts$mitochondrialGap > 0.1 &
            .isOdder(signs$mitochondrial, tissue, counts$nearest),
        smeared = counts$smeared, fold = counts$folded,
        "whole fields of view" = .fillsFields(domain, input$fields),
        edge = edge >= 0.6 & edge > 2 * elsewhere &
            (edge > 0.7 & lined > 1 / 3 | signs$distance < 0.2),
        "one batch" = signs$batchShare >= 0.9 & inBatch < 2 / 3 * sum(sizes) &
            (!fields | held > 0.5 * inBatch)
    )
    signs$flag <- apply(flags, 1L, function(row) toString(names(which(row))))
    signs
}

# Whether each domain is made of whole 'fields', where other borders cross them.
.fillsFields <- function(domain, fields) {
    if (is.null(fields)) {
        return(logical(nlevels(domain)))
    }
    held <- .crossCounts(domain, fields)
    shares <- proportions(held, 2L)
    whole <- rowSums(held * (shares > 0.9)) / rowSums(held)
    parts <- rowSums(shares > 0.1 & shares <= 0.9)
    whole > 0.9 & parts <= rowSums(shares > 0.9) / 10 & sum(parts > 2L) > 1L
}

# Whether the counts of each domain's cells are those of two other domains added
# up, as where tissue lies on tissue. 'sums' is features x domains.
.areSums <- function(sums, depth) {
    shares <- proportions(sums[rowSums(sums) > 0, , drop = FALSE], 2L)
    products <- crossprod(shares / sqrt(rowMeans(shares, na.rm = TRUE)))
    gaps <- outer(diag(products), diag(products), "+") - 2 * products
    total <- outer(depth, depth, "+")
    weights <- depth / total
    vapply(seq_along(depth), function(own) {
        # The squared distance from each pair's mixture.
        misfit <- weights * gaps[own, ] + t(weights * gaps[own, ]) -
            weights * t(weights) * gaps
        deep <- abs(log(depth[[own]] / total)) < log(1.25) &
            depth[[own]] > 1.4 * outer(depth, depth, pmax)
        any(deep & misfit < min(gaps[own, -own]) / 4, na.rm = TRUE)
    }, NA)
}

# How far each domain counts as tissue. Beads beside the tissue may outnumber
# it, so a 'depth' is compared with that of the cell of the average count.
.tissueShares <- function(depth, sizes) {
    usual <- stats::weighted.mean(depth, depth * sizes)
    shares <- pmin(depth / (.TISSUE_DEPTH * usual), 1)^2
    replace(shares, is.na(shares), 1)
}

# Of two domains that differ in a value, the artefact is the one further from
# the typical cell.
.isOdder <- function(values, sizes, nearest) {
    ranked <- order(values)
    middle <- ranked[which.max(cumsum(sizes[ranked]) >= sum(sizes) / 2)]
    away <- abs(values - values[middle])
    away > away[nearest]
}

# What the counts of some 'cells' say of each of their domains. 'divisions' are
# their samples and batches.
.countSigns <- function(modality, cells, domain, divisions, threads) {
    signs <- data.frame(
        depth = rep(NA_real_, nlevels(domain)), mitochondrial = NA_real_,
        nearest = NA_integer_, distance = NA_real_, mitochondrialGap = NA_real_,
        smeared = NA, folded = NA
    )
    if (is.null(modality)) {
        return(signs)
    }
    scan <- function(modality) {
        .scanCounts(.openCounts(modality, cells), domain, threads, most = 0)
    }
    typical <- function(values) {
        as.vector(tapply(values, domain, stats::median, na.rm = TRUE))
    }
    counts <- .withoutBlanks(modality, cells, divisions, scan)
    modality <- counts$modality
    signs$depth <- typical(counts$size)
    mitochondrial <- .isMitochondrial(modality)
    if (nlevels(domain) > 1L) {
        apart <- .native(rust_composition_distances(
            counts$sums[!mitochondrial, , drop = FALSE]
        ))
        diag(apart) <- Inf
        signs$nearest <- max.col(-apart, "first")
        signs$distance <- apply(apart, 1L, min)
        signs$folded <- .areSums(counts$sums, signs$depth)
    }
    if (any(mitochondrial)) {
        share <- scan(.keepFeatures(modality, mitochondrial))$size / counts$size
        signs$mitochondrial <- typical(share)
        # On this scale a gap is a chi-squared distance, and counting gives a
        # variance of 1 over the depth.
        angle <- 2 * asin(sqrt(share))
        centre <- typical(angle)
        signs$mitochondrialGap <- abs(centre - centre[signs$nearest])
        spread <- (1.4826 * typical(abs(angle - centre[domain])))^2
        excess <- spread - 1 / signs$depth
        usual <- stats::median(excess, na.rm = TRUE)
        signs$smeared <- tabulate(domain) >= 50L & usual > 1 / signs$depth &
            excess < 0.2 * usual
    }
    signs
}
