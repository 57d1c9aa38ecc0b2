# The levels, cells, samples and marks of the interactive map.

# Experts can name about this many parts, and few regions need more.
.NAMED_PARTS <- 20L

# The pixels of an image's longer side, and those of all images.
.PAGE_SIDE <- 2000L
.PAGE_PIXELS <- 2e7

# Each has a 'title', each cell's 'domain' and the domains' 'colours'. The
# first is the object's own.
.pageLevels <- function(container, labels, name, k) {
    domain <- .readDomains(container, labels, name)
    own <- list(
        title = paste0(
            .domainCount(nlevels(domain)), if (is.null(labels)) " (fitted)"
        ),
        domain = domain, colours = .coloursOf(container, name, levels(domain))
    )
    if (!is.null(labels) || !length(.fitEntries(container$stored, name))) {
        if (!is.null(k)) {
            .abort("'k' cuts a fit's domains; it needs a fit and no 'labels'.")
        }
        return(list(own))
    }
    fit <- bayscFit(container, name)
    if (is.null(k)) {
        k <- .mainLevels(fit)
        finest <- length(fit@details$hierarchy$from) + 1L
        k <- c(k, max(k, min(.NAMED_PARTS, finest)))
    }
    k <- .checkLevels(k)
    cuts <- Map(function(k, colours) {
        cut <- cutDomains(fit, k)
        list(
            title = .domainCount(k), domain = cut,
            colours = colours[match(levels(cut), cut)]
        )
    }, k, .levelColours(fit, k))
    c(list(own), cuts[k != length(fit@sizes) | k != nlevels(domain)])
}

# The mapped 'cells', thinned to at 'most' so many, a sample after another.
.pageCells <- function(cells, most) {
    cells <- .visibleCells(cells[c("x", "y", "sample", "cell")], most / 1.5)
    if (nrow(cells) > most) {
        cells <- cells[round(seq(1, nrow(cells), length.out = most)), ]
    }
    cells$sample <- .asGroups(cells$sample)
    list2DF(lapply(cells, `[`, order(cells$sample)))
}

# The 'table' of the samples, and each cell's 'x' and 'y'. A sample's positions
# are whole steps from its top left.
.pageSamples <- function(container, place, cells, image) {
    members <- split(seq_len(nrow(cells)), cells$sample)
    side <- min(.PAGE_SIDE, sqrt(.PAGE_PIXELS / length(members)))
    images <- .histology(container, place, cells, image, side)
    if (place$upward) {
        cells$y <- -cells$y
    }
    placed <- Map(function(at, name, image) {
        if (place$upward && !is.null(image)) {
            image$values <- .upsideDown(image$values)
            image$extent[3:4] <- -image$extent[4:3]
        }
        origin <- c(min(cells$x[at]), min(cells$y[at]))
        x <- cells$x[at] - origin[[1L]]
        y <- cells$y[at] - origin[[2L]]
        step <- if (any(x > 0, y > 0)) max(x, y) / 65535 else 1
        pitch <- .cellPitch(x, y) / step
        list(x = round(x / step), y = round(y / step), entry = list(
            name = name, first = at[[1L]] - 1L, end = max(at),
            width = max(x) / step, height = max(y) / step,
            pitch = if (is.na(pitch)) 1 else pitch,
            image = if (!is.null(image)) {
                list(
                    source = .packImage(image$values),
                    extent = (image$extent - rep(origin, each = 2L)) / step
                )
            }
        ))
    }, unname(members), names(members), images[seq_along(members)])
    axis <- function(name) .packWords(unlist(lapply(placed, `[[`, name)))
    list(table = lapply(placed, `[[`, "entry"), x = axis("x"), y = axis("y"))
}

# 'argument' is the expression that gave the data.
.pageTitle <- function(title, samples, argument) {
    if (!is.null(title)) {
        return(.checkString(title, "title"))
    }
    if (nlevels(samples) == 1L && !grepl("^sample0?1$", levels(samples))) {
        levels(samples)
    } else if (is.name(argument) && !identical(argument, quote(.))) {
        as.character(argument)
    } else {
        "tissue"
    }
}

# A row for each marked cell of a .markTarget(): its name, sample and label.
.pageMarks <- function(known, target, names) {
    labels <- if (!is.null(known)) .knownLabels(known, target)
    at <- which(!is.na(labels) & !is.na(target$samples))
    samples <- as.character(target$samples[at])
    unname(cbind(trimws(names[at]), trimws(samples), as.character(labels[at])))
}
