#' A Methods paragraph for a fit
#'
#' Says what was done in this fit: the data, the model and its settings, any
#' batch correction, marks and merges, and what to cite.
#'
#' @inheritParams domainLevels
#'
#' @details The paragraph describes the whole fit, also if the object has since
#'   been subset. Add what BaySC cannot know: your quality control, the seed,
#'   and how you chose any setting that you gave.
#'
#' @return A string.
#'
#' @examples
#' spe <- baysc(simulateTissue(cells = 300, domains = 3))
#' writeLines(strwrap(describeFit(spe)))
#' @export
describeFit <- function(x, name = "baysc") {
    fit <- .fitOf(x, name)
    paste(collapse = " ", c(
        .sayData(fit), .sayEmbeddings(fit), .sayBatches(fit),
        if (fit@model == "paper") .sayPaperModel(fit) else .sayModel(fit),
        .sayDomains(fit), .sayCitation(fit)
    ))
}

.sayData <- function(fit) {
    files <- fit@details$files
    release <- fit@details$release
    paste0(
        "Tissue domains of ", .count(c(files$cells, length(fit@used))[[1L]]),
        " cells or spots were identified with the R package BaySC (",
        if (is.null(release)) "version 0.99.1 or earlier" else
            paste("version", release),
        ").", if (isTRUE(files$cells > length(fit@used))) {
            paste0(
                " The model was fitted to a sample of ",
                .count(length(fit@used)), " from ", .count(files$count),
                " files, and then labelled the others."
            )
        }
    )
}

.TRANSFORMS <- c(
    library = "scaled to a common total and log-transformed",
    log = "log-transformed", clr = "transformed to centred log-ratios",
    tfidf = "weighted by TF-IDF", none = "taken as already normalised"
)

.sayEmbeddings <- function(fit) {
    used <- names(which(fit@weights > 0))
    sentences <- vapply(used, function(name) {
        axes <- fit@details$modalities[[name]]$projection
        if (name == "cellTypes" && length(axes$types)) {
            paste0("The input included ", length(axes$types), " cell types.")
        } else if (axes$kind == "embedding") {
            paste0(
                "The embedding '", name, "' was supplied, with ", axes$width,
                " dimensions."
            )
        } else {
            paste0(
                "The ", name, " values were ", .TRANSFORMS[[axes$transform]],
                ", and ", .count(length(axes$selected)), " features were ",
                "reduced to ", ncol(axes$loadings), " components."
            )
        }
    }, "")
    c(sentences, if (length(used) > 1L) {
        weights <- paste0(signif(fit@weights[used], 2L), " (", used, ")")
        paste0("The modalities had the weights ", toString(weights), ".")
    })
}

.sayBatches <- function(fit) {
    if (isTRUE(fit@details$arguments$uncorrected)) {
        return("Batch effects were not corrected.")
    }
    table <- batchEffects(fit)
    table <- table[fit@weights[table$modality] > 0, ]
    if (!nrow(table)) {
        return(NULL)
    }
    batches <- paste(.count(length(unique(table$batch))), "batches")
    apart <- length(unique(table$batch[table$group > 1L]))
    paste0(
        if (any(table$shift > 0)) {
            paste("Technical differences between", batches, "were removed")
        } else {
            paste("The", batches, "were fitted together without correction")
        },
        if (apart) {
            paste0(
                "; ", apart, " shared no tissue with the others, and kept ",
                "their differences from those"
            )
        }, "."
    )
}

.sayModel <- function(fit) {
    set <- fit@settings
    chains <- nrow(fit@agreement)
    field <- if (set$lambda > 0) {
        paste0("a Potts prior on neighbours (", .describeSmoothing(fit), ")")
    } else {
        "no spatial prior"
    }
    # Fits of format 4 and earlier have no scale.
    if (is.null(set[["scale"]])) {
        return(paste0(
            "That version's default model chose the domains by a search, and ",
            "drew their borders with ", chains, " Gibbs chains of ", set$sweeps,
            " sweeps, under a Gaussian likelihood and ", field, "."
        ))
    }
    paste0(
        "The default model, a bagged posterior of Gaussian mixtures with ",
        field, ", was run at scale ", set$scale, " and resolution ",
        set$resolution, ". Each of ", chains, " chains learnt its groups from ",
        "its own bootstrap sample of cells, and drew a label for every cell ",
        "by ", set$sweeps, " tempered Gibbs sweeps. The domains are the ",
        "consensus of these draws, and a cell's uncertainty is how often they ",
        "disagree with it."
    )
}

.sayPaperModel <- function(fit) {
    set <- fit@settings
    paste0(
        "The published model, a Gaussian block model of cell similarities ",
        "with a mixture-of-finite-mixtures prior (gamma ", set$gamma, ") and ",
        "a Markov random field (", .describeSmoothing(fit), "), was sampled ",
        "with the ", c(set$sampler, "collapsed")[[1L]], " Gibbs sampler in ",
        nrow(fit@agreement), " chains of ", set$sweeps, " sweeps, of which ",
        set$burnIn, " were discarded (k0 ", set$k0,
        if (isTRUE(set$temper != 1)) {
            paste0(", tempered by the power ", signif(set$temper, 2L))
        },
        if (set$resolution != 1) paste0(", resolution ", set$resolution), ").",
        if (length(fit@used) > .PAPER_MOST_CELLS) {
            paste0(
                " It ran on patches of about ", .count(.PAPER_SAMPLED_CELLS),
                " cells, and the default model labelled the others."
            )
        },
        " A cell's uncertainty is 1 less its highest mean co-membership with ",
        "a domain."
    )
}

.sayDomains <- function(fit) {
    found <- length(fit@sizes)
    drawn <- unique(range(fit@trace$k[fit@trace$kept]))
    marked <- fit@details$marked
    named <- nlevels(.domainNames(fit))
    c(
        if (!is.null(marked)) {
            paste0(
                "The known labels of ", .count(marked), " cells guided the ",
                "fit, which has ", .domainCount(found), "."
            )
        } else if (is.null(fit@settings[["k"]])) {
            paste0(
                "The number of domains was inferred as ", found, " (",
                paste(drawn, collapse = " to "), " in the draws)."
            )
        } else {
            paste0(
                "The number of domains was fixed at ", fit@settings[["k"]],
                if (found != fit@settings[["k"]]) {
                    paste0(", of which ", found, " have cells")
                }, "."
            )
        },
        if (named < found) {
            paste0("These were then merged into ", .domainCount(named), ".")
        }
    )
}

.sayCitation <- function(fit) {
    paper <- utils::citation("BaySC")[[1L]]
    paste0(
        if (fit@model == "paper") "The model is that of " else
            "The model is adapted from that of ",
        paper$author[[1L]]$family, " et al., \"", gsub("[{}]", "", paper$title),
        "\", which the package implements independently."
    )
}
