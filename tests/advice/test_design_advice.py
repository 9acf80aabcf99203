"""The advice on clusters, repeated measures and the times of a survival study."""

import lifelines
import numpy as np
import pandas as pd
import pytest
from scipy import stats
from statsmodels.discrete.conditional_models import ConditionalLogit

import adjmed_lite as am
from tests.advice.following import follows
from tests.advice.studies import (
    agrees,
    analyse,
    chance,
    cox,
    diary,
    drifting,
    misses,
    noise,
    ols,
    outcome_once,
    schools,
    survival,
    trial,
    two_sites,
)

BY_PERSON = {"cluster": "person", "robust": "CR2"}
# For each caution: a study of schools, and the options that bring it.
CLUSTERED = {
    "clusters": (schools(), {}),
    "wider_clusters": (schools().assign(pair=np.arange(300) // 2), {"cluster": "pair"}),
    "uneven_clusters": (schools(treated=6), {"cluster": "school"}),
}


@follows(*CLUSTERED)
def test_cr2_by_school(advice):
    data, given = CLUSTERED[advice.key]
    advice.comes(analyse, data, **given)
    agrees(advice.goes(analyse, data, **given | advice.options), ols(data), clusters=data.school)


@follows("unchecked_clusters")
def test_cr2_for_a_model_that_is_too_large_to_check(advice, set_limit):
    set_limit("MOST_WORK", 100)
    advice.comes(analyse, data := schools(), cluster="school")
    result = advice.goes(analyse, data, cluster="school", **advice.options)
    agrees(result, ols(data), clusters=data.school)


@follows("normal_clusters")
def test_students_t_for_few_clusters(advice):
    data, given = schools(), {"cluster": "school", "use_t": False}
    advice.comes(analyse, data, **given)
    first, _ = ols(data, cov_type="cluster", cov_kwds={"groups": data.school})
    result = advice.goes(analyse, data, **given | advice.options, leaving=["uneven_clusters"])
    assert result.table.p_alpha.item() == pytest.approx(2 * stats.t.sf(abs(first.tvalues.x), 29))


@follows("lone_cluster")
def test_an_exposure_that_varies_in_several_clusters(advice):
    data = schools().eval("x = x * (1 + school % 2 * 9)")
    lone = data.assign(x=(data.school == 0) * (5 + noise(300) * 1e-9))
    advice.comes(analyse, lone, cluster="school")
    result = advice.goes(analyse, data, cluster="school", robust="CR2")
    agrees(result, ols(data), clusters=data.school)


@follows("repeated_rows")
def test_copies_of_rows_are_removed_or_clustered(advice):
    data = trial(200)
    advice.comes(analyse, tripled := pd.concat(3 * [data]))
    agrees(advice.goes(analyse, tripled.drop_duplicates()), ols(data))
    result = advice.goes(analyse, tripled.reset_index(), **advice.fill(cluster="index"))
    assert np.ravel(result.paths) == pytest.approx(np.ravel(analyse(data).paths), rel=0.1)


@follows("identifier")
def test_an_identifier_is_left_out(advice):
    advice.comes(analyse, data := trial().assign(id=range(400)), "id")
    agrees(advice.goes(analyse, data), ols(data))


REPEATED = {
    "repeated_measures": {},
    "within_between": BY_PERSON,
    "person_as_factor": {"covariates": "person", "factors": "person"},
}


@follows(*REPEATED)
def test_each_person_is_their_own_control(advice):
    advice.comes(analyse, data := diary(), **REPEATED[advice.key])
    result = advice.goes(analyse, data, **advice.options)
    agrees(result, ols(data, "+ C(person)"), clusters=data.person)
    assert misses(result, alpha=0.8, beta=0) < 3


OTHER_OUTCOME = {
    "repeated_other": {},
    "within_between_other": BY_PERSON,
    "person_as_factor_other": {"covariates": "person", "factors": "person"},
    "`within` needs a linear outcome": {"within": "person"},
    "ConditionalLogit, with groups": {"within": "person"},
    "and the mediator with a term for each person": {"within": "person"},
}


@follows(*OTHER_OUTCOME)
def test_a_conditional_model_for_a_yes_or_a_no(advice):
    data = diary(50, 8).assign(y=lambda data: chance(2 * data.y))
    data = data[data.groupby("person").y.transform("nunique") == 2]
    advice.comes(analyse, data, **OTHER_OUTCOME[advice.key])
    groups = data[advice.read(r"groups by ('\w+')")]
    assert ConditionalLogit.__name__ in advice.text
    second = ConditionalLogit(data.y, data[["x", "m"]], groups=groups).fit(disp=0)
    result = advice.goes(advice.named("from_models"), ols(data, "+ C(person)")[0], second)
    assert misses(result, alpha=0.8, beta=0) < 3


@follows("CoxPHFitter, with strata")
def test_a_stratified_model_for_a_time(advice):
    data = diary(40, 8).assign(died=1)
    data["y"] = np.random.default_rng(1).exponential(np.exp(-data.y))
    advice.comes(analyse, data, event="died", within="person")
    strata = advice.read(r"strata by ('\w+')")
    second = advice.named("CoxPHFitter", lifelines)().fit(data, "y", "died", strata=strata)
    result = advice.goes(advice.named("from_models"), ols(data, "+ C(person)")[0], second)
    assert misses(result, alpha=0.8, beta=0) < 3


@follows("so nobody can be their own control. Use cluster=")
def test_people_who_keep_one_exposure(advice):
    data = schools(60, 4).rename(columns={"school": "person"})
    advice.comes(analyse, data, within="person")
    agrees(advice.goes(analyse, data, **advice.options), ols(data), clusters=data.person)


@follows("between_clusters", "Run `{…}; {…}`")
def test_the_slope_within_schools(advice):
    """β is 0.4, and something about a school raises both M and Y."""
    data = schools(80)
    data[["m", "y"]] += noise(80)[data.school, None] * [1, 2]
    assert misses(advice.comes(analyse, data, cluster="school", robust="CR2"), beta=0.4) > 4
    assert misses(advice.goes(advice.run, data=data), alpha=0.5, beta=0.4) < 3


@follows("shared_ids", "have rows in more than one cluster")
def test_ids_that_start_again_at_each_site(advice):
    data = two_sites()
    if advice.key != "shared_ids":
        data = diary(160).eval("site = person // 8").eval("person = person % 8")
    given = {"within": "person"} | ({} if advice.key == "shared_ids" else {"cluster": "site"})
    advice.comes(analyse, data, **given)
    assert misses(advice.goes(analyse, advice.run(data=data), **given), alpha=0.8, beta=0) < 3


@follows("measured_once")
@pytest.mark.parametrize("given", [{}, BY_PERSON])
def test_one_row_for_each_person(advice, given):
    assert misses(advice.comes(analyse, data := outcome_once(), **given), beta=0.5) > 3
    result = advice.goes(analyse, advice.run(data=data.copy()), **given)
    assert misses(result, alpha=0.6, beta=0.5) < 3 and result.n == 300


@follows("Make one row for each person, with their means")
def test_an_outcome_that_never_varies_within_people(advice):
    advice.comes(analyse, data := outcome_once(), within="person")
    result = advice.goes(analyse, advice.run(data=data.copy()), **advice.options)
    agrees(result, ols(data.groupby("person").mean()))


@follows("drift")
def test_a_term_for_each_visit(advice):
    assert misses(advice.comes(analyse, data := drifting(), within="person"), alpha=0) > 4
    result = advice.goes(analyse, data, within="person", **advice.options)
    agrees(result, ols(data, "+ C(person) + C(visit)"), clusters=data.person)
    assert misses(result, alpha=0, beta=0.5) < 3


@follows("count it in days")
def test_a_drift_by_date(advice):
    data = drifting()
    days = pd.to_timedelta(data.pop("visit").map({0: 0, 1: 80, 2: 100}) + data.person, "D")
    data["seen"] = (pd.Timestamp("2020-01-01") + days).dt.strftime("%Y-%m-%d")
    assert misses(advice.comes(analyse, data, within="person"), alpha=0) > 4
    result = advice.goes(analyse, advice.run(data=data), within="person", **advice.options)
    assert misses(result, alpha=0, beta=0.5) < 3


@follows("dates_as_time")
def test_days_in_place_of_dates(advice):
    data = survival(1000).assign(y=lambda data: np.ceil(data.y))
    start = pd.Timestamp("2015-01-01") + pd.to_timedelta(data.index * 7 % 1500, "D")
    end = (start + pd.to_timedelta(data.y, "D")).dt.strftime("%Y%m%d").astype(int)
    assert misses(advice.comes(analyse, data.assign(y=end), event="died"), beta=0.5) > 3
    days = (advice.named("to_datetime", pd)(end.astype(str)) - start).dt.days
    assert misses(advice.goes(analyse, data.assign(y=days), event="died"), beta=0.5) < 3


@follows("censored_without_time")
def test_the_censored_get_their_follow_up(advice):
    blank = (data := survival(1000)).assign(y=data.y.where(data.died == 1))
    assert misses(advice.comes(analyse, blank, event="died"), beta=0.5) > 3
    agrees(advice.goes(analyse, blank.fillna(400), event="died"), cox(data))


@follows("interaction", "the paths come from")
@pytest.mark.parametrize("ages", [False, True])
def test_the_slope_at_exposures_that_occur(advice, ages):
    """The slope runs from 0.1 to 0.9, over two arms or over the ages from 30 to 70."""
    x = np.random.default_rng(3).uniform(30, 70, 1000) if ages else np.arange(1000) % 2

    def slope(at):
        return np.interp(at, [x.min(), x.max()], [0.1, 0.9])

    m = (x - x.mean()) / np.ptp(x) + noise(1000)
    data = pd.DataFrame({"dose": x, "self esteem": m, "y": slope(x) * m + noise(1000, 2)})
    advice.comes(am.mediate, data, "dose", "self esteem", "y")
    low, high = advice.read(r"Where 'dose' is ([\d.]+),"), advice.read(r"Where it is ([\d.]+),")
    result = advice.goes(advice.run, data=data)
    assert x.min() <= low < high <= x.max() and misses(result, beta=slope(low)) < 3
    fits = result.mediator_models, result.outcome_model
    assert (
        misses(advice.goes(am.from_models, *fits, "dose", **advice.options), beta=slope(high)) < 3
    )


@follows("interaction")
@pytest.mark.parametrize("reply", [{"prevalence": "sample"}, {"prevalence": 0.2}, {"weights": "w"}])
def test_a_reply_about_sampling_carries_over_to_the_printed_code(advice, reply):
    data = trial(1000).assign(w=1 + np.arange(1000) % 3)
    data["y"] = chance((0.2 + data.x) * data.m)
    advice.comes(analyse, data, **reply)
    result = advice.goes(advice.run, data=data)
    assert misses(result, beta=0.2) < 3 and "?" not in repr(result)
