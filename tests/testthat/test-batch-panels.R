spe <- randomCohort(threeBands, 3L, 400L)
withoutSome <- function(fill, rows = c(1:5, 101:140)) {
    SummarizedExperiment::assay(spe)[rows, spe$sample_id == "s2"] <- fill
    spe
}

test_that("different panels give the fit of the features that they share", {
    shared <- spe[-c(1:5, 101:140), ]
    for (fill in c(0L, NA)) {
        for (batch in list(NULL, FALSE)) {
            expect_identical(
                fitDefault(withoutSome(fill), batch = batch)$baysc_uncertainty,
                fitDefault(shared, batch = batch)$baysc_uncertainty
            )
        }
        expect_match(
            capture_messages(baysc(withoutSome(fill))),
            "different RNA panels, so the fit uses the 115 of 160",
            all = FALSE
        )
    }
})

test_that("such a fit predicts from features without names", {
    merged <- withoutSome(0L)
    rownames(merged) <- NULL
    fitted <- fitDefault(merged)
    expectRecovered(predictWith(fitted, merged))
})

test_that("a stray NA, and panels with nothing in common, are refused", {
    expectRefusal(fitDefault(withoutSome(NA, 1:160)), "share 0 of the features")
    SummarizedExperiment::assay(spe)[3L, 500L] <- NA
    expectRefusal(fitDefault(spe), "missing value")
})

test_that("what follows a fit takes panels that were filled with NA", {
    filled <- fitDefault(withoutSome(NA))
    shared <- filled[-c(1:5, 101:140), ]
    for (follow in c(domainMarkers, checkDomains)) {
        expect_identical(follow(filled), follow(shared))
    }
    expect_identical(
        predictWith(fitDefault(spe), filled)$baysc_domain,
        predictWith(fitDefault(spe), shared)$baysc_domain
    )
})

test_that("genes of one condition are kept for a pattern of their own", {
    withr::local_seed(1L)
    xy <- SpatialExperiment::spatialCoords(spe)
    infected <- spe$sample_id != "s1"
    focus <- infected & rowSums(sweep(xy, 2L, colMeans(xy))^2) < 0.06
    rates <- rbind(
        outer(rep(5, 8L), focus), outer(rep(5, 2L), infected),
        outer(rep(5, 2L), infected & spe$domain == 1L)
    )
    extra <- array(stats::rpois(length(rates), rates), dim(rates))
    rownames(extra) <- c(paste0("virus", 1:8), "Ddx3y", "Uty", "on1", "on2")
    counts <- rbind(as.matrix(SummarizedExperiment::assay(spe)), extra)
    said <- capture_messages(
        fitted <- baysc(counts, coords = xy, sample = spe$sample_id)
    )
    expect_match(said, "leaves out 'Ddx3y', 'Uty', 'on1', 'on2'", all = FALSE)
    expect_match(said, "Keeping 'virus1'.* and 3 more", all = FALSE)
    expect_gt(structureScore(focus, fitted$baysc_domain), 0.9)
})

test_that("each sample's own markers of a shared domain are left out", {
    withr::local_seed(1L)
    xy <- SpatialExperiment::spatialCoords(spe)
    samples <- unique(spe$sample_id)
    has <- outer(rep(samples, 2L), spe$sample_id, "==")
    centre <- rowSums(sweep(xy, 2L, colMeans(xy))^2) < 0.06
    on <- rbind(spe$domain == 1L, centre)[rep(1:2, each = length(samples)), ]
    extra <- array(stats::rpois(length(has), 5 * has * on), dim(has))
    rownames(extra) <- outer(samples, c("Marker", "Virus"), paste0)
    counts <- rbind(as.matrix(SummarizedExperiment::assay(spe)), extra)
    said <- capture_messages(baysc(counts, coords = xy, sample = spe$sample_id))
    named <- function(kind) .quoted(paste0(samples, kind))
    expect_match(said, paste0("out ", named("Marker"), "[.]"), all = FALSE)
    expect_match(said, paste0("Keeping ", named("Virus"), ", w"), all = FALSE)
})

test_that("peaks that were called in each sample apart are refused", {
    withr::local_seed(1L)
    for (rate in c(0.02, 0.2)) {
        peaks <- function() {
            Matrix::Matrix(
                stats::rpois(1e6, rate * stats::rlnorm(2500L)), 2500L
            )
        }
        counts <- list(ATAC = Matrix::bdiag(peaks(), peaks()))
        expectRefusal(
            fitDefault(
                counts, coords = matrix(runif(1600L), 800L),
                sample = gl(2L, 400L)
            ),
            "one common set of peaks"
        )
    }
})

test_that("a graft's genes are no difference of panels", {
    graft <- function(x, y, sample) {
        inside <- sample > 2L & abs(x - 0.5) + abs(y - 0.5) < 0.4
        ifelse(inside, 4L, 1L + (x > 0.5))
    }
    spe <- randomCohort(graft, 4L, 400L, genes = 800L)
    human <- seq_len(800L) > 200L
    grafted <- spe$domain == 4L
    counts <- SummarizedExperiment::assay(spe)
    counts[human, !grafted] <- 0L
    counts[!human, grafted] <- counts[!human, grafted] %/% 3L
    SummarizedExperiment::assay(spe) <- counts
    expectRecovered(fitDefault(spe), least = 0.9)
})

test_that("samples that spell their genes in different case are refused", {
    counts <- as.matrix(Matrix::bdiag(toyCounts(), toyCounts(seed = 2L)))
    rownames(counts) <- paste0(rep(c("Gene", "GENE"), each = 20L), 1:20)
    xy <- rbind(toyCoords(), toyCoords())
    expectRefusal(
        fitDefault(counts, coords = xy, sample = rep(1:2, each = 36L)),
        "different case"
    )
})
