# What a fit keeps for predict() and cutDomains(). It holds every constant of
# the model that they use, so that a saved fit outlives changes to the defaults.

# 'view' is one of .profiles(), and 'lambda' is on the default model's scale.
.atlas <- function(recipes, view, graph, lambda, domain, threads) {
    learnt <- .native(rust_atlas(view$rows, graph, domain, lambda > 0, threads))
    c(learnt, list(
        modalities = recipes, frame = view$frame,
        # In another graph, lambda falls as this power of the degree, and the
        # radius is the same number of spacings.
        field = list(
            lambda = lambda, degree = max(graph$degree, 1), falloff = 2 / 3,
            rings = graph$radius / graph$spacing
        )
    ))
}

# The cells' short profiles in the 'views' that are asked for and the one that
# the data call for. Each has its 'rows' and the 'frame' that made them.
.profiles <- function(scores, weights, graph, views, threads) {
    profiles <- .native(rust_adaptive_profiles(
        scores, weights, graph, "spatial" %in% views, "plain" %in% views,
        threads
    ))
    view <- function(name) {
        frame <- c(profiles$frame, list(map = profiles$maps[[name]]))
        list(rows = profiles[[name]], frame = frame)
    }
    list(
        spatial = view("spatial"), plain = view("plain"),
        weights = stats::setNames(profiles$weights, names(scores)),
        patterned = profiles$patterned
    )
}

.viewFor <- function(lambda) {
    c("plain", "spatial")[1L + (lambda > 0)]
}
