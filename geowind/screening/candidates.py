"""The ranked table of candidate farms."""

from collections.abc import Callable
from typing import Any

import geopandas as gpd
import numpy as np
import shapely

from geowind._arrays import Array, LayerValues
from geowind.atlas.cells import Cells
from geowind.atlas.metadata import AtlasMetadata
from geowind.atlas.model import SUPPORTED
from geowind.raster.grid import Grid
from geowind.screening.best_scores import best_scores
from geowind.screening.connection import FarmRoutes
from geowind.screening.context import ScreeningContext
from geowind.screening.curtailment import Curtailment
from geowind.screening.farm import DISTANCES, FarmModel
from geowind.screening.nearest_farm import nearest_farm_columns
from geowind.screening.places import location_columns, lon_lat_frame, mast_support_labels
from geowind.screening.proposed_farm import ProposedFarm, proposed_farms
from geowind.screening.rank_probability import top_shares
from geowind.screening.rivers import crossing_rivers
from geowind.screening.search import find_sites
from geowind.screening.site_outline import FarmSite
from geowind.sites.mast_terrain import RUGGED
from geowind.sites.turbine_ranking import best_turbines
from geowind.sites.wind_climate import WindClimate
from geowind.terrain.roughness import MOSTLY_WATER

_FARM_FIGURES = ("capacity_factor_p90", "capacity_mw", "wake_loss", "neighbour_wake_loss")
_PROSPECT_SPACING_M = 75_000.0
# A site gets a note if it is windier than every tall mast and operating farm by over this share.
_NOTED_SPEED_EXCESS = 0.1
_NOTED_CONNECTION_RATIO = 0.2  # to the price of its turbines


def ranked_farms(
    cells: Cells, context: ScreeningContext, on_share: Callable[[float], None]
) -> tuple[list[ProposedFarm], list[str]]:
    """The candidate farms from the best score down, and warnings about their layouts.

    Sites are found with the flat wake loss. Each is then laid out, and ranked with its own.
    """
    model = context.farm_model
    farms, warnings = proposed_farms(_candidate_sites(cells, model), cells, context, on_share)
    farms.sort(key=lambda farm: round(float(model.score(farm.means)), 6))
    return farms, warnings


def farm_table(
    farms: list[ProposedFarm],
    metadata: AtlasMetadata,
    context: ScreeningContext,
    grid: Grid,
    region: shapely.Geometry,
) -> gpd.GeoDataFrame:
    """One row for each farm, in this order."""
    model = context.farm_model
    names = farms[0].means if farms else [*metadata.layers, *_FARM_FIGURES]
    means = {name: np.array([farm.means[name] for farm in farms]) for name in names}
    shapes = np.array([farm.shape for farm in farms], object)
    centres = np.array([farm.centre for farm in farms], object)
    costs = model.costs(means)
    routes = [farm.routes.columns() for farm in farms]
    rivers = crossing_rivers(shapes, grid)
    notes = [_note(farm, river, metadata, model) for farm, river in zip(farms, rivers, strict=True)]
    # An atlas of the first release keeps the names that its candidates had then.
    has_distance_in_name = not context.is_from_format_1
    columns = {
        "rank": np.arange(1, len(farms) + 1),
        **location_columns(centres, grid, region, context, has_distance_in_name),
        **nearest_farm_columns(context.farms, shapely.get_x(centres), shapely.get_y(centres)),
        "basis": mast_support_labels(means["mast_support"] < SUPPORTED),
        "area_km2": shapely.area(shapes) / 1e6,
        "capacity_mw": means["capacity_mw"],
        **_yield_columns(means, model),
        **_wake_columns(farms, means, model),
        "lcoe": costs["lcoe"],
        "lcoe_p90": costs["lcoe_p90"],
        **Curtailment.of(metadata).columns(lcoe=costs["lcoe"]),
        "probability_below_tariff": model.probability_below_tariff(means),
        "top_share": top_shares(centres, means, context, model),
        **_investment_columns(means, model),
        **best_turbines(
            context.yield_model,
            context.turbines,
            WindClimate.of_layers(means, metadata.hub_height),
            means["shear_exponent"],
            means["capacity_factor"],
            connection_usd_per_kw=costs["connection_usd"] / (1000 * means["capacity_mw"]),
        ),
        **{name: means[name] for name in ("elevation", "slope", *DISTANCES) if name in means},
        **{name: [route[name] for route in routes] for name in FarmRoutes(None, None).columns()},
        "note": notes,
    }
    return lon_lat_frame(columns, shapes, grid)


def _candidate_sites(cells: Cells, farm: FarmModel) -> list[FarmSite]:
    """The sites with the best scores, and then the prospects."""
    scores = best_scores(cells, farm)
    best_sites = find_sites(cells, farm, scores, farm.choices.farms, farm.choices.spacing_m)
    return best_sites + _prospects(cells, farm, scores, best_sites)


