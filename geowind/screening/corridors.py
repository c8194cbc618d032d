"""Wind corridors: connected areas of good wind, with what could be built in them."""

import geopandas as gpd
import numpy as np
import shapely
from scipy import ndimage

from geowind._arrays import Array, LayerValues
from geowind.atlas.cells import Cells
from geowind.atlas.model import SUPPORTED
from geowind.raster.grid import Grid
from geowind.raster.rasterize import outlines
from geowind.resource import annual_energy
from geowind.screening.context import ScreeningContext
from geowind.screening.farm import FarmModel, with_p90_capacity_factor
from geowind.screening.places import location_columns, lon_lat_frame, mast_support_labels

_MOST_CORRIDORS = 200
_WITH_DIAGONALS = np.ones((3, 3))  # cells that share only a corner are connected too


def corridor_table(cells: Cells, context: ScreeningContext, farm: FarmModel) -> gpd.GeoDataFrame:
    """One row for each corridor, from the largest down to the smallest that holds one farm.

    The means and totals are those of a corridor's available land.
    """
    grid = cells.thinned.grid
    layers = with_p90_capacity_factor(cells.thinned.layers)
    has_good_wind = _has_good_wind(layers, farm)
    patches, patch_count = ndimage.label(has_good_wind, _WITH_DIAGONALS)

    is_available = has_good_wind & (layers["excluded_by"] <= 0)
    available_patches = patches[is_available]
    cell_counts = np.bincount(available_patches, minlength=patch_count + 1)
    available_km2 = cell_counts * (grid.resolution / 1000) ** 2
    capacity_mw = available_km2 * farm.choices.mw_per_km2
    largest = np.argsort(-cell_counts, kind="stable")[:_MOST_CORRIDORS]
    corridors = largest[capacity_mw[largest] >= farm.choices.farm_mw]

    def corridor_means(values: Array) -> Array:
        sums = np.bincount(available_patches, values[is_available], patch_count + 1)
        return sums[corridors] / cell_counts[corridors]

    means = {name: corridor_means(values) for name, values in layers.items()}
    supported_share = corridor_means(layers["mast_support"] >= SUPPORTED)
    shapes = _patch_outlines(patches, corridors, grid)
    costs = farm.costs(means)
    columns = {
        "rank": np.arange(1, corridors.size + 1),
        **location_columns(shapely.point_on_surface(shapes), cells.grid, cells.region, context),
        "basis": mast_support_labels(supported_share < 0.5),
        "supported_share": supported_share,
        "area_km2": shapely.area(shapes) / 1e6,
        "available_km2": available_km2[corridors],
        "capacity_mw": capacity_mw[corridors],
        "annual_energy_mwh": annual_energy(means["capacity_factor"], 1000 * capacity_mw[corridors]),
        "mean_speed": means["mean_speed"],
        "speed_uncertainty": means["speed_uncertainty"],
        "lcoe": costs["lcoe"],
        "lcoe_p90": costs["lcoe_p90"],
    }
    return lon_lat_frame(columns, shapes, cells.grid)


def _has_good_wind(layers: LayerValues, farm: FarmModel) -> Array:
    """By wind class if the project sets one, and otherwise by cost."""
    if farm.choices.corridor_class:
        return layers["wind_class"] >= farm.choices.corridor_class
    highest_lcoe = farm.choices.corridor_lcoe or farm.tariff
    return np.less(farm.costs(layers)["lcoe"], highest_lcoe)


def _patch_outlines(patches: Array, chosen: Array, grid: Grid) -> Array:
    """The outlines of the chosen patches, in the order of `chosen`."""
    rank_of_patch = np.zeros(patches.max() + 1, int)
    rank_of_patch[chosen] = np.arange(1, chosen.size + 1)
    outline_by_rank = outlines(rank_of_patch[patches], grid)
    return np.array(list(outline_by_rank.values()), object)
