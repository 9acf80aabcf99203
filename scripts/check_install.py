"""Install the package outside the checkout, from a wheel and from a git URL, and use it.

The environment holds none of the test tools. The git URL gives the last commit. Needs the
internet and Chromium.
"""

import os
import subprocess
import sys
import tempfile
from pathlib import Path

from playwright.sync_api import expect

from start import ENV, PYTHON, ROOT

from . import browser

JOBS = """
import adjmed_lite as am
result = am.mediate(am.datasets.jobs(), "treat", ["job_seek"], "work1", am.datasets.JOBS_COVARIATES)
found = result.table.loc["job_seek", ["p_js", "p_ajs"]].astype(float).round(4).tolist()
assert found == [0.1163, 0.0135], found
"""


def files(folder: Path) -> set[str]:
    found = (path.relative_to(folder) for path in folder.rglob("*") if path.is_file())
    hidden = (".", "__pycache__")
    return {path.as_posix() for path in found if not any(p.startswith(hidden) for p in path.parts)}


def use(command: Path, folder: Path) -> None:
    """Open the course as a learner would, and edit, keep and restore a lesson."""
    lab = [str(command), "lab", str(folder / "course")]
    with browser.browser() as chromium, browser.jupyterlab(folder, lab) as address:
        page = chromium.new_page()
        page.set_default_timeout(120_000)
        browser.run_notebook(page, address)
        expect(page.locator(".adjmed-explorer").first).to_contain_text("δ = 0.05: AJS.")

    lesson = folder / "course" / "03_max_p.ipynb"
    original = lesson.read_bytes()
    lesson.write_bytes(b"my notes")
    for arguments in [
        [*lab, "--copy-only", "--restore=03"],
        [str(command), "export", "pages", "--only=00"],
        [str(command), "reproduce", "4", "--stored"],
    ]:
        subprocess.run(arguments, check=True, cwd=folder, stdout=subprocess.DEVNULL)
    assert lesson.read_bytes() == original
    assert (folder / "course" / "my_03_max_p_1.ipynb").read_bytes() == b"my notes"


def uv(*arguments: str | Path) -> None:
    subprocess.run([sys.executable, "-m", "uv", "--quiet", *arguments], check=True)


def main() -> None:
    for setting in ("PYTHONPATH", "PYTHONDONTWRITEBYTECODE"):
        os.environ.pop(setting, None)
    wanted = files(ROOT / "adjmed_lite") | {f"notebooks/{n}" for n in files(ROOT / "notebooks")}
    with tempfile.TemporaryDirectory() as name:
        work = Path(name)
        python = work / "env" / PYTHON.relative_to(ENV)
        uv("venv", "--python", sys.executable, work / "env")
        uv("build", "--wheel", "--out-dir", work, ROOT)
        pins = f"--constraint={ROOT / 'constraints.txt'}"
        for source in [f"git+{ROOT.as_uri()}", str(next(work.glob("*.whl")))]:
            uv(
                "pip",
                "install",
                "--python",
                python,
                pins,
                "--reinstall-package=adjmed-lite",
                source,
            )
            (package,) = work.glob("env/**/site-packages/adjmed_lite")
            assert not (odd := files(package) ^ wanted), f"{source} and the checkout differ: {odd}"
            subprocess.run([python, "-c", JOBS], check=True, cwd=work)
        use(python.with_name("adjmed-lite"), work)
    print("A git URL and a wheel both carry every file and analyse JOBS II, and the course runs.")


if __name__ == "__main__":
    main()
