#!/bin/sh
# Holds each folder to what it may use: its includes, and the calls that its objects really make.
# The argument is a build folder in which the program is built.
set -eu
cd "$(dirname "$0")/.."

# A folder, those whose own headers it may include, and those that it may also call through the
# public API.
table='
include    :                           :
examples   :                           :
base       :                           :
scenario   : base                      :
model      : base scenario             :
theory     : base scenario             :
validators : base scenario theory      :
formats    : base scenario theory      : model
report     : base formats              : scenario theory model validators
cosim      : base scenario model formats : validators
jobs       : base formats validators   : scenario theory model report cosim
cli        : base                      : scenario theory model validators formats report cosim jobs'
folders=$(echo "$table" | cut -d: -f1)

# These two print "HOW USER USED WHERE" for each use.
includes() {
    # shellcheck disable=SC2086 # a list of words
    grep -rnE --include='*.[ch]' --include='*.cpp' '^ *# *include *["<][a-z_.]+/' $folders |
        sed -E 's|^(([a-z]+)/[^:]*:[0-9]+):[^"<]*["<]([a-z_.]+)/.*|includes \2 \3 \1|' |
        grep -vE '^includes [a-z]+ (switchproof|sys|linux|Random123) '
}

calls() {
    ninja -C "$1" -t inputs switchproof | grep '\.o$' | (cd "$1" && xargs nm -APg) | awk '
        match($1, /sp_[a-z]+/) { folder = substr($1, RSTART + 3, RLENGTH - 3) }
        !RSTART { next }
        $3 == "U" { uses[folder " " $2] = 1; next }
        { home[$2] = folder }
        END {
            for (use in uses)
                if (split(use, part, " ") && part[2] in home)
                    print "calls", part[1], home[part[2]], part[2]
        }'
}

judge() {
    TABLE=$table awk '
        BEGIN {
            for (n = split(ENVIRON["TABLE"], rows, "\n"); n; n--) {
                split(rows[n], cell, " *:")
                may["includes", cell[1]] = " " cell[1] cell[2] " "
                may["calls", cell[1]] = " " cell[1] cell[2] cell[3] " "
            }
        }
        { seen[$1] = 1 }
        !index(may[$1, $2], " " $3 " ") { print $4 ": " $2 "/ " $1 " " $3 "/"; bad = 1 }
        END { exit bad || !seen["includes"] || !seen["calls"] }'
}

uses=$(includes && calls "$1")
echo "$uses" | judge || { echo "These go against the table in $0." >&2 && exit 1; }
for planted in 'includes cli model here' 'calls validators formats here' \
    'includes model theory here' 'calls model theory here' 'calls scenario theory here'; do
    if printf '%s\n%s\n' "$uses" "$planted" | judge >/dev/null; then
        echo "$0 lets this through: $planted" >&2 && exit 1
    fi
done

# Of scenario/, the checks may see only the layouts that they judge. They may reach no other header
# there, even through another, and call nothing that these and the public API do not declare.
judged='scenario/network/network.h scenario/network/routes.h scenario/network/graph_layout.h
        scenario/network/graph_order.h scenario/workload/work.h'

shared_with_checks() {
    # shellcheck disable=SC2046 # lists of words
    cc -MM -D_GNU_SOURCE -I. -Iinclude $(find theory validators -name '*.c') |
        grep -oE '\bscenario/[a-z_/]+\.h' | sort -u
    echo "$uses" | awk '$1 == "calls" && $2 ~ /^(theory|validators)$/ && $3 == "scenario" { print $4 }'
}

judge_shared() {
    # shellcheck disable=SC2086 # a list of words
    allowed=$(printf '%s\n' $judged && grep -ohE '\bsp_[a-z0-9_]+' $judged include/switchproof/*.h)
    ! grep -vxF "$allowed"
}

shared=$(shared_with_checks)
echo "$shared" | judge_shared ||
    { echo "theory/ or validators/ uses these, which the model uses too." >&2 && exit 1; }
for planted in scenario/switch.h sp_period_ns; do
    if printf '%s\n%s\n' "$shared" "$planted" | judge_shared >/dev/null; then
        echo "$0 lets this through: $planted" >&2 && exit 1
    fi
done
