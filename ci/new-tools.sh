#!/bin/sh
# Runs the RTL tests that are already built in the folder $1 on the newest Verilator and Yosys of
# conda-forge. They are installed in that folder, unless SWITCHPROOF_NEW_TOOLS names a prefix that
# has them.
set -eu
cd "$(dirname "$0")/.."
build=$(cd "$1" && pwd)
prefix=${SWITCHPROOF_NEW_TOOLS:-$build/new-tools}

if [ -z "${SWITCHPROOF_NEW_TOOLS:-}" ] && [ ! -e "$prefix/installed" ]; then
    if ! command -v micromamba >/dev/null; then
        echo "$0: micromamba is not installed. Install it, or set SWITCHPROOF_NEW_TOOLS to a" \
            "folder that has bin/verilator_bin, bin/yosys and bin/yosys-abc." >&2
        exit 2
    fi
    rm -rf "$prefix"
    micromamba create --quiet --yes --prefix "$prefix" --channel conda-forge verilator yosys
    touch "$prefix/installed"
fi
prefix=$(cd "$prefix" && pwd)
for tool in verilator_bin yosys yosys-abc; do
    test -x "$prefix/bin/$tool" || { echo "$0: $prefix/bin has no $tool" >&2 && exit 2; }
done

unset VERILATOR_ROOT
PATH=$prefix/bin:$PATH
"$build/switchproof" doctor cosim prove
sh ci/lint-rtl.sh
sh ci/test.sh "$build/cosim_tests"
