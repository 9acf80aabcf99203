"""`from_models`: the tests on models that the user has fitted with statsmodels or lifelines.

`statsmodels_fits` and `lifelines_fits` read a fit into one `LibraryFit`, and `supported` lists the
kinds that they know. `paths` takes α and β from it. `cautions` and `cluster_cautions` look for
reasons to doubt them.
"""

from __future__ import annotations  # so that the help shows short types

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from ...checks import few_rows
from ...checks.doubts import Doubt
from ...errors import InputError, check_level, quoted
from ...fitting.sample import Paths
from ...inference.methods import resolve_threshold
from ...pipeline.options import Roles, as_tuple, check_switch
from ...results.result import Result
from . import cautions, cluster_cautions, lifelines_fits, statsmodels_fits, supported
from .library_fit import LibraryFit
from .paths import Chain, describe_paths, directions, estimate_path


def from_models(
    mediator_fit: Any,
    outcome_fit: Any,
    alpha: Sequence[str] | str = "x",
    beta: Sequence[str] | str | None = None,
    *,
    mediators: Sequence[Any] | str | None = None,
    prevalence: str | None = None,
    use_t: bool | None = None,
    sig_level: float = 0.05,
    threshold: float | None = None,
) -> Result:
    """Test mediation from models that you have fitted with statsmodels or lifelines.

    Use it for what `mediate` does not fit, such as an interaction, a count or a mixed model.
    The estimates, their signs and their standard errors are the fits' own.

    Parameters
    ----------
    mediator_fit : fitted model, or a list of them
        The regression of the mediator on the exposure; one for each mediator.
    outcome_fit : fitted model
        The regression of the outcome on the mediators and the exposure, on the same rows.
        Write a mediator alike in both: ``np.log(crp) ~ x`` goes with ``y ~ np.log(crp) + x``.
    alpha : str or list of str, default "x"
        The name of the exposure's coefficient in the mediator's fit, or a sum of
        coefficients: ``"x + 2*x:w"`` is α where a moderator w is 2. A list has one for each
        mediator.
    beta : str or list of str, optional
        Likewise in the outcome's fit; by default the coefficient that bears the mediator's
        name. With an interaction, ``"m"`` is β at x = 0, and ``"m + m:x"`` at x = 1.
    mediators : str or list of str, optional
        Names for the result. By default those of the mediator fits' responses.
    prevalence : "sample", optional
        Says that the rows were not chosen by their outcome. If they were, weigh the mediator
        fits, which also answers the question. Given a number, the function refuses, and
        prints the weights to use.
    use_t : bool, optional
        Refer both paths to Student's t. By default only if a fit has groups (mixed, GEE or
        cluster-robust), on their number less 1. The CR2 fits of a `mediate` result keep each
        path's own degrees of freedom, and so give that result's p-values.
    sig_level : float, default 0.05
        The significance level. Intervals have confidence 1 − `sig_level`.
    threshold : float, optional
        The bound λ_n below which both statistics must lie for AJS and ASobel to adjust. By
        default √n / ln n, where n counts groups if there are any.

    Returns
    -------
    Result
        Its ``table`` has a row for each mediator. It has no bootstrap and no ``effects``.

    Warns
    -----
    MediationWarning
        If there is reason to doubt the fits. The result's ``cautions`` say why.

    Notes
    -----
    **Supported fits.** Each of these is tested against its library's own summary. Your own
    subclasses of them are supported too.

    - A measurement: `OLS`, `WLS`, `GLS`, `GLSAR`, `RLM`, `QuantReg`, `RecursiveLS`, `IV2SLS`,
      `TLinearModel`, `MixedLM`.
    - Any family and link: `GLM`, `GLMGam`, `GEE`, `QIF`.
    - Yes or no, a share, ordered categories: `Logit`, `Probit`, `ConditionalLogit`,
      `BetaModel`, `OrderedModel`, `OrdinalGEE`.
    - A count: `Poisson`, `PoissonGMLE`, `GeneralizedPoisson`, `NegativeBinomial`,
      `NegativeBinomialP`, `ConditionalPoisson`.
    - A count with too many zeros, or none: `ZeroInflatedPoisson`,
      `ZeroInflatedGeneralizedPoisson`, `ZeroInflatedNegativeBinomialP`, `HurdleCountModel`,
      `TruncatedLFPoisson`, `TruncatedLFNegativeBinomialP`.
    - A hazard: `PHReg`, `CoxPHFitter` (with strata, clusters or any baseline),
      `CoxTimeVaryingFitter`.
    - A survival time: `WeibullAFTFitter`, `LogNormalAFTFitter`, `LogLogisticAFTFitter`,
      `CRCSplineFitter`, `GeneralizedGammaRegressionFitter`,
      `PiecewiseExponentialRegressionFitter`.
    - A time series: `ARIMA`, `SARIMAX`, `AutoReg`, `ARDL`.

    Any other fit that names its coefficients and gives their standard errors is taken as it
    is, with a note that it was not checked: a `GenericLikelihoodModel`, GMM, a lifelines
    model of your own, or an object with ``params``, ``bse`` (or ``std_errors``) and ``nobs``.
    A fit is refused if no one coefficient is the path: a multinomial or nominal model, or a
    generalised gamma, piecewise or own lifelines model with the path's term in two of its
    parts. Give the coefficient that you want, with its standard error, to `from_estimates`.

    **Signs.** A binomial `GLM` of text or true/false models the *first* category, such as
    "no", and a Gamma `GLM`'s default link is the inverse. A caution then says which way the
    path points.

    **Groups** are those that the standard errors used, so ``groups=`` given to a model that
    ignores it, such as ``ols``, draws a caution. A fit with groups is asked whether a path's
    slope differs within and between them. Clustered errors are compared with CR2 [1]_, and
    draw a caution where they fall short. That comparison is exact for least squares and GLMs,
    and approximate for other statsmodels fits. Where there is none, as for lifelines, which
    keeps no rows, fewer than 50 groups draw a caution. By statsmodels' ``cov_type``, in
    capitals or not:

    - "cluster" has its ``groups``; of two sets, the one with fewer.
    - "cluster-crv3" and "cluster-jk" have the same, but are compared only for `OLS` and
      `WLS`.
    - "hac-panel" has each run of one label in ``groups``, or of rising ``time``, and is not
      compared. A group whose rows lie apart draws a caution.
    - "hac-groupsum" has the times, since it adds up the rows of each, and is not compared.

    References
    ----------
    .. [1] Bell, R. M. and McCaffrey, D. F. (2002). Bias reduction in standard errors for
       linear regression with multi-stage samples. Survey Methodology 28, 169–181.

    Examples
    --------
    In JOBS II, the indirect effect among the treated, allowing for an interaction:

    >>> import adjmed_lite as am
    >>> import statsmodels.formula.api as smf
    >>> jobs = am.datasets.jobs()
    >>> first = smf.ols("job_seek ~ treat", jobs).fit()
    >>> second = smf.ols("depress2 ~ job_seek * treat", jobs).fit()
    >>> result = am.from_models(first, second, alpha="treat", beta="job_seek + job_seek:treat")
    >>> result.table[["alpha", "beta", "p_js"]].round(3)
              alpha   beta   p_js
    mediator
    job_seek  0.067 -0.206  0.191
    """
    given = _as_list(mediator_fit)
    mediator_fits = [_read_fit(fit, "mediator") for fit in given]
    outcome = _read_fit(outcome_fit, "outcome")
    chains = _chains(mediator_fits, outcome, alpha, beta, mediators)
    names = tuple(chain.name for chain in chains)

    fits = [*mediator_fits, outcome]
    n, groups = min(fit.n for fit in fits), cluster_cautions.cluster_count(fits)
    if groups:
        df = cluster_cautions.degrees_of_freedom(chains, groups)
    else:
        df = (min(fit.residual_df for fit in mediator_fits), outcome.residual_df)
    use_t = check_switch("use_t", use_t, default=groups is not None)

    doubts = list(_doubts(chains, fits))
    if not use_t:
        doubts += few_rows(min(map(np.min, df)), groups)
    return Result(
        roles=Roles(chains[0].alpha.terms[0], names, outcome.response),
        paths=_paths(chains),
        n=n,
        model=outcome.model,
        sig_level=check_level(sig_level),
        threshold=resolve_threshold(groups or n, threshold),
        source="models",
        data_notes=tuple(describe_paths(chains)),
        doubts=tuple(doubts),
        clusters=groups,
        not_case_control=_sampling_is_settled(prevalence, mediator_fits, outcome),
        df=df if use_t else None,
        directions=directions(fits),
        events=outcome.events if outcome.n == n else None,  # they are read as a share of n
        outcome_model=outcome_fit,
        mediator_models=dict(zip(names, given, strict=True)),
    ).warn()


