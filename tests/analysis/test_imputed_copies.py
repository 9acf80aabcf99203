"""What can go wrong in imputed copies, and what `pool` and `mediate` then say."""

import numpy as np
import pandas as pd
import pytest
import statsmodels.formula.api as smf

import adjmed_lite as am
from adjmed_lite.report.design import sentence
from tests.calls import analyse, kinds, simulated

pytestmark = pytest.mark.filterwarnings("error", "ignore::adjmed_lite.MediationWarning")

GAPS = np.arange(400) % 5 == 0


def noise(seed, sd=1.0):
    return np.random.default_rng(seed).normal(0, sd, 400)


@pytest.mark.parametrize("name", ["x", "m", "y"])
@pytest.mark.parametrize("filling", [0.43, 0.5 + noise(0, 0.1), 0.5 + noise(0, 0.5)])
def test_fractions_in_a_yes_no_column_are_named(name, filling):
    data = simulated(covariates=0)
    for low in (0, 1):
        filled = data.assign(**{name: low + np.where(GAPS, filling, data[name] > 0)})
        doubt = analyse(filled).doubts[0]
        assert (doubt.kind, doubt.facts["name"], doubt.facts["rows"]) == ("fractions", name, 80)
        assert "fractions" not in kinds(analyse(filled, confirmed=name))


def test_shares_scores_and_amounts_are_not_taken_for_imputed():
    data = simulated(covariates=0)
    for y in (
        (0.5 + data.y / 4).clip(0, 1),
        np.where(GAPS, 0.5, data.y > 0),
        np.where(GAPS, 2, data.y > 0),
        (data.y - 0.5).clip(0).round(1),
    ):
        assert "fractions" not in kinds(analyse(data.assign(y=y)))


def test_copies_that_differ_only_by_rounding_are_the_same():
    data = simulated(covariates=0)
    for copies in (
        [data.assign(m=data.m + GAPS * noise(k, 1e-12)) for k in range(5)],
        [data.assign(m=data.m + GAPS * noise(k, 1e-3)) for k in range(5)],
        [data.round(digits) for digits in (2, 3, 6)],
        [data.sample(frac=1, random_state=k) for k in range(5)],
    ):
        assert kinds(am.pool(map(analyse, copies))) == ["same_copies"]
    one_gap = [data.assign(m=data.m + (data.index == 0) * noise(k)) for k in range(5)]
    assert not am.pool(map(analyse, one_gap)).doubts


@pytest.fixture
def subgroups():
    """The rows whose z is positive, where a fifth of z was imputed."""
    data = simulated().assign(g=lambda d: d.index // 2)
    return [data[np.where(GAPS, noise(k), data.z1) > 0] for k in range(5)]


def test_copies_of_different_sizes_are_pooled_by_rubins_rules(subgroups):
    sizes = [len(copy) for copy in subgroups]
    fits = [smf.ols("y ~ x + m", copy).fit() for copy in subgroups]
    estimates, errors = np.array([(fit.params["m"], fit.bse["m"]) for fit in fits]).T
    pooled = am.pool(map(analyse, subgroups))
    assert len(set(sizes)) > 2 and pooled.n == round(np.mean(sizes)) and not pooled.doubts
    assert pooled.table.beta["m"] == pytest.approx(estimates.mean())
    variance = np.mean(errors**2) + 1.2 * estimates.var(ddof=1)
    assert pooled.table.beta_se["m"] == pytest.approx(np.sqrt(variance))
    assert pooled.threshold == pytest.approx(np.sqrt(pooled.n) / np.log(pooled.n))
    per_unit = pooled.natural_effects((1, 0)).estimate["total"]
    assert per_unit == pytest.approx(pooled.effects.estimate["total"])
    assert f"{min(sizes)} to {max(sizes)} rows" in pooled.to_html()
    assert am.pool(analyse(copy, threshold=1) for copy in subgroups).threshold == 1


def test_stacked_copies_of_different_sizes_are_found(subgroups):
    stack = pd.concat(copy.assign(imp=k) for k, copy in enumerate(subgroups))
    assert kinds(analyse(stack.drop(columns="g"))) == ["imputations"]


def test_the_incomplete_original_is_still_told_from_a_copy(subgroups):
    data = simulated()
    original = data.assign(m=data.m.mask(GAPS))
    copies = [data.assign(m=original.m.fillna(data.m + noise(k))) for k in range(3)]
    for tables in ([original, *copies], [original[original.z1 > 0], *subgroups]):
        with pytest.raises(am.InputError, match=r"Result 1 .* incomplete original"):
            am.pool(map(analyse, tables))
    assert kinds(am.pool(map(analyse, [*copies, original.dropna()]))) == ["odd_copy"]


def test_grouped_rows_say_that_the_imputation_model_must_hold_the_groups(subgroups):
    for options, says in [({"within": "g"}, "people (g)"), ({"cluster": "g"}, "clusters (g)")]:
        pooled = am.pool(analyse(copy, **options) for copy in subgroups)
        assert f"whose model must have held the {says}" in sentence(pooled)
    assert "must have held" not in sentence(am.pool(map(analyse, subgroups)))


def study(seed, n):
    x, m, y = np.random.default_rng(seed).normal(size=(3, n)).cumsum(axis=0)
    return pd.DataFrame({"x": 1 * (x > 0), "m": m, "y": y})


@pytest.mark.parametrize("digits", [12, 2, 1])
def test_different_studies_of_like_size_are_told_from_copies(digits):
    studies = [study(1, 150), study(2, 250)]
    if digits < 12:  # once rounded, it takes three measurements to tell
        studies = [data.assign(x=data.x + noise(len(data))[: len(data)]) for data in studies]
    assert "other_study" in kinds(am.pool(analyse(data.round(digits)) for data in studies))


@pytest.mark.parametrize("change", ["none", "rounded", "yes/no", "rescaled", "shuffled"])
def test_subgroups_of_heavily_imputed_copies_are_one_study(change):
    data, results = study(1, 400), []
    gaps = np.random.default_rng(0).random(data.shape) < [0, 0.6, 0.4]
    for k in range(5):
        copy = data.mask(gaps, study(k + 2, 400))
        copy = copy[copy.m > -0.5]
        changed = {
            "rounded": copy.round(),
            "yes/no": copy.assign(y=1 * (copy.y > 0)),
            "rescaled": copy.assign(m=copy.m / copy.m.std()),
            "shuffled": copy.sample(frac=1, random_state=k),
        }
        results.append(analyse(changed.get(change, copy)))
    assert len({result.n for result in results}) > 1
    assert "other_study" not in kinds(am.pool(results))
