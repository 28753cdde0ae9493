# Builds the wheels, the programs and the R source package. A tag such as v0.2.0 puts them in a draft release.
name: Release

on:
  push:
    tags: ["v*"]
  workflow_dispatch:

permissions:
  contents: read

jobs:
  build:
    strategy:
      fail-fast: false
      matrix:
        include:
          - { runner: ubuntu-22.04, name: linux-x86_64 }
          - { runner: ubuntu-22.04-arm, name: linux-aarch64 }
          # Homebrew's libraries need the system that they were built for.
          - { runner: macos-15, name: macos-arm64, oldest: "15.0" }
          - { runner: macos-15-intel, name: macos-x86_64, oldest: "15.0" }
    runs-on: ${{ matrix.runner }}
    env:
      MACOSX_DEPLOYMENT_TARGET: ${{ matrix.oldest }}
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
      - run: rustup update stable
      - run: make wheel
      - name: Build the programs
        run: |
          cargo build --release --locked
          mkdir dist
          cp target/wheels/*.whl dist
          tar -czf "dist/cmggm-${{ matrix.name }}.tar.gz" LICENSE -C target/release cmggm cmggm-tui
      - name: Test the wheel against the program
        run: |
          pip install dist/*.whl --requirement python/tests/requirements.txt
          CMGGM_PROGRAM="$PWD/target/release/cmggm" pytest python/tests
      - uses: actions/upload-artifact@v4
        with:
          name: ${{ matrix.name }}
          path: dist

  r:
    runs-on: ubuntu-24.04
    env:
      _R_CHECK_FORCE_SUGGESTS_: "false"
    steps:
      - uses: actions/checkout@v4
      - run: rustup update stable
      - run: make package-deps
      - run: R CMD build r && R CMD check --no-manual cmggm_*.tar.gz
      - uses: actions/upload-artifact@v4
        with:
          name: r
          path: cmggm_*.tar.gz

  release:
    if: github.ref_type == 'tag'
    needs: [build, r]
    runs-on: ubuntu-24.04
    permissions:
      contents: write
    steps:
      - uses: actions/download-artifact@v4
        with:
          merge-multiple: true
      - run: gh release create "$GITHUB_REF_NAME" ./* --draft --repo "$GITHUB_REPOSITORY"
        env:
          GH_TOKEN: ${{ github.token }}
