name: Test

on:
  push:
    branches: [main]
  pull_request:
  workflow_dispatch:

permissions:
  contents: read

jobs:
  test:
    strategy:
      fail-fast: false
      matrix:
        system: [ubuntu-latest, macos-latest, windows-latest]
        python: ["3.11", "3.14"]
    runs-on: ${{ matrix.system }}
    timeout-minutes: 45
    steps:
      - uses: actions/checkout@v7
      - uses: actions/setup-python@v7
        with:
          python-version: ${{ matrix.python }}
          cache: pip
          cache-dependency-path: constraints.txt
      - name: Find Chrome, without which the browser tests would skip
        run: |
          import start, subprocess
          start.install("test")
          check = "from scripts.browser import chromium; assert chromium(), 'no Chrome'"
          subprocess.run([start.PYTHON, "-c", check], check=True)
        shell: python
        env:
          PYTHONPATH: .
      - run: python start.py test

  lint:
    runs-on: ubuntu-latest
    timeout-minutes: 15
    steps:
      - uses: actions/checkout@v7
      - uses: actions/setup-python@v7
        with:
          python-version: "3.11"
          cache: pip
          cache-dependency-path: constraints.txt
      - uses: actions/setup-node@v7
        with:
          node-version: lts/*
          cache: npm
          cache-dependency-path: scripts/javascript/package-lock.json
      - run: python -m pip install -c constraints.txt -e ".[test,dask,lint]"
      - run: npm --prefix scripts/javascript ci --no-audit --no-fund
      - run: ruff check .
      - run: ruff format --check .
      - run: mypy
      - run: npm --prefix scripts/javascript run lint
