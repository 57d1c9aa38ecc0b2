test_that("colours stay distinct and in place as domains are added", {
    many <- .palette(200L)
    expect_false(anyDuplicated(many) > 0L)
    for (n in c(1L, 20L, 25L, 60L)) {
        expect_identical(.palette(n), many[seq_len(n)])
    }
    rgb <- t(grDevices::col2rgb(many[1:60])) / 255
    expect_gt(min(stats::dist(grDevices::convertColor(rgb, "sRGB", "Lab"))), 10)
})

test_that("numbered domains keep their colour when others are absent", {
    all <- .domainColours(as.character(1:30))
    expect_identical(.domainColours(c("28", "3")), all[c("28", "3")])
})
