"""The sentences and the tables of evidence on a farm's page."""

import math
from typing import Any

import numpy as np
import shapely
from pyproj import Geod

from geowind.export.assumptions import assumed_words, unchecked_words
from geowind.farm.neighbours import WAKE_REACH_M
from geowind.screening.curtailment import Curtailment
from geowind.screening.farm_breakdown import lcoe_p90_after_measuring
from geowind.screening.farm_record import FarmRecord
from geowind.sites.uncertainty import NEW_MAST_ERROR

_NEAREST_SHOWN = 3
_NOTABLE_NEIGHBOUR_LOSS = 0.005
_ON_SITE_M = 1000.0
_TALL_SHARE = 2 / 3  # of the hub height
_EARTH = Geod(ellps="WGS84")

LOSS_TITLES = {
    "wake": "Its own wakes",
    "neighbour_wake": "Neighbours' wakes",
    "availability": "Availability",
    "electrical": "Electrical",
    "turbine_performance": "Turbine performance",
    "environmental": "Environmental",
    "curtailment": "Curtailment",
}


def verdict(record: FarmRecord) -> str:
    row, tariff = record.row, record.metadata.tariff
    if not math.isfinite(row["lcoe"]):
        return "The turbine gives no energy here."
    side = "below" if row["lcoe"] < tariff else "above"
    words = (
        f"Energy from this site would cost about {row['lcoe']:,.0f} USD/MWh, which is {side} the "
        f"assumed tariff of {tariff:g}. The cautious figure, P90, is {row['lcoe_p90']:,.0f}."
    )
    if math.isfinite(row.get("lcoe_curtailed", math.nan)):
        words += (
            f" Operating farms have lately delivered {row['fleet_shortfall']:.0%} less than in "
            f"their good years. At that loss, it would cost {row['lcoe_curtailed']:,.0f}."
        )
    return words


def chance_words(share: float) -> str:
    """A chance is never shown as certain."""
    if share > 0.99:
        return "over 99%"
    return "under 1%" if share < 0.01 else f"{share:.0%}"


def layout_words(record: FarmRecord) -> str:
    design = record.farm.design
    if design is None:
        return "This farm is not laid out. Its wake loss is the flat, assumed one."
    if design.labels:
        return "The turbines stand at the positions that were given."
    conditions = design.conditions
    along = conditions.spacing.along / conditions.rotor_m
    across = conditions.spacing.across / conditions.rotor_m
    words = f"Turbines stand at least {along:g} rotors apart, as the wind has no main direction."
    if conditions.rose.main_axis is not None:
        words = (
            f"Turbines stand at least {along:g} rotors apart along the wind and {across:g} across."
        )
    if design.gain_over_grid >= 0.0005:
        words += f" They give {design.gain_over_grid:.1%} more energy than the best regular grid."
    return words


def wake_words(record: FarmRecord) -> str:
    design = record.farm.design
    if design is None:
        return "All losses are assumed."
    turbulence = design.conditions.settings.turbulence_intensity
    words = f"Wakes follow {design.wake_model}, at an assumed turbulence of {turbulence:.0%}. "
    reach = f"within {WAKE_REACH_M / 1000:g} km"
    neighbours = design.neighbours
    if neighbours.empty:
        words += f"No operating turbine is known {reach}."
    else:
        where = ", at assumed positions" if neighbours["is_assumed"].any() else ""
        words += f"{neighbours['rated_kw'].sum() / 1000:,.0f} MW operate {reach}{where}."
    return f"{words} The other losses are assumed."


def nearest_masts(record: FarmRecord) -> list[dict[str, Any]]:
    rows = []
    for distance, mast in _nearest(record, record.metadata.masts):
        top = mast["heights"][-1]
        is_height_assumed = {"height_m", "sensor_height"} & set(mast["assumed"])
        height = f"{top['height_m']:g} m{' (assumed)' if is_height_assumed else ''}"
        hub = f"{mast['hub_height_m']:g} m"
        source = "Modelled" if mast.get("modelled") else "Measured"
        mapped = mast["atlas_mean_speed"]
        rows.append(
            {
                "name": mast["name"],
                "kind": "Model" if mast.get("modelled") else "Mast",
                "distance_km": distance / 1000,
                "measured": f"{source} {top['mean_speed']:.1f} m/s at {height}",
                "implied": f"{mast['mean_speed']:.1f} m/s at {hub}",
                "mapped": "" if mapped is None else f"{mapped:.1f} m/s",
            }
        )
    return rows


