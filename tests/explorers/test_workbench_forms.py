"""The workbench without a browser."""

import weakref
from pathlib import Path
from unittest.mock import Mock

import ipywidgets as widgets
import numpy as np
import pandas as pd
import pytest

import adjmed_lite as am
from adjmed_lite.explorers import Workbench
from adjmed_lite.explorers.workbench import remedies
from adjmed_lite.explorers.workbench.app import EXAMPLES
from adjmed_lite.report import natural_effects, page
from tests.advice import studies

pytestmark = pytest.mark.filterwarnings("ignore::adjmed_lite.MediationWarning")


def choose(bench, **roles):
    for role, value in roles.items():
        bench.columns.roles[role].value = value


def repeats(bench):
    """Run the Python that the workbench shows, and compare."""
    assert bench.result is not None, bench.message.value
    exec(bench.code, scope := {})
    Path("report.html").unlink()
    pd.testing.assert_frame_equal(scope["result"].table, bench.result.table)


@pytest.fixture
def drawing_bench(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return Workbench()


@pytest.fixture
def bench(drawing_bench, monkeypatch):
    """Without the pictures, which take most of the time."""
    monkeypatch.setattr(page, "picture", lambda *_, **__: "")
    monkeypatch.setattr(remedies, "what_if", lambda *_, **__: Mock(widget=widgets.Box()))
    monkeypatch.setattr(remedies.leftovers, "sweep", lambda: None)
    return drawing_bench


@pytest.mark.parametrize("example", EXAMPLES)
def test_examples(drawing_bench, example):
    bench = drawing_bench
    bench.source.value, bench.example.value = "example", example
    assert not bench.button.disabled
    bench.button.click()
    repeats(bench)


def test_hostile_names_stay_text_in_the_page_and_the_code(drawing_bench, study):
    bench = drawing_bench
    names = {"x": 'it\'s "x" \\', "m1": "<script>alert(1)</script>", "score": "'''); 1/0 #"}
    data = study.assign(x=study.x.map({0: "<i>a", 1: "b'"})).rename(columns=names)
    data.to_csv("o'clock.csv", index=False)
    bench.file.path.value = "o'clock.csv"
    choose(bench, exposure=names["x"], mediators=(names["m1"],), outcome=names["score"])
    choose(bench, covariates=("age", "died"), factors=("died",))
    bench.columns.positive["exposure"].value = "<i>a"
    bench.columns.bootstrap.value = 1000
    bench.button.click()
    repeats(bench)
    assert bench.result.table.alpha.iloc[0] < 0
    assert not any(tag in bench.output.value + bench.preview.value for tag in ("<script", "<i>"))


def test_an_ambiguous_file_asks_and_an_override_settles_it(bench):
    bench.file.load(b"a\tb\n1,234\t1\n2,500\t2\n", "d.tsv")
    assert "1,234" in bench.file_message.value and not bench.preview.value
    bench.button.click()
    assert "no table yet" in bench.message.value
    bench.file.options["decimal"].value = ","
    assert bench.columns.table.a.tolist() == [1.234, 2.5] and not bench.file_message.value
    bench.file.load(b"a,b\n1.5,2\n", "next.csv")
    assert bench.columns.table.a.tolist() == [1.5]


def test_choices_survive_the_wrong_sheet_and_a_stale_result_goes(bench, study):
    with pd.ExcelWriter("book.xlsx") as book:
        study.to_excel(book, sheet_name="data", index=False)
        pd.DataFrame({"note": ["a", "b"], "by": ["c", "d"]}).to_excel(
            book, sheet_name="notes", index=False
        )
    bench.file.path.value = "book.xlsx"
    bench.file.options["sheet"].value = "data"
    choose(bench, exposure="x", mediators=("m1", "m2"), outcome="months", event="died")
    bench.button.click()
    repeats(bench)
    before = bench.columns.arguments()
    bench.file.options["sheet"].value = "notes"
    assert bench.result is None and not bench.output.value
    bench.file.options["sheet"].value = "data"
    assert bench.columns.arguments() == before


def test_estimates_as_people_type_them(bench):
    bench.source.value = "estimates"
    typed = {"alpha": "−0,21; .3", "alpha_se": "(0.09);0.1", "beta": "0.16; 1", "beta_se": "0.11;1"}
    for key, text in (typed | {"n": "1,250"}).items():
        bench.estimates.fields[key].value = text
    bench.button.click()
    repeats(bench)
    expected = am.from_estimates([-0.21, 0.3], [0.09, 0.1], [0.16, 1], [0.11, 1], n=1250)
    pd.testing.assert_frame_equal(bench.result.table, expected.table)
    for text, message in [("1,234; 1", "decimal comma"), ("big", "not a number"), ("", "Fill in")]:
        bench.estimates.fields["beta"].value = text
        bench.button.click()
        assert message in bench.message.value and bench.estimates.fields["n"].value == "1,250"


def open_case(bench, root, name, **roles):
    bench.file.path.value = str(root / "tests" / "data" / "analyses" / name)
    choose(bench, **{"exposure": "x", "mediators": ("m",), "outcome": "y"} | roles)
    bench.button.click()


def press(bench, label):
    next(b for b in bench.remedies.children if b.description.startswith(label)).click()


@pytest.mark.parametrize(
    ("name", "roles", "label", "code"),
    [
        ("repeated_measures.csv", {}, "Cluster by participant", "cluster='participant'"),
        ("three_arms.csv", {}, "Compare 2 with 1", "contrast=(2, 1)"),
        ("unequal_variance.csv", {}, "Use robust", "robust=True"),
        ("nine_rows.csv", {}, "Use Student", "use_t=True"),
        ("interaction.csv", {"covariates": ("xm",)}, "Leave out xm", "mediators=['m'],\n    model"),
        ("censoring_flag.csv", {"outcome": "time", "event": "CNSR"}, "CNSR = 0", "{'CNSR': 0}"),
        ("dont_know.sav", {}, "In m, read 9 (Don't know)", ".isin([9.0])"),
        ("nominal_outcome.sav", {}, "y: 2 (Car)", "1: 'not Car', 2: 'Car'"),
    ],
)
def test_a_button_applies_each_remedy(bench, root, name, roles, label, code):
    open_case(bench, root, name, **roles)
    (doubt,), before = bench.result.doubts, bench.columns.table.copy()
    assert bench.output.value.index("Caution") < bench.output.value.index("<table")
    press(bench, label)
    assert doubt.kind not in [d.kind for d in bench.result.doubts] and code in bench.code
    pd.testing.assert_frame_equal(bench.columns.table, before)
    repeats(bench)


def test_a_matrix_asks_for_its_n(bench, root):
    open_case(bench, root, "lower_triangle.csv")
    assert "how many rows" in bench.message.value
    bench.rows.value = 200
    bench.button.click()
    assert bench.result.table.alpha["m"] == pytest.approx(0.31)
    repeats(bench)


def test_a_ratio_typed_as_beta_is_moved_to_its_own_field(bench):
    bench.source.value = "estimates"
    typed = {"alpha": ".3", "alpha_se": ".1", "beta": "1.25", "beta_se": ".12", "n": "400"}
    for key, text in (typed | {"low": "1,04", "high": "1.50"}).items():
        bench.estimates.fields[key].value = text
    bench.primary.value = "ajs"
    bench.button.click()
    press(bench, "It is a hazard ratio")
    assert bench.result.table.beta.item() == pytest.approx(0.2231, abs=1e-4)
    assert bench.result.model == "cox" and "primary='ajs'" in bench.code
    repeats(bench)


def visible(*controls):
    return [control.layout.display != "none" for control in controls]


def same(bench, expected):
    pd.testing.assert_frame_equal(bench.result.table, expected.table)
    repeats(bench)


def test_the_button_waits_for_an_answer_and_each_answer_shows_its_controls(bench, root):
    asked, design = bench.collection, bench.columns.design
    menus = asked.cluster, asked.within, design.robust, design.use_t
    bench.source.value = "example"
    bench.source.value = "file"
    assert bench.button.disabled
    bench.file.path.value = str(root / "tests" / "data" / "schools.csv")
    choose(bench, exposure="x", mediators=("m",), outcome="score")
    for answer, shown in [
        ("within", [True, True, False, False]),
        ("repeated", [True, False, False, False]),
        ("independent", [False, False, True, True]),
    ]:
        asked.answer.value = answer
        assert visible(*menus) == shown and not bench.button.disabled
    bench.file.options["decimal"].value = "."
    assert not bench.button.disabled
    bench.file.path.value = str(root / "tests" / "data" / "study.csv")
    assert bench.button.disabled
    bench.source.value = "estimates"
    assert not bench.button.disabled


def test_groups_get_cr2_and_a_released_program_keeps_its_errors(bench, root):
    open_case(bench, root, "../schools.csv", outcome="score")
    asked, data = bench.collection, bench.columns.table
    bench.columns.design.cluster.value = "school"
    assert asked.answer.value == "groups" and not bench.button.disabled
    bench.analyse()
    same(bench, am.mediate(data, "x", "m", "score", cluster="school"))
    bench.columns.design.cluster.value = ""
    bench.analyse()
    same(bench, am.mediate(data, "x", "m", "score"))

    asked.answer.value = "repeated"
    bench.analyse()
    assert "needs the column of the people" in bench.message.value
    asked.cluster.value, asked.weights.value = "school", "w"
    bench.file.options["decimal"].value = "."
    bench.analyse()
    assert asked.answer.value == "repeated" and asked.also["weights"].value
    same(bench, am.mediate(data, "x", "m", "score", cluster="school", robust="CR2", weights="w"))
    asked.answer.value, asked.also["weights"].value = "independent", False
    bench.analyse()
    same(bench, am.mediate(data, "x", "m", "score"))


def test_repeated_measures_are_compared_within_people(bench, root):
    open_case(bench, root, "../crossover.csv", covariates=("sleep",))
    bench.collection.answer.value, bench.collection.cluster.value = "groups", "participant"
    bench.analyse()
    press(bench, "Compare within each participant")
    assert bench.collection.answer.value == "within" and "cluster" not in bench.code
    assert bench.result.table.beta.item() == pytest.approx(0.01448682)  # R's clubSandwich
    repeats(bench)


def test_a_case_control_study_needs_its_prevalence(bench, root):
    open_case(bench, root, "case_control.csv")
    bench.collection.also["prevalence"].value = True
    for text, message in [("", "still needs"), ("rare", "not a number"), ("6", "below 1")]:
        bench.collection.prevalence.value = text
        bench.analyse()
        assert message in bench.message.value
    for text in ("0,6 %", ".006"):
        bench.collection.prevalence.value = text
        bench.analyse()
        same(bench, am.mediate(bench.columns.table, "x", "m", "y", prevalence=0.006))


@pytest.mark.parametrize("first", ["from 1", "from 0", "original"])
def test_one_button_pools_a_stacked_file(bench, root, first):
    data = pd.read_csv(root / "tests" / "data" / "imputations.csv")
    if first == "from 0":
        data["Imputation_"] -= 1
    if first == "original":
        raw = data[:60].assign(Imputation_=0, m=data.m[:60].mask(np.arange(60) < 9))
        data = pd.concat([raw, data])
    data.to_csv("stacked.csv", index=False)
    bench.file.path.value = "stacked.csv"
    choose(bench, exposure="x", mediators=("m",), outcome="y")
    bench.analyse()
    press(bench, "Pool the copies of Imputation_")
    found = bench.result.table[["alpha_se", "beta", "beta_df"]].to_numpy()[0]
    assert found == pytest.approx([0.30539055, 0.45197529, 38.778098])  # R's mice
    assert ("Copy 0" in bench.message.value) == (first == "original")
    repeats(bench)
    for column, message in [("y", "In the copy with y = "), ("x", "not copies of one")]:
        bench.collection.copies.value = column
        bench.analyse()
        assert message in bench.message.value


def test_a_square_is_added_and_can_be_undone(bench, root):
    open_case(bench, root, "curved_age.csv", covariates=("age",))
    before = bench.result
    press(bench, "Add the square of age")
    data = bench.columns.table.eval("square = age * age")
    same(bench, am.mediate(data, "x", "m", "y", ["age", "square"]))
    bench.columns.design.edits.value = ()
    bench.analyse()
    same(bench, before)


@pytest.mark.parametrize("as_text", [False, True])
def test_a_product_is_centred(bench, root, as_text):
    data = pd.read_csv(root / "tests" / "data" / "analyses" / "product_covariate.csv")
    data.assign(x=data.x.map({0: "no", 1: "yes"}) if as_text else data.x).to_csv(
        "d.csv", index=False
    )
    bench.file.path.value = "d.csv"
    choose(bench, exposure="x", mediators=("m",), outcome="y", covariates=("w", "xw"))
    bench.analyse()
    press(bench, "Centre w in xw")
    centred = data.assign(xw=data.x * (data.w - data.w.mean()))
    same(bench, am.mediate(centred, "x", "m", "y", ["w", "xw"]))
    assert not bench.result.doubts


def test_natural_effects_between_two_values_of_a_measured_exposure(bench, root):
    open_case(bench, root, "measured_exposure.csv")
    assert "quartiles" in bench.output.value
    bench.columns.between[0].value = "20"
    bench.analyse()
    assert "both values" in bench.message.value and bench.result is None
    bench.columns.between[1].value = "25"
    bench.analyse()
    indirect = 5 * bench.result.table.effect.item()
    assert f"{indirect:.3f} of it" in bench.output.value and "between=(25.0, 20.0)" in bench.code
    repeats(bench)
    choose(bench, exposure="m", mediators=("x",))
    assert bench.columns.chosen_between() is None


def test_what_if_stands_under_a_result_and_its_widgets_go_with_it(drawing_bench, monkeypatch):
    bench, made = drawing_bench, []
    monkeypatch.setattr(page, "picture", lambda *_, **__: "")
    bench.source.value = "example"
    widgets.Widget.on_widget_constructed(lambda widget: made.append(weakref.ref(widget)))
    try:
        bench.analyse()
    finally:
        widgets.Widget.on_widget_constructed(None)
    assert f"αβ = {bench.result.table.effect.item():.4f}" in bench.what_if.caption
    made.append(weakref.ref(bench.result))
    bench.level.value = 0.1
    assert bench.what_if is None and len(made) > 10 and not [held() for held in made if held()]


def test_a_what_if_that_the_user_keeps_works_on_and_is_freed_later(drawing_bench, monkeypatch):
    bench = drawing_bench
    monkeypatch.setattr(page, "picture", lambda *_, **__: "")
    bench.source.value = "example"
    bench.analyse()
    kept, result, start = bench.what_if, weakref.ref(bench.result), bench.what_if.caption
    bench.example.value = "Breast cancer study"
    bench.analyse()
    assert "no forecast of power" in kept.set(n=2000).caption and kept.reset().caption == start
    shown = kept._repr_mimebundle_()["application/vnd.jupyter.widget-view+json"]
    assert shown["model_id"] in widgets.Widget.get_manager_state(widgets=[kept.widget])["state"]
    del kept
    bench.level.value = 0.1
    assert result() is None


def open_table(bench, data, **roles):
    data.to_csv("d.csv", index=False)
    bench.file.path.value = "d.csv"
    choose(bench, **{"exposure": "x", "mediators": ("m",), "outcome": "y"} | roles)


def test_people_were_or_were_not_chosen_by_their_outcome(bench):
    open_table(bench, data := studies.cohort())
    asked, question = bench.collection, "How were the rows sampled?"
    bench.analyse()
    assert question in bench.output.value
    press(bench, "People were not chosen")
    assert question not in bench.output.value and "prevalence='sample'" in bench.code
    assert not bench.remedies.children
    same(bench, studies.analyse(data))
    asked.prevalence.value = "2%"
    assert not asked.not_by_outcome.value and asked.arguments() == {"prevalence": 0.02}
    asked.not_by_outcome.value = True
    assert not asked.also["prevalence"].value and asked.arguments() == {"prevalence": "sample"}
    data.cov().to_csv("another.csv")
    bench.file.path.value, bench.rows.value = "another.csv", len(data)
    assert not asked.not_by_outcome.value
    asked.not_by_outcome.value = True
    bench.analyse()
    assert bench.result.source == "covariances"


def test_a_question_about_a_column_is_answered_with_no_until_that_is_withdrawn(bench):
    open_table(bench, studies.schools())
    bench.analyse()
    before = bench.result
    press(bench, "No: take school as it is")
    assert not bench.result.cautions and "cautions" not in bench.output.value
    same(bench, before)
    bench.columns.design.confirmed.value = ()
    bench.analyse()
    assert bench.result.cautions == before.cautions


def test_natural_effects_by_either_method(bench):
    open_table(bench, data := studies.skewed_mediator())
    bench.collection.not_by_outcome.value = True
    bench.analyse()
    result = studies.analyse(data, prevalence="sample")
    said = {name: natural_effects.as_html(result, method=name) for name in ("shift", "regression")}
    assert said["shift"] in bench.output.value and visible(bench.columns.method) == [True]
    press(bench, "Use the regression method")
    assert said["regression"] in bench.output.value and "method='regression'" in bench.code
    assert not bench.remedies.children
    repeats(bench)
    choose(bench, mediators=("y",), outcome="m")
    assert visible(bench.columns.method) == [False] and bench.columns.method.value == ""


@pytest.mark.parametrize(
    ("study", "design", "label", "truth"),
    [
        (studies.drifting, "within", "Allow for visit", {"alpha": 0}),
        (studies.two_sites, "within", "Give each site its own person", {"beta": 0}),
        (studies.outcome_once, "cluster", "Make one row for each person", {"beta": 0.5}),
        (studies.wavy, None, "Add 28 bands of z", {"beta": 0}),
    ],
)
def test_a_button_mends_each_design(bench, study, design, label, truth):
    open_table(bench, data := study(), covariates=("z",) if design is None else ())
    if design:
        getattr(bench.collection, design).value = "person"
    bench.analyse()
    assert studies.misses(bench.result, **truth) > 3
    press(bench, label)
    assert studies.misses(bench.result, **truth) < 3 and not bench.result.cautions
    pd.testing.assert_frame_equal(bench.columns.table, data)
    repeats(bench)


def test_imputed_copies_keep_their_people_apart_and_may_differ_in_size(bench):
    data = studies.outcome_once()
    gaps = data.index % 7 == 0
    copies = [
        data.assign(copy=k, m=data.m + gaps * studies.noise(len(data), k))[6 * k :]
        for k in (1, 2, 3)
    ]
    open_table(bench, pd.concat(copies))
    asked = bench.collection
    asked.copies.value = "copy"
    assert visible(asked._imputed_in_groups) == [False]
    asked.cluster.value = "person"
    assert visible(asked._imputed_in_groups) == [True]
    bench.analyse()
    press(bench, "Make one row for each person")
    same(bench, am.pool(studies.analyse(copy.groupby("person").mean()) for copy in copies))
