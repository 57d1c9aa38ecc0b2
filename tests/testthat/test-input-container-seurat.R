skip_if_not_installed("SeuratObject")

toySeurat <- function(counts = .asSparse(toyCounts()), assay = "Spatial") {
    SeuratObject::CreateSeuratObject(counts, assay = assay)
}

withImage <- function(x, name, cells, coords = toyCoords()[cells, ]) {
    table <- data.frame(coords, cell = colnames(x)[cells])
    x[[name]] <- SeuratObject::CreateFOV(
        list(centroids = SeuratObject::CreateCentroids(table)),
        assay = SeuratObject::DefaultAssay(x), key = paste0(name, "_")
    )
    x
}

test_that("fields of view are samples, and a crop is not", {
    x <- withImage(toySeurat(), "first", 20:1)
    x <- withImage(withImage(x, "second", 21:35), "zoom", 3:6)
    input <- quietInput(x)
    expect_identical(input$used, 1:35)
    expect_identical(input$coords, toyCoords()[1:35, ])
    expect_identical(input$sample, factor(rep(c("first", "second"), c(20, 15))))
    expect_identical(as.matrix(input$modalities$RNA$data), toyCounts())
})

test_that("segmented cells are placed at their centres", {
    x <- toySeurat()
    corners <- toyCoords()[rep(1:36, each = 4L), ] +
        cbind(rep(c(-1, 1, 1, -1), 36L), rep(c(-1, -1, 1, 1), 36L)) / 4
    outlines <- SeuratObject::CreateSegmentation(
        data.frame(corners, cell = rep(colnames(x), each = 4L))
    )
    x[["fov"]] <- SeuratObject::CreateFOV(
        list(segmentation = outlines),
        assay = "Spatial"
    )
    expect_equal(quietInput(x)$coords, toyCoords())
})

test_that("Visium images give pixel positions and the tissue flag", {
    skip_if_not_installed("Seurat")
    x <- toySeurat()
    x[["slice"]] <- methods::new(
        methods::getClass("VisiumV1", where = asNamespace("Seurat")),
        assay = "Spatial", key = "slice_", image = array(1, c(4L, 4L, 3L)),
        scale.factors = Seurat::scalefactors(1, 1, 1, 0.1),
        coordinates = data.frame(
            tissue = c(0L, rep(1L, 35L)), row = 0L, col = 0L,
            imagerow = as.character(toyCoords()[, "y"]),
            imagecol = toyCoords()[, "x"], row.names = colnames(x)
        )[36:1, ]
    )
    expect_identical(quietInput(x)$coords, toyCoords()[-1L, ])
})

test_that("assays, layers and reductions are chosen by name", {
    x <- withImage(toySeurat(), "fov", 1:36)
    x[["ADT"]] <- SeuratObject::CreateAssayObject(toyCounts(5L))
    x[["BlankCodeword"]] <- SeuratObject::CreateAssayObject(toyCounts(5L))
    x[["SCT"]] <- SeuratObject::CreateAssayObject(data = log1p(toyCounts()))
    x[["pca"]] <- SeuratObject::CreateDimReducObject(
        `colnames<-`(t(toyCounts(3L)), paste0("PC_", 1:3)),
        key = "PC_", assay = "Spatial"
    )
    expect_named(.readModalities(x), c("RNA", "ADT"))
    expect_named(.readModalities(x, "ADT"), "ADT")
    expect_true(.readModalities(x, c(SCT = "data"))$SCT$logged)
    expect_equal(
        .readModalities(x, dimred = "pca")$pca$data, t(toyCounts(3L)),
        ignore_attr = TRUE
    )
    for (default in c("ADT", "SCT")) {
        SeuratObject::DefaultAssay(x) <- default
        expect_setequal(names(.readModalities(x)), c("RNA", "ADT"))
    }
})

test_that("the result is stored, and follows a subset", {
    x <- toyFit(withImage(toySeurat(), "fov", 1:36))
    expect_s4_class(x, "Seurat")
    expect_true(methods::validObject(x))
    expect_identical(unname(x$baysc_uncertainty), 1:36 / 1000)
    part <- suppressWarnings(subset(x, cells = colnames(x)[c(4L, 9L, 30L)]))
    expect_identical(followed(part), c(4L, 9L, 30L))
})

test_that("layers are aligned by feature and cell", {
    counts <- .asSparse(toyCounts())
    layers <- list(counts[20:2, c(5L, 1L)], counts[, 2:3])
    expected <- toyCounts()[, 1:5]
    expected[1L, c(1L, 5L)] <- expected[, 4L] <- 0
    joined <- .joinLayers(layers, rownames(counts), colnames(counts)[1:5])
    expect_identical(unname(as.matrix(joined)), unname(expected))
})

test_that("version 5's split layers are read as one", {
    skip_if_not_installed("SeuratObject", "5.0.0")
    x <- withImage(toySeurat(), "fov", 1:36)
    x[["Spatial"]] <- split(x[["Spatial"]], f = rep(c("b", "a"), 18L))
    expect_length(SeuratObject::Layers(x), 2L)
    counts <- quietInput(x)$modalities$RNA
    expect_identical(unname(as.matrix(counts$data)), unname(toyCounts()))
    expect_identical(counts$features, rownames(toyCounts()))

    x <- toyFit(x)
    x[["Spatial"]] <- SeuratObject::JoinLayers(x[["Spatial"]])
    expect_identical(followed(x), 1:36)
})

test_that("cells that version 5's assay lacks are left out", {
    skip_if_not_installed("SeuratObject", "5.0.0")
    x <- withImage(toySeurat(), "fov", 1:36)
    x[["coarse"]] <- SeuratObject::CreateAssay5Object(
        .asSparse(toyCounts()[, 11:30])
    )
    expect_identical(quietInput(x, "coarse")$used, 11:30)
})

test_that("VisiumV2 images are transposed unless they say otherwise", {
    image <- function(...) {
        centres <- structure(list(), class = "Centroids", cells = "a")
        attr(centres, "coords") <- cbind(1, 2)
        structure(list(), class = "VisiumV2", boundaries = list(centres), ...)
    }
    expect_true(.seuratPositions(list(s = image()), "a")$transposed)
    later <- image(coords_x_orientation = "horizontal")
    expect_false(.seuratPositions(list(s = later), "a")$transposed)
})

test_that("a CODEX assay holds protein", {
    input <- quietInput(toySeurat(assay = "CODEX"), coords = toyCoords())
    expect_identical(input$modalities[[1L]]$kind, "adt")
})

test_that("an assay that Seurat computed is not fitted for being the default", {
    for (name in c("niche", "neighbourhood", "SCT")) {
        x <- toySeurat()
        x$type <- paste0("t", rep(1:4, 9L))
        own <- toyCounts(4L, prefix = if (name == "SCT") "g" else "t")
        x[[name]] <- SeuratObject::CreateAssayObject(own)
        SeuratObject::DefaultAssay(x) <- name
        found <- quietInput(x, coords = toyCoords())$modalities
        expect_length(found, 1L)
        expect_identical(as.matrix(found$RNA$data), toyCounts())
    }
})
