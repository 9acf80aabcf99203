"""`pool`: one result from the analyses of several imputed tables, by Rubin's rules."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ..checks.doubts import Doubt
from ..checks.other_studies import check_other_studies
from ..errors import InputError
from ..fitting.sample import Paths
from ..inference.methods import resolve_threshold
from ..inference.normal import Array
from ..results.result import Result

# What the analyses must share, and its name in a message.
SHARED = {
    "source": "source",
    "model": "outcome model",
    "roles": "columns",
    "contrast": "contrast",
    "positive": "coding",
    "robust": "standard errors",
    "cr2": "standard errors",
    "prevalence": "prevalence",
    "sig_level": "level",
}
ANSWERED_BY_T = ("few_rows", "few_rows_reported", "normal_clusters")
SAME_ESTIMATES = 1e-4  # standard errors
SAME_CELLS = 0.05  # standard deviations. A value drawn at random differs by about 1
FEW_ROWS_SHORT = 0.02  # of a copy's rows
FAR_SHORT = 5  # times the range of the other copies' sizes
NO_BOOTSTRAP = (
    "There is no bootstrap interval: resamples of completed tables would take the imputed values "
    "for observed ones."
)


class Pooled(NamedTuple):
    estimate: Array
    se: Array
    df: Array


def pool(results: Iterable[Result] | Mapping[Any, Result]) -> Result:
    """Combine the same analysis of several imputed tables into one result.

    Each path's estimate is the mean of the m estimates. Its variance is their mean variance,
    plus (1 + 1/m) times the variance between them [1]_. It is referred to Student's t, with
    the degrees of freedom of [2]_, as in R's mice. The tests then run on the pooled paths.

    Parameters
    ----------
    results : list of Result
        The same analysis of two or more imputed tables, from `mediate` or any other source. A
        generator or a dict of results serves too. Leave out the incomplete original.

    Returns
    -------
    Result
        Its ``copies`` are the results given, and it keeps the cautions that at least half of
        them drew. It has no fitted models of its own, and no bootstrap, which would take
        imputed values for observed ones.

    Notes
    -----
    The model that imputed the values must have held the outcome, and any people or clusters.
    Lesson 20 makes such imputations with statsmodels. The copies may differ in size, as when
    an imputed column chooses a subgroup: n is then their mean.

    References
    ----------
    .. [1] Rubin, D. B. (1987). Multiple Imputation for Nonresponse in Surveys. Wiley.
    .. [2] Barnard, J. and Rubin, D. B. (1999). Small-sample degrees of freedom with multiple
       imputation. Biometrika 86, 948–955.

    Examples
    --------
    Each copy gives α a standard error of 0.1, but they disagree, so the pooled one is larger.

    >>> import adjmed_lite as am
    >>> copies = [am.from_estimates(alpha, 0.1, 0.5, 0.1, n=200) for alpha in (0.2, 0.3, 0.4)]
    >>> am.pool(copies).table[["alpha", "alpha_se"]].round(3)
              alpha  alpha_se
    mediator
    M1          0.3     0.153
    """
    copies = _checked(results)
    first = copies[0]
    alpha, alpha_se, beta, beta_se = np.array([copy.paths for copy in copies]).swapaxes(0, 1)
    complete = np.mean([_complete_df(copy) for copy in copies], axis=0)
    pooled_alpha, pooled_beta = (
        rubin(alpha, alpha_se, complete[0]),
        rubin(beta, beta_se, complete[1]),
    )
    effects, effect_df = {}, {}
    for name in first.decomposition:
        estimates, errors = np.array([copy.decomposition[name] for copy in copies]).T
        usual = first.effect_df.get(name, complete[0 if name == "total" else 1].min())
        estimate, se, effect_df[name] = map(float, rubin(estimates, errors, usual))
        effects[name] = estimate, se
    notes = [note for note in first.data_notes if all(note in copy.data_notes for copy in copies)]
    if any(copy.bootstrap for copy in copies):
        notes.append(NO_BOOTSTRAP)
    doubts = list(_shared_doubts(copies))
    if _are_the_same(copies):
        doubts.append(Doubt("same_copies", {"count": len(copies)}))
    sizes = [copy.n for copy in copies]
    n, clusters = round(np.mean(sizes)), _mean_count(copies, "clusters")
    if np.ptp(sizes):
        notes.append(f"The copies have {min(sizes):,} to {max(sizes):,} rows, and n is their mean.")
        doubts += list(_odd_copy(sizes)) or check_other_studies([copy.basis for copy in copies])
    return replace(
        first,
        n=n,
        clusters=clusters,
        residual_df=_mean_count(copies, "residual_df"),
        threshold=resolve_threshold(clusters or n, _chosen_threshold(first)),
        paths=Paths(pooled_alpha.estimate, pooled_alpha.se, pooled_beta.estimate, pooled_beta.se),
        df=(pooled_alpha.df, pooled_beta.df),
        decomposition=effects,
        effect_df=effect_df,
        data_notes=tuple(notes),
        doubts=tuple(doubts),
        events=_mean_count(copies, "events"),
        copies=copies,
        coefficients=None,
        basis=None,
        outcome_model=None,
        mediator_models={},
        bootstrap=0,
        seed=None,
        bootstrap_effects=None,
        bootstrap_direct=None,
    ).warn()


def rubin(estimates: Array, errors: Array, complete_df: Any) -> Pooled:
    """The pooled estimate, its standard error and its df. Imputations lie along the first axis."""
    m = len(estimates)
    between = (1 + 1 / m) * estimates.var(axis=0, ddof=1)
    variance = (errors**2).mean(axis=0) + between
    missing_share = between / variance
    observed_df = (complete_df + 1) / (complete_df + 3) * complete_df * (1 - missing_share)
    df = 1 / (missing_share**2 / (m - 1) + 1 / observed_df)
    return Pooled(estimates.mean(axis=0), np.sqrt(variance), df)


def _complete_df(result: Result) -> Array:
    """The df that α and β would have if nothing were missing, as (2, mediators)."""
    d = len(result.roles.mediators)
    residual = result.residual_df or max(result.n - 2 - d, 1)
    df = result.df or (residual + d, residual)
    if not result.df and result.clusters:
        df = result.clusters - 1, result.clusters - 1
    return np.array([np.broadcast_to(path, d) for path in df], float)


def _mean_count(copies: tuple[Result, ...], field: str) -> int | None:
    counts = [getattr(copy, field) for copy in copies]
    return None if None in counts else round(np.mean(counts))


def _chosen_threshold(result: Result) -> float | None:
    """The threshold, unless it is the one that follows from the result's size."""
    usual = resolve_threshold(result.clusters or result.n, None)
    return None if result.threshold == usual else result.threshold


