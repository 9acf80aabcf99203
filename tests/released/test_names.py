"""Old import paths still lead somewhere.

Each line of `names.txt` is a module of a release, followed by the exported names that it held.
"""

import subprocess
import sys
from importlib import import_module
from pathlib import Path

from adjmed_lite import reading
from adjmed_lite.inference import METHODS
from adjmed_lite.plots.style import LOOKS


def test_each_name_is_where_a_release_had_it():
    missing = []
    for line in Path(__file__).with_name("names.txt").read_text("utf-8").splitlines():
        module, *names = line.split()
        found = import_module(module)
        missing += [f"{module}.{name}" for name in names if not hasattr(found, name)]
    assert not missing


def test_an_old_path_gives_the_very_module_so_that_a_changed_limit_counts():
    assert import_module("adjmed_lite.analysis.reading.limits") is reading.limits


def test_old_paths_work_as_a_programs_first_import_and_without_an_import_hook():
    program = """
import sys
from adjmed_lite.analysis.reading.r_data import __name__ as name
import adjmed_lite as am
assert name == "adjmed_lite.reading.r_data"
assert am.analysis.display.number(1) and am.analysis.reading.read_table is am.read_table
assert not any("adjmed" in type(finder).__module__ for finder in sys.meta_path)
"""
    subprocess.run([sys.executable, "-c", program], check=True)


def test_a_method_still_has_its_look():
    assert [(m.colour, m.line, m.marker) for m in METHODS.values()] == [LOOKS[n] for n in METHODS]
