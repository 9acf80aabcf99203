"""Times as they are often recorded, which are not the length of follow-up."""

import numpy as np
import pandas as pd
import pytest

from tests.calls import analyse, kinds, simulated

pytestmark = pytest.mark.filterwarnings("error", "ignore::adjmed_lite.MediationWarning")


@pytest.fixture(scope="module")
def cohort():
    data = simulated(600, model="cox", covariates=0)
    return data.assign(y=np.ceil(300 * data.y))


def doubts(data, **options):
    return kinds(analyse(data, event="event", **options))


@pytest.mark.parametrize(
    "written",
    [
        lambda dates: dates.dt.strftime("%Y%m%d").astype(int),
        lambda dates: dates.dt.strftime("%d%m%Y").astype(int),
        lambda dates: dates.dt.strftime("%Y%m").astype(int),
        lambda dates: dates.dt.year + dates.dt.dayofyear / 366,
        lambda dates: (dates - pd.Timestamp("1899-12-30")).dt.days,
        lambda dates: (dates - pd.Timestamp("1970-01-01")).dt.days,
        lambda dates: (dates - pd.Timestamp("1970-01-01")).dt.total_seconds(),
    ],
)
def test_dates_are_questioned(cohort, written):
    ends = pd.Timestamp("2011-03-01") + pd.to_timedelta(cohort.y + 2 * cohort.index, "D")
    data = cohort.assign(y=written(ends))
    assert doubts(data) == ["dates_as_time"] and doubts(data, confirmed="y") == []


def test_durations_in_any_unit_and_ages_are_not(cohort):
    for times in (
        cohort.y,
        cohort.y / 365,
        cohort.y * 86_400,
        50 + cohort.y / 365,
        cohort.y + 2000,
    ):
        assert doubts(cohort.assign(y=times)) == []


def test_censored_rows_without_a_time_need_it_and_not_imputing(cohort):
    died = cohort.event == 1
    for data in (
        cohort.assign(y=cohort.y.where(died)),
        cohort.assign(y=cohort.y.where(died, 0)),
        cohort.assign(y=cohort.y.where(died), event=cohort.event.where(died)),
        cohort.assign(y=cohort.y.where(died), event=np.where(died, "Dead", "Alive")),
    ):
        result = analyse(data, event="event")
        assert kinds(result) == ["censored_without_time"]
        assert result.cautions[0].startswith(f"{(~died).sum()} censored rows")


def test_times_that_are_lost_by_chance_are_another_matter(cohort):
    assert doubts(cohort.assign(y=cohort.y.mask(cohort.index % 10 == 0))) == []
    assert doubts(cohort.assign(y=cohort.y.where(cohort.index % 3 == 0))) == ["lost_outcomes"]
    lost = cohort.index % 10 == 0
    assert doubts(cohort.assign(y=cohort.y.mask(lost), event=cohort.event.mask(lost))) == []
