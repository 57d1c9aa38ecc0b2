# Sourced by the other scripts: moves to the checkout and sets up the environment.
set -euo pipefail

# Relative paths are the caller's, and must survive R's changes of folder.
absolute() {
    case $1 in
    /*) echo "$1" ;;
    *) echo "$PWD/$1" ;;
    esac
}

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
BAYSC_DATA=$(absolute "${BAYSC_DATA:-$root/../shared}")
CARGO_TARGET_DIR=$(absolute "${CARGO_TARGET_DIR:-$root/.target}")
export BAYSC_DATA CARGO_TARGET_DIR
cd "$root"

least_rust=$(sed -n 's/^rust-version = "\(.*\)"/\1/p' src/rust/Cargo.toml)

# Succeeds if the version $1 is at least $2, or else the least that the package needs.
is_recent_rust() {
    [[ $1 == [0-9]* ]] && printf '%s\n' "${2:-$least_rust}" "$1" | sort --version-sort --check=quiet
}

rust_version() {
    "$1" --version 2>/dev/null | cut -d ' ' -f 2
}

# The first folder with a cargo and a rustc that are recent enough, or nothing.
rust_folder() {
    local folder
    for folder in "${CARGO_HOME:-$HOME/.cargo}/bin" "$(dirname "$(command -v cargo || echo /)")" /usr/bin; do
        if [ -x "$folder/cargo" ] && is_recent_rust "$(rust_version "$folder/rustc")"; then
            echo "$folder"
            return
        fi
    done
}

debian_mirror() {
    apt-get indextargets --format '$(REPO_URI)' 'Label: Debian' | sed -n 1p
}

# Sets up, and puts that Rust before any older one.
set_up() {
    tools/setup.sh
    use_rust
}

use_rust() {
    local folder
    folder=$(rust_folder)
    export PATH="${folder:+$folder:}$PATH"
}
use_rust

scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

fail() {
    echo "$*" >&2
    exit 1
}

# Copies the working tree to the new folder $1, without what builds leave behind.
copy_sources() {
    mkdir -p "$1"
    tar -cf - --exclude=./.git --exclude=./.target --exclude=./src/rust/target \
        --exclude=./node_modules --exclude=./site . |
        tar -xf - -C "$1"
}
