# From the scores of all modalities to one short profile for each cell.

# The cells' short profiles in the 'views' that are asked for and the one that
# the data call for. Each has its 'rows' and the 'frame' that made them.
# 'noise' is the standard deviation of the noise in each column of the scores.
# 'typed' says of each modality whether it holds cell types.
.profiles <- function(scores, weights, graph, views, threads, typed = FALSE) {
    data <- list(
        scores = scores, weights = as.numeric(weights), typed = which(typed)
    )
    profiles <- .native(rust_profiles(
        data, graph, "spatial" %in% views, "plain" %in% views,
        .calibration(), threads
    ))
    view <- function(name) {
        frame <- c(profiles$frame, list(map = profiles$maps[[name]]))
        list(rows = profiles[[name]], frame = frame)
    }
    list(
        spatial = view("spatial"), plain = view("plain"),
        weights = stats::setNames(profiles$weights, names(scores)),
        candidates = profiles$candidates, patterned = profiles$patterned,
        noise = profiles$noise
    )
}

# The same views, with room for the rows of so many other 'cells'.
.emptyProfiles <- function(profiles, cells) {
    for (view in c("spatial", "plain")) {
        if (!is.null(profiles[[view]]$rows)) {
            profiles[[view]]$rows <- .native(rust_reserve_profiles(cells))
        }
    }
    profiles
}

.appendProfiles <- function(profiles, scores, threads) {
    for (view in profiles[c("spatial", "plain")]) {
        if (!is.null(view$rows)) {
            .native(rust_append_profiles(view, scores, threads))
        }
    }
}

.viewFor <- function(lambda) {
    c("plain", "spatial")[1L + (lambda > 0)]
}

.usualLambda <- function(graph) {
    .native(rust_usual_lambda(graph$degree, .calibration()))
}
