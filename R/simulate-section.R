# Where simulated cells lie, and which domain each is in.

.simulateSection <- function(cells, domains, pattern, layout, sample) {
    section <- if (identical(pattern, "organ")) {
        .organPositions(cells, layout)
    } else {
        .squarePositions(cells, layout)
    }
    section$domain <- if (is.function(pattern)) {
        .customPattern(pattern, section$x, section$y, sample)
    } else {
        .tissuePatterns()[[pattern]](section$x, section$y, domains)
    }
    section$sample <- sample
    section
}

.squarePositions <- function(cells, layout) {
    if (layout == "scattered") {
        return(data.frame(x = stats::runif(cells), y = stats::runif(cells)))
    }
    hexagonal <- layout == "hexagonal"
    rise <- if (hexagonal) sqrt(3) / 2 else 1
    columns <- ceiling(sqrt(cells * rise))
    row <- (seq_len(cells) - 1L) %/% columns
    x <- (seq_len(cells) - 1L) %% columns + hexagonal * (row %% 2L) / 2
    y <- row * rise
    data.frame(x = x, y = y) / max(x, y)
}

# The outline covers a little over half of the square.
.organPositions <- function(cells, layout) {
    square <- .squarePositions(ceiling(1.75 * cells), layout)
    square[sort(order(.organRadius(square$x, square$y))[seq_len(cells)]), ]
}

# Distance from the centre, on a scale on which the outline is near 1.
.organRadius <- function(x, y) {
    angle <- atan2(y - 0.5, x - 0.5)
    outline <- 0.425 + 0.04 * cos(2 * angle + 0.6) +
        0.025 * cos(3 * angle + 1) + 0.012 * cos(7 * angle)
    sqrt((x - 0.5)^2 + (y - 0.5)^2) / outline
}

.tissuePatterns <- function() {
    list(
        organ = .organPattern,
        layers = .layerPattern,
        patches = .patchPattern,
        islands = .islandPattern,
        random = function(x, y, k) .equalBands(stats::runif(length(x)), k)
    )
}

.organPattern <- function(x, y, k) {
    layers <- min(k %/% 2L, 4L)
    radius <- .organRadius(x, y)
    outer <- rank(-radius, ties.method = "first") <= length(x) * layers /
        max(0.8 * k, layers + 1L)
    domain <- integer(length(x))
    domain[outer] <- .equalBands(-radius[outer], layers)
    domain[!outer] <- layers + .nucleusPattern(x[!outer], y[!outer], k - layers)
    domain
}

# A matrix, domain 1, that holds k - 1 rounded nuclei set along a spiral.
.nucleusPattern <- function(x, y, k) {
    domain <- rep(1L, length(x))
    quota <- max(length(x) %/% (k + 1L), 1L)
    u <- (x - mean(x)) / stats::sd(x) + 0.1 * sin(25 * y)
    v <- (y - mean(y)) / stats::sd(y) + 0.1 * sin(25 * x)
    for (j in seq_len(k - 1L)) {
        reach <- 1.6 * sqrt((j - 0.25) / k)
        gap <- (u - reach * cos(2.4 * j))^2 + (v - reach * sin(2.4 * j))^2
        domain[order(domain > 1L, gap)[seq_len(quota)]] <- j + 1L
    }
    domain
}

.layerPattern <- function(x, y, k) {
    .equalBands(y + 0.05 * sin(2 * pi * x), k)
}

# Halves the cells along their longer, gently bent, axis until k parts remain.
.patchPattern <- function(x, y, k) {
    if (k == 1L) {
        return(rep(1L, length(x)))
    }
    along <- if (diff(range(x)) > diff(range(y))) {
        x + 0.04 * sin(9 * y)
    } else {
        y + 0.04 * sin(9 * x)
    }
    half <- k %/% 2L
    low <- .equalBands(along, k) <= half
    domain <- integer(length(x))
    domain[low] <- .patchPattern(x[low], y[low], half)
    domain[!low] <- half + .patchPattern(x[!low], y[!low], k - half)
    domain
}

.islandPattern <- function(x, y, k) {
    inside <- ((4 * x) %% 1 - 0.5)^2 + ((4 * y) %% 1 - 0.5)^2 < 0.22^2
    ifelse(inside, k, .layerPattern(x, y, max(k - 1L, 1L)))
}

.equalBands <- function(value, k) {
    position <- rank(value, ties.method = "first") - 1
    as.integer((position * k) %/% length(value)) + 1L
}

.customPattern <- function(pattern, x, y, sample) {
    domain <- if ("sample" %in% names(formals(pattern))) {
        pattern(x, y, sample = sample)
    } else {
        pattern(x, y)
    }
    if (!is.atomic(domain) || length(domain) != length(x) || anyNA(domain)) {
        .abort(
            "'pattern' must return a vector with one domain for each of the ",
            .count(length(x)), " cells, and no NA."
        )
    }
    domain
}
