# The README's two commands, on each system.
name: README

on: [push, pull_request]

permissions:
  contents: read

jobs:
  commands:
    strategy:
      fail-fast: false
      matrix:
        include:
          - { os: ubuntu-latest, python: python3, bin: .venv/bin }
          - { os: macos-latest, python: python3, bin: .venv/bin }
          - { os: windows-latest, python: python, bin: .venv/Scripts }
    runs-on: ${{ matrix.os }}
    timeout-minutes: 45
    defaults:
      run:
        shell: bash
    env:
      PYTHON: ${{ matrix.python }}
      BIN: ${{ matrix.bin }}
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.12"
      - name: Install, and verify the 32x32 lattice
        run: |
          "$PYTHON" -m venv .venv && "$BIN/pip" install . && "$BIN/fisherzeros" verify 32x32 --digits 300
      - name: Run the tests
        env:
          PYTHONUTF8: "1" # the tests read the manual, which is not in Windows' own encoding
        run: |
          "$PYTHON" -m venv .venv && "$BIN/pip" install ".[dev]" && "$BIN/pytest" -n auto
