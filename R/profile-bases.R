# From the scores of all modalities to one short profile for each cell.

# The profiles of the cells of an .embedInput(), in the 'bases' that are asked
# for and the one that the data call for. Each has its 'rows' and the 'frame'
# that made them. Without 'weights', they are learnt.
.profiles <- function(weights, prepared, bases, threads) {
    typed <- .typed(prepared$sketch)
    data <- list(
        scores = prepared$scores, weights = as.numeric(weights),
        typed = which(typed), samples = as.integer(prepared$sketch$sample),
        segmented = !all(typed) && !.isLattice(prepared$sketch$graph)
    )
    profiles <- .native(rust_profiles(
        data, prepared$sketch$graph, "spatial" %in% bases, "plain" %in% bases,
        .calibration(), threads
    ))
    basis <- function(name) {
        frame <- c(profiles$frame, list(map = profiles$maps[[name]]))
        list(rows = profiles[[name]], frame = frame)
    }
    list(
        spatial = basis("spatial"), plain = basis("plain"),
        weights = stats::setNames(profiles$weights, names(prepared$scores)),
        candidates = profiles$candidates, patterned = profiles$patterned
    )
}

# An .embedInput() with these 'sets' of .profiles(), made for all cells of the
# 'input', as its 'profiles'.
.profileAll <- function(prepared, sets, input, options) {
    at <- prepared$sketch$at
    if (!is.null(at)) {
        sets <- lapply(sets, .emptyProfiles, length(input$used))
        append <- function(scores) {
            for (basis in unlist(lapply(sets, `[`, .BASES), FALSE)) {
                .appendProfiles(basis, scores, options$threads)
            }
        }
        prepared$embedded <- .scoreAll(
            prepared$embedded, input, at, append, options
        )
    }
    prepared[c("profiles", "sketch")] <- list(sets, list(at = at))
    .freeMemory(length(input$used), full = FALSE)
    prepared
}

.BASES <- c("plain", "spatial")

# The same bases, with room for the rows of so many other 'cells'.
.emptyProfiles <- function(profiles, cells) {
    for (basis in .BASES) {
        if (!is.null(profiles[[basis]]$rows)) {
            profiles[[basis]]$rows <- .native(rust_reserve_profiles(cells))
        }
    }
    profiles
}

.appendProfiles <- function(basis, scores, threads) {
    if (!is.null(basis$rows)) {
        .native(rust_append_profiles(basis, scores, threads))
    }
}

.basisFor <- function(lambda) {
    .BASES[1L + (lambda > 0)]
}

.usualLambda <- function(graph) {
    .native(rust_usual_lambda(graph$degree, .calibration()))
}
