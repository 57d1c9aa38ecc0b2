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
export PATH="${CARGO_HOME:-$HOME/.cargo}/bin:$PATH"
cd "$root"

scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

fail() {
    echo "$*" >&2
    exit 1
}

# Copies the working tree to the new folder $1, without what builds leave behind.
copy_sources() {
    mkdir -p "$1"
    tar -cf - --exclude=./.git --exclude=./.target --exclude=./src/rust/target . |
        tar -xf - -C "$1"
}
