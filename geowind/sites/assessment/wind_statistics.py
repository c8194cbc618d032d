"""The wind at each measured height: its statistics, its power and its class."""

import math
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from geowind import resource
from geowind._arrays import Array
from geowind.resource.classes import CLASS_LIMITS, CLASS_NAMES, LEVEL_HEIGHT_M, LEVEL_NAMES
from geowind.resource.power import BETZ_LIMIT
from geowind.sites.assessment.result import height_row
from geowind.sites.assessment.site import MastSite
from geowind.sites.mast import Mast
from geowind.sites.wind_climate import WindClimate


def record_climate(height: float, speeds: Array, densities: Array | float) -> WindClimate:
    """The statistics, Weibull fit and power of a set of records. NaN marks what they lack."""
    valid = ~np.isnan(speeds)
    if not valid.all():
        densities = np.broadcast_to(densities, valid.shape)[valid]
        speeds = speeds[valid]
    k = c = math.nan
    with suppress(ValueError):
        k, c, _ = resource.fit_weibull(speeds)
    moments: dict[str, Any] = resource.describe_speeds(speeds)
    climate = WindClimate(
        height_m=height,
        weibull_k=k,
        weibull_c=c,
        air_density=float(np.mean(densities)),
        power_density=float(np.mean(resource.wind_power(speeds, densities))),
        **moments,
    )
    return _with_characteristic_speeds(climate)


def measured_climates(site: MastSite) -> list[WindClimate]:
    """The wind at each height as it was measured, before any long-term correction."""
    series = site.mast.series
    if series is None:
        return [summary_climate(site, climate) for climate in site.mast.climates]
    climates = []
    for height in series.speeds:
        speeds = series.speeds[height].to_numpy()
        climate = record_climate(height, speeds, site.record_densities(height))
        climates.append(replace(climate, annual_mean_speed=series.annual_mean(height)))
    return climates


def summary_climate(site: MastSite, published: WindClimate) -> WindClimate:
    """A published climate or a histogram, completed with the site's Weibull k and air density."""
    modelled = site.climate_at(published.height_m)
    climate = replace(
        published,
        annual_mean_speed=published.mean_speed,
        calm_share=None,
        weibull_k=published.weibull_k or modelled.weibull_k,
        weibull_c=published.weibull_c or float(modelled.scale),
        air_density=modelled.air_density,
    )
    power_density = _measured_power_density(climate)
    if math.isnan(power_density):
        power_density = float(climate.weibull_power_density)
    return _with_characteristic_speeds(replace(climate, power_density=power_density))


def without_nan(climate: WindClimate) -> WindClimate:
    """The climate as a result shows it, with None for each unknown value."""
    row = height_row(climate)
    for name, value in row.items():
        if pd.isna(value):
            row[name] = None
    return WindClimate(**row)


def power(climates: Sequence[WindClimate]) -> pd.DataFrame:
    """The wind's power and annual energy by each model, and the most that a rotor can extract."""
    by_model = {
        "measured": [_measured_power_density(climate) for climate in climates],
        "weibull": [climate.weibull_power_density for climate in climates],
        "rayleigh": [climate.rayleigh_power_density for climate in climates],
    }
    columns: dict[str, Any] = {
        "height_m": [climate.height_m for climate in climates],
        "air_density": [climate.air_density for climate in climates],
    }
    for model, power_densities in by_model.items():
        columns[f"{model}_power_density"] = power_densities
    best_estimates = np.array([climate.power_density for climate in climates])
    columns["betz_power_density"] = BETZ_LIMIT * best_estimates
    for model, power_densities in by_model.items():
        columns[f"{model}_energy_density"] = resource.energy_density(np.array(power_densities))
    return pd.DataFrame(columns)


def classes(site: MastSite) -> pd.DataFrame:
    """The wind power class at each height for which classes are defined."""
    rows = []
    for height in CLASS_LIMITS:
        power_density = site.power_density(height)
        if not math.isfinite(power_density):
            continue
        wind_class = int(resource.wind_class(power_density, height))
        level = None
        if height == LEVEL_HEIGHT_M:
            level = LEVEL_NAMES[int(resource.wind_level(power_density)) - 1]
        rows.append(
            {
                "height_m": height,
                "basis": _basis(height, site.mast),
                "mean_speed": site.climate_at(height).mean_speed,
                "power_density": power_density,
                "wind_class": wind_class,
                "class_name": CLASS_NAMES[wind_class - 1],
                "level": level,
            }
        )
    return pd.DataFrame(rows)


def _basis(height: float, mast: Mast) -> str:
    if height in mast.heights:
        return "modelled" if mast.is_modelled else "measured"
    return "interpolated" if mast.heights[0] < height < mast.heights[-1] else "extrapolated"


def _with_characteristic_speeds(climate: WindClimate) -> WindClimate:
    return replace(
        climate,
        most_probable_speed=float(resource.most_probable_speed(climate.weibull_k, climate.scale)),
        max_energy_speed=float(resource.max_energy_speed(climate.weibull_k, climate.scale)),
    )


def _measured_power_density(climate: WindClimate) -> float:
    """In W/m², from records, a histogram or an energy pattern factor; NaN without any of them."""
    if climate.n_valid and climate.power_density is not None:
        return climate.power_density
    if climate.histogram:
        speeds, _, shares = climate.histogram.sample()
        return float(shares @ np.asarray(resource.wind_power(speeds, climate.air_density)))
    power_of_mean = resource.wind_power(climate.mean_speed, climate.air_density)
    return float((climate.energy_pattern_factor or math.nan) * power_of_mean)
