"""What keeps the programs, lessons and pickled results of earlier releases working."""

import json
import sys
from dataclasses import MISSING, fields
from functools import partial
from importlib import import_module
from pathlib import Path
from types import ModuleType
from typing import Any

import pandas as pd

from .checks.doubts import Doubt
from .inference.methods import METHODS, Method
from .results.result import Result

# An old module, and the one that serves in its place. Each is loaded by `import adjmed_lite`.
# A pickle names its classes by their modules, so it finds them through these too.
MOVED = {
    "analysis.covariances": "analysis.from_covariance",
    "analysis.deferred": "pipeline.model_objects",
    "analysis.display": "report.summary",
    "analysis.doubts": "checks.doubts",
    "analysis.effects": "pipeline.estimates",
    "analysis.estimates": "pipeline.estimates",
    "analysis.fits": "analysis.from_models",
    "analysis.mediation": "analysis.mediate",
    "analysis.models": "pipeline.model_objects",
    "analysis.natural": "results.natural_effects",
    "analysis.pooling": "analysis.pool",
    "analysis.printed": "analysis.from_estimates",
    "analysis.printed_verdicts": "analysis.from_estimates",
    "analysis.result": "results.result",
    "analysis.roles": "pipeline.options",
    "analysis.scaling": "pipeline.scaling",
    "analysis.summaries": "analysis.from_estimates",
    "paper.designs": "paper.published",
    "reading.body": "reading.layout",
    "reading.encoding": "reading.delimited",
    "reading.header": "reading.layout",
    "analysis.reading": "reading",  # after the three above, which it takes along
    "simulation.parameters": "simulation.scenario",
    "simulation.plans": "simulation.planning",
}
# A class that pickles know by an old name: its module today, that name, and its name today.
RENAMED = [
    ("pipeline.estimates", "Basis", "EffectInputs"),
    ("pipeline.model_objects", "Later", "LazyFit"),
    ("pipeline.model_objects", "Models", "ModelObjects"),
]
# A module from which programs import names that it no longer holds, their home, and those names.
LENT = [
    ("analysis.from_estimates", "analysis.from_covariance", ["from_covariance"]),
    ("report.summary", "fitting", ["MODEL_NAMES"]),
    ("report.summary", "text", ["listed", "number", "p_text"]),
    ("report.summary", "report.markup", ["table_html"]),
    ("report.summary", "report.notes", ["adjustment_notes"]),
    ("report.summary", "report.tables", ["effects", "estimates", "p_values"]),
]
# Each release, and a field of `Result` that the next one added.
NEXT_FIELD = {"0.1.0": "doubts", "0.2.0": "basis", "0.3.0": "not_case_control"}
# Each release's sentences, for a stored doubt that today's cannot put into words.
CAUTIONS = Path(__file__).with_name("released_cautions.json")
# An exercise's answer or known mistake, and what the workbench shows in its place today. In 0.2.0's
# lesson 13, "Cluster by school" gave plain clustered errors, and it now gives CR2. The exercise is
# known by one of its hints.
SHOWN_TODAY = {
    "That takes every pupil as independent. Press the remedy.": {0.2164: 0.22363, 0.2586: 0.26728},
}


def install() -> None:
    """Put the old names in place, and give each method its look, and `Result` its old pickles."""
    for old, new in MOVED.items():
        old, new = f"{__package__}.{old}", f"{__package__}.{new}"
        package, _, attribute = old.rpartition(".")
        setattr(import_module(package), attribute, import_module(new))
        for name, module in list(sys.modules.items()):
            if name == new or name.startswith(f"{new}."):  # a package takes its modules along
                sys.modules[old + name.removeprefix(new)] = module
    for home, old, new in RENAMED:
        setattr(_module(home), old, getattr(_module(home), new))
    for borrower, home, names in LENT:
        for name in names:
            setattr(_module(borrower), name, getattr(_module(home), name))
    for field in ("colour", "line", "marker"):
        setattr(Method, field, property(partial(_look, field)))
    Result.__setstate__ = _unpickle  # type: ignore[attr-defined]


def _module(name: str) -> ModuleType:
    return import_module(f"{__package__}.{name}")


def _look(field: str, method: Method) -> Any:
    from .plots.style import LOOKS

    name = next(name for name, known in METHODS.items() if known is method)
    return getattr(LOOKS[name], field)


def shown_today(hints: list[str], values: list[Any]) -> list[Any] | None:
    """The values that stand today for these of a released exercise, if they have changed."""
    if len(values) != 1 or not isinstance(values[0], float):
        return None
    changes = next((SHOWN_TODAY[hint] for hint in hints if hint in SHOWN_TODAY), {})
    today = changes.get(round(values[0], 4))
    return None if today is None else [today]


def _unpickle(result: Result, state: dict[str, Any]) -> None:
    """Fill a result from its pickle. One of an earlier release keeps every number that it had."""
    held = vars(result)
    held.update(state)
    for field in fields(result):
        if field.name not in held and field.default_factory is not MISSING:
            held[field.name] = field.default_factory()
    release = next((name for name, added in NEXT_FIELD.items() if added not in state), None)
    if release is None:
        return
    for added in NEXT_FIELD.values():  # so that it is not taken for old when it is pickled again
        held[added] = getattr(result, added)
    held["doubts"] = tuple(_sayable(doubt, release) for doubt in result.doubts)
    held["directions"] = result.directions or _directions(result)
    held["data_notes"] = (
        *result.data_notes,
        f"Version {release} stored this result, and its numbers and checks are that version's. "
        "Analyse the data again to get today's.",
    )
    if "table" in held:
        held["table"] = _with_newer_columns(held.pop("table"), result)


def _sayable(doubt: Doubt, release: str) -> Doubt:
    """The doubt itself or, if its kind or its facts have changed since, the release's words."""
    from .report.cautions import sentence

    try:
        sentence(doubt)
    except (LookupError, TypeError, ValueError):
        text = json.loads(CAUTIONS.read_bytes())[release][doubt.kind].format(**doubt.facts)
        return Doubt("as_released", {"text": text, "release": release})
    return doubt


def _directions(result: Result) -> dict[Any, str]:
    """Before 0.3.0 a result kept the value that counted as 1, but not the other one."""
    found = {}
    for name, one in result.positive.items():
        if name == result.roles.exposure and result.contrast:
            found[name] = " vs ".join(result.contrast)
        elif name == result.roles.event:
            found[name] = f"event: {result.coded.get(name, f'{one}'.removesuffix('.0'))}"
        elif name in result.coded or one != 1:
            found[name] = f"{result.coded.get(name, one)} vs the other value"
    return found


def _with_newer_columns(stored: pd.DataFrame, result: Result) -> pd.DataFrame:
    """The stored table, which its user may have edited, and any columns that it lacks."""
    today = result.table
    order = today.columns.union(stored.columns, sort=False)
    return stored.join(today.drop(columns=stored.columns, errors="ignore"))[order]
