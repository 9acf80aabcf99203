"""Every kind of fit that `from_models` lists, against its library's summary; and the rest."""

from types import SimpleNamespace

import autograd.numpy as anp
import lifelines
import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
import statsmodels.formula.api as smf
from numpy.testing import assert_allclose
from statsmodels.base._penalized import PenalizedMixin
from statsmodels.base._penalties import L2
from statsmodels.base.model import GenericLikelihoodModel
from statsmodels.discrete import conditional_models, truncated_model
from statsmodels.gam.api import BSplines, GLMGam
from statsmodels.genmod.qif import QIF
from statsmodels.miscmodels.count import PoissonGMLE, PoissonOffsetGMLE
from statsmodels.miscmodels.ordinal_model import OrderedModel
from statsmodels.miscmodels.tmodel import TLinearModel
from statsmodels.othermod.betareg import BetaModel
from statsmodels.sandbox.regression.gmm import IV2SLS, LinearIVGMM

import adjmed_lite as am
from adjmed_lite.analysis.from_models import supported

pytestmark = pytest.mark.filterwarnings("ignore")
N, GROUPS = 240, 24


def simulated():
    rng = np.random.default_rng(1)
    x, age = rng.integers(2, size=N), rng.normal(size=N)
    m = 0.5 * x + rng.normal(size=N)
    eta, group = 0.4 * m + 0.2 * x, np.arange(N) % GROUPS
    data = pd.DataFrame({"x": x, "m": m, "age": age, "group": group, "site": group % 2})
    data["y"] = eta + rng.normal(size=GROUPS)[group] + rng.standard_t(5, size=N)
    data["ill"] = (eta + rng.logistic(size=N) > 0).astype(int)
    data["grade"] = np.digitize(eta + rng.logistic(size=N), [-1, 0, 1])
    data["visits"] = rng.poisson(np.exp(1 + eta) * rng.gamma(3, 1 / 3, N)) * (rng.random(N) < 0.7)
    data["share"] = rng.beta(2 * np.exp(eta), 2)
    data["months"] = np.exp(2 - eta) * rng.weibull(1.5, N)
    data["died"] = (rng.random(N) < 0.8).astype(int)
    return data


DATA = simulated()
SLOPES, DESIGN = DATA[["m", "x"]], sm.add_constant(DATA[["m", "x"]])
FIRST = smf.ols("m ~ x", DATA).fit()
BY_GROUP = {"cov_type": "cluster", "cov_kwds": {"groups": DATA.group}}


class Subclass(sm.OLS):
    pass


def likelihood(model, response, design=DESIGN, **options):
    return model(DATA[response], design, **options).fit(method="bfgs", maxiter=300, disp=False)


def glm(response, family, **options):
    return sm.GLM(DATA[response], DESIGN, family=family).fit(**options)


def survival(fitter, *columns, **options):
    return fitter.fit(DATA[["months", "died", "m", "x", *columns]], "months", "died", **options)


def spells(*columns, **options):
    people = DATA.assign(person=range(N), half=DATA.months / 2)
    early = people.assign(start=0, stop=people.half, died=0)
    rows = pd.concat([early, people.assign(start=people.half, stop=people.months)])
    return lifelines.CoxTimeVaryingFitter().fit(
        rows[["start", "stop", "died", "m", "x", *columns]], "died", **options
    )


def gamma(sigma):
    regressors = {"lambda_": "1", "mu_": "m + x", "sigma_": sigma}
    return survival(lifelines.GeneralizedGammaRegressionFitter(), regressors=regressors)


def splined():
    return lifelines.CoxPHFitter(baseline_estimation_method="spline", n_baseline_knots=2)


