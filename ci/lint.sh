#!/bin/sh
# Every linter, on the product and its tests. The argument is a build folder with the program.
# With `quick` after it, clang-tidy is left out.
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

# The analyzer takes minutes, so `make quick` stops here.
[ "${2:-}" != quick ] || exit 0

# The flags of GCC's link-time optimiser mean nothing to clang. ANALYZER_NODES is the analyzer's
# budget for each function, by default clang's own.
echo "clang-tidy"
log=$(mktemp)
trap 'rm -f "$log"' EXIT
status=0
sources -name '*.c' -print0 | xargs -0 -n 4 -P "$(nproc)" clang-tidy -p "$1" --quiet \
    --extra-arg=-Wno-ignored-optimization-argument --extra-arg=-Wno-error \
    --extra-arg=-Xclang --extra-arg=-analyzer-config --extra-arg=-Xclang \
    --extra-arg=max-nodes="${ANALYZER_NODES:-225000}" \
    >"$log" 2>&1 || status=1
grep -v 'warnings\{0,1\} generated' "$log" || true
exit "$status"
