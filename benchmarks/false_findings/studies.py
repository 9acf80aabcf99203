"""One row of the table: its simulated studies, and what each found.

A study's seed is its row's name and its own number, so any part of a row can be run alone.
"""

import warnings
from contextlib import suppress
from zlib import crc32

import numpy as np

import adjmed_lite as am
from adjmed_lite.report.design import sentence

from . import dependent_rows, selected_rows, sound, wrong_models
from .parts import IMPUTED_GROUPS, SAMPLING, Design, analyse

DESIGNS = {
    f"{design.name} {design.model}": design
    for design in (*dependent_rows.DESIGNS, *selected_rows.DESIGNS, *wrong_models.DESIGNS)
}
ROWS = [*DESIGNS, *sound.ANALYSES]
COUNTS = ["rejects", "silently", "after_remedy", "cautioned"]


def rejects(result: am.Result) -> bool:
    return bool(np.max(am.p_value("js", *result.scores)) < result.sig_level)


def names_the_cause(design: Design, result: am.Result) -> bool:
    if SAMPLING in design.causes:
        return any("prevalence=" in caution for caution in result.cautions)
    if IMPUTED_GROUPS in design.causes:
        return "must have held the people" in sentence(result)
    return any(doubt.kind in design.causes for doubt in result.doubts)


def _faulty_study(design: Design, rng: np.random.Generator) -> list[bool]:
    """An analysis that is refused finds nothing."""
    data, options = design.draw(rng, design.model), design.options | {"model": design.model}
    found = silent = after = cautioned = False
    with suppress(am.InputError):
        result = design.first(data, options, rng) if design.first else analyse(data, options)
        found, cautioned = rejects(result), names_the_cause(design, result)
        silent = found and not cautioned
    if design.remedy:
        _, remedy = design.remedy
        with suppress(am.InputError):
            mended = (
                remedy(data, options, rng) if callable(remedy) else analyse(data, options | remedy)
            )
            after = rejects(mended)
    return [found, silent, after, cautioned]


def _sound_study(row: str, rng: np.random.Generator) -> list[bool]:
    """Only its cautions count: some of these studies do have mediation."""
    return [False, False, False, bool(sound.ANALYSES[row](rng).doubts)]


def count(row: str, start: int, stop: int) -> list[int]:
    """The `COUNTS` of a row's studies from number `start` up to `stop`."""
    studies = []
    with warnings.catch_warnings(action="ignore"):
        for number in range(start, stop):
            rng = np.random.default_rng([crc32(row.encode()), number])
            is_faulty = row in DESIGNS
            studies.append(
                _faulty_study(DESIGNS[row], rng) if is_faulty else _sound_study(row, rng)
            )
    return np.sum(studies, axis=0).tolist()