STATSMODELS = {
    "OLS": lambda: sm.OLS(DATA.y, DESIGN).fit(),
    "OLS, a subclass": lambda: Subclass(DATA.y, DESIGN).fit(),
    "OLS, made robust": lambda: sm.OLS(DATA.y, DESIGN).fit().get_robustcov_results("HC3"),
    "OLS, clustered": lambda: sm.OLS(DATA.y, DESIGN).fit(**BY_GROUP),
    "WLS": lambda: sm.WLS(DATA.y, DESIGN, weights=DATA.share).fit(),
    "GLS": lambda: sm.GLS(DATA.y, DESIGN, sigma=1 + DATA.share).fit(),
    "GLSAR": lambda: sm.GLSAR(DATA.y, DESIGN, rho=1).iterative_fit(20),
    "RLM": lambda: sm.RLM(DATA.y, DESIGN).fit(),
    "QuantReg": lambda: sm.QuantReg(DATA.y, DESIGN).fit(),
    "RecursiveLS": lambda: sm.RecursiveLS(DATA.y, DESIGN).fit(),
    "IV2SLS": lambda: IV2SLS(DATA.y, DESIGN, DESIGN.assign(age=DATA.age)).fit(),
    "TLinearModel": lambda: likelihood(TLinearModel, "y"),
    "ARIMA": lambda: sm.tsa.ARIMA(DATA.y, SLOPES, order=(1, 0, 0)).fit(),
    "SARIMAX": lambda: sm.tsa.SARIMAX(DATA.y, SLOPES, trend="c").fit(disp=False),
    "AutoReg": lambda: sm.tsa.AutoReg(DATA.y, 1, exog=DATA[["age", "site", "m", "x"]]).fit(),
    "ARDL": lambda: sm.tsa.ARDL(DATA.y, 1, SLOPES, order=0).fit(),
    "GLM": lambda: glm("ill", sm.families.Binomial()),
    "GLM, robust": lambda: glm("visits", sm.families.Poisson(), cov_type="HC0"),
    "GLM, gamma": lambda: glm("months", sm.families.Gamma(sm.families.links.Log())),
    "GLM, constrained": lambda: smf.glm("y ~ m + x + age", DATA).fit_constrained("age = 0"),
    "GLMGam": lambda: GLMGam(DATA.y, DESIGN, BSplines(DATA[["age"]], [5], [3]), alpha=1).fit(),
    "GEE": lambda: sm.GEE(DATA.ill, DESIGN, DATA.group, family=sm.families.Binomial()).fit(),
    "QIF": lambda: QIF(DATA.y, DESIGN, DATA.group).fit(),
    "BetaModel": lambda: likelihood(BetaModel, "share"),
    "Logit": lambda: likelihood(sm.Logit, "ill"),
    "Probit": lambda: likelihood(sm.Probit, "ill"),
    "Poisson": lambda: sm.Poisson(DATA.visits, DESIGN).fit(disp=False, cov_type="HC0"),
    "PoissonGMLE": lambda: likelihood(PoissonGMLE, "visits"),
    **{
        model.__name__: lambda model=model: likelihood(model, "visits")
        for model in (
            sm.GeneralizedPoisson,
            sm.NegativeBinomial,
            sm.NegativeBinomialP,
            sm.ZeroInflatedPoisson,
            sm.ZeroInflatedGeneralizedPoisson,
            sm.ZeroInflatedNegativeBinomialP,
            truncated_model.HurdleCountModel,
            truncated_model.TruncatedLFPoisson,
            truncated_model.TruncatedLFNegativeBinomialP,
        )
    },
    "MixedLM": lambda: sm.MixedLM(DATA.y, DESIGN, DATA.group).fit(),
    "OrderedModel": lambda: likelihood(OrderedModel, "grade", SLOPES),
    "OrdinalGEE": lambda: smf.ordinal_gee("grade ~ 0 + m + x", "group", DATA).fit(),
    "ConditionalLogit": lambda: likelihood(
        conditional_models.ConditionalLogit, "ill", SLOPES, groups=DATA.group
    ),
    "ConditionalPoisson": lambda: likelihood(
        conditional_models.ConditionalPoisson, "visits", SLOPES, groups=DATA.group
    ),
    "PHReg": lambda: sm.PHReg(DATA.months, SLOPES, DATA.died, strata=DATA.site).fit(),
    "PHReg, clustered": lambda: sm.PHReg(DATA.months, SLOPES, DATA.died).fit(groups=DATA.group),
}
GROUPED = ("clustered", "GEE", "QIF", "MixedLM", "Conditional")
RENAMED = {"HurdleCountModel": "x1", "ARDL": "m.L0"}  # what statsmodels calls m in these

# Each fit, and the block of its summary that holds the slopes.
LIFELINES = {
    "CoxPHFitter": (lambda: survival(lifelines.CoxPHFitter()), None),
    "CoxPHFitter, robust": (lambda: survival(lifelines.CoxPHFitter(), robust=True), None),
    "CoxPHFitter, strata": (lambda: survival(lifelines.CoxPHFitter(), "site", strata="site"), None),
    "CoxPHFitter, clustered": (
        lambda: survival(lifelines.CoxPHFitter(), "group", cluster_col="group"),
        None,
    ),
    "CoxPHFitter, splines": (lambda: survival(splined(), "site", strata="site"), "beta_"),
    "CoxPHFitter, pieces": (
        lambda: survival(
            lifelines.CoxPHFitter(baseline_estimation_method="piecewise", breakpoints=[5])
        ),
        "beta_",
    ),
    "CoxTimeVaryingFitter": (lambda: spells("person", id_col="person"), None),
    "CoxTimeVaryingFitter, by index": (spells, None),
    "CoxTimeVaryingFitter, strata": (
        lambda: spells("person", "site", id_col="person", strata="site"),
        None,
    ),
    "WeibullAFTFitter": (lambda: survival(lifelines.WeibullAFTFitter(), ancillary=True), "lambda_"),
    "LogNormalAFTFitter": (lambda: survival(lifelines.LogNormalAFTFitter()), "mu_"),
    "LogLogisticAFTFitter": (lambda: survival(lifelines.LogLogisticAFTFitter()), "alpha_"),
    "GeneralizedGammaRegressionFitter": (lambda: gamma(sigma="1"), "mu_"),
    "PiecewiseExponentialRegressionFitter": (
        lambda: survival(lifelines.PiecewiseExponentialRegressionFitter([])),
        "lambda_0_",
    ),
    "CRCSplineFitter": (
        lambda: survival(
            lifelines.CRCSplineFitter(2),
            regressors={"beta_": "m + x", "gamma0_": "1", "gamma1_": "1"},
        ),
        "beta_",
    ),
}


