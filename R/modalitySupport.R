#' @rdname modalityWeights
#' @order 2
#' @export
modalitySupport <- function(fit, name = "baysc") {
    fit <- .fitOf(fit, name)
    names <- fit@details$names
    if (is.null(names)) {
        return(fit@support)
    }
    rowsum(fit@support * fit@sizes, names) / as.vector(rowsum(fit@sizes, names))
}

# Domains by modalities. 'prepared' is an .embedInput(), and 'domain' has that
# of every used cell.
.modalitySupport <- function(prepared, weights, domain) {
    used <- weights > 0
    support <- matrix(
        used / sum(used), max(domain), length(used),
        byrow = TRUE, dimnames = list(seq_len(max(domain)), names(weights))
    )
    if (sum(used) > 1L) {
        at <- prepared$sketch$at
        domain <- domain[if (is.null(at)) TRUE else at]
        # A domain that a sketch misses keeps equal shares.
        held <- sort(unique(domain))
        found <- .native(
            rust_profile_support(prepared$scores[used], match(domain, held))
        )
        support[held, used] <- matrix(found, length(held), byrow = TRUE)
    }
    support
}
