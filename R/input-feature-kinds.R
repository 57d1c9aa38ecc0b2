# What the rows of an experiment measure, judged from names and 10x's types.

.MODALITIES <- c(rna = "RNA", adt = "ADT", atac = "ATAC")

.TYPES <- c(
    "gene expression" = "rna", "antibody capture" = "adt",
    "protein expression" = "adt", "peaks" = "atac"
)

# The names that Xenium, MERSCOPE, CosMx and antibody panels give to controls.
.CONTROLS <- paste0(
    "^(NegControl|NegPrb|Negative[0-9]|SystemControl|FalseCode|Blank[-_.0-9]|",
    "(Unassigned|Deprecated)Codeword|Intergenic[-_]Region)|isotype"
)

# The kind of modality that an experiment's name suggests, or NA.
.kindOf <- function(name) {
    says <- function(pattern) {
        grepl(pattern, name, ignore.case = TRUE, useBytes = TRUE)
    }
    if (says("neg|control|blank|isotype|spike|coding")) {
        NA_character_
    } else if (says("adt|protein|antibod|^cite|^akoya$")) {
        "adt"
    } else if (says("atac|peak")) {
        "atac"
    } else if (says("^(rna|gex|gene.?expression|spatial|xenium|vizgen)$")) {
        "rna"
    } else {
        NA_character_
    }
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

.withoutControls <- function(rows, features) {
    if (is.null(features)) {
        return(rows)
    }
    rows[!grepl(
        .CONTROLS, features[rows],
        ignore.case = TRUE, perl = TRUE, useBytes = TRUE
    )]
}
