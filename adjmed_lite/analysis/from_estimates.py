"""`from_estimates`: the tests on the estimates that an article prints."""

from __future__ import annotations  # so that the help shows short types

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

__all__ = ["from_covariance", "from_estimates"]  # released programs import both from here

FROM_A_RATIO = "β is the logarithm of the ratio given, and its SE comes from the interval."
OFF_CENTRE = 0.1  # as a share of the interval's width: more than rounding usually explains
INTERVAL_DOUBTS = ("contradicts_interval", "rounded_interval")
MOST_DIGITS = 12  # beyond them, a computed number holds floating-point noise
NARROWEST = 1e-6  # of the standard error: any width so small gives an overwhelming t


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
    """Test mediation from the two paths that an article prints, without its rows.

    Give each path with either its standard error or its interval. For several mediators, give
    lists, with one value for each.

    Parameters
    ----------
    alpha, alpha_se : float or list of float
        The path from exposure to mediator, and its standard error.
    beta, beta_se : float or list of float
        The path from mediator to outcome, with the exposure held fixed, and its standard
        error. An odds or hazard ratio goes in `ratio`, never here.
    n : int
        The number of rows behind the estimates.
    ratio : float or list of float, optional
        An odds or hazard ratio, in place of `beta`. β is its logarithm.
    ratio_interval : (low, high), optional
        The interval of `ratio`, in place of `beta_se`.
    alpha_interval, beta_interval : (low, high), optional
        A path's interval, in place of its standard error.
    confidence : float, default 0.95
        The confidence of those printed intervals.
    df : float, optional
        Refer both paths to Student's t on these degrees of freedom.
    mediators : str or list of str, optional
        Their names. By default the index of `alpha`, if that is a Series, or else M1, M2, ….
    model : {"linear", "logistic", "probit", "cox"}, optional
        The outcome's model. It labels the result, and changes no number.
    sig_level : float, default 0.05
        The significance level. Intervals have confidence 1 − `sig_level`.
    threshold : float, optional
        The bound λ_n below which both statistics must lie for AJS and ASobel to adjust. By
        default √n / ln n.

    Returns
    -------
    Result
        Its ``table`` has a row for each mediator. It has no bootstrap and no ``effects``.

    Warns
    -----
    MediationWarning
        If there is reason to doubt the figures. The result's ``cautions`` say why.

    Notes
    -----
    Type an interval with all its printed digits. A caution says where a verdict contradicts
    the interval, as with 1.30 (0.98, 1.60), or hangs on its rounding, as with 1.01 (1.00,
    1.02). `Result.retest` asks again at the new level.

    References
    ----------
    .. [1] Zhang, H. (2023). Efficient adjusted joint significance test and Sobel-type
       confidence interval for mediation effect. arXiv:2302.02288.

    Examples
    --------
    >>> import adjmed_lite as am
    >>> result = am.from_estimates(0.0774, 0.0493, 0.1356, 0.0659, n=899)
    >>> result.table[["p_js", "p_ajs"]].round(4)
                p_js   p_ajs
    mediator
    M1        0.1164  0.0136

    With an odds ratio and its interval in place of β:

    >>> odds = am.from_estimates(0.0774, 0.0493, n=899, ratio=1.256, ratio_interval=(1.013, 1.558))
    >>> odds.table[["beta", "beta_se"]].round(3)
               beta  beta_se
    mediator
    M1        0.228     0.11
    """
    check_choice("model", model, (None, *MODELS))
    n = check_count("n", n, 4)
    if df is not None:
        df = check_number("df", df, 0)
    index = _shared_index(alpha, alpha_se, beta, beta_se, ratio)
    critical = t_critical(1 - check_number("confidence", confidence, 0, 1), df)

    if ratio is None and ratio_interval is None:
        second = _read_path("beta", beta, beta_se, beta_interval, critical)
    elif beta is None and beta_se is None and beta_interval is None:
        second = _read_ratio(ratio, ratio_interval, model, critical)
    else:
        raise InputError("Give β as `beta` or as `ratio` with `ratio_interval`, not as both.")
    first = _read_path("alpha", alpha, alpha_se, alpha_interval, critical)
    paths = Paths(first.estimate, first.se, second.estimate, second.se)
    names = _names(mediators, index, _count_mediators(paths))

    doubts = [
        *_ratio_typed_as_beta(second, model),
        *_lopsided(second),
        *_lopsided(first),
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
    return _with_doubts(result, result.printed).warn()


def _shared_index(*arguments: Any) -> pd.Index | None:
    """The index of those arguments that are Series, which must agree."""
    indexes = [argument.index for argument in arguments if isinstance(argument, pd.Series)]
    if not all(index.equals(indexes[0]) for index in indexes):
        raise InputError("These Series have different indexes. Put their mediators in one order.")
    return indexes[0] if indexes else None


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


# ──────────────────────────────
# Reading a path as it is printed: an estimate, with its standard error or its interval.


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


def _read_path(name: str, estimate: Any, se: Any, interval: Any, critical: float) -> Printed:
    """Check one path's arguments. An interval is taken to be estimate ± critical · SE."""
    if estimate is None or (se is None) == (interval is None):
        raise InputError(f"Give `{name}`, with either `{name}_se` or `{name}_interval`.")
    estimates = check_finite(name, estimate).flatten()
    if interval is None:
        return Printed(name, estimates, _standard_errors(name, se))
    figures = _with_intervals(name, estimates, interval)
    estimates, low, high = _on_path_scale(name, figures).T
    return Printed(name, estimates, (high - low) / (2 * critical), figures, critical)


def _read_ratio(ratio: Any, interval: Any, model: str | None, critical: float) -> Printed:
    if ratio is None or interval is None:
        raise InputError("A `ratio` and its `ratio_interval`, (low, high), go together.")
    if model in ("linear", "probit"):
        raise InputError(f"A {model} model gives no odds or hazard ratio. Give `beta`.")
    return _read_path("ratio", ratio, None, interval, critical)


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


def _on_path_scale(name: str, figures: Array) -> Array:
    return np.log(figures) if name == "ratio" else figures


def _off_centre(figures: Array) -> Array:
    """How far each estimate lies from the middle of its interval, as a share of the width."""
    estimate, low, high = figures.T
    return np.abs(estimate - (low + high) / 2) / (high - low)


def _lopsided(path: Printed) -> Iterator[Doubt]:
    if path.figures is None:
        return
    if (_off_centre(_on_path_scale(path.name, path.figures)) > OFF_CENTRE).any():
        yield Doubt("lopsided", {"name": path.name})


def _ratio_typed_as_beta(beta: Printed, model: str | None) -> Iterator[Doubt]:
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


@dataclass(frozen=True, kw_only=True, repr=False, eq=False)
class Reanalysis(Result):
    """A `Result` that keeps the printed α and β, to judge them again at each new level."""

    printed: tuple[Printed, Printed]

    def retest(self, *, sig_level: float | None = None, threshold: float | None = None) -> Result:
        result = super().retest(sig_level=sig_level, threshold=threshold)
        if self.copies:  # pooled paths are no longer those that were printed
            return result
        return _with_doubts(result, self.printed)


def _with_doubts(result: Result, printed: tuple[Printed, Printed]) -> Result:
    """The result, with the doubts about its intervals that hold at its own level."""
    others = [doubt for doubt in result.doubts if doubt.kind not in INTERVAL_DOUBTS]
    return replace(result, doubts=(*others, *_interval_doubts(result, *printed)))


def _interval_doubts(result: Result, alpha: Printed, beta: Printed) -> Iterator[Doubt]:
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
    lows = _on_path_scale(path.name, low + rounding)[:, None]
    highs = _on_path_scale(path.name, high + rounding)
    # Ends one digit apart may in truth be as good as equal.
    widths = np.maximum(highs - lows, NARROWEST * path.se[k])
    t = path.critical * (highs + lows) / widths
    smallest = 0 if t.min() < 0 < t.max() else np.abs(t).min()
    return np.array([used, smallest, np.abs(t).max()])


def _decimals(figures: Array) -> int:
    """The places to which these were printed. Python drops the last 0 of 1.30, so take the most."""
    texts = [np.format_float_positional(f, MOST_DIGITS, fractional=False) for f in figures]
    return max(len(text.partition(".")[2].rstrip("0")) for text in texts)
