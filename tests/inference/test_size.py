"""The README promises that the method is small."""

import ast
import sys


def lines_beside_docstrings(source):
    owners = ast.Module | ast.ClassDef | ast.FunctionDef
    nodes = [node for node in ast.walk(ast.parse(source)) if isinstance(node, owners)]
    docstrings = [node.body[0] for node in nodes if ast.get_docstring(node)]
    return source.count("\n") - sum(text.end_lineno - text.lineno + 1 for text in docstrings)


def test_inference_is_short_and_needs_only_numpy_and_scipy(root):
    sources = {
        p.name: p.read_text("utf-8") for p in (root / "adjmed_lite" / "inference").glob("*.py")
    }
    assert sum(map(lines_beside_docstrings, sources.values())) < 750
    assert lines_beside_docstrings(sources["methods.py"]) < 150
    imported = set()
    for node in ast.walk(ast.parse("\n".join(sources.values()))):
        if isinstance(node, ast.Import):
            imported |= {alias.name.split(".")[0] for alias in node.names}
        elif isinstance(node, ast.ImportFrom) and node.level != 1:
            imported.add(node.module.split(".")[0])
    assert imported - sys.stdlib_module_names == {"numpy", "scipy", "errors"}
