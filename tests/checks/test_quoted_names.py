"""Code that is advised for a Cox model runs, though a column's name holds a quotation mark."""

import re

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import adjmed_lite as am

pytestmark = pytest.mark.filterwarnings("ignore::adjmed_lite.MediationWarning")


def survival(kind):
    rng, site = np.random.default_rng(0), np.arange(400) // 10
    x, trait, z = site % 2, rng.normal(size=40)[site], rng.normal(size=400)
    m = 0.5 * x + trait + rng.normal(size=400)
    risk = x * m if kind == "interaction" else 1.5 * trait
    columns = {"x": x, "m": m, "z": z, "t": rng.exponential(np.exp(-risk)), "site": site}
    return pd.DataFrame(columns).assign(died=1 * (np.arange(400) % 7 > 0))


def advised_paths(kind, x="x", m="m", z="z"):
    data = survival(kind).rename(columns={"x": x, "m": m, "z": z}).assign(a_b=0.0)
    cluster = None if kind == "interaction" else "site"
    result = am.mediate(data, x, m, "t", [z], event="died", cluster=cluster)
    (how,) = [doubt.facts["how"] for doubt in result.doubts if doubt.kind == kind]
    statements, _, call = re.search("`(.*)`", how)[1].rpartition("; ")
    scope = {"am": am, "data": data}
    exec(statements, scope)
    return eval(call, scope).paths


@pytest.mark.parametrize("kind", ["interaction", "between_clusters"])
def test_the_advice_gives_the_paths_that_plain_names_give(kind):
    expected = advised_paths(kind)
    for names in [("GP's advice", "mother's mood", "father's age"), ("a'b", 'a"b', "a\\b")]:
        assert_allclose(advised_paths(kind, *names), expected, rtol=1e-5)
