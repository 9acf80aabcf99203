"""The figures that lesson 14 quotes."""

import numpy as np
import pytest
import statsmodels.formula.api as smf
from scipy.stats import norm

import adjmed_lite as am


def test_the_methods_disagree_about_the_news_experiment(lesson):
    text = lesson("14")
    names = text.names
    total = smf.ols("reaction ~ cond", names["readers"]).fit()
    assert np.allclose([names["total"], names["total_se"]], [total.params.cond, total.bse.cond])
    text.says(f"gave {total.nobs:.0f} people", f"p = {2 * norm.sf(total.tvalues.cond):.3f}")
    assert names["result"].p_js < 0.05 < names["result"].p_sobel and not names["result"].adjusted
    low = {name: ends[0] for name, ends in names["found"].items()}
    assert low.pop("Sobel") < 0 < min(low.values())
    assert max(low, key=low.get) == "Bias-corrected bootstrap"
    assert all(0.45 < high < 0.55 for _, high in names["found"].values())


def test_the_work_by_hand_is_the_packages(lesson):
    names = lesson("14").names
    for name in ["alpha", "alpha_se", "beta", "beta_se"]:
        assert names[name] == pytest.approx(names["result"][name])
    assert names["profile"] == pytest.approx(names["package"], abs=1e-4)


def test_what_the_steps_the_correction_and_the_minimax_test_cost(lesson):
    names = lesson("14").names
    power, size, rates = names["power"], names["size"], names["rates"]
    assert power["steps"].idxmin() == -0.09 and power["steps"][0] < 0.3 < 0.9 < power["JS"][0]
    assert size["Bias-corrected"] > 0.075 > size["Percentile"]
    assert all(abs(r["Minimax"] - 0.05) < 0.002 for key, r in rates.items() if "size" in key)
    js, minimax, ajs = rates["(2, 2): power"].values()
    assert round(minimax - js, 2) == 0.03 and ajs - js > 0.3
    verdicts = names["minimax"](*norm.isf(np.array([[0.96, 0.001], [0.99, 0.06]]) / 2))
    assert verdicts.tolist() == [True, False]


@pytest.mark.parametrize("name", ["Sobel", "ASobel", "Profile"])
def test_the_explorers_coverage_is_the_exact_one(lesson, name):
    for means in [(0, 0), (3, 0), (1.5, 1.5), (2, 5), (6, 6)]:
        exact = am.coverage_probability(name.lower(), *means, n=1000)
        assert lesson("14").names["performance"](name, *means)[0] == pytest.approx(exact, abs=0.003)


def test_the_coverage_maps(lesson):
    text = lesson("14")
    coverage, performance = text.names["coverage_map"], text.names["performance"]
    text.says(f"Sobel's coverage falls to {coverage('Sobel').min():.0%}")
    assert min(coverage("Monte Carlo").min(), coverage("Profile").min()) > 0.945
    assert max(coverage("ASobel")[0].min(), coverage("Bias-corrected")[0].min()) < 0.94
    lengths = {name: performance(name, 0, 0)[1] for name in text.names["INTERVALS"]}
    assert lengths["ASobel"] < lengths["Sobel"] < min(lengths["Monte Carlo"], lengths["Profile"])
    # The interval excludes zero when under 2.5% of the products have the other sign.
    a, b = norm.cdf(abs(np.random.default_rng(1).normal([[3], [0]], size=(2, 400_000))))
    exact = np.mean(a * (1 - b) + b * (1 - a) > 0.025)
    assert performance("Monte Carlo", 3, 0)[0] == pytest.approx(exact, abs=0.003)
