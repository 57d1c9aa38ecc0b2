# Shapes whose measures are known. The benchmarks use these too.

# Cells about 1 apart, in a square from 0 to 'side'.
layoutOf <- function(kind, side = 60) {
    if (kind == "scattered") {
        return(data.frame(
            x = stats::runif(side^2, 0, side), y = stats::runif(side^2, 0, side)
        ))
    }
    steps <- if (kind == "square") c(1, 1) else sqrt(c(2 / sqrt(3), sqrt(0.75)))
    at <- expand.grid(lapply(steps, function(step) seq_len(side / step) - 0.5))
    shift <- (kind == "hexagonal") * ((at[[2L]] %/% 1) %% 2 - 0.5) / 2
    data.frame(x = (at[[1L]] + shift) * steps[[1L]], y = at[[2L]] * steps[[2L]])
}

# The signed 'distance' to a shape in a square of side 60, and its measures.
discOf <- function(radius, inner = NULL, centre = 30 + stats::runif(2L)) {
    force(centre)
    list(
        distance = function(x, y) {
            from <- sqrt((x - centre[[1L]])^2 + (y - centre[[2L]])^2)
            if (length(inner)) pmax(from - radius, inner - from) else
                from - radius
        },
        area = pi * (radius^2 - sum(inner^2)),
        perimeter = 2 * pi * sum(radius, inner),
        contact = 2 * pi * sum(radius, inner)
    )
}

bandOf <- function(width, slope = 0, middle = 30 + stats::runif(1L)) {
    force(middle)
    stretch <- sqrt(1 + slope^2)
    list(
        distance = function(x, y) {
            abs(y - middle - slope * (x - 30)) / stretch - width / 2
        },
        area = 60 * width * stretch, perimeter = (120 + 2 * width) * stretch,
        contact = 120 * stretch
    )
}

# The relative errors of a shape's measures, and the median one of the distance.
# A share of the cells have the wrong label.
shapeErrors <- function(shape, cells, noise = 0) {
    truth <- shape$distance(cells$x, cells$y)
    wrong <- stats::runif(length(truth)) < noise
    cells$label <- ifelse(xor(truth < 0, wrong), "in", "out")
    pieces <- domainInstances(cells, "label")
    pieces <- pieces[pieces$domain == "in", ]
    contacts <- domainContacts(cells, "label")
    c(
        instances = nrow(pieces), area = sum(pieces$area) / shape$area - 1,
        perimeter = sum(pieces$perimeter) / shape$perimeter - 1,
        contact = contacts$length[[1L]] / shape$contact - 1,
        distance = stats::median(
            abs(domainDistance(cells, "in", "label") - truth)
        )
    )
}

# Sections of stroma with round follicles, whose centres fall at random. The
# arguments have a value for all sections, or for each; 'density' is per 1,000
# cells. Each section's density and radius vary by a factor of this 'sd'.
follicleCohort <- function(group, side = 40, density = 4, radius = 3, sd = 0) {
    sections <- data.frame(sample_id = seq_along(group), group = group)
    cells <- Map(function(id, side, density, radius) {
        cells <- layoutOf("square", side)
        factors <- stats::rlnorm(2L, 0, c(sd, sd / 3))
        count <- stats::rpois(1L, factors[[1L]] * density * (side + 20)^2 / 1e3)
        centres <- matrix(stats::runif(2L * count, -10, side + 10), 2L)
        near <- outer(cells$x, centres[1L, ], "-")^2 +
            outer(cells$y, centres[2L, ], "-")^2 < (factors[[2L]] * radius)^2
        cells$domain <- ifelse(rowSums(near) > 0, "follicle", "stroma")
        cbind(sections[id, ], cells, row.names = NULL)
    }, sections$sample_id, side, density, radius)
    do.call(rbind, cells)
}
