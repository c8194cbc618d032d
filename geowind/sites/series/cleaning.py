"""A record with its flags applied: one series for each height, in local time."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import timedelta
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from geowind._arrays import Array
from geowind.project.series import SeriesOptions, option, parse_time_zone
from geowind.resource.reductions import weighted_sum
from geowind.resource.statistics import FULL_MONTH, month_weights, record_seconds
from geowind.sites.series.exclusions import ExcludedPeriod, flag_exclusions
from geowind.sites.series.extra_flags import flag_extra
from geowind.sites.series.flags import FLAGS
from geowind.sites.series.record import Record
from geowind.sites.series.sensor_checks import check_pairs, thermometer_warnings, vane_warnings
from geowind.sites.series.steps import durations
from geowind.sites.series.time_zones import standard_offset, zone_name
from geowind.units import normalise

_MONTH = pd.Timedelta(days=365.25 / 12)
#: A flag that removes a larger share of a sensor's readings gets a warning.
_LARGE_LOSS = 0.05
#: A weather model has no instruments. Its sudden gust front is no spike.
_INSTRUMENT_FAULTS = {"icing", "stuck", "spike", "tower_shadow", "disagreement"}
#: In less wind (m/s), cups are too slow to measure shear.
_LOWEST_SHEAR_SPEED = 3.0
#: A height with under this share of the best one's records has too many gaps to be used.
_ENOUGH_RECORDS = 0.7


@dataclass(frozen=True, eq=False)
class MastSeries:
    """The readings that pass the flags. `raw` keeps them all."""

    raw: Record
    clean: Record
    speeds: pd.DataFrame  # m/s, a column for each height that has any, paired anemometers averaged
    local: timedelta | None  # how far its times are ahead of UTC, if that is known
    local_time: str  # the same in words
    removed: dict[str, pd.Series]  # by flag, the count for each sensor
    exclusions: list[ExcludedPeriod]
    option_keys: frozenset[str]  # those that it was read with, apart from defaults
    warnings: tuple[str, ...]

    @property
    def times(self) -> pd.DatetimeIndex:
        return self.speeds.index

    @cached_property
    def weights(self) -> dict[float, Array]:
        """For each height, the weights that make its calendar months count evenly."""
        usual_seconds = record_seconds(self.times)
        weights = {}
        for height, seconds in self._durations.items():
            if seconds is None:
                seconds = usual_seconds * self.speeds[height].notna().to_numpy()
            weights[height] = month_weights(self.months_of_year, seconds)
        return weights

    @cached_property
    def _durations(self) -> dict[float, Array | None]:
        """By height, the seconds that each valid record stands for if the step changes."""
        return {height: _valid_seconds(speeds) for height, speeds in self.speeds.items()}

    @cached_property
    def _steps(self) -> Array:
        """For each record of the top full height, how many of the usual steps it fills."""
        top = self.full_heights[-1]
        seconds = self._durations[top]
        if self.raw.step is None or seconds is None:
            return self.speeds[top].notna().to_numpy(float)
        return seconds / self.raw.step.total_seconds()

    @cached_property
    def full_heights(self) -> list[float]:
        """The heights whose records are complete enough to be compared with each other."""
        counts = self.speeds.count()
        return list(counts.index[counts >= _ENOUGH_RECORDS * counts.max()])

    @cached_property
    def months_of_year(self) -> Array:
        return self.month_of_each_record.astype(int) % 12 + 1

    @cached_property
    def month_of_each_record(self) -> Array:
        """The year and month, as datetime64[M]. Only the months' starts need the calendar."""
        times = self.times.to_numpy()
        first, last = times[[0, -1]].astype("datetime64[M]")
        months = np.arange(first, last + 1)
        starts = np.searchsorted(times, months.astype(times.dtype))
        return np.repeat(months, np.diff(starts, append=times.size))

    @cached_property
    def hours_of_day(self) -> Array:
        """The local time of each record, in hours since midnight."""
        seconds = self.times.to_numpy("datetime64[s]").astype(np.int64)
        return seconds % 86_400 / 3600

    @cached_property
    def concurrent_rows(self) -> Array:
        """Where every full height has over 3 m/s. If that is rare, where all have any wind."""
        slowest = np.min([self.speeds[height].to_numpy() for height in self.full_heights], axis=0)
        is_windy = slowest > _LOWEST_SHEAR_SPEED
        return is_windy if is_windy.mean() > 0.1 else slowest > 0

    @cached_property
    def concurrent(self) -> pd.DataFrame:
        return self.speeds.loc[self.concurrent_rows, self.full_heights]

    @cached_property
    def months(self) -> float:
        """How much valid data the top full height has."""
        step = self.raw.step or _MONTH / 1e4  # a single record has no step, and counts for little
        return float(self._steps.sum()) * (step / _MONTH)

    @cached_property
    def calendar_months(self) -> float:
        """How many of the twelve months the top full height has seen."""
        step = self.raw.step or _MONTH
        coverage = np.bincount(self.months_of_year, self._steps) * (step / FULL_MONTH)
        covered_months = float(np.minimum(coverage, 1).sum())
        elapsed_months = (self.times[-1] - self.times[0]) / _MONTH
        return min(covered_months, elapsed_months + 0.1)

    def annual_mean(self, height: float) -> float:
        weights = self.weights[height]
        return float(weighted_sum(weights, np.where(weights > 0, self.speeds[height], 0)))

    def deviations(self, height: float) -> Array | None:
        """The deviation within each record, of the anemometers that count at that time."""
        names = [n for n in self.clean.anemometers()[height] if n in self.clean.deviations]
        if not names:
            return None
        columns = []
        for name in names:
            is_gap = np.isnan(self.clean.arrays[name])
            columns.append(np.where(is_gap, np.nan, self.clean.deviations[name]))
        return _row_mean(columns)

    def nearest(self, quantity: str, height: float) -> Array | None:
        """The readings nearest to a height; None if no such sensor has any."""
        key = (quantity, height)
        if key not in self.remembered:
            values = self.clean.nearest(quantity, height)
            if values is None or values.isna().all():
                self.remembered[key] = None
            else:
                self.remembered[key] = values.to_numpy()
        return self.remembered[key]

    @cached_property
    def remembered(self) -> dict[tuple[str, object], Any]:
        """Columns that many tables ask for."""
        return {}


