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
# Cargo needs the manifest of every crate, but the code only of those that are built where R runs.
targets=({x86_64,aarch64}-{unknown-linux-gnu,apple-darwin} x86_64-pc-windows-gnu aarch64-pc-windows-gnullvm)
cargo tree --quiet --locked --manifest-path "$manifest" --all-features --edges normal,build \
    --prefix none "${targets[@]/#/--target=}" | awk '{ print $1, substr($2, 2) }' | sort -u >"$scratch/built"
for crate in "$scratch"/vendor/*/; do
    name=$(sed -n 's/^name = "\(.*\)"/\1/p; s/^version = "\(.*\)"/\1/p' "$crate/Cargo.toml" | sed -n 1,2p | paste -sd ' ')
    if ! grep -Fxq "$name" "$scratch/built"; then
        find "$crate" -name '*.rs' -exec truncate --size=0 {} +
    fi
    rm -rf "$crate"/{tests,test_data,src/test_data,benches,examples,Cargo.lock,CHANGELOG.md}
    # The checksum of the whole crate stays, but not those of its files.
    sed -Ei 's/"files":\{[^}]*\}/"files":{}/' "$crate/.cargo-checksum.json"
done
mkdir "$scratch/home"
cat >"$scratch/home/config.toml" <<'TOML'
net.offline = true
source.crates-io.replace-with = "vendored"
source.vendored.directory = "vendor"
TOML
XZ_OPT=-9e tar -cJf "$package/src/rust/vendor.tar.xz" --owner=0 --group=0 -C "$scratch" vendor home
[ "$(stat -c %s "$package/src/rust/vendor.tar.xz")" -lt 5000000 ] ||
    fail "The crates are above Bioconductor's limit of 5 MB for a file."

cargo metadata --locked --format-version 1 --manifest-path "$manifest" >"$scratch/crates.json"
Rscript tools/licences.R "$scratch/crates.json" >"$package/inst/COPYRIGHTS"
echo "Copyright: The bundled Rust crates are listed in inst/COPYRIGHTS." >>"$package/DESCRIPTION"

mkdir -p "$destination"
cd "$destination"
R CMD build "$package"
