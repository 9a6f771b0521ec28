# shellcheck shell=bash
# What the scripts that test whole commands share: a scratch folder, and the count of their cases.
checkout=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
build=$(realpath "${1:?expected a build folder}")
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
export SWITCHPROOF_CACHE=${SWITCHPROOF_CACHE:-$build/cache}
unset SWITCHPROOF_HOME MAKEFLAGS MAKELEVEL
: >"$scratch/results"

# Notes how the case $2 went. $1 is passed, failed or skipped.
note() {
    echo "$1" >>"$scratch/results"
    printf '%-7s %s\n' "$1" "$2"
}

# Runs the function $1 in an empty folder, up to its first command that fails.
check() {
    local folder=$scratch/$1 start=$SECONDS
    mkdir "$folder"
    (cd "$folder" && set -ex && "$1") >"$folder.log" 2>&1
    # shellcheck disable=SC2181 # under `if`, set -e would be ignored
    if [[ $? -eq 0 ]]; then
        note passed "$1 ($((SECONDS - start)) s)"
    else
        tail -n 30 "$folder.log" | cut -c -300
        note failed "$1"
    fi
}

finish() {
    local passed failed skipped
    passed=$(grep -c passed "$scratch/results" || true)
    failed=$(grep -c failed "$scratch/results" || true)
    skipped=$(grep -c skipped "$scratch/results" || true)
    echo "$passed passed, $failed failed, $skipped skipped"
    [[ $passed -gt 0 && $failed -eq 0 ]]
}

# The files of the checkout as they are now, without what is built.
copy_checkout() {
    mkdir -p "$1"
    tar -C "$checkout" -c --anchored --exclude=./.git --exclude=./.cache --exclude=./build \
        --exclude='./build-*' --exclude=./signoff --exclude=./switchproof-out . | tar -C "$1" -x
}
