"""Results from fitted models, and from what articles print."""

import lifelines
import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
import statsmodels.formula.api as smf
from numpy.testing import assert_allclose
from scipy.stats import norm

import adjmed_lite as am

pytestmark = pytest.mark.filterwarnings("ignore::adjmed_lite.MediationWarning")
PATHS = ["alpha", "alpha_se", "beta", "beta_se"]


@pytest.fixture
def s(reference):
    return reference("schools")


@pytest.fixture
def first(s):
    return smf.ols("m ~ x + age", s).fit()


def kinds(result):
    return [doubt.kind for doubt in result.doubts]


def test_counts_and_interactions_match_r(s, first, reference):
    expected = reference("schools_results").set_index("option")[PATHS]
    counts = am.from_models(first, smf.poisson("visits ~ m + x + age", s).fit(disp=False))
    assert_allclose(counts.table[PATHS].iloc[0], expected.loc["poisson"], rtol=1e-5)
    for product in ("m * x", "x * m"):
        fit = smf.ols(f"score ~ {product} + age", s).fit()
        slope = am.from_models(first, fit, alpha="x", beta="m + m:x")
        assert_allclose(slope.table[PATHS].iloc[0], expected.loc["slope_at_x1"], rtol=1e-8)
    assert "slope where its partner is 0" in am.from_models(first, fit).notes[1]
    assert not counts.cautions and "Poisson model" in counts.to_html()


def timed(s):
    return s[["months", "died", "m", "x"]], "months", "died"


@pytest.mark.parametrize("options", [{}, {"cluster": "school"}])
def test_a_list_of_fits_gives_what_mediate_gives(s, options):
    rows = am.mediate(s, "x", ["m", "visits"], "score", "age", **options)
    errors = {"cov_type": "cluster", "cov_kwds": {"groups": pd.factorize(s.school)[0]}}
    *firsts, second = (
        smf.ols(f"{left} x + age", s).fit(**errors if options else {})
        for left in ("m ~", "visits ~", "score ~ m + visits +")
    )
    pd.testing.assert_frame_equal(am.from_models(firsts, second).table, rows.table)


def test_fits_that_do_not_belong_together(s, first):
    def doubts(formula, rows=s, model=smf.ols, **options):
        return kinds(am.from_models(first, model(formula, rows).fit(disp=False), **options))

    assert doubts("score ~ m + x", s[3:]) == ["other_rows"]
    assert doubts(
        "score ~ m + x", s.sample(frac=1, replace=True, random_state=0, ignore_index=True)
    ) == ["other_rows"]
    assert doubts("score ~ m + x", s.assign(m=s.m - 1).sample(frac=1, random_state=0)) == []
    assert doubts("score ~ m") == ["no_exposure"]
    assert doubts("score ~ m + x", beta="x") == ["other_term"]
    assert doubts("months ~ m + x", s.round({"months": 0}), smf.poisson) == ["overdispersion"]


def test_from_models_refuses(s, first):
    second = smf.ols("score ~ m + x", s).fit()
    robust = lifelines.CoxPHFitter().fit(*timed(s), robust=True)
    for fits, options, message in [
        ((first, second), {"beta": "m + mm"}, "not a coefficient of the outcome fit.*mean 'm'"),
        ((first, second), {"alpha": "treat"}, "mediator fit.*'Intercept', 'x', 'age'"),
        ((first, second), {"beta": "m = 1"}, "no constant"),
        ((first, second), {"beta": ["m", "x"]}, "a list of 1"),
        ((second, first), {}, "beta='score' is not"),
        ((first, second.model), {}, r"call its fit\(\)"),
        (([], second), {}, "No mediator fit"),
        (([first, first], second), {}, "2 different names"),
        ((first, robust), {"beta": "m + x"}, "no robust covariances"),
    ]:
        with pytest.raises(am.InputError, match=message):
            am.from_models(*fits, **options)


def test_a_ratio_with_its_interval_gives_the_fit_back(s, first):
    fit = smf.logit("success ~ m + x + age", s).fit(disp=False)
    expected = am.from_models(first, fit).table.to_numpy(float)
    for confidence in (0.95, 0.9):
        printed = am.from_estimates(
            first.params.x,
            alpha_interval=first.params.x
            + np.array([-1, 1]) * first.bse.x * norm.isf((1 - confidence) / 2),
            ratio=np.exp(fit.params.m),
            ratio_interval=np.exp(fit.conf_int(1 - confidence).loc["m"]),
            confidence=confidence,
            n=358,
        )
        assert_allclose(printed.table.to_numpy(float), expected, rtol=1e-7)
        assert not printed.cautions