def nearest_farms(record: FarmRecord) -> list[dict[str, Any]]:
    """The nearest operating farm, and then the nearest ones whose output is known."""
    farms = [dict(farm) for farm in record.metadata.fleet.farms] if record.metadata.fleet else []
    with_output = [farm for farm in farms if farm["capacity_factor"] is not None]
    nearest = _nearest(record, farms)[:1]
    others = [each for each in _nearest(record, with_output or farms) if each not in nearest]
    rows = []
    for distance, farm in [*nearest, *others][:_NEAREST_SHOWN]:
        measured = f"Not used: {farm['why_unused']}"
        if farm["capacity_factor"] is not None:
            years = " in its good years" if farm["good_years"] else ""
            measured = f"Capacity factor {farm['capacity_factor']:.0%}{years}"
        implied = mapped = ""
        if farm["implied_speed"] is not None:
            mark = "*" if farm["assumed"] else ""
            implied = f"{farm['implied_speed']:.1f} m/s at {farm['hub_height_m']:g} m{mark}"
            mapped = f"{farm['mapped_speed']:.1f} m/s"
        rows.append(
            {
                "name": farm["name"],
                "kind": f"Farm, {farm['capacity_mw']:,.0f} MW",
                "distance_km": distance / 1000,
                "measured": measured,
                "implied": implied,
                "mapped": mapped,
                "assumed": farm["assumed"] if implied else [],
            }
        )
    return rows


def assumed_note(farms: list[dict[str, Any]]) -> str:
    assumed = list(dict.fromkeys(column for farm in farms for column in farm["assumed"]))
    return f"* This rests on assumed values: {assumed_words(assumed)}." if assumed else ""


def mast_position(record: FarmRecord) -> tuple[float, float]:
    """Where to measure, as latitude and longitude: at the turbine that is nearest the centre."""
    design = record.farm.design
    if design is None:
        return record.row["lat"], record.row["lon"]
    distances = np.hypot(*(design.positions - shapely.get_coordinates(record.farm.centre)).T)
    lat, lon = record.turbines[["lat", "lon"]].iloc[distances.argmin()]
    return lat, lon


def next_steps(record: FarmRecord) -> list[tuple[str, str]]:
    """What to measure or find out, each with a short heading."""
    design = record.farm.design
    lat, lon = mast_position(record)
    steps = [("Wind", _wind_advice(record, f"lat {lat:.4f}, lon {lon:.4f}"))]
    if design and design.neighbour_wake_loss >= _NOTABLE_NEIGHBOUR_LOSS:
        action = "Compare the mast's speeds with the wind from those farms and from elsewhere"
        if design.neighbours["is_assumed"].any():
            action = "Find the positions of their turbines, and any plans for more"
        loss = f"Operating farms take about {design.neighbour_wake_loss:.1%} of the energy."
        steps.append(("Neighbours", f"{loss} {action}."))
    grid = "Find the nearest line or substation that can take the power. Its cost is left out here."
    if record.farm.routes.grid:
        grid = "Ask the grid operator whether that connection has room for this farm."
    if Curtailment.of(record.metadata).shortfall:
        grid += " Find out why the operating farms fell short, and who would bear that loss."
    steps.append(("Grid", grid))
    unchecked = unchecked_words(record.metadata.screening.rules_without_data)
    return [*steps, ("Land", f"Visit the site. {unchecked}.")]


def wind_source_words(record: FarmRecord) -> str:
    rose = record.farm.rose
    source = "The speeds are from the map, and were not measured here."
    if mast := _mast_on_site(record):
        source = f"The speeds are from the map, which includes the mast {mast} at this site."
    return f"{source} {rose.basis if rose else 'This atlas stores no wind roses.'}"


def _mast_on_site(record: FarmRecord) -> str | None:
    """The name of a tall mast that has measured on or beside the farm's land."""
    masts = record.context.masts
    points = shapely.points(masts[["x", "y"]].to_numpy(float))
    for index in np.flatnonzero(shapely.dwithin(points, record.farm.shape, _ON_SITE_M)):
        mast = record.metadata.masts[index]
        is_tall = mast["heights"][-1]["height_m"] >= _TALL_SHARE * record.row["hub_height_m"]
        if is_tall and not mast.get("modelled"):
            return str(mast["name"])
    return None


def _wind_advice(record: FarmRecord, position: str) -> str:
    row = record.row
    if mast := _mast_on_site(record):
        advice = f"Keep {mast} measuring for two years or more, and correct it to the long term."
    else:
        advice = f"Measure for a year at {row['hub_height_m']:g} m, at {position}."
        after = lcoe_p90_after_measuring(record) if math.isfinite(row["lcoe"]) else math.inf
        if row["speed_uncertainty"] > NEW_MAST_ERROR + 0.01 and after < row["lcoe_p90"] - 0.5:
            advice += (
                f" That would cut the speed's uncertainty from {row['speed_uncertainty']:.0%} to "
                f"about {NEW_MAST_ERROR:.0%}. If the map is right, the P90 LCOE then falls from "
                f"{row['lcoe_p90']:,.1f} to {after:,.1f} USD/MWh."
            )
    return f"{advice} Direction and turbulence matter too: they set the layout and the wakes."


def _nearest(
    record: FarmRecord, places: list[dict[str, Any]]
) -> list[tuple[float, dict[str, Any]]]:
    lon, lat = record.row["lon"], record.row["lat"]
    distances = [_EARTH.inv(lon, lat, place["lon"], place["lat"])[2] for place in places]
    return [(distances[index], places[index]) for index in np.argsort(distances)[:_NEAREST_SHOWN]]
