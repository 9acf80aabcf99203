"""Analyses from the estimates that an article prints."""

from collections.abc import Sequence
from typing import Any

import pandas as pd
from numpy.typing import ArrayLike

from ..checks import few_rows
from ..errors import InputError, check_choice, check_count, check_level, check_number
from ..fitting import MODELS
from ..fitting.sample import Paths
from ..inference.methods import resolve_threshold
from ..inference.student import t_critical
from ..pipeline.roles import Roles, as_tuple
from ..results.result import Result
from . import printed
from .from_covariance import from_covariance
from .printed_verdicts import Reanalysis, with_doubts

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
        second = printed.read_path("beta", beta, beta_se, beta_interval, critical)
    elif beta is None and beta_se is None and beta_interval is None:
        second = _read_ratio(ratio, ratio_interval, model, critical)
    else:
        raise InputError("Give β as `beta` or as `ratio` with `ratio_interval`, not as both.")
    first = printed.read_path("alpha", alpha, alpha_se, alpha_interval, critical)
    paths = Paths(first.estimate, first.se, second.estimate, second.se)
    names = _names(mediators, index, _count_mediators(paths))

    doubts = [
        *printed.ratio_typed_as_beta(second, model),
        *printed.lopsided(second),
        *printed.lopsided(first),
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


def _read_ratio(ratio: Any, interval: Any, model: str | None, critical: float) -> printed.Printed:
    if ratio is None or interval is None:
        raise InputError("A `ratio` and its `ratio_interval`, (low, high), go together.")
    if model in ("linear", "probit"):
        raise InputError(f"A {model} model gives no odds or hazard ratio. Give `beta`.")
    return printed.read_path("ratio", ratio, None, interval, critical)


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
