"""The area that each exclusion layer removes, without computing the wind."""

import math

import shapely

from geowind.raster.grid import Grid
from geowind.raster.tiling import Tiling
from geowind.screening.rules import Rule

_MOST_CELLS = 4_000_000


def counting_resolution(region: shapely.Geometry, resolution: float) -> float:
    """The project's cell size, or a multiple of it at which the cells can be counted quickly."""
    cell_count = region.envelope.area / resolution**2
    return resolution * math.ceil(math.sqrt(cell_count / _MOST_CELLS))


def excluded_areas(rules: list[Rule], grid: Grid, region: shapely.Geometry) -> dict[str, float]:
    """In km², by the cells whose centres are excluded, as an atlas counts them."""
    areas = {rule.name: rule.area for rule in rules if rule.area is not None}
    counts = dict.fromkeys(areas, 0)
    shapely.prepare(region)
    for tile in Tiling.of(grid).blocks_touching(region):
        is_inside = shapely.intersects_xy(region, *tile.centres())
        for name, area in areas.items():
            if area.shapes_in(tile.bounds, with_margin=True).size:
                counts[name] += int((area.covers_centres(tile) & is_inside).sum())
    return {name: count * (grid.resolution / 1000) ** 2 for name, count in counts.items()}
