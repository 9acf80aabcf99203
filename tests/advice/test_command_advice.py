"""What the command `adjmed-lite`, the data sets and the explorers advise."""

import shlex
import subprocess
from contextlib import suppress

import nbformat
import pandas as pd
import pytest

import adjmed_lite as am
from adjmed_lite import datasets, explorers, paper
from adjmed_lite.cli import main
from adjmed_lite.course import lab, notebooks
from tests.advice.following import follows
from tests.advice.studies import agrees, analyse, ols, trial


@pytest.fixture
def command(capsys):
    """Runs `adjmed-lite`, and returns all that it prints."""

    def run(*arguments):
        with suppress(SystemExit):  # after its help, or a mistake in its use
            main([str(argument) for argument in arguments])
        return " ".join("".join(capsys.readouterr()).split())

    return run


def flag(advice, start):
    """A flag as it is printed, with the lesson that it names."""
    words = shlex.split(advice.text[advice.text.rindex(start) :].replace("'", ""))
    return [word.rstrip(".") for word in words[: 2 if start == "--restore" else 1]]


@follows("already exists. Choose another name, or --overwrite")
def test_an_output_is_overwritten_on_request(advice, command, tmp_path):
    (path := tmp_path / "cells.csv").write_text("old")
    arguments = "reproduce", "1", "--stored", "--output", path
    advice.comes(command, *arguments)
    advice.goes(command, *arguments, *flag(advice, "--"))
    assert pd.read_csv(path).printed.tolist() == paper.printed("1").printed.tolist()


@follows("already holds other versions of")
def test_a_site_is_overwritten_on_request(advice, command, tmp_path, monkeypatch):
    lesson = nbformat.v4.new_notebook(cells=[nbformat.v4.new_markdown_cell("# 01 · Lines\n\nWhy?")])
    nbformat.write(lesson, path := tmp_path / "01_lines.ipynb")
    monkeypatch.setattr(notebooks, "paths", lambda: [path])
    (page := tmp_path / "index.html").write_text("old")
    advice.comes(command, "export", tmp_path)
    advice.goes(command, "export", tmp_path, *flag(advice, "--"))
    assert "Lines" in page.read_text("utf-8")


@follows("Other options go to JupyterLab", "a folder or a value?")
def test_an_option_for_jupyterlab(advice, command, tmp_path, monkeypatch):
    opened = []
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(lab, "open_lab", lambda folder, extra: opened.append((folder.name, extra)))
    advice.comes(command, "lab", *(["--help"] if "Other" in advice.key else ["--port", "8899"]))
    advice.goes(command, "lab", *flag(advice, "--port"))
    assert opened == [("adjmed-lite-course", ["--port=8899"])]


@follows("For a fresh one: --restore", "--update    for all", "--restore {…}    for one")
def test_a_fresh_lesson_beside_the_learners_own(advice, command, root, tmp_path):
    old = (root / "tests" / "data" / "released" / "0.1.0" / "03_max_p.ipynb").read_bytes()
    own = b"cut off" if "fresh" in advice.key else old
    (tmp_path / "03_max_p.ipynb").write_bytes(own)
    arguments = "lab", tmp_path, "--copy-only"
    advice.comes(command, *arguments)
    advice.goes(
        command, *arguments, *flag(advice, "--update" if "all" in advice.key else "--restore")
    )
    assert (tmp_path / "my_03_max_p_1.ipynb").read_bytes() == own
    fresh, original = (
        nbformat.read(p, 4) for p in (tmp_path / "03_max_p.ipynb", notebooks.find("3"))
    )
    assert [cell.source for cell in fresh.cells] == [cell.source for cell in original.cells]


@follows("Use `git restore` on it")
def test_an_original_is_restored_by_git(advice, command, tmp_path, monkeypatch):
    (path := tmp_path / "01_lines.ipynb").write_text("original")
    monkeypatch.setattr(notebooks, "paths", lambda: [path])
    for git in (["init"], ["add", path.name]):
        subprocess.run(["git", *git], cwd=tmp_path, check=True, capture_output=True)
    path.write_text("edited")
    advice.comes(command, "lab", tmp_path, "--copy-only", "--restore", "01")
    printed = advice.text.split("`")[1].split()
    advice.goes(subprocess.run, [*printed, path.name], cwd=tmp_path, check=True)
    assert path.read_text() == "original"


@follows("or use grenada_covariance()")
def test_grenada_without_a_download(advice, tmp_path, monkeypatch):
    monkeypatch.setenv("ADJMED_LITE_CACHE", str(tmp_path))
    monkeypatch.setattr(datasets, "GRENADA_URL", (tmp_path / "absent").as_uri())
    advice.comes(datasets.grenada)
    cov = advice.goes(advice.run, "grenada_covariance(", **vars(datasets))
    assert cov.equals(cov.T) and "bmi" in cov


@follows("guide takes steps")
def test_the_example_of_a_step(advice):
    explorer = explorers.what_if(am.from_estimates(2, 1, 3, 1, n=100))
    advice.comes(explorer.guide, "label")
    step = advice.run("Step(", Step=explorers.Step)
    assert advice.goes(explorer.guide, step).take(step).step.notice == "notice"


@follows("what_if takes the result of")
def test_what_if_takes_a_result(advice):
    advice.comes(explorers.what_if, data := trial())
    first, second = ols(data)
    explorer = advice.goes(explorers.what_if, advice.named("mediate")(data, "x", "m", "y"))
    assert f"αβ = {first.params.x * second.params.m:.4f}" in explorer.caption


@follows("a linear analysis of the rows themselves, by mediate")
def test_the_sliders_for_bias_come_with_the_rows(advice):
    advice.comes(explorers.what_if, am.from_models(*ols(data := trial())))
    agrees(result := analyse(data), ols(data))
    assert {"rho", "reliability"} < set(advice.goes(explorers.what_if, result).controls)


@follows("To choose its size, use")
def test_the_planner_for_a_new_study(advice):
    advice.comes(explorers.what_if, am.from_estimates(2, 1, 3, 1, n=100))
    planner = advice.goes(advice.run("explorers.", explorers=explorers))
    assert "JS 404" in planner.set(alpha=0.14, beta=0.39).caption  # Fritz and MacKinnon give 403
