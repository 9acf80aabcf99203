"""Why a result may be wrong, and what to do."""

import inspect
import warnings
from pathlib import Path

import numpy as np

from ..checks.doubts import Doubt
from ..errors import MediationWarning, quoted
from ..inference.normal import critical_value
from ..results.result import Result
from .caution_texts import SENTENCES
from .design import outcome_share

RARE = 0.1  # the share of rows with the outcome up to which odds and hazards act like risks
MANY_CASES = 40  # with fewer, a whole number of controls for each is too often chance
NO_EFFECT_SIZE = ("curved_mediator", "two_scales")  # doubts under which αβ has no units


def sentence(doubt: Doubt) -> str:
    """The doubt in words, and then any advice that it gives as code."""
    parts = SENTENCES[doubt.kind].format(**doubt.facts), doubt.facts.get("how")
    return " ".join(filter(None, parts))


def cautions(result: Result) -> list[str]:
    """The doubts about the design, then the limits on reading this result."""
    return [*map(sentence, result.doubts), *_wedge(result), *_common_outcome(result)]


def _wedge(result: Result) -> list[str]:
    a, b = np.abs(result.scores)
    small = np.maximum(a, b) < critical_value(result.sig_level)
    if not small.any():
        return []
    found = np.flatnonzero(small & (result.table["p_augmented_lr"] < result.sig_level))
    if not len(found):
        return []
    return [
        f"For {quoted(result.table.index[found])}, the augmented LR test rejects only because two "
        f"small statistics ({a[found[0]]:.2f} and {b[found[0]]:.2f} in size) happen to be nearly "
        "equal. Neither path is significant: do not report that p-value as evidence."
    ]


def _common_outcome(result: Result) -> list[str]:
    """A common outcome may mark a case-control sample, and in any case makes αβ no effect size."""
    share, where = outcome_share(result) or (0, "")
    # Under some doubts αβ is no effect size, however rare the outcome, and they say so.
    is_common = share > RARE and not any(doubt.kind in NO_EFFECT_SIZE for doubt in result.doubts)
    parts = []
    if is_common and result.model != "linear":
        parts.append(f"The outcome occurs in {share:.0%} of {where}, which is common.")
    if asks_about_sampling(result):
        function = "from_models " if result.source == "models" else ""
        parts.append(
            "How were the rows sampled? If they were chosen by their outcome, as cases and "
            "controls, these tests can find a path that is not there: give mediate the share of "
            "cases in the population, as prevalence=. If they were not, "
            f'give {function}prevalence="sample".'
        )
    if is_common and result.model != "linear":
        size = "natural_effects() gives it as a change in risk"
        if result.model == "cox":
            size = "lesson 19 gives it as a change in survival"
        elif result.source != "rows":
            size = "mediate(...).natural_effects() gives it as a change in risk"
        parts.append(f"For a common outcome, αβ is not the size of the indirect effect; {size}.")
    return [" ".join(parts)] if parts else []


def asks_about_sampling(result: Result) -> bool:
    """Whether the cautions ask if the rows are cases and controls.

    They do if a two-valued outcome is common, or has a whole number of controls for each case,
    until the user has said how the rows were sampled.
    """
    if any(doubt.kind in NO_EFFECT_SIZE for doubt in result.doubts):
        return False
    answered = result.prevalence is not None or result.roles.weights is not None
    if result.model == "cox" or answered or result.not_case_control:
        return False
    if result.model == "linear":
        return result.roles.outcome in result.positive and result.roles.within is None
    cases, drawn = result.events or 0, result.n + result.rows_dropped
    share, _ = outcome_share(result) or (0, "")
    return share > RARE or (cases >= MANY_CASES and drawn % cases == 0)


def warn(result: Result) -> Result:
    """One warning for all the doubts, pointing at the caller's own line."""
    frame, depth, package = inspect.currentframe(), 1, str(Path(__file__).parents[1])
    while frame and frame.f_code.co_filename.startswith(package):
        frame, depth = frame.f_back, depth + 1
    text = "\n".join(f"- {line}" for line in cautions(result))
    warnings.warn(f"This result may be wrong.\n{text}", MediationWarning, stacklevel=depth)
    return result
