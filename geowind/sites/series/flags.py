"""Quality flags. Each is one function that marks suspect readings and changes none.

A function takes a record and returns a table like its values, true where a reading is flagged.
To add a flag, write such a function here under `@_quality_flag`. Flags apply in the order of this
file, and each sees the record without what the earlier ones removed.

The limits are geowind's own, and lean towards keeping data: removing true calms would raise the
mean.
"""

from collections.abc import Callable, Iterable
from functools import reduce
from typing import NamedTuple, TypeAlias

import numpy as np
import pandas as pd
from scipy.ndimage import maximum_filter1d

from geowind._arrays import Array
from geowind.resource.reductions import Groups, median, without_gaps
from geowind.resource.roses import sector_of
from geowind.sites.series.record import SAME_HEIGHT, Record

FlagFunction: TypeAlias = Callable[[Record], pd.DataFrame]

#: The flags by name, in the order that they apply.
FLAGS: dict[str, FlagFunction] = {}

#: The possible readings of each quantity, in a record's units.
RANGES = {
    "speed": (0, 60),
    "direction": (0, 360),
    "temperature": (-60, 60),
    "dew_point": (-80, 40),
    "pressure": (45_000, 110_000),
    "sea_level_pressure": (87_000, 110_000),
    "humidity": (0, 1.1),
    "specific_humidity": (0, 0.05),
}
#: A cup at rest logs its calibration offset, which is below this (m/s).
AT_REST = 0.6
#: The share of the faster reading by which a working pair never differs.
DISAGREEMENT = 0.15
#: A reading needs this availability, or this share of the best quality.
LOWEST_QUALITY = 0.8

_HOUR = pd.Timedelta(hours=1)
_LONGEST_CALM = 72 * _HOUR
#: Speeds in m/s: at the first every sensor moves, and at the last the ratio of a pair is steady.
_LIGHT_WIND = 2.0
_BRISK_WIND = 3.0
_STEADY_WIND = 4.0
_SMALLEST_SPIKES = {
    "speed": 10.0,
    "temperature": 10.0,
    "pressure": 1500.0,
    "sea_level_pressure": 1500.0,
}
_FREEZING_CELSIUS = 1.0
_FROZEN_VANE_DEGREES = 0.5  # its standard deviation within a record
_ICE_MARGIN = _HOUR
_SHADOW_SECTORS = 36
_SHADOW_DEFICIT = 0.05
_FEWEST_IN_SECTOR = 20
_SHORTEST_STUCK_RUN = 3
_ALL_ROWS = slice(None)


class _LongRuns(NamedTuple):
    """The rows in which a sensor repeats one value often enough that it may be stuck."""

    rows: Array
    numbers: Array  # of the run that each of these rows is in
    lengths: Array  # the readings in that run
    is_coarse: bool  # whether the sensor's scale is


def _quality_flag(function: FlagFunction) -> FlagFunction:
    """Apply the function `flag_NAME` to every time series, as the flag NAME."""
    FLAGS[function.__name__.removeprefix("flag_")] = function
    return function


def nothing_flagged(record: Record) -> pd.DataFrame:
    return _flag_table(record, {})


def _flag_table(record: Record, flags: dict[str, Array]) -> pd.DataFrame:
    """A table like the record's values, from the flags of some of its sensors."""
    names = record.values.columns
    table = np.zeros(record.values.shape, bool, order="F")
    for name, is_flagged in flags.items():
        table[:, names.get_loc(name)] = is_flagged
    return pd.DataFrame(table, record.values.index, names, copy=False)


def flag_duplicates(values: pd.DataFrame) -> pd.Series:
    """Rows with a sensor that was read at that time before. A record has each stamp only once."""
    if values.index.is_unique:
        return pd.Series(False, values.index)
    has_reading = values.notna()
    is_repeat = has_reading.groupby(level=0).cumsum() > 1
    return (has_reading & is_repeat).any(axis=1)


@_quality_flag
def flag_quality(record: Record) -> pd.DataFrame:
    """Readings that the instrument itself rates below 80%, or marks as bad."""
    flags = nothing_flagged(record)
    for name in record.quality:
        flags[name] = record.quality[name] < LOWEST_QUALITY
    return flags


