"""What the package says about a cell's studies, held against the truth."""

import re
import warnings
from collections import Counter
from itertools import combinations, product
from typing import Any, NamedTuple
from zlib import crc32

import numpy as np
from numpy.random import Generator
from scipy import stats

import adjmed_lite as am
from adjmed_lite.results.what_if import Supposition, moments_of

from .world import MEASURED_CHANGE, OPTIONS, Cell, World, study, truth

CELLS = [Cell(*choice) for choice in product(*OPTIONS.values())]  # type: ignore[arg-type]
PARTS = {
    "paths": ("alpha", "beta"),
    "default": ("default direct", "default indirect", "default total"),
    "shift": ("shift direct", "shift indirect", "shift total"),
    "regression": ("regression direct", "regression indirect", "regression total"),
    "what_if": ("product",),
}
VERDICTS = ("right", "cautioned", "refused", "wrong")  # a part gets the last that applies
LARGE, SMALL = 40_000, 600  # rows of the studies that look for bias, and for size and coverage
FAR = 3  # standard errors
WAY_OUT = r"from_models|`weights`|Lesson 19"


class Answer(NamedTuple):
    """An estimate with its 95% interval. `cautioned` if the cause of a bias is named beside it."""

    estimate: float
    low: float
    high: float
    cautioned: bool

    def errors_from(self, true: float) -> float:
        """How far the estimate is from the truth, in standard errors as its interval gives them."""
        reach = self.high - self.estimate if true > self.estimate else self.estimate - self.low
        return 1.96 * (self.estimate - true) / reach


def analyse(world: World, n: int, rng: Generator) -> am.Result:
    """The analysis of one study, with its design declared."""
    cell = world.cell
    options: dict[str, Any] = {"model": cell.outcome}
    if cell.outcome == "cox":
        options["event"] = "event"
    if cell.exposure == "three arms":
        options["contrast"] = ("high", "usual")
    if cell.design == "weights":
        options["weights"] = "w"
    elif cell.design == "clusters":
        options |= {"cluster": "group", "robust": "CR2"}
    elif cell.design == "within":
        options["within"] = "group"
    elif cell.design == "case-control":
        is_binary = cell.outcome in ("logistic", "probit")
        options["prevalence"] = truth(world)["prevalence"] if is_binary else 0.1
    mediators = ["m", "m2"][: cell.mediators]
    with warnings.catch_warnings(action="ignore", category=am.MediationWarning):
        results = [
            am.mediate(table, "x", mediators, "y", ["z"], **options)
            for table in study(world, n, rng)
        ]
        return am.pool(results) if cell.data == "pooled" else results[0]


def answers(cell: Cell, n: int, rng: Generator) -> dict[str, tuple[Answer | str, float]]:
    """Each quantity's answer in one study, or the refusal's words, with its true value."""
    world = World(cell)
    try:
        result = analyse(world, n, rng)
    except am.InputError as error:
        return {name: (str(error), np.nan) for names in PARTS.values() for name in names}
    found = _paths(result) | _natural_effects(result, cell)
    pairs = {name: (answer, truth(world)[name.split()[-1]]) for name, answer in found.items()}
    if cell.outcome == "linear":  # only there does what_if correct for the two biases
        world = World(cell, biased=True)
        result = analyse(world, n, rng)
    return pairs | {"product": (_what_if(result, world), truth(world)["product"])}


def _paths(result: am.Result) -> dict[str, Answer | str]:
    row, found = result.table.loc["m"], {}
    cautioned = any(doubt.kind == "unequal_variances" for doubt in result.doubts)
    for path in PARTS["paths"]:
        reach = row[f"{path}_se"] * stats.t.isf(0.025, row[f"{path}_df"])
        found[path] = Answer(row[path], row[path] - reach, row[path] + reach, cautioned)
    return dict(found)