def kinds(result):
    return [doubt.kind for doubt in result.doubts]


def test_every_listed_kind_is_tested_and_documented():
    listed = {*supported.STATSMODELS, *supported.LIFELINES}
    assert listed == {case.split(",")[0] for case in [*STATSMODELS, *LIFELINES]}
    assert not [name for name in listed if f"`{name}`" not in am.from_models.__doc__]


@pytest.mark.parametrize("case", STATSMODELS)
def test_a_statsmodels_fit_keeps_its_own_estimate_and_error(case):
    fit, term = STATSMODELS[case](), RENAMED.get(case, "m")
    result = am.from_models(FIRST, fit, beta=term)
    row = list(getattr(fit.params, "index", fit.model.exog_names)).index(term)
    expected = np.asarray(fit.params)[row], np.asarray(fit.bse)[row]
    assert_allclose(result.table[["beta", "beta_se"]].iloc[0], expected)
    assert 0.1 < abs(expected[0]) < 0.7  # the row is that of the simulated slope, 0.4
    grouped = any(word in case for word in GROUPED)
    assert result.clusters == (GROUPS if grouped else None)
    assert result.n == ((DATA.visits > 0).sum() if "Truncated" in case else N)
    assert "not checked" not in " ".join(result.notes)
    if "Hurdle" not in case and "Truncated" not in case:
        assert set(kinds(result)) - {"uneven_fit"} == ({"half_clustered"} if grouped else set())


@pytest.mark.parametrize("case", LIFELINES)
def test_a_lifelines_fit_keeps_its_own_numbers_with_or_without_private_names(case):
    make, block = LIFELINES[case]
    fit = make()
    expected = fit.summary.loc[(block, "m") if block else "m", ["coef", "se(coef)"]]
    result = am.from_models(FIRST, fit)
    assert_allclose(result.table[["beta", "beta_se"]].iloc[0], expected.astype(float))
    assert result.n == N
    if case.startswith("Cox"):
        assert result.events == DATA.died.sum()
    else:
        assert not result.cautions  # a ratio of times needs no rare outcome
    if "clustered" in case:
        assert (result.clusters, kinds(result)) == (GROUPS, ["half_clustered", "unchecked_fit"])
        with pytest.raises(am.InputError, match="how many clusters.*from_estimates"):
            am.from_models(FIRST, public_only(fit))
    else:
        assert not result.doubts
        pd.testing.assert_frame_equal(am.from_models(FIRST, public_only(fit)).table, result.table)


def public_only(fit):
    """The fit as it would look if lifelines renamed all its private attributes."""

    def get(_, name):
        if name.startswith("_") and not name.startswith("__"):
            raise AttributeError(name)
        return getattr(fit, name)

    methods = {"__getattribute__": get, "__getattr__": get, "__module__": __name__}
    return object.__new__(type("Renamed", (type(fit),), methods))


def test_an_order_of_parameters_that_lifelines_gets_wrong_is_refused():
    regressors = {"mu_": "m + x", "sigma_": "1", "lambda_": "1"}
    fit = survival(lifelines.GeneralizedGammaRegressionFitter(), regressors=regressors)
    with pytest.raises(am.InputError, match="in the order 'lambda_', 'mu_', 'sigma_'"):
        am.from_models(FIRST, fit)


def test_spells_with_strata_but_no_subjects_are_not_counted_by_their_strata():
    result = am.from_models(FIRST, spells("site", strata="site"))
    assert result.n == N and kinds(result) == ["other_rows"]


def test_the_fits_of_mediate_can_be_given_back():
    for outcome, event in [("y", None), ("ill", None), ("months", "died")]:
        rows = am.mediate(DATA, "x", "m", outcome, event=event, cluster="group")
        again = am.from_models(rows.mediator_models, rows.outcome_model)
        pd.testing.assert_frame_equal(again.table, rows.table)


