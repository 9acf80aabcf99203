"""Print the tables of docs/limits.md: `python -m benchmarks.false_findings`."""

import argparse
import re
import warnings
from contextlib import suppress
from zlib import crc32

import numpy as np
from joblib import Parallel, delayed

import adjmed_lite as am
from adjmed_lite.fitting import MODEL_NAMES

from . import dependent_rows, selected_rows, sound, wrong_models
from .parts import SAMPLING, Design, analyse

DESIGNS = [*dependent_rows.DESIGNS, *selected_rows.DESIGNS, *wrong_models.DESIGNS]
LIMIT = 0.065


def rejects(result: am.Result) -> bool:
    return bool(np.max(am.p_value("js", *result.scores)) < result.sig_level)


def names_the_cause(design: Design, result: am.Result) -> bool:
    if SAMPLING in design.causes:
        return any("prevalence=" in caution for caution in result.cautions)
    return any(doubt.kind in design.causes for doubt in result.doubts)


def one_study(design: Design, run: int) -> tuple[bool, bool, bool]:
    """Whether JS rejects, whether it does so silently, and whether it does after the remedy.

    An analysis that is refused finds nothing.
    """
    rng = np.random.default_rng([crc32(f"{design.name} {design.model}".encode()), run])
    data, options = design.draw(rng, design.model), design.options | {"model": design.model}
    found = silent = after = False
    with suppress(am.InputError):
        result = analyse(data, options)
        found = rejects(result)
        silent = found and not names_the_cause(design, result)
    if design.remedy:
        _, remedy = design.remedy
        with suppress(am.InputError):
            mended = (
                remedy(data, options, rng) if callable(remedy) else analyse(data, options | remedy)
            )
            after = rejects(mended)
    return found, silent, after


def row(design: Design, runs: int) -> str:
    with warnings.catch_warnings(action="ignore"):
        found, silent, after = np.mean([one_study(design, run) for run in range(runs)], axis=0)
    allowed = LIMIT + 2 * np.sqrt(LIMIT * (1 - LIMIT) / runs)

    def cell(rate: float, verdict: str) -> str:
        return f"**{100 * rate:.1f}, {verdict}**" if rate > allowed else f"{100 * rate:.1f}"

    cells = [design.name, MODEL_NAMES[design.model], f"{100 * found:.1f}"]
    cells.append(cell(silent, "not detected" if silent > 0.9 * found else "often missed"))
    cells += [design.remedy[0], cell(after, "not mended")] if design.remedy else ["**None**", ""]
    return f"| {' | '.join(cells)} |"


def idle_row(name: str, runs: int) -> str:
    rng = np.random.default_rng(crc32(name.encode()))
    with warnings.catch_warnings(action="ignore"):
        rate = np.mean([bool(sound.ANALYSES[name](rng).doubts) for _ in range(runs)])
    return f"| {name} | {100 * rate:.1f} |"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--runs", type=int, default=2000)
    parser.add_argument("--only", default="", help="a pattern for the names of the rows to run")
    parser.add_argument("--jobs", type=int, default=-1)
    given = parser.parse_args()
    spread = Parallel(given.jobs, return_as="generator")
    print("| Design | Outcome | JS rejects | Silently | Remedy | After it |")
    print("|---|---|---|---|---|---|")
    for line in spread(
        delayed(row)(d, given.runs) for d in DESIGNS if re.search(given.only, d.name)
    ):
        print(line, flush=True)
    print("\n| Data that follow the model | Draw a caution |\n|---|---|")
    for line in spread(
        delayed(idle_row)(n, given.runs) for n in sound.ANALYSES if re.search(given.only, n)
    ):
        print(line, flush=True)


if __name__ == "__main__":
    main()
