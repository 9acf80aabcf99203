"""The figures that lesson 21 quotes, and its large-sample shortcuts against rows of data."""

import numpy as np
import pytest
from scipy.stats import norm

import adjmed_lite as am


def last_slope(y, *columns):
    """The last column's coefficient and T, for a stack of data sets whose rows are on axis 1."""
    design = np.stack([np.ones_like(y), *columns], axis=-1)
    inverse = np.linalg.inv(design.mT @ design)
    coefficients = inverse @ design.mT @ y[..., None]
    residuals = y - (design @ coefficients)[..., 0]
    variance = (residuals**2).sum(axis=-1) / (y.shape[-1] - design.shape[-1])
    slope = coefficients[:, -1, 0]
    return slope, slope / np.sqrt(variance * inverse[:, -1, -1])


def test_the_routes_of_the_news_experiment(lesson):
    text = lesson("21")
    routes, t = text.names["routes"], text.names["t"]
    p = routes["JS p"]
    text.says(
        f"gave {len(text.names['readers'])} people",
        f"narrowly, with p = {p['the chain']:.3f}",
        f"{routes.effect['the chain']:.2f} points of `reaction`",
        f"a total effect of {text.names['total']:.2f}",
        f"is significant (p = {p['via importance']:.3f})",
        f"is not (p = {p['via influence']:.3f})",
        "{:.3f} + {:.3f} = {:.3f}".format(*routes.effect[1:], routes.effect[1:].sum()),
    )
    assert p["the chain"] == p["via importance"] == pytest.approx(2 * norm.sf(t["α₁"]))
    assert text.names["estimate"]["γ"] + routes.effect.sum() == pytest.approx(text.names["total"])
    parallel = text.names["parallel"]
    assert np.allclose(parallel.effect, [routes.effect.iloc[0], routes.effect.iloc[1:].sum()])
    assert parallel.p_js["importance"] == pytest.approx(p["via importance"])


def test_with_two_paths_the_experiment_is_ajs(lesson):
    names = lesson("21").names
    pairs = 2 * names["noise"][:2]
    assert np.allclose(names["adjusted"](pairs, n=1000), am.p_value("ajs", *pairs, n=1000))


def test_the_data_cannot_order_the_mediators(lesson):
    names = lesson("21").names
    forwards, backwards = names["orders"].values()
    assert forwards["log-likelihood"] == pytest.approx(backwards["log-likelihood"], abs=1e-8)
    assert forwards["effect"] == pytest.approx(names["routes"].effect["the chain"])
    assert max(forwards["JS p"], backwards["JS p"]) < 0.05
    assert forwards["JS p"] != pytest.approx(backwards["JS p"])
    assert names["no_chain"]["JS p"] < 1e-6


def test_what_adjusting_gains_and_costs(lesson):
    text = lesson("21")
    origin, _, broken, _, weak = (list(row.values()) for row in text.names["rates"].values())
    assert round(origin[1], 2) == 0.05 and abs(broken[1] - 1 / 3) < 0.01 and weak[1] > 4 * weak[0]
    worst = 0.05 ** (1 / 3)
    text.says(
        f"1 in {0.05**-3:,.0f}",
        f"from 1.96 to {norm.isf(worst / 2):.2f}",
        f"{worst:.0%} of the time",
        f"could reach {worst:.0%}",
        f"only {0.8**3:.0%}",
        f"the threshold is {am.default_threshold(1000):.2f}",
        f"levels off near {text.names['exact_rates']([8, 3, 0], 1000)[1]:.0%}",
    )
    means = np.linspace(0, 12, 121)
    nulls = [means[:, None], means, 0]
    sizes = np.array([text.names["exact_rates"](nulls, n) for n in [100, 1000, 5000]])
    js, adjusted = sizes.max(axis=(2, 3)).T
    assert (js < 0.05 + 1e-12).all() and (np.diff([*adjusted, worst]) > 0).all()
    text.shows("Remove every path", "Size: JS 0.01%, adjusted (4.9..5)%")
    text.shows("Strengthen the real paths", "Size: JS 5.0%, adjusted 5.0%")
    text.shows("Mend the chain", "Power: JS (13..14)%, adjusted (64..66)%")


@pytest.mark.parametrize("n", [100, 1000])
@pytest.mark.parametrize("means", [(0, 0, 0), (3, 3, 0), (0, 5, 2), (2, 2, 2), (8, 1, 4)])
def test_the_explorers_rates_are_those_of_the_visible_tests(lesson, means, n):
    names = lesson("21").names
    t = np.array(means)[:, None] + names["noise"]
    simulated = np.mean(names["js"](t) < 0.05), np.mean(names["adjusted"](t, n) < 0.05)
    assert names["exact_rates"](means, n) == pytest.approx(simulated, abs=0.003)
    two_paths = [am.rejection_probability(test, *means[:2], n=n) for test in ["js", "ajs"]]
    assert names["exact_rates"](means[:2], n) == pytest.approx(two_paths)


def test_rows_of_data_behave_as_three_independent_normals(lesson):
    names, n = lesson("21").names, 500
    x, *errors = np.random.default_rng(1).normal(size=(4, 3000, n))
    m1 = 2.5 / np.sqrt(n) * x + errors[0]
    m2 = 0.3 * x + 2.5 / np.sqrt(n) * m1 + errors[1]
    y = 0.3 * x + 0.3 * m1 + errors[2]
    t = np.array([last_slope(m1, x)[1], last_slope(m2, x, m1)[1], last_slope(y, x, m1, m2)[1]])
    found = np.mean(names["js"](t) < 0.05), np.mean(names["adjusted"](t, n) < 0.05)
    js, adjusted = names["exact_rates"]([2.5, 2.5, 0], n)
    assert found[0] == pytest.approx(js, abs=0.01)
    assert found[1] == pytest.approx(adjusted, abs=0.03)


def test_the_contrast_agrees_with_a_bootstrap_of_the_rows(lesson):
    text = lesson("21")
    intervals = text.names["intervals"]
    estimate, low, high = intervals.loc["contrast"]
    text.says(f"contrast is {estimate:.2f}, with an interval from −{-low:.2f} to {high:.2f}")
    assert 0 < intervals.low["the chain"] < 0.0005
    rows = text.names["readers"][["prominent", "importance", "influence", "reaction"]].to_numpy()
    chosen = np.random.default_rng(1).integers(len(rows), size=(4000, len(rows)))
    x, m1, m2, y = rows.T[:, chosen]
    first_route = last_slope(m1, x)[0] * last_slope(y, x, m2, m1)[0]
    second_route = last_slope(m2, m1, x)[0] * last_slope(y, x, m1, m2)[0]
    ends = np.quantile(first_route - second_route, [0.025, 0.975])
    assert ends == pytest.approx([low, high], abs=0.03)


def test_comparing_verdicts_misleads_and_the_contrast_does_not(lesson):
    table = lesson("21").names["false_differences"]
    power = am.rejection_probability("js", 2.5, 2.5)
    disagree = table["paths of 2.5 SE"]["only one is significant"]
    assert disagree == pytest.approx(2 * power * (1 - power), abs=0.02)
    assert round(disagree, 1) == 0.5
    assert all(row["the contrast excludes 0"] < 0.055 for row in table.values())


def test_the_intervals_of_the_last_exercise(lesson):
    text = lesson("21")
    low, high = text.names["_ends"]
    text.says(f"from −{-low:.3f} to {high:.3f}")
    importance, influence = text.names["parallel"].effect
    assert (low + high) / 2 == pytest.approx(importance - influence, abs=0.01)
