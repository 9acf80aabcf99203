"""The statsmodels and lifelines objects: built late, and in agreement with our own fits."""

import pickle
import subprocess
import sys
from fractions import Fraction

import numpy as np
import pytest
import statsmodels.api as sm
from numpy.testing import assert_allclose

import adjmed_lite as am

pytestmark = pytest.mark.filterwarnings("error", "ignore::adjmed_lite.MediationWarning")
OUTCOMES = [
    {"outcome": "score"},
    {"outcome": "success"},
    {"outcome": "success", "model": "probit"},
    {"outcome": "months", "event": "died"},
]


@pytest.mark.slow
def test_an_analysis_loads_neither_library():
    code = (
        "import sys, adjmed_lite as am\n"
        "for model in ('linear', 'logistic', 'cox'):\n"
        "    data = am.Scenario(model=model).sample(0)\n"
        "    event = 'event' if model == 'cox' else None\n"
        "    repr(am.mediate(data, 'x', 'm1', 'y', event=event, robust=True).retest(threshold=1))\n"
        "assert not {'statsmodels', 'lifelines'} & set(sys.modules)"
    )
    subprocess.run([sys.executable, "-c", code], check=True)


@pytest.mark.parametrize("design", [{}, {"weights": "w"}, {"cluster": "school", "robust": "CR2"}])
@pytest.mark.parametrize("outcome", OUTCOMES)
def test_the_libraries_agree_even_after_the_table_changes(reference, outcome, design):
    data = reference("schools").astype({"months": float})
    before = data.copy()
    result = am.mediate(data, "x", ["m", "visits"], covariates="age", **outcome, **design)
    data.loc[:, ["m", "age", "score", "months", "w"]] *= 3
    result = pickle.loads(pickle.dumps(result))
    fit, table = result.outcome_model, result.table
    assert fit is result.retest(sig_level=0.1).outcome_model
    if result.model == "cox":
        shown = fit.summary.loc[table.index, ["coef", "se(coef)"]]
        assert_allclose(fit.confidence_intervals_, fit.summary.filter(regex="^coef (low|upp)"))
        assert_allclose(
            fit.confidence_intervals_.diff(axis=1).iloc[:, 1], 3.919928 * fit.standard_errors_
        )
    else:
        shown = np.transpose([fit.params[table.index], fit.bse[table.index]])
        assert (fit.model.exog[:, 1] == before.age).all()
    assert_allclose(shown, table[["beta", "beta_se"]], rtol=1e-5)
    for name, first in result.mediator_models.items():
        assert_allclose([first.params.x, first.bse.x], [table.alpha[name], table.alpha_se[name]])


def test_robust_covariances_come_whole_in_the_datas_units(reference):
    data = reference("schools")
    ours = am.mediate(data, "x", "m", "score", "age", robust=True).outcome_model
    theirs = sm.OLS(data.score, sm.add_constant(data[["age", "x", "m"]])).fit(cov_type="HC3")
    assert_allclose(ours.cov_params(), theirs.cov_params())


def nearly_collinear(model):
    data = am.Scenario(model=model, n=300, alpha=0.3, beta=0.3).sample(0)
    return data.assign(z2=data.m1 + 1e-4 * data.z2)


def test_nearly_collinear_columns_lose_no_more_digits_than_they_must():
    """Exact fractions give the truth. Cross-products in floats would be wrong in the 8th digit."""
    data = nearly_collinear("linear")
    values = sm.add_constant(data[["z2", "x", "m1", "y"]]).map(Fraction).to_numpy()
    gram = values.T @ values
    for k in range(3):
        gram = gram - np.outer(gram[:, k], gram[k]) / gram[k, k]
    beta = gram[3, 4] / gram[3, 3]
    se = float((gram[4, 4] - beta * gram[3, 4]) / gram[3, 3] / 296) ** 0.5
    found = am.mediate(data, "x", "m1", "y", "z2").table.iloc[0]
    assert_allclose([found.beta, found.beta_se], [float(beta), se], rtol=1e-10)


@pytest.mark.parametrize("model", ["logistic", "cox"])
def test_nor_do_they_in_a_likelihood(model):
    """The same model with the near copy replaced by its difference from the mediator."""
    data, event = nearly_collinear(model), "event" if model == "cox" else None
    hard = am.mediate(data, "x", "m1", "y", "z2", event=event)
    easy = am.mediate(data.assign(m1=data.m1 - data.z2), "x", "m1", "y", "z2", event=event)
    assert_allclose(hard.table[["beta", "beta_se"]], easy.table[["beta", "beta_se"]], rtol=1e-6)


@pytest.mark.parametrize("model", ["logistic", "cox"])
def test_a_long_table_reaches_the_same_maximum(model, monkeypatch):
    data, event = am.Scenario(model=model, n=3000).sample(0), "event" if model == "cox" else None
    usual = am.mediate(data, "x", "m1", "y", "z1", event=event)
    monkeypatch.setattr("adjmed_lite.pipeline.maximum_likelihood.LONG", 1000)
    assert_allclose(am.mediate(data, "x", "m1", "y", "z1", event=event).paths, usual.paths, 1e-9)
