"""The site's JavaScript gives the verdicts of `Exercise.check`, all through the course."""

import json
import shutil
import subprocess
from dataclasses import asdict
from itertools import product
from pathlib import Path

import numpy as np
import pytest

from adjmed_lite.course import pages
from adjmed_lite.course.exercises import Exercise
from tests.course.lessons import LESSONS, tagged

SCRIPT = Path(pages.__file__).with_name("templates") / "exercises.js"
JUNK = [
    *("", " ", "...", "?", "-", ".", "%", "5%%", "%5", "1,5", "1,000", "1 000", "1/2", "0.05**2"),
    *("0x10", "0b1", "1e", "e1", "1e999", "-1e999", "1e-999", "1_0", "1__0", "_1", "1_.0", "1._0"),
    *("1.", ".5", "+.5e+0", "1.e1", "--1", "- 1", "0", "-0", "1", "100", "²", "½", "١٠", "𝟙"),
    *("nan", "-NaN", "inf", "-inf", "+Infinity", "infinit", "inf%", "None", "null", "undefined"),
    *("yes", "No", "TRUE", "false", "high", "'low'", '" high"', "constructor", "<b>", "STRASSE"),
]
WIDE = str.maketrans("0123456789", "０１２３４５６７８９")


def judged_by_javascript(jobs):
    """Each job is a form, and the lists of entries to try on it."""
    if not shutil.which("node"):
        pytest.skip("no Node.js on PATH")
    program = SCRIPT.read_text("utf-8") + (
        f"const jobs = {json.dumps(jobs)};"
        "console.log(JSON.stringify(jobs.map(([form, all]) => all.map((e) => judge(form, e)))));"
    )
    command = ["node", "--input-type=module"]
    done = subprocess.run(command, input=program, capture_output=True, encoding="utf-8", check=True)
    return json.loads(done.stdout)


def spellings(value, exercise):
    """What a reader might type for a value: itself first, then the edges of its tolerance."""
    if isinstance(value, str):
        return [value, value.upper(), f" {value} ", f'"{value}"', f"“{value}”", f"{value}."]
    value = float(value)
    reach = max(exercise.rel * abs(value), exercise.near)
    edges = [value + side * reach for side in (-1, 1)]
    edges += [float(np.nextafter(edge, to)) for edge in edges for to in (-np.inf, np.inf)]
    near = [value + share * reach for share in (-3, -1.01, -0.99, 0.99, 1.01, 3)]
    texts = [repr(number) for number in (value, *edges, *near, -value)]
    for digits, factor in product(range(1, 9), (1, 100, 0.01)):
        texts += [f"{value * factor:.{digits}g}", f"{value * factor:.{digits}g} %"]
    plain = f"{value:.4f}"
    return [*texts, f"{value:E}", plain.replace("-", "−"), plain.translate(WIDE), f"{value:,.2f}"]


def attempts(exercise, count):
    """The answer and each mistake, with one field at a time spelled otherwise or spoilt."""
    for known in [exercise.answer, *exercise.mistakes]:
        values = np.ravel(np.array(known, dtype=object))
        if len(values) == count:
            options = [spellings(value, exercise) for value in values]
            exact = [texts[0] for texts in options]
            for k, texts in enumerate(options):
                yield from ([*exact[:k], text, *exact[k + 1 :]] for text in [*texts, *JUNK])


def assert_same_verdicts(exercises):
    jobs, expected = [], []
    for exercise in exercises:
        form = exercise.form()
        if "items" in form:
            named = {str(item): item for item in exercise.items}
            entries = list(product("01", repeat=len(named)))
            given = [
                [named[item] for item, tick in zip(form["items"], ticks, strict=True) if int(tick)]
                for ticks in entries
            ]
        else:
            given = entries = list(attempts(exercise, len(form["numeric"])))
        jobs.append((form, entries))
        expected.append([asdict(exercise.check(attempt)) for attempt in given])
    found = judged_by_javascript(jobs)
    for exercise, (_, entries), site, python in zip(exercises, jobs, found, expected, strict=True):
        for entry, one, other in zip(entries, site, python, strict=True):
            assert one == other, entry
        assert any(verdict["kind"] == "right" for verdict in site)
        assert {verdict["text"] for verdict in site} >= set(exercise.mistakes.values())


@pytest.mark.parametrize("path", LESSONS, ids=lambda path: path.stem)
def test_every_exercise_answers_as_in_jupyter(path, lesson):
    found = lesson(path.name)
    names = pages.exercise_cells(found.notebook).values()
    assert len(names) == len(tagged(found.notebook, "exercise")) > 0
    assert_same_verdicts([found.names[name] for name in names if not found.names[name].cases])


def test_answers_that_the_course_does_not_have():
    assert_same_verdicts(
        [
            Exercise(True, {False: "No."}),
            Exercise(0, {-np.inf: "Too low."}),
            Exercise(np.inf, {10: "Too few."}),
            Exercise(0.125, {-2.5: "A tie in rounding."}, rel=0),
            Exercise(1.234e-12, {}),
            Exercise(("Straße", 22.4), {("ΟΔΟΣ", 22.4): "Greek."}),
        ]
    )


def test_an_answer_that_needs_python_has_no_form():
    class Own(Exercise):
        def check(self, attempt):
            return super().check(-attempt)

    for exercise in [
        Exercise(abs, {}, cases=[(-1,)]),
        Exercise(np.arange(20), {}),
        Exercise({"a": 1}, {}),
        Own(1, {}),
    ]:
        assert exercise.form() is None
