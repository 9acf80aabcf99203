"""Advice as code: the user's models written for statsmodels, so that a term can be added.

The code reads the user's table as `data`. It leaves the fits as `first` and `second`.
"""

import re
from collections.abc import Sequence
from keyword import iskeyword
from typing import Any

from ..pipeline.columns import as_typed
from ..pipeline.fit import Fitted

FAMILIES = {
    "logistic": "sm.families.Binomial()",
    "probit": "sm.families.Binomial(sm.families.links.Probit())",
}
UNQUOTABLE = re.compile(r"['\"`\\]")  # lifelines' formulas fail on these in a name, even in Q()


def term(name: Any) -> str:
    """A column's name as a formula takes it.

    >>> term("age"), term("job search")
    ('age', "Q('job search')")
    """
    is_plain = isinstance(name, str) and name.isidentifier() and not iskeyword(name)
    return name if is_plain else f"Q({name!r})"


def formula_names(fit: Fitted) -> dict[Any, Any]:
    """What the formulas call each predictor: its own name, or that of a copy if lifelines must."""
    roles = fit.roles
    names = {name: name for name in (roles.exposure, *roles.mediators, *roles.covariates)}
    for name in names:
        if fit.design.model == "cox" and UNQUOTABLE.search(str(name)):
            copy = UNQUOTABLE.sub("_", str(name))
            while copy in fit.data or copy in names.values():
                copy += "_"
            names[name] = copy
    return names


def term_of(fit: Fitted, name: Any) -> str:
    """The exposure, a mediator or a covariate, as it stands in the formulas of `both_fits`."""
    return term(formula_names(fit)[name])


def both_fits(fit: Fitted, mediator: Any, added: Sequence[str], before: Sequence[str] = ()) -> str:
    """Statements that fit one mediator, and the outcome with the `added` terms.

    `before` are statements that make new columns of `rows`.
    """
    roles, columns, names = fit.roles, fit.rows.columns, formula_names(fit)
    shared = [term(names[roles.exposure])]
    for name in roles.covariates:
        shared.append(f"C({term(names[name])})" if columns[name].is_text else term(names[name]))
    if roles.within is not None:
        shared.append(f"C({term(roles.within)})")
    weights = None if roles.weights is None else f"rows[{roles.weights!r}]"
    copies = [f"rows[{copy!r}] = rows[{name!r}]" for name, copy in names.items() if copy != name]
    lines, mediator_weights = [*_rows(fit), *copies, *before], weights
    if (prevalence := fit.options.prevalence) is not None:
        cases = f"rows[{roles.outcome!r}]"
        share = f"({cases} * {weights}).sum() / {weights}.sum()" if weights else f"{cases}.mean()"
        ratios = f"{{1: {prevalence!r} / share, 0: (1 - {prevalence!r}) / (1 - share)}}"
        mediator_weights = f"{cases}.map({ratios})" + (f" * {weights}" if weights else "")
        weights = weights if fit.design.model == "logistic" else mediator_weights
        lines.append(f"share = {share}")
    first = _statsmodels(fit, "linear", names[mediator], shared, mediator_weights)
    terms = [*shared, *(term(names[name]) for name in roles.mediators), *added]
    if fit.design.model == "cox":
        lines.insert(0, "from lifelines import CoxPHFitter")
        second = _lifelines(fit, terms)
    else:
        second = _statsmodels(fit, fit.design.model, roles.outcome, terms, weights)
    lines = ["import statsmodels.api as sm", *lines, f"first = {first}", f"second = {second}"]
    return "; ".join(lines)


def call(fit: Fitted, beta: str) -> str:
    """The call that tests both fits. It repeats what the user has said about sampling."""
    given = f"alpha={term_of(fit, fit.roles.exposure)!r}, beta={beta!r}"
    if fit.options.not_case_control:
        given = f"prevalence='sample', {given}"
    return f"am.from_models(first, second, {given})"


def _rows(fit: Fitted) -> list[str]:
    """Statements that choose the rows, and code each two-valued column as the analysis did."""
    lines = [f"rows = data.dropna(subset={list(fit.rows.columns)!r}).copy()"]
    if fit.design.arms and fit.exposure.variety > 2:
        arms = list(as_typed(fit.design.arms))
        lines.append(f"rows = rows[rows[{fit.roles.exposure!r}].isin({arms!r})].copy()")
    for name, one in fit.design.positive.items():
        column = fit.rows.columns[name]
        if column.is_text or (column.listed, one) != ([0, 1], 1):
            lines.append(f"rows[{name!r}] = 1 * (rows[{name!r}] == {as_typed([one])[0]!r})")
    return lines


def _statsmodels(fit: Fitted, model: str, name: Any, terms: list[str], weights: str | None) -> str:
    formula = f"{term(name)} ~ {' + '.join(terms)}"
    if model == "linear":
        kind, more = ("wls", f", weights={weights}") if weights else ("ols", "")
    else:
        kind, more = "glm", f", family={FAMILIES[model]}"
        more += f", var_weights={weights}" if weights else ""
    errors = ""
    if (cluster := fit.roles.cluster) is not None:
        errors = f"cov_type='cluster', cov_kwds={{'groups': rows[{cluster!r}].factorize()[0]}}"
    elif fit.options.errors != "classical":
        errors = "cov_type='HC3'" if model == "linear" else "cov_type='HC0'"
    return f"sm.formula.{kind}({formula!r}, rows{more}).fit({errors})"


def _lifelines(fit: Fitted, terms: list[str]) -> str:
    roles = fit.roles
    given = [f"rows, {roles.outcome!r}, {roles.event!r}", f"formula={' + '.join(terms)!r}"]
    if roles.weights is not None:
        given.append(f"weights_col={roles.weights!r}")
    if roles.cluster is not None:
        given.append(f"cluster_col={roles.cluster!r}")
    elif fit.options.errors != "classical":
        given.append("robust=True")
    return f"CoxPHFitter().fit({', '.join(given)})"
