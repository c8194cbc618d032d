"""Draw the outline of a farm on the atlas's own cells.

A farm starts as a square. The land that it must keep off is cut out, and the square is enlarged
until the rest has the farm's area.
"""

import math
from dataclasses import dataclass

import numpy as np
import shapely
from scipy.optimize import brentq

from geowind._arrays import Array, LayerValues
from geowind.atlas.cells import Cells
from geowind.raster.grid import Grid
from geowind.raster.rasterize import outlines
from geowind.screening.farm import FarmModel, with_p90_capacity_factor
from geowind.screening.site_scores import LARGEST_SIDE_RATIO, scoring_margin

#: A farm keeps this gap to unusable land and to other farms, so that outlines never touch.
CLEARANCE_M = 1.0


@dataclass(frozen=True)
class FarmSite:
    """A farm's outline, and the mean of each layer within it."""

    shape: shapely.Geometry
    means: dict[str, float]


def site_on(cells: Cells, farm: FarmModel, centre: Grid) -> FarmSite | None:
    """The site whose centre is this one cell. None if no farm fits."""
    resolution = centre.resolution
    window = centre.padded(scoring_margin(farm, resolution))
    layers = cells.read(window)
    (x,), (y,) = centre.x, centre.y

    is_usable = layers["excluded_by"] == 0
    unusable_land = outlines((~is_usable).astype(int), window).get(1, shapely.Polygon())
    unusable_land = unusable_land.buffer(CLEARANCE_M, join_style="mitre")
    half_side = _half_side_for(farm.choices.farm_area, x, y, unusable_land)
    if half_side is None:
        return None

    heights = _lengths_inside(window.y - y, resolution, half_side)
    widths = _lengths_inside(window.x - x, resolution, half_side)
    areas_inside = np.outer(heights, widths)
    shape = _square_without(unusable_land, x, y, half_side)
    return FarmSite(shape, _site_means(layers, is_usable, areas_inside))


def _square_without(
    unusable_land: shapely.Geometry, x: float, y: float, half_side: float
) -> shapely.Geometry:
    square = shapely.box(x - half_side, y - half_side, x + half_side, y + half_side)
    return square.difference(unusable_land)


def _half_side_for(
    area: float, x: float, y: float, unusable_land: shapely.Geometry
) -> float | None:
    """Half the side of the square that has this usable area. None if it would be too large."""

    def surplus_area(half_side: float) -> float:
        return _square_without(unusable_land, x, y, half_side).area - area

    smallest = math.sqrt(area) / 2
    largest = LARGEST_SIDE_RATIO * smallest
    if surplus_area(largest) < 0:
        return None
    # The search starts below the smallest square, which is itself the answer on open land.
    return brentq(surplus_area, 0.99 * smallest, largest, xtol=1e-6)


def _lengths_inside(offsets: Array, resolution: float, half_side: float) -> Array:
    """Along one axis, how much of each cell is in the square. Offsets are from its centre."""
    starts = np.maximum(offsets - resolution / 2, -half_side)
    ends = np.minimum(offsets + resolution / 2, half_side)
    return np.clip(ends - starts, 0, None)


def _site_means(layers: LayerValues, is_usable: Array, areas_inside: Array) -> dict[str, float]:
    weights = areas_inside[is_usable]
    means = {
        name: float(np.average(values[is_usable], weights=weights))
        for name, values in with_p90_capacity_factor(layers).items()
    }
    # Classes cannot be averaged, so the site takes the class that covers most of it.
    area_by_class = np.bincount(layers["wind_class"][is_usable].astype(int), weights)
    means["wind_class"] = int(area_by_class.argmax())
    return means