def _are_the_same(copies: tuple[Result, ...]) -> bool:
    """Whether the copies differ by no more than rounding, in their estimates or in every cell."""
    alpha, alpha_se, beta, beta_se = np.array([copy.paths for copy in copies]).swapaxes(0, 1)
    spreads = np.ptp([alpha, beta], axis=1) / np.mean([alpha_se, beta_se], axis=1)
    if spreads.max() < SAME_ESTIMATES:
        return True
    samples = [copy.basis.scaled.sample for copy in copies if copy.basis is not None]
    if len(samples) < len(copies) or len({sample.columns.shape for sample in samples}) > 1:
        return False
    parts = [(s.columns, s.outcome, 0.0 if s.event is None else s.event) for s in samples]
    return all(
        np.abs(values - first).max() < SAME_CELLS
        for part in parts[1:]
        for values, first in zip(part, parts[0], strict=True)
    )


def _odd_copy(sizes: list[int]) -> Iterator[Doubt]:
    """The doubt that the smallest result is no copy: it alone is short, or it is far shorter."""
    n, *others = sorted(sizes)
    by_chance = max(FEW_ROWS_SHORT * others[0], FAR_SHORT * (others[-1] - others[0]))
    alone = len(others) >= 3 and n < others[0] - by_chance
    if alone or n < others[0] / 2:
        span = " to ".join(dict.fromkeys([f"{others[0]:,}", f"{others[-1]:,}"]))
        yield Doubt("odd_copy", {"number": sizes.index(n) + 1, "n": n, "others": span})


def _shared_doubts(copies: tuple[Result, ...]) -> Iterator[Doubt]:
    """The doubts that half the copies draw. Chance alone raises one in a copy now and then."""
    found = [{(d.kind, str(d.facts.get("name"))): d for d in copy.doubts} for copy in copies]
    for key, count in Counter(key for doubts in found for key in doubts).items():
        if count >= len(copies) / 2 and key[0] not in ANSWERED_BY_T:
            yield next(doubts[key] for doubts in found if key in doubts)


def _checked(results: Any) -> tuple[Result, ...]:
    if isinstance(results, Mapping):
        results = results.values()
    is_several = isinstance(results, Iterable) and not isinstance(results, pd.DataFrame)
    copies = tuple(results) if is_several else (results,)
    for copy in copies:
        if not isinstance(copy, Result):
            raise InputError(
                f"`pool` takes results, not {type(copy).__name__}. Analyse each imputed table "
                "first: pool(mediate(table, ...) for _, table in data.groupby(imputation))."
            )
        if copy.copies:
            raise InputError("One of these results is pooled already. Pool all the copies at once.")
    if len(copies) < 2:
        raise InputError(
            f"Pooling needs at least two imputations, and there {'is' if copies else 'are'} "
            f"{len(copies)}. One alone cannot show how uncertain the imputed values are: impute "
            "20 times or more."
        )
    for number, copy in enumerate(copies[1:], 2):
        for (name, first), (_, other) in zip(_settings(copies[0]), _settings(copy), strict=True):
            if first != other:
                raise InputError(
                    f"Results 1 and {number} are of different models: they differ in their {name} "
                    f"({_difference(first, other)}). Run the same analysis on every imputed table."
                )
    _refuse_the_original(copies)
    return copies


def _settings(result: Result) -> list[tuple[str, Any]]:
    """What the analyses must share, each with its name in a message."""
    settings = [(name, getattr(result, field)) for field, name in SHARED.items()]
    settings.append(("use of clusters", result.clusters is not None))
    return [*settings, ("threshold", _chosen_threshold(result))]


def _refuse_the_original(copies: tuple[Result, ...]) -> None:
    """One result that lost rows to gaps, which the others did not, was never imputed."""
    *others, worst = sorted(copies, key=lambda copy: copy.rows_dropped)
    extra = worst.rows_dropped - others[-1].rows_dropped
    same_table = len({copy.n + copy.rows_dropped for copy in copies}) == 1
    if worst.missing and extra > (0 if same_table else FEW_ROWS_SHORT * worst.n):
        raise InputError(
            f"Result {copies.index(worst) + 1} differs in its number of rows: it lost "
            f"{worst.rows_dropped:,} as incomplete, and no other lost over "
            f"{others[-1].rows_dropped:,}. Leave out the incomplete original, which is often "
            "numbered 0."
        )


def _difference(first: Any, other: Any) -> str:
    if hasattr(first, "mediators"):  # the roles of the columns
        role = next(role for role in vars(first) if getattr(first, role) != getattr(other, role))
        return f"{role}: {getattr(first, role)!r} and {getattr(other, role)!r}"
    return f"{first!r} and {other!r}"