def test_a_fit_with_no_one_coefficient_for_the_path_is_refused_and_pointed_to_from_estimates():
    for fit in [
        gamma(sigma="m + x"),
        survival(lifelines.PiecewiseExponentialRegressionFitter([5])),
        survival(OwnWeibull(), regressors={"lambda_": "m + x", "rho_": "m"}),
        survival(lifelines.AalenAdditiveFitter()),
        sm.MNLogit(DATA.grade, DESIGN).fit(disp=False),
        smf.nominal_gee("grade ~ m + x", "group", DATA[:60]).fit(maxiter=2),
        sm.tsa.VAR(DATA[["y", "m"]]).fit(1),
    ]:
        with pytest.raises(am.InputError, match="The outcome fit|In the outcome fit") as error:
            am.from_models(FIRST, fit)
        assert "from_estimates" in str(error.value)


def test_a_fit_without_its_data_is_refused():
    fit = sm.OLS(DATA.y, DESIGN).fit()
    fit.remove_data()
    with pytest.raises(am.InputError, match="has had its data removed"):
        am.from_models(FIRST, fit)


def test_another_term_may_act_on_the_shape():
    fit = gamma(sigma="x")
    assert_allclose(am.from_models(FIRST, fit).table.beta_se, fit.standard_errors_["mu_", "m"])


class OwnNormal(GenericLikelihoodModel):
    def loglikeobs(self, params):
        return -params[-1] - ((self.endog - self.exog @ params[:-1]) / np.exp(params[-1])) ** 2 / 2


class OwnWeibull(lifelines.fitters.ParametricRegressionFitter):
    _fitted_parameter_names = ("lambda_", "rho_")

    def _cumulative_hazard(self, params, time, designs):
        scale, shape = (anp.exp(designs[name] @ params[name]) for name in ("lambda_", "rho_"))
        return (time / scale) ** shape


class PenalisedPoisson(PenalizedMixin, sm.Poisson):
    pass


def own_normal(response, design):
    return OwnNormal(response, design).fit(np.zeros(design.shape[1] + 1), "bfgs", disp=False)


def test_an_unlisted_fit_gives_the_numbers_of_a_listed_fit_of_the_same_model_with_a_note():
    ols = sm.OLS(DATA.y, DESIGN).fit()
    poisson = likelihood(sm.Poisson, "visits")
    weibull = survival(lifelines.WeibullAFTFitter())
    moments = LinearIVGMM(DATA.y, DESIGN, DESIGN).fit(wargs={"centered": False})
    no_offset = likelihood(PoissonOffsetGMLE, "visits", offset=np.zeros(N))
    for fit, twin, tolerance in [
        (own_normal(DATA.y, DESIGN), ols, 0.007),  # its variance divides by n, not n − 3
        (moments, ols.get_robustcov_results("HC0"), 1e-4),
        (no_offset, poisson, 1e-4),
        (likelihood(PenalisedPoisson, "visits", pen_weight=0), poisson, 1e-4),
        (survival(OwnWeibull(), regressors={"lambda_": "m + x", "rho_": "1"}), weibull, 1e-3),
        (SimpleNamespace(params=ols.params, std_errors=ols.bse[::-1], nobs=N), ols, 1e-12),
    ]:
        found, expected = am.from_models(FIRST, fit, beta="m"), am.from_models(FIRST, twin)
        assert_allclose(found.paths, expected.paths, rtol=tolerance)
        assert set(kinds(found)) <= set(kinds(expected)) and found.n == N
        assert "a kind that was not checked" in " ".join(found.notes) and found.to_html()
    ridge = likelihood(PenalisedPoisson, "visits", penal=L2(), pen_weight=5)
    assert "penalised" in kinds(am.from_models(FIRST, ridge))


def test_an_unlisted_fit_of_the_mediator_is_not_called_curved_but_is_still_compared():
    first = own_normal(DATA.m, DESIGN[["const", "x"]])
    assert kinds(am.from_models(first, sm.OLS(DATA.y, DESIGN).fit())) == []
    assert kinds(am.from_models(first, sm.OLS(DATA.y[9:], DESIGN[9:]).fit())) == ["other_rows"]


@pytest.mark.parametrize("method", ["fit_map", "fit_vb"])
def test_a_bayesian_fit_gives_its_posterior_mean_and_sd(method):
    model = sm.BinomialBayesMixedGLM.from_formula("ill ~ m + x", {"a": "0 + C(site)"}, DATA)
    fit = getattr(model, method)()
    assert_allclose(am.from_models(FIRST, fit).paths[2:], [[fit.fe_mean[1]], [fit.fe_sd[1]]])
