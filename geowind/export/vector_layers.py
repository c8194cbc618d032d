"""The vector layers of the GeoPackage."""

from typing import Any

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from geowind.atlas.cells import Cells
from geowind.atlas.evidence_counts import EvidenceCounts
from geowind.atlas.exclusion_codes import is_excluded_by
from geowind.export.assumptions import atlas_lines
from geowind.export.operating_farms import farm_rows
from geowind.export.tables import PackageTable
from geowind.plot.basemap import Backdrop, BaseMap, outline_of
from geowind.plot.palette import scales
from geowind.plot.power_lines import drawn_lines
from geowind.raster.grid import LON_LAT, Grid
from geowind.raster.rasterize import outlines
from geowind.screening.networks import Network
from geowind.screening.result import Screening

#: The layers that hold a raster's bands of colour as polygons, and the raster of each.
BANDED_LAYERS = {"wind_classes": "wind_class", "lcoe_bands": "lcoe"}

_NESTED_MAST_COLUMNS = ["heights", "record", "long_term", "extreme_wind", "left_out"]
_MAST_LIST_SEPARATORS = {"assumed": ", ", "warnings": " ", "trust_reasons": " "}
_OPTIONAL_MAST_TEXTS = ("iec_turbulence_category", "best_turbine")

_ISOLATION_OF_LARGEST_TOWN_M = 1e7
#: The sea stops this far inside the frame, so that no sliver of it runs along the land's edge.
_SEA_MARGIN_M = 500


def vector_layers(
    cells: Cells, screening: Screening, backdrop: Backdrop
) -> dict[str, PackageTable]:
    """The layers by name, in the order in which they are drawn, from the top."""
    metadata = cells.metadata
    grid = cells.grid
    towns = screening._context.towns
    networks = screening._context.networks
    settings = atlas_lines(metadata)
    hub_height = f"{cells.hub_height:g} m"

    layers = {}
    if metadata.masts:
        description = f"Each mast's own assessment at {hub_height}"
        layers["masts"] = PackageTable("Masts", description, _mast_rows(metadata.masts), "Point")
    layers["next_masts"] = PackageTable(
        "Next masts",
        "Where measuring would most reduce the uncertainty about cheap land",
        screening.next_masts,
        "Point",
    )
    layers["turbines"] = PackageTable(
        "Proposed turbines", settings["Wakes"], screening.turbines, "Point"
    )
    if networks:
        layers["connections"] = _connections(screening, grid)
    layers["candidates"] = PackageTable(
        "Candidate farms",
        f"{settings['Farms']}. {settings['Connection']}. {settings['Curtailment']}",
        screening.candidates,
        "MultiPolygon",
    )
    if metadata.fleet:
        layers["operating_farms"] = _operating_farms(farm_rows(metadata), metadata.fleet.losses)
    if not towns.empty:
        layers["towns"] = _towns(towns, grid)
    if "substation" in networks:
        layers["substations"] = _substations(networks["substation"], grid)
    if "line" in networks:
        layers["lines"] = _power_lines(networks["line"], grid)
    if "road" in networks:
        layers["roads"] = _roads(networks["road"], grid)
    layers["region"] = _region(cells)
    layers["corridors"] = PackageTable(
        "Wind corridors",
        f"{settings['Corridors']}.{_thinning_note(cells)}",
        screening.corridors,
        "MultiPolygon",
    )
    if backdrop.base:
        layers["rivers"] = _rivers(backdrop.base, grid)
    layers["extrapolation"] = _extrapolation(
        backdrop.extrapolated, grid, EvidenceCounts.of(metadata)
    )
    layers["exclusions"] = _exclusions(cells, screening.exclusions)
    layers["wind_classes"] = _bands(cells, "wind_class", "Wind classes at 50 m")
    layers["lcoe_bands"] = _bands(cells, "lcoe", f"LCOE bands at {hub_height}")
    if backdrop.base:
        layers["land_and_sea"] = _land_and_sea(backdrop.base, grid)
    return layers


