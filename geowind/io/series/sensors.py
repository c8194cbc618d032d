"""Read each sensor of a sheet, in geowind's units."""

import math
import re
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from geowind._arrays import Array
from geowind.errors import TableError, some_of
from geowind.io.series.cell_values import (
    column_values,
    has_signed_directions,
    plausible_unit,
    runs_to_540,
    with_calms,
)
from geowind.io.series.column_meanings import Channel, channels_of, deviation_channels, nearest_vane
from geowind.io.series.headings import MODEL_NAME
from geowind.io.series.sheet import Sheet
from geowind.io.stated_conventions import says_towards
from geowind.project.series import ReadingOptions, option
from geowind.resource.roses import from_components
from geowind.sites.series.record import QUANTITIES, ColumnMeaning, Sensor
from geowind.units import UNITS, Unit, unit_names

SCALE_REMEDY = (
    "If the speeds still need a factor to be in m/s, replace that line with one such as "
    "'Multiply speeds by 0.1'. Multiply any other column in the file."
)

_DENSITY_HEADING = re.compile(r"air.?dens|^density|^rho(?![a-z])|k(g/m|/m3)", re.I)
_IN_BRACKETS = re.compile(r"[(\[]\s*([^\W\d][^()\[\]]{1,24}?)\s*[)\]]")
#: What stands in brackets and is no unit: a statistic, a boom, or a note on the reading.
_NO_UNIT = re.compile(
    r"[NESW]{1,3}|deg[TM]?|.*(av(era)?ge?|mean|min|north|south|east|west|boom|true|correct|top|from"
    r"|cup|sonic|lidar|primary|backup|redundant|scalar|vector|calc|raw|\d).*|m|ft|agl"
    r"|(.* )?(to|towards?)",
    re.I,
)


@dataclass
class Readings:
    """A sheet's sensors and their values by name, and why the other columns are not used."""

    times: pd.DatetimeIndex
    sensors: list[Sensor] = field(default_factory=list)
    values: dict[str, Array] = field(default_factory=dict)
    deviations: dict[str, Array] = field(default_factory=dict)
    quality: dict[str, Array] = field(default_factory=dict)
    unused: dict[str, str] = field(default_factory=dict)
    missing_codes: set[float] = field(default_factory=set)


class _ChosenUnit(NamedTuple):
    unit: Unit | None  # None if no unit fits the values
    remark: str = ""  # on where it came from
    is_assumed: bool = False


def read_sensors(
    sheet: Sheet, times: pd.DatetimeIndex, time_headings: list[str], options: ReadingOptions
) -> Readings:
    """Read the columns of a sheet whose rows all have a time."""
    headings = [heading for heading in sheet.cells.columns if heading not in time_headings]
    channels = channels_of(sheet, headings, options)
    readings = Readings(times, unused=_unused_densities(sheet, headings, options))

    def read(channel: Channel, quantity: str) -> tuple[Array, Unit | None]:
        """A channel's values as the file has them, and the unit that the file states."""
        heading, meaning = channel
        values, cell_unit, codes = column_values(sheet, heading, quantity, options.missing_values)
        readings.missing_codes |= codes
        if quantity == "speed":
            vane = nearest_vane(channels, meaning.height_m)
            values = with_calms(sheet, heading, vane, values, options.missing_values)
        if meaning.periods:
            values = np.where(_is_in_periods(times, meaning), values, np.nan)
        return values, meaning.unit or cell_unit

    deviations = deviation_channels(channels)
    for position, channel in enumerate(channels):
        heading, meaning = channel
        if meaning.reason:
            readings.unused[heading] = meaning.reason
        if meaning.quantity is None or meaning.statistic != "mean":
            continue
        values, stated_unit = read(channel, meaning.quantity)
        if np.isnan(values).all():
            readings.unused[heading] = "it is empty"
            continue
        unit, remark, is_assumed = _choose_unit(
            sheet, heading, values, meaning.quantity, stated_unit, options
        )
        if unit is None:
            readings.unused[heading] = f"its values fit no {meaning.quantity.replace('_', ' ')}"
            if stated_unit:
                reason = f"{readings.unused[heading]} in {stated_unit.name}"
                sheet.warn(f"'{heading}' is left out: {reason}. {_set_unit(heading, meaning)}")
            continue
        if unit.kind == "unknown":
            reason = f"it is in {unit.name}, which geowind does not convert"
            readings.unused[heading] = reason
            sheet.warnings.append(f"'{heading}' is left out: {reason}.")
            continue

        name = f"{heading} ({meaning.device})" if heading in readings.values else heading
        if not stated_unit and remark != "unit as set":
            _warn_of_unread_unit(sheet, channel, unit, options)
        chosen_unit = unit
        unit = _with_stated_conventions(sheet, channel, chosen_unit, options)
        factor = unit.scale / chosen_unit.scale
        readings.values[name] = unit.convert(values)
        if meaning.quantity == "direction":
            readings.values[name], remark = _from_north(readings.values[name], unit)
        deviation = deviations.get(position)
        if deviation:
            sd_values, sd_unit = read(deviation, "deviation")
            readings.deviations[name] = (sd_unit or chosen_unit).convert(sd_values) * factor
        sensor = Sensor(
            name=name,
            columns=(heading,),
            quantity=meaning.quantity,
            height_m=meaning.height_m,
            unit=unit.name,
            sd_column=deviation.heading if deviation else None,
            assumed=("unit",) if is_assumed and factor == 1 else (),
            remark=remark,
        )
        readings.sensors.append(sensor)
    _resolve_components(readings)
    return readings


