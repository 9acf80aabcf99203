"""What `mediate` makes of users' columns, and what it tells them."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose

import adjmed_lite as am

pytestmark = pytest.mark.filterwarnings("ignore::adjmed_lite.MediationWarning")
OUTCOMES = {
    "linear": {"outcome": "y"},
    "logistic": {"outcome": "y"},
    "probit": {"outcome": "y", "model": "probit"},
    "cox": {"outcome": "y", "event": "event"},
}


@pytest.mark.parametrize(
    ("zero", "one"),
    [("no", "yes"), (False, True), (1, 2), ("control", "case"), ("survived", "died"), ("0", "1")],
)
def test_two_valued_columns_in_any_spelling(study, zero, one):
    spelled = study.assign(**{c: study[c].map({0: zero, 1: one}) for c in ["x", "success", "died"]})
    for outcome in [{"outcome": "success"}, {"outcome": "months", "event": "died"}]:
        result = am.mediate(spelled, "x", "m1", **outcome)
        pd.testing.assert_frame_equal(result.table, am.mediate(study, "x", "m1", **outcome).table)
        assert result.positive["x"] in (one, 1)
        assert one == "1" or any(f"In 'x', {one!r} counts as 1" in note for note in result.notes)


def test_the_user_chooses_which_value_is_one(study):
    data = study.assign(x=study.x.map({0: "A", 1: "B"}))
    usual = am.mediate(data, "x", "m1", "success")
    flipped = am.mediate(data, "x", "m1", "success", positive={"x": "A", "success": 0})
    assert flipped.positive == {"x": "A", "success": 0}
    assert_allclose(flipped.table[["alpha", "beta"]], -usual.table[["alpha", "beta"]])


@pytest.mark.parametrize("outcome", [["score"], ["success"], ["months", "died"]])
def test_any_column_names(study, outcome):
    names = {
        "x": "dose (mg) [1]",
        "m1": "中介.变量 + b ~ `c`",
        "m2": "Intercept",
        "age": "region[west]",
    }
    names |= {"score": "const", "success": 7, "months": "время", "died": "E"}
    event = outcome[1] if outcome[1:] else None
    plain = am.mediate(study, "x", ["m1", "m2"], outcome[0], ["age", "region"], event=event)
    odd = am.mediate(
        study.rename(columns=names).set_axis([0] * len(study)),
        names["x"],
        [names["m1"], names["m2"]],
        names[outcome[0]],
        [names["age"], "region"],
        event=names.get(event),
    )
    assert_allclose(odd.table.astype(float), plain.table.astype(float))


def test_incomplete_rows_leave_every_model_and_the_data_are_untouched(study):
    data = study.convert_dtypes()
    data.loc[:4, "score"] = pd.NA
    data.loc[3:9, "region"] = " "
    before = data.copy()
    result = am.mediate(data, "x", "m1", "score", "region")
    expected = am.mediate(study[10:], "x", "m1", "score", "region")
    pd.testing.assert_frame_equal(result.table, expected.table)
    pd.testing.assert_frame_equal(data, before)
    assert (result.n, result.rows_dropped, result.missing) == (230, 10, {"region": 7, "score": 5})
    assert "10 of 240 rows" in result.notes[0]


def test_numeric_codes_can_be_a_factor(study):
    coded = study.assign(region=pd.factorize(study.region)[0])
    result = am.mediate(coded, "x", "m1", "score", "region", factors="region")
    pd.testing.assert_frame_equal(
        result.table, am.mediate(study, "x", "m1", "score", "region").table
    )


def test_missing_codes_and_identifiers_get_a_note_and_stay(study):
    data = study.assign(
        age=study.age.mask(study.index < 3, -99), pair=(study.index // 2).map("p{}".format)
    )
    result = am.mediate(data, "x", "m1", "score", ["age", "pair"])
    assert result.n == 240
    assert any("'age' holds -99 in 3" in note for note in result.notes)
    assert any("'pair'" in note and "identifier" in note for note in result.notes)
    clean = am.mediate(study.assign(age=study.index % 101), "x", "m1", "score", ["age", "region"])
    assert not any("identifier" in note or "code" in note for note in clean.notes)


def test_a_verdict_that_rests_on_the_adjustment_is_said():
    assert "AJS and ASobel reject and JS does not" in str(am.from_estimates(1.5, 1, 1.6, 1, n=500))
    assert am.from_estimates(3, 1, 3, 1, n=500).notes == []
    corrected = am.from_estimates([2.1, 0], [1, 1], [2.1, 0], [1, 1], n=500)
    assert corrected.notes[0].startswith("After Bonferroni")


def test_corrections_and_retesting():
    result = am.from_estimates([2.6, 2.3, 2.0], [1] * 3, [9] * 3, [1] * 3, n=500)
    counts = {c: result.significant("js", c).sum() for c in ("bonferroni", "holm", "fdr_bh", None)}
    assert counts == {"bonferroni": 1, "holm": 3, "fdr_bh": 3, None: 3}
    assert_allclose(result.retest(threshold=np.inf).table.p_ajs, result.table.p_js**2)


@pytest.mark.parametrize("model", OUTCOMES)
@settings(max_examples=12)
@given(
    powers=st.lists(st.sampled_from([-8, -3, 0, 4, 8]), min_size=6, max_size=6),
    seed=st.integers(0, 99),
)
def test_row_order_and_units_change_no_p_value(model, powers, seed):
    data = am.Scenario(model=model, n=150, alpha=[0.3, 0.1], beta=[0.3, 0]).sample(seed)
    changed = data.sample(frac=1, random_state=seed)
    changed[["x", "m1", "m2", "z1", "z2", "y"]] *= 10.0 ** np.array(powers)
    changed["z1"] += 1e6 * changed["z1"].std()
    first, second = (
        am.mediate(rows, "x", ["m1", "m2"], covariates=["z1", "z2"], **OUTCOMES[model]).table
        for rows in (data, changed)
    )
    assert_allclose(second.filter(like="p_"), first.filter(like="p_"), rtol=1e-6)
    assert_allclose(second.alpha["m1"], first.alpha["m1"] * 10.0 ** (powers[1] - powers[0]), 1e-6)
