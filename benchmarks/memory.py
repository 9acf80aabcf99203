"""Each notebook's peak memory, once its explorers have drawn ahead along every slider."""

import argparse
import gc
from pathlib import Path

import nbformat
import numpy as np

from adjmed_lite.course import notebooks
from adjmed_lite.explorers import Explorer
from adjmed_lite.explorers.tracks import Track, is_slider

from .course import PEAK

POSITIONS = 101  # of each slider, at most
FROM_A_STEP = 25  # of the main slider, again from each step
DRAW = "import sys; sys.path.append({root!r}); from benchmarks.memory import draw_all; draw_all()"


def draw_all() -> None:
    """In a notebook's kernel: each slider's positions, and the main one's again from each step."""
    pictures = 0
    for explorer in [made for made in gc.get_objects() if issubclass(type(made), Explorer)]:
        if explorer.slow or not explorer.main:
            continue
        for name, control in explorer.controls.items():
            if is_slider(control):
                pictures += _draw_along(explorer, name, POSITIONS)
        for step in explorer.steps:
            pictures += _draw_along(explorer.take(step), explorer.main, FROM_A_STEP)
    print(pictures)


def _draw_along(explorer: Explorer, name: str, most: int) -> int:
    track = Track(explorer.controls[name])
    numbers = np.linspace(0, track.count - 1, min(track.count, most))
    for number in numbers:
        explorer._draft({name: track.value(track.stop(round(number)))}, explorer.seed)
    return len(numbers)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("only", nargs="*", help="lessons' numbers")
    wanted = [notebooks.find(name) for name in parser.parse_args().only] or notebooks.paths()
    draw = DRAW.format(root=str(Path(__file__).resolve().parents[1]))
    print("| Notebook | Pictures | Kernel's peak memory |\n|---|---|---|")
    for path in wanted:
        notebook = notebooks.read(path)
        notebook.cells += [nbformat.v4.new_code_cell(source) for source in (draw, PEAK)]
        last = notebooks.execute(notebook).cells[-2:]
        pictures, peak = (int(cell.outputs[-1].text) for cell in last)
        print(f"| {path.stem} | {pictures:,} | {peak / 1024:.0f} MB |", flush=True)


if __name__ == "__main__":
    main()
