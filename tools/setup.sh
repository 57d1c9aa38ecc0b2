#!/usr/bin/env bash
# Installs R and all that the package, its tests and its vignettes need, on Debian 12 or 13.
# That includes Rust, if it is missing or too old. Needs root or sudo, unless all is in place.
# Any arguments are further packages to install.
source "$(dirname "$0")/common.sh"

packages=(
    r-base-dev pandoc xz-utils ca-certificates fonts-dejavu-core
    r-bioc-biocneighbors r-bioc-biocparallel r-bioc-biocstyle r-bioc-delayedarray r-bioc-dropletutils
    r-bioc-edger r-bioc-hdf5array r-bioc-scater r-bioc-scran r-bioc-scuttle r-bioc-singlecellexperiment
    r-cran-batchtools r-cran-ggplot2 r-cran-knitr r-cran-lintr r-cran-matrix r-cran-mclust
    r-cran-pkgload r-cran-remotes r-cran-rmarkdown r-cran-roxygen2 r-cran-seuratobject
    chromium firefox-esr r-cran-htmlwidgets r-cran-jsonlite r-cran-pkgdown r-cran-sf
    r-cran-bit64 r-cran-cli r-cran-data.table r-cran-globals r-cran-rlang r-cran-utf8
    r-bioc-limma r-cran-processx r-cran-terra r-cran-testthat r-cran-withr
    # For SpatialExperiment.
    r-bioc-biocfilecache r-cran-magick r-cran-rjson
)

# Debian 12 lacks SpatialExperiment, but the source in Debian 13 builds on it.
source_path=pool/main/r/r-bioc-spatialexperiment/r-bioc-spatialexperiment_1.16.0+ds.orig.tar.xz
source_sha256=3738752d85cf56e63d00395390ad3577452dd527476d04f59b8721d327cbf76d

as_root() {
    if [ "$(id -u)" -eq 0 ]; then
        "$@"
    elif command -v sudo >/dev/null; then
        sudo "$@"
    else
        fail "Set-up must install system packages: run it as root, or install sudo."
    fi
}

is_installed() {
    [ "$(dpkg-query --show --showformat='${db:Status-Status}' "$1" 2>/dev/null)" = installed ]
}

# An unreachable third-party source must not stop us; a stale Debian list fails later.
update_lists() {
    as_root apt-get update -qq || echo "Some package lists could not be updated." >&2
}

install_packages() {
    local missing=() package
    for package in "$@"; do
        is_installed "$package" || missing+=("$package")
    done
    [ ${#missing[@]} -gt 0 ] || return 0
    update_lists
    as_root env DEBIAN_FRONTEND=noninteractive apt-get install --yes -qq \
        --no-install-recommends -o DPkg::Lock::Timeout=300 "${missing[@]}"
}

# With rustfmt and clippy, which the tests need. Debian 12's plain Rust is too old, but the
# one that it keeps for web browsers is not.
install_rust() {
    [ -z "$(rust_folder)" ] || return 0
    update_lists
    local offered
    offered=$(apt-cache policy rustc | sed -n 's/ *Candidate: //p')
    if is_recent_rust "$offered"; then
        install_packages rustc cargo rustfmt rust-clippy
    else
        install_packages rustc-web cargo-web rustfmt-web rust-web-clippy
    fi
    [ -n "$(rust_folder)" ] ||
        fail "Debian has no Rust $least_rust or newer here. Install it from https://rustup.rs."
}

# For the linters and the browser tests of the interactive map.
install_node_tools() {
    command -v npm >/dev/null || install_packages nodejs npm
    npm ls >/dev/null 2>&1 || npm ci --ignore-scripts --no-audit --no-fund
}

install_spatial_experiment() {
    if Rscript -e 'quit(status = !nzchar(system.file(package = "SpatialExperiment")))'; then
        return
    fi
    [ -n "$(debian_mirror)" ] || update_lists
    local mirror archive="$scratch/source.tar.xz"
    mirror=$(debian_mirror)
    [ -n "$mirror" ] || fail "apt's sources name no Debian mirror to fetch SpatialExperiment from."
    # apt's own downloader knows this machine's proxies, and verifies the checksum.
    /usr/lib/apt/apt-helper -o APT::Sandbox::User="$(id -un)" download-file \
        "${mirror%/}/$source_path" "$archive" "SHA256:$source_sha256"
    mkdir "$scratch/source"
    tar -xf "$archive" -C "$scratch/source" --strip-components=1
    as_root R CMD INSTALL --library=/usr/local/lib/R/site-library "$scratch/source"
}

command -v apt-get >/dev/null ||
    fail "This script is for Debian. Elsewhere, install as the README says for R users."
install_rust
install_packages "${packages[@]}" "$@"
install_spatial_experiment
install_node_tools