def _features(shapes: Any, columns: Any, grid: Grid) -> gpd.GeoDataFrame:
    """A row for each shape that is not empty, in the grid's CRS."""
    attributes = pd.DataFrame(columns).reset_index(drop=True)
    features = gpd.GeoDataFrame(attributes, geometry=list(shapes), crs=grid.named_crs)
    return features[~features.is_empty]


def _named_alike(shapes: Any, name: str, grid: Grid) -> gpd.GeoDataFrame:
    return _features(shapes, {"name": [name] * len(shapes)}, grid)


def _thinning_note(cells: Cells) -> str:
    if cells.thinned.step == 1:
        return ""
    return f" Generalised to cells of {cells.thinned.grid.resolution:,g} m."


def _mast_rows(masts: list[dict[str, Any]]) -> gpd.GeoDataFrame:
    # An atlas of an earlier version lacks some of these columns.
    table = pd.DataFrame(masts).drop(columns=_NESTED_MAST_COLUMNS, errors="ignore")
    for column, separator in _MAST_LIST_SEPARATORS.items():
        table[column] = table[column].str.join(separator)
    return _points(table, _OPTIONAL_MAST_TEXTS)


def _operating_farms(rows: list[dict[str, Any]], losses: float) -> PackageTable:
    description = (
        "What each farm delivered, beside the map, which was fitted to it unless it is unused. "
        f"The comparison assumes losses of {losses:.1%} and the known curtailment. The values that "
        "the field assumed names have no source."
    )
    return PackageTable("Operating farms", description, _points(pd.DataFrame(rows)), "Point")


def _points(table: pd.DataFrame, optional_texts: tuple[str, ...] = ()) -> gpd.GeoDataFrame:
    """A table that has `lon` and `lat`, as points."""
    # A column of nulls has no type, and GDAL would store it as text.
    for column in table.columns:
        if table[column].isna().all() and column not in optional_texts:
            table[column] = table[column].astype(float)
    points = gpd.points_from_xy(table["lon"], table["lat"])
    return gpd.GeoDataFrame(table, geometry=points, crs=LON_LAT)


def _towns(towns: pd.DataFrame, grid: Grid) -> PackageTable:
    points = shapely.points(towns["x"], towns["y"])
    rows = _features(points, {"name": towns["name"], "isolation": _isolation(towns)}, grid)
    description = "Each shows once the view is close enough to part it from larger ones"
    return PackageTable("Towns", description, rows, "Point")


def _isolation(towns: pd.DataFrame) -> list[float]:
    """The distance from each town to the nearest larger one. The largest town comes first."""
    x = towns["x"].to_numpy()
    y = towns["y"].to_numpy()
    isolation = []
    for index in range(len(towns)):
        to_larger_towns = np.hypot(x[:index] - x[index], y[:index] - y[index])
        isolation.append(to_larger_towns.min(initial=_ISOLATION_OF_LARGEST_TOWN_M))
    return isolation


def _connections(screening: Screening, grid: Grid) -> PackageTable:
    routes = [
        (record.row["rank"], route)
        for record in screening._records
        for route in (record.farm.routes.grid, record.farm.routes.road)
        if route
    ]
    columns = {
        "rank": np.array([rank for rank, _ in routes], int),
        "kind": np.array(["road" if each.kind == "road" else "line" for _, each in routes], object),
        "description": np.array([f"To {route.target}" for _, route in routes], object),
        "length_m": np.array([route.distance for _, route in routes], float),
    }
    rows = _features([route.path for _, route in routes], columns, grid)
    description = "Straight from each candidate's centre. No route has been studied"
    return PackageTable("New lines and roads", description, rows, "LineString")


def _network_rows(network: Network, shapes: Any, fallback: str, grid: Grid) -> gpd.GeoDataFrame:
    columns = {"name": np.where(network.names == "", fallback, network.names)}
    if network.kind != "road":
        columns["voltage_kv"] = network.voltages_kv
    if network.kind == "line":
        columns["direct_current"] = network.is_direct_current
    return _features(shapes, columns, grid)


