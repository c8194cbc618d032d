"""The candidates as the web map draws them up close, and as it ranks them at other costs."""

from typing import Any

import shapely

from geowind.export.webmap_links import Links
from geowind.raster.geometry import in_lon_lat
from geowind.raster.grid import Grid
from geowind.screening.connection import Route
from geowind.screening.farm_record import FarmRecord
from geowind.screening.result import Screening

_DECIMALS = 5  # of a degree, which is about a metre
_TURBINE_COLUMNS = ["label", "elevation", "mean_speed", "wake_loss", "neighbour_wake_loss"]


def map_candidates(screening: Screening, grid: Grid, links: Links) -> list[dict[str, Any]]:
    """Each candidate's row, with its land, turbines, routes, score and page."""
    model = screening._context.farm_model
    return [
        {
            **{name: value for name, value in record.row.items() if name != "geometry"},
            "score": float(model.score(record.farm.means)),
            "page": links.candidates.get(record.row["rank"]),
            "rings": _rings(record.farm.shape, grid),
            "turbines": _turbines(record, grid),
            "line": _route(record.farm.routes.grid, grid),
            "road": _route(record.farm.routes.road, grid),
        }
        for record in screening._records
    ]


def cost_share_of_score(screening: Screening) -> float:
    """If both LCOEs of a farm change by a factor, its score gains this share of the logarithm."""
    weights = screening._context.farm_model.weights
    return (weights.get("lcoe", 0) + weights.get("lcoe_p90", 0)) / sum(weights.values())


def _path(shape: Any, grid: Grid) -> list[list[float]]:
    """Latitude and longitude of each vertex."""
    vertices = shapely.get_coordinates(in_lon_lat(shape, grid, step=20e3))
    return vertices[:, ::-1].round(_DECIMALS).tolist()


def _rings(shape: shapely.Geometry, grid: Grid) -> list[list[list[float]]]:
    return [_path(ring, grid) for ring in shapely.get_rings(shapely.get_parts(shape))]


def _turbines(record: FarmRecord, grid: Grid) -> list[dict[str, Any]]:
    if record.farm.design is None:
        return []
    places = _path(shapely.points(record.farm.design.positions), grid)
    table = record.turbines[[*_TURBINE_COLUMNS, "annual_energy_mwh"]].round(4)
    return [row | {"at": at} for row, at in zip(table.to_dict("records"), places, strict=True)]


def _route(route: Route | None, grid: Grid) -> dict[str, Any] | None:
    if route is None:
        return None
    return {"metres": route.distance, "target": route.target, "path": _path(route.path, grid)}
