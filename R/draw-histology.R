# The histology images under a map of cells.

# The image of each panel that has one: those whose cells are all of one sample
# that has one. Its longer side has at 'most' so many pixels.
.histology <- function(container, place, cells, image, most = .IMAGE_PIXELS) {
    .checkImage(image)
    # An image is registered to the object's own coordinates only.
    images <- if (!isFALSE(image) && place$own) .namedImages(container, image)
    if (!length(images)) {
        return(list())
    }
    samples <- .readSamples(container, NULL)[cells$cell]
    lapply(split(samples, cells$sample), function(owners) {
        owner <- paste(unique(owners))
        for (each in Filter(function(x) identical(x$sample, owner), images)) {
            read <- each$read(most)
            if (!is.null(read)) {
                return(read)
            }
        }
    })
}

.checkImage <- function(image) {
    if (!isTRUE(image) && !isFALSE(image) && !is.character(image)) {
        .abort("'image' must be TRUE, FALSE or an 'image_id'.")
    }
}

.namedImages <- function(container, image) {
    images <- if (!is.null(container$images)) container$images()
    if (is.character(image) && !is.null(images)) {
        ids <- vapply(images, `[[`, "", "id")
        if (!.checkString(image, "image") %in% ids) {
            .abort(
                "'image' names ", .quoted(image), ", which is not an image of ",
                "'x'; ", .choices(unique(ids))
            )
        }
        images <- images[ids == image]
    }
    images
}

# A data frame with each panel's 'raster' and its extent, or NULL. They are in
# pale greys, so that no domain's colour can be taken for the stain.
.greyImages <- function(images, upward) {
    rows <- Map(function(image, sample) {
        if (!is.null(image)) {
            values <- if (upward) .upsideDown(image$values) else image$values
            grey <- 0.35 + 0.65 * rowMeans(values, dims = 2L)
            names(image$extent) <- c("xmin", "xmax", "ymin", "ymax")
            data.frame(
                sample = sample, raster = I(list(grDevices::as.raster(grey))),
                as.list(image$extent)
            )
        }
    }, images, factor(names(images), names(images)))
    do.call(rbind, unname(rows))
}

# Unlike annotation_raster(), this draws a different image in each panel.
.imageLayer <- function(images) {
    if (is.null(images)) {
        return(NULL)
    }
    geom <- ggplot2::ggproto(
        "GeomHistology", ggplot2::Geom,
        required_aes = c("xmin", "xmax", "ymin", "ymax", "image"),
        draw_panel = function(data, panel, coord) {
            box <- coord$transform(data[1L, ], panel)
            grid::rasterGrob(
                images$raster[[box$image]],
                x = (box$xmin + box$xmax) / 2, y = (box$ymin + box$ymax) / 2,
                width = abs(box$xmax - box$xmin),
                height = abs(box$ymax - box$ymin)
            )
        }
    )
    extents <- images[names(images) != "raster"]
    extents$image <- seq_len(nrow(images))
    ggplot2::layer(
        geom, "identity", extents,
        ggplot2::aes(
            xmin = .data$xmin, xmax = .data$xmax, ymin = .data$ymin,
            ymax = .data$ymax, image = .data$image
        ),
        position = "identity", inherit.aes = FALSE, show.legend = FALSE
    )
}
