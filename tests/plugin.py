"""How the suite is run. Unlike conftest.py, this reaches the examples and the notebooks too."""

import gc
from pathlib import Path

import matplotlib
import matplotlib.pyplot as plt
import pytest

matplotlib.use("Agg")

ROOT = Path(__file__).parents[1]
# These use the `lesson` fixture. They share a worker, so that it runs each notebook only once.
SHARE_LESSONS = (
    "tests/course/test_running_again.py",  # first, since it runs each notebook for the others
    "tests/course/claims",
    "tests/course/test_notebooks.py",
    "tests/course/test_exercise_forms.py",
    "tests/explorers/test_what_if.py",
    "tests/explorers/test_fallback.py",  # last, since it leaves sliders at their far ends
)
# The whole suite begins with these, in this order, and ends on short files, so that its workers
# finish together. The quick tests leave them out.
LONG = (
    *SHARE_LESSONS,
    "tests/course/test_returning.py",
    "tests/browser",
    "tests/course/test_export.py",
    "tests/explorers/test_workbench_forms.py",
    "tests/explorers/test_explorers.py",
    "tests/explorers/test_sheet.py",
    "tests/explorers/test_leftovers.py",
    "notebooks",
    "tests/released",
    "tests/advice",
    "tests/analysis/from_models",
    "tests/reading/test_formats.py",
    "tests/reading/test_declared.py",
    "tests/report/test_report.py",
    "tests/plots/test_user_styles.py",
    "adjmed_lite/explorers",
    "docs",
)


def place_among_the_long(path):
    places = (k for k, name in enumerate(LONG) if path.is_relative_to(ROOT / name))
    return next(places, len(LONG))


def pytest_addoption(parser):
    parser.addoption("--quick", action="store_true", help="leave out long files and slow tests")


def pytest_ignore_collect(collection_path, config):
    if config.getoption("quick") and place_among_the_long(collection_path) < len(LONG):
        return True
    return None


def pytest_collection_modifyitems(config, items):
    if config.getoption("quick"):
        # pytest collects all that `testpaths` names, even what the hook above would ignore.
        slow = {
            item
            for item in items
            if item.get_closest_marker("slow") or place_among_the_long(item.path) < len(LONG)
        }
        config.hook.pytest_deselected(items=list(slow))
        items[:] = [item for item in items if item not in slow]
    else:
        items.sort(key=lambda item: place_among_the_long(item.path))


@pytest.hookimpl(optionalhook=True)
def pytest_xdist_make_scheduler(config, log):
    from xdist.scheduler import LoadFileScheduling

    class LessonsTogether(LoadFileScheduling):
        def _split_scope(self, nodeid):  # if xdist renames this, the suite is only slower
            return "lessons" if nodeid.startswith(SHARE_LESSONS) else super()._split_scope(nodeid)

    return LessonsTogether(config, log) if config.getoption("dist") == "loadfile" else None


def pytest_runtest_teardown(item, nextitem):
    """After each file, spare the garbage collector from searching what is left, again and again."""
    if nextitem and nextitem.path != item.path:
        gc.collect()
        gc.freeze()


@pytest.fixture(autouse=True)
def examples_leave_no_figure_or_style(request):
    if isinstance(request.node, pytest.DoctestItem):
        request.addfinalizer(lambda: plt.close("all"))
        with matplotlib.rc_context():
            yield
    else:
        yield
