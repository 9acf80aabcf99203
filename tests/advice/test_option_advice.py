"""What `mediate` and a result advise, when they refuse an option or a column."""

import numpy as np
import pandas as pd
import pytest
import statsmodels.formula.api as smf
from scipy import stats

import adjmed_lite as am
from tests.advice.following import follows
from tests.advice.studies import (
    agrees,
    analyse,
    case_control,
    cox,
    diary,
    misses,
    noise,
    ols,
    schools,
    survival,
    trial,
)

# For each refusal: options that bring it, and those that it asks for in their place.
WRONG = {
    "No mediator is given": ({"mediators": []}, {"mediators": "m"}),
    "bootstrap may be at most": ({"bootstrap": 10**7}, {"bootstrap": 2000}),
    "threshold must be 0 or more": ({"threshold": -1}, {"threshold": 0}),
    "`positive` names": ({"positive": {"X": 1}}, {"positive": {"x": 1}}),
    "which is not among the covariates": ({"factors": "m"}, {"factors": None}),
    "Choose `contrast` from": ({"contrast": (2, 1)}, {"contrast": (1, 0)}),
    "Name two different arms": ({"contrast": (1, 1)}, {"contrast": (1, 0)}),
    "Give only one": ({"contrast": (1, 0), "positive": {"x": 1}}, {"positive": None}),
}


@follows(*WRONG)
def test_an_option_is_put_right(advice):
    (wrong, right), data = WRONG[advice.key], trial()
    options = {"exposure": "x", "mediators": "m", "outcome": "y"} | wrong
    advice.comes(am.mediate, data, **options)
    agrees(advice.goes(am.mediate, data, **options | advice.fill(**right)), ols(data))


@follows("is not available")
def test_the_nearest_choice(advice):
    advice.comes(analyse, data := trial(), model="lineal")
    agrees(advice.goes(analyse, data, model=advice.read(r"Did you mean ('\w+')")), ols(data))


@follows("must be a table with named columns")
def test_a_path_in_place_of_a_table(advice, tmp_path):
    (data := trial()).to_csv(path := tmp_path / "d.csv", index=False)
    advice.comes(analyse, path)
    agrees(advice.goes(analyse, advice.run("read_table(", path=path)), ols(data))


@follows("`positive` maps a column")
def test_the_example_of_positive(advice):
    data = trial().assign(sex=["M", "F"] * 200)
    advice.comes(am.mediate, data, "sex", "m", "y", positive="F")
    result = advice.goes(am.mediate, data, "sex", "m", "y", positive=advice.read(r"(\{.*\})"))
    agrees(result, ols(data))


def arms(*names):
    """Three arms, of which only the second moves the mediator."""
    data = trial(600).assign(arm=np.arange(600) % 3)
    data["m"] += 0.5 * (data.arm == 1) - 0.5 * data.x
    return data.assign(x=np.array(names)[data.arm])


def compares(result, data, one, zero):
    fits = ols(data, x=f"C(x, Treatment({zero!r}))")
    agrees(result, fits, alpha=f"C(x, Treatment({zero!r}))[T.{one}]")


@follows("Say which two to compare, as in")
def test_arms_with_names(advice):
    advice.comes(analyse, data := arms("usual", "drug", "talk"))
    compares(advice.goes(analyse, data, **advice.options), data, *advice.options["contrast"])


@follows("arms")
def test_arms_with_numbers(advice):
    advice.comes(analyse, data := arms(1, 2, 3))
    result = advice.goes(analyse, data, **advice.options)
    compares(result, data, *advice.options["contrast"])
    assert misses(result, alpha=0.5) < 3


@follows("`factors` names the exposure")
def test_the_exposure_as_a_factor(advice):
    advice.comes(analyse, data := arms(1, 2, 3), factors="x")
    compares(advice.goes(analyse, data, **advice.options), data, *advice.options["contrast"])


@follows("`contrast` must be two values")
def test_the_example_of_a_contrast(advice):
    advice.comes(analyse, data := arms("usual", "high", "low"), contrast="high")
    result = advice.goes(analyse, data, contrast=advice.read(r"as in (\(.*\))"))
    compares(result, data, "high", "usual")


@follows("enters as one slope")
def test_doses_as_arms(advice):
    advice.comes(analyse, data := arms(0, 10, 5))
    compares(advice.goes(analyse, data, **advice.fill(contrast=(10, 0))), data, 10, 0)


def measured(digits):
    """α is 0.1, for an exposure that is recorded to so many digits."""
    x = (50 + 5 * noise(400)).round(digits)
    m = 0.1 * x + noise(400, 2)
    return pd.DataFrame({"x": x, "m": m, "y": 0.4 * m + noise(400, 3)})


@follows("leave it out for a measured exposure")
def test_a_contrast_of_a_fine_measurement(advice):
    advice.comes(analyse, data := measured(6), contrast=tuple(data.x[:2]))
    agrees(advice.goes(analyse, data), ols(data))


@follows("measured_contrast")
def test_a_contrast_of_a_rounded_measurement(advice):
    advice.comes(analyse, data := measured(0), contrast=(55, 45))
    result = advice.goes(analyse, data)
    assert advice.read(r"times (\d+)") == 55 - 45 and misses(result, alpha=0.1) < 3
    as_arms = data.astype({"x": "category"})
    compares(advice.goes(analyse, as_arms, contrast=(55, 45)), data, 55.0, 45.0)


@follows("A Cox model needs `event`")
def test_a_cox_model_gets_its_events(advice):
    advice.comes(analyse, data := survival(), model="cox")
    agrees(advice.goes(analyse, data, model="cox", **advice.fill(event="died")), cox(data))


