"""`mediate`: the analysis of a table of rows."""

from collections.abc import Mapping, Sequence
from typing import Any

import pandas as pd

from .. import checks
from ..checks.covariates import products
from ..checks.doubts import Doubt
from ..errors import InputError, quoted
from ..inference.methods import resolve_threshold
from ..pipeline.bootstrap import resampled_effects
from ..pipeline.coding import check_size, code
from ..pipeline.fit import Fitted, fit_models
from ..pipeline.model_objects import LazyFit, ModelObjects
from ..pipeline.options import Options, Roles, as_tuple, check_options
from ..pipeline.rows import Rows, as_table, choose, with_index
from ..pipeline.within import without_stable_covariates
from ..progress import Progress
from ..results.result import Result
from .from_covariance import MATRIX_ADVICE, looks_like_a_matrix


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
    robust: bool | str = False,
    cluster: Any = None,
    within: Any = None,
    weights: Any = None,
    prevalence: float | str | None = None,
    use_t: bool | None = None,
    contrast: Sequence[Any] | None = None,
    confirmed: Sequence[Any] | str | None = None,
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
    robust : sandwich standard errors, which do not assume equal variances. With `cluster`, give
        "CR2", which also holds up where the clusters are few or uneven.
    cluster : a column whose rows belong together, such as a school. It implies `robust` and
        `use_t`, and the bootstrap then resamples whole clusters.
    within : a column of people who were measured repeatedly, each as their own control. It
        needs a linear outcome, and implies CR2 by person, or by a wider `cluster`.
    weights : a column of sampling weights. It implies `robust`.
    prevalence : for a case-control sample, the share of cases in the population, between 0
        and 1. It implies `robust`. "sample" says that the rows were not chosen by their outcome:
        it changes no number, and the result no longer asks.
    use_t : refer both paths to Student's t: on Satterthwaite's df with CR2, on G − 1 with G
        clusters otherwise, and else on the residual df.
    contrast : two values of an exposure with several arms: the one of interest, then its
        reference. All rows stay.
    confirmed : columns that a caution asked about, and that are what the analysis takes them
        for: a measurement and no cluster, say. It changes no number, and the question is not
        asked again.
    threshold : λ_n, by default √n / ln n. With clusters, n is their number.
    bootstrap, seed : the number of resamples for a percentile interval, and their seed.

    Returns
    -------
    A `Result`, whose `table` has every test and interval for each mediator.

    >>> from adjmed_lite import datasets
    >>> result = mediate(datasets.jobs(), "treat", ["job_seek"], "work1")
    >>> result.model, result.n
    ('logistic', 899)
    """
    data = as_table(data)
    roles = Roles(
        exposure=exposure,
        mediators=as_tuple(mediators),
        outcome=outcome,
        covariates=as_tuple(covariates),
        event=event,
        cluster=within if cluster is None else cluster,
        weights=weights,
        within=within,
    )
    is_matrix, data = looks_like_a_matrix(data), with_index(data)

    # 1. Check the options.
    options = check_options(
        data.columns,
        roles,
        model=model,
        positive=positive,
        factors=factors,
        contrast=contrast,
        robust=robust,
        use_t=use_t,
        prevalence=prevalence,
        sig_level=sig_level,
        threshold=threshold,
        bootstrap=bootstrap,
        seed=seed,
        confirmed=confirmed,
    )
    try:
        # 2. Choose the rows.
        rows = _choose_rows(data, options)
        # 3. Code the columns.
        design = code(rows, options.model, options.positive, options.contrast)
        # 4. Fit the models.
        fit = fit_models(data, options, rows, design)
    except InputError as error:
        raise InputError(MATRIX_ADVICE) if is_matrix else error from None
    # 5. Check the fit.
    doubts = checks.run(fit)
    if is_matrix:
        doubts.insert(0, Doubt("matrix"))
    return _result(fit, doubts, progress).warn()


def _choose_rows(data: pd.DataFrame, options: Options) -> Rows:
    rows = choose(data, options)
    if rows.people is not None:
        rows = without_stable_covariates(rows)
    check_size(rows, options.roles, arms=options.contrast is not None)
    return rows


def _result(fit: Fitted, doubts: list[Doubt], progress: Progress) -> Result:
    options, rows, design = fit.options, fit.rows, fit.design
    threshold = resolve_threshold(rows.cluster_count or fit.n, options.threshold)
    draws, direct = resampled_effects(fit, progress) if options.bootstrap else (None, None)
    models = ModelObjects(fit)
    notes = [*rows.notes, *design.notes, *models.notes]
    if options.confirmed:
        notes.append(f"Confirmed by you, and so not questioned: {quoted(options.confirmed)}.")
    return Result(
        roles=fit.roles,
        paths=fit.estimates.paths,
        n=fit.n,
        model=design.model,
        sig_level=options.sig_level,
        threshold=threshold,
        data_notes=tuple(notes),
        doubts=tuple(doubts),
        robust=options.errors != "classical",
        cr2=options.errors == "CR2",
        clusters=rows.cluster_count,
        prevalence=options.prevalence,
        not_case_control=options.not_case_control,
        df=fit.df if options.use_t else None,
        contrast=design.contrast,
        decomposition=fit.estimates.effects,
        effect_df=fit.effect_df if options.use_t else {},
        residual_df=fit.residual_df,
        rows_dropped=len(fit.data) - fit.n,
        missing=rows.missing,
        positive=design.positive,
        coded=design.coded,
        directions=design.directions,
        events=fit.events,
        coefficients=fit.estimates.coefficients,
        basis=fit.basis(tuple(dict.fromkeys(product.name for product in products(fit)))),
        outcome_model=LazyFit(models.outcome),
        mediator_models=LazyFit(models.mediators),
        bootstrap=options.bootstrap,
        seed=options.seed,
        bootstrap_effects=draws,
        bootstrap_direct=direct,
    )
