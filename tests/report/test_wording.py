"""What a result says: its first line, its answer, its design, and the size of its effect."""

import numpy as np
import pytest
import statsmodels.formula.api as smf
from bs4 import BeautifulSoup
from scipy import stats

import adjmed_lite as am
from adjmed_lite.report import design, findings, natural_effects, page, tables

pytestmark = pytest.mark.filterwarnings("error", "ignore::adjmed_lite.MediationWarning")
BLANK = dict.fromkeys(["Path diagram", "Forest plot", "The plane", "Sensitivity"], "")


def words(html):
    soup = BeautifulSoup(html, "html.parser")
    for style in soup("style"):
        style.decompose()
    return " ".join(soup.get_text(" ").split())


def report(result, **options):
    """The report's text. Its pictures are left out, as they take most of its time."""
    return words(page.render(result, drawn=BLANK, **options))


def everywhere(result):
    return [" ".join(repr(result).split()), words(result._repr_html_()), report(result)]


def reported(alpha, beta, **options):
    ones = np.ones(np.size(alpha))
    return am.from_estimates(alpha, ones, beta, ones, n=500, **options)


@pytest.fixture
def schools(reference):
    return reference("schools")


@pytest.fixture
def people():
    """Sixty people seen twice, and one seen once, at 16 sites."""
    data = am.Scenario(n=121, alpha=0.4, beta=0.4).sample(1)
    return data.assign(person=data.index // 2, site=data.index // 8)


def test_the_first_line_shows_each_direction(schools):
    data = schools.assign(
        x=schools.x.map({1: "Smoker", 0: "Never exposed"}),
        died=schools.died.map({1: "Churned", 0: "Active"}),
    )
    first = repr(am.mediate(data, "x", "m", "months", event="died")).splitlines()[0]
    assert "x (Smoker vs Never exposed) → m → months (event: Churned in died)" in first


def test_a_recoded_mediator_shows_its_direction_however_many_come_before_it():
    data = am.Scenario(n=200, alpha=[0.2] * 8, beta=[0.2] * 8).sample(1)
    data["m8"] = np.where(data.m8 > 0, "yes", "no")
    result = am.mediate(data, "x", [f"m{k}" for k in range(1, 9)], "y")
    assert "m5, m8 (yes vs no) and 2 more → y" in findings.headline(result)


def test_the_answer_then_the_cautions_then_the_numbers(schools):
    result = am.mediate(schools, "x", "m", "score")  # the schools are ignored
    order = ["may be wrong", "finds mediation", "Design assumed", "cluster='school'", "α (SE)"]
    order += ["Profile 95%", "p JS p AJS", "Sobel"]
    for text in everywhere(result):
        places = [text.index(part) for part in order]
        assert places == sorted(places)


@pytest.mark.parametrize(
    ("alpha", "beta", "options", "ending"),
    [
        (3, 3, {}, "(JS) finds mediation through M1."),
        (3, 0.1, {}, "does not find mediation through M1, which is no proof of none."),
        (3, 1.6, {}, "no proof of none. AJS does find it, but only by its adjustment."),
        (3, 1.6, {"primary": "ajs"}, "JS does not find it: that rests on AJS's adjustment."),
        (2.2, 2.2, {"primary": "sobel"}, "no proof of none. JS does find it through M1."),
        ([5, 5], [5, 2.1], {}, "they play no part. Without the correction, M2 would pass."),
        ([5, 5], [5, 2.1], {"correction": None}, "finds mediation through M1 and M2."),
        ([0, 5], [5, 0], {}, "through any of them, which is no proof of none."),
        ([5] * 30, [5] * 30, {}, "M4, M5 and 25 more."),
    ],
)
def test_the_lead_sentence(alpha, beta, options, ending):
    assert findings.lead(reported(alpha, beta), **options).endswith(ending)


def test_each_path_has_its_own_p_value_and_df(schools):
    result = am.mediate(schools, "x", ["m", "age"], "score", cluster="school", robust="CR2")
    shown = tables.paths(result)
    for name, row in result.table.iterrows():
        p, df = shown.loc[name, "p β (df)"].split()
        assert float(p) == pytest.approx(
            2 * stats.t.sf(abs(row.beta / row.beta_se), row.beta_df), rel=0.06
        )
        assert float(df.strip("()")) == round(row.beta_df, 1)
    least, most = np.sort(result.table.beta_df.round(1))
    assert f"and {least:g} to {most:g} for β" in design.standard_errors(result)


def test_the_other_methods_stay_with_their_mediator():
    result = reported([1, 4], [2, 3])
    shown = tables.other_methods(result)
    assert list(shown.index) == ["M1", "", "", "M2", "", ""]
    expected = result.table[["p_sobel", "p_asobel", "p_augmented_lr"]].to_numpy().ravel()
    assert shown["p"].astype(float).to_numpy() == pytest.approx(expected, abs=5e-5)


def test_every_source_states_its_design(schools):
    fits = smf.ols("m ~ x", schools).fit(), smf.ols("score ~ m + x", schools).fit()
    matrix = schools[["x", "m", "score"]].cov()
    for result, stated in [
        (am.mediate(schools, "x", "m", "score"), "independent rows, not chosen by their outcome."),
        (am.from_models(*fits), "that of the fitted models, which are trusted"),
        (am.from_covariance(matrix, 358, "x", "m", "score"), "a matrix cannot confirm"),
        (reported(3, 3), "that of the study reported"),
    ]:
        assert stated in design.sentence(result)
        assert all(design.sentence(result) in text for text in everywhere(result))


def test_clusters(schools, people):
    plain = report(am.mediate(schools, "x", "m", "score", cluster="school"))
    assert "with plain cluster-robust standard errors" in plain and "equal slopes" not in plain
    options = {"cluster": "site", "robust": "CR2", "bootstrap": 20, "seed": 1}
    text = report(am.mediate(people, "x", "m1", "y", **options))
    for part in ["McCaffrey", "Satterthwaite", "of whole clusters", "equal slopes within and"]:
        assert part in text


def test_within_people(people):
    text = report(am.mediate(people, "x", "m1", "y", within="person", bootstrap=20, seed=1))
    for part in [
        "n = 120 from 60 people",
        "each their own control",
        "120 rows (excluding 1 as a person's only row)",
        "hold those centred columns",
        "resamples of people with all their rows",
        "that changes within a person",
    ]:
        assert part in text
    assert "incomplete" not in text and "equal slopes" not in text
    wider = report(am.mediate(people, "x", "m1", "y", within="person", cluster="site"))
    assert "own control, in independent clusters (site)" in wider and "15 people" not in wider


def test_cases_and_controls(study):
    text = report(am.mediate(study, "x", "m1", "success", prevalence=0.006, bootstrap=20, seed=1))
    for part in [
        "with a prevalence of 0.6%",
        "resamples of cases and controls separately",
        "weighted to that prevalence in the mediator models only",
        "in a logistic model",
        "(here, 0.6% of the population)",
    ]:
        assert part in text
    assert "not chosen by their outcome" not in text and "which is common" not in text
    assert not am.mediate(study, "x", "m1", "success", model="linear", prevalence=0.3).cautions


def test_how_common_an_outcome_is_follows_the_weights(study):
    data = study.assign(w=np.where(study.success == 1, 1, 4))
    share = np.average(data.success, weights=data.w)
    cautions = am.mediate(data, "x", "m1", "success", weights="w").cautions
    assert f"{share:.0%} of the weighted rows" in cautions[-1]


def test_pooling(people):
    rng = np.random.default_rng(1)
    copies = (people.assign(m1=people.m1 + rng.normal(0, 0.3, 121)) for _ in range(3))
    text = report(am.pool(am.mediate(copy, "x", "m1", "y", within="person") for copy in copies))
    for part in [
        "with CR2 standard errors; pooled over 3 imputations",
        "Rubin's rules",
        "Barnard and Rubin",
        "no bootstrap interval: resamples of completed tables",
        "pooled paths have none",
        "missing at random",
    ]:
        assert part in text
    assert "Satterthwaite" not in text


def test_the_effect_that_a_reader_can_say_aloud():
    result = am.mediate(
        am.datasets.jobs(), "treat", "job_seek", "work1", am.datasets.JOBS_COVARIATES
    )
    said = (
        "changing treat from 0 to 1 raises the chance that work1 is 'psyemp' by 6.0 percentage "
        "points, 0.4 of them through job_seek."
    )
    table = result.natural_effects()
    for text in [
        report(result),
        words(natural_effects.as_html(result)),
        words(table._repr_html_()),
    ]:
        assert said in text and "Both hold 0" in text and "causal effects only if" in text
        assert "There is no proportion mediated" in text
    assert " ".join(repr(table).split()).startswith(f"On these estimates, {said}")
    assert "from 1 to 0 lowers" in words(natural_effects.as_html(result, (0, 1)))


def test_between_reaches_the_report_and_a_real_proportion_is_shown():
    data = am.Scenario(n=2000, alpha=0.5, beta=0.5, covariates=0).sample(1)
    result = am.mediate(data, "x", "m1", "y")
    total = smf.ols("y ~ x", data).fit().params.x
    text = words(result.to_html(between=(2, -1)))
    assert f"changing x from -1 to 2 raises y by {3 * total:.2f}" in text
    assert f"proportion mediated {result.table.effect.iloc[0] / total:.0%}" in text
    assert "holds 0" not in text and "hold 0" not in text
    with pytest.raises(am.InputError, match="between"):
        result.to_html(between=2)


def test_opposite_effects_are_not_called_a_part_of_the_whole():
    data = am.Scenario(n=2000, alpha=0.5, beta=-0.5, direct=1, covariates=0).sample(1)
    text = words(natural_effects.as_html(am.mediate(data, "x", "m1", "y"), (1, 0)))
    assert "in all: it lowers it by 0.2" in text and "opposite signs" in text


def test_where_there_are_no_natural_effects_it_says_what_to_use(schools):
    cox = am.mediate(schools, "x", "m", "months", event="died")
    for result, advice in [(cox, "Lesson 19"), (reported(3, 3), "use mediate")]:
        assert advice in report(result) and advice in words(natural_effects.as_html(result))


def test_names_stay_text_in_the_sentences(study):
    names = {"x": "<script>x</script>", "m1": "<img src=m>", "success": "<a>$y$</a>"}
    result = am.mediate(study.rename(columns=names), *names.values())
    pieces = (
        result._repr_html_(),
        natural_effects.as_html(result),
        result.natural_effects()._repr_html_(),
    )
    for html in pieces:
        soup = BeautifulSoup(html, "html.parser")
        assert not soup(["script", "img", "a"]) and all(n in soup.text for n in names.values())
    assert not BeautifulSoup(page.render(result, drawn=BLANK), "html.parser")(["script", "a"])
