"""How the wind changes with height: as measured, and by each profile law."""

import math
from itertools import pairwise
from typing import NamedTuple

import numpy as np
import pandas as pd

from geowind import resource
from geowind._arrays import Array
from geowind.resource.reductions import Groups
from geowind.resource.roses import sector_centres, sector_of
from geowind.resource.statistics import MONTHS
from geowind.sites.assessment.periods import hours_of_day
from geowind.sites.assessment.result import LeftOut
from geowind.sites.assessment.site import MastSite
from geowind.sites.mast import Mast
from geowind.terrain import neutral_shear_exponent

ONE_SEVENTH = 1 / 7

_PROFILE_HEIGHTS = (10.0, 20.0, 30.0, 50.0, 80.0, 100.0, 120.0, 140.0)
_FEWEST_IN_GROUP = 10


class _ShearRow(NamedTuple):
    basis: str
    from_height_m: float
    to_height_m: float
    shear_exponent: float
    roughness: float = math.nan


def profile(site: MastSite, hub_height: float) -> pd.DataFrame:
    """The mean speed that geowind uses at each height, beside three laws from the top sensor."""
    heights = np.array(sorted({*_PROFILE_HEIGHTS, *site.mast.heights, hub_height}))
    heights = heights[heights >= 2 * site.roughness]
    climates = [site.climate_at(height) for height in heights]
    measured_speeds = {climate.height_m: climate.mean_speed for climate in site.mast.climates}
    top_height = site.mast.top.height_m
    top = site.climate_at(top_height)
    justus_k, justus_c = resource.justus_scaling(top.weibull_k, top.scale, top_height, heights)
    return pd.DataFrame(
        {
            "height_m": heights,
            "measured_speed": [measured_speeds.get(height, math.nan) for height in heights],
            "mean_speed": [climate.mean_speed for climate in climates],
            "weibull_k": [climate.weibull_k for climate in climates],
            "weibull_c": [climate.scale for climate in climates],
            "one_seventh_speed": resource.power_law(
                top.mean_speed, top_height, heights, ONE_SEVENTH
            ),
            "log_law_speed": resource.log_law(top.mean_speed, top_height, heights, site.roughness),
            "justus_speed": top.windy_share * resource.weibull_mean(justus_k, justus_c),
            "justus_k": justus_k,
            "justus_c": justus_c,
        }
    )


def exponents(site: MastSite, hub_height: float) -> pd.DataFrame:
    """Measured shear beside the shear that the roughness implies, over the same heights."""
    mast = site.mast
    if mast.measured_shear is None:
        return pd.DataFrame(_modelled_rows(site, mast.top.height_m, hub_height))
    rows = _measured_rows(mast) + _modelled_rows(site, mast.heights[0], mast.heights[-1])
    return pd.DataFrame(rows)


def _measured_rows(mast: Mast) -> list[_ShearRow]:
    """The shear over the whole mast, and then between each two neighbouring sensors."""
    heights = mast.heights
    speeds = mast.profile_speeds
    roughness = resource.fit_roughness(heights, speeds)
    rows = [_ShearRow("measured", heights[0], heights[-1], mast.fitted_shear, roughness)]
    if len(heights) > 2:
        for (low, high), pair_speeds in zip(pairwise(heights), pairwise(speeds), strict=True):
            exponent = float(resource.fit_shear_exponent((low, high), pair_speeds))
            rows.append(_ShearRow("measured", low, high, exponent))
    return rows


def _modelled_rows(site: MastSite, from_height: float, to_height: float) -> list[_ShearRow]:
    low, high = sorted((from_height, to_height))
    roughness_lengths = {}
    if site.layer_roughness is not None:
        roughness_lengths["roughness layer"] = site.layer_roughness
    if site.mast.roughness:
        roughness_lengths["stated roughness"] = site.roughness
    elif not site.has_layers:
        roughness_lengths["assumed roughness"] = site.roughness
    rows = []
    for basis, roughness in roughness_lengths.items():
        if math.isfinite(roughness):
            exponent = float(neutral_shear_exponent(roughness, from_height, to_height))
            rows.append(_ShearRow(f"{basis}, neutral air", low, high, exponent, roughness))
    if site.has_layers:
        basis = "terrain with the region's stability"
        exponent = float(site.profile.exponent(from_height, to_height))
        rows.append(_ShearRow(basis, low, high, exponent, site.roughness))
    return rows


def by_sector(site: MastSite) -> pd.DataFrame:
    _require_shear(site)
    directions = site.series.nearest("direction", site.mast.top.height_m)
    if directions is None:
        raise LeftOut("The record has no directions.")
    sectors = site.analysis.sectors
    # A record without a direction is in sector -1, so its group is the first.
    table = _by_group(site, {"direction": sector_of(directions, sectors) + 1})
    table = table[table["direction"] > 0]
    return table.assign(direction=sector_centres(sectors)[table["direction"] - 1])


def by_month(site: MastSite) -> pd.DataFrame:
    return _with_month_names(_by_group(site, {"month": site.series.months_of_year}))


def by_hour(site: MastSite) -> pd.DataFrame:
    return _by_group(site, {"hour": hours_of_day(site).astype(int)})


def by_month_and_hour(site: MastSite) -> pd.DataFrame:
    groups = {"month": site.series.months_of_year, "hour": hours_of_day(site).astype(int)}
    return _with_month_names(_by_group(site, groups))


def by_time(site: MastSite) -> pd.DataFrame:
    """The shear exponent of each record that has wind at every height."""
    _require_shear(site)
    speeds = site.series.concurrent[site.mast.heights]
    exponent = resource.fit_shear_exponent(site.mast.heights, speeds.to_numpy())
    return pd.DataFrame({"time": speeds.index, "shear_exponent": exponent})


def no_shear_reason(mast: Mast) -> str:
    """Why a mast has no measured shear."""
    if mast.generalised:
        return "A generalised wind climate is modelled, and so is its shear."
    if len(mast.heights) < 2:
        return "The mast has only one height, so its shear is estimated from the roughness."
    if mast.series and mast.series.concurrent.empty:
        return "No shear was measured, because the heights never have wind at the same time."
    return (
        "No shear was measured, because the heights are too close together or their speeds give "
        "an impossible exponent."
    )


def _require_shear(site: MastSite) -> None:
    """Leave a table out without a time series, or else without measured shear."""
    if site.series and site.mast.measured_shear is None:
        raise LeftOut(no_shear_reason(site.mast))


def _by_group(site: MastSite, groups: dict[str, Array]) -> pd.DataFrame:
    """The shear exponent of each group's mean profile. `groups` numbers the records from 0."""
    _require_shear(site)
    series = site.series
    shape = [keys.max() + 1 for keys in groups.values()]
    numbers = np.ravel_multi_index(tuple(groups.values()), shape)
    grouped = Groups(numbers[series.concurrent_rows])
    filled = np.flatnonzero(grouped.counts)
    heights = site.mast.heights
    profiles = [grouped.means(series.concurrent[height].to_numpy())[filled] for height in heights]
    exponents = resource.fit_shear_exponent(heights, np.column_stack(profiles))
    counts = grouped.counts[filled]
    return pd.DataFrame(
        {
            **dict(zip(groups, np.unravel_index(filled, shape), strict=True)),
            "n_valid": counts,
            "shear_exponent": np.where(counts >= _FEWEST_IN_GROUP, exponents, np.nan),
        }
    )


def _with_month_names(table: pd.DataFrame) -> pd.DataFrame:
    return table.assign(month=np.array(MONTHS)[table["month"] - 1])