@follows("If that value means an event")
def test_a_study_in_which_all_have_the_event(advice):
    data = survival().query("died == 1").assign(status=2)
    advice.comes(analyse, data, event="status")
    options = advice.fill(positive={"status": advice.read(r"it is (\d)")})
    agrees(advice.goes(analyse, data, event="status", **options), cox(data))


@follows('Model="')
def test_the_r_interface_gets_its_events(advice):
    data = survival()
    advice.comes(am.AJS, data.x, data.m, data.y, Model="Cox")
    options = advice.options | advice.fill(Delta=data.died)
    found = advice.goes(am.AJS, data.x, data.m, data.y, **options)
    assert found["beta_est"] == pytest.approx(cox(data)[1].params[1], rel=1e-4)


@follows("list the column in `factors`", "If a covariate's values really are categories")
def test_a_covariate_of_numbers_and_text(advice):
    grades = ["1", "2", "3", "4", "5+"] if "column" in advice.key else [f"{k},5" for k in range(25)]
    data = trial().assign(z=np.resize(grades, 400))
    advice.comes(analyse, data, "z")
    agrees(advice.goes(analyse, data, "z", **advice.fill(factors="z")), ols(data, "+ C(z)"))


@follows("For independent rows, use robust=True")
def test_cr2_without_clusters(advice):
    advice.comes(analyse, data := trial(), robust="CR2")
    agrees(advice.goes(analyse, data, **advice.choices[-1]), ols(data, cov_type="HC3"))
    data = schools()
    result = advice.goes(analyse, data, **advice.options, **advice.fill(cluster="school"))
    agrees(result, ols(data), clusters=data.school)


@follows("robust must be True or False")
def test_another_kind_of_error(advice):
    advice.comes(analyse, data := schools(), cluster="school", robust="HC2")
    result = advice.goes(analyse, data, cluster="school", robust=advice.read(r'clusters (".*?")'))
    agrees(result, ols(data), clusters=data.school)


@follows("or `cluster` without CR2")
def test_a_model_that_is_too_large_for_cr2(advice, set_limit):
    set_limit("MAX_DESIGN_CELLS", 6000)
    data = schools(100, 2).assign(z=np.arange(200) % 7)
    options = {"covariates": "z", "factors": "z", "cluster": "school"}
    advice.comes(analyse, data, **options, robust="CR2")
    assert misses(advice.goes(analyse, data, **options), alpha=0.5, beta=0.4) < 3


@follows("If it is an identifier, leave it out, or give it as")
def test_a_covariate_with_too_many_categories(advice):
    data = diary(1001, 2).astype({"person": "category"})
    advice.comes(analyse, data, "person")
    result = advice.goes(analyse, data, **advice.fill(within="person"))
    assert misses(result, alpha=0.8, beta=0) < 3


@follows("`within` needs a long table")
def test_a_table_with_one_row_for_each_person(advice):
    data = diary()
    advice.comes(analyse, data.drop_duplicates("person"), within="person")
    result = advice.goes(analyse, data, within="person")
    agrees(result, ols(data, "+ C(person)"), clusters=data.person)


@follows("rests on a single cluster or person")
def test_more_people_whose_exposure_varies(advice):
    data = diary()
    advice.comes(analyse, data.assign(x=data.x * (data.person == 0)), within="person")
    assert misses(advice.goes(analyse, data, within="person"), alpha=0.8, beta=0) < 3


@follows("prevalence must be above 0")
def test_a_prevalence_in_per_cent(advice):
    data, share = case_control()
    advice.comes(analyse, data, prevalence=100 * share)
    scale = advice.read(r"% is ([\d.]+\d)") / advice.read(r"([\d.]+)% is")
    assert misses(advice.goes(analyse, data, prevalence=100 * share * scale), alpha=0.8, beta=0) < 3


@follows("If rows were sampled by another outcome")
def test_a_second_outcome_of_a_case_control_study(advice):
    data, share = case_control()
    data = data.assign(w=np.where(data.y, share, 1 - share) / 300, y=data.score)
    advice.comes(analyse, data, prevalence=share)
    result = advice.goes(analyse, data, **advice.fill(weights="w"))
    fits = [smf.wls(f, data, weights=data.w).fit(cov_type="HC3") for f in ("m ~ x", "y ~ x + m")]
    agrees(result, fits)
    assert misses(result, alpha=0.8, beta=1) < 3


@follows("This result has no resamples")
def test_a_result_with_resamples(advice):
    advice.comes(analyse(data := trial()).significant, "bootstrap")
    result = analyse(data, seed=1, **advice.options)
    assert advice.goes(result.significant, "bootstrap").item()
    row = result.table.iloc[0]
    delta = row.effect + stats.norm.ppf([0.025, 0.975]) * row.effect_se
    assert [row.bootstrap_low, row.bootstrap_high] == pytest.approx(delta, abs=0.02)


@follows("or overwrite=True")
def test_a_file_is_overwritten_on_request(advice, tmp_path):
    result = analyse(trial())
    (path := tmp_path / "table.csv").write_text("old")
    advice.comes(result.to_csv, path)
    advice.goes(result.to_csv, path, **advice.options)
    assert pd.read_csv(path).effect.item() == pytest.approx(result.table.effect.item())


@follows("`confirmed` names")
def test_the_nearest_column_is_confirmed(advice):
    advice.comes(analyse, data := schools(), confirmed=["School"])
    agrees(advice.goes(analyse, data, confirmed=[advice.read(r"you mean ('\w+')")]), ols(data))
