"""The whole assessment of one mast: every table that its data can give."""

import math
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from typing import Any

import pandas as pd

from geowind.resource import Turbine, iec_wind_class
from geowind.resource.classes import CLASS_HEIGHT_M
from geowind.sites.assessment import (
    data_quality,
    directions,
    distributions,
    energy_yield,
    extremes,
    periods,
    shear,
    trust,
    turbulence,
    wind_statistics,
)
from geowind.sites.assessment.result import LeftOut, MastAssessment, height_row
from geowind.sites.assessment.site import MastSite
from geowind.sites.profile import mast_exponent
from geowind.sites.turbine_ranking import TurbineOptions
from geowind.sites.wind_climate import WindClimate
from geowind.sites.yield_model import YieldModel

#: A time series should give these. If one is left out, the reason is also a warning.
_EXPECTED_OF_A_SERIES = ("fits", "yields", "measured_shear")


def assess(
    site: MastSite,
    yield_model: YieldModel,
    choices: TurbineOptions,
    surroundings: dict[str, Any] | None = None,
) -> MastAssessment:
    """Assess a mast. `surroundings` is the terrain around it, which only its report draws."""
    mast = site.mast
    hub_height = yield_model.hub_height
    climates = wind_statistics.measured_climates(site)
    heights = tuple(wind_statistics.without_nan(climate) for climate in climates)

    tables = {"heights": pd.DataFrame([height_row(climate) for climate in heights])}
    left_out = {}
    for name, make_table in _table_makers(site, climates, yield_model, choices).items():
        try:
            table = make_table()
        except LeftOut as reason:
            left_out[name] = str(reason)
            continue
        if not table.empty:
            tables[name] = table
    if mast.measured_shear is None:
        left_out["measured_shear"] = shear.no_shear_reason(mast)
    tab_files = directions.tab_files(site)

    wind_figures = _wind_figures(site, hub_height, tables)
    extreme_wind = extremes.summary(site, hub_height, tables)
    class_warnings = extremes.class_warnings(extreme_wind, wind_figures["iec_wind_class"])
    warnings = _warnings(site, hub_height, tables, left_out)
    return MastAssessment(
        name=mast.name,
        lat=_finite_or_none(mast.lat),
        lon=_finite_or_none(mast.lon),
        direction=mast.direction,
        record=data_quality.record_summary(mast),
        long_term=data_quality.long_term_summary(mast),
        heights=heights,
        shear_exponent=mast_exponent(mast, site.profile, hub_height),
        shear_measured=mast.measured_shear is not None,
        hub_height_m=hub_height,
        extreme_wind=extreme_wind,
        modelled=mast.is_modelled,
        turbine=yield_model.turbine.name,
        atlas_mean_speed=_finite_or_none(site.atlas_mean_speed),
        trust=trust.rating(site, hub_height),
        trust_reasons=trust.reasons(site, hub_height),
        assumed=trust.assumed_inputs(site),
        source=mast.source,
        note=mast.note,
        warnings=(*warnings, *class_warnings, *tab_files.warnings),
        assumptions=yield_model.assumptions() | {"analysis": dict(site.analysis)},
        left_out=left_out,
        tables=tables,
        _extras={
            "surroundings": surroundings,
            "curve": _power_curve(yield_model.turbine),
            "tab_files": tab_files.texts,
        },
        **_terrain_figures(site, hub_height),
        **wind_figures,
        **_yield_figures(tables),
    )


def _table_makers(
    site: MastSite, climates: list[WindClimate], yield_model: YieldModel, options: TurbineOptions
) -> dict[str, Callable[[], pd.DataFrame]]:
    """By each table's name, a function that returns the table or raises LeftOut."""
    hub_height = yield_model.hub_height
    annual_maxima = cache(lambda: extremes.maxima(site, hub_height))
    return {
        "power": lambda: wind_statistics.power(climates),
        "classes": lambda: wind_statistics.classes(site),
        "distribution": lambda: distributions.distribution(site),
        "fits": lambda: distributions.fits(site),
        "rose": lambda: directions.rose(site),
        "rose_by_speed": lambda: directions.rose_by_speed(site),
        "years": lambda: periods.years(site),
        "seasons": lambda: periods.seasons(site),
        "months": lambda: periods.months(site),
        "each_month": lambda: periods.each_month(site),
        "days": lambda: periods.days(site),
        "hours": lambda: periods.hours(site),
        "day_and_night": lambda: periods.day_and_night(site),
        "profile": lambda: shear.profile(site, hub_height),
        "shear": lambda: shear.exponents(site, hub_height),
        "shear_by_sector": lambda: shear.by_sector(site),
        "shear_by_month": lambda: shear.by_month(site),
        "shear_by_hour": lambda: shear.by_hour(site),
        "shear_by_month_and_hour": lambda: shear.by_month_and_hour(site),
        "shear_by_time": lambda: shear.by_time(site),
        "turbulence": lambda: turbulence.by_speed(site),
        "annual_maxima": annual_maxima,
        "extremes": lambda: extremes.by_return_period(annual_maxima()),
        "terrain_by_sector": lambda: directions.terrain_by_sector(site, hub_height),
        "yields": lambda: energy_yield.yields(site, yield_model),
        "turbines": lambda: energy_yield.ranking(site, yield_model, options),
        "returns": lambda: energy_yield.returns(site, yield_model),
        "sensitivity": lambda: energy_yield.sensitivity(site, yield_model),
        "published_costs": lambda: energy_yield.published_costs(site, yield_model),
        "sensors": lambda: data_quality.sensors(site),
        "flags": lambda: data_quality.flags(site),
        "exclusions": lambda: data_quality.exclusions(site),
        "coverage": lambda: data_quality.coverage(site),
        "long_term": lambda: data_quality.long_term_lines(site),
    }


