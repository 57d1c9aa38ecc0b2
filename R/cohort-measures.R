# What is measured in each sample. Every measure is an amount over a base, and
# both add up over a patient's samples.

# 'power' is that of the section's area which takes out its size, if the pattern
# grows with the section.
.MEASURES <- list(
    share = list(title = "Share of cells"),
    instances = list(title = "Instances per unit of area", power = 1),
    size = list(title = "Mean area of an instance", power = -1),
    contact = list(title = "Length of contact per unit of area", power = 0.5)
)

# The .measureDomains() of a .readCohort(), as matrices with a row for each
# sample. The columns of 'contact' are the 'pairs' of domains that ever touch.
.sampleTotals <- function(cohort, name, coords, minCells, BPPARAM) {
    found <- .measureDomains(
        cohort$container, cohort$domain, cohort$samples, name, coords, minCells,
        BPPARAM = BPPARAM
    )
    total <- function(values, table, column = 1L, width = 1L) {
        totals <- matrix(0, nlevels(cohort$samples), width)
        at <- table$sample + nrow(totals) * (column - 1L)
        replace(totals, unique(at), rowsum(values + 0, at, reorder = FALSE))
    }
    pieces <- found$instances
    byDomain <- function(values) {
        total(values, pieces, pieces$domain, nlevels(cohort$domain))
    }
    contacts <- .pairedContacts(found$contacts)
    pairs <- unique(contacts[order(contacts$from, contacts$to), 2:3])
    pair <- match(do.call(paste, contacts[2:3]), do.call(paste, pairs))
    list(
        area = total(found$areas$area, found$areas),
        sections = total(found$areas$area > 0, found$areas),
        instances = byDomain(pieces$area > 0), covered = byDomain(pieces$area),
        cutInstances = byDomain(pieces$atEdge),
        cutCovered = byDomain(pieces$area * pieces$atEdge), pairs = pairs,
        contact = total(contacts$length, contacts, pair, nrow(pairs))
    )
}

# Samples x 'rows': the 'amount' and the 'base'. For each row, the share of it
# that the tissue's edge has 'cut'. Shares leave 'totals' unevaluated.
.ratiosOf <- function(measure, cohort, totals) {
    domains <- levels(cohort$domain)
    rows <- data.frame(domain = factor(domains, domains))
    across <- function(values) matrix(values, length(values), length(domains))
    cut <- function(part, whole) {
        colSums(part) / pmax(colSums(whole), .Machine$double.xmin)
    }
    ratios <- switch(measure,
        share = list(
            amount = unclass(cohort$counts),
            base = across(rowSums(cohort$counts))
        ),
        instances = list(
            amount = totals$instances, base = across(totals$area),
            cut = cut(totals$cutInstances, totals$instances)
        ),
        size = list(
            amount = totals$covered, base = totals$instances,
            cut = cut(totals$cutCovered, totals$covered)
        ),
        contact = list(
            amount = totals$contact,
            base = totals$covered[, totals$pairs$from, drop = FALSE],
            cut = cut(totals$cutCovered, totals$covered)[totals$pairs$from]
        )
    )
    if (measure == "contact") {
        rows <- list2DF(lapply(totals$pairs, .coded, domains))
    }
    # No instance at all is a result too.
    present <- if (measure == "instances") cohort$counts else ratios$amount
    held <- colSums(present) > 0
    list(
        amount = ratios$amount[, held, drop = FALSE], cut = ratios$cut[held],
        base = ratios$base[, held, drop = FALSE],
        rows = list2DF(lapply(rows, `[`, held))
    )
}

.requireRatios <- function(ratios, measure) {
    if (!any(ratios$amount > 0)) {
        .abort(
            if (measure == "contact") "No two domains touch" else
                "No domain has an instance",
            ", so there is no ", .quoted(measure), " to compare; check ",
            "'coords', or lower 'minCells'."
        )
    }
    ratios
}