def _read_fit(fit: Any, role: str) -> LibraryFit:
    """Read the fit of the "mediator" or of the "outcome", without changing it."""
    if hasattr(fit, "cov_params") and hasattr(getattr(fit, "model", None), "endog"):
        return statsmodels_fits.describe(fit, role)
    if supported.lineage(fit, "lifelines") and hasattr(fit, "standard_errors_"):
        return lifelines_fits.describe(fit, role)
    if found := supported.describe_unlisted(fit, role):
        return found
    raise InputError(
        f"The {role} fit must be a fitted statsmodels or lifelines regression with standard "
        f"errors, not {type(fit).__name__}. If this is a model, call its fit() and pass that. "
        "Estimates from elsewhere go to from_estimates."
    )


def _as_list(mediator_fit: Any) -> list[Any]:
    if isinstance(mediator_fit, dict):
        mediator_fit = list(mediator_fit.values())
    if not isinstance(mediator_fit, list | tuple):
        return [mediator_fit]
    if not mediator_fit:
        raise InputError("No mediator fit is given. Give one fitted model, or a list of them.")
    return list(mediator_fit)


def _sampling_is_settled(
    prevalence: Any, mediator_fits: list[LibraryFit], outcome: LibraryFit
) -> bool:
    """Whether the user has answered how the rows were sampled, in words or with weights."""
    if prevalence is None:
        return all(fit.is_weighted for fit in mediator_fits)
    if isinstance(prevalence, str) and prevalence.lower() == "sample":
        return True
    share = prevalence if isinstance(prevalence, float) and 0 < prevalence < 1 else None
    message = (
        f'from_models takes only prevalence="sample", not {prevalence!r}, since it cannot weigh '
        "models that are fitted already."
    )
    if share and outcome.events and outcome.model != "cox":
        in_sample = outcome.events / outcome.n
        message += (
            " For cases and controls, give mediate that prevalence. Or make weights: `weights = "
            f"data[{outcome.response!r}].map({{1: {share / in_sample:.6g}, 0: "
            f"{(1 - share) / (1 - in_sample):.6g}}})`. Fit each mediator with smf.wls, "
            "weights=weights and cov_type='HC3', and leave the outcome's logistic fit unweighted."
        )
    raise InputError(message)


