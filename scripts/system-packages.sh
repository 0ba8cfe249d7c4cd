#!/bin/sh
# Installs the system packages that are missing for one purpose: build, browser or peers.
# pycairo has no Linux wheel, so building it takes cairo's headers, a compiler and Python's headers.
set -eu
python=${PYTHON:-python3}

has() { command -v "$1" >/dev/null 2>&1; }

for tool in apt-get dnf pacman brew ""; do
    if [ -z "$tool" ] || has "$tool"; then break; fi
done

# need APT DNF PACMAN BREW: the same thing by each manager's name for it.
packages=""
need() {
    case $tool in
        dnf) name=$2 ;;
        pacman) name=$3 ;;
        brew) name=$4 ;;
        *) name=$1 ;;
    esac
    packages="$packages${name:+ $name}"
}

case $1 in
    build)
        has "$python" || need "python3 python3-venv python3-dev" python3-devel python python
        if has "$python"; then
            if ! "$python" -c 'import sys; sys.exit(sys.version_info < (3, 11))'; then
                echo "Fiddlehead needs Python 3.11 or later. Name one, as in: make demo PYTHON=python3.12" >&2
                exit 1
            fi
            "$python" -c 'import ensurepip' 2>/dev/null || need python3-venv python3-pip python-pip ""
            headers=$("$python" -c 'import sysconfig; print(sysconfig.get_path("include"))')
            [ -f "$headers/Python.h" ] || need python3-dev python3-devel "" ""
        fi
        has cc || need "gcc libc6-dev" gcc gcc ""
        has pkg-config || need pkg-config pkgconf-pkg-config pkgconf pkgconf
        pkg-config --exists cairo 2>/dev/null || need libcairo2-dev cairo-devel cairo cairo
        ;;
    browser)
        has chromium || has chromium-browser || has google-chrome || need chromium chromium chromium ""
        ;;
    peers)
        if [ "$tool" != apt-get ]; then
            echo "The benchmark's peers are Debian's fractalnow, flam3-utils, flam3-palette and contextfree." >&2
            exit 1
        fi
        has fractalnow || need fractalnow
        has flam3-render || need "flam3-utils flam3-palette"
        has cfdg || need contextfree
        [ -e /usr/include/mpc.h ] || need "libmpfr-dev libmpc-dev libgmp-dev"
        pkg-config --exists pangocairo || need libpango1.0-dev
        ;;
esac
[ -n "$packages" ] || exit 0

sudo=""
[ "$(id -u)" = 0 ] || sudo="sudo "
case $tool in
    apt-get) command="${sudo}apt-get update -qq && ${sudo}apt-get install -y -qq --no-install-recommends$packages" ;;
    dnf) command="${sudo}dnf install -y$packages" ;;
    pacman) command="${sudo}pacman -S --needed --noconfirm$packages" ;;
    brew) command="brew install$packages" sudo="" ;;
    *) echo "Install these (by their Debian names), then run make again:$packages" >&2; exit 1 ;;
esac

# sudo may ask for a password only where someone can type it.
if [ -n "$sudo" ] && ! { has sudo && { sudo -n true 2>/dev/null || [ -t 0 ]; }; }; then
    printf 'Some system packages are missing, and installing them needs root. Run this, then make again:\n  %s\n' "$command" >&2
    exit 1
fi
printf 'Some system packages are missing. Installing them with:\n  %s\n' "$command"
if ! DEBIAN_FRONTEND=noninteractive sh -c "$command"; then
    printf 'That failed. Run it with the rights that it needs, then make again:\n  %s\n' "$command" >&2
    exit 1
fi
