# Packs what the interactive map shows, as inst/htmlwidgets/lib/content.js reads
# it. Everything is compressed and in base 64, so no name can end the page's
# script or be taken for markup.

# Values run from 0 to this. The next byte is NA.
.SHADES <- 254L

.packText <- function(content) {
    json <- jsonlite::toJSON(
        content,
        auto_unbox = TRUE, digits = NA, null = "null", na = "null"
    )
    .packBytes(charToRaw(enc2utf8(json)))
}

.packBytes <- function(bytes) {
    .base64(memCompress(bytes, "gzip"))
}

.base64 <- function(bytes) {
    gsub("\n", "", jsonlite::base64_enc(bytes), fixed = TRUE)
}

# Numbers below 65,536. The high bytes compress better together.
.packWords <- function(words) {
    words <- as.integer(words)
    .packBytes(as.raw(c(words %% 256L, words %/% 256L)))
}

# The colours run between the 'limits', which hold all 'values'.
.packScale <- function(values, limits) {
    shades <- round(.SHADES * (values - limits[[1L]]) / max(diff(limits), 1e-9))
    shades[is.na(shades)] <- .SHADES + 1L
    list(values = .packBytes(as.raw(shades)), limits = limits)
}

.packUncertainty <- function(result, cells) {
    limits <- .uncertaintyLimits(result$uncertainty, log = FALSE)
    .packScale(result$uncertainty[cells], limits)
}

# 'markers' are the level's rows of the table in .pageMarkers(), or NULL.
.packLevel <- function(level, markers, cells) {
    codes <- as.integer(level$domain)[cells]
    colours <- .hex(replace(level$colours, is.na(level$colours), .UNASSIGNED))
    domains <- lapply(seq_len(nlevels(level$domain)), function(code) {
        own <- markers[markers$domain == code, ]
        list(
            name = levels(level$domain)[[code]], colour = colours[[code]],
            markers = I(as.integer(own$feature) - 1L),
            changes = I(signif(as.numeric(own$change), 3L)),
            alone = any(own$alone)
        )
    })
    list(
        name = level$title, domains = domains,
        codes = .packWords(replace(codes, is.na(codes), 0L))
    )
}

.packImage <- function(values) {
    .requirePackages("magick", "Showing the histology")
    channels <- if (dim(values)[[3L]] == 3L) seq_len(3L) else rep(1L, 3L)
    image <- magick::image_read(values[, , channels, drop = FALSE])
    jpeg <- magick::image_write(image, format = "jpeg", quality = 85L)
    paste0("data:image/jpeg;base64,", .base64(jpeg))
}

.hex <- function(colours) {
    grDevices::rgb(t(grDevices::col2rgb(colours)), maxColorValue = 255)
}
