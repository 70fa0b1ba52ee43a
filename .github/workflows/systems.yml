# Builds and tests Picket on real Windows and macOS, and opens its window there.
name: Windows and macOS

on:
  push:
  pull_request:

permissions:
  contents: read

concurrency:
  group: systems-${{ github.ref }}
  cancel-in-progress: true

env:
  RUSTUP_TOOLCHAIN: "1.95"

jobs:
  test:
    strategy:
      fail-fast: false
      matrix:
        system: [windows, macos]
    runs-on: ${{ matrix.system }}-latest
    timeout-minutes: 120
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
      - run: rustup toolchain install "$RUSTUP_TOOLCHAIN" --profile minimal --component clippy
      - name: Install NSIS
        if: matrix.system == 'windows'
        run: |
          choco install nsis --yes --no-progress
          echo 'C:\Program Files (x86)\NSIS' >> "$GITHUB_PATH"
      - name: Run Clippy and the unit tests, and open the window
        run: cargo xtask ${{ matrix.system }}
      - name: Check that no program needs the C runtime's DLL
        if: matrix.system == 'windows'
        run: |
          for program in picket picketd; do
            test -f "target/release/$program.exe"
            if grep --ignore-case --quiet vcruntime140.dll "target/release/$program.exe"; then exit 1; fi
          done
      - uses: actions/upload-artifact@v6
        if: matrix.system == 'windows'
        with:
          name: windows
          path: target/bundle/
          if-no-files-found: error
