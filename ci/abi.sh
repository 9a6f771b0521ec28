#!/usr/bin/env bash
# Holds the public headers to their two promises. Released source keeps compiling, and a program that
# is linked to this SONAME keeps running. The argument is a build folder with the shared library.
# With `record` after it, the layout of a new SONAME is written to tests/released/ instead.
# shellcheck disable=SC2317 # the cases are called by name
set -uo pipefail
# shellcheck source=ci/cases.sh
source "$(dirname "$0")/cases.sh"
released=$checkout/tests/released
soname=$(readelf -d "$(find "$build" -name libswitchproof.so)" | sed -n 's/.*soname: \[\(.*\)\]/\1/p')

# Prints the layout of the headers under $1. Its probe is a library with a pointer to each type and
# function that they name, which takes a second to build where the real one takes a minute.
layout_of() {
    (cd "$1" && printf '#include <%s>\n' switchproof/*.h) >probe.c
    cc -E -P -I"$1" probe.c | grep -oE '\bsp_[a-z0-9_]+' | sort -u |
        sed 's/.*/__typeof__(&) *abi_&;/' >pointers.c
    cat pointers.c >>probe.c
    cc -g -fno-eliminate-unused-debug-types -shared -fPIC -I"$1" probe.c -o probe.so
    abidw --no-architecture --no-show-locs --no-corpus-path --no-comp-dir-path --no-elf-needed \
        --type-id-style hash "${@:2}" probe.so
}

api_of() {
    layout_of "$1" --load-all-types | awk -f "$checkout/ci/api-list.awk" | grep -iE '^(type )?sp_'
    cc -E -dM -I"$1" probe.c | grep -oiE '^#define sp_\w+'
}

has_recorded_layout() {
    layout_of "$1" >now.abi
    gunzip <"$released/$soname.abi.gz" >recorded.abi &&
        abidiff --no-added-syms --leaf-changes-only recorded.abi now.abi
}

has_released_api() {
    api_of "$1" >now.txt
    ! grep -vxFf now.txt "$released/api.txt"
}

# $1 must fail once the sed script $3 has changed the header $2.
notices() {
    rm -rf changed
    cp -r "$checkout/include" changed
    sed -i "$3" "changed/switchproof/$2"
    if cmp -s {changed,"$checkout/include"}/switchproof/"$2"; then return 1; fi
    cc -fsyntax-only -Ichanged "changed/switchproof/$2"
    if "$1" "$PWD/changed"; then return 1; fi
}

the_layout_is_that_of_the_soname() {
    has_recorded_layout "$checkout/include" || {
        echo "The layout is not that of $soname. Raise the minor version, and run: make record_abi"
        return 1
    }
}

a_changed_layout_is_noticed() {
    has_recorded_layout "$checkout/include"
    notices has_recorded_layout engine.h 's/^} sp_engine_config;/uint64_t more; &/'
    notices has_recorded_layout cluster.h 's/uint32_t rank, size/uint32_t size, rank/'
    notices has_recorded_layout metrics.h 's/SP_STABLE, SP_SATURATED/SP_SATURATED, SP_STABLE/'
}

the_released_api_is_all_there() {
    has_released_api "$checkout/include"
}

a_break_of_the_api_is_noticed() {
    notices has_released_api engine.h 's/uint32_t threads/uint32_t workers/'
    notices has_released_api engine.h 's/sp_real max_time_ns/int first; &/'
    notices has_released_api run.h 's/sp_model_subject(void)/sp_model_subject(int)/'
}

# A function that lacks `extern "C"` would get a mangled name.
each_header_works_from_cpp_by_itself() {
    for header in "$checkout"/include/switchproof/*.h; do
        echo "#include <switchproof/${header##*/}>" >user.cpp
        cc -x c -std=c17 -Wall -Wextra -pedantic -Werror -I"$checkout/include" -fsyntax-only user.cpp
        cc -x c -I"$checkout/include" -fsyntax-only -aux-info declared user.cpp
        sed -n 's/.* extern .*\b\(sp_\w*\) (.*/auto use_\1 = \1;/p' declared >>user.cpp
        c++ -std=c++11 -Wall -Wextra -pedantic -Werror -I"$checkout/include" -c user.cpp
        nm -u user.o >>wanted
    done
    grep -w sp_run_with wanted
    if grep ' _Z' wanted; then return 1; fi
}

if [[ ${2:-} == record ]]; then
    if [[ -e $released/$soname.abi.gz ]]; then
        echo "$soname has its layout. A new one needs a new minor version in CMakeLists.txt." >&2
        exit 2
    fi
    rm -f "$released"/*.abi.gz
    cd "$scratch" && layout_of "$checkout/include" | gzip -9n >"$released/$soname.abi.gz"
    exit
fi

for case in the_layout_is_that_of_the_soname a_changed_layout_is_noticed \
    the_released_api_is_all_there a_break_of_the_api_is_noticed each_header_works_from_cpp_by_itself; do
    check "$case"
done
finish
