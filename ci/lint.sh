#!/bin/sh
# Every linter, on the product and its tests. The argument is a build folder with the program.
set -eu
cd "$(dirname "$0")/.."

sources() {
    find base bench cli cosim examples formats include jobs model report scenario tests theory validators "$@"
}

echo "clang-format"
sources \( -name '*.[ch]' -o -name '*.cpp' \) -exec clang-format --dry-run --Werror {} +

echo "shellcheck"
shellcheck .ci/run ci/*.sh

echo "layers"
sh ci/lint-layers.sh "$1"

echo "verilator --lint-only"
sh ci/lint-rtl.sh

# The flags of GCC's link-time optimiser mean nothing to clang. The analyzer's budget for each
# function is a 25th of its default, for time; .ci/run lowers it further.
echo "clang-tidy"
log=$(mktemp)
trap 'rm -f "$log"' EXIT
status=0
sources -name '*.c' -print0 | xargs -0 -n 4 -P "$(nproc)" clang-tidy -p "$1" --quiet \
    --extra-arg=-Wno-ignored-optimization-argument --extra-arg=-Wno-error \
    --extra-arg=-Xclang --extra-arg=-analyzer-config --extra-arg=-Xclang --extra-arg=max-nodes="${ANALYZER_NODES:-9000}" \
    >"$log" 2>&1 || status=1
grep -v 'warnings\{0,1\} generated' "$log" || true
exit "$status"
