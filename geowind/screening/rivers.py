"""The large rivers of the bundled corridor.

Coarse land cover shows no rivers. These lines are too rough to exclude land by, so they are only
drawn, and named in a candidate's note.
"""

from functools import cache, lru_cache

import geopandas as gpd

from geowind import corridor
from geowind._arrays import Array
from geowind._shapes import densified
from geowind.raster.geometry import EDGE_STEP_DEGREES, in_lon_lat, reprojected
from geowind.raster.grid import LON_LAT, Grid


@lru_cache(maxsize=4)
def river_lines(crs: str) -> Array:
    """The rivers in the CRS of a grid that reaches into the corridor."""
    lines = densified(_rivers().geometry.to_numpy(), EDGE_STEP_DEGREES)
    return reprojected(lines, LON_LAT, crs)


def crossing_rivers(shapes: Array, grid: Grid) -> list[str | None]:
    """The name of the river that crosses each shape, or None. The grid may lie anywhere."""
    rivers = _rivers()
    crossing = [rivers["name"][rivers.intersects(shape)] for shape in in_lon_lat(shapes, grid)]
    return [next(iter(names), None) for names in crossing]


@cache
def _rivers() -> gpd.GeoDataFrame:
    return gpd.read_file(corridor.RIVERS)
