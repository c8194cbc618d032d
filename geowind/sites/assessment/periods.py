"""The wind by year, season, month, day and hour. All records of a period have equal weight."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from geowind._arrays import Array
from geowind.resource import energy_density, wind_power
from geowind.resource.reductions import Groups
from geowind.resource.statistics import MONTHS
from geowind.sites.assessment.result import LeftOut
from geowind.sites.assessment.site import MastSite
from geowind.sites.assessment.wind_statistics import record_climate

_DAYS_IN_MONTH = (31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31)
_PUBLISHED_SEASONS = ("winter", "spring", "summer", "autumn")
_NO_PERIOD = -1

#: The attributes of a period's WindClimate that its row shows.
_STATISTICS = (
    "n_valid",
    "mean_speed",
    "speed_sd",
    "skewness",
    "kurtosis",
    "max_speed",
    "calm_share",
    "weibull_k",
    "weibull_c",
    "most_probable_speed",
    "max_energy_speed",
    "air_density",
    "power_density",
    "weibull_power_density",
    "rayleigh_power_density",
)


class _ReportedPeriod(NamedTuple):
    name: str
    hours: float


def years(site: MastSite) -> pd.DataFrame:
    return _by_calendar(site, "Y")


def each_month(site: MastSite) -> pd.DataFrame:
    """A row for each month of each year."""
    return _by_calendar(site, "M")


def months(site: MastSite) -> pd.DataFrame:
    """A row for each calendar month, over all years."""
    if site.mast.series is None:
        return _published_means(site, {month: [month] for month in MONTHS})
    periods = [
        _ReportedPeriod(month, 24 * days)
        for month, days in zip(MONTHS, _DAYS_IN_MONTH, strict=True)
    ]
    return _by_period(site, periods, site.series.months_of_year - 1)


def seasons(site: MastSite) -> pd.DataFrame:
    if site.mast.series is None:
        return _published_seasons(site)
    periods = []
    season_of_month = np.full(13, _NO_PERIOD)
    for index, (name, month_numbers) in enumerate(site.analysis.seasons.items()):
        season_of_month[list(month_numbers)] = index
        season_days = sum(_DAYS_IN_MONTH[month - 1] for month in month_numbers)
        periods.append(_ReportedPeriod(name, 24 * season_days))
    return _by_period(site, periods, season_of_month[site.series.months_of_year])


def hours(site: MastSite) -> pd.DataFrame:
    periods = [_ReportedPeriod(f"{hour:02d}:00", 365) for hour in range(24)]
    return _by_period(site, periods, hours_of_day(site).astype(int))


def day_and_night(site: MastSite) -> pd.DataFrame:
    if site.mast.series is None:
        return _published_means(site, {"day": ["day"], "night": ["night"]})
    start, end = site.analysis.day_hours
    periods = [
        _ReportedPeriod("day", 365 * (end - start)),
        _ReportedPeriod("night", 365 * (24 - end + start)),
    ]
    hour = hours_of_day(site)
    is_night = (hour < start) | (hour >= end)
    return _by_period(site, periods, is_night.astype(int))


def days(site: MastSite) -> pd.DataFrame:
    """A row for each date, without a Weibull fit."""
    dates = site.series.times.to_numpy("datetime64[D]")
    day_numbers = (dates - dates[0]).astype(int)
    tables = []
    for height in site.series.speeds:
        speeds = site.series.speeds[height].to_numpy()
        is_valid = ~np.isnan(speeds)
        powers = np.asarray(wind_power(speeds, site.record_densities(height)))[is_valid]
        speeds = speeds[is_valid]
        by_day = Groups(day_numbers[is_valid])
        mean_speeds = by_day.means(speeds)
        columns = {
            "n_valid": by_day.counts,
            "mean_speed": mean_speeds,
            "speed_sd": by_day.deviations(speeds, mean_speeds),
            "max_speed": by_day.maxima(speeds),
            "power_density": by_day.means(powers),
        }
        with_data = np.flatnonzero(by_day.counts)
        labels = {"height_m": height, "period": (dates[0] + with_data).astype(str)}
        figures = {name: column[with_data] for name, column in columns.items()}
        tables.append(pd.DataFrame(labels | figures))
    return pd.concat(tables, ignore_index=True)


def hours_of_day(site: MastSite) -> Array:
    """The local time of each record, in hours since midnight."""
    series = site.series
    if series.raw.step is not None and series.raw.step >= pd.Timedelta(days=1):
        raise LeftOut("Daily records do not show the daily cycle.")
    return series.hours_of_day


def calendar_hours(site: MastSite, periods: Array) -> Array:
    """The hours of each year or month that lie between the first record and the end of the last."""
    times = site.series.times
    record_end = times[-1] + (site.series.raw.step or pd.Timedelta(0))
    starts = np.maximum(periods, times[0].to_numpy())
    ends = np.minimum(periods + 1, record_end.to_numpy())
    return (ends - starts) / np.timedelta64(1, "h")


def _by_calendar(site: MastSite, unit: str) -> pd.DataFrame:
    """A row for each year or month, as the NumPy time unit "Y" or "M" says."""
    rounded_times = site.series.month_of_each_record.astype(f"datetime64[{unit}]")
    starts = np.arange(rounded_times[0], rounded_times[-1] + 1)
    periods = [
        _ReportedPeriod(str(start), float(period_hours))
        for start, period_hours in zip(starts, calendar_hours(site, starts), strict=True)
    ]
    return _by_period(site, periods, (rounded_times - starts[0]).astype(int))


def _by_period(
    site: MastSite, periods: Sequence[_ReportedPeriod], period_index: Array
) -> pd.DataFrame:
    """A row for each height and period. `period_index` says which period each record is in."""
    _, *records_by_period = Groups(period_index - _NO_PERIOD).rows()
    rows = []
    for height in site.series.speeds:
        speeds = site.series.speeds[height].to_numpy()
        densities = np.broadcast_to(site.record_densities(height), speeds.shape)
        for period, records in zip(periods, records_by_period, strict=False):
            period_speeds = speeds[records]
            if not np.isnan(period_speeds).all():
                rows.append(_period_row(period, height, period_speeds, densities[records]))
    if not rows:
        raise LeftOut("The record has no data in these periods.")
    return pd.DataFrame(rows)


def _period_row(
    period: _ReportedPeriod, height: float, speeds: Array, densities: Array
) -> dict[str, Any]:
    climate = record_climate(height, speeds, densities)
    statistics = {name: getattr(climate, name) for name in _STATISTICS}
    return {
        "height_m": height,
        "period": period.name,
        **statistics,
        "hours": period.hours,
        "energy_density": energy_density(statistics["power_density"], period.hours),
    }


def _published_seasons(site: MastSite) -> pd.DataFrame:
    """The seasons of the mast table, or else the project's seasons from the monthly means."""
    for climate in site.mast.climates:
        if any(period in _PUBLISHED_SEASONS for period, _ in climate.period_means):
            return _published_means(site, {season: [season] for season in _PUBLISHED_SEASONS})
    months_of_season = {}
    for season, month_numbers in site.analysis.seasons.items():
        months_of_season[season] = [MONTHS[month - 1] for month in month_numbers]
    return _published_means(site, months_of_season)


def _published_means(site: MastSite, parts_of_period: dict[str, list[str]]) -> pd.DataFrame:
    """The mean speed of each period for which the mast table gives every part."""
    rows = []
    for climate in site.mast.climates:
        means = dict(climate.period_means)
        for period, parts in parts_of_period.items():
            if all(part in means for part in parts):
                mean = np.mean([means[part] for part in parts])
                rows.append({"height_m": climate.height_m, "period": period, "mean_speed": mean})
    if not rows:
        raise LeftOut("The mast table gives no mean speeds for these periods.")
    return pd.DataFrame(rows)
