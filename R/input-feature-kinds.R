# What the rows of an experiment measure, judged from names and 10x's types.

.MODALITIES <- c(
    rna = "RNA", adt = "ADT", atac = "ATAC", metabolite = "Metabolite"
)

.TYPES <- c(
    "gene expression" = "rna", "antibody capture" = "adt",
    "protein expression" = "adt", "peaks" = "atac"
)

# The types of rows that measure no tissue.
.OTHER_TYPES <- paste(
    "neg|control|blank|isotype|spike|(non)?coding|codeword|deprecated",
    "unassigned|crispr|multiplexing|antigen capture",
    sep = "|"
)

# An antibody that binds nothing, named after its species or as a control. Human
# IgG itself is a marker.
.ISOTYPES <- paste0(
    "isotype|(?<![a-z])(mouse|rat|rabbit|hamster|goat|ms|rb|rt)[-_. ]?igg|",
    "(?<![a-z])igg[0-9]?[a-c]?([-_. ]?(k|kappa)([^a-z]|$)|.*(control|ctrl))"
)

# The names that Xenium, MERSCOPE, CosMx and antibody panels give to controls.
.CONTROLS <- paste0(
    "^(NegControl|NegPrb|Negative[0-9]|SystemControl|FalseCode|Blank[-_.0-9]|",
    "(Unassigned|Deprecated)Codeword|Intergenic[-_]Region)|", .ISOTYPES
)

.matches <- function(names, pattern) {
    grepl(pattern, names, ignore.case = TRUE, perl = TRUE, useBytes = TRUE)
}

# Whether a word in each of the 'names' starts so. Words are divided by anything
# but letters, or as in "scATAC".
.hasWord <- function(names, pattern) {
    start <- "(?:(?<![A-Za-z])|(?<=[a-z])(?=[A-Z]))"
    grepl(paste0(start, "(?i:", pattern, ")"), names, FALSE, TRUE, FALSE, TRUE)
}

.KIND_WORDS <- c(
    adt = paste0(
        "adt|protein|antibod|cite|codex|phenocycler|cycif|",
        "(akoya|imc|mibi|ibex|macsima)$"
    ),
    metabolite = "metabol|maldi|lipid|(desi|msi)(?![a-z])",
    atac = "(s[cn])?atac|peak",
    rna = "^(rna|gex|gene.?expression|spatial|xenium|vizgen|nanostring)$"
)

# The kind of modality that an experiment's name suggests, or NA.
.kindOf <- function(name) {
    kind <- names(which(vapply(.KIND_WORDS, .hasWord, NA, names = name)))[1L]
    # Ions have a negative mode, where probes have negative controls.
    other <- !kind %in% "metabolite" && .hasWord(name, .OTHER_TYPES)
    if (other) NA_character_ else kind
}

.featureSymbols <- function(table) {
    .firstColumn(table, c(
        "symbol", "symbols", "gene_symbol", "gene_symbols", "gene_name",
        "feature_name", "hgnc_symbol", "mgi_symbol", "name"
    ))
}

.featureIdentifiers <- function(table) {
    .firstColumn(table, c(
        "id", "gene_id", "gene_ids", "geneid", "feature_id", "ensembl",
        "ensembl_id", "ensembl_gene_id"
    ))
}

# As text, the column with the first of the 'known' names, in any case.
.firstColumn <- function(table, known) {
    column <- stats::na.omit(match(known, tolower(names(table))))
    if (length(column)) as.character(table[[column[[1L]]]])
}

# A column called 'type' may hold biotypes, so one with 10x's types comes first.
.featureTypes <- function(table) {
    named <- .matches(names(table), "^(feature[._]?)?types?$")
    columns <- lapply(names(table)[named], function(x) as.character(table[[x]]))
    usual <- function(types) any(tolower(unique(types)) %in% names(.TYPES))
    c(Filter(usual, columns), columns, list(NULL))[[1L]]
}

# The rows of each kind in an experiment whose rows have 10x's types, or NULL.
.rowsByType <- function(experiment) {
    types <- experiment$types()
    distinct <- unique(types)
    kinds <- .TYPES[tolower(distinct)][match(types, distinct)]
    if (!all(is.na(kinds))) {
        split(seq_along(kinds), factor(kinds, names(.MODALITIES)), drop = TRUE)
    }
}

# Whether features are named by their mass, as in "mz-426.93" or "426.9288".
.namedByMass <- function(features) {
    mass <- "^(m/?z[-_. ]?[0-9]+|x?[0-9]{2,4}[.][0-9]{2,}$)"
    isTRUE(mean(.matches(utils::head(features, 100L), mass)) > 0.9)
}

.withoutControls <- function(rows, features) {
    if (is.null(features)) {
        return(rows)
    }
    rows[!.matches(features[rows], .CONTROLS)]
}

# Whether an experiment with this 'label' has nothing but controls.
.holdsControls <- function(experiment, label) {
    only <- function(names, pattern) {
        length(names) > 0L && .matches(names[[1L]], pattern) &&
            all(.matches(names, pattern))
    }
    named <- .hasWord(label, "control|blank|codeword")
    (named && is.null(experiment$types())) ||
        only(experiment$types(), .OTHER_TYPES) ||
        only(experiment$features(), .CONTROLS)
}
