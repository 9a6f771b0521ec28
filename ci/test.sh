#!/bin/sh
# Runs Criterion programs, and fails if any fails or runs no test. A program that is linked to
# another library's main runs nothing and exits 0, so the count is what is trusted.
set -eu

log=$(mktemp)
tap=$(mktemp)
trap 'rm -f "$log" "$tap"' EXIT
passed=0
failed=0
skipped=0
status=0
for program in "$@"; do
    echo "$program"
    : >"$tap"
    "$program" --tap="$tap" --color=never --jobs "$(nproc)" >"$log" 2>&1 || status=1
    cat "$log"
    counts=$(sed -n 's/.*Synthesis: Tested: \([0-9]*\) | Passing: \([0-9]*\) .*/\1 \2/p' "$log")
    tested=${counts% *}
    passing=${counts#* }
    if [ "${tested:-0}" -eq 0 ]; then
        echo "$program ran no test" >&2
        status=1
    fi
    # A leak is found as a test's process exits, after Criterion has counted it as passed.
    if grep -q 'ERROR: LeakSanitizer' "$log"; then
        status=1
    fi
    # Criterion's own counts leave out the tests that were skipped.
    sed -n 's/^ok - \(.*[^ ]\) *# SKIP/skipped \1:/p' "$tap"
    skipped=$((skipped + $(grep -c '# SKIP' "$tap" || true)))
    passed=$((passed + ${passing:-0}))
    failed=$((failed + ${tested:-0} - ${passing:-0}))
done
echo "$passed passed, $failed failed, $skipped skipped"
[ "$status" -eq 0 ] && [ "$failed" -eq 0 ] && [ "$passed" -gt 0 ]
