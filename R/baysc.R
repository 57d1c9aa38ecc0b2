#' Find tissue domains
#'
#' Groups the cells or spots of one or more sections into spatial domains,
#' infers how many there are, and gives every cell an uncertainty.
#'
#' A domain is one kind of tissue: its cells are alike, and so are their
#' surroundings. The defaults suit most data. `model = "paper"` is the published
#' model, which is far slower; use it to reproduce or study the paper.
#' [BaySC-package] explains the words used here.
#'
#' @param x A \linkS4class{SpatialExperiment},
#'   \linkS4class{SingleCellExperiment} or Seurat object; or a features by cells
#'   matrix of counts, or a named list of such matrices, with `coords`. See
#'   [baysc-input] for what is read from each.
#' @param ... Must be empty. The arguments after it need their full names.
#' @param model String naming the model: `"adaptive"`, which needs no tuning, or
#'   `"paper"`, the published method. Each has a section below.
#' @param assay Character vector naming the assays or modalities to use; see
#'   [baysc-input]. By default, the counts of every modality.
#' @param dimred Character vector naming reduced dimensions, each of which is a
#'   modality. They replace the counts, unless `assay` is given too.
#' @param cellTypes String naming a column of the cell metadata, or a vector
#'   with each cell's type. The types are a modality of their own, and the only
#'   one if `x` has no counts or is a data frame.
#' @param coords Numeric matrix with a row for each cell and two or three
#'   columns, or the names of such columns of the cell metadata. By default, the
#'   object's own spatial coordinates.
#' @param sample String naming a column of the cell metadata, or a vector with
#'   a value for each cell, that tells sections apart. By default, the
#'   object's own samples.
#' @param batch Like `sample`, the groups between which technical differences
#'   are removed, or `FALSE` to remove none. By default, the samples, and those
#'   of their pieces, serial sections and fields of view that have effects of
#'   their own. See [batchEffects()].
#' @param known Labels of some cells, which the domains then follow: a string
#'   naming a column of the cell metadata, a vector with NA for the other cells,
#'   a table of cell names and labels, or the paths of tables or outlines that
#'   [readMarks()] reads. See the section below.
#' @param weights Numeric vector named by modality. Raising a weight gives that
#'   modality more say, and 0 leaves it out. By default they are learnt from the
#'   data, or equal in the paper's model.
#' @param lambda Numeric scalar, the reward for each pair of neighbours in one
#'   domain. Raising it gives smoother domains; 0 ignores the positions.
#' @param radius Numeric scalar, the distance within which cells are neighbours,
#'   in the units of the coordinates. Raising it smooths over a wider area.
#' @param k Integer scalar, to get exactly this many domains (at most 255). By
#'   default the number is inferred.
#' @param resolution Numeric scalar. Values above 1 give more and finer
#'   domains, and values below 1 fewer. In the default model, doubling it gives
#'   1.6 times as many.
#' @param scale Numeric scalar, a factor on how widely the default model
#'   averages over the tissue. Try 0.25 for glands and follicles, and 4 for the
#'   broad regions in which they lie.
#' @param name String, the prefix of the result columns and the name of the
#'   stored fit. Use different names to keep several fits side by side.
#' @param chains Integer scalar, the number of chains, at most 384. More give a
#'   steadier result, and take longer. By default 96, or 48 above 20,000 cells;
#'   in the paper's model, 6.
#' @param control Named list of the model's further settings; see below.
#' @param threads Integer scalar, the number of threads. By default, the option
#'   `BaySC.threads`, or else the cores that the machine and any scheduler
#'   allow, but beyond 8 only one for each 10,000 cells.
#' @param BPPARAM A [BiocParallel::BiocParallelParam-class] object, to run the
#'   paper's chains and grid points in other processes or on other machines.
#'   Workers receive the embedding and the neighbour graph, never the counts.
#'   The default model's chains share their work, so they run on `threads`.
#' @param verbose Logical scalar, whether to say what was used and to show a
#'   progress bar on long runs.
#'
#' @return `x` with two more columns of cell metadata, or a data frame of them
#'   if `x` holds plain matrices:
#'   * `baysc_domain`, a factor with levels 1 to K, the largest domain first,
#'     after any labels from `known`;
#'   * `baysc_uncertainty`, the probability that the cell is in the wrong one of
#'     the fitted domains: the share of the draws that put it elsewhere. It
#'     cannot see what every draw gets wrong, such as two true domains that are
#'     always merged, or whether an anatomist would agree. With
#'     `model = "paper"` it is instead 1 less the highest [domainAffinity()].
#'
#'   [bayscFit()] retrieves the rest of the fit. After [set.seed()] the result
#'   is the same for any `threads` and `BPPARAM`. A cell without counts takes
#'   its domain from its neighbours.
#'
#' @section Known labels:
#' With `known`, every cell takes the label of the marked cells that it
#' resembles. Mark a few patches of each label, in different places, or whole
#' sections of a cohort.
#' * Marked cells keep their labels. The uncertainty is the probability that
#'   another label is right, so a high one points to a doubtful mark.
#' * One label may cover several kinds of tissue, if each has marks.
#' * A domain of the unguided fit that holds next to no marks keeps a number, so
#'   it is enough to mark the tissue of interest. A label fills the domain that
#'   it lies in, unless other labels are marked there too.
#' * A label that is marked in some samples also names the like tissue of the
#'   others, such as the other patients' tumours.
#' * A label whose marks share no tissue, such as a strip called "fold", stays
#'   where it was drawn. A message names it.
#'
#' A table has a column of cell names, or row names, and one of labels, which
#' must be called `label` if there are others. It may list any cells in any
#' order. Blanks are no label, and spaces around a name are ignored. If barcodes
#' repeat between samples, add a column `sample`. There can be 100 labels. `k`
#' and the paper's model cannot be used with `known`. See
#' `vignette("guidance", "BaySC")`.
#'
#' @section The default model:
#' It reduces each cell to the directions in which neighbours vary together.
#' Each chain then takes its own sample of the cells, width of smoothing and
#' strength of the prior, finds its own number of domains, and draws their
#' borders. The result is the consensus of these draws. They also give the
#' uncertainty, each domain's support in [checkDomains()], and the distribution
#' of the number of domains in [domainLevels()]. `k` and `resolution` hold for
#' every chain.
#'
#' Time and memory are linear in the number of cells. Weights are scaled to a
#' sum of 1. If no modality has a spatial pattern, or none beyond spill-over
#' between touching cells, it says so and clusters with `lambda = 0`.
#' `control` may set:
#'
#' | name | default | meaning |
#' |---|---|---|
#' | `sweeps` | 6 | Updates of every cell in a chain. The last is its draw. |
#' | `burnIn` | a third | Those sweeps in which the domains' means still move. |
#' | `maxK` | 100 | The cap on the number of domains, at most 255. |
#' | `landmarks` | 2,000 | The most cells in a chain's bootstrap sample. |
#' | `sketch` | 300,000 | Cells from which a much larger input is learnt. |
#' | `dims` | 50 | Components in the embedding of each modality. |
#' | `technical` | `FALSE` | Whether to use `MT-` genes and nuclear stains. |
#'
#' Of a wider embedding named in `dimred`, the 50 columns that vary most are
#' used, unless `dims` asks for that many leading ones.
#'
#' @section The paper's model:
#' It models the similarity of every pair of cells, so its time is quadratic.
#' Above 20,000 cells it runs on patches of 5,000 cells in all, and the rest are
#' labelled from those. Every weight is 1 by default, and `resolution`
#' multiplies them all. Unless both `lambda` and `radius` are given, it searches
#' the grid of [bayscTune()]. Data without a spatial pattern get `lambda = 0`.
#' It warns if `lambda` merges a patterned tissue into one domain, or is chosen
#' at the edge of the grid.
#'
#' The collapsed sampler is exact, and can split and merge domains. The
#' published one follows the paper step by step, and is the one for the paper's
#' own settings, at which an exact sampler merges most sections into one domain.
#' `control` may set:
#'
#' | name | default | meaning |
#' |---|---|---|
#' | `sampler` | `"collapsed"` | Or `"published"`. |
#' | `sweeps` | 60 | Updates of every cell in a chain, with the burn-in. |
#' | `burnIn` | half | Sweeps to discard. Up to 100 of the rest are kept. |
#' | `k0` | 10 | Observations that the prior mean of a block is worth. |
#' | `gamma` | 1 | Dirichlet concentration of the domains' shares. |
#' | `initialK` | 10 | Domains at the start of a chain. |
#' | `maxK` | 30 | The cap on the number of domains, at most 255. |
#' | `proposals` | 5; published 0 | Split or merge proposals a sweep. |
#' | `temper` | 500 / cells, up to 1; published 1 | Power on data and field. |
#' | `dims` | 50; ADT 30 | Components in the embedding of each modality. |
#'
#' @references Li X, Dong X, Duan Z, Shang L, Wang X, Song X, Ning H, Hu G.
#'   BaySC: Uncovering Tissue Architecture in Spatial Multi-Omics via
#'   Probabilistic Spatial Clustering.
#'
#' @seealso [plotDomains()], [domainMarkers()], [domainLevels()] and
#'   [predict,BayscFit-method]; `vignette("model", "BaySC")` for the method;
#'   [baysc-warnings].
#'
#' @examples
#' spe <- baysc(simulateTissue())
#' table(spe$baysc_domain, spe$domain)
#' bayscFit(spe)
#'
#' # Guided by a few marked cells.
#' marks <- replace(letters[spe$domain], runif(ncol(spe)) > 0.05, NA)
#' table(baysc(spe, known = marks)$baysc_domain, spe$domain)
#'
#' # The published model, with its result beside the default one.
#' small <- baysc(simulateTissue(cells = 300, domains = 3))
#' small <- baysc(small, model = "paper", k = 3, name = "paper")
#' table(small$baysc_domain, small$paper_domain)
#' @export
baysc <- function(x, ..., model = c("adaptive", "paper"), assay = NULL,
                  dimred = NULL, cellTypes = NULL, coords = NULL, sample = NULL,
                  batch = NULL, known = NULL, weights = NULL, lambda = NULL,
                  radius = NULL, k = NULL, resolution = 1, scale = 1,
                  name = "baysc", chains = NULL, control = list(),
                  threads = NULL, BPPARAM = NULL, verbose = TRUE) {
    .refuseDots("baysc", ...length(), ...names())
    .checkString(name, "name")
    container <- .container(x)
    options <- .readOptions(
        model, k, resolution, scale, chains, control, threads, BPPARAM,
        verbose, container$n
    )
    options <- .withSmoothing(options, lambda, radius)
    if (!is.null(known)) {
        .refuseGuidance(options)
    }
    read <- function(sample, verbose = FALSE) {
        .readInput(
            container, assay, dimred, coords, sample, batch, verbose, cellTypes
        )
    }
    input <- read(sample, verbose)
    if (!is.null(weights)) {
        options$weights <- list(.checkWeights(weights, input))
    }
    spill <- tempfile("baysc")
    on.exit(unlink(spill, recursive = TRUE))

    .withProgress(options$progress, {
        input <- .linkInput(
            container, input, sample, read, .NEIGHBOURS[[options$model]],
            options$threads, verbose
        )
        marks <- if (!is.null(known)) {
            .readKnown(container, known, input, verbose, coords)
        }
        input <- .withSpill(input, spill)
        input <- .withOriginals(input, verbose)
        if (is.null(batch)) {
            input <- .withUnits(input, container, options$threads, verbose)
        }
        result <- .fitInput(input, marks, options)
    })
    fit <- result$fit
    domain <- .domainNames(fit)[result$domain]
    .reportGradient(fit, verbose)
    if (verbose) {
        input$depthModality <- .depthOfInput(container, input)
        input$fields <- .fieldsOf(container, input$used, input$givenSample)
        .pointToCheck(input, domain, options$threads)
    }

    rows <- .positionsAmong(input$used, input$n)
    .storeResult(
        container, name, .among(domain, rows), .among(result$uncertainty, rows),
        fit
    )
}

# The fitted counts, or else those that the object has beside its embedding.
.depthOfInput <- function(container, input) {
    fitted <- Find(.holdsCounts, input$modalities)
    if (!is.null(fitted)) {
        return(fitted)
    }
    .depthModality(container, .fittedAssay(container, input$arguments))
}
