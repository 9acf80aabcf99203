"""The README promises that the method is small."""

import ast
import sys


def test_inference_is_short_and_needs_only_numpy_and_scipy(root):
    sources = {
        p.name: p.read_text("utf-8") for p in (root / "adjmed_lite" / "inference").glob("*.py")
    }
    assert sum(source.count("\n") for source in sources.values()) < 1000
    assert sources["methods.py"].count("\n") < 200
    imported = set()
    for node in ast.walk(ast.parse("\n".join(sources.values()))):
        if isinstance(node, ast.Import):
            imported |= {alias.name.split(".")[0] for alias in node.names}
        elif isinstance(node, ast.ImportFrom) and node.level != 1:
            imported.add(node.module.split(".")[0])
    assert imported - sys.stdlib_module_names == {"numpy", "scipy", "errors"}
