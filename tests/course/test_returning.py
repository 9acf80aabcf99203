"""A learner who wrote in the lessons of an earlier release, and then upgraded."""

import json
import re
import shutil
from pathlib import Path

import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook, new_output

from adjmed_lite.cli import main
from adjmed_lite.course import lab, notebooks
from tests.course.lessons import tagged

RELEASED = {
    release.name: sorted(release.glob("*.ipynb"))
    for release in sorted((Path(__file__).parents[1] / "data" / "released").glob("*.*.*"))
}
TODAY = {path.name: path for path in notebooks.paths()}
SMALL_PICTURES = "%config InlineBackend.print_figure_kwargs = {'dpi': 30, 'bbox_inches': None}"
NOTE_THE_NAMES = "_at_first = {*globals(), '_at_first', '_n'}"
FORGET_THE_REST = "for _n in set(globals()) - _at_first: del globals()[_n]"  # %reset is slow


def texts(path):
    return [cell.source for cell in notebooks.read(path).cells]


def code(path):
    return [cell.source for cell in notebooks.read(path).cells if cell.cell_type == "code"]


def solutions(path):
    """Each worked solution, and an `assert` that its check accepts it. 0.1.0 had no checks."""
    for cell in tagged(notebooks.read(path), "solution"):
        for source in re.findall(r"(?s)```python\n(.*?)```", cell.source):
            kept, checks = re.subn(r"(?m)^(?=exercise_\d+\.check\()", "my_verdict = ", source)
            assert checks or path.parent.name == "0.1.0", source
            yield kept + ("assert my_verdict.kind == 'right', my_verdict" if checks else "")


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


def work_in(path):
    """Change every cell of code, drop a paragraph, add notes and code, run, and save."""
    notebook = notebooks.read(path)
    for cell in notebook.cells:
        if cell.cell_type == "code":
            cell.source = "# I tried this\n" + cell.source
            cell.outputs, cell.execution_count = [new_output("stream", text="mine")], 7
    del notebook.cells[0]
    notebook.cells += [new_markdown_cell("My notes on α"), new_code_cell("mine = 6 * 7")]
    nbformat.write(notebook, path)


@pytest.fixture
def run(tmp_path, capsys):
    def command(*options):
        assert main(["lab", str(tmp_path / "course"), "--copy-only", *options]) == 0
        return capsys.readouterr().out

    return command


@pytest.fixture
def folder(tmp_path):
    return tmp_path / "course"


@pytest.fixture(params=["0.1.0", "0.2.0", "0.2.0 from a checkout", "0.3.0"])
def release(request):
    return request.param


@pytest.fixture
def theirs(folder, release):
    """The bytes of each file in a folder that a release filled, and a learner worked in."""
    folder.mkdir()
    for path in RELEASED[release.split()[0]]:
        notebook = notebooks.read(path)
        if "checkout" in release:
            del notebook.metadata[lab.KEY]
        nbformat.write(notebook, folder / path.name)
        work_in(folder / path.name)
    return contents(folder)


@pytest.fixture
def changed(release, tmp_path, monkeypatch):
    """The lessons that differ from the release's. Lesson 03 is made to, by one new sentence."""
    reworded = notebooks.read(TODAY["03_max_p.ipynb"])
    next(cell for cell in reworded.cells[1:] if cell.cell_type == "markdown").source += " New."
    nbformat.write(reworded, tmp_path / "03_max_p.ipynb")
    monkeypatch.setitem(TODAY, "03_max_p.ipynb", tmp_path / "03_max_p.ipynb")
    monkeypatch.setattr(notebooks, "paths", lambda: list(TODAY.values()))
    released = RELEASED[release.split()[0]]
    return [path.stem for path in released if texts(path) != texts(TODAY[path.name])]


