"""The advice on missing values, imputed copies and `pool`."""

import numpy as np
import pandas as pd
import pytest
from statsmodels.imputation import mice

import adjmed_lite as am
from tests.advice.following import follows
from tests.advice.studies import analyse, chance, cohort, diary, misses, noise, trial


def imputed(data, name, count=5, sample_posterior=True):
    """Copies with one column's gaps drawn from its regression on all the others."""
    rng, gaps = np.random.default_rng(8), data[name].isna().to_numpy()
    others = np.c_[np.ones(len(data)), pd.get_dummies(data.drop(columns=name)).to_numpy(float)]
    known, values = others[~gaps], data[name].to_numpy()[~gaps]
    inverse, df = np.linalg.pinv(known), len(known) - np.linalg.matrix_rank(known)
    residuals = values - known @ inverse @ values
    for _ in range(count):
        sd = sample_posterior * np.sqrt(residuals @ residuals / rng.chisquare(df))
        coef = inverse @ (values + sd * rng.normal(size=len(known)))
        drawn = others @ coef + sd * rng.normal(size=len(data))
        yield data.assign(**{name: data[name].where(~gaps, drawn)})


def pooled(copies, **options):
    return am.pool(analyse(copy, **options) for copy in copies)


def with_gaps(data):
    """A third of M is lost by chance."""
    return data.assign(m=data.m.mask(chance(np.full(len(data), -0.7)) == 1))


@follows("lost_rows")
def test_mediators_that_are_lost_where_the_outcome_is_high(advice):
    data = trial(3000, beta=0.8)
    data["m"] = data.m.mask(chance(3 * data.y - 2) == 1)
    assert misses(advice.comes(analyse, data), beta=0.8) > 4
    assert misses(advice.goes(pooled, imputed(data, "m")), alpha=0.5, beta=0.8) < 3


@follows("lost_rows")
def test_the_imputation_holds_the_people(advice):
    data = diary(300)
    data["m"] = data.m.mask(chance(data.y - 1.5) == 1)
    advice.comes(analyse, data, within="person")
    assert "any people or clusters in its model" in advice.text
    copies = imputed(data.astype({"person": "category"}), "m")
    assert misses(advice.goes(pooled, copies, within="person"), alpha=0.8, beta=0) < 3


@follows("lost_outcomes")
def test_outcomes_that_are_lost_for_a_measured_reason(advice):
    data = trial(800).assign(reason=noise(800))
    data["y"] = (data.y + data.reason).mask(chance(2 * data.reason - 0.5) == 1)
    advice.comes(analyse, data)
    assert misses(advice.goes(pooled, imputed(data, "y")), alpha=0.5, beta=0.4) < 3


def stacked():
    copies = imputed(with_gaps(trial()), "m")
    return pd.concat(copy.assign(imputation=k) for k, copy in enumerate(copies, 1))


def follows_rubins_rules(result, data):
    each = [analyse(copy).table.iloc[0] for _, copy in data.groupby("imputation")]
    beta, se = pd.DataFrame(each)[["beta", "beta_se"]].to_numpy(float).T
    variance = np.mean(se**2) + (1 + 1 / len(each)) * beta.var(ddof=1)
    assert np.ravel(result.paths)[2:] == pytest.approx([beta.mean(), np.sqrt(variance)])
    assert misses(result, alpha=0.5, beta=0.4) < 3


@follows("imputations")
def test_stacked_copies_are_pooled(advice):
    advice.comes(analyse, data := stacked())
    results = [analyse(copy) for _, copy in data.groupby(advice.read(r"^('\w+')"))]
    follows_rubins_rules(advice.goes(advice.named("pool"), results), data)


@follows("`pool` takes results")
def test_pool_takes_results(advice):
    advice.comes(am.pool, data := stacked())
    names = {"data": data, "imputation": "imputation", "mediate": lambda table, _: analyse(table)}
    follows_rubins_rules(advice.goes(advice.run, "pool(", **names), data)


@follows("same_copies")
def test_copies_that_are_drawn_at_random(advice):
    data = with_gaps(trial(3000))
    assert misses(advice.comes(pooled, imputed(data, "m", sample_posterior=False)), beta=0.4) > 4
    assert misses(advice.goes(pooled, imputed(data, "m", **advice.options)), beta=0.4) < 3


@follows("odd_copy")
def test_the_original_is_left_out(advice):
    data = stacked()
    copies = [with_gaps(trial()).dropna(), *(copy for _, copy in data.groupby("imputation"))]
    advice.comes(pooled, copies)
    del copies[advice.read(r"Result (\d+)") - 1]
    follows_rubins_rules(advice.goes(pooled, copies), data)


@follows("other_study")
def test_another_study_is_left_out(advice):
    data = stacked()
    copies = [copy for _, copy in data.groupby("imputation")]
    other = trial(len(copies[0]) + 50)
    copies.append(other.assign(m=other.m + noise(len(other), 7), y=noise(len(other), 8)))
    advice.comes(pooled, copies)
    del copies[advice.read(r"Results 1 and (\d+)") - 1]
    follows_rubins_rules(advice.goes(pooled, copies), data)


@follows("fractions")
def test_a_yes_or_a_no_is_imputed_as_one(advice):
    data = cohort().assign(y=lambda data: data.y.mask(data.index % 9 == 0))
    advice.comes(analyse, next(imputed(data, "y")))
    np.random.seed(1)  # MICEData draws from NumPy's global generator
    imputer = advice.named("MICEData", mice)(data)
    result = advice.goes(pooled, [imputer.next_sample().copy() for _ in range(5)])
    assert result.model == "logistic" and misses(result, alpha=0.5, beta=0.6) < 3
