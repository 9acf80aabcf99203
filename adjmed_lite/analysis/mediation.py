"""`mediate`: the analysis of a table of rows."""

from collections.abc import Mapping, Sequence
from typing import Any

import pandas as pd

from ..errors import InputError
from ..fitting.regression import Regression
from ..inference.methods import resolve_threshold
from ..progress import Progress
from . import checks, estimates, models
from .bootstrap import resampled_effects
from .coding import code
from .covariances import MATRIX_ADVICE, looks_like_a_matrix
from .design import check_size
from .doubts import Doubt
from .fitted import Fitted
from .options import check_options
from .result import Result
from .roles import Roles, as_tuple
from .rows import as_table, choose, with_index
from .scaling import scale


def mediate(
    data: pd.DataFrame,
    exposure: Any,
    mediators: Sequence[Any] | str,
    outcome: Any,
    covariates: Sequence[Any] | str | None = None,
    *,
    model: str = "auto",
    event: Any = None,
    positive: Mapping[Any, Any] | None = None,
    factors: Sequence[Any] | str | None = None,
    robust: bool = False,
    cluster: Any = None,
    weights: Any = None,
    use_t: bool | None = None,
    contrast: Sequence[Any] | None = None,
    sig_level: float = 0.05,
    threshold: float | None = None,
    bootstrap: int = 0,
    seed: int | None = None,
    progress: Progress = True,
) -> Result:
    """Estimate and test the effect of `exposure` on `outcome` through each mediator.

    Each mediator is regressed on the exposure and covariates, which gives α. One model of
    the outcome on all of them gives each β. Every model uses the same complete rows.
    Reasons to doubt the result are in its `cautions`, and in one `MediationWarning`.

    Parameters
    ----------
    model : "linear", "logistic", "probit" or "cox". "auto" takes Cox if there is an `event`,
        logistic for an outcome of two values, and linear otherwise.
    event : for Cox, the column that tells events from censoring; `outcome` is then the time.
    positive : which value of a two-valued column counts as 1, as in {"sex": "F"}.
    factors : numeric covariates to treat as categories. Text ones always are.
    robust : sandwich standard errors, which do not assume equal variances.
    cluster : a column whose rows belong together, such as a school or a person. It implies
        `robust` and `use_t`, and the bootstrap then resamples whole clusters.
    weights : a column of sampling weights. It implies `robust`.
    use_t : refer both paths to Student's t: on G − 1 df with G clusters, else on the residual df.
    contrast : two values of an exposure with several arms: the one of interest, then its
        reference. All rows stay.
    threshold : λ_n, by default √n / ln n. With clusters, n is their number.
    bootstrap, seed : the number of resamples for a percentile interval, and their seed.

    >>> from adjmed_lite import datasets
    >>> result = mediate(datasets.jobs(), "treat", ["job_seek"], "work1")
    >>> result.model, result.n
    ('logistic', 899)
    """
    data = as_table(data)
    matrix, data = looks_like_a_matrix(data), with_index(data)
    roles = Roles(
        exposure, as_tuple(mediators), outcome, as_tuple(covariates), event, cluster, weights
    )
    options = check_options(
        data.columns,
        roles,
        model=model,
        positive=positive,
        factors=factors,
        contrast=contrast,
        robust=robust,
        use_t=use_t,
        sig_level=sig_level,
        threshold=threshold,
        bootstrap=bootstrap,
        seed=seed,
    )
    try:
        rows = choose(data, options)
        check_size(rows, roles, arms=options.contrast is not None)
        design = code(rows, model, options.positive, options.contrast)
        scaled = scale(design, len(roles.mediators), rows.weights)
    except InputError as error:
        raise InputError(MATRIX_ADVICE) if matrix else error from None
    n, groups = len(design.outcome), rows.cluster_count
    threshold = resolve_threshold(groups or n, threshold)
    fitted = models.fit(design, scaled)
    left = estimates.residuals(design.model, scaled, fitted)
    columns, row_weights = scaled.sample.columns, estimates.row_weights(scaled)
    mediator_fit = Regression(columns[: -len(roles.mediators)], left.mediators.T, row_weights)
    outcome_fit = Regression(columns, left.outcome[None], left.information)
    fit = Fitted(data, options, rows, design, mediator_fit, outcome_fit)
    doubts = checks.run(fit)
    if matrix:
        doubts.insert(0, Doubt("matrix"))
    paths, effects = estimates.estimate(
        design.model, scaled, fitted, left, options.robust, rows.clusters
    )
    draws = direct = None
    if options.seed is not None:
        draws, direct = resampled_effects(
            design.model, scaled, rows.clusters, options.bootstrap, options.seed, progress
        )
    return Result(
        roles=roles,
        paths=paths,
        n=n,
        model=design.model,
        sig_level=options.sig_level,
        threshold=threshold,
        data_notes=(*rows.notes, *design.notes, *scaled.notes),
        doubts=tuple(doubts),
        robust=options.robust,
        clusters=groups,
        df=fit.usual_df if options.use_t else None,
        contrast=design.contrast,
        decomposition=effects,
        residual_df=fit.residual_df,
        rows_dropped=len(data) - n,
        missing=rows.missing,
        positive=design.positive,
        coded=design.coded,
        events=fit.events,
        outcome_model=fitted.outcome,
        mediator_models=dict(zip(roles.mediators, fitted.mediators, strict=True)),
        bootstrap=options.bootstrap,
        seed=options.seed,
        bootstrap_effects=draws,
        bootstrap_direct=direct,
    ).warn()
