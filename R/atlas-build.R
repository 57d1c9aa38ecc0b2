# What a fit keeps for predict() and cutDomains(). It holds every constant of
# the model that they use, so that a saved fit outlives changes to the defaults.

# 'view' is one of .profiles(), and 'lambda' is on the default model's scale.
.atlas <- function(view, graph, lambda, domain, threads) {
    learnt <- .native(rust_atlas(
        view$rows, graph, domain, lambda > 0, .calibration(), threads
    ))
    c(learnt, list(
        frame = view$frame,
        # In another graph, lambda falls as this power of the degree, and the
        # radius is the same number of spacings.
        field = list(
            lambda = lambda, degree = max(graph$degree, 1), falloff = 2 / 3,
            rings = graph$radius / graph$spacing
        )
    ))
}
