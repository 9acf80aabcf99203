"""Set up a local environment, then open the course or test it.

python start.py [options]                 opens your own copy of the lessons, in my-course
python start.py test [pytest's options]
python start.py quick [pytest's options]  only the quick tests, in under a minute
python start.py refresh [notebooks]       runs notebooks again and stores their outputs
python start.py lab|export|reproduce ...  the same as the command adjmed-lite

The options are JupyterLab's, and --update or --restore LESSON to get newer lessons.
"""

# Any Python from 3.6 on must get far enough to look for a supported one: hence the quoted types.

import hashlib
import os
import re
import shutil
import signal
import subprocess
import sys
from pathlib import Path

PYTHONS = ["3.14", "3.13", "3.12", "3.11"]  # those for which every pinned package has a wheel
ROOT = Path(__file__).resolve().parent
ENV, COURSE = ROOT / ".venv", ROOT / "my-course"
PYTHON = ENV / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
OURS, STAMP = ENV / "made-by-start", ENV / "installed"
# A notebook's cells share a kernel, so each file stays on one worker. tests/plugin.py orders them.
ALL_CORES = ["-n", "logical", "--dist", "loadfile", "--no-loadscope-reorder"]
COMMANDS = {
    "test": ["-m", "pytest", "--nbval", "--nbval-current-env", *ALL_CORES],
    "quick": ["-m", "pytest", "--quick", *ALL_CORES],
    "refresh": ["-m", "scripts.refresh_notebooks"],
}
THREADS = ["OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS"]
# Wheels are missing too for PyPy, and for 32-bit, free-threaded and Windows-on-ARM builds.
PROBE = f"""
import sys, sysconfig
if (
    "%d.%d" % sys.version_info[:2] in {PYTHONS}
    and sys.implementation.name == "cpython"
    and sys.maxsize > 2**32
    and not sysconfig.get_config_var("Py_GIL_DISABLED")
    and sysconfig.get_platform() != "win-arm64"
):
    sys.stdout.write(sys.version)
"""


def output(*command: str) -> str:
    """What a command prints, or "" if it cannot be run."""
    try:
        return os.fsdecode(subprocess.check_output(command, stderr=subprocess.DEVNULL, timeout=60))
    except (OSError, subprocess.SubprocessError):
        return ""


def supported_version(python: str) -> str:
    """That Python's `sys.version`, or "" if the course cannot be installed on it."""
    return output(python, "-I", "-c", PROBE)


def candidates() -> "list[str]":
    """Other Pythons: on the path, known to the Windows launcher, or where installers put them."""
    names = [f"python{version}" for version in PYTHONS]
    found = [shutil.which(name) or "" for name in [*names, "python3", "python"]]
    if os.name == "nt":
        found += re.findall(r"[A-Za-z]:\\.*\.exe", output("py", "-0p"))
    for name in names:
        for base, folders in [
            (Path.home(), ".pyenv/versions/*"),
            (Path.home(), ".local/share/uv/python/*"),
            (Path.home(), "*conda*"),
            (Path.home(), "miniforge*"),
            (Path("/"), "opt/homebrew"),
            (Path("/"), "Library/Frameworks/Python.framework/Versions/*"),
        ]:
            found += map(str, base.glob(f"{folders}/bin/{name}"))
    return [python for python in found if python]


def find_python() -> str:
    if supported_version(sys.executable):
        return sys.executable
    this = sys.version.split()[0]
    for python in filter(supported_version, candidates()):
        print(f"This Python ({this}) is not supported. Using {python}.", file=sys.stderr)
        return python
    sys.exit(
        f"adjmed-lite needs a standard 64-bit Python {PYTHONS[-1]} to {PYTHONS[0]}, and found none "
        f"(this is {this}): install {PYTHONS[0]} from python.org, then run this again."
    )


def step(python: "str | Path", *arguments: str) -> None:
    if subprocess.call([str(python), "-m", *arguments], cwd=ROOT):
        sys.exit(
            f"The step '{arguments[0]}' failed; see above. Check the connection (on Debian or "
            "Ubuntu, also that python3-venv is installed), then run this again."
        )


