"""A learner's own copy of the course: making it, updating it, and opening it in JupyterLab."""

import hashlib
import itertools
import json
import os
from pathlib import Path
from typing import Any

from ..errors import InputError
from . import notebooks

UPLOAD_BYTES = 200_000_000  # Jupyter would drop the connection on an upload over 10 MiB
NOTE = "adjmed-lite-update.txt"
# The wheel installs these for any JupyterLab. Named here, they are never an earlier version's.
EXTENSIONS = Path(__file__).resolve().with_name("labextensions")


def copy_lessons(folder: Path) -> str:
    """Add the notebooks that the folder lacks. Those that it has are never touched."""
    folder.mkdir(parents=True, exist_ok=True)
    missing = [path for path in notebooks.paths() if not (folder / path.name).exists()]
    for path in missing:
        (folder / path.name).write_bytes(marked_copy(path))
    kept = len(notebooks.paths()) - len(missing)
    lines = [
        f"The course is in {folder}: {len(missing)} notebooks copied, {kept} left as they were."
    ]
    if kept and missing:
        lines.append(f"Added: {', '.join(path.stem for path in missing)}.")
    for path in notebooks.paths():
        if is_older(folder / path.name, path) is None:
            lines.append(f"{path.name} cannot be read. For a fresh one: --restore {path.stem}")
    return "\n".join([*lines, _news(folder)]).strip()


def outdated(folder: Path) -> list[str]:
    """The lessons that have changed since the folder's copies of them were made."""
    return [path.stem for path in notebooks.paths() if is_older(folder / path.name, path)]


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
    fresh, message = marked_copy(original), f"Restored {target.name}."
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


# ──────────────────────────────
# Which edition of a lesson a learner's copy began as, whatever they have done to it since.
#
# An edition is the text of a notebook's cells: outputs play no part. A copy names its edition in
# its metadata, which Jupyter keeps through every edit, save and renaming.

KEY = "adjmed_lite_edition"
# The `cell_marks` of each release's notebooks, for copies that name no edition: all those of
# version 0.1.0, and any that were taken straight from a checkout.
RELEASED = Path(__file__).with_name("released_editions.json")


def _digest(text: str) -> str:
    return hashlib.sha256(text.encode("utf-8", "replace")).hexdigest()[:8]


def cell_marks(notebook: dict[str, Any]) -> list[str]:
    texts = ("".join(cell["source"]).strip() for cell in notebook["cells"])
    return [_digest(text) for text in texts if text]


def _edition(notebook: dict[str, Any]) -> str:
    return _digest(" ".join(cell_marks(notebook)))


def marked_copy(original: Path) -> bytes:
    notebook = json.loads(original.read_bytes())
    notebook["metadata"][KEY] = _edition(notebook)
    return (json.dumps(notebook, indent=1, ensure_ascii=False, sort_keys=True) + "\n").encode()


def is_older(copy: Path, original: Path) -> bool | None:
    """Whether the lesson has changed since the copy was made. None if it is not a notebook."""
    today = json.loads(original.read_bytes())
    try:
        theirs = json.loads(copy.read_bytes())
        edition, cells = theirs["metadata"].get(KEY), set(cell_marks(theirs))
    except (OSError, ValueError, LookupError, TypeError, AttributeError):
        return None
    if edition is not None:
        return edition != _edition(today)
    now = set(cell_marks(today))
    releases = json.loads(RELEASED.read_bytes()).values()
    earlier = [set(marks[original.name].split()) for marks in releases if original.name in marks]
    return any(_began_as(then, now, cells) for then in earlier)


def _began_as(then: set[str], now: set[str], cells: set[str]) -> bool:
    """Whether a copy's cells come from an earlier edition. Those that only one edition has decide.

    A copy with none of today's new cells counts as older, since an update loses nothing.
    """
    added, dropped = now - then, then - now
    if added and not cells & added:
        return True
    return len(cells & dropped) > len(cells & added)
