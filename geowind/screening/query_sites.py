"""Assess the user's own points and areas, and say what excludes them."""

import os
import warnings
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely
from threadpoolctl import threadpool_limits

from geowind._arrays import Array, LayerValues
from geowind._batches import batches
from geowind._progress import Progress
from geowind.atlas.fitted_wind import FittedWind
from geowind.atlas.points import in_grid_crs, point_warnings
from geowind.atlas.variables import VARIABLES
from geowind.raster.grid import LON_LAT, project_points, wrap_longitude
from geowind.resource import annual_energy
from geowind.screening.connection import connection_words
from geowind.screening.curtailment import Curtailment
from geowind.screening.farm import FarmModel
from geowind.screening.land import LandConstraints
from geowind.screening.nearest_farm import nearest_farm_columns
from geowind.screening.places import nearest_place
from geowind.screening.rules import excluding_rules_by_row
from geowind.screening.site_samples import SAMPLES_IN_AN_AREA, SampledSites, sample_sites

# Each thread needs about 1 kB for each point that it samples at once.
_SAMPLES_AT_ONCE = 50_000
_MOST_THREADS = 4


@dataclass(frozen=True, eq=False)
class QuerySites:
    """The points and areas that a user asks about."""

    shapes: Array  # in longitude and latitude
    names: list[str]  # each may be empty
    columns: pd.DataFrame  # the user's index and other columns
    warnings: tuple[str, ...] = ()


def assess_sites(
    sites: QuerySites, wind: FittedWind, land: LandConstraints, farm: FarmModel, report: Progress
) -> tuple[gpd.GeoDataFrame, list[str]]:
    """A row for each site, and warnings about single sites."""
    report("Assessing the sites", 0)
    is_area = shapely.get_dimensions(sites.shapes) == 2
    centres = sites.shapes.copy()
    centres[is_area] = shapely.point_on_surface(sites.shapes[is_area])
    lons = wrap_longitude(shapely.get_x(centres), 0)
    lats = shapely.get_y(centres)
    x, y = in_grid_crs(wind, lons, lats)
    has_areas = is_area.any()

    def assess(batch: Array) -> tuple[dict[str, Any], LayerValues]:
        sampled = sample_sites(sites.shapes[batch], wind, land, farm.yield_model)
        columns = {
            **{name: sampled.means[name] for name in (*VARIABLES, *land.networks)},
            **_nearest_columns(wind, x[batch], y[batch]),
            "excluded_by": excluding_rules_by_row(land.rules, sampled.reasons),
            **_farm_columns(farm, sampled.means, is_connected=bool(land.networks)),
            **(_area_columns(sampled, farm) if has_areas else {}),
        }
        return columns, sampled.flags

    count = len(centres)
    columns: dict[str, Any] = {"name": sites.names} if any(sites.names) else {}
    columns |= {"lat": lats, "lon": lons, "height_m": farm.yield_model.hub_height}
    flags: LayerValues = {}
    all_batches = list(_nearby_batches(centres, np.where(is_area, SAMPLES_IN_AN_AREA, 1)))
    with _batch_mapper(len(all_batches)) as map_batches:
        for number, (batch_columns, batch_flags) in enumerate(map_batches(assess, all_batches)):
            _fill(columns, count, all_batches[number], batch_columns)
            _fill(flags, count, all_batches[number], batch_flags)
            report("Assessing the sites", (number + 1) / len(all_batches))

    curtailment = Curtailment(farm.yield_model.losses["curtailment"], wind.inputs.fleet.shortfall)
    lcoes = {name: columns[name] for name in ("lcoe", "connected_lcoe") if name in columns}
    columns |= curtailment.columns(**lcoes)
    table = pd.DataFrame(columns, index=sites.columns.index, copy=False)
    _add_own_columns(table, sites.columns)
    result = gpd.GeoDataFrame(table, geometry=sites.shapes.copy(), crs=LON_LAT, copy=False)
    result.attrs = {
        "result_columns": list(columns),
        "turbine": farm.yield_model.turbine.name,
        "layers": dict(wind.inputs.layers.descriptions),
        "rules": {rule.name: rule.description for rule in land.rules},
        "rules_without_data": list(land.rules_without_data),
        "connection": connection_words(farm.prices, land.networks, land.voltages),
        "curtailment": curtailment.to_dict(),
    }

    def label(index: int) -> str:
        return sites.names[index] or f"({lats[index]:g}, {lons[index]:g})"

    return result, point_warnings(wind, result, label, flags)


