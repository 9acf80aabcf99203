"""Which of two values counts as 1, how a result says so, and when it asks."""

from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest

import adjmed_lite as am
from adjmed_lite.pipeline.coding import code
from adjmed_lite.pipeline.columns import Column, labels_of, tidy
from tests.calls import run_advice

pytestmark = pytest.mark.filterwarnings("error", "ignore::adjmed_lite.MediationWarning")

DATA = Path(__file__).parents[1] / "data"
PAIRS = pd.read_csv(DATA / "codings.csv", dtype=str, keep_default_na=False)
COLUMN = {"exposure": "x", "mediator": "m", "outcome": "y", "event": "status"}
SURVIVAL = {"outcome": "time", "event": "CNSR"}

# Event columns that a release had right, and no rule can: each has a twin that points the other
# way, such as Employed/Laid off as text, or 1 (Readmitted) and 2 (Not readmitted).
ASKED_INSTEAD = {
    ("text", "Searching", "Employed"),
    ("text", "Trying", "Success"),
    ("1,2", "Adherent", "Non-adherent"),
    ("1,2", "Active", "Not active"),
}


@pytest.fixture
def case():
    return lambda name: am.read_table(DATA / "analyses" / name)


def analyse(data, **options):
    if "status" in data:
        options = {"event": "status"} | options
    return am.mediate(data, **{"exposure": "x", "mediators": "m", "outcome": "y"} | options)


def kinds(result):
    return [doubt.kind for doubt in result.doubts]


def simulated(n=400, **design):
    return am.Scenario(n=n, alpha=0.4, beta=0.4, **design).sample(0).rename(columns={"m1": "m"})


def table(role, stored, first, second):
    """Rows in which one column holds these two: as text, as categories, or as labelled codes."""
    rng, name = np.random.default_rng(0), COLUMN[role]
    data = pd.DataFrame(rng.exponential(size=(100, 3)), columns=["x", "m", "y"])
    if stored == "text":
        data[name] = [first, second] * 50
    elif stored == "categories":
        data[name] = pd.Categorical([first, second] * 50, [first, second])
    else:
        codes = [int(number) for number in stored.split(",")]
        data[name] = codes * 50
        data.attrs["value_labels"] = {name: dict(zip(codes, [first, second], strict=True))}
    return data


def design_of(data, positive=None, contrast=None):
    """The coding alone, without the fits, so that hundreds of pairs take a moment."""
    columns = {
        name: Column(tidy(data[name], role, as_factor=False), role, labels_of(data, name))
        for role, name in COLUMN.items()
        if name in data
    }
    return code(SimpleNamespace(columns=columns), "auto", positive or {}, contrast)


def counted_as_one(role, stored, first, second):
    """The value whose rows hold 1 in the numbers that are fitted."""
    design = design_of(table(role, stored, first, second))
    fitted = {"exposure": design.terms[0], "mediator": design.terms[1], "outcome": design.outcome}
    numbers = fitted.get(role, design.event).tolist()
    return {(1, 0): first, (0, 1): second}[tuple(numbers[:2])]


def test_every_coding_that_a_release_had_right_is_kept_or_questioned():
    once_right = PAIRS[PAIRS.right_in != "neither"]
    lost = {
        (pair.stored, pair.first, pair.second)
        for pair in once_right.itertuples()
        if counted_as_one(pair.role, pair.stored, pair.first, pair.second) != pair.one
    }
    assert len(once_right) > 300 and lost == ASKED_INSTEAD


@pytest.mark.parametrize(
    ("stored", "first", "second", "versions", "was"),
    [
        ("text", "Pre", "Post", "0.1.0 and 0.2.0", "Pre"),
        ("text", "CBT", "Waitlist", "0.1.0", "Waitlist"),
        ("text", "Never exposed", "Smoker", "0.2.0", "Never exposed"),
        ("1,2", "Yes", "No", "0.1.0", 2),
        ("0,1", "Neutral", "Comparison", "0.2.0", 0),
    ],
)
def test_a_coding_that_a_release_changed_is_announced(stored, first, second, versions, was):
    data = table("exposure", stored, first, second)
    result, as_before = analyse(data), analyse(data, positive={"x": was})
    (caution,) = result.cautions
    assert f"adjmed-lite {versions} took" in caution
    assert f"For those, use positive={{'x': {was!r}}}" in caution
    assert result.table.alpha["m"] == pytest.approx(-as_before.table.alpha["m"])
    assert not as_before.doubts and not analyse(data, positive=result.positive).doubts


def test_two_amounts_that_became_groups_are_announced():
    data = table("exposure", "0,10", "Placebo", "10 mg")
    result = analyse(data)
    per_unit = analyse(run_advice(result.cautions[0], data)["data"])
    assert kinds(result) == ["changed_units"] and not per_unit.doubts
    assert result.table.alpha["m"] == pytest.approx(10 * per_unit.table.alpha["m"])


