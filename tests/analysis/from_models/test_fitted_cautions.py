"""Fits that are each sound, and yet do not give the effect that they seem to."""

import lifelines
import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
import statsmodels.formula.api as smf

import adjmed_lite as am

pytestmark = pytest.mark.filterwarnings("ignore")


@pytest.fixture
def s(reference):
    schools = reference("schools")
    return schools.assign(crp=np.exp(schools.m), copy=schools.m, centred=schools.m - 3)


def ols(formula, rows):
    return smf.ols(formula, rows).fit()


def kinds(*fits, **options):
    return [doubt.kind for doubt in am.from_models(*fits, **options).doubts]


def cox(rows, term):
    return lifelines.CoxPHFitter().fit(rows, "months", "died", formula=f"{term} + x")


@pytest.mark.parametrize(
    ("response", "term"),
    [
        ("crp", "np.log(crp)"),
        ("np.log(crp)", "crp"),
        ("np.log(crp)", "np.sqrt(crp)"),
        ("m", "I(m / 10)"),
        ("m", "I(m ** 2)"),
    ],
)
def test_a_mediator_on_two_scales(s, response, term):
    first = ols(f"{response} ~ x", s)
    for second in (ols(f"score ~ {term} + x", s), cox(s, term)):
        assert kinds(first, second, beta=term) == ["two_scales"]
        with pytest.raises(am.InputError, match="on one scale") as error:
            am.from_models(first, second)
        assert "Did you mean" not in str(error.value)


def test_two_scales_show_in_the_values_whatever_the_names(s):
    first = ols("crp ~ x", s)
    assert kinds(first, ols("score ~ m + x", s), beta="m") == ["two_scales"]
    for changed in (np.log(s.crp), s.crp / s.crp.std(), -s.crp, 1.0 * (s.crp > 1)):
        shuffled = s.assign(crp=changed).sample(frac=1, random_state=0)
        assert kinds(first, ols("score ~ crp + x", shuffled)) == ["two_scales"]
    design = sm.add_constant(s[["x", "m"]].to_numpy())
    second = sm.OLS(s.score.to_numpy(), design).fit()
    for response, expected in [(s.crp, ["two_scales"]), (s.m, [])]:
        bare = sm.OLS(response.to_numpy(), design[:, :2]).fit()
        assert kinds(bare, second, alpha="x1", beta="x2") == expected


def test_a_mediator_on_one_scale_draws_no_caution(s):
    s = s.assign(high=1 * (s.m > 0), **{"job search": s.m})
    for response, term, beta in [
        ("np.log(crp)", "np.log(crp)", None),
        ("m", "center(m)", "center(m)"),
        ("m", "I(m - 3)", "I(m - 3)"),
        ("m", "m * x", "m + m:x"),
        ("m", "m * x", "m:x"),
        ("m", "m + I(m ** 2)", "m + 2 * I(m ** 2)"),
        ("high", "C(high)", "C(high)[T.1]"),
    ]:
        for second in (ols(f"score ~ {term} + x", s), cox(s, term)):
            assert kinds(ols(f"{response} ~ x", s), second, beta=beta) == []
    for term in ("copy", "centred", "I(m - m.mean())", "Q('job search')"):
        assert kinds(ols("m ~ x", s), ols(f"score ~ {term} + x", s), beta=term) == []


def test_random_slopes_on_both_paths():
    rng = np.random.default_rng(0)
    person = np.arange(300) // 10
    slope = rng.normal(0.1, 0.5, 30)[person]  # the same for both paths, so they covary
    x = rng.normal(size=300)
    m = slope * x + rng.normal(size=30)[person] + rng.normal(size=300)
    y = slope * m + rng.normal(size=30)[person] + rng.normal(size=300)
    data = pd.DataFrame({"person": person, "x": x, "m": m, "y": y})

    def mixed(formula, **effects):
        return smf.mixedlm(formula, data, groups="person", **effects).fit()

    first = mixed("m ~ x", re_formula="~x")
    design = sm.add_constant(data[["m", "x"]])
    for second in [
        mixed("y ~ m + x", re_formula="~m"),
        mixed("y ~ m + x", re_formula="1", vc_formula={"slope": "0 + m"}),
        sm.MixedLM(data.y, design, person, exog_re=design.to_numpy()[:, :2]).fit(),
    ]:
        assert "random_slopes" in kinds(first, second)
    assert kinds(mixed("m ~ x"), second) == []
    assert "random_slopes" not in kinds(first, mixed("y ~ m + x", re_formula="~x"))