def _warnings(
    site: MastSite, hub_height: float, tables: dict[str, pd.DataFrame], left_out: dict[str, str]
) -> tuple[str, ...]:
    capacity_factors = {}
    if "yields" in tables:
        capacity_factors = tables["yields"].set_index("basis")["capacity_factor"].to_dict()
    warnings = [*site.mast.warnings, *site.warnings]
    warnings += trust.assessment_warnings(site, hub_height, capacity_factors)
    if site.mast.series:
        warnings += [left_out[name] for name in _EXPECTED_OF_A_SERIES if name in left_out]
    return tuple(dict.fromkeys(warnings))


def _power_curve(turbine: Turbine) -> list[Any] | None:
    return None if turbine.closed_form else [turbine.speeds, turbine.powers_kw]


def _terrain_figures(site: MastSite, hub_height: float) -> dict[str, Any]:
    return {
        "elevation": site.ground.elevation.item() if site.has_elevation else None,
        "roughness": site.roughness,
        "slope": _finite_or_none(site.ground.slope.item()),
        "rix": _finite_or_none(site.ground.rix.item()),
        "speed_up": float(site.profile.exposure.speed_up(hub_height)) if site.has_layers else None,
    }


def _wind_figures(
    site: MastSite, hub_height: float, tables: dict[str, pd.DataFrame]
) -> dict[str, Any]:
    climate = site.climate_at(hub_height)
    power_density = None
    with suppress(LeftOut):
        power_density = site.power_density(hub_height)
    iec_class = iec_wind_class(0 if math.isnan(climate.mean_speed) else climate.mean_speed)
    category = None
    if "turbulence" in tables:
        category = turbulence.category(tables["turbulence"], hub_height, iec_class)
    return {
        "mean_speed": climate.mean_speed,
        "speed_uncertainty": site.uncertainty(hub_height),
        "weibull_k": _finite_or_none(climate.weibull_k),
        "weibull_c": _finite_or_none(climate.scale),
        "air_density": climate.air_density,
        "power_density": _finite_or_none(power_density),
        "wind_class": _row(tables.get("classes"), "height_m", CLASS_HEIGHT_M).get("wind_class"),
        "iec_wind_class": iec_class,
        "iec_turbulence_category": category,
    }


def _yield_figures(tables: dict[str, pd.DataFrame]) -> dict[str, Any]:
    p50 = _row(tables.get("returns"), "level", "P50")
    p90 = _row(tables.get("returns"), "level", "P90")
    best = _row(tables.get("turbines"), "rank", 1)
    if not _finite_or_none(best.get("lcoe")):  # no turbine gives any energy
        best = {}
    p50_names = ("capacity_factor", "annual_energy_mwh", "lcoe", "npv", "irr")
    return {
        **{name: _finite_or_none(p50.get(name)) for name in p50_names},
        "lcoe_p90": _finite_or_none(p90.get("lcoe")),
        "best_turbine": best.get("turbine"),
        "best_hub_height_m": best.get("hub_height_m"),
        "best_lcoe": best.get("lcoe"),
    }


def _row(table: pd.DataFrame | None, column: str, value: Any) -> dict[str, Any]:
    """The first row with this value in a column; empty if there is none, or no table."""
    if table is None:
        return {}
    matches = table.index[table[column] == value]
    return {} if matches.empty else table.loc[matches[:1]].to_dict("records")[0]


def _finite_or_none(value: float | None) -> float | None:
    return float(value) if value is not None and math.isfinite(value) else None