def test_codings_that_never_changed_draw_no_caution():
    for pair in [("control", "treated"), ("no", "yes"), ("A", "B"), ("F", "M"), (False, True)]:
        assert not analyse(table("exposure", "text", *pair)).doubts
    assert not analyse(table("exposure", "5,10", "5 mg", "10 mg")).doubts


def test_no_event_column_is_silently_the_wrong_way_round():
    wrong = [
        (pair.stored, pair.first, pair.second)
        for pair in PAIRS[PAIRS.role == "event"].itertuples()
        if counted_as_one("event", pair.stored, pair.first, pair.second) != pair.one
    ]
    assert set(wrong) >= ASKED_INSTEAD
    for pair in wrong:
        assert kinds(analyse(table("event", *pair))) == ["event_values"], pair


@pytest.mark.parametrize(
    ("role", "zero", "one"),
    [
        ("exposure", "Never exposed", "Smoker"),
        ("exposure", "Control", "Active control"),
        ("exposure", "Before treatment", "Follow-up"),
        ("exposure", "Treatment-naive", "Veteran"),
        ("exposure", "Before", "After"),
        ("exposure", "Neutral", "Comparison"),
        ("exposure", "Unusual", "Usual"),
        ("outcome", "Remission", "Recurrence"),
        ("event", "Completed treatment", "Dropped out"),
        ("event", "In treatment", "Dropped out"),
        ("event", "Success", "Failure"),
        ("event", "Present", "Left"),
        ("event", "Cancer free", "Cancer"),
        ("event", "Still alive", "Passed away"),
        ("event", "Waiting", "Transplanted"),
    ],
)
def test_telling_words_decide_however_they_are_stored(role, zero, one):
    for stored in ("text", "categories", "1,2", "1,5"):
        assert counted_as_one(role, stored, zero, one) == one
        assert counted_as_one(role, stored, one, zero) == one
    assert counted_as_one(role, "0,1", zero, one) == one


@pytest.mark.parametrize("role", COLUMN)
@pytest.mark.parametrize("pair", [(0, 1), (1, 0), (False, True), (True, False), ("1", "0")])
def test_plain_flags_keep_one_and_true_in_any_order(role, pair):
    for stored in ("text", "categories"):
        assert counted_as_one(role, stored, *pair) in (1, "1")
        if role == "event":
            assert not analyse(table(role, stored, *pair)).doubts


@pytest.mark.parametrize(
    ("stored", "first", "second", "expected"),
    [
        ("text", 1, 2, ["event_values"]),
        ("text", 0, 2, ["event_values"]),
        ("categories", 0, 9, ["event_values"]),
        ("text", "Active", "Churned", ["event_values"]),
        ("1,2", "Active", "Churned", ["event_values"]),
        ("0,1", "Active", "Quit", ["event_values"]),
        ("text", "Died", "Discharged", ["event_values"]),
        ("text", "Discharged alive", "Still in hospital", ["event_values"]),
        ("text", "Control", "Treated", ["event_values"]),
        ("0,1", "Died", "Censored", ["event_label"]),
        ("text", "Censored", "Churned", []),
        ("text", "Discharged alive", "Died in hospital", ["changed_coding"]),
        ("text", "No relapse", "Relapse", []),
        ("1,2", "Dead", "Alive", ["changed_coding"]),
        ("1,2", "Yes", "No", ["changed_coding"]),
        ("0,1", "Censored", "Event", []),
    ],
)
def test_an_event_column_is_questioned_unless_it_is_certain(stored, first, second, expected):
    data = table("event", stored, first, second)
    result = analyse(data)
    assert kinds(result) == expected
    for doubt in result.doubts:
        one, other = doubt.facts["one"], doubt.facts["other"]
        assert all(f"positive={{'status': {v!r}}}" in result.cautions[0] for v in (one, other))
        confirmed, swapped = analyse(data, positive={"status": one}), analyse(data, **doubt.remedy)
        assert not confirmed.doubts and not swapped.doubts
        assert confirmed.table.equals(result.table) and swapped.positive == {"status": other}


def test_the_name_of_an_event_column_matters_only_to_a_yes_or_no():
    for pair, expected in [(("no", "yes"), ["event_name"]), (("Alive", "Dead"), [])]:
        data = table("event", "text", *pair).rename(columns={"status": "censored"})
        assert kinds(analyse(data, event="censored")) == expected


def test_a_label_that_overrules_the_codes_of_the_arms_says_so():
    data = table("exposure", "0,1", "Drug", "Control")
    result, by_codes = analyse(data), analyse(data, positive={"x": 1})
    assert kinds(result) == ["arm_label"] and "positive={'x': 1}" in result.cautions[0]
    assert result.table.alpha["m"] == pytest.approx(-by_codes.table.alpha["m"])
    assert not by_codes.doubts and not analyse(data, contrast=(0, 1)).doubts
    assert not analyse(table("exposure", "0,1", "Control", "Drug")).doubts