def _prospects(
    cells: Cells, farm: FarmModel, scores: Array, best_sites: list[FarmSite]
) -> list[FarmSite]:
    """Sites that cost less than the tariff at P50, but whose wind is an extrapolation.

    The connection does not count towards that limit. A remote area with good wind would be built
    as several farms that share one line, so it stays on the list, and its rank shows the cost.
    """
    layers = cells.thinned.layers
    is_unmeasured = layers["mast_support"] < SUPPORTED
    if not farm.choices.prospects or not is_unmeasured.any():
        return []

    def is_prospect(site: FarmSite) -> bool:
        lcoe = farm.yield_model.lcoe(site.means["capacity_factor"])
        return bool(lcoe < farm.tariff and site.means["mast_support"] < SUPPORTED)

    scores = np.where(is_unmeasured & (layers["lcoe"] < farm.tariff), scores, np.inf)
    spacing = max(farm.choices.spacing_m, _PROSPECT_SPACING_M)
    return find_sites(cells, farm, scores, farm.choices.prospects, spacing, best_sites, is_prospect)


def _yield_columns(means: LayerValues, farm: FarmModel) -> dict[str, Any]:
    return {
        "mean_speed": means["mean_speed"],
        "speed_uncertainty": means["speed_uncertainty"],
        "wind_class": means["wind_class"].astype(int),
        "turbine": farm.yield_model.turbine.name,
        "hub_height_m": farm.yield_model.hub_height,
        "capacity_factor": means["capacity_factor"],
        "annual_energy_mwh": farm.energy(means, "capacity_factor"),
        "annual_energy_p90_mwh": farm.energy(means, "capacity_factor_p90"),
    }


def _wake_columns(
    farms: list[ProposedFarm], means: LayerValues, model: FarmModel
) -> dict[str, Any]:
    net_shares = [farm.assumptions(model.yield_model).net_share for farm in farms]
    designs = [farm.design for farm in farms]
    return {
        "gross_energy_mwh": model.energy(means, "capacity_factor") / np.array(net_shares),
        "turbine_count": np.array([len(each.positions) if each else np.nan for each in designs]),
        "wake_loss": means["wake_loss"],
        "neighbour_wake_loss": means["neighbour_wake_loss"],
        "wake_model": [each.wake_model if each else "flat, assumed" for each in designs],
    }


def _investment_columns(means: LayerValues, farm: FarmModel) -> dict[str, Any]:
    connection = farm.costs(means)["connection_usd"]
    capital = farm.turbine_capital(means) + connection
    returns = farm.yield_model.returns(farm.energy(means, "capacity_factor"), capital)
    has_networks = any(name in means for name in DISTANCES)
    return {
        "capital_usd": capital,
        "connection_usd": connection if has_networks else np.nan,
        "npv": returns["npv"],
        "simple_payback_years": returns["simple_payback_years"],
        "discounted_payback_years": returns["discounted_payback_years"],
    }


def _note(site: ProposedFarm, river: str | None, metadata: AtlasMetadata, model: FarmModel) -> str:
    """The reasons to be careful with a site, if there are any."""
    best_speeds = _best_known_speeds(metadata, float(site.means["shear_exponent"]))
    speed_excess = site.means["mean_speed"] / max(best_speeds.values(), default=np.inf) - 1
    notes = [site.note] if site.note else []
    if speed_excess > _NOTED_SPEED_EXCESS:
        notes.append(
            f"The mapped speed here is {speed_excess:.0%} higher than the wind at any "
            f"{' or '.join(best_speeds)}. Measure before you rely on it."
        )
    if site.means["roughness"] < MOSTLY_WATER:
        notes.append("Mostly water or tidal flats; check the ground.")
    if river:
        notes.append(f"A coarse map shows the river {river} in this site; check for floods.")
    if site.means["rix"] > RUGGED:
        notes.append("Steep ground around, where the flow model fails.")
    connection_ratio = model.costs(site.means)["connection_usd"] / model.turbine_capital(site.means)
    if connection_ratio > _NOTED_CONNECTION_RATIO:
        lcoe = model.yield_model.lcoe(site.means["capacity_factor"])
        notes.append(
            f"Its line and road add {connection_ratio:.0%} to the cost, which several farms could "
            f"share. Without them, its LCOE is {lcoe:,.0f} USD/MWh."
        )
    return " ".join(notes)


def _best_known_speeds(metadata: AtlasMetadata, shear_exponent: float) -> dict[str, float]:
    """The highest speed at hub height that a mast shows, and the highest that a farm shows.

    A sensor or a hub below half the hub height does not count, and nor does a modelled site. The
    speed that a farm's output implies is carried to hub height with the candidate's shear, which
    is the same as to compare the two at the farm's own hub.
    """
    hub_height = metadata.hub_height
    speeds: dict[str, list[float]] = {"tall mast": [], "operating farm": []}
    for mast in metadata.masts:
        if mast["heights"][-1]["height_m"] >= hub_height / 2 and not mast.get("modelled"):
            speeds["tall mast"].append(mast["mean_speed"])
    for farm in metadata.fleet.farms if metadata.fleet else []:
        if farm.implied_speed and farm.hub_height_m and farm.hub_height_m >= hub_height / 2:
            gain = (hub_height / farm.hub_height_m) ** shear_exponent
            speeds["operating farm"].append(gain * farm.implied_speed)
    return {kind: max(values) for kind, values in speeds.items() if values}
