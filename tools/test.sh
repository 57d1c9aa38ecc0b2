#!/usr/bin/env bash
# Sets up, then runs every test and check. A failing step does not stop the later ones.
#   --quick  leaves out R CMD check, the browser and the site, and lints only the changed R files.
#   --long   runs only the R tests, with the heavy simulations that the others leave out.
source "$(dirname "$0")/common.sh"

case "$*" in
"" | --quick) mode="$*" && export BAYSC_LONG= ;;
--long) mode="$*" && export BAYSC_LONG=true ;;
*) fail "Usage: tools/test.sh [--quick | --long]" ;;
esac
export NOT_CRAN=true TESTTHAT_PARALLEL=true TESTTHAT_CPUS="${TESTTHAT_CPUS:-2}"

set_up
if ! cargo fmt --version >/dev/null 2>&1 || ! cargo clippy --version >/dev/null 2>&1; then
    command -v rustup >/dev/null || fail "Install rustfmt and clippy for your Rust, then run this again."
    rustup component add rustfmt clippy
fi
features=()
if is_recent_rust "$(rust_version rustc)" 1.89; then
    features=(--features avx512)
fi

passed=0 failed=0 skipped=0
failures=()
checked="$scratch/BaySC.Rcheck"

# Runs a function as one step. One that fails without a failing test counts as one failure.
step() {
    local before=$failed
    printf '\n== %s\n' "$1"
    if ! "$2"; then
        failures+=("$1")
        [ "$failed" -gt "$before" ] || failed=$((failed + 1))
    fi
}

# Adds up lines of "passed failed skipped"; fails when no test ran.
tally() {
    local p f s before=$((passed + failed))
    while read -r p f s; do
        passed=$((passed + p)) failed=$((failed + f)) skipped=$((skipped + s))
    done
    [ $((passed + failed)) -gt "$before" ]
}

# In R's environment and the release profile, cargo shares compiled crates with the install.
in_workspace() {
    (cd src/rust && R CMD cargo "$@")
}

rust_format() {
    in_workspace fmt --all --check
}

rust_lint() {
    in_workspace clippy --release --locked --workspace "${features[@]}" --all-targets -- -D warnings
}

rust_tests() {
    local log="$scratch/cargo.log" status=0
    local summary='^test result: .* ([0-9]+) passed; ([0-9]+) failed; ([0-9]+) ignored.*'
    in_workspace test --release --locked --workspace "${features[@]}" --no-fail-fast |
        tee "$log" || status=1
    tally < <(sed -En "s/$summary/\1 \2 \3/p" "$log") && return $status
}

# The check looks for dependency cycles in the repositories; an empty one keeps it offline.
check_tarball() (
    cd "$scratch"
    mkdir -p repository/src/contrib && touch repository/src/contrib/PACKAGES
    echo "options(repos = c(CRAN = 'file://$scratch/repository'))" >profile.R
    R CMD build sources && R_PROFILE_USER="$scratch/profile.R" R CMD check --no-manual BaySC_*.tar.gz
)

tally_testthat() {
    local summary='^\[ FAIL ([0-9]+) \| WARN [0-9]+ \| SKIP ([0-9]+) \| PASS ([0-9]+) \].*'
    tally < <(sed -En "s/$summary/\3 \1 \2/p" | tail -n 1)
}

r_check() {
    local status=0 log
    copy_sources "$scratch/sources" && check_tarball || status=1
    grep -Eq '^Status: (OK|[0-9]+ NOTEs?)$' "$checked/00check.log" || status=1
    if grep -Eq '^\* checking whether .* installed \.\.\. (ERROR|WARNING)' "$checked/00check.log"; then
        cat "$checked/00install.out"
    fi
    log=$(cat "$checked"/tests/testthat.Rout*) || return 1
    sed -n '/^> test_check/,$p' <<<"$log"
    tally_testthat <<<"$log" && return $status
}

r_tests() {
    local status=0 log="$scratch/testthat.log"
    mkdir -p "$checked"
    R CMD INSTALL --no-docs --no-byte-compile --library="$checked" . || return 1
    (cd tests && R_LIBS="$checked${R_LIBS:+:$R_LIBS}" Rscript testthat.R) 2>&1 | tee "$log" || status=1
    tally_testthat <"$log" && return $status
}

script_lint() {
    npm run --silent lint
}

browser_tests() {
    local log="$scratch/browser.log" status=0
    npm run --silent test | tee "$log" || status=1
    tally < <(sed -En 's/^# (pass|fail|skipped) //p' "$log" | paste -s) && return $status
}

site() {
    tools/site.sh "$scratch/site"
}

r_lint() {
    local changed=()
    if [ "$mode" = --quick ]; then
        mapfile -t changed < <(git diff --name-only --diff-filter=d HEAD && git ls-files -o --exclude-standard)
        [ ${#changed[@]} -gt 0 ] || return 0
    fi
    Rscript tools/lint.R "${changed[@]}"
}

if [ "$mode" != --long ]; then
    step "rustfmt" rust_format
    step "clippy" rust_lint
    step "cargo test" rust_tests
fi
if [ -n "$mode" ]; then
    step "testthat" r_tests
else
    step "R CMD check and testthat" r_check
fi
export R_LIBS="$checked${R_LIBS:+:$R_LIBS}"
if [ "$mode" != --long ]; then
    step "lintr" r_lint
    step "Prettier, ESLint and tsc" script_lint
fi
if [ -z "$mode" ]; then
    step "the map in Chromium and Firefox" browser_tests
    step "pkgdown" site
fi

echo
[ ${#failures[@]} -eq 0 ] || printf 'Failed: %s\n' "${failures[@]}"
echo "$passed passed, $failed failed, $skipped skipped"
[ "$failed" -eq 0 ]
