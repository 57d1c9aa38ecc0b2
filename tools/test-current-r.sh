#!/usr/bin/env bash
# Runs the R tests on R 4.5 with Seurat 5, ggplot2 4 and Bioconductor 3.20, with no R package compiled
# but this one. R and the CRAN packages are conda-forge's; Bioconductor's are Debian 13's.
# Needs micromamba, and what tools/setup.sh installs. An argument is a filter on the test files.
source "$(dirname "$0")/common.sh"

cran=(
    abind batchtools biocmanager bit64 cli crayon curl data.table dbi dbplyr dplyr filelock
    futile.logger ggplot2=4 globals htmlwidgets httr jsonlite knitr magick matrix matrixstats mclust
    processx rcpp rjson rlang rmarkdown rsqlite seurat=5 sf snow statmod terra testthat utf8 withr
)
# Those that read HDF5, and scran, need a newer C library than Debian 12 has, so their tests skip.
bioconductor=(biocneighbors biocparallel delayedarray limma spatialexperiment)

stack="$CARGO_TARGET_DIR/current-r"
library="$stack/debian/usr/lib/R/site-library"

# With an index of its own, so that the machine's packages stay as they are.
trixie() {
    local command=$1
    shift
    "$command" -o Dir::Etc::SourceList="$scratch/sources.list" -o Dir::Etc::SourceParts=- \
        -o Dir::State="$scratch" -o Dir::State::status=/dev/null -o Dir::Cache="$scratch" \
        -o APT::Sandbox::User="$(id -un)" "$@"
}

unpack_bioconductor() (
    cd "$scratch"
    mkdir -p lists/partial archives/partial
    echo "deb $(debian_mirror) trixie main" >sources.list
    trixie apt-get update -qq
    mapfile -t needed < <(trixie apt-cache depends --recurse --important "${bioconductor[@]/#/r-bioc-}" |
        grep '^r-bioc-')
    trixie apt-get download -qq "${needed[@]}"
    for archive in *.deb; do
        dpkg -x "$archive" "$stack/debian"
    done
)

if ! cmp -s "$0" "$stack/made-by"; then
    command -v micromamba >/dev/null || fail "Install micromamba, then run this again."
    rm -rf "$stack" && mkdir -p "$stack"
    micromamba create --yes --quiet --prefix "$stack/conda" --override-channels --channel conda-forge \
        r-base=4.5 "${cran[@]/#/r-}"
    unpack_bioconductor
    cp "$0" "$stack/made-by"
fi

export NOT_CRAN=true TESTTHAT_PARALLEL=true TESTTHAT_CPUS="${TESTTHAT_CPUS:-2}"
export R_LIBS="$scratch/library:$library" R_LIBS_USER=NULL R_LIBS_SITE=NULL
copy_sources "$scratch/sources"
mkdir "$scratch/library"
in_stack() {
    micromamba run --prefix "$stack/conda" "$@"
}
in_stack R CMD INSTALL --preclean --no-docs --no-byte-compile "$scratch/sources"
cd "$scratch/sources/tests"
in_stack Rscript -e '
    for (name in c("base", "Seurat", "ggplot2", "SpatialExperiment")) {
        message(name, " ", getNamespaceVersion(name))
    }
    filter <- commandArgs(TRUE)
    testthat::test_check("BaySC", filter = if (length(filter)) filter)
' "$@"