def install(*extras: str) -> None:
    """Do nothing if the last install finished, here, from the same files and with these extras."""
    files = b"".join((ROOT / name).read_bytes() for name in ("pyproject.toml", "constraints.txt"))
    pins = hashlib.sha256(files).hexdigest()
    version = supported_version(str(PYTHON))
    found = STAMP.read_text("utf-8").split("\n") if STAMP.exists() else []
    sound = found[:1] == [f"{version} {ROOT}"]
    had = set(found[2:]) if sound and found[1:2] == [pins] else None
    if had is not None and had.issuperset(extras):
        return

    # Start afresh after an interruption or a move, but never clear someone else's environment.
    afresh = not sound and (OURS.exists() or not ENV.exists())
    if not afresh and not version and PYTHON.exists():
        sys.exit(f"{ENV} holds a Python that is not supported. Rename it, then run this again.")
    if afresh or not version:
        python = Path(find_python())
        if ENV in python.parents:  # about to be cleared, so take the Python that it was made from
            python = Path(getattr(sys, "_base_executable", python.resolve()))
        if afresh:
            shutil.rmtree(ENV, ignore_errors=True)
            ENV.mkdir(exist_ok=True)
            OURS.touch()
        step(python, "venv", "--without-pip", str(ENV))
    print("Installing into .venv. This needs the internet, and takes a minute or two.", flush=True)
    extras = tuple(sorted((had or set()).union(extras)))
    target = f".[{','.join(extras)}]" if extras else "."
    step(PYTHON, "ensurepip")
    if OURS.exists():  # Python 3.11's own pip takes twice as long
        step(PYTHON, "pip", "install", "--quiet", "pip>=25")
    options = ["--only-binary=:all:", "--constraint=constraints.txt"]  # so no compiler ever runs
    if not sys.dont_write_bytecode:  # Python will make bytecode for the modules that get used
        options.append("--no-compile")
    step(PYTHON, "pip", "install", *options, "--editable", target)
    place = f"{supported_version(str(PYTHON))} {ROOT}"
    STAMP.write_text("\n".join([place, pins, *extras]), "utf-8")


def own_copy() -> Path:
    """The learner's folder, which git ignores. It starts with any files of theirs in notebooks/."""
    if not COURSE.exists():
        ours = "[0-9][0-9]_*.ipynb", "appendix.ipynb", "reference.ipynb", "*_slides.ipynb"
        shutil.copytree(ROOT / "notebooks", COURSE, ignore=shutil.ignore_patterns(*ours))
    return COURSE


def main(arguments: "list[str]") -> int:
    first = arguments[0] if arguments else ""
    if first in ("-h", "--help"):
        print(__doc__)
        return 0
    try:
        install(*["test"] if first in ("test", "quick") else [])
    except KeyboardInterrupt:
        sys.exit("Interrupted. Run the same command again to finish the install.")
    if first in COMMANDS:
        command = [str(PYTHON), *COMMANDS[first], *arguments[1:]]
        os.environ.update(dict.fromkeys(THREADS, "1"))
        os.chdir(ROOT)
    elif first in ("lab", "export", "reproduce"):
        command = [str(PYTHON), "-m", "adjmed_lite", *arguments]
    else:
        command = [str(PYTHON), "-m", "adjmed_lite", "lab", str(own_copy()), *arguments]
    # PYTHONPATH as well, since Windows can misread an accent in the editable install's path.
    for name, folder in [("PATH", PYTHON.parent), ("PYTHONPATH", ROOT)]:
        os.environ[name] = os.pathsep.join(filter(None, [str(folder), os.environ.get(name)]))
    if os.name != "nt":
        os.execv(PYTHON, command)
    signal.signal(signal.SIGINT, lambda *_: None)  # Ctrl+C is for the child to handle
    return subprocess.call(command)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
