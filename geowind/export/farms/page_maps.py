"""The two maps of a farm's page, as shapes in pixels that the template draws in SVG."""

from __future__ import annotations

import math
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
import shapely

from geowind import corridor
from geowind._arrays import Array
from geowind.atlas.metadata import StoredRule
from geowind.plot.map_labels import positions_of
from geowind.plot.map_style import text_width
from geowind.raster.grid import Bounds
from geowind.screening.farm_ground import ExcludedLand
from geowind.screening.farm_record import FarmRecord
from geowind.screening.networks import VoltageRange
from geowind.screening.rivers import river_lines

SIZE = 340  # pixels along a side

_CLOSE_UP_MARGIN = 1.45  # the map's side over the farm's
_NARROWEST_SURROUNDINGS_M = 36_000.0
_MOST_TOWNS = 8
_MOST_NUMBERED_TURBINES = 40
_FONT_SIZE = 9  # pixels, as in the style sheet
_EXCLUDED_COLOURS = {"water": "#a9cbe3", "lakes": "#93bcdb", "operating_farms": "#c9d4ee"}
_OTHER_EXCLUDED_COLOURS = (
    "#cfc8bd",
    "#d6d0e6",
    "#c5d6b4",
    "#dcb99a",
    "#e6dca5",
    "#b9b9b9",
    "#bfe0dc",
    "#ecc4bd",
)


class Mark(NamedTuple):
    kind: str  # the name of its symbol
    x: float
    y: float


class PageLabel(NamedTuple):
    """A text with its centre, in pixels."""

    kind: str
    text: str
    x: float
    y: float
    badge_width: float | None = None  # of the box around a candidate's number
    leader_start: tuple[float, float] | None = None  # where the line to that box starts


@dataclass
class PageMap:
    """A square of the grid. Shapes and marks are listed in the order in which they are drawn."""

    bounds: Bounds
    north: float  # degrees clockwise from the top of the map
    excluded: dict[str, str] = field(default_factory=dict)  # a path for each rule
    paths: dict[str, str] = field(default_factory=dict)  # by their kind
    marks: list[Mark] = field(default_factory=list)
    labels: list[PageLabel] = field(default_factory=list)
    _taken: list[shapely.Geometry] = field(default_factory=list)

    @classmethod
    def around(cls, shape: shapely.Geometry, side: float, north: float) -> PageMap:
        x, y = shapely.get_coordinates(shape.envelope.centroid)[0]
        page_map = cls((x - side / 2, y - side / 2, x + side / 2, y + side / 2), north)
        scale_bar, north_arrow = (0, SIZE - 30, 110, SIZE), (SIZE - 30, 0, SIZE, 40)
        page_map._taken += [shapely.box(*scale_bar), shapely.box(*north_arrow)]
        return page_map

    @property
    def metres_in_a_pixel(self) -> float:
        return (self.bounds[2] - self.bounds[0]) / SIZE

    @property
    def scale_bar(self) -> tuple[float, str]:
        """Its length in pixels, and its label."""
        longest = self.metres_in_a_pixel * SIZE / 4
        power = 10 ** math.floor(math.log10(longest))
        metres = max(step * power for step in (1, 2, 5) if step * power <= longest)
        label = f"{metres / 1000:g} km" if metres >= 1000 else f"{metres:g} m"
        return metres / self.metres_in_a_pixel, label

    def pixels(self, positions: Array) -> Array:
        return (positions - (self.bounds[0], self.bounds[3])) * (1, -1) / self.metres_in_a_pixel

    def path_of(self, shapes: Array | shapely.Geometry) -> str:
        clipped = shapely.clip_by_rect(shapes, *shapely.box(*self.bounds).buffer(50).bounds)
        parts = shapely.get_parts(shapely.simplify(clipped, self.metres_in_a_pixel / 3))
        dimensions = shapely.get_dimensions(parts)
        strokes = []
        for line in (*parts[dimensions == 1], *shapely.get_rings(parts[dimensions == 2])):
            points = self.pixels(shapely.get_coordinates(line))
            closing = "Z" if line.geom_type == "LinearRing" else ""
            strokes.append("M" + " ".join(f"{x:.1f},{y:.1f}" for x, y in points) + closing)
        return "".join(strokes)

    def add_path(self, kind: str, shapes: Array | shapely.Geometry) -> None:
        if path := self.path_of(shapes):
            self.paths[kind] = path

    def add_marks(self, kind: str, positions: Array) -> Array:
        """Give the indices of the positions that lie on the map."""
        pixels = self.pixels(positions)
        inside = np.flatnonzero(((pixels > 4) & (pixels < SIZE - 4)).all(axis=1))
        self.marks += [Mark(kind, *point.round(1)) for point in pixels[inside]]
        return inside

    def add_label(self, kind: str, text: str, position: Array) -> bool:
        """Put a text beside a point, where it covers no other. Say whether there was room."""
        x, y = self.pixels(position)
        width = _FONT_SIZE * text_width(text, is_bold=kind in ("line", "mast"))
        for left, top in ((5, -5), (-5 - width, -5), (-width / 2, -16), (-width / 2, 6)):
            box = shapely.box(x + left, y + top, x + left + width, y + top + 10)
            if shapely.box(2, 2, SIZE - 2, SIZE - 2).covers(box) and self._is_free(box):
                self._taken.append(box)
                centre = shapely.get_coordinates(box.centroid)[0].round(1)
                self.labels.append(PageLabel(kind, text, *centre))
                return True
        return False

    def keep_clear(self, shape: shapely.Geometry) -> None:
        self._taken.append(shapely.transform(shape, self.pixels))

    def _is_free(self, box: shapely.Geometry) -> bool:
        return not shapely.intersects(self._taken, box).any()


