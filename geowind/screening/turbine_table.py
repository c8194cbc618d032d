"""The table of proposed turbines."""

from functools import cache

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from geowind.farm.design import FarmDesign
from geowind.raster.grid import LON_LAT, Grid, project_points
from geowind.resource import annual_energy
from geowind.screening.places import lon_lat_frame

_TYPES = {
    "label": str,
    "lat": float,
    "lon": float,
    "elevation": float,
    "turbine": str,
    "hub_height_m": float,
    "rotor_m": float,
    "mean_speed": float,
    "gross_energy_mwh": float,
    "wake_loss": float,
    "neighbour_wake_loss": float,
    "annual_energy_mwh": float,
}


def turbine_table(design: FarmDesign | None, grid: Grid) -> gpd.GeoDataFrame:
    """One row for each turbine of a farm. `mean_speed` is the wind without any wake."""
    if design is None:
        return _no_turbines().copy()
    model = design.conditions.yield_model
    x, y = design.positions.T
    lon, lat = project_points(x, y, grid.crs, LON_LAT)
    columns = {
        "label": design.labels or [f"T{number + 1}" for number in range(len(lon))],
        "lat": lat,
        "lon": lon,
        "elevation": design.layers["elevation"],
        "turbine": model.turbine.name,
        "hub_height_m": model.hub_height,
        "rotor_m": model.turbine.rotor_m,
        "mean_speed": design.layers["mean_speed"],
        "gross_energy_mwh": annual_energy(design.gross_factors, model.turbine.rated_kw),
        "wake_loss": design.own_losses,
        "neighbour_wake_loss": design.neighbour_losses,
        "annual_energy_mwh": annual_energy(design.net_factors, model.turbine.rated_kw),
    }
    return lon_lat_frame(columns, shapely.points(design.positions), grid)


def ranked_turbines(tables: list[gpd.GeoDataFrame]) -> gpd.GeoDataFrame:
    """The turbines of all farms, each with the `rank` of its farm."""
    turbines = pd.concat(tables or [_no_turbines()], ignore_index=True)
    ranks = np.repeat(np.arange(1, len(tables) + 1), [len(table) for table in tables])
    turbines.insert(0, "rank", ranks.astype(np.int64))
    return turbines


@cache
def _no_turbines() -> gpd.GeoDataFrame:
    return gpd.GeoDataFrame(
        pd.DataFrame(columns=[*_TYPES]).astype(_TYPES), geometry=[], crs=LON_LAT
    )
