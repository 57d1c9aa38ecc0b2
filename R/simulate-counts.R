# Counts for simulated cells.

# One checked list of settings for each modality.
.countSettings <- function(modalities, features, depth, signal, profiles) {
    known <- c("RNA", "ADT", "ATAC")
    if (!is.character(modalities) || !.isSubset(modalities, known)) {
        .abort(
            "'modalities' must hold one or more of ", .quoted(known),
            ", each once."
        )
    }
    named <- is.list(profiles) && .isSubset(names(profiles), modalities)
    if (!is.null(profiles) && !named) {
        .abort(
            "'profiles' must be a list with names among ", .quoted(modalities),
            "."
        )
    }
    defaults <- function(...) stats::setNames(c(...), known)[modalities]
    features <- .perModality(features, "features", defaults(300, 30, 1000))
    depth <- .perModality(depth, "depth", defaults(1000, 1000, 400))
    signal <- .perModality(signal, "signal", defaults(1, 1, 1))
    lapply(stats::setNames(nm = modalities), function(name) {
        list(
            name = name,
            features = .checkCount(features[[name]], "features"),
            depth = .checkPositive(depth[[name]], "depth"),
            signal = .checkPositive(signal[[name]], "signal", zero = TRUE),
            profiles = profiles[[name]]
        )
    })
}

.isSubset <- function(x, of) {
    length(x) > 0L && all(x %in% of) && !anyDuplicated(x)
}

.perModality <- function(value, name, defaults) {
    if (is.null(value)) {
        return(defaults)
    }
    targets <- if (is.null(names(value))) names(defaults) else names(value)
    fits <- length(value) %in% c(1L, length(targets))
    if (!is.numeric(value) || !fits || !.isSubset(targets, names(defaults))) {
        .abort(
            "'", name, "' must be one number, one for each modality, or ",
            "numbers with names among ", .quoted(names(defaults)), "."
        )
    }
    replace(defaults, targets, value)
}

.simulateModality <- function(spec, domain, sample, batch) {
    profile <- .cellProfiles(spec, domain)
    n <- spec$features
    k <- nlevels(profile)
    markers <- if (k > 1L) seq_len(max(k, n %/% 2L)) else integer()
    marks <- replace(rep(NA_integer_, n), markers, (markers - 1L) %% k + 1L)

    # As in real data, abundances span more decades in larger panels.
    logRate <- matrix(stats::rnorm(n, sd = log10(n) / 2.5), n, k)
    raised <- cbind(markers, marks[markers])
    logRate[raised] <- logRate[raised] +
        spec$signal * stats::runif(length(markers), 0.5, 1.5)

    blocks <- lapply(split(as.integer(profile), sample), function(profile) {
        shifted <- logRate + batch * stats::rnorm(n)
        share <- proportions(exp(shifted - max(shifted)), 2L)
        .sampleBlocks(share, profile, spec$depth)
    })
    counts <- .bindBlocks(unlist(blocks, FALSE, FALSE), n)
    prefix <- c(RNA = "gene", ADT = "protein", ATAC = "peak")[[spec$name]]
    dimnames(counts) <- list(
        paste0(prefix, seq_len(n)), paste0("cell", seq_along(domain))
    )
    SingleCellExperiment::SingleCellExperiment(
        list(counts = counts),
        rowData = S4Vectors::DataFrame(marks = levels(profile)[marks])
    )
}

.cellProfiles <- function(spec, domain) {
    profiles <- spec$profiles
    k <- nlevels(domain)
    if (!is.null(profiles)) {
        fits <- length(profiles) %in% c(1L, k)
        if (!is.atomic(profiles) || !fits || anyNA(profiles)) {
            .abort(
                "'profiles' must give ", .quoted(spec$name), " one value, ",
                "or one for each of the ", k, " domains, and no NA."
            )
        }
        domain <- factor(rep_len(profiles, k))[as.integer(domain)]
    }
    if (nlevels(domain) > spec$features) {
        .abort(
            "'features' must be at least ", nlevels(domain), " for ",
            .quoted(spec$name), ", so that each domain has a marker."
        )
    }
    domain
}

# Draws a few million values at a time, which bounds the working memory.
.sampleBlocks <- function(share, profile, depth) {
    spread <- 0.3
    size <- depth * stats::rlnorm(length(profile), -spread^2 / 2, spread)
    draw <- if (depth < nrow(share) / 2) .drawByMolecule else .drawByFeature
    width <- ceiling(2e6 / max(min(depth, nrow(share)), 1))
    lapply(seq(1, length(profile), by = width), function(first) {
        cells <- first:min(first + width - 1, length(profile))
        draw(share, profile[cells], size[cells])
    })
}

.drawByFeature <- function(share, profile, size) {
    mean <- share[, profile, drop = FALSE] * rep(size, each = nrow(share))
    counts <- stats::rpois(length(mean), mean)
    at <- which(counts > 0L)
    .countBlock(at - 1L, counts[at], nrow(share), length(size))
}

# The same distribution as .drawByFeature(), at a cost that ignores the zeros.
.drawByMolecule <- function(share, profile, size) {
    n <- nrow(share)
    total <- stats::rpois(length(size), size)
    at <- lapply(unique(profile), function(k) {
        cell <- rep(which(profile == k), total[profile == k])
        (cell - 1) * n + sample.int(n, length(cell), TRUE, share[, k]) - 1
    })
    runs <- rle(sort(unlist(at), method = "radix"))
    .countBlock(runs$values, runs$lengths, n, length(size))
}

# 'at' holds increasing 0-based positions in a rows x columns matrix.
.countBlock <- function(at, counts, rows, columns) {
    column <- floor(at / rows)
    list(
        i = as.integer(at - column * rows), x = counts,
        entries = tabulate(column + 1, columns)
    )
}

.bindBlocks <- function(blocks, rows) {
    field <- function(name) unlist(lapply(blocks, `[[`, name))
    entries <- field("entries")
    methods::new(
        methods::getClass("dgCMatrix", where = asNamespace("Matrix")),
        i = field("i"), x = as.numeric(field("x")),
        p = c(0L, cumsum(entries)), Dim = c(rows, length(entries))
    )
}
