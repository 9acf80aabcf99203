"""`from_estimates`: the tests on the estimates that an article prints."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from .. import inference
from ..checks import few_rows
from ..checks.doubts import Doubt
from ..errors import InputError, check_choice, check_count, check_finite, check_level, check_number
from ..fitting import MODELS
from ..fitting.sample import Paths
from ..inference.methods import resolve_threshold
from ..inference.normal import Array, two_sided
from ..inference.student import normal_score, t_critical
from ..pipeline.options import Roles, as_tuple
from ..results.result import Result
from .from_covariance import from_covariance

# ──────────────────────────────
# A path as an article prints it: an estimate, with its standard error or its interval.

OFF_CENTRE = 0.1  # as a share of the interval's width: more than rounding usually explains


@dataclass(frozen=True)
class Printed:
    """One path of every mediator. `name` is its argument: "alpha", "beta" or "ratio".

    For a ratio, `estimate` and `se` are on the log scale. `figures` has a row for each
    mediator, with the estimate, low end and high end as printed; it is None without intervals.
    """

    name: str
    estimate: Array
    se: Array
    figures: Array | None = None
    critical: float | None = None  # the standard errors on each side of an interval's middle


def read_path(name: str, estimate: Any, se: Any, interval: Any, critical: float) -> Printed:
    """Check one path's arguments. An interval is taken to be estimate ± critical · SE."""
    if estimate is None or (se is None) == (interval is None):
        raise InputError(f"Give `{name}`, with either `{name}_se` or `{name}_interval`.")
    estimates = check_finite(name, estimate).flatten()
    if interval is None:
        return Printed(name, estimates, _standard_errors(name, se))
    figures = _with_intervals(name, estimates, interval)
    estimates, low, high = on_path_scale(name, figures).T
    return Printed(name, estimates, (high - low) / (2 * critical), figures, critical)


def _standard_errors(name: str, se: Any) -> Array:
    errors = check_finite(f"{name}_se", se).flatten()
    if (errors <= 0).any():
        raise InputError(
            f"{name}_se is a standard error and must be above 0, not {errors.min():g}."
        )
    return errors


def _with_intervals(name: str, estimates: Array, interval: Any) -> Array:
    ends = check_finite(f"{name}_interval", interval)
    if ends.shape[-1:] != (2,) or ends.size != 2 * len(estimates):
        raise InputError(f"{name}_interval must give one (low, high) for each {name}.")
    figures = np.column_stack([estimates, ends.reshape(-1, 2)])
    for estimate, low, high in figures:
        if low == high or not low <= estimate <= high:
            raise InputError(
                f"The {name} {estimate:g} must lie inside its interval, which runs from low to "
                f"high, but that is ({low:g}, {high:g})."
            )
    if name == "ratio" and (figures <= 0).any():
        raise InputError("A ratio and its interval lie above 0. Give a logarithm as `beta`.")
    return figures


def on_path_scale(name: str, figures: Array) -> Array:
    return np.log(figures) if name == "ratio" else figures


def _off_centre(figures: Array) -> Array:
    """How far each estimate lies from the middle of its interval, as a share of the width."""
    estimate, low, high = figures.T
    return np.abs(estimate - (low + high) / 2) / (high - low)


def lopsided(path: Printed) -> Iterator[Doubt]:
    if path.figures is None:
        return
    if (_off_centre(on_path_scale(path.name, path.figures)) > OFF_CENTRE).any():
        yield Doubt("lopsided", {"name": path.name})


def ratio_typed_as_beta(beta: Printed, model: str | None) -> Iterator[Doubt]:
    """Such a β is near 1 and many standard errors from 0, or central only on a log scale."""
    if beta.name == "ratio" or model in ("linear", "probit"):
        return
    # A model that prints ratios makes the slip likelier, so less evidence will do.
    smallest_ratio, smallest_t = (0.5, 4) if model else (0.67, 6)
    largest_ratio = 3
    t = beta.estimate / beta.se
    suspect = (smallest_ratio < beta.estimate) & (beta.estimate < largest_ratio) & (t > smallest_t)
    if beta.figures is not None:
        as_given = _off_centre(beta.figures)
        as_logs = _off_centre(np.log(np.where(beta.figures > 0, beta.figures, np.nan)))
        suspect |= (as_given > OFF_CENTRE / 2) & (as_logs < as_given / 3)
    if suspect.any():
        first = suspect.argmax()
        yield Doubt("ratio", {"beta": beta.estimate[first], "t": t[first]})


# ──────────────────────────────
# Do an article's printed intervals bear out the verdicts that we draw from them?
#
# We divide the estimate by a standard error taken from the interval's width. But the interval gives
# a statistic of its own, t = critical · (high + low) / (high − low), which passes the critical
# value exactly when the interval excludes no effect. Rounding the ends leaves a range of such t.
# There is doubt if that whole range disagrees with our verdict, or if it holds both verdicts.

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


# ──────────────────────────────
# Analyses from the estimates that an article prints.

__all__ = ["from_covariance", "from_estimates"]

FROM_A_RATIO = "β is the logarithm of the ratio given, and its SE comes from the interval."


