"""The land, water and borders around any region, from a bundled outline of the world."""

from functools import cache
from pathlib import Path
from typing import NamedTuple

import numpy as np
import shapely

from geowind._arrays import Array
from geowind.raster.grid import Bounds, wrap_longitude

#: ``data/rebuild_world.py`` makes it from Natural Earth.
WORLD_FILE = Path(__file__).resolve().parent / "web" / "map" / "world.npz"
_MERCATOR_LIMIT_DEGREES = 85.05
_STEP_DEGREES = 0.001

_AREAS = ("land", "lakes")
_LINES = ("rivers", "borders", "disputed")
#: The frame fills a screen up to this many times as long as the region that it shows.
_FRAME_OVER_REGION = 6
_SMALLEST_FRAME_DEGREES = 30
_MOST_VERTICES = 80_000


class Surroundings(NamedTuple):
    """In degrees. Across the date line, longitudes go beyond ±180."""

    frame: Bounds  # the map cannot be moved beyond it
    shapes: dict[str, Array]
    countries: list[tuple[str, float, float]]  # name, latitude and longitude


def mercator_y(latitude: Array) -> Array:
    """Web Mercator's northing, on the scale of a longitude in degrees."""
    limited = np.clip(latitude, -_MERCATOR_LIMIT_DEGREES, _MERCATOR_LIMIT_DEGREES)
    return np.degrees(np.arcsinh(np.tan(np.radians(limited))))


def latitude_of(northing: Array) -> Array:
    """The inverse of `mercator_y`."""
    return np.degrees(np.arctan(np.sinh(np.radians(northing))))


def surroundings_of(region: Bounds) -> Surroundings:
    frame = _frame_around(region)
    west, south, east, north = frame
    shapes = world_within(frame)
    with np.load(WORLD_FILE) as world:
        names = world["country_names"].tolist()
        lons, lats = world["country_places"].T
    if sum(shapely.get_num_coordinates(each).sum() for each in shapes.values()) > _MOST_VERTICES:
        tolerance = (east - west) / 10_000
        shapes = {
            name: shapely.simplify(each, tolerance, preserve_topology=False)
            for name, each in shapes.items()
        }
    lons = wrap_longitude(lons, (west + east) / 2)
    countries = [
        (name, float(lat), float(lon))
        for name, lat, lon in zip(names, lats, lons, strict=True)
        if west < lon < east and south < lat < north
    ]
    return Surroundings(frame, shapes, countries)


def world_within(frame: Bounds) -> dict[str, Array]:
    """The land, lakes, rivers, borders and disputed borders, in degrees."""
    return {name: _clipped(shapes, frame) for name, shapes in _world().items()}


def write_world(shapes: dict[str, Array], country_names: list[str], country_places: Array) -> None:
    """Store each vertex as whole steps from the one before, which compress well."""
    arrays: dict = {"country_names": country_names, "country_places": country_places.round(2)}
    for name in (*_AREAS, *_LINES):
        # Plain rounding would make some polygons invalid, and those cannot be clipped.
        parts = shapely.get_parts(shapely.set_precision(shapes[name], _STEP_DEGREES))
        _, vertices, offsets = shapely.to_ragged_array(parts[~shapely.is_empty(parts)])
        steps = np.rint(vertices.T / _STEP_DEGREES).astype(np.int32)
        arrays[name] = np.ascontiguousarray(np.diff(steps, prepend=np.int32(0)))
        arrays |= {f"{name}_offsets_{level}": each for level, each in enumerate(offsets)}
    np.savez_compressed(WORLD_FILE, **arrays)


@cache
def _world() -> dict[str, Array]:
    with np.load(WORLD_FILE) as world:
        return {name: _shapes_in(world, name) for name in (*_AREAS, *_LINES)}


def _shapes_in(world: np.lib.npyio.NpzFile, name: str) -> Array:
    vertices = np.ascontiguousarray(_STEP_DEGREES * world[name].cumsum(axis=1).T)
    is_area = name in _AREAS
    kind = shapely.GeometryType.POLYGON if is_area else shapely.GeometryType.LINESTRING
    offsets = [world[f"{name}_offsets_{level}"] for level in range(2 if is_area else 1)]
    return shapely.from_ragged_array(kind, vertices, offsets)


def _frame_around(region: Bounds) -> Bounds:
    """A square on the screen, as far as the poles allow."""
    west, south, east, north = region
    bottom, top = mercator_y(np.array([south, north]))
    side = _FRAME_OVER_REGION * max(east - west, top - bottom)
    half_side = np.clip(side, _SMALLEST_FRAME_DEGREES, 360) / 2
    northings = np.clip((bottom + top) / 2 + np.array([-half_side, half_side]), -180, 180)
    south, north = latitude_of(northings).tolist()
    middle = (west + east) / 2
    return float(middle - half_side), south, float(middle + half_side), north


def _clipped(shapes: Array, frame: Bounds) -> Array:
    """The parts within a frame, which may reach across the date line."""
    west, south, east, north = frame
    parts = []
    for turn in (-360, 0, 360):
        if west - turn < 180 and east - turn > -180:
            inside = shapely.clip_by_rect(shapes, west - turn, south, east - turn, north)
            inside = inside[~shapely.is_empty(inside)]
            parts.append(shapely.transform(inside, np.array([turn, 0]).__add__))
    return np.concatenate(parts)
