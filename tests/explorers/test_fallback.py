"""Without the shortcuts, explorers are slower and otherwise the same."""

import inspect
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path
from types import ModuleType

import matplotlib as mpl
import numpy as np
import pytest
from PIL import Image

import adjmed_lite as am
from adjmed_lite import explorers
from adjmed_lite.course import notebooks
from adjmed_lite.explorers import drawing
from adjmed_lite.explorers.drawing import fallback
from adjmed_lite.explorers.drawing.fallback import new_sheet
from adjmed_lite.explorers.drawing.sheet import Sheet
from tests.course import lessons
from tests.explorers.drawings import (
    alike,
    draws_rightly,
    hidden_legend,
    tick_label_style,
    with_shortcuts,
)

pytestmark = pytest.mark.filterwarnings("ignore::adjmed_lite.MediationWarning")

SHORTCUTS = {  # each imports only those before it
    name: Path(drawing.__file__).with_name(f"{name}.py").read_text("utf-8")
    for name in ("stamps", "promises", "quick_sheet")
}
NOT_STYLE = (
    r'(?s)(?<=NOT_STYLE = frozenset\(\n    """).*?(?=""")'  # names that are only passed over
)
MAKERS = [name for name in explorers.__all__ if name.islower() and name != "plane"]


@pytest.fixture
def undecided():
    fallback.reason.cache_clear()
    yield
    fallback.reason.cache_clear()


def test_the_pinned_matplotlib_is_a_tested_one(root):
    pins = re.findall(r"(?m)^matplotlib==(\S+)", (root / "constraints.txt").read_text("utf-8"))
    assert pins and set(pins) <= set(fallback.TESTED)


@with_shortcuts
def test_a_tested_version_takes_the_shortcuts(undecided):
    assert fallback.reason() is None and type(new_sheet(1, 1)).__name__ == "QuickSheet"


@pytest.mark.parametrize("version", ["3.11.99", "3.11.2.dev4", "4.0.0"])
def test_an_untested_version_does_not(version, undecided, monkeypatch):
    monkeypatch.delenv(fallback.SWITCH, raising=False)
    monkeypatch.setattr(mpl, "__version__", version)
    assert version in fallback.reason() and type(new_sheet(1, 1)) is Sheet


def test_a_user_can_switch_them_off(undecided, monkeypatch):
    monkeypatch.setenv(fallback.SWITCH, "1")
    assert fallback.SWITCH in fallback.reason() and type(new_sheet(1, 1)) is Sheet


# Every explorer, both ways


def compare(explorer):
    """As it stands and, unless it is slow, at the far end of its main slider."""
    assert type(explorer.figure) is not Sheet
    plain = Sheet(*explorer.figure.get_size_inches())

    def same_both_ways():
        assert explorer._draw_on(plain, explorer.settings, explorer.seed) == explorer.caption
        wanted = np.asarray(plain.pixels(), int)
        for _ in ("seen", "kept and stamped"):
            assert alike(explorer.figure.pixels(), wanted), explorer.settings

    same_both_ways()
    if explorer.main and not explorer.slow:
        slider = explorer.controls[explorer.main]
        if hasattr(slider, "options"):
            slider.index = len(slider.options) - 1
        else:
            slider.value = slider.max
        same_both_ways()


@with_shortcuts
@pytest.mark.parametrize("name", MAKERS)
def test_each_explorer_of_the_package_looks_the_same_both_ways(name, study):
    make = getattr(explorers, name)
    if "result" in inspect.signature(make).parameters:
        compare(make(am.mediate(study, "x", "m1", "score")))
    else:
        compare(make())


def writes_an_explorer(path):
    cells = notebooks.read(path).cells
    return any(cell.cell_type == "code" and "Explorer(" in cell.source for cell in cells)


@with_shortcuts
@pytest.mark.parametrize(
    "path", list(filter(writes_an_explorer, lessons.PATHS)), ids=lambda path: path.stem
)
def test_each_explorer_of_a_lesson_looks_the_same_both_ways(path, lesson):
    values = [*lesson(path.stem).explorers, *lesson(path.stem).names.values()]
    found = {value for value in values if isinstance(value, explorers.Explorer)}
    own = [explorer for explorer in found if explorer._draw.__module__ == "__main__"]
    assert own
    for explorer in own:
        compare(explorer)


# Private names that move


