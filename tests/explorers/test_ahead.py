"""The kernel's side of drawing ahead. tests/browser/test_ahead.py has it in JupyterLab."""

import asyncio

import ipywidgets as widgets
import pytest

from adjmed_lite.explorers import Explorer, Step, controls
from adjmed_lite.explorers.view import ahead
from tests.explorers.test_view import ask, tell, view


@pytest.fixture
def drawn():
    ahead.cache_clear()
    return []


@pytest.fixture
def make(drawn):
    def draw(figure, x, on):
        drawn.append(x)
        return f"{1 / (x - 9)}"

    def made():
        given = {"x": controls.slider("x", 0, 0, 9, 1), "on": widgets.Checkbox()}
        explorer = Explorer(draw, given, height=0.1).guide(Step("Go", ""))
        drawn.clear()
        return explorer

    return made


def wish(explorer, urgencies, **more):
    """`urgencies` holds one for each place that is wished for."""
    wishes = [{"places": {"x": x}, "seed": 1, "urgency": rank} for x, rank in urgencies.items()]
    request = {"wishes": wishes, "edition": view(explorer).kernel["edition"], "granted": 0}
    tell(explorer, "wish", **request | more)


def idle(*actions):
    """Do these as a kernel does, and then leave it idle until it has nothing more to draw."""

    async def kernel():
        for action in actions:
            action()
        await asyncio.gather(*asyncio.all_tasks() - {asyncio.current_task()})

    asyncio.run(kernel())


def test_two_explorers_share_the_kernel_by_urgency_and_a_fault_is_passed_over(make, drawn):
    first, second = make(), make()
    idle(lambda: wish(first, {1: 0, 9: 0, 2: 2}), lambda: wish(second, {3: 1, 4: 2}))
    assert drawn == [1, 9, 3, 4, 2]
    assert first.settings["x"] == 0


def test_a_picture_on_its_way_is_not_drawn_twice(make, drawn):
    explorer = make()
    idle(lambda: wish(explorer, {1: 0, 2: 0}))
    idle(lambda: wish(explorer, {1: 0, 2: 0, 3: 0}, granted=1))
    assert drawn == [1, 2, 1, 3]


def test_wishes_of_an_old_edition_are_dropped(make, drawn):
    explorer = make()
    edition = view(explorer).kernel["edition"]
    idle(lambda: wish(explorer, {1: 0}), explorer.run)
    idle(lambda: wish(explorer, {2: 0}, edition=edition))
    assert drawn == [0]


def test_only_a_change_that_places_do_not_tell_begins_an_edition(make):
    explorer = make().set(on=True)
    editions = []
    view(explorer).observe(editions.append, "kernel")
    ask(explorer, "settle", places={"x": 3})
    assert not editions
    ask(explorer, "step", step=0)  # which clears the checkbox
    assert len(editions) == 1
    explorer.controls["x"].max = 5
    assert len(editions) == 2


def test_a_dear_picture_ends_drawing_ahead(make, drawn, monkeypatch):
    monkeypatch.setattr("adjmed_lite.explorers.view.DEAREST", -1)
    explorer = make()
    idle(lambda: wish(explorer, {1: 0, 2: 0}))
    idle(lambda: wish(explorer, {3: 0}))
    assert drawn == [1] and "frame" in ask(explorer, "draft")