def unit_remedy() -> str:
    return f"Set {option('speed_unit')} to one of {', '.join(unit_names('speed'))}."


def _set_unit(heading: str, meaning: ColumnMeaning) -> str:
    quantity = str(meaning.quantity)
    units = unit_names(QUANTITIES[quantity])
    example = f"{heading}={quantity.replace('_', ' ')} {units[0].replace('°', 'deg ').strip()}"
    return f'Set its unit with {option("columns")}, as in "{example}".'


def _warn_of_unread_unit(
    sheet: Sheet, channel: Channel, unit: Unit, options: ReadingOptions
) -> None:
    """Words in brackets may be a unit that geowind does not know."""
    heading, meaning = channel
    if options.meaning_of(heading) is not None or heading in sheet.facts.meanings:
        return
    words = [w for w in _IN_BRACKETS.findall(sheet.words_of(heading)) if not _NO_UNIT.fullmatch(w)]
    words = [word for word in words if not MODEL_NAME.search(word)]
    if words:
        doubt = f"geowind does not know '{words[-1]}' as a unit"
    elif unit.name == "bar" and "pressure" not in sheet.facts.units:
        doubt = "it could be in atm, which is 1.3% more"
    else:
        return
    sheet.warn(f"'{heading}' is read in {unit.name}, but {doubt}. {_set_unit(heading, meaning)}")


def _with_stated_conventions(
    sheet: Sheet, channel: Channel, unit: Unit, options: ReadingOptions
) -> Unit:
    """The unit with the file's factor for speeds, or with a half turn for directions."""
    if unit.kind == "speed":
        return _with_stated_scale(sheet, unit)
    if channel.meaning.quantity == "direction" and _is_towards(sheet, channel.heading, options):
        return replace(unit, name=f"{unit.name}, towards", offset=180)
    return unit


def _with_stated_scale(sheet: Sheet, unit: Unit) -> Unit:
    """A bare factor may be a calibration that the logger has applied, so it gets only a warning."""
    scale = sheet.facts.scale
    if scale is None or math.isclose(scale.speed_factor or 0, unit.scale):  # the unit says the same
        return unit
    if scale.speed_factor and unit.scale == 1:
        sheet.warn(f"its speeds are multiplied by {scale.speed_factor:g}, as '{scale.line}' says.")
        return replace(unit, name=f"{scale.speed_factor:g} m/s", scale=scale.speed_factor)
    sheet.warn(f"'{scale.line}' is not applied. {SCALE_REMEDY}")
    return unit


def _is_towards(sheet: Sheet, heading: str, options: ReadingOptions) -> bool:
    """What the user says overrides the heading, and that overrides the title."""
    for words in (options.meaning_of(heading) or "", sheet.words_of(heading)):
        is_towards = says_towards(words)
        if is_towards is not None:
            return is_towards
    if sheet.facts.towards:
        sheet.warn(
            f"'{heading}' is turned by 180°, because the file says '{sheet.facts.towards}'. If it "
            f'is where the wind comes from, set {option("columns")} to "{heading}=direction from".'
        )
    return bool(sheet.facts.towards)


def _from_north(degrees: Array, unit: Unit) -> tuple[Array, str]:
    """Directions from 0 to 360, and a remark if the file counts them in another way."""
    as_logged = degrees - unit.offset
    remark = ""
    if has_signed_directions(as_logged):
        is_negative = (as_logged < 0) & (as_logged >= -360)
        as_logged = np.where(is_negative, as_logged + 360, as_logged)
        remark = "negative values count from 360°"
    elif runs_to_540(as_logged):
        as_logged = np.where((as_logged > 360) & (as_logged <= 540), as_logged - 360, as_logged)
        remark = "values up to 540° count on past north"
    if not unit.offset:
        return as_logged, remark
    is_possible = (as_logged >= 0) & (as_logged <= 360)
    return np.where(is_possible, (as_logged + unit.offset) % 360, as_logged), remark