def from_estimates(
    alpha: ArrayLike,
    alpha_se: ArrayLike | None = None,
    beta: ArrayLike | None = None,
    beta_se: ArrayLike | None = None,
    n: int | None = None,
    *,
    ratio: ArrayLike | None = None,
    ratio_interval: ArrayLike | None = None,
    alpha_interval: ArrayLike | None = None,
    beta_interval: ArrayLike | None = None,
    confidence: float = 0.95,
    df: float | None = None,
    mediators: Sequence[Any] | str | None = None,
    model: str | None = None,
    sig_level: float = 0.05,
    threshold: float | None = None,
) -> Result:
    """Every test and interval from each mediator's two paths, and the sample size.

    Parameters
    ----------
    alpha, alpha_se, beta, beta_se : each path and its standard error; a number, or one for
        each mediator.
    n : the number of rows behind them.
    ratio, ratio_interval : an odds or hazard ratio and its (low, high), in place of `beta`
        and `beta_se`. β is its logarithm.
    alpha_interval, beta_interval : a path's (low, high), in place of its standard error.
    confidence : the level of those printed intervals.
    df : refer both paths to Student's t on these degrees of freedom.
    mediators : their names; by default the index of `alpha`, if it is a Series.
    model : the outcome model, which only labels the result.
    sig_level, threshold : as in `mediate`.

    Returns
    -------
    Result
        Its `table` has a row for each mediator. It has no bootstrap and no `effects`. Doubts
        about the figures are in its `cautions`, and are also raised as one `MediationWarning`.

    Examples
    --------
    >>> from_estimates(0.0774, 0.0493, 0.1356, 0.0659, n=899).table["p_ajs"].round(4).tolist()
    [0.0136]
    >>> odds = from_estimates(0.0774, 0.0493, n=899, ratio=1.256, ratio_interval=(1.013, 1.558))
    >>> odds.table[["beta", "beta_se"]].round(3).values.tolist()
    [[0.228, 0.11]]
    """
    check_choice("model", model, (None, *MODELS))
    n = check_count("n", n, 4)
    if df is not None:
        df = check_number("df", df, 0)
    index = _shared_index(alpha, alpha_se, beta, beta_se, ratio)
    critical = t_critical(1 - check_number("confidence", confidence, 0, 1), df)

    if ratio is None and ratio_interval is None:
        second = read_path("beta", beta, beta_se, beta_interval, critical)
    elif beta is None and beta_se is None and beta_interval is None:
        second = _read_ratio(ratio, ratio_interval, model, critical)
    else:
        raise InputError("Give β as `beta` or as `ratio` with `ratio_interval`, not as both.")
    first = read_path("alpha", alpha, alpha_se, alpha_interval, critical)
    paths = Paths(first.estimate, first.se, second.estimate, second.se)
    names = _names(mediators, index, _count_mediators(paths))

    doubts = [
        *ratio_typed_as_beta(second, model),
        *lopsided(second),
        *lopsided(first),
    ]
    if df is None:
        residual_df = n - len(names) - 2  # less the intercept and the exposure; covariates unknown
        doubts += few_rows(max(residual_df, 1), kind="few_rows_reported")
    result = Reanalysis(
        printed=(first, second),
        roles=Roles("X", names, "Y"),
        paths=paths,
        n=n,
        model=model,
        sig_level=check_level(sig_level),
        threshold=resolve_threshold(n, threshold),
        source="estimates",
        data_notes=(FROM_A_RATIO,) if second.name == "ratio" else (),
        doubts=tuple(doubts),
        df=None if df is None else (df, df),
    )
    return with_doubts(result, result.printed).warn()


def _shared_index(*arguments: Any) -> pd.Index | None:
    """The index of those arguments that are Series, which must agree."""
    indexes = [argument.index for argument in arguments if isinstance(argument, pd.Series)]
    if not all(index.equals(indexes[0]) for index in indexes):
        raise InputError("These Series have different indexes. Put their mediators in one order.")
    return indexes[0] if indexes else None


def _read_ratio(ratio: Any, interval: Any, model: str | None, critical: float) -> Printed:
    if ratio is None or interval is None:
        raise InputError("A `ratio` and its `ratio_interval`, (low, high), go together.")
    if model in ("linear", "probit"):
        raise InputError(f"A {model} model gives no odds or hazard ratio. Give `beta`.")
    return read_path("ratio", ratio, None, interval, critical)


def _count_mediators(paths: Paths) -> int:
    count = len(paths.alpha)
    if count == 0 or any(len(values) != count for values in paths):
        counts = ", ".join(f"{name} has {len(values)}" for name, values in paths._asdict().items())
        raise InputError(f"Give one value of each estimate for every mediator: {counts}.")
    return count


def _names(mediators: Any, index: pd.Index | None, count: int) -> tuple[Any, ...]:
    if mediators is None and not isinstance(index, pd.RangeIndex):
        mediators = index
    names = as_tuple(mediators) or tuple(f"M{k + 1}" for k in range(count))
    if len(set(names)) != count or len(names) != count:
        raise InputError(f"`mediators` must give {count} different names, one for each estimate.")
    return names