def close_up(record: FarmRecord, land: ExcludedLand) -> PageMap:
    """The farm's land and its turbines."""
    farm = record.farm
    page_map = _base_map(record, land, farm.shape, _CLOSE_UP_MARGIN * _longer_side(farm.shape))
    page_map.add_marks("operating-turbine", positions_of(record.context.neighbours.turbines))
    if farm.design:
        page_map.add_marks("turbine", farm.design.positions)
    if farm.design and len(farm.design.positions) <= _MOST_NUMBERED_TURBINES:
        marks = shapely.multipoints(farm.design.positions)
        page_map.keep_clear(marks.buffer(4 * page_map.metres_in_a_pixel))
        for label, position in zip(record.turbines["label"], farm.design.positions, strict=True):
            page_map.add_label("turbine", label, position)
    _add_places(page_map, record)
    return page_map


def surroundings(record: FarmRecord, land: ExcludedLand) -> PageMap:
    """The farm with its routes, its neighbours and the towns around."""
    farm = record.farm
    paths = [route.path for route in (farm.routes.grid, farm.routes.road) if route]
    shown = shapely.GeometryCollection([farm.shape, *paths])
    side = max(1.35 * _longer_side(shown), 3 * _longer_side(farm.shape), _NARROWEST_SURROUNDINGS_M)
    page_map = _base_map(record, land, shown, side)
    if shapely.contains_xy(shapely.box(*corridor.BOUNDS), record.row["lon"], record.row["lat"]):
        page_map.add_path("river", river_lines(record.context.crs))
    page_map.keep_clear(farm.shape.envelope)
    neighbours = record.context.neighbours
    page_map.add_marks("operating-turbine", positions_of(neighbours.turbines))
    if side > 30 * _longer_side(farm.shape):
        page_map.add_marks("farm", shapely.get_coordinates(farm.centre))
    _add_places(page_map, record)
    return page_map


def excluded_colours(maps: list[PageMap], rules: list[StoredRule]) -> dict[str, str]:
    """A colour for each rule that shows on these maps. It is the same on every page."""
    names = dict.fromkeys(name for page_map in maps for name in page_map.excluded)
    others = [rule["rule"] for rule in rules if rule["rule"] not in _EXCLUDED_COLOURS]
    palette = _OTHER_EXCLUDED_COLOURS
    colours = {name: palette[index % len(palette)] for index, name in enumerate(others)}
    return {name: (colours | _EXCLUDED_COLOURS)[name] for name in names}


def _base_map(
    record: FarmRecord, land: ExcludedLand, shown: shapely.Geometry, side: float
) -> PageMap:
    farm, context = record.farm, record.context
    page_map = PageMap.around(shown, side, farm.rose.north if farm.rose else 0.0)
    page_map.add_path("outside", shapely.box(*page_map.bounds).difference(record.metadata.region))
    excluded = land.excluded_in(page_map.bounds)
    # The smallest areas come last, so that a larger one does not hide them.
    for name, shape in sorted(excluded.items(), key=lambda item: -item[1].area):
        if path := page_map.path_of(shape):
            page_map.excluded[name] = path
    page_map.add_path("land", farm.shape)
    voltages = VoltageRange.for_farm(farm.means["capacity_mw"], context.voltage_limits)
    if "road" in context.networks:
        page_map.add_path("road", context.networks["road"].shapes)
    if "line" in context.networks:
        lines = context.networks["line"]
        suits = lines.suits(voltages)
        page_map.add_path("other-line", lines.shapes[~suits])
        page_map.add_path("line", lines.shapes[suits])
    for kind, route in (("new-road", farm.routes.road), ("new-line", farm.routes.grid)):
        if route:
            page_map.add_path(kind, route.path)
    return page_map


def _add_places(page_map: PageMap, record: FarmRecord) -> None:
    context, grid = record.context, record.farm.routes.grid
    if grid and not grid.path.is_empty and math.isfinite(grid.voltage_kv):
        end = shapely.get_coordinates(grid.path)[-1]
        page_map.add_label("line", f"{grid.voltage_kv:g} kV", end)
    if "substation" in context.networks:
        centres = shapely.centroid(context.networks["substation"].shapes)
        page_map.add_marks("substation", shapely.get_coordinates(centres))
    page_map.add_marks("operating-farm", positions_of(context.neighbours.unplaced_farms))
    masts = positions_of(context.masts)
    for index in page_map.add_marks("mast", masts):
        page_map.add_label("mast", context.masts["name"].iloc[index], masts[index])
    towns = positions_of(context.towns)
    on_map = np.flatnonzero(shapely.contains_xy(shapely.box(*page_map.bounds), *towns.T))
    for index in on_map[:_MOST_TOWNS]:
        if page_map.add_label("town", context.towns["name"].iloc[index], towns[index]):
            page_map.add_marks("town", towns[[index]])


def _longer_side(shape: shapely.Geometry) -> float:
    west, south, east, north = shape.bounds
    return max(east - west, north - south)