def test_an_upgrade_names_the_newer_lessons_and_brings_them_beside_the_learners_own(
    folder, theirs, run, changed
):
    said = run()
    assert contents(folder).items() >= theirs.items() and set(contents(folder)) == set(TODAY)
    assert all(Path(name).stem in said for name in TODAY.keys() - theirs) and "--update" in said
    named = [line.strip() for line in said.splitlines() if line.strip() + ".ipynb" in TODAY]
    assert sorted(named) == changed

    assert "03_max_p" in (folder / lab.first_page(folder)).read_text("utf-8")
    assert lab.first_page(folder) == "00_start_here.ipynb"  # the news opens only once

    assert "    03_max_p\n" not in run("--restore", "03")
    assert "newer version" not in run("--update")
    for name, content in theirs.items():
        stem = Path(name).stem
        assert (
            folder / (f"my_{stem}_1.ipynb" if stem in changed else name)
        ).read_bytes() == content
        assert stem not in changed or texts(folder / name) == texts(TODAY[name])
    assert lab.first_page(folder) == "00_start_here.ipynb" and not (folder / lab.NOTE).exists()
    before = contents(folder)
    run("--update")
    assert contents(folder) == before

    (folder / "my_03_max_p_1.ipynb").replace(folder / "03_max_p.ipynb")
    assert lab.outdated(folder) == ["03_max_p"]


def test_working_in_todays_lessons_does_not_make_them_old(folder, run):
    run()
    for name in TODAY:
        work_in(folder / name)
    assert "newer version" not in run()


def test_a_copy_of_today_from_a_checkout_is_current_while_it_has_a_cell_that_tells(folder):
    folder.mkdir()
    for original in TODAY.values():
        shutil.copy(original, folder)
    assert lab.outdated(folder) == []
    for name in TODAY:
        work_in(folder / name)
    for stem in lab.outdated(folder):  # only if all that is new since a release was edited away
        name = f"{stem}.ipynb"
        kept = set(texts(folder / name)) & set(texts(TODAY[name]))
        earlier = [path for paths in RELEASED.values() for path in paths if path.name == name]
        assert any(kept <= set(texts(path)) for path in earlier), name


def test_the_next_change_to_a_lesson_is_noticed_but_new_outputs_are_not(
    folder, run, tmp_path, monkeypatch
):
    originals = [Path(shutil.copy(path, tmp_path)) for path in notebooks.paths()[:2]]
    monkeypatch.setattr(notebooks, "paths", lambda: originals)
    run()
    rerun, reworded = map(notebooks.read, originals)
    next(cell for cell in rerun.cells if cell.get("outputs")).outputs = []
    reworded.cells[0].source += "!"
    for notebook, original in zip([rerun, reworded], originals, strict=True):
        nbformat.write(notebook, original)
        work_in(folder / original.name)
    assert lab.outdated(folder) == ["01_mediation"]


@pytest.mark.parametrize("damage", [b"", b"\xff\xfe<", b"[]", b'{"metadata": {}, "cells": [1]}'])
def test_a_damaged_notebook_is_named_and_left_alone(folder, run, damage):
    run()
    (folder / "03_max_p.ipynb").write_bytes(damage)
    assert "03_max_p.ipynb cannot be read" in run("--update")
    assert (folder / "03_max_p.ipynb").read_bytes() == damage


def test_the_record_of_the_releases_is_that_of_their_notebooks():
    marks = {
        release: {path.name: " ".join(lab.cell_marks(notebooks.read(path))) for path in paths}
        for release, paths in RELEASED.items()
    }
    assert [len(lessons) for lessons in marks.values()] == [15, 21, 24]
    assert marks == json.loads(lab.RELEASED.read_bytes())


@pytest.mark.parametrize("release", RELEASED)
def test_the_learners_released_notebooks_still_run(folder, theirs, release, monkeypatch):
    """All in one kernel, which is cleared before each, with every `assert` that they came with.
    Their exercises must still accept their solutions.

    A lesson whose code and solutions a later release kept is left to that release's test.
    """
    monkeypatch.chdir(folder)
    cells = [new_code_cell(SMALL_PICTURES), new_code_cell(NOTE_THE_NAMES)]
    later = [path for name, paths in RELEASED.items() if name > release for path in paths]
    left = [[*code(path), *solutions(path)] for path in later]
    for path in RELEASED[release]:
        if [*code(path), *solutions(path)] not in left:
            cells += map(new_code_cell, [FORGET_THE_REST, *code(path.name), "assert mine == 42"])
            cells += map(new_code_cell, solutions(path))
    done = notebooks.execute(new_notebook(cells=cells))
    assert all(cell.execution_count for cell in done.cells)
    said = [out.text for c in done.cells for out in c.outputs if out.get("name") == "stderr"]
    # A later version may doubt what an earlier one let pass, but must find nothing else amiss.
    kinds = {kind for text in said for kind in re.findall(r"\w+Warning", text) or [text]}
    assert kinds <= {"MediationWarning"}, said