def _source_of(network: Network) -> str:
    return (
        "Bundled, simplified and incomplete"
        if network.is_bundled
        else "The project's own, simplified"
    )


def _substations(network: Network, grid: Grid) -> PackageTable:
    rows = _network_rows(network, shapely.centroid(network.shapes), "Substations", grid)
    return PackageTable("Substations", _source_of(network), rows, "Point")


def _power_lines(network: Network, grid: Grid) -> PackageTable:
    rows = _network_rows(network, drawn_lines(network), "Power lines", grid)
    return PackageTable("Power lines", _source_of(network), rows, "MultiLineString")


def _roads(network: Network, grid: Grid) -> PackageTable:
    rows = _network_rows(network, drawn_lines(network), "Roads", grid)
    return PackageTable("Roads", _source_of(network), rows, "MultiLineString")


def _region(cells: Cells) -> PackageTable:
    rows = _named_alike([cells.region], cells.metadata.name, cells.grid)
    return PackageTable("Region", "The area that is mapped", rows, "MultiPolygon")


def _rivers(base: BaseMap, grid: Grid) -> PackageTable:
    rows = _named_alike(base.rivers, "River", grid)
    return PackageTable("Rivers", "Natural Earth", rows, "MultiLineString")


def _extrapolation(
    extrapolated: shapely.Geometry, grid: Grid, evidence: EvidenceCounts
) -> PackageTable:
    rows = _features([extrapolated], {"area_km2": [extrapolated.area / 1e6]}, grid)
    description = f"Where {evidence.plural} explain under a fifth of the regional wind's variance"
    return PackageTable(
        f"Extrapolation: no {evidence.noun} near", description, rows, "MultiPolygon"
    )


def _exclusions(cells: Cells, rules: pd.DataFrame) -> PackageTable:
    thinned = cells.thinned
    masks = (is_excluded_by(rule, thinned.layers) for rule in cells.metadata.screening.rules)
    areas = [outline_of(mask, thinned.grid) for mask in masks]
    rows = _features(areas, rules, cells.grid)
    description = f"The cells that each rule excludes.{_thinning_note(cells)}"
    return PackageTable("Exclusions", description, rows, "MultiPolygon")


def _bands(cells: Cells, raster_name: str, title: str) -> PackageTable:
    """One feature for each band of a raster's colour scale."""
    scale = scales(cells.metadata.tariff)[raster_name]
    values = cells.thinned.layers[raster_name]
    # `outlines` leaves out the number 0, so the bands are counted from 1.
    band_numbers = np.where(np.isnan(values), 0, scale.band(values) + 1)
    area_by_number = outlines(band_numbers, cells.thinned.grid)
    bands = np.array(list(area_by_number), int) - 1
    areas = np.array(list(area_by_number.values()), object)

    if raster_name == "wind_class":
        columns = {"wind_class": bands + 1}
    else:
        limits = np.r_[np.nan, scale.limits, np.nan]
        columns = {"lcoe_from": limits[bands], "lcoe_to": limits[bands + 1]}
    columns["label"] = np.array(scale.labels)[bands]
    columns["area_km2"] = shapely.area(areas) / 1e6
    description = f"The layer {raster_name} as polygons.{_thinning_note(cells)}"
    return PackageTable(title, description, _features(areas, columns, cells.grid), "MultiPolygon")


def _land_and_sea(base: BaseMap, grid: Grid) -> PackageTable:
    land = shapely.union_all(base.countries)
    sea = base.frame.buffer(-_SEA_MARGIN_M).difference(land)
    names = ["Land"] * len(base.countries) + ["Sea"]
    rows = _features([*base.countries, sea], {"name": names}, grid)
    description = "Natural Earth; no authority on borders"
    return PackageTable("Land and sea", description, rows, "MultiPolygon")
