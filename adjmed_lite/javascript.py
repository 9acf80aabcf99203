"""The package's JavaScript has no build step, yet a widget or a page takes only one script."""

import re
from pathlib import Path

IMPORT = re.compile(r'^import \{[^}]*\} from "(\.[^"]+)";\n', re.MULTILINE)


def bundle(script: Path) -> str:
    """Put each file that a script imports in place of the first line that imports it.

    The files then share one scope, so their top-level names must differ, and an import cannot
    rename. Returns the text of one module.
    """
    included: set[Path] = set()

    def text(path: Path) -> str:
        if path in included:
            return ""
        included.add(path)
        source = path.read_text("utf-8")
        return IMPORT.sub(lambda found: text((path.parent / found[1]).resolve()), source)

    return text(script.resolve())
