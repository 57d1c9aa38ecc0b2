# Each cell's domain as a factor: the fitted one, or the user's own 'labels'.
.readDomains <- function(x, labels, name) {
    if (is.null(labels)) {
        return(.readResult(x, name)$domain)
    }
    labels <- .readLabels(.container(x), labels, "labels")
    domain <- as.factor(labels)
    if (nlevels(domain) > 1000L) {
        .abort(
            "'labels' has ", .count(nlevels(domain)), " different values; ",
            "give at most 1,000 groups."
        )
    }
    kept <- setdiff(levels(domain), c("", NA))
    codes <- match(levels(domain), kept)[domain]
    structure(codes, levels = kept, class = class(domain))
}

# The names of some 'wanted' levels of 'domain', which numbers give too.
.chooseDomains <- function(wanted, domain, argument) {
    if (is.null(wanted)) {
        return(NULL)
    }
    names <- if (is.atomic(wanted)) unique(as.character(wanted))
    if (!length(names) || !all(names %in% levels(domain))) {
        .abort(
            "'", argument, "' must name domains of 'x'; ",
            .choices(levels(domain))
        )
    }
    names
}
