# A technical unit is a batch, whether or not it is called a sample: a piece on
# a slide, a serial section, a capture area or a field of view. The rule is in
# the core's module 'batch'.

.UNIT_COLUMNS <- paste0(
    "^(fov|field([-_. ]?of[-_. ]?view)?|tile|capture[-_. ]?area|section|slice|",
    "slide|library|batch|orig[.]ident)[-_. ]?(id|name|number|nb|index)?$"
)

# The cells on which units are compared, and from each at least.
.UNIT_CELLS <- 20000L
.FROM_EACH_UNIT <- 400L

# The linked 'input', in which each unit with an effect of its own is a batch.
.withUnits <- function(input, container, threads, verbose) {
    units <- .technicalUnits(input, container, threads)
    input <- .splitBatches(input, units, .unitBatches(input, units, threads))
    .reportUnits(levels(input$batch)[input$inferred], verbose)
    input
}

.reportUnits <- function(names, verbose) {
    .inform(
        verbose && length(names), "Like tissue shows a shift in ",
        .quoted(names, 3L), ", so ", ngettext(
            length(names), "it is corrected as a batch",
            "they are corrected as batches"
        ), "; 'batch' sets this."
    )
}

# A factor of the finest parts of the batches, or NULL if those are nearly
# whole.
.technicalUnits <- function(input, container, threads) {
    if (all(.typed(input))) {
        return(NULL)
    }
    parts <- c(
        .unitColumns(container, input$used),
        list(section = .slabsOf(input), piece = .piecesOf(input, threads))
    )
    units <- input$batch
    names <- if (nlevels(units) > 1L) paste0(levels(units), ": ") else ""
    for (at in which(lengths(parts) > 0L)) {
        if (max(as.integer(parts[[at]])) == 1L) {
            next
        }
        part <- .asGroups(parts[[at]])
        finer <- .crossed(units, part)
        first <- match(seq_len(nlevels(finer)), as.integer(finer))
        outer <- as.integer(units)[first]
        names <- paste0(names[outer], ifelse(
            outer %in% outer[duplicated(outer)],
            paste0(names(parts)[[at]], " ", part[first], ", "), ""
        ))
        units <- finer
    }
    parents <- input$batch[match(seq_len(nlevels(units)), as.integer(units))]
    largest <- tapply(tabulate(units), parents, max)
    if (any(largest < 0.95 * tabulate(input$batch))) {
        .coded(as.integer(units), make.unique(sub("[,:] $", "", names)))
    }
}

# The columns that are named like units, over the 'used' cells, as factors.
.unitColumns <- function(container, used) {
    names <- names(container$columns)
    columns <- lapply(
        stats::setNames(nm = names[.matches(names, .UNIT_COLUMNS)]),
        function(name) S4Vectors::decode(container$columns[[name]])
    )
    columns <- lapply(Filter(.isPlain, columns), function(values) {
        values <- .among(values, used)
        .asGroups(if (anyNA(values)) paste(values) else values)
    })
    Filter(function(x) nlevels(x) <= length(used) / .FEWEST / 2, columns)
}

# The finest of those columns within the 'samples', or NULL.
.fieldsOf <- function(container, used, samples) {
    columns <- .unitColumns(container, used)
    finest <- columns[which.max(vapply(columns, nlevels, 1L))]
    if (length(finest)) .crossed(samples, finest[[1L]])
}

# The serial section of each cell, from the bottom up, or NULL.
.slabsOf <- function(input) {
    if (ncol(input$coords) < 3L) {
        return(NULL)
    }
    heights <- sort(unique(input$coords[, 3L]))
    most <- length(input$used) / .FEWEST / 2
    if (length(heights) > most) {
        heights <- heights[c(TRUE, diff(heights) > input$graph$spacing / 2)]
    }
    if (length(heights) <= most) findInterval(input$coords[, 3L], heights)
}

# A number for each of the 'units': the same for those that adjoin without a
# jump, and 0 for those that stay in their batch.
.unitBatches <- function(input, units, threads) {
    if (is.null(units)) {
        return(NULL)
    }
    parents <- input$batch[match(seq_len(nlevels(units)), as.integer(units))]
    input$batch <- units
    least <- min(.FROM_EACH_UNIT, .SKETCH_CELLS / nlevels(units))
    pilot <- .inPatches(
        input, .UNIT_CELLS / length(units), least, .PATCH_CELLS, threads
    )
    found <- lapply(input$modalities[!.typed(input)], function(modality) {
        # Whatever is wrong with the values, the fit will name it.
        tryCatch(
            .shiftedIn(modality, pilot, as.integer(parents), threads),
            bayscError = function(error) integer(nlevels(units))
        )
    })
    shifted <- Reduce(`+`, found) > 0L
    .rowCodes(found) * shifted
}

.shiftedIn <- function(modality, pilot, parents, threads) {
    scores <- .embed(modality, pilot$used, "adaptive", NULL, threads)$scores
    state <- .batchState(NULL, pilot, list(threads = threads))
    joined <- .native(rust_join_seamless(.withVariation(state, scores)))
    joined <- .rowCodes(list(joined, parents))
    state$batch <- joined[pilot$batch]
    shifted <- .native(rust_shifted_units(
        .withVariation(state, scores), parents[!duplicated(joined)]
    ))
    joined * shifted[joined]
}

# The 'input' with these .unitBatches() of its 'units'. It says which batches
# are 'inferred', and the 'parents' that they are parts of.
.splitBatches <- function(input, units, numbers) {
    if (!any(numbers > 0L)) {
        return(input)
    }
    parents <- input$batch[match(seq_len(nlevels(units)), as.integer(units))]
    codes <- .rowCodes(list(parents, numbers))
    first <- !duplicated(codes)
    names <- paste0(levels(units)[first], ifelse(
        tabulate(codes) > 1L, paste(" and", tabulate(codes) - 1L, "more"), ""
    ))
    input$parents <- parents[first]
    input$inferred <- tabulate(input$parents)[input$parents] > 1L
    names[!input$inferred] <- as.character(input$parents[!input$inferred])
    input$batch <- .coded(codes[units], make.unique(names))
    input
}
