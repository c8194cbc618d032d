"""What maps are drawn on: the atlas's relief, and the bundled coast, borders and rivers."""

from typing import NamedTuple

import numpy as np
import shapely

from geowind import corridor
from geowind._arrays import Array, LayerValues
from geowind._shapes import densified
from geowind.atlas.cells import Cells
from geowind.atlas.model import SUPPORTED
from geowind.io.layers.features import FeatureReader
from geowind.raster.geometry import in_lon_lat, reprojected
from geowind.raster.grid import LON_LAT, Grid
from geowind.raster.rasterize import outlines
from geowind.screening.rivers import river_lines
from geowind.terrain.slope import gradient

#: The layers that a backdrop is made from.
BACKDROP_LAYERS = ("elevation", "mast_support")

#: The largest share by which a slope makes a colour lighter or darker.
_MOST_SHADE = 0.22
_SIMPLIFY_TOLERANCE_M = 20
_FRAME_MARGIN_M = 1000


class BaseMap(NamedTuple):
    """Shapes in the grid's CRS. The sea is the part of the frame that no country covers."""

    frame: shapely.Geometry
    countries: Array
    rivers: Array
    borders: Array  # and coasts, without the edges that the frame cuts


class Backdrop(NamedTuple):
    """What the maps of all layers have in common."""

    base: BaseMap | None  # only the bundled corridor has one
    relief: Array  # what light from the north-west multiplies a colour by; 1 on flat ground
    extrapolated: shapely.Geometry  # the land that has no mast or operating farm near


def backdrop_of(cells: Cells) -> Backdrop:
    """The backdrop of an atlas, on its thinned grid."""
    return backdrop_on_grid(cells.thinned.layers, cells.thinned.grid, cells.region)


def backdrop_on_grid(layers: LayerValues, grid: Grid, region: shapely.Geometry) -> Backdrop:
    """The backdrop of any grid that has the `BACKDROP_LAYERS`."""
    return Backdrop(
        base=_base_map(region, grid),
        relief=_hillshade(layers["elevation"], grid.resolution),
        extrapolated=_extrapolated_area(layers["mast_support"], grid),
    )


def _hillshade(elevation: Array, resolution: float) -> Array:
    rise_to_east, rise_to_north = gradient(elevation, resolution)
    # Coarse cells flatten slopes, so they are exaggerated more.
    exaggeration = 4 * (resolution / 100) ** 0.3
    tilt_to_light = exaggeration * (rise_to_east - rise_to_north) / 2**0.5
    shade = np.nan_to_num(np.tanh(tilt_to_light))
    return (1 + _MOST_SHADE * shade).astype(np.float32)


def _extrapolated_area(mast_support: Array, grid: Grid) -> shapely.Geometry:
    return outline_of(mast_support < SUPPORTED, grid).simplify(grid.resolution)


def outline_of(is_inside: Array, grid: Grid) -> shapely.Geometry:
    """The cells where a mask is true, as one shape. It is empty if there are none."""
    return outlines(is_inside.astype(int), grid).get(1, shapely.MultiPolygon())


def _base_map(region: shapely.Geometry, grid: Grid) -> BaseMap | None:
    frame_lon_lat = shapely.box(*corridor.BOUNDS)
    if not frame_lon_lat.buffer(0.01).covers(in_lon_lat(region, grid)):
        return None
    frame = reprojected(densified(frame_lon_lat, 0.1), LON_LAT, grid.crs)
    countries = FeatureReader(grid).shapes(corridor.COUNTRIES)
    countries = shapely.simplify(countries, _SIMPLIFY_TOLERANCE_M)
    rivers = shapely.simplify(river_lines(grid.crs), _SIMPLIFY_TOLERANCE_M)
    borders = shapely.intersection(shapely.boundary(countries), frame.buffer(-_FRAME_MARGIN_M))
    return BaseMap(frame, countries, rivers, borders)
