#!/bin/sh
# Installs what the build needs from the system, if it is missing: OpenBLAS, pkg-config and a C compiler.
# With the argument "packages", also what the tests of the Python and R packages need.
set -eu

for_packages=${1:-}
r_packages='c("igraph", "lintr", "testthat")'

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

have_r_packages() {
    have Rscript && Rscript -e "quit(status = !all($r_packages %in% .packages(TRUE)))"
}

# Debian has R's packages too. Elsewhere they come from CRAN, once R is there.
have_r() {
    if have apt-get; then have_r_packages; else have Rscript; fi
}

# Prints the names of the missing ones among its arguments: OpenBLAS, pkg-config, the C compiler, Python, R.
missing() {
    names=
    have_openblas || names="$names $1"
    have pkg-config || names="$names $2"
    have cc || names="$names $3"
    if [ -n "$for_packages" ]; then
        python3 -c 'import ensurepip' 2>/dev/null || names="$names $4"
        have_r || names="$names $5"
    fi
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

install_wanted() {
    echo "The build needs: $wanted" >&2
    if have apt-get; then
        r="--no-install-recommends r-base-dev r-cran-igraph r-cran-lintr r-cran-testthat"
        packages=$(missing libopenblas-dev pkg-config build-essential python3-venv "$r")
        install="apt-get install -y $packages"
        need_root "$install"
        # One unreachable repository fails the update, yet the install may well succeed.
        $sudo apt-get update || true
        sudo="$sudo env DEBIAN_FRONTEND=noninteractive"
    elif have dnf; then
        install="dnf install -y $(missing openblas-devel pkgconf-pkg-config gcc python3 R-core-devel)"
        need_root "$install"
    elif have brew; then
        install="brew install $(missing openblas pkgconf gcc python r)"
        sudo=
    else
        give_up "found none of apt-get, dnf and brew. Install these with their development files, then try again: $wanted"
    fi

    $sudo $install || give_up "the installation failed. Get this to succeed, then try again: $install"

    wanted=$(missing OpenBLAS pkg-config cc Python R)
    [ -z "$wanted" ] || give_up "still not found after \"$install\": $wanted"
}

have cargo || give_up "cargo is not on the PATH. Install Rust from https://rustup.rs, then try again."

wanted=$(missing OpenBLAS pkg-config cc Python R)
[ -z "$wanted" ] || install_wanted

if [ -n "$for_packages" ] && ! have_r_packages; then
    Rscript -e "dir.create(own <- Sys.getenv('R_LIBS_USER'), FALSE, TRUE)" \
        -e "install.packages($r_packages, own, 'https://cloud.r-project.org')"
    have_r_packages || give_up "these R packages could not be installed: $r_packages"
fi
