"""The package keeps the import contracts in pyproject.toml, and a wrong import breaks them."""

import os
import shutil
import subprocess
import sysconfig

import pytest

LAYERS, CIRCLES = "Layers", "No circles inside a folder"
READING, INFERENCE = "Reading knows nothing of mediation", "Inference needs only NumPy and SciPy"


def lint_imports(folder):
    """Checks the package in this folder, which it reads and does not import."""
    command = [shutil.which("lint-imports", path=sysconfig.get_path("scripts")), "--no-cache"]
    environment = os.environ | {"PYTHONUTF8": "1"}
    return subprocess.run(
        command, cwd=folder, env=environment, capture_output=True, encoding="utf-8"
    )


def test_the_package_keeps_its_contracts(root):
    run = lint_imports(root)
    assert run.returncode == 0, run.stdout + run.stderr


@pytest.mark.parametrize(
    ("file", "addition", "contract"),
    [
        ("pipeline/rows.py", "from ..report import tables", LAYERS),
        ("results/result.py", "def show():\n    from .. import plots", LAYERS),
        ("fitting/cox.py", "from .. import mediate", LAYERS),
        ("in_no_layer.py", "", LAYERS),
        ("reading/cells.py", "from ..inference import p_value", READING),
        ("inference/exact.py", "def table():\n    import pandas", INFERENCE),
        ("errors.py", "import pandas", INFERENCE),
        ("checks/doubts.py", "if TYPE_CHECKING:\n    from . import arms", CIRCLES),
    ],
)
@pytest.mark.slow
def test_a_wrong_import_breaks_its_contract(root, tmp_path, file, addition, contract):
    package = tmp_path / "adjmed_lite"
    shutil.copytree(root / "adjmed_lite", package, ignore=shutil.ignore_patterns("__pycache__"))
    shutil.copy(root / "pyproject.toml", tmp_path)
    with open(package / file, "a", encoding="utf-8") as source:
        source.write(f"\n{addition}\n")
    run = lint_imports(tmp_path)
    assert run.returncode == 1 and f"{contract} BROKEN" in run.stdout, run.stdout + run.stderr
    assert file.removesuffix(".py").split("/")[-1] in run.stdout
