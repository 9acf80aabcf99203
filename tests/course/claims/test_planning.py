"""The figures that lesson 12 quotes."""

import numpy as np
import pytest
from scipy import stats

import adjmed_lite as am


def test_12_steps(lesson):
    found = lesson("12")
    js, ajs = (am.sample_size(0.2, 0.2, method=name) for name in ("js", "ajs"))
    assert round(1 - ajs / js, 1) == 0.1
    found.says(f"worst-case size is {am.worst_case_size('ajs', n=ajs):.0%}", f"{js} people")
    found.shows("Raise β to 0.5", "JS 200, Augmented LR 200 and AJS 200")
    found.shows("Lower both paths to 0.1", "AJS (0..690)")
    assert am.sample_size(0.2, 0.2, power=0.9) / js == pytest.approx(1.25, abs=0.01)
    found.shows("A binary outcome", f"JS ({3.6 * js}..{4.4 * js})")


def test_12_compares_plans(lesson):
    names = lesson("12").names
    assert 0 <= names["by_package"] - names["by_hand"] <= 5
    assert names["needs"][2] > 10 * names["needs"][0]
    assert names["plans"][2][1] == pytest.approx(names["n_ajs"], rel=0.1)
    assert names["later"] < names["earlier"]


def test_12_small_and_simulated_plans(lesson):
    found = lesson("12")
    rough, small, plan = (found.names[name] for name in ("rough", "small", "plan"))
    power = found.names["simulated_power"](rough, 0.8, 0.8, 50_000)
    found.says(f"{rough} rows have a power of only {power:.0%}", f"asks for {small}.")
    assert found.names["simulated_power"](small, 0.8, 0.8, 50_000) >= 0.8
    assert found.names["fresh"] > 0.785
    assert 1.1 < plan / found.names["by_package"] < 1.4
    one_point = am.sample_size(0.2, 0.2, power=0.81) / am.sample_size(0.2, 0.2)
    assert round(one_point, 2) == 1.02


@pytest.mark.parametrize("path", [0.5, 0.8])
def test_12_three_more_rows_pay_for_students_t(path):
    n = am.sample_size(path, path) + 3
    paths = am.simulate(am.Scenario(n=n, alpha=path, beta=path), 100_000, seed=1).paths
    found = stats.t.isf(0.025, [n - 4, n - 5]) < np.abs([paths.t_alpha, paths.t_beta]).T
    assert found.all(axis=-1).mean() > 0.8


def test_12_concept_question_on_the_weaker_path():
    n = am.sample_size(0.5, 0.1)
    assert am.sample_size(1, 0.1) == am.sample_size(0.5, 0.1, method="ajs") == n
    assert am.sample_size(0.5, 0.1, outcome_sd=0.5) / n == pytest.approx(0.25, abs=0.01)
