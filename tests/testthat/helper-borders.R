# A tissue of 2,500 cells whose expression changes along one coordinate: in
# three steps, steadily, or steadily over the middle half of the cells.
plantBorders <- function(planted, shape = "straight", layout = "square",
                         depth = 300, strength = 4) {
    grid <- unname(as.matrix(expand.grid(1:50, 1:50)))
    xy <- switch(layout,
        square = grid,
        hexagonal = cbind(
            grid[, 1L] + grid[, 2L] %% 2L / 2, grid[, 2L] * sqrt(3) / 2
        ),
        scattered = matrix(stats::runif(5000L, 0, 50), ncol = 2L)
    )
    along <- switch(shape,
        straight = xy[, 1L],
        round = sqrt(rowSums((xy - 8)^2)),
        wavy = xy[, 1L] + 4 * sin(xy[, 2L] / 6)
    )
    ends <- stats::quantile(along, c(0.02, 0.98))
    along <- (along - ends[[1L]]) / diff(ends)
    level <- switch(planted,
        step = findInterval(along, 1:3 / 4) / 3,
        gradient = along,
        ramp = pmin(pmax(2 * along - 0.5, 0), 1)
    )
    slopes <- stats::rnorm(200L, sd = strength / depth^0.25)
    rates <- stats::rgamma(200L, 2) * exp(outer(slopes, level - 0.5))
    sizes <- depth * exp(stats::rnorm(2500L, sd = 0.3))
    rates <- proportions(rates, 2L) * rep(sizes, each = 200L)
    SpatialExperiment::SpatialExperiment(
        list(counts = matrix(stats::rpois(length(rates), rates), 200L)),
        spatialCoords = xy
    )
}