@_quality_flag
def flag_range(record: Record) -> pd.DataFrame:
    """Readings that no such sensor can give."""
    flags = {}
    for sensor in record.sensors:
        lowest, highest = RANGES[sensor.quantity]
        readings = record.arrays[sensor.name]
        flags[sensor.name] = (readings < lowest) | (readings > highest)
    return _flag_table(record, flags)


@_quality_flag
def flag_icing(record: Record) -> pd.DataFrame:
    """All anemometers and vanes, while it freezes and one has stopped in wind for half an hour.

    An hour on each side is flagged too, since ice slows a cup before it stops it.
    """
    temperature = record.nearest("temperature", 0)
    if temperature is None or record.step is None:
        return nothing_flagged(record)
    is_cold = temperature.to_numpy() < _FREEZING_CELSIUS
    longest_calm = _records_in(record, _LONGEST_CALM, at_least=24)
    half_an_hour = _records_in(record, _HOUR / 2, at_least=3)
    is_iced = np.zeros(is_cold.size, bool)
    for has_stopped, wind in _stops(record):
        # What stays stopped for days is dead, and no sign of ice.
        is_brief = _run_lengths(has_stopped) < longest_calm
        looks_frozen = has_stopped & is_brief & (wind > _LIGHT_WIND) & is_cold
        is_iced |= looks_frozen & (_run_lengths(looks_frozen) >= half_an_hour)
    margin = _records_in(record, _ICE_MARGIN, at_least=0)
    is_iced = maximum_filter1d(is_iced.astype(np.uint8), 2 * margin + 1).astype(bool)
    names = (*record.names("speed"), *record.names("direction"))
    return _flag_table(record, dict.fromkeys(names, is_iced))


def _stops(record: Record) -> list[tuple[Array, Array]]:
    """For each cup and vane, when it stands still, and the wind that the others show."""
    stops = []
    for name in record.names("speed"):
        is_at_rest = record.arrays[name] <= AT_REST
        stops.append((is_at_rest, _wind_elsewhere(record, name)))
    wind = _fastest(record, record.names("speed"))
    for name in record.names("direction"):
        if name in record.deviations:
            is_still = record.deviations[name].to_numpy() < _FROZEN_VANE_DEGREES
            stops.append((is_still, wind))
    return stops


@_quality_flag
def flag_stuck(record: Record) -> pd.DataFrame:
    """A stuck or dead anemometer or vane: one value for too long.

    A cup at rest is a calm, unless that lasts three days or the other anemometers turn briskly.
    """
    cups = {name: _is_cup_stuck(record, name) for name in record.names("speed")}
    vanes = {name: _is_vane_stuck(record, name) for name in record.names("direction")}
    return _flag_table(record, cups | vanes)


def _is_cup_stuck(record: Record, name: str) -> Array:
    runs = _long_runs(record, name)
    if runs.is_coarse:
        longest_run = _records_in(record, 24 * _HOUR, at_least=24)
    else:
        longest_run = _records_in(record, 2 * _HOUR, at_least=6)
    outlasts_any_calm = runs.lengths >= _records_in(record, _LONGEST_CALM, at_least=24)
    others_turn = _run_means(_wind_elsewhere(record, name, runs.rows), runs.numbers) > _BRISK_WIND
    is_at_rest = record.arrays[name][runs.rows] <= AT_REST
    is_stuck = np.where(is_at_rest, outlasts_any_calm | others_turn, runs.lengths >= longest_run)
    return _readings_in(record, name, runs.rows[is_stuck])


def _is_vane_stuck(record: Record, name: str) -> Array:
    runs = _long_runs(record, name)
    if runs.is_coarse:
        longest_run = _records_in(record, 96 * _HOUR, at_least=24)
    else:
        longest_run = _records_in(record, 3 * _HOUR, at_least=6)
    wind = _run_means(_fastest(record, record.names("speed"), runs.rows), runs.numbers)
    is_stuck = (runs.lengths >= longest_run) & (wind > _LIGHT_WIND)
    return _readings_in(record, name, runs.rows[is_stuck])


