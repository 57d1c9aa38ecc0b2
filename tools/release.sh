#!/usr/bin/env bash
# Builds a source tarball that carries its Rust crates, and so installs with cargo offline.
# Usage: tools/release.sh [FOLDER]
destination=$(realpath -m "${1:-.}")
source "$(dirname "$0")/common.sh"

package="$scratch/BaySC"
manifest="$package/src/rust/Cargo.toml"
copy_sources "$package"

# src/Makevars.in unpacks these two folders, and makes the second cargo's home.
cargo vendor --quiet --locked --manifest-path "$manifest" "$scratch/vendor"
mkdir "$scratch/home"
cat >"$scratch/home/config.toml" <<'TOML'
net.offline = true
source.crates-io.replace-with = "vendored"
source.vendored.directory = "vendor"
TOML
tar -cJf "$package/src/rust/vendor.tar.xz" --owner=0 --group=0 -C "$scratch" vendor home

cargo metadata --locked --format-version 1 --manifest-path "$manifest" >"$scratch/crates.json"
Rscript tools/licences.R "$scratch/crates.json" >"$package/inst/COPYRIGHTS"
echo "Copyright: The bundled Rust crates are listed in inst/COPYRIGHTS." >>"$package/DESCRIPTION"

mkdir -p "$destination"
cd "$destination"
R CMD build "$package"
