# Features that show how a cell was handled rather than which tissue it is in.

# Mitochondrial genes by symbol, and by Ensembl's human and mouse identifiers.
.MITOCHONDRIAL <- paste0(
    "(^|_)mt[-.:]|^ENSG00000(198(695|712|727|763|786|804|840|886|888|899|938)|",
    "212907|228253)|^ENSMUSG000000(643(3[6-9]|[4-6][0-9]|7[0-2])|65947)"
)

.NUCLEAR_STAINS <- "dapi|hoechst|draq[57]|iridium|ir_?19[13]|19[13]_?ir"

# DNA2 is also a gene, so this is a stain only in a small panel.
.INTERCALATORS <- "^dna[-_. ]?[12]?$"

.namedLike <- function(modality, pattern) {
    found <- logical(length(modality$rows))
    for (names in Filter(length, modality[c("features", "symbols")])) {
        found <- found | .matches(names, pattern)
    }
    found
}

.isMitochondrial <- function(modality) {
    .namedLike(modality, .MITOCHONDRIAL)
}

.withoutTechnical <- function(modality, verbose) {
    if (modality$kind == "atac") {
        return(modality)
    }
    mitochondrial <- .isMitochondrial(modality)
    # Stains are only found among a few hundred channels at most.
    stain <- length(modality$rows) <= 300L
    if (stain) {
        stain <- .namedLike(modality, .NUCLEAR_STAINS) |
            (length(modality$rows) <= 100L &
                .namedLike(modality, .INTERCALATORS))
    }
    technical <- mitochondrial | stain
    if (!any(technical) || sum(!technical) < 2L) {
        return(modality)
    }
    parts <- c(
        if (any(mitochondrial)) {
            paste(sum(mitochondrial), "mitochondrial genes")
        },
        if (any(stain)) {
            paste("the nuclear stain", .quoted(modality$features[stain]))
        }
    )
    .inform(
        verbose, "Leaving out ", paste(parts, collapse = " and "),
        "; control = list(technical = TRUE) keeps them."
    )
    .keepFeatures(modality, !technical)
}
