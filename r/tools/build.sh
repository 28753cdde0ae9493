# Puts the package's Rust library at $1. Makevars runs it in src/.
set -eu

if [ -n "${CMGGM_R_LIBRARY:-}" ]; then
    exec ln -sf "$CMGGM_R_LIBRARY" "$1"
fi

# RStudio and R.app do not read the shell's profile.
PATH="$PATH:$HOME/.cargo/bin"
if ! command -v cargo >/dev/null 2>&1; then
    echo "cmggm needs Rust to install, and cargo is not on the PATH. Get it from https://rustup.rs" >&2
    exit 1
fi

if [ -z "${CARGO_TARGET_DIR:-}" ]; then
    CARGO_TARGET_DIR=$(mktemp -d)
    trap 'rm -rf "$CARGO_TARGET_DIR"' EXIT
fi
cargo build --release --locked --manifest-path workspace/Cargo.toml --package cmggm-r --target-dir "$CARGO_TARGET_DIR"
cp "$CARGO_TARGET_DIR/release/libcmggm_r.a" "$1"
