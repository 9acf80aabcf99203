"""Run notebooks (by default all) and store their outputs: `python start.py refresh`."""

import base64
import io
import sys
from pathlib import Path

import nbformat
from nbformat import NotebookNode
from PIL import Image

from adjmed_lite.course import notebooks


def smaller(png: str) -> str:
    """The same picture with a palette, at about a third of the size."""
    image = Image.open(io.BytesIO(base64.b64decode(png))).convert("RGB")
    buffer = io.BytesIO()
    palette = image.quantize(128, Image.Quantize.MAXCOVERAGE, dither=Image.Dither.NONE)
    palette.save(buffer, "png", optimize=True)
    return base64.b64encode(buffer.getvalue()).decode()


def describe(cell: NotebookNode, name: str) -> None:
    """Give each picture its description for a screen reader, from the cell's list `alt`."""
    pictures = [out for out in cell.get("outputs", []) if "image/png" in out.get("data", {})]
    descriptions = cell.metadata.get("alt", [])
    if len(descriptions) != len(pictures):
        sys.exit(
            f"In {name}, this cell shows {len(pictures)} pictures, but the list `alt` in its "
            f"metadata describes {len(descriptions)}:\n{cell.source}"
        )
    for picture, description in zip(pictures, descriptions, strict=True):
        picture.metadata.setdefault("image/png", {})["alt"] = description


def refresh(path: Path) -> None:
    notebook = notebooks.execute(notebooks.read(path))
    notebook.metadata.language_info = {"name": "python"}
    for cell in notebook.cells:
        describe(cell, path.name)
        for output in cell.get("outputs", []):
            if output.get("name") == "stderr":
                sys.exit(f"{path.name} gives a warning:\n{output.text}")
            data = output.get("data", {})
            # A stored widget has no kernel behind it. Without it, viewers show the picture.
            data.pop("application/vnd.jupyter.widget-view+json", None)
            if "image/png" in data:
                data["image/png"] = smaller(data["image/png"])
    nbformat.write(notebook, path)


if __name__ == "__main__":
    for path in [Path(name) for name in sys.argv[1:]] or notebooks.paths():
        refresh(path)
        print(f"{path.name}: {path.stat().st_size // 1000} kB", flush=True)
