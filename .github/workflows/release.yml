# Builds the packages for all three systems. A tag such as v1.2.3 also drafts a release of them.
name: Release

on:
  push:
    tags: ["v*"]
  workflow_dispatch:

permissions:
  contents: read

env:
  RUSTUP_TOOLCHAIN: "1.95"

jobs:
  audit:
    runs-on: ubuntu-latest
    timeout-minutes: 30
    steps:
      - uses: actions/checkout@v5
        with:
          persist-credentials: false
      - run: rustup toolchain install "$RUSTUP_TOOLCHAIN" --profile minimal
      - name: Check that the tag is the version
        if: github.ref_type == 'tag'
        run: |
          id=$(cargo pkgid --package picket)
          test "v${id##*[#@]}" = "$GITHUB_REF_NAME"
      - run: cargo install --locked cargo-deny@0.20.2
      - run: cargo deny --workspace --locked check
      - run: npm --prefix ui audit
      - run: npm --prefix packaging audit

  bundle:
    strategy:
      fail-fast: false
      matrix:
        include:
          # The packages need a C library no older than the one that they were built with.
          - { system: linux, runner: ubuntu-latest, container: "rust:1.95-bookworm" }
          - { system: windows, runner: windows-latest }
          - { system: macos, runner: macos-latest }
    runs-on: ${{ matrix.runner }}
    container: ${{ matrix.container }}
    timeout-minutes: 90
    defaults:
      run:
        shell: bash
    steps:
      - uses: actions/checkout@v5
        with:
          persist-credentials: false
      - uses: actions/setup-node@v5
        with:
          node-version: 22
      - run: rustup toolchain install "$RUSTUP_TOOLCHAIN" --profile minimal
      - name: Install NSIS
        if: matrix.system == 'windows'
        run: |
          choco install nsis --yes --no-progress
          echo 'C:\Program Files (x86)\NSIS' >> "$GITHUB_PATH"
      - run: cargo xtask bundle
      - uses: actions/upload-artifact@v6
        with:
          name: ${{ matrix.system }}
          path: target/bundle/
          if-no-files-found: error

  release:
    if: github.ref_type == 'tag'
    needs: [audit, bundle]
    runs-on: ubuntu-latest
    timeout-minutes: 10
    permissions:
      contents: write
    steps:
      - uses: actions/download-artifact@v7
        with:
          merge-multiple: true
      - name: Draft the release
        env:
          GH_REPO: ${{ github.repository }}
          GH_TOKEN: ${{ github.token }}
        run: |
          sums=$(sha256sum -- *)
          echo "$sums" > SHA256SUMS
          gh release create "$GITHUB_REF_NAME" --draft --verify-tag --generate-notes ./*