def borrowed_names():
    """The private names in the shortcuts' code that are Matplotlib's, and not our own."""
    code = re.sub(NOT_STYLE, "", "".join(SHORTCUTS.values()))
    ours = set(re.findall(r"\b_[a-zA-Z]\w*", code))
    folder = Path(mpl.__file__).parent
    files = ["artist.py", "axis.py", "figure.py", "legend.py", "text.py"]
    files += ["axes/_axes.py", "axes/_base.py", "backends/backend_agg.py"]
    theirs = "".join((folder / file).read_text("utf-8") for file in files)
    return sorted(ours & set(re.findall(r"(?:\.|def )(_[a-z]\w*)", theirs)))


def rewrite_shortcuts(monkeypatch, pattern, replacement):
    """To rename a name in our code alone is as if Matplotlib had renamed it in theirs."""
    assert re.search(pattern, "".join(SHORTCUTS.values()))
    for name, source in SHORTCUTS.items():
        module = ModuleType(f"{drawing.__name__}.{name}")
        module.__package__ = drawing.__name__
        monkeypatch.setitem(sys.modules, module.__name__, module)
        exec(re.sub(pattern, replacement, source), vars(module))


@with_shortcuts
@pytest.mark.parametrize("name", borrowed_names())
def test_a_private_name_that_moves_is_noticed_or_does_no_harm(name, undecided, monkeypatch):
    rewrite_shortcuts(monkeypatch, rf"\b{name}\b", f"{name}_moved")
    if fallback.reason():
        assert type(new_sheet(1, 1)) is Sheet
    else:
        assert all(
            draws_rightly(new_sheet(9.6, 2), draw) for draw in (tick_label_style, hidden_legend)
        )


@with_shortcuts
@pytest.mark.parametrize(
    ("pattern", "replacement"),
    [
        (r"self\._major_tick_kw", "{}"),  # tick settings are now kept elsewhere
        (r"_x0 _y0", "_x0 _y0 _color"),  # a name that held a place now holds a style
        (r"\[::-1\]", ""),  # images are now drawn from the top
    ],
)
def test_a_change_that_raises_no_error_is_noticed(pattern, replacement, undecided, monkeypatch):
    rewrite_shortcuts(monkeypatch, pattern, replacement)
    assert fallback.reason() == "The shortcuts changed a sample picture."


@with_shortcuts
def test_so_is_a_change_to_the_names_that_stamps_pass_over(undecided, monkeypatch):
    rewrite_shortcuts(monkeypatch, NOT_STYLE, "")
    assert fallback.reason() or draws_rightly(new_sheet(9.6, 2), hidden_legend)


@with_shortcuts
def test_shortcuts_that_cannot_be_imported_are_done_without(undecided, monkeypatch):
    monkeypatch.setitem(sys.modules, f"{drawing.__name__}.quick_sheet", None)
    assert "ModuleNotFoundError" in fallback.reason() and type(new_sheet(1, 1)) is Sheet


@with_shortcuts
def test_explorers_work_on_a_matplotlib_whose_private_names_have_all_moved(tmp_path, root):
    """A real copy of it, in a new process, under the version number that we trust."""
    original = Path(mpl.__file__).parent
    shutil.copytree(original, tmp_path / "matplotlib", ignore=shutil.ignore_patterns("tests"))
    for libraries in original.parent.glob("matplotlib.libs"):
        shutil.copytree(libraries, tmp_path / libraries.name)
    names = re.compile(rf"\b({'|'.join(borrowed_names())})\b")
    for file in (tmp_path / "matplotlib").rglob("*.py"):
        source, count = names.subn(r"\1_moved", file.read_text("utf-8"))
        if count:
            file.write_text(source, "utf-8")
    program = """
import sys
from adjmed_lite import explorers
from adjmed_lite.explorers.drawing import fallback
explorers.null_walk().set(mean=1).figure.pixels().save(sys.argv[1])
print(fallback.reason())
"""
    done = subprocess.run(
        [sys.executable, "-c", program, tmp_path / "picture.png"],
        env=os.environ | {"PYTHONPATH": os.pathsep.join([str(tmp_path), str(root)])},
        capture_output=True,
        encoding="utf-8",
    )
    assert done.stdout.startswith("The shortcuts failed with") and not done.stderr, done.stderr
    wanted = np.asarray(explorers.null_walk().set(mean=1).figure.pixels(), int)
    assert alike(Image.open(tmp_path / "picture.png"), wanted)
