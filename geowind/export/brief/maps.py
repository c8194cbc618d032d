"""The brief's maps, in pixels. They show what the print maps show, but need no figure."""

import base64
import io
import math
from typing import NamedTuple

import numpy as np
import shapely
from matplotlib.image import imsave

from geowind._arrays import Array
from geowind._shapes import densified
from geowind.export.farms.page_maps import SIZE, PageLabel, PageMap
from geowind.export.webmap_world import world_within
from geowind.plot.basemap import BaseMap
from geowind.plot.graticule import north_at
from geowind.plot.map_content import MapContent
from geowind.plot.map_labels import (
    CANDIDATE,
    FITTED_FARM,
    MAST,
    NEXT_MAST,
    PROSPECT,
    TOWN,
    UNUSED_FARM,
    MapLabel,
    Places,
    arrange_labels,
    positions_of,
)
from geowind.plot.maps import cell_colours
from geowind.plot.power_lines import LineGroup
from geowind.raster.geometry import reprojected
from geowind.raster.grid import LON_LAT, Grid, padded_bounds

_FONT_SIZE = 9.5  # pixels, as in the style sheet
_MOST_PIXELS_ACROSS = 600
_MARGIN_DEGREES = 0.5
#: The name of each symbol in the template, from the lowest on the map.
_SYMBOLS = {
    UNUSED_FARM: "unused-farm",
    FITTED_FARM: "operating-farm",
    MAST: "mast",
    CANDIDATE: "candidate",
    PROSPECT: "prospect",
    NEXT_MAST: "next-mast",
}


class BriefMap(NamedTuple):
    page: PageMap  # its paths, symbols and labels
    picture: str  # the cells, as a PNG in base64
    picture_box: tuple[float, float, float, float]  # left, top, width and height
    lines: list[tuple[LineGroup, str]]  # each with its path


def brief_map(content: MapContent, places: Places) -> BriefMap:
    """A square map of the content's view, or else of all its cells."""
    west, south, east, north = content.view or content.grid.bounds
    side = max(east - west, north - south) * (1 if content.view else 1.02)
    true_north = north_at(content.grid.crs, (west + east) / 2, (south + north) / 2)
    page = PageMap.around(shapely.box(west, south, east, north), side, true_north)
    _add_paths(page, content)
    for kind, symbol in _SYMBOLS.items():
        page.add_marks(symbol, positions_of(places[kind]))

    close_up = content.close_up.bounds if content.close_up else None
    named = {kind: rows for kind, rows in places.items() if kind in (*_SYMBOLS, TOWN)}
    for label in arrange_labels(named, page.bounds, SIZE / _FONT_SIZE, close_up):
        page.labels.append(_in_pixels(label, page))
        if label.kind == TOWN:
            page.add_marks("town", label.position[None])

    grid = content.grid
    step = math.ceil(max(grid.width, grid.height) / _MOST_PIXELS_ACROSS)
    if min(grid.width, grid.height) < step:
        step = 1
    left, top = page.pixels(np.array([grid.bounds[0], grid.bounds[3]]))
    width, height = np.array([grid.width, grid.height]) * grid.resolution / page.metres_in_a_pixel
    lines = [(group, page.path_of(group.shapes)) for group in content.lines]
    picture = base64.b64encode(png_bytes(cell_colours(content, step))).decode()
    return BriefMap(page, picture, (left, top, width, height), lines)


def png_bytes(pixels: Array) -> bytes:
    file = io.BytesIO()
    imsave(file, pixels, format="png", pil_kwargs={"compress_level": 3})
    return file.getvalue()


def _in_pixels(label: MapLabel, page: PageMap) -> PageLabel:
    place = page.pixels(label.position)
    centre = place + _FONT_SIZE * label.offset * (1, -1)
    text = PageLabel(_SYMBOLS.get(label.kind, "town"), label.text, *centre.round(1))
    if not label.is_badge:
        return text
    width = round(_FONT_SIZE * label.size[0], 1)
    return text._replace(badge_width=width, leader_start=tuple(place.round(1)))


def _base_map_of_world(page: PageMap, grid: Grid, rivers: Array) -> BaseMap:
    """For a square that reaches beyond the corridor's own base map."""
    # The margin keeps the edges that clipping makes off the map.
    view = Grid.covering(grid.crs, grid.resolution, page.bounds).lon_lat_bounds()
    world = world_within(padded_bounds(view, _MARGIN_DEGREES))
    land, borders, disputed = (
        reprojected(densified(world[name], _MARGIN_DEGREES), LON_LAT, grid.crs)
        for name in ("land", "borders", "disputed")
    )
    lines = np.concatenate([shapely.boundary(land), borders, disputed])
    return BaseMap(shapely.box(*page.bounds), land, rivers, lines)


def _add_paths(page: PageMap, content: MapContent) -> None:
    base = content.backdrop.base
    if base:
        if not base.frame.covers(shapely.box(*page.bounds)):
            base = _base_map_of_world(page, content.grid, base.rivers)
        page.add_path("sea", base.frame)
        page.add_path("countries", base.countries)
        page.add_path("borders", base.borders)
        page.add_path("rivers", base.rivers)
    page.add_path("extrapolated", content.backdrop.extrapolated)
    page.add_path("outlines", np.array(content.outlines, object))
    if content.close_up:
        page.add_path("frame", shapely.box(*content.close_up.bounds))