def test_a_ratio_typed_as_beta_or_a_lopsided_interval_is_questioned():
    for model in (None, "cox"):
        with pytest.warns(am.MediationWarning, match="ratio="):
            am.from_estimates(0.3, 0.1, 1.25, 0.12, n=400, model=model)
    assert not am.from_estimates(0.3, 0.1, 1.25, 0.12, n=400, model="linear").cautions
    assert kinds(am.from_estimates(1, 1, n=400, ratio=1.5, ratio_interval=(1.4, 3))) == ["lopsided"]
    assert "df=9" in am.from_estimates(3, 1, 3, 1, n=12).cautions[0]


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"ratio": 1.2}, "go together"),
        ({"ratio": 1.2, "ratio_interval": (1, 2), "beta": 0.2}, "not as both"),
        ({"ratio": 1.2, "ratio_interval": (1.3, 2)}, "must lie inside"),
        ({"ratio": 1.2, "ratio_interval": (2, 1)}, "from low to high"),
        ({"ratio": 0.2, "ratio_interval": (-0.1, 0.5)}, "above 0"),
        ({"ratio": [1.2, 1.3], "ratio_interval": (1, 2)}, "one .low, high. for each"),
        ({"ratio": 1.2, "ratio_interval": (1, 2), "model": "linear"}, "no odds or hazard"),
        ({"beta": 0.2}, "either `beta_se` or `beta_interval`"),
        ({"beta": 0.2, "beta_interval": (0, 1), "confidence": 95}, "below 1"),
    ],
)
def test_from_estimates_refuses(given, message):
    with pytest.raises(am.InputError, match=message):
        am.from_estimates(0.3, 0.1, n=400, **given)


@pytest.mark.filterwarnings("ignore")
def test_fits_that_cannot_give_a_path(s, first):
    second, binomial = smf.ols("score ~ m + x", s).fit(), sm.families.Binomial()
    with pytest.raises(am.InputError, match="no standard error for 'x'.*collinear"):
        am.from_models(smf.ols("m ~ x + school", s).fit(), second)  # x is given to whole schools
    assert not am.from_models(first, smf.ols("score ~ m + x + school", s).fit()).doubts
    assert not am.from_models(first, smf.ols("score ~ m + x + I(age * 1e9)", s).fit()).doubts
    assert kinds(am.from_models(smf.ols("m ~ x + score", s).fit(), second)) == ["outcome_as_cause"]
    for kind, fit in {
        "no_intercept": sm.OLS(s.score, s[["m", "x"]]).fit(),
        "penalised": lifelines.CoxPHFitter(penalizer=1).fit(*timed(s)),
        "not_converged": smf.glm("I(1.0 * (m > 0)) ~ m + x", s, family=binomial).fit(),
    }.items():
        assert kinds(am.from_models(first, fit)) == [kind]
    second.remove_data()
    for fit in (second, lifelines.WeibullFitter().fit(s.months, s.died)):
        with pytest.raises(am.InputError, match="The outcome fit"):
            am.from_models(first, fit)


def test_the_notes_name_the_errors_and_claim_no_scale_that_is_unknown(s):
    s = s.assign(high=1.0 * (s.m > 0))
    fits = [smf.logit(f, s).fit(disp=0, cov_type="HC0") for f in ("high ~ x", "success ~ high + x")]
    page = am.from_models(*fits).to_html()
    assert "HC0 standard errors" in page and "log odds" not in page and "rare" not in page


def test_a_ratio_typed_as_beta_shows_in_its_interval():
    assert kinds(am.from_estimates(0.3, 0.1, 0.6, beta_interval=(0.45, 0.8), n=300)) == ["ratio"]
    assert not am.from_estimates(0.3, 0.1, 0.12, beta_interval=(0.05, 0.2), n=300).doubts
    hazard = am.from_estimates(0.3, 0.1, ratio=0.6, ratio_interval=(0.45, 0.8), n=300, model="cox")
    assert "the outcome is rare" in " ".join(str(hazard).split())
