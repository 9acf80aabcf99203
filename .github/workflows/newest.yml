name: Newest dependencies

# `pip install .` takes no notice of the pins, so this finds what such a user would meet.
on:
  schedule:
    - cron: "23 5 * * 1"
  workflow_dispatch:

permissions:
  contents: read

jobs:
  test:
    runs-on: ubuntu-latest
    timeout-minutes: 45
    env:
      OPENBLAS_NUM_THREADS: "1"
    steps:
      - uses: actions/checkout@v7
      - uses: actions/setup-python@v7
        with:
          python-version: "3.14"
      - run: python -m pip install --upgrade --upgrade-strategy eager -e ".[test,dask]"
      - run: python -m pip freeze
      # The notebooks must run, with every assert. How a library prints a table may change.
      - run: python -m pytest --nbval-lax --nbval-current-env -n logical --dist loadfile
      - name: See whether this Matplotlib gets the shortcuts
        if: ${{ !cancelled() }}
        run: |
          from adjmed_lite.explorers.drawing.fallback import reason
          if reason():
              print(f"::warning::Explorers use plain Matplotlib, and are slower. {reason()}")
        shell: python
