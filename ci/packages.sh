#!/bin/sh
# Installs the Debian packages of the groups given, if any are missing: as root, or through sudo.
# Where it cannot, it names them.
set -eu

wanted=
for group in "$@"; do
    case $group in
    build) wanted="$wanted gcc libc6-dev cmake ninja-build pkgconf libyaml-dev libjansson-dev
                   libxxhash-dev libcriterion-dev libsimde-dev libjs-chart.js" ;;
    rtl) wanted="$wanted g++ verilator libsystemc-dev zlib1g-dev liblz4-dev yosys iverilog ghdl" ;;
    mpi) wanted="$wanted libopenmpi-dev openmpi-bin" ;;
    lint) wanted="$wanted clang-format clang-tidy shellcheck" ;;
    abi) wanted="$wanted abigail-tools g++" ;;
    deb) wanted="$wanted dpkg-dev file" ;;
    install) wanted="$wanted git groff-base zsh libjson-validator-perl libyaml-libyaml-perl" ;;
    fuzz) wanted="$wanted clang libclang-rt-dev" ;;
    ns3) wanted="$wanted g++ libns3-dev" ;;
    browser) wanted="$wanted chromium" ;;
    coverage) wanted="$wanted gcovr" ;;
    *) echo "$0: $group: expected a group that this script lists" >&2 && exit 2 ;;
    esac
done

# shellcheck disable=SC2086 # a list of words
set -- $wanted
if ! command -v dpkg-query >/dev/null; then
    echo "This is not Debian, so nothing is installed. It needs the equivalents of: $*" >&2
    exit 0
fi

installed=$(dpkg-query --show --showformat='${db:Status-Status}:${Package} ' "$@" 2>/dev/null || true)
missing=
for package in "$@"; do
    case " $installed" in
    *" installed:$package "*) ;;
    *) missing="$missing $package" ;;
    esac
done
[ -n "$missing" ] || exit 0

if [ "$(id -u)" -eq 0 ]; then
    echo "Installing as root:$missing"
    as_root=
elif command -v sudo >/dev/null; then
    echo "Installing through sudo:$missing"
    as_root=sudo
else
    echo "Missing packages. As root, run: apt-get install$missing" >&2
    exit 2
fi

# One unreachable source fails the update, though the others may have all that is needed.
$as_root apt-get update -qq || true
# shellcheck disable=SC2086 # a list of words
if ! $as_root env DEBIAN_FRONTEND=noninteractive \
    apt-get install -y -qq --no-install-recommends $missing >/dev/null; then
    echo "Could not install them. As root, run: apt-get install$missing" >&2
    exit 2
fi
