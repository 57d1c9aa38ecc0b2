for (name in names(VENDOR_OBJECTS)) {
    test_that(paste("the real object", name, "goes from fit to markers"), {
        skipUnlessLong()
        for (package in c("SeuratObject", "rhdf5", "DropletUtils")) {
            skip_if_not_installed(package)
        }
        x <- suppressMessages(VENDOR_OBJECTS[[name]]())
        if (endsWith(name, "5") && packageVersion("SeuratObject") < "5") {
            return(expectRefusal(fitDefault(x), "update SeuratObject"))
        }
        x <- suppressWarnings(fitDefault(x))
        expectDraws(plotDomains(x))
        page <- suppressMessages(pageOf(x, k = 1L, top = 1L))
        expect_gte(length(unpackText(page$names)), sum(!is.na(x$baysc_domain)))
        found <- levels(x$baysc_domain)
        if (length(found) > 1L) {
            markers <- suppressWarnings(domainMarkers(x, 1))
            expect_setequal(as.character(markers$domain), found)
        }
    })
}