def test_a_chain_of_mediators(s):
    first, second = ols("m ~ x", s), ols("score ~ m + visits + x", s)
    for term in ("m", "m:age", "np.exp(m)"):
        later = ols(f"visits ~ x + {term}", s)
        for fits in ([first, later], [later, first]):
            result = am.from_models(fits, second)
            assert [doubt.facts for doubt in result.doubts] == [{"name": "visits", "earlier": "m"}]
    assert "form a chain" in result.cautions[0]
    assert kinds([first, ols("visits ~ x + m_before", s.assign(m_before=s.age))], second) == []

    design = sm.add_constant(s[["x", "m", "visits"]].to_numpy())
    *bare, outcome = (
        sm.OLS(s[name].to_numpy(), design[:, :terms]).fit()
        for name, terms in [("m", 2), ("visits", 3), ("score", 4)]
    )
    assert kinds(bare, outcome, alpha="x1", beta=["x2", "x3"]) == ["serial"]


@pytest.mark.parametrize("labels", [("no", "yes"), (False, True), ("alive", "dead [any cause")])
def test_a_binomial_fit_says_which_category_it_models(s, labels):
    s["y"] = s.success.map(dict(enumerate(labels)))
    first, family = ols("m ~ x", s), sm.families.Binomial()
    coded = am.from_models(first, smf.glm("success ~ m + x", s, family=family).fit())
    result = am.from_models(first, smf.glm("y ~ m + x", s, family=family).fit())
    assert result.paths.beta == pytest.approx(-coded.paths.beta)
    assert result.roles.outcome == "y" and not coded.doubts
    assert result.directions == {"y": f"{labels[0]} vs {labels[1]}"}
    assert f"models the chance of '{labels[0]}', not of '{labels[1]}'" in result.cautions[0]


def test_counts_of_successes_are_named(s):
    fit = smf.glm("visits + failed ~ m + x", s.assign(failed=3), family=sm.families.Binomial())
    result = am.from_models(ols("m ~ x", s), fit.fit())
    assert result.roles.outcome == "visits" and not result.doubts
    assert "share of 'visits' in 'visits' + 'failed'" in result.notes[1]


def test_a_link_that_falls_is_said_to_reverse_the_sign(s):
    first, links = ols("m ~ x", s), sm.families.links

    def gamma(formula, link):
        return smf.glm(formula, s, family=sm.families.Gamma(link, check_link=False)).fit()

    usual = am.from_models(first, gamma("months ~ m + x", links.Log()))
    for link in (links.InversePower(), links.Power(-0.5)):
        result = am.from_models(first, gamma("months ~ m + x", link))
        assert result.paths.beta[0] > 0 > usual.paths.beta[0] and not usual.doubts
        assert "β above 0 means a lower 'months'" in result.cautions[0]
    result = am.from_models(gamma("crp ~ x", links.InversePower()), ols("score ~ crp + x", s))
    assert "α above 0 means a lower 'crp'" in result.cautions[1]


def test_a_second_equation_that_holds_the_mediator_is_noted(s):
    rows = s[["months", "died", "m", "x"]]
    for ancillary in (True, False):
        fit = lifelines.WeibullAFTFitter().fit(rows, "months", "died", ancillary=ancillary)
        notes = " ".join(am.from_models(ols("m ~ x", s), fit).notes)
        assert ("'m' act on its shape parameter rho_" in notes) == ancillary


