# tools/fixture.R made these files. They must never be made again.
for (version in 1:5) {
    test_that(paste("a fit of format", version, "gives the same summaries"), {
        saved <- readFixture("fit", version)
        fit <- bayscFit(saved$result)
        expect_output(show(fit), "adaptive model on 200 cells")
        expect_length(saved$accessors, c(6L, 8L, 9L, 9L, 9L)[[version]])
        for (name in names(saved$accessors)) {
            then <- saved$accessors[[name]]
            now <- match.fun(name)(fit)
            # A table may have gained columns.
            if (is.data.frame(then)) {
                now <- now[seq_along(then)]
            }
            expect_equal(now, then)
        }
        expect_equal(coMembership(fit)[1:20, ], saved$coMembership)
        expect_identical(lapply(1:10, cutDomains, x = fit), saved$cuts)
        expect_identical(
            cutDomains(saved$result[30:11, ], 5L), saved$cuts[[5L]][30:11]
        )
    })
}

for (version in 4:5) {
    test_that(paste("an atlas of format", version, "opens without files"), {
        saved <- readFixture("files", version)
        expect_output(
            show(bayscFit(saved$result)), "[0-9] cells of 5,000 in 2 files"
        )
        expect_equal(domainComposition(saved$result), saved$composition)
        cut <- suppressWarnings(cutDomains(saved$result, 2L))
        expect_identical(cut, saved$cut)
        renamed <- renameDomains(saved$result, c(top = "surface"))
        expect_identical(
            renamed$baysc_domain == "surface",
            saved$result$baysc_domain == "top"
        )
        expectRefusal(domainMarkers(saved$result), "a.rds")
    })
}
