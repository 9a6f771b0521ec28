#!/usr/bin/env bash
# Threaded work under ThreadSanitizer. The argument is a build folder made with -DSP_RACES=ON.
# shellcheck disable=SC2317 # the cases are called by name
set -uo pipefail
# shellcheck source=ci/cases.sh
source "$(dirname "$0")/cases.sh"
fabric=$checkout/tests/parallel/fabric.yaml
export TSAN_OPTIONS='halt_on_error=1 exitcode=66'

# GCC 12's runtime cannot start under the wider address randomisation of recent kernels.
launch=()
"$build/switchproof" --version &>/dev/null || launch=(setarch "$(uname -m)" -R)
switchproof() {
    "${launch[@]}" "$build/switchproof" "$@"
}

# The words must give one digest on one thread and on three.
threads_agree() {
    switchproof run "$@" --threads 1 --json - >one.json
    switchproof run "$@" --threads 3 --json - >three.json
    grep -F "$(grep -m 1 '"digest"' one.json || echo none)" three.json
}

the_sanitizer_is_in_the_program() {
    nm "$build/switchproof" | grep __tsan_write8
}

a_fabric_has_no_race() {
    threads_agree "$fabric" --trace trace.json --out report
    threads_agree "$fabric" --set fabric.partition=scatter --set fabric.routing=spray \
        --set 'traffic={pattern: uniform, load: 0.5}' --set 'run={warmup_cycles: 2000, measure_cycles: 8000}'
}

a_graph_has_no_race() {
    threads_agree "$checkout/tests/formats/samples/graph.yaml" --set graph.max_time_ns=50000
}

a_sweep_has_no_race() {
    switchproof sweep "$fabric" --vary seed=1,2,3 --set fabric.threads=2 --threads 3 \
        --set traffic.collective.bytes=100000
    switchproof sweep "$checkout/configs/examples/mesh_edge.yaml" --vary seed=1,2 --threads 2 \
        --set 'run={warmup_cycles: 500, measure_cycles: 2000}'
    switchproof validate "$checkout/configs/examples/tor_incast.yaml" --set ports=4 \
        --set traffic.senders=3 --set traffic.flow_bytes=20000 --layer 1,2 --threads 3
}

for case in the_sanitizer_is_in_the_program a_fabric_has_no_race a_graph_has_no_race \
    a_sweep_has_no_race; do
    check "$case"
done
finish
