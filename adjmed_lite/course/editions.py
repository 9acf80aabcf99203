"""Which edition of a lesson a learner's copy began as, whatever they have done to it since.

An edition is the text of a notebook's cells: outputs play no part. A copy names its edition in
its metadata, which Jupyter keeps through every edit, save and renaming.
"""

import hashlib
import json
from pathlib import Path
from typing import Any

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
