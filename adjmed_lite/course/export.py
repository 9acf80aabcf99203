"""`adjmed-lite export`: a site that needs no kernel, student notebooks and figures."""

import base64
import hashlib
import json
from collections.abc import Sequence
from copy import deepcopy
from pathlib import Path
from typing import Any

import nbformat
from IPython.display import publish_display_data
from joblib import Parallel, cpu_count, delayed
from nbclient.exceptions import CellExecutionError
from nbformat import NotebookNode
from tqdm import tqdm

from ..errors import InputError, quoted
from . import notebooks, pages
from .exercises import Exercise

KERNELS = 8  # the most that run at once: each takes a few hundred megabytes
FORM = "application/vnd.adjmed.form"  # the type of output that holds an exercise's form, as JSON


def export(
    folder: Path,
    *,
    student: bool = False,
    figures: bool = False,
    overwrite: bool = False,
    only: Sequence[str] = (),
) -> int:
    """Write the files and count them. If any would replace something else, none is written.

    `only` limits the site to some notebooks, given by number or name.
    """
    folder = Path(folder)
    wanted = [notebooks.find(name) for name in only] or notebooks.paths()
    course = {path.stem: notebooks.read(path) for path in notebooks.paths() if path in wanted}
    files: dict[str, bytes] = {}
    if student:
        for name, notebook in course.items():
            notebook.cells = [cell for cell in notebook.cells if not notebooks.is_solution(cell)]
            files[f"{name}.ipynb"] = nbformat.writes(notebook).encode()
    files |= {name: page.encode() for name, page in pages.site(course).items()}

    live = {name: len(pages.recorded_cells(notebook)) for name, notebook in course.items()}
    scripts = {pages.recordings(name): b"" for name in course if live[name]}
    _check_free(folder, files | scripts, overwrite)  # before the wait
    folder.mkdir(parents=True, exist_ok=True)

    to_run = sorted((name for name in course if figures or live[name]), key=lambda n: -live[n])
    if to_run:
        workers = Parallel(min(cpu_count(), KERNELS, len(to_run)), return_as="generator_unordered")
        runs = workers(delayed(_run)(name, course[name], figures) for name in to_run)
        for made in tqdm(runs, "Recording the lessons", len(to_run), unit="notebook"):
            files |= made
    _check_free(folder, files, overwrite)
    for name, content in files.items():
        (folder / name).parent.mkdir(exist_ok=True)
        (folder / name).write_bytes(content)
    return len(files)


def _check_free(folder: Path, files: dict[str, bytes], overwrite: bool) -> None:
    for name in files:
        path = folder / name
        if path.is_dir():
            raise InputError(f"{path} is a folder, and a file must go there. Choose another place.")
        if path.parent.is_file():
            raise InputError(f"{path.parent} is a file, not a folder. Choose another place.")
    found = {name: (folder / name).read_bytes() for name in files if (folder / name).exists()}
    taken = [name for name, old in found.items() if old != files[name] and not _is_sealed(old)]
    if taken and not overwrite:
        raise InputError(
            f"{folder} already holds other versions of {quoted(taken, most=3)}. "
            "Choose another folder, or --overwrite."
        )


def _digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()[:16]


def _sealed(script: bytes) -> bytes:
    """Headed by its own digest, which shows a later export that nobody has edited it."""
    return f"// {_digest(script)}\n".encode() + script


def _is_sealed(content: bytes) -> bool:
    return content == _sealed(content.partition(b"\n")[2])


def show_form(exercise: Any) -> None:
    """Run in a notebook's kernel, after an exercise. It goes as text, since JSON has no `inf`."""
    if isinstance(exercise, Exercise) and (form := exercise.form()):
        publish_display_data({FORM: json.dumps(form)})


def _run(name: str, notebook: NotebookNode, figures: bool) -> dict[str, bytes]:
    """The files that come from running one notebook."""
    notebook, live = deepcopy(notebook), pages.recorded_cells(notebook)
    for index, exercise in pages.exercise_cells(notebook).items():
        show_form = f"__import__('importlib').import_module('{__name__}').show_form({exercise})"
        notebook.cells[index].source += f"\n{show_form}"
    setup = f"__import__('importlib').import_module('{__package__}.recording').start({figures})"
    needed = notebook.cells if figures else notebook.cells[: live[-1] + 1]
    notebook.cells = [nbformat.v4.new_code_cell(setup), *needed]
    try:
        cells = notebooks.execute(notebook).cells[1:]
    except CellExecutionError as error:
        raise InputError(
            f"{name}.ipynb stops at {error.ename}: {error.evalue}. Mend it, and export again."
        ) from None
    shown = [
        (index, output.data)
        for index, cell in enumerate(cells)
        for output in cell.get("outputs", [])
        if "data" in output
    ]

    printed = [data for _, data in shown if "application/pdf" in data]
    files = {
        f"figures/{name}_{number}.{kind}": base64.b64decode(data[mime])
        for number, data in enumerate(printed, 1)
        for kind, mime in [("png", "image/png"), ("pdf", "application/pdf")]
    }
    by_cell: dict[int, list[NotebookNode]] = {}
    for index, data in shown:
        if (recording := data.get(notebooks.RECORDING)) is not None:
            by_cell.setdefault(index, []).append(recording)
            for frame in recording.get("frames", []):  # named by content, so stored only once
                picture = base64.b64decode(frame["picture"])
                frame["picture"] = f"live/{_digest(picture)}.webp"
                files[frame["picture"]] = picture
    forms = {index: json.loads(data[FORM]) for index, data in shown if FORM in data}
    if live:  # a script, since a page opened from disk may not fetch JSON
        script = "".join(
            f"window.{variable} = {json.dumps(value, separators=(',', ':'))};\n"
            for variable, value in [("recordings", by_cell), ("exercises", forms)]
        )
        files[pages.recordings(name)] = _sealed(script.encode())
    return files
