# The histology images under a map of cells.

# A data frame with each panel's 'raster' and its extent in the cells' units, or
# NULL. A panel has an image if all its cells are of one sample that has one.
.histology <- function(x, cells, image) {
    if (isFALSE(image) || !methods::is(x, "SpatialExperiment")) {
        return(NULL)
    }
    known <- SpatialExperiment::imgData(x)
    offered <- is.finite(as.numeric(known$scaleFactor))
    if (is.character(image)) {
        if (!.checkString(image, "image") %in% known$image_id) {
            .abort(
                "'image' names ", .quoted(image), ", which is not an image of ",
                "'x'; ", .choices(unique(known$image_id))
            )
        }
        offered <- offered & known$image_id == image
    }
    owners <- lapply(split(x$sample_id[cells$cell], cells$sample), unique)
    do.call(rbind, unname(Map(function(panel, owner) {
        rows <- if (length(owner) == 1L) {
            which(offered & known$sample_id == owner)
        }
        if (length(rows) > 0L) {
            .placeImage(known[rows[[1L]], ], factor(panel, names(owners)))
        }
    }, names(owners), owners)))
}

.placeImage <- function(image, sample) {
    raster <- SpatialExperiment::imgRaster(image$data[[1L]])
    data.frame(
        sample = sample, raster = I(list(raster)),
        xmin = 0, xmax = ncol(raster) / image$scaleFactor,
        ymin = 0, ymax = nrow(raster) / image$scaleFactor
    )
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
