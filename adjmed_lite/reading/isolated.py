"""Call a compiled library in a process of its own.

ReadStat can crash on a damaged file, and calamine aborts when it runs out of memory. In the
caller's process, either would take the notebook's kernel and all its variables along.
"""

import os
import pickle
import re
import subprocess
import sys
from collections.abc import Callable
from typing import Any

from ..errors import InputError
from . import limits, worker


def isolated(job: Callable[..., Any], *arguments: Any, **keywords: Any) -> Any:
    """The result of one of `worker`'s functions."""
    done = subprocess.run(
        [sys.executable, "-P", worker.__file__],
        input=pickle.dumps((job.__name__, limits.MAX_MEMORY, arguments, keywords)),
        capture_output=True,
        env=os.environ | {"OPENBLAS_NUM_THREADS": "1"},  # each thread would reserve memory
    )
    if done.returncode == 0:
        limits.check_bytes(len(done.stdout), "Unpacked, the file")
        return pickle.loads(done.stdout)
    said = done.stderr.decode(errors="replace").strip()
    last = said.rpartition("\n")[2]
    if last.startswith(("ModuleNotFoundError", "ImportError")):
        raise ImportError(last.partition(": ")[2])
    if re.search("MemoryError|Cell limit exceeded", last) or "memory allocation of" in said:
        raise InputError(
            f"The table is above the limit of {limits.MAX_CELLS:,} cells, or needs too much "
            f"memory. In a spreadsheet, one stray cell far away is enough. {limits.WAY_OUT}"
        )
    raise RuntimeError(last or f"the library crashed with code {done.returncode}")
