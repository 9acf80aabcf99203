"""Why a result may be wrong, and what to do."""

import inspect
import warnings
from pathlib import Path

import numpy as np

from ..analysis.doubts import Doubt
from ..analysis.result import Result
from ..errors import MediationWarning, quoted
from ..inference.normal import critical_value
from .sentences import SENTENCES

RARE = 0.1  # the share of rows with the outcome up to which odds and hazards act like risks


def sentence(doubt: Doubt) -> str:
    return SENTENCES[doubt.kind].format(**doubt.facts)


def cautions(result: Result) -> list[str]:
    """The doubts about the design, then the limits on reading this result."""
    return [*map(sentence, result.doubts), *_wedge(result), *_common_outcome(result)]


def _wedge(result: Result) -> list[str]:
    a, b = np.abs(result.scores)
    small = np.maximum(a, b) < critical_value(result.sig_level)
    found = np.flatnonzero(small & (result.table["p_augmented_lr"] < result.sig_level))
    if not len(found):
        return []
    return [
        f"For {quoted(result.table.index[found])}, the augmented LR test rejects only because two "
        f"small statistics ({a[found[0]]:.2f} and {b[found[0]]:.2f} in size) happen to be nearly "
        "equal. Neither path is significant: do not report that p-value as evidence."
    ]


def _common_outcome(result: Result) -> list[str]:
    if result.model not in ("logistic", "cox") or (result.events or 0) <= RARE * result.n:
        return []
    if any(doubt.kind == "curved_mediator" for doubt in result.doubts):
        return []  # αβ is then no effect size, however rare the outcome
    return [
        f"The outcome occurs in {(result.events or 0) / result.n:.0%} of the rows, which is "
        "common. The tests still tell whether both paths are there, but αβ gives the size of the "
        f"causal indirect effect only for a rare outcome, in under {RARE:.0%}."
    ]


def warn(result: Result) -> Result:
    """One warning for all the doubts, pointing at the caller's own line."""
    frame, depth, package = inspect.currentframe(), 1, str(Path(__file__).parents[1])
    while frame and frame.f_code.co_filename.startswith(package):
        frame, depth = frame.f_back, depth + 1
    text = "\n".join(f"- {line}" for line in cautions(result))
    warnings.warn(f"This result may be wrong.\n{text}", MediationWarning, stacklevel=depth)
    return result
