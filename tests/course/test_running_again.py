"""Any cell, run again after all the later ones, gives what it gave at first. `-k 17_` tests one."""

import re
from unittest.mock import patch

import matplotlib.pyplot as plt
import numpy as np
import pytest
from matplotlib.backends.backend_agg import FigureCanvasAgg

from tests.course.lessons import ALREADY_RUN, PATHS, Lesson, run
from tests.explorers.drawings import alike


def described(value):
    """A value as text. Of an exercise, what counts is its answer."""
    value = value.answer if hasattr(value, "mistakes") else getattr(value, "data", value)
    return re.sub(r" at 0x[0-9a-fA-F]+", "", repr(value))


def pixels(figure):
    canvas, dpi = figure.canvas, figure.dpi
    figure.set_layout_engine("none")  # which would take most of the time
    figure.set_dpi(50)
    FigureCanvasAgg(figure).draw()
    drawn = np.array(figure.canvas.buffer_rgba(), dtype=np.int16)[..., :3]
    figure.set_canvas(canvas)
    figure.set_dpi(dpi)
    return drawn


def same(first, second):
    if isinstance(first, list):
        return len(first) == len(second) and all(map(same, first, second))
    if isinstance(first, np.ndarray):
        return first.shape == second.shape and alike(first, second)
    return first == second


def outcome(source, names):
    """All that a cell shows, and the value of its last line."""
    displayed, figures, close = [], [], plt.close

    def keep_figures(which=None):
        figures.extend(pixels(plt.figure(number)) for number in plt.get_fignums())
        close(which)

    names["display"] = lambda *values: displayed.extend(values)
    with patch.object(plt, "close", keep_figures):
        value, printed = run(source, names)
    shown = [*displayed, value]
    figures += [pixels(item.figure) for item in shown if hasattr(item, "guide")]  # explorers
    texts = [described(item) for item in shown]
    return {"text": printed, "value": texts, "figures": figures}, value


class FirstRun(list):
    """Each cell's source, what it showed, what it defined, and the names that it found."""

    def run(self, source, names):
        before = dict(names)
        shown, value = outcome(source, names)
        made = [name for name in names if before.get(name) is not names[name] and name[0] != "_"]
        self.append((source, shown, {name: described(names[name]) for name in made}, before))
        return value, shown["text"]


def faults(first, names):
    """What differs when each cell is run again, in the state that the whole notebook leaves."""
    last = dict(names)
    for source, shown, made, before in first:
        try:
            again, _ = outcome(source, names)
            changed = [f"its {part}" for part in shown if not same(again[part], shown[part])]
            changed += [name for name in made if described(names[name]) != made[name]]
        except Exception as error:
            changed = [f"it raises {error!r}"]
        if changed:
            words = set(re.findall(r"\w+", source)) - {"display"}
            rebound = sorted(name for name in words & set(before) if before[name] is not last[name])
            yield f"{source[:200]}\n--> Changed: {changed}. Names bound anew since: {rebound}"
        names.update(last)


@pytest.mark.parametrize("path", PATHS, ids=lambda path: path.stem)
def test_a_cell_gives_the_same_when_it_is_run_again(path):
    first = FirstRun()
    with plt.rc_context():
        lesson = Lesson(path, first.run)
        found = list(faults(first, lesson.names))
    if found:
        pytest.fail("\n\n".join(found), pytrace=False)
    ALREADY_RUN[path] = lesson  # which saves the later tests a run


@pytest.mark.parametrize(
    ("cells", "change"),
    [
        (["n = 1", "print(n)", "n = 2"], "its text"),
        (["sizes = [1]", "len(sizes)", "sizes.append(2)"], "its value"),
        (["import matplotlib.pyplot as plt; n = 1", "_ = plt.plot([0, n])", "n = 2"], "figures"),
        (["import random; draws = random.Random(1)", "noise = draws.random()"], "noise"),
        (["n = 1", "half = n / 2", "n = 'one'"], "TypeError"),
    ],
)
def test_each_kind_of_fault_is_found(cells, change):
    first, names = FirstRun(), {}
    for source in cells:
        first.run(source, names)
    assert change in next(faults(first, names)).partition("-->")[2]
