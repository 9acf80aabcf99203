"""Every public name has a manual in numpydoc's format. Pytest runs the examples as doctests."""

import inspect
import re
from functools import cached_property
from importlib import import_module

import pytest

import adjmed_lite as am

MODULES = ["inference", "datasets", "paper", "reading", "simulation", "plots", "explorers"]
SECTIONS = [
    *("Parameters", "Attributes", "Returns", "Raises", "Warns"),
    *("See Also", "Notes", "References", "Examples"),
]


def public_names():
    """Each public function and class, and the members of Result, Study and Scenario."""
    found = {}
    for module in [am, *(import_module(f"adjmed_lite.{name}") for name in MODULES)]:
        for name, value in vars(module).items():
            if not (inspect.isfunction(inspect.unwrap(value)) or inspect.isclass(value)):
                continue
            is_own = value.__module__ == module.__name__ and not name.startswith("_")
            if name in getattr(module, "__all__", [name] if is_own else []):
                found.setdefault(value, f"{module.__name__}.{name}")
    for owner in (am.Result, am.Study, am.Scenario):
        for name, value in inspect.getmembers_static(owner):
            is_member = inspect.isfunction(value) or isinstance(value, property | cached_property)
            if is_member and not name.startswith("_"):
                found[value] = f"{owner.__name__}.{name}"
    return found


def faults(thing):
    """What a docstring lacks."""
    text = inspect.cleandoc(thing.__doc__ or "")
    summary, *parts = re.split(r"\n\n(\w[\w ]*)\n-{3,}\n", text)
    sections = dict(zip(parts[::2], parts[1::2], strict=True))
    if not summary.partition("\n\n")[0].endswith((".", "?")):
        yield "no summary"
    if list(sections) != [name for name in SECTIONS if name in sections]:
        yield "sections unknown or out of order"
    if ">>> " not in sections.get("Examples", ""):
        yield "no example"
    if not inspect.isclass(thing) and "Returns" not in sections:
        yield "no Returns"
    for number in sorted(set(re.findall(r"\[(\d+)\]_", text))):
        if f".. [{number}] " not in sections.get("References", ""):
            yield f"no reference {number}"
    if inspect.isfunction(inspect.unwrap(thing)) or thing is am.Scenario:
        arguments = set(inspect.signature(thing).parameters) - {"self"}
        # An entry is "name : type" or "name, other : type", with its meaning indented below.
        entries = re.findall(r"^(\S.*?)(?: : .*)?\n +\S", sections.get("Parameters", ""), re.M)
        described = set(re.findall(r"\w+", " ".join(entries)))
        yield from (f"{name} is not described" for name in sorted(arguments - described))
        yield from (f"{name} is no argument" for name in sorted(described - arguments))


PUBLIC = public_names()


@pytest.mark.parametrize("thing", PUBLIC, ids=PUBLIC.values())
def test_a_public_name_has_its_manual(thing):
    assert not list(faults(thing))


def test_the_check_finds_what_is_missing():
    def careless(data, seed):
        """Do something [1]_.

        Parameters
        ----------
        data, size : int
            Described.
        seed : on the same line, which is not numpydoc's format.
        """

    assert list(faults(careless)) == [
        "no example",
        "no Returns",
        "no reference 1",
        "seed is not described",
        "size is no argument",
    ]
    assert {am.mediate, am.datasets.jobs, am.plots.forest, am.Result.table} <= set(PUBLIC)
