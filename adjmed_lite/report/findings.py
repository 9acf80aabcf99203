"""The top of a result: what was analysed, in which direction, and what was found."""

from collections.abc import Sequence
from typing import Any

from ..fitting import MODEL_NAMES
from ..inference import CORRECTIONS, METHODS
from ..results.result import Result
from ..text import listed
from . import design

MOST_NAMED = 5  # mediators in one sentence; the tables have them all
SPELLED_OUT = {"js": "the joint significance test (JS)", "sobel": "Sobel's test"}


def headline(result: Result) -> str:
    """The first line: the chain, with the direction of each two-valued column, and the sample.

    >>> from adjmed_lite import datasets, mediate
    >>> headline(mediate(datasets.jobs(), "treat", "job_seek", "work1")).split(":")[0]
    'treat (1 vs 0) → job_seek → work1 (psyemp vs psyump)'
    """
    roles = result.roles
    # However many mediators there are, one that we recoded must show its direction.
    shown = [m for k, m in enumerate(roles.mediators) if k < MOST_NAMED or m in result.coded]
    mediators = ", ".join(_directed(result, name) for name in shown)
    if unnamed := len(roles.mediators) - len(shown):
        mediators += f" and {unnamed:,} more"
    outcome = _directed(result, roles.outcome)
    if roles.event in result.directions:
        outcome += f" ({result.directions[roles.event]} in {roles.event})"

    facts = [f"n = {result.n:,}", f"threshold {result.threshold:.2f}"]
    if result.clusters:
        facts[0] += f" from {result.clusters:,} {design.units(result)}"
    if result.model:
        facts.insert(0, f"{MODEL_NAMES[result.model]} outcome model")
    return f"{_directed(result, roles.exposure)} → {mediators} → {outcome}: {', '.join(facts)}"


def _directed(result: Result, name: Any) -> str:
    return f"{name} ({result.directions[name]})" if name in result.directions else str(name)


def lead(result: Result, correction: str | None = "bonferroni", primary: str = "js") -> str:
    """The answer: what the primary test finds, and where another reading would differ.

    >>> from adjmed_lite import from_estimates
    >>> lead(from_estimates(3, 1, 3, 1, n=500, mediators="sleep"))
    'At the 5% level, the joint significance test (JS) finds mediation through sleep.'
    """
    mediators = result.roles.mediators
    found = _rejected(result, primary, correction)
    opening = "At"
    if result.doubts:
        opening = "This result may be wrong: see the caution. Taken at face value, at"
    level = f"{opening} the {100 * result.sig_level:g}% level"
    if len(mediators) > 1:
        level += f" and with {correction_for(result, correction)}"

    if not found:
        through = mediators[0] if len(mediators) == 1 else "any of them"
        verdict = f"does not find mediation through {through}, which is no proof of none."
    elif len(found) < len(mediators):
        verdict = (
            f"finds mediation through {_named(found)}. The rest are not significant, which is no "
            "proof that they play no part."
        )
    else:
        verdict = f"finds mediation through {_named(found)}."
    sentences = [f"{level}, {SPELLED_OUT.get(primary, METHODS[primary].label)} {verdict}"]

    if uncorrected := _without(_rejected(result, primary, None), found):
        sentences.append(f"Without the correction, {_named(uncorrected)} would pass.")
    return " ".join(sentences + _disagreements(result, correction, primary))


def _disagreements(result: Result, correction: str | None, primary: str) -> list[str]:
    """Where AJS differs from JS or, if another test is primary, where JS differs from that."""
    js = _rejected(result, "js", correction)
    other = "ajs" if primary == "js" else primary
    found, label = _rejected(result, other, correction), METHODS[other].label
    sentences = []
    if beyond_js := _without(found, js):
        through = f" through {_named(beyond_js)}" if len(result.table) > 1 else ""
        if primary == "js":
            sentences.append(f"{label} does find it{through}, but only by its adjustment.")
        else:
            sentences.append(f"JS does not find it{through}: that rests on {label}'s adjustment.")
    if missed := _without(js, found):
        sentences.append(f"JS does find it through {_named(missed)}.")
    return sentences


def correction_for(result: Result, correction: str | None) -> str:
    """As in "the Holm correction for 4 mediators"."""
    name = f"the {CORRECTIONS[correction]}" if correction else "no"
    return f"{name} correction for {len(result.table):,} mediators"


def _rejected(result: Result, method: str, correction: str | None) -> list[Any]:
    return list(result.table.index[result.significant(method, correction)])


def _without(names: list[Any], others: list[Any]) -> list[Any]:
    unwanted = set(others)
    return [name for name in names if name not in unwanted]


def _named(names: Sequence[Any]) -> str:
    if len(names) <= MOST_NAMED:
        return listed(names)
    return listed([*names[:MOST_NAMED], f"{len(names) - MOST_NAMED:,} more"])
