"""Check the rows of a table that have no time: footers, notes, and a second title or header."""

import re

import numpy as np

from geowind._arrays import Array
from geowind.errors import TableError
from geowind.io.series.headings import read_heading, time_part
from geowind.io.series.sheet import Sheet
from geowind.io.series.titles import read_title
from geowind.project.series import ReadingOptions, option
from geowind.sites.series.record import FileFacts
from geowind.units import UNITS, Unit

#: More rows of numbers without a time than both of these are an error.
_LARGEST_UNREADABLE_SHARE = 0.05
_FOOTER_ROWS = 3
_SPLIT_THE_FILE = "Split the file there, and give both parts."


def check_non_data_rows(
    sheet: Sheet, unread_stamps: dict[int, str], has_no_time: Array, options: ReadingOptions
) -> None:
    """Refuse a sheet whose columns change their meaning, or with many rows that have no time."""
    if not has_no_time.any():
        return
    rows = sheet.cells[has_no_time].astype(object).fillna("").astype(str)
    last_data_line = sheet.cells.index[np.flatnonzero(~has_no_time)[-1]]
    header = _plain_names(list(sheet.cells.columns))
    lines_with_numbers = []
    first_line_of_note: dict[str, int] = {}
    for line, row in zip(rows.index, rows.to_numpy(), strict=True):
        cells = [cell.strip() for cell in row]
        names = _plain_names(cells)
        if names == header:
            continue
        if line < last_data_line and _is_other_header(cells, header):
            is_reordered = sorted(names) == sorted(header)
            change = "puts the columns in another order" if is_reordered else "names other columns"
            raise TableError(sheet.where(line), f"a second header {change}", _SPLIT_THE_FILE)
        text = ",".join(cells).rstrip(",")
        is_comment = names[0].startswith("#")
        if not is_comment and any(names[1:]) and re.search(r"(^|[ ,])-?\d", text):
            lines_with_numbers.append(line)
        if re.search(r"[a-zA-Z]", text):
            first_line_of_note.setdefault(text[:500], line)
    if lines_with_numbers:
        _report_lost_rows(sheet, lines_with_numbers, unread_stamps[lines_with_numbers[0]])
    for text, line in first_line_of_note.items():
        _check_note(sheet, text, line, line < last_data_line, options)


def _report_lost_rows(sheet: Sheet, lines: list[int], example: str) -> None:
    problem = f"{len(lines):,} row(s) have no readable time, such as '{example}'"
    if len(lines) > max(_FOOTER_ROWS, _LARGEST_UNREADABLE_SHARE * len(sheet.cells)):
        remedy = "Give every row a time, written like 2020-01-31 13:00."
        raise TableError(sheet.where(lines[0]), problem, remedy)
    sheet.warn(f"{problem} on {sheet.row_word} {lines[0]}, and are left out.")


def _plain_names(cells: list[str]) -> list[str]:
    """Headings as the file has them, without what was added to tell them apart."""
    return [re.sub(r" #\d+$|^\(column \d+\)$|^#\s*", "", cell).casefold() for cell in cells]


def _is_other_header(cells: list[str], header: list[str]) -> bool:
    pairs = zip(_plain_names(cells), header, strict=True)
    is_same = all(new in ("", old) for new, old in pairs)  # a merged cell leaves blanks
    has_sensor = any(read_heading(cell).quantity for cell in cells if cell[:1].isalpha())
    return not is_same and has_sensor and any(map(time_part, cells))


def _check_note(
    sheet: Sheet, text: str, line: int, has_rows_below: bool, options: ReadingOptions
) -> None:
    """A title among the rows must state the unit, height and zone of the rows above it."""
    note = read_title(text)
    stated_units = _stated_speed_units(sheet)
    units_in_use = stated_units or {UNITS[options.speed_unit or "m/s"]}
    names_other_unit = bool(set(note.speed_units) - units_in_use)
    is_unit_assumed = not (stated_units or options.speed_unit)
    if names_other_unit and (has_rows_below or is_unit_assumed):
        remedy = _SPLIT_THE_FILE
        if not stated_units:
            remedy = f"If all rows are in that unit, set {option('speed_unit')}. {remedy}"
        cause = f"'{text}' names another unit than the rows above it are read in"
        raise TableError(sheet.where(line), cause, remedy)
    _take_conventions_of_note(sheet, note, line, has_rows_below)
    heights = {note.sensor_height_m, sheet.facts.sensor_height_m} - {None}
    if has_rows_below and len(heights) > 1:
        cause = f"'{text}' gives another height than the title above"
        raise TableError(sheet.where(line), cause, "Assess the two periods separately.")
    if not options.file_time_zone:
        _check_zone_of_note(sheet, note, text, line, has_rows_below)


def _take_conventions_of_note(
    sheet: Sheet, note: FileFacts, line: int, has_rows_below: bool
) -> None:
    """A footnote applies to the whole table. Among the rows, a note may apply to a part of it."""
    facts = sheet.facts
    if note.scale and not facts.scale and not facts.format.startswith("NRG"):
        facts.scale = note.scale._replace(speed_factor=None) if has_rows_below else note.scale
    if note.towards and not facts.towards:
        if has_rows_below:
            cause = f"'{note.towards}' may not hold for the rows above it"
            raise TableError(sheet.where(line), cause, _SPLIT_THE_FILE)
        facts.towards = note.towards


def _check_zone_of_note(
    sheet: Sheet, note: FileFacts, text: str, line: int, has_rows_below: bool
) -> None:
    facts = sheet.facts
    zone = (facts.clock, facts.zone)
    if zone == (None, None) and not has_rows_below:  # a footnote applies to the whole table
        facts.clock = note.clock
        facts.zone = note.zone
        facts.unread_zone = facts.unread_zone or note.unread_zone
    elif has_rows_below and (note.clock, note.zone) not in (zone, (None, None)):
        cause = f"'{text}' gives another time zone than the rows above it are read in"
        raise TableError(sheet.where(line), cause, _SPLIT_THE_FILE)


def _stated_speed_units(sheet: Sheet) -> set[Unit]:
    units = set(sheet.facts.speed_units)
    for heading in sheet.cells.columns:
        unit = read_heading(sheet.words_of(heading)).unit
        if unit and unit.kind == "speed":
            units.add(unit)
    return units
