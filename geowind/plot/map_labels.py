"""Choose where a map's names and numbers go, so that none covers another, or a symbol.

It draws nothing, so it serves both Matplotlib and the brief's SVG. Its lengths are in units of the
font size, with y upwards.
"""

from typing import NamedTuple

import numpy as np
import pandas as pd

from geowind._arrays import Array
from geowind.plot.map_style import text_width
from geowind.plot.style import label
from geowind.raster.grid import Bounds

# The kinds of place. These are also their titles in a legend.
MAST = "Mast"
FITTED_FARM = "Operating farm"
UNUSED_FARM = "Operating farm, unused"
CANDIDATE = "Candidate farm"
PROSPECT = "Unmeasured prospect"
NEXT_MAST = "Next mast"
TOWN = "Town"
PROVINCE = "Province"

#: For each kind, a table with the columns name, x and y. The most important rows come first.
Places = dict[str, pd.DataFrame]

_SYMBOL_RADII = {
    MAST: 0.5,
    FITTED_FARM: 0.25,
    UNUSED_FARM: 0.25,
    CANDIDATE: 0.3,
    PROSPECT: 0.3,
    NEXT_MAST: 0.45,
}
_LONGEST_NAME = 24
_TEXT_HEIGHT = 1.15
_BADGE_HEIGHT = 1.45
_MOST_NUMBERS = 40
_MOST_NAMES = 14  # of each kind
_MOST_TRIED = 300
_LEADING_RANKS = 5
_TOWN_SPACING = 7.5
#: A map that is narrower than this has no room for such names.
_LEAST_WIDTH_FOR_NAMES = 26
_LEAST_WIDTH_FOR_TOWNS = 32

# Right, left, above and below, and then the corners.
_SIDES = np.array([(1, 0), (-1, 0), (0, 1), (0, -1), (1, 1), (-1, 1), (1, -1), (-1, -1)])
_LEADER_GAPS = (1.2, 2.2, 3.4)
_MOST_LONG_LEADERS = 6  # more would cross each other, and hide the map


class MapLabel(NamedTuple):
    kind: str
    text: str
    position: Array  # of its place, in metres
    offset: Array  # from there to the centre of the text
    size: Array  # width and height

    @property
    def is_badge(self) -> bool:
        """Whether it is a candidate's number, in a box of its own."""
        return self.kind in (CANDIDATE, PROSPECT)


def arrange_labels(
    places: Places, view: Bounds, width: float, unlabelled: Bounds | None = None
) -> list[MapLabel]:
    """The labels that have room on a map which is `width` font sizes wide.

    Places within `unlabelled` get none, because a close-up shows them.
    """
    sheet = _LabelSheet(view, width)
    for kind, radius in _SYMBOL_RADII.items():
        if kind in places:
            sheet.reserve(positions_of(places[kind]), radius)

    def rows(kind: str) -> list[tuple[str, Array]]:
        if kind not in places:
            return []
        positions = positions_of(places[kind])
        is_shown = is_within(positions, view)
        if unlabelled:
            is_shown &= ~is_within(positions, unlabelled)
        names = places[kind]["name"].to_numpy()[is_shown][:_MOST_TRIED]
        shown = [label(str(name), _LONGEST_NAME) for name in names]
        return list(zip(shown, positions[is_shown], strict=False))

    sites = [(kind, *row) for kind in (CANDIDATE, PROSPECT) for row in rows(kind)]
    sites.sort(key=lambda site: int(site[1]))
    is_small = width < _LEAST_WIDTH_FOR_NAMES
    for kind, rank, position in sites[: _LEADING_RANKS if is_small else _MOST_NUMBERS]:
        sheet.add_badge(kind, rank, position)
    if is_small:
        return sheet.labels

    # Without masts, the farms are the only landmarks that every project has.
    landmark = MAST if len(places[MAST]) else FITTED_FARM
    mast_names = {name for name, _ in rows(MAST)}
    towns = [row for row in rows(TOWN) if row[0] not in mast_names]
    if width < _LEAST_WIDTH_FOR_TOWNS:
        towns = []
    sheet.add_names(NEXT_MAST, rows(NEXT_MAST))
    sheet.add_names(landmark, rows(landmark))
    if width >= _LEAST_WIDTH_FOR_TOWNS:
        sheet.add_names(PROVINCE, [(name.upper(), position) for name, position in rows(PROVINCE)])
    sheet.add_names(TOWN, towns, _TOWN_SPACING)
    return sheet.labels


def positions_of(places: pd.DataFrame) -> Array:
    return np.column_stack([places["x"].to_numpy(float), places["y"].to_numpy(float)])