def test_a_mediator_fitted_to_the_controls_gives_no_false_share(s):
    second = smf.logit("success ~ m + x", s).fit(disp=False)
    result = am.from_models(ols("m ~ x", s[s.success == 0]), second)
    assert result.events is None and "% of the rows" not in result.to_html()
    assert "(188 rows) and that of the outcome (358 rows)" in result.cautions[0]
    assert "in 47% of the rows" in am.from_models(ols("m ~ x", s), second).cautions[0]


def test_terms_chosen_by_a_lasso_count_as_penalised(s):
    refitted = smf.ols("score ~ m + x", s).fit_regularized(alpha=0.01, refit=True)
    assert kinds(ols("m ~ x", s), refitted) == ["penalised"]


def trial(treated, count=30):
    """A cluster-randomised trial with no effect on the mediator."""
    rng, school = np.random.default_rng(0), np.arange(20 * count) // 20
    x = 1 * (school < treated)
    m = 0.5 * rng.normal(size=count)[school] + rng.normal(size=len(x))
    y = 0.5 * m + 0.5 * rng.normal(size=count)[school] + rng.normal(size=len(x))
    rows = pd.DataFrame({"school": school, "x": x, "m": m, "y": y, "ill": 1 * (y > 0)})
    return rows.assign(w=rng.uniform(0.5, 2, len(x)))


def clustered(model, rows):
    return model.fit(cov_type="cluster", cov_kwds={"groups": rows.school}, disp=False)


def by_school(formula, rows):
    return clustered(smf.ols(formula, rows), rows)


@pytest.mark.parametrize("treated", [2, 5, 15])
def test_uneven_clusters_draw_the_caution_of_mediate(treated):
    rows = trial(treated)
    own = am.mediate(rows, "x", "m", "y", cluster="school")
    result = am.from_models(by_school("m ~ x", rows), by_school("y ~ m + x", rows))
    expected = [d.facts["by"] for d in own.doubts if d.kind == "uneven_clusters"]
    assert [d.facts["by"] for d in result.doubts] == pytest.approx(expected)
    assert bool(expected) == (treated < 15) == ("robust='CR2'" in " ".join(result.cautions))


@pytest.mark.parametrize("kind", ["weighted", "logit", "glm", "gee", "moderated"])
def test_the_caution_gives_the_error_and_df_of_cr2(kind):
    rows, binomial = trial(6, count=12), sm.families.Binomial()
    rows["m"] *= np.where(rows.school < 2, 3, 1)  # two clusters say most about β
    outcome, options, beta = "ill", {}, "m"
    if kind == "weighted":
        outcome, options = "y", {"weights": "w"}
        second = clustered(smf.wls("y ~ m + x", rows, weights=rows.w), rows)
    elif kind == "moderated":  # the slope at w = 1, with a redundant column beside it
        outcome, options, beta = "y", {"covariates": ["w", "product"]}, "m + m:w"
        rows["product"] = rows.m * (rows.w - 1)
        second = by_school("y ~ m * w + x + I(2 * x)", rows)
    elif kind == "logit":
        second = clustered(smf.logit("ill ~ m + x", rows), rows)
    elif kind == "glm":
        second = clustered(smf.glm("ill ~ m + x", rows, family=binomial), rows)
    else:
        second = smf.gee("ill ~ m + x", "school", rows, family=binomial).fit()
    cr2 = am.mediate(rows, "x", "m", outcome, cluster="school", robust="CR2", **options).table
    facts = am.from_models(ols("m ~ x", rows), second, beta=beta).doubts[-1].facts
    expected = cr2.loc["m", ["beta_se", "beta_df"]].tolist()
    assert [facts["se"], facts["df"]] == pytest.approx(expected, rel=0.01)


def test_an_arm_of_one_cluster_is_refused_but_an_intercept_for_each_is_not():
    rows = trial(1)
    with pytest.raises(am.InputError, match="'x' rests on a single cluster"):
        am.from_models(by_school("m ~ x", rows), by_school("y ~ m + x", rows))
    rows["x"] = rows.index % 2
    assert not kinds(*(by_school(f"{f} x + C(school)", rows) for f in ("m ~", "y ~ m +")))
