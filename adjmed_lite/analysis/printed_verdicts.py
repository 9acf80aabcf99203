"""Do an article's printed intervals bear out the verdicts that we draw from them?

We divide the estimate by a standard error taken from the interval's width. But the interval
gives a statistic of its own, t = critical · (high + low) / (high − low), which passes the
critical value exactly when the interval excludes no effect. Rounding the ends leaves a range of
such t. There is doubt if that whole range disagrees with our verdict, or if it holds both verdicts.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from .. import inference
from ..checks.doubts import Doubt
from ..inference.normal import Array, two_sided
from ..inference.student import normal_score, t_critical
from ..results.result import Result
from .printed import Printed, on_path_scale

KINDS = ("contradicts_interval", "rounded_interval")
MOST_DIGITS = 12  # digits; beyond them, a computed number holds floating-point noise
NARROWEST = 1e-6  # of the standard error: any width so small gives an overwhelming t


@dataclass(frozen=True, kw_only=True, repr=False, eq=False)
class Reanalysis(Result):
    """A `Result` that keeps the printed α and β, to judge them again at each new level."""

    printed: tuple[Printed, Printed]

    def retest(self, *, sig_level: float | None = None, threshold: float | None = None) -> Result:
        result = super().retest(sig_level=sig_level, threshold=threshold)
        if self.copies:  # pooled paths are no longer those that were printed
            return result
        return with_doubts(result, self.printed)


def with_doubts(result: Result, printed: tuple[Printed, Printed]) -> Result:
    """The result, with the doubts about its intervals that hold at its own level."""
    others = [doubt for doubt in result.doubts if doubt.kind not in KINDS]
    return replace(result, doubts=(*others, *_check(result, *printed)))


def _check(result: Result, alpha: Printed, beta: Printed) -> Iterator[Doubt]:
    count = len(result.roles.mediators)
    for path, other in ((alpha, beta), (beta, alpha)):
        if path.figures is None:
            continue
        for k, mediator in enumerate(result.roles.mediators):
            # With several mediators, the verdicts come with and without Bonferroni's correction.
            for level in dict.fromkeys([result.sig_level, result.sig_level / count]):
                if doubt := _doubt(result, _statistics(path, k), _statistics(other, k), level):
                    _, low, high = path.figures[k]
                    printed = {"path": path.name, "name": mediator, "low": low, "high": high}
                    places = _decimals(path.figures[k])
                    yield Doubt(doubt.kind, doubt.facts | printed | {"places": places})
                    break


def _doubt(result: Result, t: Array, other_t: Array, level: float) -> Doubt | None:
    """`t` and `other_t` are the `_statistics` of the path in question, and of its partner."""
    df = result.df[0] if result.df else None
    used, smallest, largest = t > t_critical(level, df)
    if df is not None:
        t, other_t = normal_score(t, df), normal_score(other_t, df)
    p_used, p_high, p_low = two_sided(t)
    facts = {"p": p_used, "p_low": p_low, "p_high": p_high, "level": level}
    if used != smallest and used != largest:
        return Doubt("contradicts_interval", facts)
    for method in ("js", "ajs"):
        p = inference.p_value(method, t[1:, None], other_t, threshold=result.threshold)
        at_smallest, at_largest = p < level
        if (at_smallest != at_largest).any():
            return Doubt("rounded_interval", facts | {"test": inference.METHODS[method].label})
    return None


def _statistics(path: Printed, k: int) -> Array:
    """Mediator k's |t|: the one that we use, then the smallest and largest its interval allows."""
    used = abs(path.estimate[k] / path.se[k])
    if path.figures is None or path.critical is None:
        return np.full(3, used)
    _, low, high = path.figures[k]
    rounding = np.array([-0.5, 0.5]) * 10.0 ** -_decimals(path.figures[k])
    lows = on_path_scale(path.name, low + rounding)[:, None]
    highs = on_path_scale(path.name, high + rounding)
    # Ends one digit apart may in truth be as good as equal.
    widths = np.maximum(highs - lows, NARROWEST * path.se[k])
    t = path.critical * (highs + lows) / widths
    smallest = 0 if t.min() < 0 < t.max() else np.abs(t).min()
    return np.array([used, smallest, np.abs(t).max()])


def _decimals(figures: Array) -> int:
    """The places to which these were printed. Python drops the last 0 of 1.30, so take the most."""
    texts = [np.format_float_positional(f, MOST_DIGITS, fractional=False) for f in figures]
    return max(len(text.partition(".")[2].rstrip("0")) for text in texts)