def is_within(positions: Array, bounds: Bounds) -> Array:
    west, south, east, north = bounds
    x, y = positions.T
    return (west <= x) & (x <= east) & (south <= y) & (y <= north)


class _LabelSheet:
    """The boxes that are taken on a map, each as its centre and half its size."""

    def __init__(self, view: Bounds, width: float) -> None:
        self.origin = np.array(view[:2])
        self.metres_per_unit = (view[2] - view[0]) / width
        self.size = (view[2:] - self.origin) / self.metres_per_unit
        self.labels: list[MapLabel] = []
        self.long_leaders = 0
        scale_bar = ((0.1 * width, 0), (0.16 * width, 0.03 * self.size[1] + 2.4))
        north_arrow = (self.size, (0.035 * width + 1.2, 5))
        self.centres = np.array([scale_bar[0], north_arrow[0]], float)
        self.halves = np.array([scale_bar[1], north_arrow[1]], float)

    def reserve(self, positions: Array, radius: float) -> None:
        self._take(self._on_sheet(positions), np.full(positions.shape, radius))

    def add_badge(self, kind: str, rank: str, position: Array) -> None:
        """On its site if it hides nothing there. Otherwise nearby, where a line leads to it."""
        size = np.array([max(0.66 * len(rank) + 0.45, _BADGE_HEIGHT), _BADGE_HEIGHT])
        is_own_symbol = (self.centres == self._on_sheet(position)).all(axis=1)
        is_own_symbol &= self.halves[:, 0] == _SYMBOL_RADII[kind]
        on_site = MapLabel(kind, rank, position, np.zeros(2), size)
        if self._add(on_site, np.zeros((1, 2)), ~is_own_symbol):
            return
        if self._add(on_site, _offsets_around(size, (0.6,))):
            return
        if self.long_leaders < _MOST_LONG_LEADERS:
            self.long_leaders += self._add(on_site, _offsets_around(size, _LEADER_GAPS))

    def add_names(self, kind: str, rows: list[tuple[str, Array]], spacing: float = 0) -> None:
        """A name keeps the spacing from every earlier one, even if that one found no room."""
        named = np.empty((0, 2))
        for index, (name, position) in enumerate(rows):
            point = self._on_sheet(position)
            is_crowded = (np.hypot(*(named - point).T) < spacing).any()
            dot = np.array([0.2, 0.2])
            # The largest town is a landmark, even where a symbol touches its dot.
            is_covered = kind == TOWN and index > 0 and not self._is_free(point[None], dot)[0]
            if is_crowded or is_covered:
                continue
            named = np.vstack([named, point])
            size = np.array([text_width(name, is_bold=kind != TOWN), _TEXT_HEIGHT])
            offsets = _offsets_around(size, (0.4, 0.9) if kind == TOWN else (0.65,))
            if kind == NEXT_MAST:  # they stand in rows, where a name between two fits either
                offsets = np.roll(offsets, -2, axis=0)
            if kind == PROVINCE:
                offsets = np.array([(0, 0), (0, 2), (0, -2)])
            if self._add(MapLabel(kind, name, position, np.zeros(2), size), offsets):
                self._take(point[None], dot[None])
            if len(named) == _MOST_NAMES:
                return

    def _add(self, text: MapLabel, offsets: Array, obstacles: Array | None = None) -> bool:
        """Take the first of the offsets that is free. Say whether there was one."""
        centres = self._on_sheet(text.position) + offsets
        free = np.flatnonzero(self._is_free(centres, text.size / 2, obstacles))
        if free.size:
            self._take(centres[free[:1]], text.size[None] / 2)
            self.labels.append(text._replace(offset=offsets[free[0]]))
        return bool(free.size)

    def _is_free(self, centres: Array, half: Array, obstacles: Array | None = None) -> Array:
        overlaps = (np.abs(centres[:, None] - self.centres) < half + self.halves).all(axis=2)
        if obstacles is not None:
            overlaps &= obstacles
        is_inside = ((centres > half + 0.2) & (centres < self.size - half - 0.2)).all(axis=1)
        return is_inside & ~overlaps.any(axis=1)

    def _take(self, centres: Array, halves: Array) -> None:
        self.centres = np.vstack([self.centres, centres])
        self.halves = np.vstack([self.halves, halves])

    def _on_sheet(self, positions: Array) -> Array:
        return (positions - self.origin) / self.metres_per_unit


def _offsets_around(size: Array, gaps: tuple[float, ...]) -> Array:
    """The centres of a box that stands at each gap from a point, on each of its sides."""
    directions = _SIDES / np.hypot(*_SIDES.T)[:, None]
    return np.vstack([_SIDES * size / 2 + gap * directions for gap in gaps])
