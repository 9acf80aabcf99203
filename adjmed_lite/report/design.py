"""What a result took for granted: its design, its standard errors, and its assumptions."""

import numpy as np
from numpy.typing import ArrayLike

from ..pipeline.within import varies_within
from ..results.result import Result
from ..text import listed

SANDWICHES = {
    "linear": "HC3",
    "logistic": "HC3 for α, HC0 for β",
    "probit": "HC3 for α, HC0 for β",
    "cox": "HC3 for α, Lin–Wei for β",
}
ON_TRUST = "are trusted to allow for any clusters, repeated measures or sampling by outcome"


def sentence(result: Result) -> str:
    """The design that the result assumed, in one sentence.

    >>> from adjmed_lite import Scenario, mediate
    >>> sentence(mediate(Scenario().sample(seed=1), "x", "m1", "y"))
    'Design assumed: independent rows, not chosen by their outcome.'
    """
    return f"Design assumed: {described(result)}."


def described(result: Result) -> str:
    """The design, as a phrase."""
    if result.source == "estimates":
        text = f"that of the study reported, whose standard errors {ON_TRUST}"
    elif result.source == "models":
        text = f"that of the fitted models, which {ON_TRUST}"
    elif result.source == "covariances":
        text = "independent rows, not chosen by their outcome, which a matrix cannot confirm"
    else:
        text = _design_of_rows(result)
    if result.imputations:
        text += f"; pooled over {result.imputations:,} imputations"
        if (groups := _groups(result)) is not None:
            text += f", whose model must have held {groups}, or a false path can appear"
    return text


def _groups(result: Result) -> str | None:
    """The people or clusters that group the rows, if any do."""
    if result.roles.within is not None:
        return f"the people ({result.roles.within})"
    if result.roles.cluster is not None:
        return f"the clusters ({result.roles.cluster})"
    return "the clusters" if result.clusters else None


def _design_of_rows(result: Result) -> str:
    roles = result.roles
    clusters = f"independent clusters ({roles.cluster})"
    if roles.within is not None and roles.within == roles.cluster:
        units = f"repeated measures of independent people ({roles.within}), each their own control"
    elif roles.within is not None:
        units = (
            f"repeated measures of people ({roles.within}), each their own control, in {clusters}"
        )
    else:
        units = clusters if result.clusters else "independent rows"

    if roles.within is not None:
        units += ", with no drift over time"
        units += " beyond what the covariates hold" if roles.covariates else ""

    if result.prevalence is not None:
        sampling = f"sampled as cases and controls, with a prevalence of {prevalence(result)}"
        if roles.weights is not None:
            sampling += f" and sampling weights ({roles.weights})"
    elif roles.weights is not None:
        sampling = f"representative once their sampling weights ({roles.weights}) are applied"
    else:
        sampling = "not chosen by their outcome"

    if not result.clusters:
        return f"{units}, {sampling}"
    errors = "CR2" if result.cr2 else "plain cluster-robust"
    return f"{units}, {sampling}, with {errors} standard errors"


def prevalence(result: Result) -> str:
    """The declared share of cases in the population, as a percentage."""
    return f"{100 * (result.prevalence or 0):.6g}%"


def units(result: Result) -> str:
    """What is taken to be independent: "rows", "clusters" or "people"."""
    if not result.clusters:
        return "rows"
    within = result.roles.within
    return "people" if within is not None and within == result.roles.cluster else "clusters"


def resampled(result: Result) -> str:
    """What the bootstrap draws."""
    if result.clusters:
        return "whole clusters" if units(result) == "clusters" else "people with all their rows"
    return "rows" if result.prevalence is None else "cases and controls separately"


def outcome_share(result: Result) -> tuple[float, str] | None:
    """How common a binary outcome or an event is.

    Returns
    -------
    The share, and what it is a share of. None where that is not known.
    """
    if result.prevalence is not None:
        return result.prevalence, "the population"
    if result.events is None:
        return None
    basis = (result.copies or (result,))[0].basis
    if basis is None or basis.scaled.weights is None:
        return result.events / result.n, "the rows"
    sample = basis.scaled.sample
    happened = sample.outcome if sample.event is None else sample.event
    return float(np.average(happened, weights=basis.scaled.weights)), "the weighted rows"