def _natural_effects(result: am.Result, cell: Cell) -> dict[str, Answer | str]:
    between = MEASURED_CHANGE if cell.exposure == "measured" else None
    found: dict[str, Answer | str] = {}
    tables: dict[str, Any] = {}
    for method in ("default", "shift", "regression"):
        options: dict[str, Any] = {} if method == "default" else {"method": method}
        try:
            if method not in tables:
                tables[method] = result.natural_effects(between, draws=1000, **options)
        except am.InputError as error:
            found |= dict.fromkeys(PARTS[method], str(error))
            continue
        table = tables[method]
        tables[table.attrs["method"]] = table  # the default is one of the other two
        for name in PARTS[method]:
            estimate, low, high = table.loc[name.split()[1]]
            found[name] = Answer(estimate, low, high, table.attrs["other_method"] == "regression")
    return found


def _what_if(result: am.Result, world: World) -> Answer | str:
    """αβ, with the sliders for the hidden confounder and the reliability at their true values."""
    supposed = Supposition(result, 0, moments_of(result, 0) if world.biased else None)
    true = truth(world)
    setting = supposed.own._replace(rho=true["rho"], reliability=true["reliability"])
    return Answer(*supposed.effect(setting), cautioned=False)


def verdicts(cell: Cell, n: int = LARGE) -> dict[str, str]:
    """Each part's verdict. A quantity is off if two studies in a row miss it on the same side."""
    rng, again = _generator(cell, "bias"), None
    found = {}
    for name, (answer, true) in answers(cell, n, rng).items():
        if isinstance(answer, str):
            found[name] = "refused" if re.search(WAY_OUT, answer) else "wrong"
            continue
        found[name] = "right"
        if not abs(miss := answer.errors_from(true)) < FAR:
            again = again or answers(cell, n, rng)
            second, _ = again[name]
            assert isinstance(second, Answer), second
            if not second.errors_from(true) * np.sign(miss) < FAR:
                found[name] = "cautioned" if answer.cautioned and second.cautioned else "wrong"
    return {
        part: max((found[name] for name in names), key=VERDICTS.index)
        for part, names in PARTS.items()
    }


def counts(cell: Cell, runs: int) -> Counter[str]:
    """In this many small studies: each quantity's misses, silent misses, and JS's false findings.

    Half of the studies for the size have α = 0, and half β = 0.
    """
    rng, found = _generator(cell, "rates"), Counter[str]()
    for run in range(runs):
        for name, (answer, true) in answers(cell, SMALL, rng).items():
            if isinstance(answer, Answer):
                misses = not answer.low <= true <= answer.high
                found[f"{name}: studies"] += 1
                found[f"{name}: misses"] += misses
                found[f"{name}: silent"] += misses and not answer.cautioned
        if not found:
            break
        null = analyse(World(cell, zero=("alpha", "beta")[run % 2]), SMALL, rng)
        found["size: studies"] += 1
        found["size: misses"] += bool(null.table.loc["m", "p_js"] < 0.05)
    return found


def _generator(cell: Cell, purpose: str) -> Generator:
    return np.random.default_rng(crc32(f"{tuple(cell)} {purpose}".encode()))


def pairs_of(cell: Cell) -> set[Any]:
    """Each two options that meet in a cell."""
    return set(combinations(cell._asdict().items(), 2))


def covering_cells() -> list[Cell]:
    """A few cells in which every two options meet, in a cell that is analysed wherever one is."""

    def is_analysed(cell: Cell) -> bool:
        needs = {"within": ("linear",), "case-control": ("logistic", "probit")}
        return cell.outcome in needs.get(cell.design, OPTIONS["outcome"])

    chosen: list[Cell] = []
    for cells in [cell for cell in CELLS if is_analysed(cell)], CELLS:
        pairs = {cell: pairs_of(cell) for cell in cells}
        wanted = set().union(*pairs.values()).difference(*map(pairs_of, chosen))
        while wanted:
            chosen.append(max(pairs, key=lambda cell: len(pairs[cell] & wanted)))
            wanted -= pairs[chosen[-1]]
    return chosen