@dataclass(frozen=True, eq=False)
class _Cleaning:
    """A record part of the way through the flags, and what each flag has removed from it."""

    record: Record
    removed: dict[str, pd.Series]

    def without(self, name: str, flags: pd.DataFrame) -> _Cleaning:
        record = self.record
        counts = pd.Series(0, record.values.columns)
        arrays = dict(record.arrays)
        for sensor in flags.columns[flags.to_numpy().any(axis=0)]:
            is_flagged = flags[sensor].to_numpy()
            counts[sensor] = np.count_nonzero(is_flagged & ~np.isnan(arrays[sensor]))
            arrays[sensor] = np.where(is_flagged, np.nan, arrays[sensor])
        if counts.any():
            record = replace(record, values=pd.DataFrame(arrays, record.values.index, copy=False))
        return _Cleaning(record, {**self.removed, name: counts})


def clean_series(
    record: Record,
    options: SeriesOptions,
    lon: float | None = None,
    excluded_periods: Sequence[ExcludedPeriod] = (),
) -> MastSeries:
    """Apply the user's exclusions and the flags, and average the anemometers of each height."""
    cleaning, warnings = _apply_flags(record, options, excluded_periods)
    warnings += _loss_warnings(record, cleaning.removed)
    clean = cleaning.record

    file_offset = record.facts.clock
    local_offset, local_time = site_time(record, options, lon)
    times = record.values.index
    if file_offset is not None:
        if local_offset is None:
            local_offset = file_offset
            warnings.append(f"Daily cycles are in UTC. For local time, set {option('time_zone')}.")
        shift = local_offset - file_offset
    else:
        shift = timedelta(0)
    speeds = {}
    for height, names in clean.anemometers().items():
        means = _row_mean([clean.arrays[name] for name in names])
        if not np.isnan(means).all():
            speeds[height] = means
    return MastSeries(
        raw=record,
        clean=clean,
        speeds=pd.DataFrame(speeds, times + shift),
        local=local_offset,
        local_time=local_time,
        removed=cleaning.removed,
        exclusions=list(excluded_periods),
        option_keys=options.changed_keys,
        warnings=(*record.warnings, *warnings),
    )


