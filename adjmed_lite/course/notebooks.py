"""Where the notebooks are, and how to run one."""

import os
from pathlib import Path
from tempfile import TemporaryDirectory

import nbformat
from nbformat import NotebookNode

from ..errors import InputError, suggestion

APPENDIX, REFERENCE, SLIDES = "appendix.ipynb", "reference.ipynb", "lecture_slides.ipynb"
RECORDING = "application/vnd.adjmed.recording+json"  # the type of output that recording.py makes


def paths() -> list[Path]:
    """The lessons (the capstone last), the appendix, the paper's tables and the slides."""
    package = Path(__file__).parents[1]
    folder = (
        package / "notebooks" if (package / "notebooks").is_dir() else package.parent / "notebooks"
    )
    lessons = sorted(
        folder.glob("[0-9][0-9]_*.ipynb"), key=lambda p: ("capstone" in p.name, p.name)
    )
    return [*lessons, folder / APPENDIX, folder / REFERENCE, folder / SLIDES]


def find(lesson: str) -> Path:
    """The notebook with this number or name."""
    originals = {path.stem: path for path in paths()}
    asked = lesson.removesuffix(".ipynb").zfill(2)
    for stem, path in originals.items():
        if asked in (stem, stem.split("_")[0]):
            return path
    raise InputError(f"There is no lesson {lesson!r}. {suggestion(lesson, originals)}")


def read(path: Path) -> NotebookNode:
    return nbformat.read(path, as_version=4)


def is_solution(cell: NotebookNode) -> bool:
    return "solution" in cell.metadata.get("tags", [])


def is_live(output: NotebookNode) -> bool:
    """Whether a stored output is an explorer's still. A plain figure's text is `<Figure ...>`."""
    data = output.get("data", {})
    return "image/png" in data and not data.get("text/plain", "<").startswith("<")


def live_cells(notebook: NotebookNode) -> list[int]:
    """The places of the cells that show an explorer."""
    return [
        k for k, cell in enumerate(notebook.cells) if any(map(is_live, cell.get("outputs", [])))
    ]


def execute(notebook: NotebookNode) -> NotebookNode:
    """Run every cell in a new kernel of this Python, whatever other kernels are installed."""
    from jupyter_client.kernelspec import KernelSpecManager
    from jupyter_client.manager import AsyncKernelManager
    from nbclient import NotebookClient

    manager = AsyncKernelManager(kernel_spec_manager=KernelSpecManager(kernel_dirs=[]))
    client = NotebookClient(
        notebook, km=manager, timeout=600, record_timing=False, store_widget_state=False
    )
    with TemporaryDirectory() as sockets:
        if os.name == "posix":  # private, and kernels that start together cannot claim one port
            manager.transport, manager.ip = "ipc", f"{sockets}/kernel"
        return client.execute(cleanup_kc=True)
