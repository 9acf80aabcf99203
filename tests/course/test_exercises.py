"""The check of an exercise, given what learners type."""

import numpy as np
import pandas as pd
import pytest

from adjmed_lite.course.exercises import Exercise

RATE = Exercise(0.01349, {0.1161: "Not squared."}, praise="Well done.", hint="Look again.")
COUNTS = Exercise((1, 2, 4), {(1, 2, 2): "Stopped early."})
SMALLEST = Exercise(min, {max: "The largest."}, cases=[([3, 1, 2],), (np.array([5.0, 9, 7]),)])


@pytest.mark.parametrize(
    "attempt",
    [0.01349, 0.0135, 0.013, "0.0135", "1.35%", " 1.3 %", np.float32(0.0135), [0.0135]]
    + [np.array(0.0135), pd.Series({"m": 0.0135}), pd.DataFrame({"p": [0.0135]})],
    ids=repr,
)
def test_a_right_answer_in_any_form(attempt):
    assert repr(RATE.check(attempt)) == "Right. Well done."


@pytest.mark.parametrize(
    ("exercise", "attempt", "words"),
    [
        (RATE, 0.12, "Not squared."),
        (RATE, 0.014, "Look again."),
        (RATE, 0.01, "more digits"),
        (RATE, 1.35, "Give a proportion"),
        (RATE, 1.3, "Give a proportion"),
        (Exercise(22.4, {}), 0.224, "Give a percentage"),
        (RATE, (0.0135, 0.1161), "one value, and was given 2"),
        (RATE, [], "one value, and was given 0"),
        (RATE, np.nan, "Look again."),
        (RATE, None, "Look again."),
        (RATE, "small", "not read as a number"),
        (RATE, "0,0135", "not read as a number"),
        (Exercise(True, {}), "perhaps", "Try again"),
        (RATE, "", "not read as a number"),
        (RATE, abs, "Give the check a value"),
        (Exercise(np.inf, {}), 3, "Try again"),
        (Exercise(306.0, {}, rel=0), 310, "Try again"),
        (COUNTS, np.array([1, 2, 2]), "Stopped early."),
        (COUNTS, (1, ..., ...), "Fill in every part"),
        (COUNTS, 4, "3 values"),
        (SMALLEST, 1, "without calling it"),
        (SMALLEST, np.max, "The largest."),
        (SMALLEST, lambda p: p[9], "stopped with IndexError"),
        (SMALLEST, lambda: 1, "stopped with TypeError"),
        (SMALLEST, lambda p: None, "gives nothing back"),
    ],
)
def test_a_wrong_answer_is_told_why(exercise, attempt, words):
    verdict = exercise.check(attempt)
    assert verdict.kind != "right" and words in verdict.text


def test_words_and_truth_values():
    assert Exercise("AJS", {}).check(" ajs ").kind == "right"
    assert Exercise(("AJS", -0.5), {}).check(["“AJS”", "−0.5"]).kind == "right"
    kinds = [Exercise(False, {True: "No."}).check(a).kind for a in ("No", np.False_, "yes")]
    assert kinds == ["right", "right", "mistake"]


def test_a_known_mistake_is_not_taken_for_a_rounding():
    assert Exercise(0.0135, {0.013: "Cut short."}).check(0.013).kind == "mistake"


def test_an_untouched_exercise_is_quiet(capsys):
    verdicts = RATE.check(...), COUNTS.check((..., ..., ...)), SMALLEST.check(lambda p: ...)
    assert verdicts == (None, None, None) and capsys.readouterr().out == ""


def test_a_function_that_prints_is_told_to_return(capsys):
    def smallest(p):
        print(min(p))
        return ...

    assert "return" in SMALLEST.check(smallest).text
    assert capsys.readouterr().out == "1\n5.0\n"


def test_a_function_cannot_change_the_cases():
    def smallest(p):
        p.sort()
        return p[0]

    assert SMALLEST.check(smallest).kind == "right" and SMALLEST.cases[0] == ([3, 1, 2],)


def test_an_error_message_stays_text():
    html = SMALLEST.check(lambda p: float("<b>"))._repr_html_()
    assert "&lt;b&gt;" in html and html.count("<b>") == 1