@_quality_flag
def flag_spike(record: Record) -> pd.DataFrame:
    """One or two readings far from those on both sides: by 10 m/s, 10 K or 15 hPa at least."""
    flags = {}
    for sensor in record.sensors:
        if sensor.quantity in _SMALLEST_SPIKES and record.step is not None:
            rows = _spike_rows(record, sensor.name, _SMALLEST_SPIKES[sensor.quantity], record.step)
            flags[sensor.name] = _readings_in(record, sensor.name, rows)
    return _flag_table(record, flags)


def _spike_rows(record: Record, name: str, smallest_spike: float, step: pd.Timedelta) -> Array:
    """Where a reading is far from the median of itself and the two on each side."""
    values = without_gaps(record.arrays[name])
    changes = np.abs(np.diff(values))
    # Such a reading is at least as far from one of the two beside it, so only those are tested.
    is_jump = changes > smallest_spike
    suspects = 2 + np.flatnonzero(is_jump[1:-2] | is_jump[2:-1])
    if not suspects.size:
        return suspects
    limit = max(smallest_spike, 12 * median(changes))
    windows = values[suspects[:, None] + np.arange(-2, 3)]
    departures = np.abs(values[suspects] - np.median(windows, axis=1))
    rows = np.flatnonzero(~np.isnan(record.arrays[name]))
    times = record.values.index.to_numpy()
    spans = times[rows[suspects + 2]] - times[rows[suspects - 2]]
    has_close_neighbours = spans <= 12 * step.to_numpy()
    return rows[suspects[has_close_neighbours & (departures > limit)]]


@_quality_flag
def flag_tower_shadow(record: Record) -> pd.DataFrame:
    """One anemometer of a pair, in the 10° sectors where it reads 5% less than it usually does.

    A smaller deficit is the flow bending round the tower, which the pair's mean cancels best.
    It is flagged only while its partner works. A lone anemometer is never flagged, since losing
    whole directions would do more harm than the shadow.
    """
    flags = {}
    for height, names in record.anemometers().items():
        direction = record.nearest("direction", height) if len(names) > 1 else None
        if direction is None:
            continue
        sectors = sector_of(direction, _SHADOW_SECTORS)
        leaves_a_reading = np.zeros(sectors.size, bool)
        for name in names:
            speeds = record.arrays[name]
            partner = _fastest(record, set(names) - {name})
            flags[name] = _is_shaded(speeds, partner, sectors) & ~np.isnan(partner)
            leaves_a_reading |= ~flags[name] & ~np.isnan(speeds)
        for name in names:
            flags[name] &= leaves_a_reading
    return _flag_table(record, flags)


def _is_shaded(speeds: Array, partner: Array, sectors: Array) -> Array:
    is_steady = (np.minimum(speeds, partner) > _STEADY_WIND) & (sectors >= 0)
    ratios = speeds[is_steady] / partner[is_steady]
    sector_ratios = np.full(_SHADOW_SECTORS + 1, np.nan)  # the last, −1, is for no direction
    for sector, rows in enumerate(Groups(sectors[is_steady]).rows()):
        if rows.size >= _FEWEST_IN_SECTOR:
            sector_ratios[sector] = median(ratios[rows])
    usual_ratio = median(without_gaps(sector_ratios))
    is_shaded_sector = sector_ratios < (1 - _SHADOW_DEFICIT) * usual_ratio
    return is_shaded_sector[sectors]


@_quality_flag
def flag_disagreement(record: Record) -> pd.DataFrame:
    """One anemometer of a pair, where the two differ by over 1 m/s and 15%.

    It is the one further from what the nearest other height suggests, or else the slower.
    """
    flags = {}
    for height, names in record.anemometers().items():
        if len(names) < 2:
            continue
        speeds = np.array([record.arrays[name] for name in names])
        fastest = np.fmax.reduce(speeds)
        slowest = np.fmin.reduce(speeds)
        disagree = fastest - slowest > np.maximum(1.0, DISAGREEMENT * fastest)
        rows = np.flatnonzero(disagree)
        if not rows.size:
            continue
        are_reliable = ~disagree & (slowest > _STEADY_WIND)
        expected = _expected_speeds(record, height, fastest, are_reliable)
        errors = np.nan_to_num(np.abs(speeds[:, rows] - expected[rows]), nan=-1)
        worst = errors.argmax(axis=0)
        for index, name in enumerate(names):
            flags[name] = _readings_in(record, name, rows[worst == index])
    return _flag_table(record, flags)


