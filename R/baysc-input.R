#' Data that BaySC accepts
#'
#' The objects, assays and coordinates that `baysc()` reads, what it refuses,
#' and how a fit follows its cells afterwards. The object that you pass is never
#' changed.
#'
#' @section Containers:
#' - A **SpatialExperiment**, or a subclass such as SpatialFeatureExperiment,
#'   gives its `spatialCoords()`, `sample_id` and images. The two result columns
#'   go to `colData()`, and the fit to `metadata()`.
#' - A **SingleCellExperiment** is the same, with coordinates in columns.
#' - A **Seurat** object, version 4 or 5, gives the positions in its Visium,
#'   Slide-seq or FOV images, and each image is a sample. Layers that divide the
#'   cells or the features are joined, and those named after 10x's feature types
#'   are modalities. Only the cells of the chosen assay are fitted, so `assay`
#'   chooses among Visium HD's bin sizes. An assay that Seurat computed, such as
#'   `SCT`, `sketch` or `niche`, is fitted only if `assay` names it. The columns
#'   go to `meta.data`, and the fit to `misc`. An assay of version 5 needs
#'   SeuratObject 5.
#' - A **matrix** of features by cells, or a named list of them, needs `coords`.
#'   A list holds modalities of the same cells, never several sections. The
#'   result is a data frame that carries the fit.
#' - A **data frame** of cells needs `cellTypes`.
#'
#' `coords` takes two or three column names, the name of a reduced dimension, or
#' a table with a row for each cell. A column of identifiers in such a table is
#' left out, with a message, and factors and text are read by their labels.
#' Without `coords`, and without coordinates of the object's own, the usual
#' columns are looked for (`pxl_col_in_fullres`, `x_centroid`, `center_x`,
#' `imagecol`, `x`, `Pos_X` and the like), then a reduced dimension called
#' `spatial`, and last Visium's array indices.
#'
#' `sample` and `batch` take a column name, or a label for each cell; a vector
#' that is named after the cells is matched by those names. Samples may share
#' coordinates and barcodes. Their cells are neighbours only if the samples are
#' fields of view that adjoin in one coordinate frame, and a message says so.
#' Each sample is a batch unless `batch` says otherwise; see [batchEffects()].
#' Features that some samples lack, as zeros or `NA`, are left out with a
#' message. Without `sample`, sections that lie on top of each other are told
#' apart by a column such as `slide` or `section`, or are an error.
#'
#' @section Modalities:
#' By default the main experiment is RNA, unless it holds only controls.
#' Alternative experiments (in Seurat, other assays) join in when named like
#' ADT, protein, antibody or CODEX, like ATAC or peaks, like metabolite, lipid,
#' MALDI or MSI, or like RNA. Features that are named by their mass, as
#' `mz-426.93` is, are metabolites under any name. Each gives
#' its `counts`; failing that `raw`, `X`, `logcounts`, `data` or `exprs`; or
#' else its only assay. Names match by whole words. A further experiment of one
#' kind is a modality under its own name, unless it is a transformed copy.
#' Messages say what was used and what was left out.
#'
#' | to use | give |
#' |---|---|
#' | log-normalised values | `assay = "logcounts"` (Seurat: `"data"`) |
#' | a main experiment of protein | `assay = c(ADT = "counts")` |
#' | a main experiment of metabolites | `assay = c(Metabolite = "counts")` |
#' | only some modalities or experiments | `assay = c("RNA", "ATAC")` |
#' | an assay for each | `assay = c(RNA = "logcounts", ADT = "counts")` |
#' | cell types, alone or with counts | `cellTypes = "type"` |
#' | your own embeddings | `dimred = c(RNA = "PCA", ATAC = "LSI")` |
#' | counts and image features | `assay = "counts", dimred = "image"` |
#'
#' `mainExpName(x) <- "ADT"` also says what the main experiment holds. Every
#' matrix in a list is a modality, and is RNA unless its name says otherwise.
#'
#' A matrix that mixes `Gene Expression`, `Antibody Capture` and `Peaks` in the
#' `Type` or `Feature.Type` column of `rowData()` is split into modalities.
#' Without such a column, as after `read10xVisium()`, a panel of antibodies
#' is recognised by its names, or by lying below the genes and being in nearly
#' every cell.
#' Rows of other types stay out, as do features named like control probes or
#' isotypes (`NegControlProbe_`, `NegPrb`, `Blank-`, `mouse_IgG2a` and the
#' like). The default model also leaves out mitochondrial genes and nuclear
#' stains, and says so.
#'
#' Counts may be whole, 64-bit or fractional, in a base matrix or any Matrix
#' class. A DelayedArray or a BPCells matrix is read in blocks. A fit reads it
#' once, and keeps 8 bytes for each non-zero count in [tempdir()] until it ends;
#' `options(BaySC.spill = FALSE)` reads it again instead. An assay is
#' taken as already logged if a word of its name starts with "log", or if its
#' values look so. `counts` is taken as logged only if undoing a logarithm gives
#' counts. If it holds other small, sparse fractions, `assay` must name it.
#'
#' Embeddings are matched by the names of their columns. Principal components
#' that were computed in each sample or file apart are an error.
#'
#' @section Neighbours:
#' The layout of each sample is detected.
#'
#' - A hexagonal or square **lattice**, also with holes or jitter, gets its
#'   first ring of 6 or 8.
#' - **Segmented cells**, in 2D or 3D, get their 10 nearest (24 in the paper's
#'   model), made mutual, or as few as 6 in small samples.
#'   No link crosses a gap of about four cell spacings or more.
#' - **Serial sections** get those links within each section, and links to the
#'   nearest cells of the adjacent sections, however far apart these lie.
#'
#' Unit, offset, rotation and reflection make no difference, so long as the
#' third coordinate of serial sections remains the axis of the stack. A constant
#' third coordinate is ignored, and cells may share a position. Cells with a
#' missing or infinite coordinate, or with `in_tissue` false, get `NA`.
#'
#' Visium's array indices form a square lattice turned by 45 degrees, so they
#' have to be told from one. They are recognised as they come, and in any other
#' frame if the tissue spans more columns than the slide has rows. The longer
#' axis is taken for the columns; for tissue that spans fewer columns than rows,
#' give pixel positions.
#'
#' `radius` instead links all cells of a sample within that distance, in the
#' units of the coordinates. It is an error, with a suggested value, if most
#' cells are then without neighbours or are linked to nearly all others.
#'
#' @section Limits:
#' | quantity | limit |
#' |---|---|
#' | usable cells | 10 to 20,000,000; for [bayscFiles()], in each file |
#' | mean number of neighbours within `radius` | 1,000 |
#' | cells times neighbours | 1,000,000,000 |
#'
#' Input that cannot be used raises an error of class `bayscError`, which names
#' the argument and a remedy. A limit from [setTimeLimit()] is an ordinary error
#' too.
#'
#' @section Afterwards:
#' Markers, checks and maps use the assay, coordinates and samples of the fit.
#' A rerun replaces the columns and the fit of the same `name`. After
#' subsetting or reordering, functions that need the fit recognise cells by
#' name, position, sample and a checksum of their counts. While the counts are
#' unchanged, you may rename cells or move them, and rename samples; once
#' features are dropped, the other three must be unchanged. The same holds for a
#' DelayedArray with distinct cell names in each sample, which is not read for a
#' checksum. Cells that are new, changed or indistinguishable are an error, and
#' so is an object that joins separate fits, whose domains do not correspond.
#' Seurat's `merge()` drops the fits and keeps their columns, so those must be
#' named in `labels` to be used.
#'
#' @name baysc-input
NULL
