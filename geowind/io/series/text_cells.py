"""Read the rows of a time series from a text whose layout is known."""

import io
import re
import warnings
from pathlib import Path

import numpy as np
import pandas as pd

from geowind.errors import TableError
from geowind.io.series.headings import read_heading, time_part
from geowind.io.series.layout import Layout
from geowind.io.series.sheet import Sheet, unique_headings
from geowind.io.tables.numbers import decimal_mark_of_readings
from geowind.io.tables.sniffer import SEPARATORS, skips_spaces_after
from geowind.io.text import count_bytes
from geowind.project.series import ReadingOptions, option
from geowind.sites.series.record import FileFacts

_CHECK_THE_QUOTES = f"Check its quotes, or set {option('separator')} and {option('decimal')}."
_DECIMAL_SAMPLE_ROWS = 200


def read_sheet(
    path: Path, text: str, layout: Layout, facts: FileFacts, options: ReadingOptions
) -> Sheet:
    """The cells below the header. A column that holds only plain numbers is parsed here."""
    body = text.encode(errors="replace").split(b"\n", layout.data_line)[-1]
    headings = unique_headings(layout.headings)
    decimal = options.decimal or _decimal_mark(layout)
    cells = _parse_rows(path, body, layout, headings, decimal)
    width = max(i for i, heading in enumerate(layout.headings) if heading) + 1
    _check_long_rows(path, cells, width)
    cells = cells.iloc[:, :width].set_axis(headings[:width], axis=1)
    if cells.iloc[:, -1].hasnans:  # otherwise no row is empty, and the search is spared
        cells = cells.dropna(how="all")

    for heading, words in zip(headings, layout.descriptions, strict=True):
        facts.descriptions[heading] = f"{facts.descriptions.get(heading, '')} {words}".strip()
    detected = {
        "header": f"line {layout.header_line + 1}",
        "separator": SEPARATORS.get(layout.separator, repr(layout.separator)),
        "decimal mark": "comma" if decimal == "," else "point",
    }
    sheet = Sheet(path, cells, facts, decimal, detected)
    for warning in facts.warnings:
        sheet.warn(warning)
    if layout.separator != " ":
        _check_short_rows(sheet, body, layout, width)
    return sheet


def _parse_rows(
    path: Path, body: bytes, layout: Layout, headings: list[str], decimal: str
) -> pd.DataFrame:
    """The rows by their line numbers, with a spare column that shows where a row is too long."""
    column_count = max(len(headings), *map(len, layout.sample)) + 1
    time_columns = [i for i, heading in enumerate(headings) if _holds_time(heading, i)]
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", pd.errors.DtypeWarning)  # mixed columns are handled
            cells = pd.read_csv(
                io.BytesIO(body),
                sep=r"\s+" if layout.separator == " " else layout.separator,
                names=range(column_count),
                index_col=False,
                decimal="." if decimal == layout.separator else decimal,
                dtype=dict.fromkeys(time_columns, str),
                skip_blank_lines=False,
                skipinitialspace=_has_padding(body, layout.separator),
            )
    except (ValueError, OverflowError) as error:
        if match := re.search(r"fields in line (\d+)", str(error)):
            raise _long_row_error(path, layout.data_line + int(match[1])) from None
        raise TableError(path, "its rows cannot be split into cells", _CHECK_THE_QUOTES) from None
    first_line = layout.data_line + 1
    cells.index = pd.RangeIndex(first_line, first_line + len(cells))
    return cells


def _has_padding(body: bytes, separator: str) -> bool:
    """Whether any cell begins with spaces to skip. pandas is faster if it need not look."""
    if not skips_spaces_after(separator):
        return False
    if separator == " " or not separator.isascii() or len(separator) > 1 or body.startswith(b" "):
        return True
    return any(count_bytes(body, before + b" ") for before in (separator.encode(), b"\n"))


def _holds_time(heading: str, column: int) -> bool:
    return bool(time_part(heading)) or (column == 0 and not read_heading(heading).quantity)


def _decimal_mark(layout: Layout) -> str:
    columns = [i for i, heading in enumerate(layout.headings) if not _holds_time(heading, i)]
    rows = layout.sample[:_DECIMAL_SAMPLE_ROWS]
    return decimal_mark_of_readings({row[i] for row in rows for i in columns if i < len(row)})


def _check_long_rows(path: Path, cells: pd.DataFrame, width: int) -> None:
    is_long = cells.iloc[:, width:].notna().any(axis=1)
    if not is_long.any():
        return
    is_comment = cells.loc[is_long, 0].astype(str).str.startswith("#")
    if not is_comment.all():
        raise _long_row_error(path, int(is_comment.idxmin()))


def _long_row_error(path: Path, line: int) -> TableError:
    cause = "the row has more cells than the header"
    return TableError(f"{path}, line {line}", cause, _CHECK_THE_QUOTES)


def _check_short_rows(sheet: Sheet, body: bytes, layout: Layout, width: int) -> None:
    """Many rows may leave out empty cells at their end. A rare one may have lost another cell."""
    candidates = sheet.cells.index[sheet.cells.iloc[:, -1].isna()]
    if candidates.empty:
        return
    lines = body.split(b"\n")
    first_line = layout.data_line + 1
    separator = layout.separator.encode()
    cell_counts = np.array([lines[line - first_line].count(separator) + 1 for line in candidates])
    short_lines = candidates[(cell_counts < width) & (cell_counts > 1)]
    is_cut_off = list(short_lines) == [layout.data_line + len(lines)]
    if is_cut_off and len(sheet.cells) > 1:
        sheet.cells = sheet.cells.iloc[:-1]
        sheet.warn("its last row is cut off, and is left out.")
    elif 0 < short_lines.size <= max(1, len(sheet.cells) // 100):
        sheet.warn(
            f"{short_lines.size:,} row(s) have fewer cells than the header, the first on line "
            f"{short_lines[0]}. Their last columns count as missing. Check that no cell is shifted."
        )