def _expected_speeds(record: Record, height: float, fastest: Array, are_reliable: Array) -> Array:
    """The speeds of the nearest other height times their usual ratio, or else the faster cup's."""
    anemometers = record.anemometers()
    other_heights = set(anemometers) - {height}
    if not other_heights:
        return fastest
    nearest_height = min(other_heights, key=lambda other: abs(other - height))
    neighbour = _fastest(record, anemometers[nearest_height])
    rows = are_reliable & (neighbour > _STEADY_WIND)
    if not rows.any():
        return fastest
    expected = neighbour * median(fastest[rows] / neighbour[rows])
    return np.where(np.isnan(expected), fastest, expected)


def _records_in(record: Record, duration: pd.Timedelta, at_least: int) -> int:
    return max(int(duration / (record.step or duration)), at_least)


def _readings_in(record: Record, name: str, rows: Array) -> Array:
    """True in these rows, where the sensor has a reading."""
    flags = np.zeros(len(record.values), bool)
    flags[rows] = ~np.isnan(record.arrays[name][rows])
    return flags


def _run_starts(values: Array) -> Array:
    """The position at which each run of equal values begins."""
    return np.flatnonzero(np.r_[values.size > 0, values[1:] != values[:-1]])


def _run_lengths(values: Array) -> Array:
    """For each value, the length of the run of equal values that it is in."""
    lengths = np.diff(_run_starts(values), append=values.size)
    return np.repeat(lengths, lengths)


def _long_runs(record: Record, name: str) -> _LongRuns:
    """A gap does not end a run. Coarse values, such as whole knots, repeat by their nature."""
    values = record.arrays[name]
    reading_rows = np.flatnonzero(~np.isnan(values))
    starts = _run_starts(without_gaps(values))
    lengths = np.diff(starts, append=reading_rows.size)
    is_coarse = bool(np.count_nonzero(lengths > 1) > 0.05 * lengths.size)

    long_runs = np.flatnonzero(lengths >= _SHORTEST_STUCK_RUN)
    first_rows = reading_rows[starts[long_runs]]
    end_rows = np.r_[reading_rows, values.size][starts[long_runs] + lengths[long_runs]]
    row_counts = end_rows - first_rows
    numbers = np.repeat(np.arange(long_runs.size), row_counts)
    rows_skipped = end_rows - np.cumsum(row_counts)  # before each run, those in no long run
    rows = np.arange(numbers.size) + rows_skipped[numbers]
    return _LongRuns(rows, numbers, lengths[long_runs][numbers], is_coarse)


def _run_means(values: Array, runs: Array) -> Array:
    is_valid = ~np.isnan(values)
    sums = np.bincount(runs, np.where(is_valid, values, 0))
    counts = np.bincount(runs, is_valid)
    return (sums / np.maximum(counts, 1))[runs]


def _fastest(record: Record, names: Iterable[str], rows: Array | slice = _ALL_ROWS) -> Array:
    columns = [record.arrays[name][rows] for name in names]
    if not columns:
        return np.full(len(record.values), np.nan)[rows]
    return reduce(np.fmax, columns)


def _wind_elsewhere(record: Record, name: str, rows: Array | slice = _ALL_ROWS) -> Array:
    """What the other anemometers show. A higher one counts half: a night's calm can be shallow."""
    limit = (1 + SAME_HEIGHT) * record.height_of(name)
    lower = {other for other in record.names("speed") if record.height_of(other) <= limit}
    higher = set(record.names("speed")) - lower
    return np.fmax(_fastest(record, lower - {name}, rows), _fastest(record, higher, rows) / 2)
