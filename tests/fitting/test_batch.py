"""The batched fits against statsmodels and lifelines."""

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from lifelines import CoxPHFitter
from numpy.testing import assert_allclose

from adjmed_lite import Scenario
from adjmed_lite.fitting import MODELS, batch
from adjmed_lite.fitting.newton import Shared
from adjmed_lite.fitting.sample import Sample
from adjmed_lite.simulation.scenario import draw, streams


def by_library(model, columns, d, outcome, event):
    x = columns.T
    alphas = [sm.OLS(m, x[:, :-d]).fit() for m in columns[-d:]]
    if model == "cox":
        table = pd.DataFrame(x[:, 1:]).add_prefix("v").assign(time=outcome, event=event)
        options = {"precision": 1e-11, "r_precision": 1e-16}
        fit = CoxPHFitter().fit(table, "time", "event", fit_options=options)
        beta, se = fit.params_.to_numpy(), fit.standard_errors_.to_numpy()
    else:
        if model == "linear":
            fit = sm.OLS(outcome, x).fit()
        else:
            link = sm.families.links.Logit() if model == "logistic" else sm.families.links.Probit()
            fit = sm.GLM(outcome, x, sm.families.Binomial(link)).fit(
                tol=1e-11, tol_criterion="params"
            )
        beta, se = fit.params, fit.bse
    return [[a.params[-1] for a in alphas], [a.bse[-1] for a in alphas], beta[-d:], se[-d:]]


def stack_for(model, ties, count):
    scenario = Scenario(model=model, n=150, alpha=[0.3, 0, 0.2], beta=[0.4, -0.3, 0])
    stack = draw(scenario, streams(3, 0, count))
    return stack._replace(outcome=np.ceil(stack.outcome / ties)) if ties else stack


def one(stack, i, keep=slice(None)):
    event = None if stack.event is None else stack.event[i][keep]
    return Sample(stack.columns[i][:, keep], stack.mediators, stack.outcome[i][keep], event)


CASES = [(model, 0) for model in MODELS] + [("cox", 0.02), ("cox", 0.7)]


@pytest.mark.parametrize(("model", "ties"), CASES)
def test_stack_matches_the_libraries(model, ties):
    stack = stack_for(model, ties, 8)
    ours = np.array(batch.fit_stack(model, stack))
    for i in range(8):
        assert_allclose(ours[:, i], by_library(model, *one(stack, i)), rtol=1e-6, atol=1e-8)


@pytest.mark.parametrize(("model", "ties"), CASES)
def test_resamples_match_fits_to_the_repeated_rows(model, ties):
    stack = stack_for(model, ties, 1)
    ours = batch.successes(batch.bootstrap(model, one(stack, 0), 5, np.random.default_rng(0)))
    for i, counts in enumerate(batch.draw_counts(np.random.default_rng(0), 5, 150)):
        alpha, alpha_se, beta, _ = by_library(model, *one(stack, 0, np.repeat(range(150), counts)))
        assert_allclose([ours.alpha[i], ours.alpha_se[i]], [alpha, alpha_se], rtol=1e-8)
        # Probit's scoring steps converge linearly, so its last step is about its error.
        assert_allclose(ours.beta[i], beta, atol=2e-5 if model == "probit" else 1e-6)


@pytest.mark.parametrize("model", ["logistic", "probit", "cox"])
def test_a_separated_data_set_fails_alone(model):
    stack = stack_for(model, 0, 3)
    mediator = stack.columns[1, -1]
    stack.outcome[1] = np.exp(-mediator) if model == "cox" else mediator > 0
    assert batch.fit_stack(model, stack).failed.tolist() == [False, True, False]


@pytest.mark.parametrize("model", MODELS)
def test_a_resample_that_misses_a_rare_category_still_counts(model):
    sample = one(stack_for(model, 0, 1), 0)
    sample.columns[1] = np.arange(150) < 2
    fitted = batch.successes(batch.bootstrap(model, sample, 200, np.random.default_rng(0)))
    assert len(fitted.alpha) == 200


@pytest.mark.parametrize("model", MODELS)
def test_a_resample_with_a_constant_exposure_fails(model):
    sample = one(stack_for(model, 0, 1), 0)
    sample.columns[3] = np.arange(150) < 2
    fitted = batch.successes(batch.bootstrap(model, sample, 200, np.random.default_rng(0)))
    counts = batch.draw_counts(np.random.default_rng(0), 200, 150)
    assert len(fitted.alpha) == (counts[:, :2].sum(axis=1) > 0).sum() < 200


def test_gram_in_blocks_equals_gram_by_pairs():
    rng = np.random.default_rng(0)
    design, weights = Shared(rng.normal(size=(4, 5000))), rng.random((3, 5000))
    by_pairs = design.gram(weights)
    design.pairs = None
    assert_allclose(design.gram(weights), by_pairs)
