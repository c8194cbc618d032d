"""The look of a map's hatch, exclusions and text, and the sizes that suit a map's width."""

from dataclasses import dataclass
from functools import cache
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.font_manager import FontProperties
from matplotlib.patches import Patch
from matplotlib.patheffects import withStroke
from matplotlib.textpath import text_to_path

from geowind.plot.axes import POINTS_PER_INCH, size_in_points
from geowind.plot.palette import INK
from geowind.plot.style import label

#: A white edge that keeps text readable on any colour.
HALO = [withStroke(linewidth=1.8, foreground="white")]

#: Excluded land has this colour in place of its own. No band of a print map is grey.
EXCLUDED_COLOUR = "#92969b"

HATCH_LINE_WIDTH = 0.4
HATCH: dict[str, Any] = {
    "facecolor": "none",
    "edgecolor": f"{INK['hatch']}55",
    "hatch": "////",
    "linewidth": 0,
}
# Before Matplotlib 3.10, this width can be set only in rcParams.
if hasattr(Patch, "set_hatch_linewidth"):
    HATCH["hatch_linewidth"] = HATCH_LINE_WIDTH

#: A map that is narrower than this gets smaller symbols and text, down to the smallest scales.
_FULL_SIZE_WIDTH_POINTS = 330
_SMALLEST_SYMBOL_SCALE = 0.6
_SMALLEST_TEXT_SCALE = 0.8

#: The font has every Latin letter up to here. Measuring one that it lacks gives a warning.
_LAST_MEASURED_LETTER = 0x24F


@dataclass(frozen=True)
class MapSizes:
    """A map's width and height in points, and what its symbols and text are scaled by."""

    width: float
    height: float
    symbol_scale: float
    text_scale: float


def map_sizes(ax: Axes, aspect: float) -> MapSizes:
    """The sizes for the largest map of this height over width that fits the axes."""
    axes_width, axes_height = size_in_points(ax)
    width = min(axes_width, axes_height / aspect)
    scale = width / _FULL_SIZE_WIDTH_POINTS
    return MapSizes(
        width=width,
        height=width * aspect,
        symbol_scale=float(np.clip(scale, _SMALLEST_SYMBOL_SCALE, 1)),
        text_scale=float(np.clip(scale, _SMALLEST_TEXT_SCALE, 1)),
    )


def text_width(text: str, is_bold: bool = False) -> float:
    """In units of the font size. It adds up the letters, because measuring each text is slow."""
    return sum(_letter_width(letter, is_bold) for letter in text)


@cache
def _letter_width(letter: str, is_bold: bool) -> float:
    if ord(letter) > _LAST_MEASURED_LETTER or not letter.isprintable():
        return 1.0
    font = FontProperties(family="DejaVu Sans", weight="bold" if is_bold else "normal", size=1)
    return text_to_path.get_text_width_height_descent(letter, font, ismath=False)[0]


def fitted_text(
    text: str, inches: float, font_size: float, suffix: str = "", is_bold: bool = False
) -> str:
    """A user's text and a suffix. The text is cut short if both are wider than this."""
    room = inches * POINTS_PER_INCH / font_size
    longest = min(len(text), int(4 * room))
    while longest > 1 and text_width(label(text, longest) + suffix, is_bold) > room:
        longest -= 1
    return label(text, longest) + suffix
