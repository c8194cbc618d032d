"""Say where something lies: by its nearest town and mast, and by its province and zone."""

from collections import Counter
from typing import Any

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely
from scipy.spatial import KDTree

from geowind._arrays import Array
from geowind.raster.geometry import in_lon_lat
from geowind.raster.grid import LON_LAT, Grid, project_points
from geowind.screening.context import ScreeningContext
from geowind.units import compass_point

# A town this near counts as in the region, because a port may lie beyond a generalised coast.
_TOWN_TOLERANCE_M = 5000.0


def location_columns(
    points: Array,
    grid: Grid,
    region: shapely.Geometry,
    context: ScreeningContext,
    has_distance_in_name: bool = False,
) -> dict[str, Any]:
    """The columns that say where these points are.

    A point is named after the nearest town of the region, as "Thatta NW" or as "12 km NW of
    Thatta". In a region without towns, it is named after the nearest mast or operating farm.
    """
    x = shapely.get_x(points)
    y = shapely.get_y(points)
    lon, lat = project_points(x, y, grid.crs, LON_LAT)
    masts, mast_distance = nearest_place(context.measured_masts, x, y)
    towns, town_distance = nearest_place(_towns_in(region, context.towns), x, y)
    landmarks = towns
    if landmarks["name"].isna().any():
        has_masts = len(context.masts) > 0
        landmarks, _ = nearest_place(context.masts if has_masts else context.farms, x, y)
    naming = _names_by_distance if has_distance_in_name else _names_by_bearing
    return {
        "name": _number_repeats(naming(landmarks, x, y)),
        "province": [None] * len(points),  # the column exists even if no provinces are known
        **{kind: _zone_names(points, zones) for kind, zones in context.zones.items()},
        "lat": lat,
        "lon": lon,
        "nearest_town": list(towns["name"]),
        "nearest_town_distance": town_distance,
        "nearest_mast": list(masts["name"]),
        "nearest_mast_distance": mast_distance,
    }


def nearest_place(places: pd.DataFrame, x: Array, y: Array) -> tuple[pd.DataFrame, Array]:
    """The row of `places` that is nearest to each point, and its distance in m.

    Without any place, each point gets a row without a name, and no distance.
    """
    if places.empty:
        nowhere = pd.DataFrame({"name": [None] * x.size, "x": np.nan, "y": np.nan})
        return nowhere, np.full(x.size, np.nan)
    tree = KDTree(places[["x", "y"]].to_numpy())
    distance, index = tree.query(np.column_stack([x, y]))
    return places.iloc[index], distance


def mast_support_labels(is_unmeasured: Array) -> Array:
    """The column `basis`, which says whether the mapped wind rests on masts nearby."""
    return np.where(is_unmeasured, "unmeasured", "near masts")


def lon_lat_frame(columns: dict[str, Any], shapes: Array, grid: Grid) -> gpd.GeoDataFrame:
    """A result table with these shapes in longitude and latitude. Infinite values become NaN."""
    table = pd.DataFrame(columns, range(len(shapes))).replace(np.inf, np.nan)
    return gpd.GeoDataFrame(table, geometry=list(in_lon_lat(shapes, grid)), crs=LON_LAT)


def _towns_in(region: shapely.Geometry, towns: pd.DataFrame) -> pd.DataFrame:
    points = shapely.points(towns[["x", "y"]].to_numpy(float))
    return towns[shapely.dwithin(points, region, _TOWN_TOLERANCE_M)]


def _names_by_bearing(landmarks: pd.DataFrame, x: Array, y: Array) -> list[str]:
    """Each landmark's name, and in which of eight directions its point lies from it."""
    bearings = np.degrees(np.arctan2(x - landmarks["x"], y - landmarks["y"]))
    names = []
    for landmark, bearing in zip(landmarks["name"], bearings, strict=True):
        direction = compass_point(45 * round(bearing / 45))
        names.append(f"{landmark} {direction}")
    return names


def _names_by_distance(landmarks: pd.DataFrame, x: Array, y: Array) -> list[str]:
    """Names that are alike get a finer distance, and a finer direction, until they differ."""
    east, north = x - landmarks["x"].to_numpy(), y - landmarks["y"].to_numpy()
    bearings = np.degrees(np.arctan2(east, north))
    places = list(zip(landmarks["name"], np.hypot(east, north) / 1000, bearings, strict=True))

    def names_with(decimals: int, step: float) -> list[str]:
        return [
            f"{distance:,.{decimals}f} km {compass_point(step * round(bearing / step))} of {name}"
            if round(distance, decimals)
            else f"At {name}"
            for name, distance, bearing in places
        ]

    names = names_with(0, 45)
    for finer_names in (names_with(0, 22.5), names_with(1, 22.5), names_with(2, 22.5)):
        counts = Counter(names)
        pairs = zip(names, finer_names, strict=True)
        names = [name if counts[name] == 1 else finer for name, finer in pairs]
    return names


def _number_repeats(names: list[str]) -> list[str]:
    counts: Counter[str] = Counter()
    numbered = []
    for name in names:
        counts[name] += 1
        numbered.append(name if counts[name] == 1 else f"{name} {counts[name]}")
    return numbered


def _zone_names(points: Array, zones: dict[str, shapely.Geometry]) -> list[str | None]:
    """The smallest zone that each point lies in, or None."""
    smallest_first = sorted(zones, key=lambda name: zones[name].area)

    def zone_name(point: shapely.Point) -> str | None:
        for name in smallest_first:
            if zones[name].intersects(point):
                return name
        return None

    return [zone_name(point) for point in points]
