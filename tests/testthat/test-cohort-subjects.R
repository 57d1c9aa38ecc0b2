test_that("a column that is named like patients gives the replicates", {
    withr::local_seed(1L)
    cells <- cellsOf(varying(12L), group = twoGroups(6L), id = gl(4L, 3L))
    pooled <- compareGroups(cells, subject = "id")
    apart <- compareGroups(cells)
    expect_false(isTRUE(all.equal(pooled, apart)))
    for (name in c("patient", "Donor.ID", "mouse_no", "PatientID", "pt_id")) {
        named <- cbind(cells, stats::setNames(cells["id"], name))
        expect_message(found <- compareGroups(named), "the 4 values of")
        expect_equal(found, pooled)
        expect_equal(compareGroups(named, subject = FALSE), apart)
    }
    cells$patient_age <- cells$lipid <- cells$id
    cells$case <- cells$group
    cells$is_patient <- cells$group == "treated"
    expect_identical(expect_silent(compareGroups(cells)), apart)
})

test_that("subjects that are unclear or too few are refused", {
    withr::local_seed(1L)
    study <- function(...) cellsOf(varying(12L), group = twoGroups(6L), ...)
    expectRefusal(
        compareGroups(study(patient = gl(4L, 3L), donor = gl(6L, 2L))),
        "different ways.*'subject'"
    )
    expectRefusal(
        compareGroups(study(patient = c(1:11, ""))), "lack it.*'subject'"
    )
    expectRefusal(
        suppressMessages(compareGroups(study(patient = gl(2L, 6L)))),
        "only one sample or subject"
    )
})

test_that("sections that a covariate tells apart count once", {
    withr::local_seed(1L)
    # Copies of a section add nothing, whatever their covariate.
    once <- cellsOf(varying(8L), group = twoGroups(4L), id = 1:4, sizes = 1e4)
    copies <- do.call(rbind, lapply(1:3, function(copy) {
        transform(once, sample_id = paste(sample_id, copy), quality = copy / 7)
    }))
    expected <- compareGroups(once, subject = "id")
    for (found in list(
        compareGroups(copies, design = ~ group + quality + (1 | id)),
        compareGroups(copies, "quality", subject = "id")
    )) {
        expect_equal(found$PValue, expected$PValue, tolerance = 0.02)
        expect_equal(found$logFC, expected$logFC, tolerance = 1e-3)
    }
})

test_that("a trend within subjects is the t-test of their slopes", {
    withr::local_seed(1L)
    slopes <- stats::rnorm(5L, 0.1, 0.2)
    cells <- expand.grid(depth = 1:4 / 2, id = 1:5, domain = 1:2)
    logits <- slopes[cells$id] * cells$depth * (3 - 2 * cells$domain)
    cells <- cells[rep(1:40, round(2e4 * stats::plogis(logits))), ]
    cells$sample_id <- paste(cells$id, cells$depth)
    found <- compareConditions(cells, "depth", NULL, "id", labels = "domain")
    expect_equal(
        found$PValue[[1L]], stats::t.test(slopes)$p.value,
        tolerance = 0.01
    )
})

test_that("with a covariate of the sections, the error rate holds", {
    skipUnlessLong()
    withr::local_seed(1L)
    study <- expand.grid(section = 1:4, group = c("pre", "post"), id = 1:6)
    p <- replicate(200L, {
        weights <- varying(6L)[study$id, ] *
            varying(12L, 0.4, rep(1, 5L))[rep(1:12, each = 4L), ]
        cells <- cellsOf(weights, study[-1L], quality = stats::runif(48L))
        compareGroups(cells, design = ~ group + quality + (1 | id))$PValue
    })
    expect_lt(mean(p < 0.05), 0.07)
})
