"""`from_models`: the tests on models that the user has fitted with statsmodels or lifelines."""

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
from . import cautions, cluster_cautions, lifelines_fits, paths, statsmodels_fits, supported
from .library_fit import LibraryFit
from .paths import Chain, estimate_path
from .supported import lineage

# ──────────────────────────────
# `from_models`: the tests on models that the user has fitted with statsmodels or lifelines.
#
# `fitting.foreign` reads the fits. Here `same_mediator`, `structure`, `soundness` and `clusters`
# each ask one question about them, and `notes` says what the paths are.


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
    """Every test and interval from fitted models, with the fits' own covariances.

    Parameters
    ----------
    mediator_fit, outcome_fit : fitted statsmodels or lifelines models, of the same rows. Give
        a list of mediator fits for several mediators. `fitting.foreign.supported` lists the
        kinds that are tested. Any other with named coefficients and standard errors gets a note.
    alpha, beta : a coefficient's name, or a linear combination as statsmodels writes it, such
        as "m + m:x" or "x + 2*x:w"; or a list with one for each mediator. By default β is the
        coefficient that bears the mediator's name.
    mediators : names for the result; by default those of the mediator fits' responses.
    prevalence : "sample" says that the rows were not chosen by their outcome, as in `mediate`. If
        they were, weigh the mediator fits; weighted ones also answer the question.
    use_t : refer both paths to Student's t. By default only if a fit has clusters or groups.
        The df are then their number less 1, and their number is the n of λ_n. The CR2
        fits of a `mediate` result keep their own df.
    sig_level, threshold : as in `mediate`.

    Returns
    -------
    Result
        Its `table` has a row for each mediator. It has no bootstrap and no `effects`. Doubts
        about the fits are in its `cautions`, and are also raised as one `MediationWarning`.

    Examples
    --------
    >>> import statsmodels.formula.api as smf
    >>> from adjmed_lite import Scenario
    >>> data = Scenario(alpha=0.3, beta=0.3, covariates=0).sample(seed=1)
    >>> first, second = smf.ols("m1 ~ x", data).fit(), smf.ols("y ~ m1 * x", data).fit()
    >>> from_models(first, second, alpha="x", beta="m1 + m1:x").significant("js").tolist()
    [True]
    """
    given = _as_list(mediator_fit)
    mediator_fits = [describe(fit, "mediator") for fit in given]
    outcome = describe(outcome_fit, "outcome")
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
        data_notes=tuple(paths.describe_paths(chains)),
        doubts=tuple(doubts),
        clusters=groups,
        not_case_control=_sampling_is_settled(prevalence, mediator_fits, outcome),
        df=df if use_t else None,
        directions=paths.directions(fits),
        events=outcome.events if outcome.n == n else None,  # they are read as a share of n
        outcome_model=outcome_fit,
        mediator_models=dict(zip(names, given, strict=True)),
    ).warn()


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


# ──────────────────────────────
# What a model that the user has fitted, with statsmodels or lifelines, has to tell.
#
# `describe` reads a fit into one `LibraryFit`; `estimate_path` takes a path from it.


def describe(fit: Any, role: str) -> LibraryFit:
    """Read the fit of the "mediator" or of the "outcome", without changing it."""
    if hasattr(fit, "cov_params") and hasattr(getattr(fit, "model", None), "endog"):
        return statsmodels_fits.describe(fit, role)
    if lineage(fit, "lifelines") and hasattr(fit, "standard_errors_"):
        return lifelines_fits.describe(fit, role)
    if found := supported.describe_unlisted(fit, role):
        return found
    raise InputError(
        f"The {role} fit must be a fitted statsmodels or lifelines regression with standard "
        f"errors, not {type(fit).__name__}. If this is a model, call its fit() and pass that. "
        "Estimates from elsewhere go to from_estimates."
    )
