"""Turn a column of cells into numbers: missing codes, calms, compass points and units."""

import re
from collections.abc import Sequence
from contextlib import suppress
from typing import NamedTuple

import numpy as np
import pandas as pd
from pandas.api import types

from geowind._arrays import Array
from geowind.errors import TableError
from geowind.io.series.sheet import Sheet
from geowind.io.tables.numbers import MISSING, parse_number
from geowind.project.series import option
from geowind.resource.reductions import median, without_gaps
from geowind.units import UNITS, Unit, compass_degrees, find_unit, normalise

_NEGATIVE_CODES = (-99, -99.9, -99.99, -999, -999.9, -999.99, -9999, -9999.9, -9999.99, -99999)
_POSITIVE_CODES = (9999, 9999.9, 9999.99)
_LOGGER_CODES = (-1000, -6999, -7999, 6999, 7999, -32767, -32768, 32767, 65535)
_MISSING_CODES = (*_NEGATIVE_CODES, *_POSITIVE_CODES, *_LOGGER_CODES)
_MISSING_CODES_UNLESS_PRESSURE = (999, 999.9, 999.99, 99999)
_SMALL_CODES = {-1, -9, -9.9}
#: A logger has fewer codes than this.
_MANY_DIRECTIONS = 10
_MISSING_WORDS = MISSING | {"missing", "m", "mm", "x", "?", "---", "*", "***", "nil", "inf", "-inf"}
_CALM_WORDS = {"calm", "calma", "calme", "calmo", "clm", "c", "windstille"}
_NO_DIRECTION_WORDS = _CALM_WORDS | {"vrb", "var", "variable"}
_BELOW_THRESHOLD = re.compile(r"<\s*(0?[.,]\d+|[12]([.,]0+)?)")
_COMPASS_POINT_AND_SPEED = r"^\s*([NESW]{1,3}|VRB)[ /-]*(\d.*)$"
#: A column of speeds with a larger share of unreadable cells is an error.
_LARGEST_UNREADABLE_SHARE = 0.2

#: The range that a sensor's median lies in, in geowind's units, and the units to try for it.
_PRESSURES = ((45_000, 110_000), ("hPa", "kPa", "Pa", "bar", "inHg"))
_TEMPERATURES = ((-60, 45), ("°C", "K"))
_MEDIANS_AND_UNITS = {
    "pressure": _PRESSURES,
    "sea_level_pressure": _PRESSURES,
    "temperature": _TEMPERATURES,
    "dew_point": _TEMPERATURES,
    "humidity": ((0.02, 1.05), ("%", "fraction")),
    "specific_humidity": ((5e-5, 0.04), ("g/kg", "fraction")),
}


class ColumnValues(NamedTuple):
    values: Array  # in the file's unit
    unit: Unit | None  # if the cells name one
    missing_codes: set[float]  # those that the column holds


def column_values(
    sheet: Sheet, heading: str, quantity: str, user_missing: Sequence[str]
) -> ColumnValues:
    """A column as numbers, with NaN for each missing code and each cell that is not a number."""
    cells = sheet.cells[heading]
    unit = None
    if types.is_numeric_dtype(cells) and not types.is_bool_dtype(cells):
        values = cells.to_numpy(float, copy=True)
    else:
        values, unit = _values_of_text(sheet, heading, quantity, user_missing)
    lowest = np.fmin.reduce(values, initial=np.inf)
    highest = np.fmax.reduce(values, initial=-np.inf)
    known_codes = _missing_codes(sheet, quantity, user_missing)
    is_code = np.isin(values, [code for code in known_codes if lowest <= code <= highest])
    if quantity == "direction" and not user_missing:
        is_code &= ~_are_signed_directions(values, is_code)
    codes = set(values[is_code])
    values[is_code | (np.abs(values) > 1e20)] = np.nan
    return ColumnValues(values, unit, codes)


def _are_signed_directions(values: Array, is_code: Array) -> Array:
    """From -180 to 180, -99 is a direction, unless it is far more common than any other."""
    could_be_direction = is_code & (values >= -180) & (values < 0)
    if not could_be_direction.any() or not has_signed_directions(values[~is_code]):
        return np.zeros(values.size, bool)
    _, counts = np.unique(values[~is_code & ~np.isnan(values)], return_counts=True)
    return could_be_direction & (could_be_direction.sum() <= 3 * counts.max())


def has_signed_directions(degrees: Array) -> bool:
    """Whether negative values are directions west of north, and not a logger's code for a gap."""
    negative = set(degrees[(degrees < 0) & (degrees >= -360)]) - _SMALL_CODES
    if len(negative) >= _MANY_DIRECTIONS:
        return True
    return bool(negative) and min(negative) >= -180 and not (degrees > 180.01).any()


def runs_to_540(degrees: Array) -> bool:
    """Whether a vane counts on past north, as some do to spare a chart the jump to 0."""
    past_north = degrees[degrees > 360]
    in_range = past_north[past_north <= 540]
    return len(set(in_range)) >= _MANY_DIRECTIONS and in_range.size > 0.9 * past_north.size


def _missing_codes(sheet: Sheet, quantity: str, user_missing: Sequence[str]) -> list[float]:
    if sheet.facts.missing_codes:
        codes = list(sheet.facts.missing_codes)
    elif "pressure" in quantity:
        codes = list(_MISSING_CODES)
    else:
        codes = [*_MISSING_CODES, *_MISSING_CODES_UNLESS_PRESSURE]
    for text in user_missing:
        with suppress(ValueError):
            codes.append(float(text))
    return codes


