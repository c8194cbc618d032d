"""Check a grid before its cells are computed: its size, and how well the layers serve it."""

import numpy as np

from geowind._arrays import Array
from geowind.atlas.fitted_wind import FittedWind
from geowind.errors import ProjectError
from geowind.raster.geometry import points_within
from geowind.raster.sampling import Raster, Uniform
from geowind.raster.smooth_field import SmoothField

MAX_CELLS = 2_000_000_000  # within the region
MAX_BOX_CELLS = 10_000_000_000  # within its bounding box, where blank cells cost little
_FINER_THAN_TERRAIN = 3  # a ratio of sizes
_SEES_HILLS_M = 100.0
_COVERAGE_POINTS = 2000
_NOTABLY_BLANK = 0.02


def check_size(wind: FittedWind) -> None:
    grid = wind.grid
    counts = {
        "the region": (round(wind.region.area / grid.resolution**2), MAX_CELLS),
        "the box around the region": (grid.width * grid.height, MAX_BOX_CELLS),
    }
    for place, (count, limit) in counts.items():
        if count > limit:
            raise ProjectError(
                wind.inputs.project_source,
                f"{place} would have {count:,} cells, and the limit is {limit:,}",
                "Use a coarser resolution or a smaller region.",
            )
    if wind.region.area < 4 * grid.resolution**2:
        raise ProjectError(
            wind.inputs.project_source,
            f"the region is smaller than four cells of {grid.resolution:g} m",
            "Use a finer resolution or a larger region.",
        )


def blank_shares(wind: FittedWind) -> dict[str, float]:
    """For each layer that leaves a notable part of the region blank, the share of that part."""
    x, y = points_within(wind.region, _COVERAGE_POINTS).T
    is_blank = {name: _is_blank(layer, x, y) for name, layer in wind.surface.layers.items()}
    backgrounds = wind.surface.log_backgrounds
    if backgrounds:
        is_blank["background"] = np.all([_is_blank(each, x, y) for each in backgrounds], axis=0)
    shares = {name: float(blank.mean()) for name, blank in is_blank.items()}
    return {name: share for name, share in shares.items() if share > _NOTABLY_BLANK}


def _is_blank(layer: Raster | SmoothField | Uniform | None, x: Array, y: Array) -> Array:
    if isinstance(layer, SmoothField):
        return np.isnan(layer.sample(x, y))
    if isinstance(layer, Raster):
        return ~layer.has_data(x, y)
    return np.zeros(x.shape, bool)


def grid_warnings(wind: FittedWind, blank: dict[str, float]) -> list[str]:
    """Warnings about cells that do not suit the elevation layer, and about `blank_shares`."""
    warnings = _resolution_warnings(wind)
    for name, share in blank.items():
        source = wind.inputs.layers.descriptions.get(name)
        layer = f"the {name} layer ({source})" if source else f"the {name} layer"
        warnings.append(
            f"{share:.0%} of the region is blank, because {layer} has no data there. Give a "
            "layer that covers the region, or make the region smaller."
        )
    return warnings


def _resolution_warnings(wind: FittedWind) -> list[str]:
    elevation = wind.surface.elevation
    size = wind.grid.resolution
    if not isinstance(elevation, Raster):
        return []
    if elevation.pixel_size() > _FINER_THAN_TERRAIN * size:
        return [
            f"Cells of {size:g} m add no detail to an elevation layer whose pixels are "
            f"{elevation.pixel_size():,.0f} m."
        ]
    if elevation.block > _FINER_THAN_TERRAIN and size > _SEES_HILLS_M:
        return [
            f"Cells of {size:g} m smooth the elevation layer's hills, so speed-up, slope and "
            "RIX are too low."
        ]
    return []
