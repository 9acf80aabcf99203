"""`mediate`: the analysis of a table of rows."""

from __future__ import annotations  # so that the help shows short types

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
    """Test whether an exposure changes an outcome through a mediator: X → M → Y.

    Each mediator is regressed on the exposure and the covariates, which gives the path α. The
    outcome is regressed on all of these together, which gives each mediator's path β. The
    indirect effect is αβ, and there is mediation only if neither path is zero.

    Most analyses need only the first five arguments. If the rows are not independent people,
    sampled alike, say how they were collected: a table cannot show that.

    Parameters
    ----------
    data : DataFrame
        One row for each observation; `read_table` makes one from a file. A dict of columns, a
        NumPy record array, or any table with ``to_pandas`` or named columns (such as one of
        polars) serves too. An incomplete row is left out of every model.
    exposure : str
        The name of the column X, the supposed cause.
    mediators : str or list of str
        The column M, or several, as in ``["sleep", "stress"]``.
    outcome : str
        The column Y. For a Cox model, this is the time.
    covariates : str or list of str, optional
        Columns that every model holds fixed. The exposure must not affect them.
    model : {"auto", "linear", "logistic", "probit", "cox"}, default "auto"
        The outcome's model. "auto" takes Cox if there is an `event`, logistic for an outcome
        of two values, and linear otherwise.
    event : str, optional
        For a Cox model, the column that tells events from censored times.
    positive : dict, optional
        Which value of a two-valued column counts as 1, as in ``{"sex": "F"}``. The Notes say
        what happens without it.
    factors : str or list of str, optional
        Numeric covariates to treat as categories. Text and categorical ones always are.
    robust : bool or "CR2", default False
        True gives sandwich standard errors, which do not assume equal variances. With
        `cluster`, give "CR2" [2]_, which also holds up where clusters are few or uneven.
    cluster : str, optional
        A column whose rows belong together, such as a school. It implies `robust` and
        `use_t`. Without ``robust="CR2"`` the errors are the plain ones of R's vcovCL, and a
        caution says where they fall short.
    within : str, optional
        A column of people who were measured under several exposures, each as their own
        control. It needs a linear outcome, and implies CR2 by person, or by a wider
        `cluster`. People with one row are left out, as are covariates that never change for
        anyone.
    weights : str, optional
        A column of sampling weights. It implies `robust`. A row of weight 0 is left out.
    prevalence : float or "sample", optional
        If people were chosen by their outcome (a case-control study), the share of cases in
        the population, such as 0.006. It weighs the mediators' models [3]_, and implies
        `robust`. "sample" says that they were not chosen so: it changes no number, and the
        result no longer asks.
    use_t : bool, optional
        Refer both paths to Student's t in place of the normal; by default only with clusters.
        The degrees of freedom are Satterthwaite's with CR2, G − 1 with G clusters otherwise,
        and else the residual ones.
    contrast : pair of values, optional
        For an exposure with several arms, the one of interest and then its reference, as in
        ``("high", "usual")``. All rows stay.
    confirmed : str or list of str, optional
        Columns that a caution asked about, and that are what the analysis takes them for: a
        measurement and no cluster, say. It changes no number, and the question is not asked
        again.
    sig_level : float, default 0.05
        The significance level. Intervals have confidence 1 − `sig_level`.
    threshold : float, optional
        The bound λ_n below which both statistics must lie for AJS and ASobel to adjust. By
        default √n / ln n, where n counts clusters if there are any. 0 never adjusts, and
        ``math.inf`` always does.
    bootstrap : int, default 0
        How many resamples to draw for a percentile interval; 1000 is usual. Clusters and
        people are resampled whole, and cases apart from controls.
    seed : int, optional
        Makes the resamples repeatable. Without it one is drawn, and kept in ``result.seed``.
    progress : bool or callable, default True
        Show a bar once the work has taken two seconds. A function is instead told the share
        that is done.

    Returns
    -------
    Result
        Show it to read the findings in words. Its ``table`` has every estimate, test and
        interval, and its ``natural_effects()`` the size of the effect.

    Raises
    ------
    InputError
        If the data cannot be analysed. The message names the cause and the way out.

    Warns
    -----
    MediationWarning
        If there is reason to doubt the result. Its ``cautions`` say why, and what to do.

    See Also
    --------
    from_models : For models that you have fitted yourself.
    from_estimates, from_covariance : For an article's figures, without the rows.
    pool : For several imputed copies of a table.

    Notes
    -----
    **Which test?** The joint significance test (JS) rejects if both paths are significant.
    The adjusted test (AJS) squares JS's p-value when both statistics are below the threshold
    [1]_. That finds more real effects, but also too many false ones when one path is zero and
    the other is modest. So a result leads with JS. No test shows that the paths are causal:
    that needs all their confounders among the covariates.

    **Which value counts as 1?** A result's first line shows each direction, as in "Smoker vs
    Never exposed". Without `positive`, the values or their labels decide:

    1. "Yes", a death or a relapse is 1. "No", a negation, "alive" or "censored" is 0.
    2. Except in an event column, a control arm is 0 and a treated arm is 1.
    3. Failing that, the later value in sorted or category order is 1.

    Labels overrule codes of 0 and 1 only for an event, or where 1 is the exposure's control
    arm, and always with a caution. An event column draws a caution unless it is plain 0/1 or
    true/false, or its labels leave no doubt. A numeric exposure keeps its units, unless it
    has two values that are 0/1 or 1/2, are named in `positive`, or are labelled with a
    telling word, as in 0 (Placebo) and 10 (10 mg). Those are two groups.

    **Limits.** 1,000 categories in a factor; 2,000 terms; 150 million for rows times terms
    (with CR2, also for clusters times terms²); and a million resamples.

    References
    ----------
    .. [1] Zhang, H. (2023). Efficient adjusted joint significance test and Sobel-type
       confidence interval for mediation effect. arXiv:2302.02288.
    .. [2] Bell, R. M. and McCaffrey, D. F. (2002). Bias reduction in standard errors for
       linear regression with multi-stage samples. Survey Methodology 28, 169–181.
    .. [3] VanderWeele, T. J. and Vansteelandt, S. (2010). Odds ratios for mediation analysis
       for a dichotomous outcome. American Journal of Epidemiology 172, 1339–1348.

    Examples
    --------
    In JOBS II, did the offer of a workshop help people to find work by raising their
    confidence in the search?

    >>> import adjmed_lite as am
    >>> jobs, covariates = am.datasets.jobs(), am.datasets.JOBS_COVARIATES
    >>> result = am.mediate(jobs, "treat", "job_seek", "work1", covariates)
    >>> result.table[["alpha", "beta", "p_js", "p_ajs"]].round(3)
              alpha   beta   p_js  p_ajs
    mediator
    job_seek  0.077  0.228  0.116  0.014

    AJS says yes at the 5% level, and JS does not, so the finding rests on the adjustment.
    Type ``result`` alone in a cell to read the whole account.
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
