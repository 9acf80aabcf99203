"""The set-up script, in an empty folder and with pip replaced by a log."""

import os
import subprocess
import sys
from types import SimpleNamespace

import pytest

import start
from adjmed_lite.course import notebooks


@pytest.fixture
def pip(tmp_path, monkeypatch):
    """Holds the install commands that ran. Set its status to make them fail."""
    pip = SimpleNamespace(status=0, runs=[], real_call=subprocess.call)
    for name in ("pyproject.toml", "constraints.txt"):
        (tmp_path / name).write_bytes(b"")
    (tmp_path / "notebooks").mkdir()
    root = start.ROOT
    for name in ("ROOT", "ENV", "COURSE", "PYTHON", "OURS", "STAMP"):
        monkeypatch.setattr(start, name, tmp_path / getattr(start, name).relative_to(root))

    def call(command, cwd):
        if "--editable" in command:
            pip.runs.append(command)
            return pip.status
        return pip.real_call(command, cwd=cwd) if command[2] == "venv" else 0

    monkeypatch.setattr(start.subprocess, "call", call)
    return pip


@pytest.fixture
def launch(pip, monkeypatch):
    """Runs start.py, and gives the command that it hands over to."""
    monkeypatch.setattr(os, "environ", dict(os.environ))
    monkeypatch.setattr(start.signal, "signal", lambda *_: None)
    monkeypatch.chdir(start.ROOT)
    step = start.subprocess.call
    monkeypatch.setattr(os, "execv", lambda _, command: sys.exit(command))
    monkeypatch.setattr(  # Windows has no exec
        start.subprocess, "call", lambda c, cwd=None: step(c, cwd) if cwd else sys.exit(c)
    )

    def run(*arguments):
        with pytest.raises(SystemExit) as handed:
            start.main(list(arguments))
        return handed.value.code

    return run


def test_it_installs_once_and_again_when_the_pins_change(pip):
    start.install()
    start.install()
    assert len(pip.runs) == 1 and "--only-binary=:all:" in pip.runs[0]
    (start.ENV / "extra").touch()
    (start.ROOT / "constraints.txt").write_bytes(b"numpy==9")
    start.install()
    assert len(pip.runs) == 2 and (start.ENV / "extra").exists()


def test_only_the_test_command_installs_the_test_tools(pip, launch):
    assert launch("--port=9000")[-3:] == ["lab", str(start.COURSE), "--port=9000"]
    assert launch("export", "pages")[-3:] == ["adjmed_lite", "export", "pages"]
    command = launch("test", "-k", "a b")
    assert {"--nbval", "logical", "loadfile"} < set(command) and command[-2:] == ["-k", "a b"]
    assert os.environ["OPENBLAS_NUM_THREADS"] == "1"
    launch()
    assert "--quick" not in launch("test")
    assert [run[-1] for run in pip.runs] == [".", ".[test]"]


def test_the_quick_tests_get_the_test_tools_too(pip, launch):
    command = launch("quick")
    assert "--quick" in command and "--nbval" not in command
    assert [run[-1] for run in pip.runs] == [".[test]"]


def test_it_recovers_from_an_interrupted_install(pip):
    pip.status = 1
    with pytest.raises(SystemExit, match="run this again"):
        start.install()
    (start.ENV / "half a package").touch()
    pip.status = 0
    start.install()
    assert len(pip.runs) == 2 and not (start.ENV / "half a package").exists()


def test_asking_for_the_tests_while_offline_leaves_the_course_working(pip):
    start.install()
    pip.status = 1
    with pytest.raises(SystemExit, match="connection"):
        start.install("test")
    start.install()
    assert len(pip.runs) == 2


def test_it_never_clears_an_environment_that_it_did_not_make(pip, monkeypatch):
    start.ENV.mkdir()
    (start.ENV / "mine").touch()
    start.install()
    start.STAMP.write_bytes(b"another Python")
    start.install()
    monkeypatch.setattr(start, "PROBE", "")
    with pytest.raises(SystemExit, match="Rename it"):
        start.install()
    assert (start.ENV / "mine").exists()


@pytest.mark.parametrize(
    "difference",
    [
        "sys.version_info = (3, 15, 0)",
        "sys.version_info = (3, 10, 0)",
        "sys.maxsize = 2**31 - 1",
        "sys.implementation.name = 'pypy'",
        "sysconfig.get_config_var = {'Py_GIL_DISABLED': 1}.get",
        "sysconfig.get_platform = lambda: 'win-arm64'",
    ],
)
def test_a_python_without_wheels_gets_one_line_and_no_install(pip, monkeypatch, difference):
    assert start.supported_version(sys.executable) == sys.version
    prelude = f"import sys, sysconfig; sysconfig.get_config_vars(); {difference}"
    monkeypatch.setattr(start, "PROBE", prelude + start.PROBE)
    monkeypatch.setattr(start, "candidates", lambda: [sys.executable, "no such program"])
    with pytest.raises(SystemExit, match=r"^[^\n]*install 3\.14 from python\.org[^\n]*$"):
        start.install()
    assert not pip.runs and not start.ENV.exists()


def test_it_finds_a_supported_python_on_the_path(pip, monkeypatch, capsys):
    monkeypatch.setenv("PATH", os.path.dirname(sys.executable))
    monkeypatch.setattr(sys, "executable", "an unsupported Python")
    start.install()
    assert len(pip.runs) == 1 and "Using " + os.environ["PATH"] in capsys.readouterr().err


def test_the_learners_folder_starts_with_their_files_and_is_then_left_alone(pip):
    for name in (*(path.name for path in notebooks.paths()), "Untitled.ipynb", "mine.csv"):
        (start.ROOT / "notebooks" / name).write_bytes(b"first")
    assert {path.name for path in start.own_copy().iterdir()} == {"Untitled.ipynb", "mine.csv"}
    (start.COURSE / "mine.csv").write_bytes(b"second")
    assert (start.own_copy() / "mine.csv").read_bytes() == b"second"
