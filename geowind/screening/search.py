"""Find the best sites for a farm, one after another.

Each site is outlined on the atlas's own cells, and the land around it is closed to later ones.
"""

import math
from collections.abc import Callable, Sequence

import shapely

from geowind._arrays import Array
from geowind.atlas.cells import Cells
from geowind.raster.grid import padded_bounds
from geowind.screening.best_scores import OpenCentres
from geowind.screening.farm import FarmModel
from geowind.screening.site_outline import CLEARANCE_M, FarmSite, site_on

_TRIES_FOR_EACH_SITE = 30


def find_sites(
    cells: Cells,
    farm: FarmModel,
    scores: Array,
    count: int,
    spacing: float,
    earlier_sites: Sequence[FarmSite] = (),
    accept: Callable[[FarmSite], bool] = lambda site: True,
) -> list[FarmSite]:
    """Up to `count` new sites, from the lowest of the `best_scores`. An infinite one is skipped.

    Each lies at least `spacing` m from the others, and from the `earlier_sites`.
    """
    centres = OpenCentres(cells, farm, scores)
    resolution = cells.grid.resolution
    half_side = math.sqrt(farm.choices.farm_area) / 2
    spacing = max(spacing, CLEARANCE_M)

    def close_around(site: FarmSite) -> None:
        """Close each cell whose square would come within `spacing` of the site's bounds."""
        centres.close(padded_bounds(site.shape.bounds, half_side), spacing)

    for earlier_site in earlier_sites:
        close_around(earlier_site)
    sites: list[FarmSite] = []
    for _ in range(_TRIES_FOR_EACH_SITE * count):
        centre = centres.best() if len(sites) < count else None
        if centre is None:
            break
        site = site_on(cells, farm, centre)
        if site and _keeps_spacing(site, [*earlier_sites, *sites], spacing) and accept(site):
            sites.append(site)
            close_around(site)
            failing_reach = 0
        else:
            # The nearest cells would fail for the same reason, and would use up the tries.
            failing_reach = int(half_side / 2 / resolution)
        centres.close(centre.padded(failing_reach).bounds, resolution / 4)
    return sites


def _keeps_spacing(site: FarmSite, others: list[FarmSite], spacing: float) -> bool:
    taken_land = [other.shape for other in others]
    # Exactly the spacing is far enough, whatever the rounding.
    return not shapely.dwithin(site.shape, taken_land, spacing - 1e-6).any()
