#' Which domains are real?
#'
#' Gives each domain's support among the draws, and its signs of being an
#' artefact. It flags one that stands out mainly by its depth, its mitochondrial
#' counts, the edge of the tissue, a fold, its fields of view or one batch.
#' [baysc()] says when it would flag one.
#'
#' @inheritParams domainMarkers
#' @param coords,sample,batch As in [baysc()]. By default, the columns that it
#'   was given, or the object's own.
#'
#' @details
#' Each domain is compared with the `nearest` one in composition. Real tissue
#' can be shallow or lie at the edge, so those signs count only if the domain
#' has little else to set it apart. White matter, for one, is shallow but has
#' markers of its own.
#'
#' * **depth**: `depthRatio` is beyond 1.5-fold, and `distance` is below 0.15
#'   for each doubling.
#' * **mitochondrial share**: that share sets it further from the nearest domain
#'   than all other genes do.
#' * **smeared**: that share barely varies between its cells, as when RNA has
#'   leaked across a damaged area.
#' * **fold**: its counts are those of two other domains added up.
#' * **whole fields of view**: it fills some values of a column such as `fov`,
#'   and its border crosses next to none, as when a reporter failed there.
#' * **edge**: most of it lies at the edge, and it has a `distance` below 0.2 or
#'   is a thin rim: `edge` is above 0.7, and it lines a third of the edge.
#'   A surface layer is thicker, or lines less.
#' * **one batch**: nine tenths of it are from one batch, which has under two
#'   thirds of all cells.
#'
#' A flag is a reason to look, not a verdict: a capsule does line the edge, and
#' a tumour may be in one sample only. Up to 2,000 cells of each domain are
#' read.
#'
#' @return A data frame with a row for each domain that has cells:
#'   * `domain`, and its number of `cells`;
#'   * `depth`, the median total count, and `mitochondrial`, the median share of
#'     mitochondrial genes in it;
#'   * `nearest`, the domain that is most alike in its other genes; `distance`,
#'     about the typical log fold change from it; and `depthRatio`, to it;
#'   * `edge`, the share of its cells in the two outer rings of the tissue;
#'   * `batch`, the batch with most of its cells, and `batchShare`, their share;
#'   * `flag`, in words, or `""`;
#'   * `support`, the share of the draws that hold the domain: they have a group
#'     that matches it at a Jaccard index above 0.5. Above 0.8 a repeat of the
#'     measurement nearly always finds it again; below 0.5, half do. It is NA
#'     for labels that no fit made.
#'
#'   What needs counts or mitochondrial genes is NA without them.
#'
#' @examples
#' spe <- baysc(simulateTissue(cells = 400, domains = 3))
#' checkDomains(spe)
#' @export
checkDomains <- function(x, labels = NULL, name = "baysc", assay = NULL,
                         coords = NULL, sample = NULL, batch = NULL) {
    container <- .container(x)
    domain <- .readDomains(container, labels, name)
    arguments <- .fittedArguments(container, name)
    fitted <- function(argument, given) {
        .fittedArgument(container, arguments, argument, given)
    }
    place <- .readCoordinates(
        container, fitted("coords", coords), fitted("sample", sample)
    )
    used <- which(place$located & place$inTissue & !is.na(domain))
    if (!length(used)) {
        .abort("No cell of 'x' has both a domain and a position.")
    }
    samples <- .usedGroups(place$sample, used, "sample")
    input <- list(
        used = used, coords = place$coords[used, , drop = FALSE],
        sample = samples, givenSample = samples,
        fields = .fieldsOf(container, used, samples),
        batch = .readBatches(container, fitted("batch", batch), samples, used),
        depthModality = .depthModality(
            container, .fittedAssay(container, arguments, assay)
        )
    )
    threads <- .checkThreads(NULL)
    input <- .linkCells(input, threads, FALSE)
    signs <- .domainSigns(input, domain[used], threads)
    support <- .domainSupport(container, name, domain, is.null(labels), threads)
    cbind(signs, support = support[signs$domain])
}

# For each level of 'domain', the share of the fit's draws that hold it, or NA.
# If they are the 'fitted' ones, a merged domain has the mean of its parts.
.domainSupport <- function(container, name, domain, fitted, threads) {
    unknown <- rep(NA_real_, nlevels(domain))
    if (!length(.fitEntries(container$stored, name))) {
        return(unknown)
    }
    fit <- tryCatch(bayscFit(container, name), bayscError = function(e) NULL)
    if (is.null(fit) || nlevels(domain) > .MOST_DOMAINS) {
        return(unknown)
    }
    rows <- .viewedCells(fit, warn = FALSE)
    parts <- as.integer(domain)
    if (fitted) {
        named <- .cutHierarchy(fit@details$hierarchy, length(fit@sizes))[rows]
        same <- as.character(.domainNames(fit))[named] == domain
        parts <- if (all(same, na.rm = TRUE)) named else parts
    }
    known <- which(!is.na(rows) & !is.na(domain))
    if (!length(known)) {
        return(unknown)
    }
    support <- .native(
        rust_support(fit@draws, rows[known], parts[known], threads)
    )
    as.vector(tapply(support[parts[known]], domain[known], mean))
}

.pointToCheck <- function(input, domain, threads) {
    # Counts that the fit did not use may be unreadable.
    signs <- tryCatch(
        .domainSigns(input, domain, threads),
        bayscError = function(error) NULL
    )
    flagged <- signs[nzchar(signs$flag), ]
    if (NROW(flagged)) {
        shown <- paste0(flagged$domain, " (", flagged$flag, ")")
        message(
            "Some domains may be technical: ",
            toString(c(utils::head(shown, 3L), if (length(shown) > 3L) "...")),
            ". See checkDomains()."
        )
    }
}