def _nearby_batches(centres: Array, sample_counts: Array) -> Iterator[Array]:
    """The indices of each batch. Its sites lie together, so the layers are read about once."""
    order = np.arange(len(centres))
    if sample_counts.sum() > _SAMPLES_AT_ONCE:
        order = np.argsort(gpd.GeoSeries(centres).hilbert_distance().to_numpy(), kind="stable")
    for part in batches(sample_counts[order], _SAMPLES_AT_ONCE):
        yield order[part]


@contextmanager
def _batch_mapper(batch_count: int) -> Iterator[Callable[..., Iterator[Any]]]:
    """A `map` that uses the cores. After an error or an interrupt, no further batch starts."""
    if batch_count == 1:
        yield map
        return
    # Libraries change the warning filters for a moment. In threads such a change can stay, and
    # would then hide the warnings about the sites.
    with threadpool_limits(1), warnings.catch_warnings():
        pool = ThreadPoolExecutor(min(os.cpu_count() or 1, _MOST_THREADS))
        try:
            yield pool.map
        finally:
            pool.shutdown(cancel_futures=True)


def _fill(columns: dict[str, Any], count: int, batch: Array, parts: dict[str, Any]) -> None:
    """Write a batch's part of each column. A list is a part of a column of objects."""
    for name, part in parts.items():
        values = np.fromiter(part, object) if isinstance(part, list) else np.asarray(part)
        if name not in columns:
            columns[name] = np.empty(count, values.dtype)
        columns[name][batch] = values


def _nearest_columns(wind: FittedWind, x: Array, y: Array) -> dict[str, Any]:
    ground = wind.network.ground
    mast_names = [mast.name for mast in wind.network.masts]
    masts = pd.DataFrame({"name": mast_names, "x": ground.x, "y": ground.y})
    is_measured = [not mast.is_modelled for mast in wind.network.masts]
    nearest_masts, mast_distance = nearest_place(masts.loc[is_measured], x, y)
    return {
        "nearest_mast": nearest_masts["name"].tolist(),
        "nearest_mast_distance": mast_distance,
        **nearest_farm_columns(_operating_farms(wind), x, y),
    }


def _operating_farms(wind: FittedWind) -> pd.DataFrame:
    """The name, x and y of each."""
    farms = wind.inputs.fleet.farms
    lon = [farm.lon for farm in farms]
    lat = [farm.lat for farm in farms]
    x, y = project_points(lon, lat, LON_LAT, wind.grid.crs)
    return pd.DataFrame({"name": [farm.name for farm in farms], "x": x, "y": y})


def _farm_columns(farm: FarmModel, means: LayerValues, is_connected: bool) -> dict[str, Any]:
    columns: dict[str, Any] = {}
    if is_connected:
        costs = farm.costs(means)
        columns["connection_usd"] = costs["connection_usd"]
        columns["connected_lcoe"] = costs["lcoe"]
        columns["connected_lcoe_p90"] = costs["lcoe_p90"]
    is_blank = np.isnan(means["mean_speed"])
    chance = farm.probability_below_tariff(means)
    columns["probability_below_tariff"] = np.where(is_blank, np.nan, chance)
    return columns


def _area_columns(sampled: SampledSites, farm: FarmModel) -> dict[str, Any]:
    area_km2 = sampled.area_km2
    capacity_mw = area_km2 * sampled.available * farm.choices.mw_per_km2
    return {
        "area_km2": area_km2,
        "available_km2": area_km2 * sampled.available,
        "capacity_mw": capacity_mw,
        "annual_energy_mwh": annual_energy(sampled.means["capacity_factor"], 1000 * capacity_mw),
    }


def _add_own_columns(table: pd.DataFrame, own: pd.DataFrame) -> None:
    """Add the user's columns to the results. One whose name is taken gets "_input" added."""
    result_names = set(table.columns)
    for position, name in enumerate(own.columns):
        values = own.iloc[:, position].array
        if name == "name" and own.columns.is_unique:
            table[name] = values  # in the user's own type, so that tables can be joined on it
            continue
        if name in result_names and _is_same(table[name].to_numpy(), np.asarray(values)):
            continue
        if name in table.columns or name == "geometry":
            while name in table.columns or name in own.columns or name == "geometry":
                name = f"{name}_input"
        table[name] = values


def _is_same(results: Array, given: Array) -> bool:
    if results.dtype.kind == "f" and given.dtype.kind in "iuf":
        return np.allclose(results, given, rtol=0, atol=1e-9, equal_nan=True)
    return all(str(result) == str(own) for result, own in zip(results, given, strict=True))
