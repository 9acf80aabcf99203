"""The design checks, on tables that are less tidy than their first examples."""

import numpy as np
import pandas as pd
import pytest

import adjmed_lite as am

pytestmark = pytest.mark.filterwarnings("ignore::adjmed_lite.MediationWarning")


def kinds(result):
    return {doubt.kind for doubt in result.doubts}


def visits():
    """Sixty people seen six times, with a stable trait in both M and Y."""
    rng = np.random.default_rng(0)
    person, visit = np.divmod(np.arange(360), 6)
    m, y = rng.normal(size=60)[person] + rng.normal(size=(2, 360))
    return pd.DataFrame({"person": person, "visit": visit, "x": visit % 2, "m": m, "y": y})


@pytest.mark.parametrize("times", [np.arange(6.0), [f"week {k}" for k in range(6)]])
def test_a_drift_is_found_though_a_few_times_are_blank(times):
    data = visits().eval("x = 1 * (visit > 2) * (person % 2)").eval("m = m + 0.5 * visit")
    data["visit"] = pd.Series(np.tile(times, 60)).mask(data.index.isin([0, 50, 99]))
    assert "drift" in kinds(am.mediate(data, "x", "m", "y", within="person"))


def test_a_change_that_befalls_a_few_people_does_not_make_them_strangers():
    data = visits().drop(columns="visit")
    data["law"] = np.where((data.person < 6) & (data.index % 6 > 2), "yes", "no")
    data["y"] += (data.law == "yes") * np.tile([8, -8], 30)[data.person]
    assert "shared_ids" not in kinds(am.mediate(data, "x", "m", "y", within="person"))


def test_the_original_is_noticed_among_subgroups_of_an_imputed_column():
    rng = np.random.default_rng(0)
    data = pd.DataFrame(rng.normal(size=(600, 3)).cumsum(axis=1), columns=["x", "m", "y"])
    original = data.assign(m=data.m.mask(rng.random(600) < 0.3))
    drawn = [(data.x + data.y) / 2 + rng.normal(0, 0.5**0.5, 600) for _ in range(5)]
    tables = [original, *(original.fillna({"m": values}) for values in drawn)]
    results = [am.mediate(table[table.m > -1.5], "x", "m", "y") for table in tables]
    assert len({result.n for result in results[1:]}) > 1
    assert "odd_copy" in kinds(am.pool(results))
    assert "odd_copy" not in kinds(am.pool(results[1:]))
