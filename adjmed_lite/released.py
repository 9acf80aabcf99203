"""Where the names of earlier releases live now, so that programs written for them keep working."""

import sys
from functools import partial
from importlib import import_module
from typing import Any

from .inference.methods import METHODS, Method

# An old module, and the one that serves in its place. Each is loaded by `import adjmed_lite`.
MOVED = {
    "adjmed_lite.analysis.reading": "adjmed_lite.reading",
    "adjmed_lite.analysis.display": "adjmed_lite.report.summary",
}


def install() -> None:
    """Give each moved module its old name too, and each method the look that it used to hold."""
    for old, new in MOVED.items():
        package, _, attribute = old.rpartition(".")
        setattr(import_module(package), attribute, import_module(new))
        for name, module in list(sys.modules.items()):
            if name == new or name.startswith(f"{new}."):  # a package takes its modules along
                sys.modules[old + name.removeprefix(new)] = module
    for field in ("colour", "line", "marker"):
        setattr(Method, field, property(partial(_look, field)))


def _look(field: str, method: Method) -> Any:
    from .plots.style import LOOKS

    name = next(name for name, known in METHODS.items() if known is method)
    return getattr(LOOKS[name], field)