def with_calms(
    sheet: Sheet, heading: str, vane: str | None, speeds: Array, user_missing: Sequence[str]
) -> Array:
    """Speeds, with zero where an observer wrote the calm as the direction and no speed."""
    if np.isnan(speeds).all():  # no anemometer is connected
        return speeds
    missing_words = {text.lower() for text in user_missing}
    cells = sheet.cells[heading]
    if vane:
        is_calm = _is_among(sheet.cells[vane], (_CALM_WORDS | {"nil"}) - missing_words)
        if is_calm.any():
            is_blank = cells.isna().to_numpy() | _is_among(cells, {"", "-", "--", "---", "nil"})
            speeds = np.where(is_calm & is_blank, 0, speeds)
    is_nil = _is_among(cells, {"nil"} - missing_words) & np.isnan(speeds)
    if is_nil.any():
        sheet.warn(
            f"{is_nil.sum():,} cell(s) of '{heading}' say NIL, and count as missing. "
            "If they are calms, write 0 or CALM."
        )
    return speeds


def split_direction_and_speed(cells: pd.Series) -> tuple[pd.Series, pd.Series] | None:
    """The directions and the speeds of cells such as SW 14; None if they are not like that."""
    if types.is_numeric_dtype(cells):
        return None
    sample = cells.dropna().head(200).astype(str)
    if not sample.str.match(_COMPASS_POINT_AND_SPEED).any():
        return None
    parts = cells.astype(str).str.extract(_COMPASS_POINT_AND_SPEED).astype(object)
    speeds = parts[1].where(parts[1].notna(), cells)
    return parts[0], speeds


def plausible_unit(values: Array, quantity: str, stated_unit: Unit | None) -> Unit | None:
    """The unit, stated or not, that makes these values possible; None if there is none."""
    (lowest, highest), unit_names = _MEDIANS_AND_UNITS[quantity]
    typical = median(without_gaps(values))
    units = [stated_unit] if stated_unit else [UNITS[name] for name in unit_names]
    return next((unit for unit in units if lowest <= unit.convert(typical) <= highest), None)


def _is_among(cells: pd.Series, words: set[str]) -> Array:
    if types.is_numeric_dtype(cells):
        return np.zeros(len(cells), bool)
    matching_cells = [cell for cell in cells.unique() if str(cell).strip().lower() in words]
    return cells.isin(matching_cells).to_numpy()


def _values_of_text(
    sheet: Sheet, heading: str, quantity: str, user_missing: Sequence[str]
) -> tuple[Array, Unit | None]:
    """For speed, each distinct cell is parsed once."""
    positions, distinct_cells = pd.factorize(sheet.cells[heading])
    missing_words = _MISSING_WORDS | {text.lower() for text in user_missing}
    values = np.full(len(distinct_cells) + 1, np.nan)  # an empty cell has the position -1
    unreadable = []
    units = set()
    for position, cell in enumerate(distinct_cells):
        try:
            values[position], unit = _cell_value(cell, quantity, missing_words, sheet.decimal)
        except (ValueError, OverflowError):
            unreadable.append(position)
            continue
        if unit:
            units.add(unit)
    if len(units) > 1:
        cause = f"the cells of '{heading}' name several units"
        raise TableError(sheet.path, cause, "Give the column one unit.")
    if unreadable:
        _report_unreadable(sheet, heading, quantity, np.isin(positions, unreadable))
    return values[positions], next(iter(units), None)


def _cell_value(
    cell: object, quantity: str, missing_words: frozenset[str], decimal: str
) -> tuple[float, Unit | None]:
    if isinstance(cell, float | int) and not isinstance(cell, bool):
        return cell, None
    text = str(cell).strip()
    if quantity == "direction":
        degrees = compass_degrees(text)
        if degrees is not None:
            return degrees, None
        if text.lower() in _NO_DIRECTION_WORDS:
            return np.nan, None
    if text.lower() in missing_words:
        return np.nan, None
    if quantity == "speed" and (text.lower() in _CALM_WORDS or _BELOW_THRESHOLD.fullmatch(text)):
        return 0, None
    return _number_and_unit(text, decimal)


def _number_and_unit(text: str, decimal: str) -> tuple[float, Unit | None]:
    unit = None
    if match := re.fullmatch(r"(?P<number>.{0,30}\d)\s*(?P<unit>[^\d.,]{1,20})", text):
        unit, other_words = find_unit(normalise(match["unit"]))
        if (unit and not other_words) or match["unit"] == "°":
            text = match["number"]
    thousands = "." if decimal == "," else ","
    if re.fullmatch(rf"[1-9]\d?\d?[{thousands}]\d{{3}}", text):  # a pressure, such as 1,013
        text = text.replace(thousands, "")
    return parse_number(text, frozenset(decimal)), unit


def _report_unreadable(sheet: Sheet, heading: str, quantity: str, is_unreadable: Array) -> None:
    count = is_unreadable.sum()
    first = is_unreadable.argmax()
    row = sheet.cells.index[first]
    example = sheet.cells[heading].iloc[first]
    problem = f"{count:,} cell(s) of '{heading}' are not numbers, such as '{example}'"
    if quantity == "speed" and count > max(3, _LARGEST_UNREADABLE_SHARE * is_unreadable.size):
        remedy = (
            f"If they mark gaps, set {option('missing_values')}. If they are numbers, set "
            f"{option('decimal')}."
        )
        raise TableError(sheet.where(row), problem, remedy)
    sheet.warn(f"{problem} on {sheet.row_word} {row}, and count as missing.")
