"""A learner's own copy of the course."""

import itertools
import os
from pathlib import Path

from ..errors import InputError
from . import editions, notebooks

UPLOAD_BYTES = 200_000_000  # Jupyter would drop the connection on an upload over 10 MiB
NOTE = "adjmed-lite-update.txt"
# The wheel installs these for any JupyterLab. Named here, they are never an earlier version's.
EXTENSIONS = Path(__file__).resolve().with_name("labextensions")


def copy_lessons(folder: Path) -> str:
    """Add the notebooks that the folder lacks. Those that it has are never touched."""
    folder.mkdir(parents=True, exist_ok=True)
    missing = [path for path in notebooks.paths() if not (folder / path.name).exists()]
    for path in missing:
        (folder / path.name).write_bytes(editions.marked_copy(path))
    kept = len(notebooks.paths()) - len(missing)
    lines = [
        f"The course is in {folder}: {len(missing)} notebooks copied, {kept} left as they were."
    ]
    if kept and missing:
        lines.append(f"Added: {', '.join(path.stem for path in missing)}.")
    for path in notebooks.paths():
        if editions.is_older(folder / path.name, path) is None:
            lines.append(f"{path.name} cannot be read. For a fresh one: --restore {path.stem}")
    return "\n".join([*lines, _news(folder)]).strip()


def outdated(folder: Path) -> list[str]:
    """The lessons that have changed since the folder's copies of them were made."""
    return [path.stem for path in notebooks.paths() if editions.is_older(folder / path.name, path)]


def _news(folder: Path) -> str:
    if not (lessons := outdated(folder)):
        return ""
    return "\n".join(
        [
            "These lessons have a newer version. Your copies have not been touched.",
            *(f"    {lesson}" for lesson in lessons),
            "To get the newer versions beside your own, close JupyterLab (File > Shut Down),",
            "and run the command that opened it again, adding one of these:",
            "    --update    for all of them",
            f"    --restore {lessons[0]}    for one",
            f"Your own copy is kept, under a name such as my_{lessons[0]}_1.ipynb.",
        ]
    )


def restore(folder: Path, lesson: str) -> str:
    """Bring in today's original, given its number or name. The learner's copy gets a new name."""
    original = notebooks.find(lesson)
    target = folder / original.name
    if target.exists() and target.samefile(original):
        raise InputError(f"{target} is the original itself. Use `git restore` on it.")
    fresh, message = editions.marked_copy(original), f"Restored {target.name}."
    if target.exists() and target.read_bytes() != fresh:
        names = (folder / f"my_{target.stem}_{k}.ipynb" for k in itertools.count(1))
        kept = target.rename(next(name for name in names if not name.exists()))
        message += f" Your version is now {kept.name}."
    folder.mkdir(parents=True, exist_ok=True)
    target.write_bytes(fresh)
    return message


def first_page(folder: Path) -> str:
    """The first lesson; or, once, a note of newer versions, as the terminal soon scrolls on."""
    note, news = folder / NOTE, _news(folder).encode()
    if news != (note.read_bytes() if note.exists() else b""):
        if note.exists():
            note.chmod(0o644)
            note.unlink()
        if news:
            note.write_bytes(news)
            note.chmod(0o444)  # it will be replaced, so nobody should write in it
            return NOTE
    return notebooks.paths()[0].name


def open_lab(folder: Path, arguments: list[str]) -> None:
    """Run JupyterLab in the folder, until the user stops it."""
    from jupyterlab.labapp import LabApp

    defaults = {
        "--LabApp.default_url": f"/lab/tree/{first_page(folder)}",
        "--LabApp.extra_labextensions_path": str(EXTENSIONS),
        "--ServerApp.tornado_settings": str({"websocket_max_message_size": UPLOAD_BYTES}),
    }
    given = {argument.split("=")[0] for argument in arguments}
    options = [f"{name}={value}" for name, value in defaults.items() if name not in given]
    if hasattr(os, "geteuid") and os.geteuid() == 0 and "--allow-root" not in given:
        options.append("--allow-root")  # as in a container
    os.chdir(folder)
    LabApp.launch_instance([*options, *arguments])
