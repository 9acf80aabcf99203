"""What is advised about an article's estimates, and about a matrix."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import adjmed_lite as am
from tests.advice.following import follows
from tests.advice.studies import agrees, analyse, ols, trial

ALPHA = {"alpha": 0.4, "alpha_se": 0.1, "n": 800}
BETA = {"beta": np.log(1.5), "beta_se": np.log(1.8 / 1.25) / (2 * stats.norm.ppf(0.975))}
RATIO = {"ratio": 1.5, "ratio_interval": (1.25, 1.8)}
LOGS = {"ratio": np.log(1.5), "ratio_interval": (-0.1, 0.9)}
# For each message: what was typed, and then what it asks for. All are about one odds ratio.
SLIPS = {
    "ratio": ({"beta": 1.5, "beta_se": 0.14}, RATIO),
    "not as both": (BETA | RATIO, RATIO),
    "go together": ({"ratio": 1.5}, RATIO),
    "Give a logarithm as `beta`": (LOGS, BETA),
    "gives no odds or hazard ratio": (RATIO | {"model": "linear"}, BETA),
    "with either": ({"beta": BETA["beta"]}, BETA),
    "lopsided": ({"ratio": 1.5, "ratio_interval": (1.25, 2.8)}, RATIO),
    "different names, one for each estimate": (BETA | {"mediators": ["a", "b"]}, BETA),
}


@follows(*SLIPS)
def test_an_odds_ratio_is_typed_rightly(advice):
    typed, asked_for = SLIPS[advice.key]
    advice.comes(am.from_estimates, **ALPHA, **typed)
    if asked_for is RATIO and advice.key != "lopsided":
        advice.fill(**RATIO)
    result = advice.goes(am.from_estimates, **ALPHA, **asked_for)
    assert np.ravel(result.paths) == pytest.approx([0.4, 0.1, *BETA.values()])


UNSURE = {
    "contradicts_interval": {"beta": 0.23, "beta_interval": (-0.02, 0.43)},
    "rounded_interval": {"beta": 0.1, "beta_interval": (0.0, 0.2)},
}


@follows(*UNSURE)
def test_the_standard_error_settles_a_doubtful_interval(advice):
    advice.comes(am.from_estimates, **ALPHA, **UNSURE[advice.key])
    beta = UNSURE[advice.key]["beta"]
    result = advice.goes(am.from_estimates, **ALPHA, beta=beta, beta_se=beta / 1.8)
    assert result.table.p_js.item() == pytest.approx(2 * stats.norm.sf(1.8))


@follows("few_rows_reported")
def test_the_degrees_of_freedom_of_a_small_study(advice):
    first, second = ols(trial(14, alpha=5))
    printed = first.params.x, first.bse.x, second.params.m, second.bse.m
    advice.comes(am.from_estimates, *printed, n=14)
    result = advice.goes(am.from_estimates, *printed, n=14, **advice.options)
    assert result.table.p_js.item() == pytest.approx(second.pvalues.m)


def from_matrix(cov):
    return am.from_covariance(cov, 400, "x", "m", "y")


def with_cell(cov, row, column, value):
    changed = cov.astype(object)
    changed.loc[row, column] = value
    return changed


FAULTS = {
    "`cov` must name each variable once": lambda cov: cov.rename(index={"y": "m"}),
    "`cov` has no finite number": lambda cov: with_cell(cov, "m", "m", "1.1**"),
    "`cov` gives two different covariances": lambda cov: with_cell(cov, "x", "m", 0.01),
}


@follows(*FAULTS)
def test_a_matrix_is_mended(advice):
    data = trial()
    advice.comes(from_matrix, FAULTS[advice.key](data.cov()))
    agrees(advice.goes(from_matrix, data.cov()), ols(data))


@follows("reliabilities")
def test_ones_in_place_of_reliabilities(advice):
    data = trial()
    printed = data.corr() - np.diag([0, 0.2, 0.15])
    advice.comes(from_matrix, printed)
    mended = printed.mask(np.eye(3, dtype=bool), advice.read(r"put (\d) on the diagonal"))
    agrees(advice.goes(from_matrix, mended), ols((data - data.mean()) / data.std()))


@follows("Analyse it with from_covariance(")
def test_a_matrix_that_mediate_refuses(advice):
    data = trial()
    advice.comes(analyse, data.cov())
    names = {"table": data.cov(), "n": 400, "exposure": "x", "mediators": "m", "outcome": "y"}
    agrees(advice.goes(advice.run, "from_covariance(", **names), ols(data))


@follows("matrix")
def test_a_matrix_that_is_large_enough_to_pass_for_rows(advice):
    others = pd.DataFrame(np.random.default_rng(1).normal(size=(400, 6)), columns=[*"abcdef"])
    data = trial().join(others)
    advice.comes(analyse, data.cov())
    result = advice.goes(advice.named("from_covariance"), data.cov(), 400, "x", "m", "y")
    agrees(result, ols(data))