def _apply_flags(
    record: Record, options: SeriesOptions, excluded_periods: Sequence[ExcludedPeriod]
) -> tuple[_Cleaning, list[str]]:
    """First the excluded periods, then the built-in flags, and then the user's own."""
    cleaning = _Cleaning(record, {})
    if excluded_periods:
        cleaning = cleaning.without("excluded", flag_exclusions(record, excluded_periods))
    check_pairs(cleaning.record)
    warnings = thermometer_warnings(cleaning.record) + vane_warnings(cleaning.record)

    before_flags = cleaning
    skipped = set(options.skip_flags)
    if record.facts.modelled and not record.facts.model_evidence:  # certainly a model
        skipped |= _INSTRUMENT_FAULTS
    for name, flag in FLAGS.items():
        if options.flags and name not in skipped:
            cleaning = cleaning.without(name, flag(cleaning.record))
    if _is_every_anemometer_stuck(cleaning):
        warnings.append(
            "Every anemometer looks stuck or dead. The results use the readings as logged."
        )
        cleaning = before_flags

    is_negative_speed = cleaning.record.values[record.names("speed")] < 0
    if is_negative_speed.to_numpy().any():
        cleaning = cleaning.without("negative", is_negative_speed)
    for name in options.extra_flags:
        if normalise(name) not in options.skip_flags:
            cleaning = cleaning.without(name, flag_extra(cleaning.record, name, options))
    return cleaning, warnings


def _is_every_anemometer_stuck(cleaning: _Cleaning) -> bool:
    anemometers = cleaning.record.names("speed")
    if "stuck" not in cleaning.removed or not cleaning.removed["stuck"][anemometers].any():
        return False
    return all(np.isnan(cleaning.record.arrays[name]).all() for name in anemometers)


def _row_mean(columns: list[Array]) -> Array:
    """At each time, the mean of the columns that have a value."""
    sums = np.zeros(columns[0].size)
    counts = np.zeros(columns[0].size)
    for column in columns:
        is_valid = ~np.isnan(column)
        np.add(sums, column, out=sums, where=is_valid)
        counts += is_valid
    with np.errstate(invalid="ignore"):
        return sums / counts


def _valid_seconds(speeds: pd.Series) -> Array | None:
    """The seconds that each record stands for, and 0 in a gap. None if the step never changes."""
    is_valid = speeds.notna().to_numpy()
    valid_seconds = durations(speeds.index[is_valid])
    if valid_seconds is None:
        return None
    seconds = np.zeros(is_valid.size)
    seconds[is_valid] = valid_seconds
    return seconds


def site_time(
    record: Record, options: SeriesOptions, lon: float | None
) -> tuple[timedelta | None, str]:
    """The site's standard time, as an offset and in words. Summer time would blur the day."""
    file_offset = record.facts.clock
    zone = parse_time_zone(options.time_zone) if options.time_zone else record.facts.local
    if zone is not None:
        local_offset = standard_offset(zone, record.values.index[0].year)
        return local_offset, zone_name(local_offset)
    if file_offset is None:
        return None, "the file's clock (assumed local)"
    if file_offset != timedelta(0):
        return file_offset, zone_name(file_offset)
    if lon is None:
        return None, "UTC"
    solar_offset = timedelta(hours=round(lon / 15))
    return solar_offset, f"{zone_name(solar_offset)} (assumed from the longitude)"


def _loss_warnings(record: Record, removed: dict[str, pd.Series]) -> list[str]:
    """Warn of each flag that removed much. Tower shadow and exclusions are expected to."""
    counts = record.values.count()
    warnings = []
    for flag in sorted(removed.keys() - {"excluded", "tower_shadow"}):
        shares = removed[flag] / counts
        limit = 0 if flag == "negative" else _LARGE_LOSS
        losses = [f"{share:.0%} of {name}" for name, share in shares[shares > limit].items()]
        if losses:
            warnings.append(f"The flag '{flag}' removed {', '.join(losses)}.")
    return warnings
