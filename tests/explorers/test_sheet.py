"""A sheet's shortcuts change no pixel and no error, whatever is drawn on it."""

import gc
import io
import pickle

import numpy as np
import pytest
from matplotlib.axis import Tick
from PIL import Image

from adjmed_lite import explorers
from adjmed_lite.explorers.drawing import pictures
from adjmed_lite.explorers.drawing.fallback import new_sheet
from adjmed_lite.explorers.drawing.sheet import Sheet
from tests.explorers.drawings import (
    DRAWS,
    alike,
    draws_rightly,
    expected,
    legend_handle,
    panel,
    plain,
    with_shortcuts,
)

MISTAKES = {
    "legend's place": lambda ax: ax.legend(loc="upper lft"),
    "legend's size": lambda ax: ax.legend(loc="upper left", fontsize="huge"),
    "legend's keyword": lambda ax: ax.legend(loc="upper left", colour="red"),
    "ticks' colour": lambda ax: ax.tick_params(colors="nope"),
    "ticks' direction": lambda ax: ax.tick_params(direction="up"),
    "grid's line": lambda ax: ax.grid(linestyle="wavy"),
    "labels' keyword": lambda ax: ax.set_xticks([1], ["a"], colour="red"),
    "labels' angle": lambda ax: ax.set_xticks([1], ["a"], rotation="steep"),
}


@pytest.mark.parametrize("draw", DRAWS)
def test_a_kept_look_never_stands_in_for_another(draw):
    assert not alike(expected(draw, 0), expected(draw, 1))
    assert draws_rightly(new_sheet(9.6, 2), draw)
    assert draws_rightly(Sheet(9.6, 2), draw, variants=(0, 1))


@pytest.mark.parametrize("mistake", MISTAKES.values(), ids=MISTAKES)
def test_a_bad_argument_is_refused_at_the_learners_line_in_matplotlibs_words(mistake):
    def draw(figure):
        mistake(panel(figure))

    with pytest.raises((ValueError, TypeError, AttributeError)) as ordinary:
        plain(draw, 2)
    for _ in range(2):  # a refusal is not remembered as a pass
        with pytest.raises(ordinary.type) as ours:
            explorers.Explorer(draw, {})
        assert str(ours.value) == str(ordinary.value)
        assert mistake.__code__ in [entry.frame.code.raw for entry in ours.traceback]


@pytest.mark.parametrize("name", ["confounding", "null_walk", "power_map", "grenada"])
def test_an_explorer_is_whole_at_twice_the_resolution_and_when_saved(name):
    explorer = getattr(explorers, name)()
    arguments = explorer.settings | ({"seed": 1} if explorer.chance else {})
    height = explorer.figure.get_figheight()
    wanted = plain(lambda figure: explorer._draw(figure, **arguments), height, scale=2)
    for _ in range(3):
        image = explorer.run().figure.pixels(2)
    assert alike(image, wanted)
    explorer.figure.savefig(saved := io.BytesIO(), dpi=200)
    assert alike(Image.open(saved), wanted)


@with_shortcuts
def test_a_repeated_picture_builds_no_ticks_and_leaves_no_garbage(monkeypatch):
    explorer, built = explorers.null_walk(), []
    for mean in (1, 2, 3):
        explorer._draft({"mean": mean}, 1)
    monkeypatch.setattr(Tick, "_apply_tickdir", lambda *_: built.append(1))
    before = len(gc.get_objects())
    for mean in (4, 5, 6, 7, 8):
        explorer._draft({"mean": mean}, 1)
    assert not built and len(gc.get_objects()) < before + 1500


@pytest.mark.parametrize("kind", [new_sheet, Sheet])
def test_a_sheet_can_be_pickled_and_saved_as_pdf(kind):
    sheet = kind(9.6, 2)
    with sheet.blank():
        legend_handle(sheet, 0)
    assert alike(pickle.loads(pickle.dumps(sheet)).pixels(), np.asarray(sheet.pixels(), int))
    sheet.savefig(saved := io.BytesIO(), format="pdf")
    assert saved.getvalue().startswith(b"%PDF")


def test_a_draft_keeps_white_and_pale_shading_exact():
    pixels = np.full((100, 400, 3), 255, np.uint8)
    pixels[:20], pixels[20:40], pixels[40:60] = (244, 244, 244), (238, 243, 248), (213, 94, 0)
    pixels[60:70] = np.random.default_rng(0).integers(256, size=(10, 400, 3))
    found = np.asarray(
        Image.open(io.BytesIO(pictures.small_png(Image.fromarray(pixels)))).convert("RGB")
    )
    assert (found[:60] == pixels[:60]).all() and (found[70:] == 255).all()
