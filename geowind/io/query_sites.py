"""Read the points and areas that a user asks about: a file, a frame, shapes or coordinates."""

import os
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import TypeAlias

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from geowind._arrays import Array
from geowind.errors import TableError
from geowind.io import limits
from geowind.io.coordinates import (
    NAME,
    POSITION,
    checked_position,
    is_plain_position,
    require_position,
    table_positions,
)
from geowind.io.layers.closed_lines import fill_closed_lines
from geowind.io.layers.feature_cleaning import clean_features
from geowind.io.layers.feature_names import feature_names
from geowind.io.layers.features import is_table_file
from geowind.io.layers.vector import open_vector
from geowind.io.layers.wkt_tables import wkt_column
from geowind.io.tables.columns import match
from geowind.io.tables.table import read_table
from geowind.raster.grid import LON_LAT, wrap_longitude
from geowind.screening.query_sites import QuerySites

Coordinates: TypeAlias = float | str | Sequence[float | str] | Array | pd.Series | None
SiteSource: TypeAlias = (
    pd.DataFrame
    | gpd.GeoSeries
    | shapely.Geometry
    | list[shapely.Geometry]
    | str
    | os.PathLike[str]
    | None
)

_AREAS = ("Polygon", "MultiPolygon")


def read_query_sites(points: SiteSource, lat: Coordinates, lon: Coordinates) -> QuerySites:
    if (lat is None) != (lon is None) or (points is None) == (lat is None):
        raise TableError("points", "no single set was given", "Give points, or lat and lon.")
    if points is None:
        return _from_coordinates(lat, lon)
    if isinstance(points, str | os.PathLike):
        return _from_file(Path(points))
    if isinstance(points, shapely.Geometry):
        points = [points]
    if isinstance(points, list) and all(isinstance(each, shapely.Geometry) for each in points):
        points = gpd.GeoSeries(points, crs=LON_LAT)
    if isinstance(points, gpd.GeoSeries):
        points = gpd.GeoDataFrame(geometry=points)
    if isinstance(points, gpd.GeoDataFrame) and points.active_geometry_name in points.columns:
        return _from_features(points, Path("points"))
    if isinstance(points, pd.DataFrame):
        return _from_table(points)
    raise _not_sites("points")


def _from_coordinates(lat: Coordinates, lon: Coordinates) -> QuerySites:
    lats, lons = _checked_positions(lat, lon)
    points = shapely.points(lons, lats)
    indexes = [values.index for values in (lat, lon) if isinstance(values, pd.Series)]
    if len(indexes) == 2 and not indexes[0].equals(indexes[1]):
        cause = "lat and lon are Series with different indexes"
        raise TableError("points", cause, "Take both from one DataFrame.")
    index = indexes[0] if indexes else pd.RangeIndex(len(points))
    return QuerySites(points, [""] * len(points), pd.DataFrame(index=index))


def _from_file(path: Path) -> QuerySites:
    wkt = wkt_column(path)
    if is_table_file(path) or (wkt and wkt.has_other_position):  # lat and lon are the sites
        return _from_table(path)
    features = open_vector(path, TableError)
    if features.geom_type.isin(["Point", "MultiPoint", None]).all():
        return _from_table(path, features)
    sites = _from_features(features, path)
    # The result holds the names already, as text.
    return replace(sites, columns=sites.columns.drop(columns="name", errors="ignore"))


def _from_table(
    source: Path | pd.DataFrame, features: gpd.GeoDataFrame | None = None
) -> QuerySites:
    table = read_table(source, (*POSITION, NAME), "points", limits.SITE_POINTS, features)
    require_position(table)
    lat, lon = table_positions(table)
    names = table.texts("name")
    columns = pd.DataFrame(table.frame).drop(columns="geometry", errors="ignore")
    if isinstance(source, Path):
        # The result holds these already, read from whatever way the file wrote them.
        is_read = [match(str(heading), (*POSITION[:2], NAME)) is not None for heading in columns]
        columns = columns.loc[:, ~np.array(is_read, bool)]
    warnings = table.warnings
    del table  # the points can then take the memory of its cells
    return QuerySites(shapely.points(lon, lat), names, columns, warnings)


def _from_features(features: gpd.GeoDataFrame, source: Path) -> QuerySites:
    if features.crs is None or not len(features) or not features.count_coordinates().all():
        raise _not_sites(source)
    is_point = (features.geom_type == "Point").to_numpy()
    limits.SITE_POINTS.check(is_point.sum(), source, TableError)
    limits.SITE_AREAS.check_shapes(features.geometry.to_numpy()[~is_point], source, TableError)
    is_site = features.geom_type.isin(["Point", *_AREAS])
    features, warnings = clean_features(features, source)
    if not is_site.all():
        features, line_warnings = fill_closed_lines(features, source)
        warnings += line_warnings
        if not features.geom_type.isin(["Point", *_AREAS]).all():
            raise _not_sites(source)
    centres = shapely.get_coordinates(features.representative_point())
    _checked_positions(centres[:, 1], wrap_longitude(centres[:, 0], 0))
    names = feature_names(features, source, missing="")
    return QuerySites(
        shapes=features.geometry.to_numpy(),
        names=[""] * len(features) if names is None else list(names),
        columns=pd.DataFrame(features).drop(columns=features.geometry.name),
        warnings=tuple(warnings),
    )


def _checked_positions(lat: Coordinates, lon: Coordinates) -> tuple[Array, Array]:
    lats = np.ravel(np.asarray(lat, object))
    lons = np.ravel(np.asarray(lon, object))
    if lats.size != lons.size or not lats.size:
        cause = f"{lats.size} lat and {lons.size} lon"
        raise TableError("points", cause, "Give one of each for every point.")
    limits.SITE_POINTS.check(lats.size, "points", TableError)
    checked_lats = _plain_degrees(lats)
    checked_lons = _plain_degrees(lons)
    for index in np.flatnonzero(~is_plain_position(checked_lats, checked_lons)):
        position = checked_position(f"point {index + 1}", str(lats[index]), str(lons[index]))
        checked_lats[index], checked_lons[index] = position
    return checked_lats, checked_lons


def _plain_degrees(values: Array) -> Array:
    """The floats among the values, and NaN for any other, which is read as text."""
    return np.fromiter((value if isinstance(value, float) else np.nan for value in values), float)


def _not_sites(source: Path | str) -> TableError:
    cause = "they are not all points or polygons with a CRS"
    return TableError(source, cause, "Give those, or lat and lon.")
