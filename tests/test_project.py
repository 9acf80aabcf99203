"""Dependencies, and what must hold on every system."""

import ast
import subprocess
import sys
import tomllib
from importlib.metadata import packages_distributions

import pytest
import yaml
from packaging.requirements import Requirement
from packaging.specifiers import SpecifierSet
from packaging.utils import canonicalize_name

import start
from scripts import browser
from tests import plugin


def test_the_pins_satisfy_every_requirement(root):
    project = tomllib.loads((root / "pyproject.toml").read_text("utf-8"))["project"]
    lines = (root / "constraints.txt").read_text("utf-8").splitlines()
    assert not any("://" in line for line in lines)
    pins = [Requirement(line) for line in lines if not line.startswith("#")]
    wanted = map(
        Requirement, sum(project["optional-dependencies"].values(), project["dependencies"])
    )
    for need in wanted:
        system = {"sys_platform": "darwin", "platform_machine": "x86_64"} if need.marker else {}
        versions = [
            str(pin.specifier)[2:]
            for pin in pins
            if pin.name == canonicalize_name(need.name)
            and (not pin.marker or pin.marker.evaluate(system))
        ]
        assert versions and all(version in need.specifier for version in versions), need


def test_every_library_that_the_package_imports_is_declared(root):
    """Another library may bring it along today, and stop tomorrow."""
    project = tomllib.loads((root / "pyproject.toml").read_text("utf-8"))["project"]
    declared = {canonicalize_name(Requirement(line).name) for line in project["dependencies"]}
    imported = set()
    for path in (root / "adjmed_lite").rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_bytes())):
            if isinstance(node, ast.Import):
                imported |= {alias.name.split(".")[0] for alias in node.names}
            elif isinstance(node, ast.ImportFrom) and not node.level:
                imported.add(node.module.split(".")[0])
    providers = packages_distributions()
    for name in imported - sys.stdlib_module_names - {"adjmed_lite"}:
        assert declared & set(map(canonicalize_name, providers[name])), name


@pytest.mark.parametrize(
    "place",
    [
        "Program Files/Google/Chrome/Application/chrome.exe",
        "Applications/Google Chrome.app/Contents/MacOS/Google Chrome",
    ],
)
def test_chrome_is_found_where_its_installers_put_it(place, tmp_path, monkeypatch):
    chrome = tmp_path / place
    chrome.parent.mkdir(parents=True)
    chrome.touch()
    monkeypatch.setenv("PROGRAMFILES", str(tmp_path / "Program Files"))
    monkeypatch.setattr(browser.Path, "home", lambda: tmp_path)
    # As if nothing else were installed.
    monkeypatch.setattr(browser.shutil, "which", lambda name: name if name == str(chrome) else None)
    assert browser.chromium() == str(chrome)


def test_every_file_claims_the_same_pythons(root):
    project = tomllib.loads((root / "pyproject.toml").read_text("utf-8"))["project"]
    allowed = SpecifierSet(project["requires-python"])
    assert list(allowed.filter(f"3.{minor}" for minor in range(30, 0, -1))) == start.PYTHONS
    conda, binder = (
        yaml.safe_load((folder / "environment.yml").read_text("utf-8"))["dependencies"][0]
        for folder in (root, root / "binder")
    )
    assert conda == binder and conda.removeprefix("python=") in start.PYTHONS


def test_the_list_of_long_tests_names_none_that_has_moved(root):
    assert [name for name in plugin.LONG if not (root / name).exists()] == []


def test_importing_the_package_loads_nothing_heavy():
    heavy = {"matplotlib", "seaborn", "ipywidgets", "statsmodels", "lifelines"}
    code = f"import sys, adjmed_lite; assert not {heavy} & set(sys.modules)"
    subprocess.run([sys.executable, "-c", code], check=True)


def test_no_text_is_read_or_written_in_the_systems_own_encoding(root):
    """That is UTF-8 here, but not on Windows."""
    positions = {"read_text": 1, "write_text": 2}  # where the encoding may be given
    folders = ("adjmed_lite", "benchmarks", "scripts")
    unsaid = []
    for path in [root / "start.py", *(p for name in folders for p in (root / name).rglob("*.py"))]:
        for call in ast.walk(ast.parse(path.read_bytes())):
            if not isinstance(call, ast.Call) or "encoding" in [k.arg for k in call.keywords]:
                continue
            name = ast.unparse(call.func).split(".")[-1]
            modes = [a.value for a in call.args if isinstance(a, ast.Constant)]
            if name == "open":
                builtin = isinstance(call.func, ast.Name)
                wrong = {"r", "w", "a", "x"} & set(modes) or len(call.args) == builtin == 1
            else:
                wrong = len(call.args) < positions.get(name, 0)
            if wrong or "text=True" in map(ast.unparse, call.keywords):
                unsaid.append(f"{path.relative_to(root)}:{call.lineno}")
    assert not unsaid, f"Give an encoding at {unsaid}"
