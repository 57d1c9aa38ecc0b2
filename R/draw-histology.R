# The histology images under a map of cells.

# A data frame with each panel's 'raster' and its extent in the cells' units, or
# NULL. A panel has an image if all its cells are of one sample that has one.
.histology <- function(container, cells, image) {
    if (isFALSE(image) || is.null(container$images)) {
        return(NULL)
    }
    images <- container$images()
    if (is.character(image)) {
        ids <- vapply(images, `[[`, "", "id")
        if (!.checkString(image, "image") %in% ids) {
            .abort(
                "'image' names ", .quoted(image), ", which is not an image of ",
                "'x'; ", .choices(unique(ids))
            )
        }
        images <- images[ids == image]
    }
    if (!length(images)) {
        return(NULL)
    }
    samples <- .readSamples(container, NULL)[cells$cell]
    owners <- lapply(split(samples, cells$sample), unique)
    do.call(rbind, unname(Map(function(panel, owner) {
        own <- Filter(function(x) identical(x$sample, paste(owner)), images)
        for (each in own) {
            read <- each$read()
            if (!is.null(read)) {
                return(.placeImage(read, factor(panel, names(owners))))
            }
        }
    }, names(owners), owners)))
}

# In pale greys, so that no domain's colour can be taken for the stain.
.placeImage <- function(image, sample) {
    raster <- grDevices::as.raster(0.35 + 0.65 * image$values)
    extent <- stats::setNames(image$extent, c("xmin", "xmax", "ymin", "ymax"))
    data.frame(sample = sample, raster = I(list(raster)), as.list(extent))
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