def standard_errors(result: Result) -> str:
    """The kind of standard error, any pooling, and the distribution behind the p-values."""
    text = f"Standard errors are {_kind_of_error(result)}"
    if result.roles.weights is not None:
        text += f", with sampling weights {result.roles.weights} in every model"
    if result.imputations:
        text += (
            f". The paths of {result.imputations:,} imputations are pooled by Rubin's rules (1987)"
        )
    return f"{text}, and p-values use {_distribution(result)}."


def _kind_of_error(result: Result) -> str:
    groups = f"({result.clusters or 0:,} {units(result)})"
    if result.source == "models":
        return f"the fitted models' own {groups}" if result.clusters else "the fitted models' own"
    if result.source == "estimates":
        return "those reported"
    if result.cr2:
        return f"Bell and McCaffrey's (2002) CR2, by {result.roles.cluster} {groups}"
    if result.clusters:
        return f"cluster-robust, by {result.roles.cluster} {groups}"
    if result.robust:
        return f"heteroskedasticity-robust ({SANDWICHES[str(result.model)]})"
    return "classical"


def _distribution(result: Result) -> str:
    if not result.df:
        return "the normal distribution"
    alpha_df, beta_df = map(df_text, result.df)
    each = f"{alpha_df} for α, and {beta_df} for β"
    if result.imputations:
        return f"Student's t on Barnard and Rubin's (1999) degrees of freedom: {each}"
    if result.cr2:
        return f"Student's t on Satterthwaite's degrees of freedom: {each}"
    if alpha_df == beta_df == "1":
        return "Student's t on 1 degree of freedom"
    return f"Student's t on {listed(dict.fromkeys([alpha_df, beta_df]))} degrees of freedom"


def df_text(df: ArrayLike) -> str:
    """Degrees of freedom to one decimal, or their range where the mediators' differ."""
    least, most = (f"{round(float(end), 1):,.10g}" for end in (np.min(df), np.max(df)))
    return least if least == most else f"{least} to {most}"


def assumptions(result: Result) -> list[str]:
    """What the tests take for granted beyond the design, as phrases."""
    found = []
    if result.source in ("models", "estimates"):
        found.append("correctly specified models")
    else:
        if not result.robust:
            found.append("equal variances in each linear model")
        found += ["straight-line effects", "no exposure–mediator interaction"]
    if result.model == "cox":
        found += ["proportional hazards", "censoring unrelated to risk"]
    if result.roles.within is not None:
        found.append("no carry-over between a person's occasions")
    elif _exposure_varies_within_clusters(result):
        found.append("equal slopes within and between clusters")
    if result.missing:
        found.append("no bias from dropping incomplete rows")
    if result.imputations:
        found += ["values missing at random", "an imputation model that holds the outcome"]
    return found


def _exposure_varies_within_clusters(result: Result) -> bool:
    basis = (result.copies or (result,))[0].basis
    if basis is None or basis.clusters is None:
        return False
    return varies_within(basis.exposure, basis.clusters)


def causal_conditions(result: Result, brief: bool = False) -> list[str]:
    """What must hold as well for αβ to be a causal effect, as clauses.

    The report gives them in full, and the notes under a result give them in `brief`.
    """
    several = len(result.table) > 1
    mediator, each = ("mediators", "each") if several else ("mediator", "the mediator")
    changing = "" if result.roles.within is None else " that changes within a person"
    conditions: list[tuple[str | None, str | None]] = [  # in full, and in brief
        (f"exposure, {mediator} and outcome come in that order", "the arrows point the right way"),
        (
            f"nothing unmeasured{changing} drives any two of them",
            "nothing unmeasured confounds a path",
        ),
        (f"the exposure affects no common cause of the {mediator} and the outcome", None),
    ]
    if several:
        conditions.append(("no mediator affects another", "no mediator affects another"))
    if result.model in ("logistic", "cox") and result.events is None:  # else a caution says so
        conditions.append((None, "the outcome is rare"))  # the report says it beside αβ's scale
    conditions.append((f"{each} is measured without error", "the measurements are accurate"))
    return [clause for full, short in conditions if (clause := short if brief else full)]
