#' BaySC: tissue domains in spatial omics
#'
#' Finds the regions of a tissue, such as layers, follicles or tumour nests,
#' from spatial RNA, protein and ATAC data. Start with `spe <- baysc(spe)` and
#' `vignette("BaySC")`.
#'
#' @section Functions by task:
#' | to | use |
#' |---|---|
#' | find domains | [baysc()], on any of [these data][baysc-input] |
#' | fit an atlas of many files | [bayscFiles()] |
#' | look at them | [plotDomains()], [exploreDomains()] |
#' | learn what they are | [domainMarkers()], [plotMarkers()] |
#' | map genes; count cell types | [plotFeatures()]; [domainComposition()] |
#' | name or merge them | [renameDomains()] |
#' | get more or fewer | [domainLevels()], [cutDomains()], `scale` |
#' | see how sure they are | [checkDomains()], [plotUncertainty()] |
#' | tell steps from gradients | [domainBorders()] |
#' | find artefacts | [checkDomains()], [batchEffects()], [tissuePieces()] |
#' | act on a warning | [baysc-warnings] |
#' | follow your own marks | [readMarks()], `known` in [baysc()] |
#' | label new sections | [predict()][predict,BayscFit-method] |
#' | measure | [domainInstances()], [domainContacts()], [domainDistance()] |
#' | compare conditions | [compareConditions()], [sampleSummary()] |
#' | write the Methods | [describeFit()] |
#' | weigh modalities | [modalityWeights()], [plotSupport()] |
#' | share them | [exploreDomains()], [writeDomains()] |
#' | inspect a fit | [bayscFit()], [plotChains()], [domainAffinity()] |
#' | try methods | [simulateTissue()], [compareDomains()], [bayscTune()] |
#'
#' @section Words:
#' * A **cell** is whatever has a position: a cell, a spot, a bin or a pixel.
#'   Its **depth** is its total count.
#' * A **feature** is a gene, protein, peak or ion, and a **modality** is one
#'   kind of them.
#' * A **domain** is one kind of tissue. It may lie in many places, and each
#'   connected piece is an **instance**.
#' * A **sample** is one section or image. A **batch** is the samples that were
#'   processed together.
#' * A **level** is a coarser or finer division of the same fit. The fine
#'   divisions of a domain are its **parts**.
#' * A **mark** is a label that you give to a cell.
#' * A cell's **uncertainty** is the probability that it is in the wrong domain.
#'   Its **novelty** says how unlike it is to all that an earlier fit has seen.
#' * An **embedding** sums up a cell's features in a few dozen numbers, as
#'   principal components do. A **profile** is what of that varies in space.
#' * A **chain** is one run of the sampler. A **sweep** updates every cell once,
#'   and the first sweeps are the **burn-in**. A **draw** is one whole division
#'   of the cells that a chain arrives at.
#' * A domain's **support** is the share of the draws that hold it.
#' * An **atlas** is a study too large for memory, in many files.
#' * The **adjusted Rand index** is 1 if two divisions of the cells agree, and 0
#'   if they agree by chance.
#'
#' @useDynLib BaySC, .registration = TRUE
"_PACKAGE"
