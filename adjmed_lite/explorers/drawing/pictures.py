"""An explorer's picture as a file, and in words."""

import io
import re
import textwrap
from itertools import product

from matplotlib.figure import Figure
from PIL import Image

from ...plots.style import GREY
from .fallback import new_sheet
from .sheet import DPI

GREYS = [(level,) * 3 for level in range(255, 0, -8)]
CUBE = list(product((0, 64, 128, 192, 255), repeat=3))


def png(image: Image.Image, effort: int = 2) -> bytes:
    image.save(buffer := io.BytesIO(), "png", compress_level=effort)
    return buffer.getvalue()


def small_png(image: Image.Image, effort: int = 1) -> bytes:
    """A PNG of 256 colours: a third of the size, in a third of the time.

    The commonest colours stay exact, so that pale shading neither flickers nor turns white.
    """
    sample = image.resize((image.width // 4, image.height // 4), Image.Resampling.NEAREST)
    common: dict[tuple[int, ...], tuple[int, ...]] = {(31, 31, 31): GREYS[0]}
    counted: list = sorted(sample.getcolors(sample.width * sample.height) or [], reverse=True)
    for _, (red, green, blue) in counted[:400]:
        common.setdefault((red >> 3, green >> 3, blue >> 3), (red, green, blue))
    colours = [*common.values()][: 256 - len(GREYS) - len(CUBE)] + GREYS + CUBE
    palette = Image.new("P", (1, 1))
    palette.putpalette([channel for colour in colours for channel in colour])
    return png(image.quantize(palette=palette, dither=Image.Dither.NONE), effort)


def captioned(image: Image.Image, caption: str, setting: list[str]) -> Image.Image:
    """The image, with the caption and the setting written underneath."""
    lines = textwrap.wrap(caption, 122)
    footer = textwrap.wrap(";   ".join(part.replace(" ", "\xa0") for part in setting), 140)
    strip = new_sheet(image.width / DPI, 0.2 * (len(lines) + len(footer)) + 0.2)
    with strip.blank():
        strip.text(0.01, 0.88, "\n".join(lines), va="top", size=10, parse_math=False)
        strip.text(0.01, 0.08, "\n".join(footer), va="bottom", size=8.5, c=GREY, parse_math=False)
    below = strip.pixels()
    whole = Image.new("RGB", (image.width, image.height + below.height))
    whole.paste(image)
    whole.paste(below, (0, image.height))
    return whole


def described(figure: Figure) -> str:
    """Each panel's title and axes, for those who cannot see them."""
    panels: list[str] = []
    for ax in figure.axes:
        title = "".join(ax.get_title(place) for place in ("left", "center", "right"))  # type: ignore[arg-type]
        axes = " against ".join(filter(None, [ax.get_ylabel(), ax.get_xlabel()]))
        words = [] if ax.axison else [text.get_text() for text in ax.texts]  # a diagram
        if text := ": ".join(filter(None, [title, axes, ", ".join(filter(None, words))])):
            panels.append(f"Panel {len(panels) + 1}, {text}.")
    spoken = re.sub(r"\\math[a-z]+|[$\\{}]", "", " ".join(panels)).replace("_", " ")
    return spoken or "A picture."