@pytest.mark.parametrize(
    ("role", "stored", "first", "second", "expected"),
    [
        ("exposure", "text", "Never exposed", "Smoker", "Smoker vs Never exposed"),
        ("exposure", "text", 0, 1, "1 vs 0"),
        ("exposure", "text", 0, 2.5, "per unit, from 0 to 2.5"),
        ("exposure", "0,10", "Placebo", "10 mg", "10 mg vs Placebo"),
        ("exposure", "5,10", "5 mg", "10 mg", "per unit, from 5 (5 mg) to 10 (10 mg)"),
        ("mediator", "text", False, True, "True vs False"),
        ("outcome", "1,2", "Dead", "Alive", "Dead vs Alive"),
        ("event", "1,2", "Active", "Churned", "event: Churned"),
        ("event", "text", 0, 1, "event: 1"),
    ],
)
def test_each_direction_is_put_into_words(role, stored, first, second, expected):
    assert design_of(table(role, stored, first, second)).directions == {COLUMN[role]: expected}


def test_the_direction_follows_the_users_choice():
    data = table("exposure", "text", "high", "usual")
    assert design_of(data, contrast=("high", "usual")).directions == {"x": "high vs usual"}
    assert design_of(data, positive={"x": "usual"}).directions == {"x": "usual vs high"}


def test_a_contrast_on_a_measurement_points_to_the_slope(case):
    data = case("measured_exposure.csv")
    result = analyse(data, contrast=(25, 20))
    assert "measured_contrast" in kinds(result)
    assert any("187 different" in text and "times 5," in text for text in result.cautions)
    assert 5 * analyse(data).table.effect["m"] == pytest.approx(0.216, abs=5e-4)


@pytest.mark.parametrize(
    ("values", "measured"),
    [
        (np.repeat([0, 5, 10, 20, 40], [200, 50, 50, 50, 6]), False),
        (np.repeat([0, 0.5, 1, 2, 5, 10, 20, 40, 80, 160], [60, *[15] * 9]), False),
        (np.repeat(2.5 * np.arange(12), 3), False),
        (np.repeat(np.arange(1, 41), 20), False),
        (np.repeat(np.arange(18, 66), 20), True),
        (np.random.default_rng(0).poisson(4, 1000), True),
        (np.random.default_rng(0).normal(12, 2, 500).round(), True),
    ],
)
def test_arms_and_doses_are_told_from_measurements(values, measured):
    data = simulated(len(values)).assign(x=values)
    contrast = data.x.value_counts().index[:2].tolist()
    assert ("measured_contrast" in kinds(analyse(data, contrast=contrast))) == measured
    declared = data.astype({"x": "category"})
    assert "measured_contrast" not in kinds(analyse(declared, contrast=contrast))


@pytest.mark.parametrize(
    ("zero", "one"),
    [
        ("control group", "CBT"),
        ("Wait-list", "app"),
        ("usual care", "Intervention arm"),
        ("treatment as usual", "new treatment"),
        ("placebo", "low dose"),
        ("sham", "active"),
        ("Standard treatment", "New treatment"),
        ("WL", "CBT"),
    ],
)
def test_the_control_arm_is_zero_as_text_or_as_a_label(zero, one):
    data = simulated(exposure="binary")
    expected = analyse(data).table.alpha["m"]
    assert analyse(data.assign(x=data.x.map({0: zero, 1: one}))).table.alpha["m"] == expected
    for codes in [(2, 1), (1, 0), (5, 1)]:
        coded = data.assign(x=data.x.map(dict(enumerate(codes))))
        coded.attrs["value_labels"] = {"x": dict(zip(codes, (zero, one), strict=True))}
        assert analyse(coded).table.alpha["m"] == expected


def test_labels_are_ignored_once_the_codes_have_changed(case):
    data = case("status_labels.sav")
    data["status"] = (data.status == 2).astype(int)  # 1 still bears the label "Dead"
    assert "Dead" not in analyse(data, outcome="time", event="status").notes[0]


def test_doubtful_event_columns(case):
    data = case("censoring_flag.csv")
    for name, expected in [("OSCNSR", 1), ("censor2", 1), ("not_censored", 0), ("uncensored", 0)]:
        result = analyse(data.rename(columns={"CNSR": name}), outcome="time", event=name)
        assert kinds(result) == ["event_name"] * expected
    data.attrs["value_labels"] = {"CNSR": {0: "Dead", 1: "Alive"}}
    assert "0 counts as an event, because" in analyse(data, **SURVIVAL).cautions[0]
    assert not analyse(data, **SURVIVAL, positive={"CNSR": 0}).doubts
    data["died"] = data.CNSR == 0
    data.attrs["value_labels"] = {"died": {0: "Dead", 1: "Alive"}}  # as left by a recoding
    assert analyse(data, outcome="time", event="died").positive["died"] is True


def test_words_of_everyday_categories_do_not_recode_them():
    data = simulated(exposure="binary")
    for zero, one in [
        ("Cohabiting", "Living alone"),
        ("Brewed", "Caffeine free"),
        ("Neutral", "Social comparison"),
        ("Abstinent", "Birth control"),
        ("Drug", "Surgery"),
    ]:
        assert analyse(data.assign(x=data.x.map({0: zero, 1: one}))).positive["x"] == one