def _chains(
    mediator_fits: list[LibraryFit], outcome: LibraryFit, alpha: Any, beta: Any, mediators: Any
) -> list[Chain]:
    """Name each mediator, and estimate its two paths."""
    responses = [fit.response for fit in mediator_fits]
    count = len(responses)
    alphas = _one_for_each("alpha", alpha, count)
    betas = _one_for_each("beta", responses if beta is None else beta, count)
    default_names = responses if len(set(responses)) == count else betas
    names = as_tuple(mediators) or default_names
    if len(names) != count or len(set(names)) != count:
        raise InputError(
            f"The mediators need {count} different names, not {quoted(names)}. Give `mediators`, "
            "and each mediator's own `beta`."
        )
    for formula in betas:
        cluster_cautions.refuse_rounding_error(outcome, formula)
    return [
        Chain(name, estimate_path(fit, "alpha", a), estimate_path(outcome, "beta", b))
        for name, fit, a, b in zip(names, mediator_fits, alphas, betas, strict=True)
    ]


def _one_for_each(argument: str, value: Any, count: int) -> list[str]:
    """A formula for each mediator. A single one serves them all."""
    if isinstance(value, str):
        return [value] * count
    formulas = list(as_tuple(value))
    if len(formulas) != count or not all(isinstance(formula, str) for formula in formulas):
        raise InputError(
            f"`{argument}` must be a coefficient's name or, with {count} mediator fits, a list of "
            f"{count}; not {value!r}."
        )
    return formulas


def _paths(chains: list[Chain]) -> Paths:
    return Paths(
        alpha=np.array([chain.alpha.estimate for chain in chains]),
        alpha_se=np.array([chain.alpha.se for chain in chains]),
        beta=np.array([chain.beta.estimate for chain in chains]),
        beta_se=np.array([chain.beta.se for chain in chains]),
    )


def _doubts(chains: list[Chain], fits: list[LibraryFit]) -> Iterator[Doubt]:
    for chain in chains:
        yield from cautions.check_same_mediator(chain)
        yield from cautions.check_structure(chain, chains)
    for fit in fits:
        yield from cautions.check_soundness(fit)
    yield from cluster_cautions.check_clusters(chains, fits)
