"""The course's colours are chosen for white paper. Under a user's dark style they change places:
dark inks turn light, and pale shading turns dark. Each keeps its hue, by which the lessons name it.
"""

from colorsys import hls_to_rgb, rgb_to_hls
from typing import Any

import matplotlib as mpl
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.collections import Collection
from matplotlib.colors import same_color, to_rgb, to_rgba, to_rgba_array
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.text import Text


def adapt(ax: Axes) -> None:
    """If the axes are dark, recolour what they hold whenever they are drawn."""
    dark = _lightness(ax.get_facecolor()) < 0.3 or _lightness(mpl.rcParams["text.color"]) > 0.7
    if dark and not any(isinstance(artist, _Recolouring) for artist in ax.artists):
        ax.add_artist(_Recolouring()).set(zorder=-1e9, in_layout=False)


class _Recolouring(Artist):
    """It is drawn first, and so also reaches what a lesson adds to a plot afterwards."""

    def draw(self, renderer: Any) -> None:
        ax: Any = self.axes
        ground = (ax if ax.axison else ax.figure).get_facecolor()
        for artist in ax.findobj():
            _recolour(artist, ground)


def _recolour(artist: Any, ground: Any) -> None:
    if isinstance(artist, Text):
        artist.set_color(_ink(artist.get_color()))
        box: Any = artist.get_bbox_patch()
        if box and same_color(box.get_facecolor()[:3], "white"):  # it only hides what is behind
            box.set_facecolor(ground if box.get_facecolor()[3] else "none")
            box.set_edgecolor(ground if _lightness(box.get_edgecolor()) == 1 else box.get_ec())
        _recolour(box, ground)
        _recolour(getattr(artist, "arrow_patch", None), ground)
    elif isinstance(artist, Line2D):
        face, edge = artist.get_markerfacecolor(), artist.get_markeredgecolor()
        hollow = same_color(face, "white") and not same_color(edge, "white")
        artist.set(color=_ink(artist.get_color()), mec=_ink(edge))
        artist.set_markerfacecolor(ground if hollow else _ink(face))
    elif isinstance(artist, Patch) and artist is not getattr(artist.axes, "patch", None):
        artist.set_facecolor(_shade(artist.get_facecolor(), ground))
        artist.set_edgecolor(_shade(artist.get_edgecolor(), ground))
    elif isinstance(artist, Collection) and artist.get_array() is None:  # not on a colour scale
        artist.set_facecolor([_shade(c, ground) for c in to_rgba_array(artist.get_facecolor())])
        artist.set_edgecolor([_shade(c, ground) for c in to_rgba_array(artist.get_edgecolor())])


def _lightness(colour: Any) -> float:
    """From 0 to 1. What cannot be seen counts as neither dark nor pale."""
    return rgb_to_hls(*to_rgb(colour))[1] if to_rgba(colour)[3] else 0.5


def _with_lightness(colour: Any, lightness: float) -> Any:
    *rgb, alpha = to_rgba(colour)
    hue, _, saturation = rgb_to_hls(*rgb)
    return (*hls_to_rgb(hue, lightness, saturation), alpha)


def _ink(colour: Any) -> Any:
    """A colour for lines, points and words."""
    lightness = _lightness(colour)
    return _with_lightness(colour, 0.78 - lightness / 2) if lightness < 0.34 else colour


def _shade(colour: Any, ground: Any) -> Any:
    """A colour for an area. The style's own colours stay, and so does white."""
    own = [ground, *mpl.rcParams["axes.prop_cycle"].by_key().get("color", [])]
    if any(same_color(to_rgb(colour), to_rgb(other)) for other in own):
        return colour
    lightness = _lightness(colour)
    if 0.79 < lightness < 1:
        return _with_lightness(colour, 0.22)
    return _ink(colour) if lightness < 0.15 else colour