def _unused_densities(sheet: Sheet, headings: list[str], options: ReadingOptions) -> dict[str, str]:
    """Whoever logs the air's density expects it to be used, and must be told that it is not."""
    densities = [
        h for h in headings if _DENSITY_HEADING.search(h) and options.meaning_of(h) is None
    ]
    densities = [heading for heading in densities if sheet.cells[heading].notna().any()]
    reason = "density comes from temperature and pressure, or else from the elevation"
    if densities:
        sheet.warnings.append(f"'{densities[0]}' is not used: {reason}.")
    return dict.fromkeys(densities, reason)


def _is_in_periods(times: pd.DatetimeIndex, meaning: ColumnMeaning) -> Array:
    """When a column has this meaning, by the periods that its metadata give."""
    is_inside = np.zeros(len(times), bool)
    for start, stop in meaning.periods:
        is_after_start = start is None or times >= start
        is_before_stop = stop is None or times <= stop
        is_inside |= is_after_start & is_before_stop
    return is_inside


def _choose_unit(
    sheet: Sheet,
    heading: str,
    values: Array,
    quantity: str,
    stated_unit: Unit | None,
    options: ReadingOptions,
) -> _ChosenUnit:
    if quantity in ("speed", "east", "north"):
        return _speed_unit(sheet, heading, stated_unit, options)
    if stated_unit and stated_unit.kind == "unknown":
        return _ChosenUnit(stated_unit)
    title_unit = sheet.facts.units.get(QUANTITIES[quantity])
    if quantity == "direction":
        is_angle = stated_unit and stated_unit.kind == "angle"
        return _ChosenUnit(stated_unit if is_angle else title_unit or UNITS["°"])
    if title_unit and not stated_unit and plausible_unit(values, quantity, title_unit):
        return _ChosenUnit(title_unit, "unit from the file's header")
    remark = "" if stated_unit else "unit from its values"
    return _ChosenUnit(plausible_unit(values, quantity, stated_unit), remark)


def _speed_unit(
    sheet: Sheet, heading: str, stated_unit: Unit | None, options: ReadingOptions
) -> _ChosenUnit:
    """The user's unit, or else that of the column, or else that of the title, or else m/s."""
    is_set_for_column = stated_unit and options.meaning_of(heading) is not None
    if options.speed_unit and not is_set_for_column:
        return _ChosenUnit(UNITS[options.speed_unit], "unit as set")
    if stated_unit:
        return _ChosenUnit(stated_unit if stated_unit.kind in ("speed", "unknown") else None)
    title_units = sheet.facts.speed_units
    if len(title_units) > 1:
        names = some_of([unit.name for unit in title_units])
        cause = f"'{heading}' states no unit, and the file names {names}"
        raise TableError(sheet.path, cause, unit_remedy())
    if title_units:
        return _ChosenUnit(title_units[0], "unit from the file's header")
    if hint := sheet.facts.unit_hint:
        cause = f"'{heading}' states no unit, and '{hint}' above it makes the unit uncertain"
        raise TableError(sheet.path, cause, unit_remedy())
    return _ChosenUnit(UNITS["m/s"], is_assumed=True)


def _resolve_components(readings: Readings) -> None:
    """Replace each pair of components by a speed and a direction."""
    eastward = [sensor for sensor in readings.sensors if sensor.quantity == "east"]
    northward = {s.height_m: s for s in readings.sensors if s.quantity == "north"}
    readings.sensors = [s for s in readings.sensors if s.quantity not in ("east", "north")]
    for east in eastward:
        north = northward.pop(east.height_m, None)
        if north is None:
            continue
        pair = f"{east.name}, {north.name}"
        speed = Sensor(
            name=f"speed of {pair}",
            columns=(*east.columns, *north.columns),
            quantity="speed",
            height_m=east.height_m,
            unit=east.unit,
            assumed=east.assumed,
        )
        direction = replace(
            speed, name=f"direction of {pair}", quantity="direction", unit="°", assumed=()
        )
        speeds, directions = from_components(
            readings.values[east.name], readings.values[north.name]
        )
        readings.values[speed.name] = np.asarray(speeds)
        readings.values[direction.name] = np.asarray(directions)
        readings.sensors += [speed, direction]
