#!/bin/sh
# Installs what the build needs from the system, if it is missing: OpenBLAS, pkg-config and a C compiler.
set -eu

have() { command -v "$1" >/dev/null 2>&1; }

have_openblas() {
    if have pkg-config && pkg-config --exists openblas; then
        return 0
    fi
    # Without a .pc file the build still finds a library on the linker's path, or in Homebrew's keg.
    if have cc && [ -e "$(cc -print-file-name=libopenblas.so)" ]; then
        return 0
    fi
    have brew && brew list --versions openblas >/dev/null 2>&1
}

# Prints the names of the missing ones among its arguments: OpenBLAS, pkg-config, the C compiler.
missing() {
    names=
    have_openblas || names="$names $1"
    have pkg-config || names="$names $2"
    have cc || names="$names $3"
    echo "${names# }"
}

give_up() {
    echo "error: $1" >&2
    exit 1
}

# The arguments are the installing command, as it is shown to the user.
need_root() {
    sudo=
    [ "$(id -u)" != 0 ] || return 0
    have sudo || give_up "system packages are missing, and there is no sudo. Run this as root, then try again: $*"
    sudo=sudo
}

have cargo || give_up "cargo is not on the PATH. Install Rust from https://rustup.rs, then try again."

wanted=$(missing OpenBLAS pkg-config cc)
[ -n "$wanted" ] || exit 0
echo "The build needs: $wanted" >&2

if have apt-get; then
    packages=$(missing libopenblas-dev pkg-config build-essential)
    install="apt-get install -y $packages"
    need_root "$install"
    # One unreachable repository fails the update, yet the install may well succeed.
    $sudo apt-get update || true
    sudo="$sudo env DEBIAN_FRONTEND=noninteractive"
elif have dnf; then
    install="dnf install -y $(missing openblas-devel pkgconf-pkg-config gcc)"
    need_root "$install"
elif have brew; then
    install="brew install $(missing openblas pkgconf gcc)"
    sudo=
else
    give_up "found none of apt-get, dnf and brew. Install these with their development files, then try again: $wanted"
fi

$sudo $install || give_up "the installation failed. Get this to succeed, then try again: $install"

wanted=$(missing OpenBLAS pkg-config cc)
[ -z "$wanted" ] || give_up "still not found after \"$install\": $wanted"
