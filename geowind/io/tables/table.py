"""Read a table from a CSV file, a workbook, a vector file or a DataFrame, and check its cells."""

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import chain, islice
from pathlib import Path

import geopandas as gpd
import pandas as pd

from geowind._batches import OnDemand
from geowind.errors import TableError, some_of
from geowind.io.layers.wkt_tables import wkt_column
from geowind.io.limits import LONG_TABLE_BYTES, Limit
from geowind.io.tables.all_columns import frame_of_cells
from geowind.io.tables.body import Body, read_body
from geowind.io.tables.cells import (
    WORKBOOK_SUFFIXES,
    count_lines_with_numbers,
    sheet_cells,
    text_cells,
)
from geowind.io.tables.columns import Column, match
from geowind.io.tables.frames import (
    feature_cells,
    frame_cells,
    read_point_features,
    with_single_points,
)
from geowind.io.tables.header import HEADER_WITHIN_ROWS, find_header, name_columns
from geowind.io.tables.numbers import MISSING, decimal_marks, parse_number
from geowind.io.tables.sniffer import SEPARATORS
from geowind.io.tables.stated_units import units_in_header, units_in_row
from geowind.io.tables.title import title_warnings
from geowind.io.tables.totals import is_row_of_totals
from geowind.io.text import (
    MAX_BYTES,
    TEXT_SUFFIXES,
    decode,
    empty_file_error,
    encoding_name,
    encoding_warnings,
    read_bytes,
    suffix_of,
)
from geowind.io.wasp_renamed import refuse_renamed_wasp
from geowind.units import UNITS, Unit, compass_degrees, find_unit, normalise

_NUMBER_WITH_UNIT = re.compile(r"(?P<number>.*\d)\s*(?P<unit>[^\d.,]+)")


@dataclass(frozen=True)
class Row:
    """One row's cells by column name, and where it stands in its table."""

    where: str  # for messages, such as "masts.csv, line 3"
    cells: dict[str, str]
    decimal_marks: frozenset[str]  # those that the table uses
    units: dict[str, Unit] = field(default_factory=dict)  # those that the header states
    share_columns: frozenset[str] = frozenset()  # whose cells may end in a percent sign

    def text(self, column: str) -> str:
        return self.cells.get(column, "")

    def has(self, column: str) -> bool:
        return self.text(column).lower() not in MISSING

    def number(self, column: str, low: float, high: float, unit: str = "") -> float:
        """The cell's value in geowind's unit, which must be there and lie from `low` to `high`."""
        remedy = f"Give a number from {low:g} to {high:g} {unit}".rstrip()
        if not self.has(column):
            raise TableError(self.where, f"{column} is empty", f"{remedy}.")
        try:
            value = self._converted(column, unit)
        except ValueError as fault:
            cause = f"{column} '{self.text(column)}' {fault}"
            raise TableError(self.where, cause, f"{remedy}, written like 1234.5.") from None
        if not low <= value <= high:
            problem = "negative" if value < 0 <= low else "out of range"
            cause = f"{column} {value:g} is {problem}"
            if column in self.units and self.units[column].convert(1.0) != 1:
                cause += f" (the cell has '{self.text(column)}', in {self.units[column].name})"
            raise TableError(self.where, cause, f"{remedy}.")
        return value

    def optional(self, column: str, low: float, high: float, unit: str = "") -> float | None:
        """Like `number`, but None for an empty cell or an absent column."""
        return self.number(column, low, high, unit) if self.has(column) else None

    def _converted(self, column: str, target_unit: str) -> float:
        text = self.text(column)
        if target_unit == "degrees":
            direction = compass_degrees(text)
            if direction is not None:
                return direction
        if column in self.share_columns:
            target_unit = "fraction"
        text, cell_unit = _split_off_unit(text, target_unit)
        unit = cell_unit or self.units.get(column)
        value = parse_number(text, self.decimal_marks)
        if unit is None or unit.convert(value) == value:
            return value
        return round(unit.convert(value), 9)  # so that 36 km/h is exactly 10 m/s


@dataclass(frozen=True)
class _TextTable:
    """A header and the rows below it, before any heading is recognised."""

    source: Path | str
    header: list[str]
    rows: Iterator[list[str]]  # they can be gone through once
    place: Callable[[int], str]  # how a message names the row with this number
    warnings: list[str]
    frame: pd.DataFrame | None = None  # the same rows, where they came with types of their own
    layout: dict[str, str | int] = field(default_factory=dict)
    title: str = ""  # the lines above the header


@dataclass(frozen=True)
class Table:
    """The rows of a file or a DataFrame, under the names of the columns that were recognised."""

    source: Path | str  # for messages: the file, or the label of a DataFrame
    headings: tuple[str, ...]
    columns: frozenset[str]
    rows: Sequence[Row]
    warnings: tuple[str, ...]
    heading_of: dict[str, str]  # for each of `columns`
    layout: dict[str, str | int]  # the format, and a file's encoding, separator, sheet and header
    _text: _TextTable = field(repr=False, compare=False)
    _body: Body = field(repr=False, compare=False)

    @cached_property
    def frame(self) -> pd.DataFrame:
        """The user's table with all its columns, and one row for each of `rows`.

        A DataFrame keeps its index and its dtypes, and a GeoDataFrame its geometry and CRS too.
        The rows of a file are numbered from 0, and a vector file gives a GeoDataFrame.
        """
        if self._text.frame is None:
            cells = list(self._body.cells.values())
            return frame_of_cells(self._text.header, cells, self.rows[0].decimal_marks)
        frame = self._text.frame.take(self._body.numbers)
        is_file = isinstance(self.source, Path)
        return frame.reset_index(drop=True) if is_file else frame

    def texts(self, column: str) -> list[str]:
        """What `Row.text` gives for each row, but much sooner."""
        return self._body.texts(column)

    def require(self, *names: str) -> None:
        """Raise a `TableError` unless the table has these columns."""
        for name in names:
            if name not in self.columns:
                raise TableError(
                    self.source,
                    f"no column '{name}' among {some_of(self.headings, 20)}",
                    f"Add a column '{name}', or rename the one that holds it.",
                )


def read_table(
    source: Path | pd.DataFrame,
    columns: Sequence[Column],
    label: str = "table",
    limit: Limit | None = None,
    features: gpd.GeoDataFrame | None = None,
) -> Table:
    """Read a file or a DataFrame, and recognise these columns in it.

    In a file, the header is the row that names the most of `columns`. Titles above it, blank rows
    and repeated headers are skipped. The points of a vector file or a GeoDataFrame become the
    columns `lat` and `lon`. A named index of a DataFrame counts as a column. Messages call a
    DataFrame by `label`. A table with more rows than `limit` is refused. `features` are those of a
    vector file that has been opened already.
    """
    if isinstance(source, pd.DataFrame):
        if limit:
            limit.check(len(source), label, TableError)
        frame = with_single_points(source)
        cells, place = frame_cells(frame, columns, label)
        text_table = _TextTable(
            label, next(cells), cells, place, [], frame, {"format": "DataFrame"}
        )
    else:
        text_table = _read_file(source, columns, limit, features)

    header = text_table.header
    warnings = list(text_table.warnings)
    positions = name_columns(text_table.source, header, columns, warnings)
    units = units_in_header(text_table.source, header, positions, columns)
    body = _read_body(text_table, positions, limit)
    if len(body) > 1:
        first_place = text_table.place(body.numbers[0])
        units_below_header = units_in_row(body.named_cells(0), columns, first_place, warnings)
        if units_below_header is not None:
            units |= units_below_header
            body.remove(0)
    present = [column for column in columns if column.name in positions]
    warnings += title_warnings(text_table.source, text_table.title, present, units)
    marks = _decimal_marks(body)
    if is_row_of_totals(body.last_row, OnDemand(body.named_cells, range(len(body))), marks):
        warnings.append(f"{text_table.place(body.numbers[-1])}: a row of totals is left out.")
        body.remove(-1)
    if limit:
        limit.check(len(body), text_table.source, TableError)
    shares = frozenset(column.name for column in columns if column.kind == "share")

    def row_at(index: int) -> Row:
        place = text_table.place(body.numbers[index])
        return Row(place, body.named_cells(index), marks, units, shares)

    return Table(
        source=text_table.source,
        headings=tuple(filter(None, header)),
        columns=frozenset(positions),
        rows=OnDemand(row_at, range(len(body))),
        warnings=tuple(warnings),
        heading_of={name: header[position] for name, position in positions.items()},
        layout=text_table.layout,
        _text=text_table,
        _body=body,
    )


def _read_body(table: _TextTable, positions: dict[str, int], limit: Limit | None) -> Body:
    rows = _data_rows(table, len(positions))
    # Two rows may be units and totals. One more shows that the table is too long.
    too_many = limit.most + 3 if limit else None
    # A frame holds the other columns itself.
    kept = range(len(table.header)) if table.frame is None else positions.values()
    body = read_body(islice(rows, too_many), positions, kept)
    if limit and len(body) == too_many:
        raise limit.refusal(f"more than {limit.most:,}", table.source, TableError)
    if not len(body):
        raise TableError(
            table.source, "there are no rows below the header (0 rows)", "Add at least one."
        )
    return body


def _decimal_marks(body: Body) -> frozenset[str]:
    if marks := decimal_marks(chain.from_iterable(map(body.texts, body.positions))):
        return marks
    # A position is never in the thousands, so the mark of 24.800 is decimal.
    angles = "".join(body.texts("lat") + body.texts("lon"))
    return frozenset(mark for mark in ".," if mark in angles)


def _read_file(
    path: Path, columns: Sequence[Column], limit: Limit | None, features: gpd.GeoDataFrame | None
) -> _TextTable:
    most_bytes = LONG_TABLE_BYTES if limit else MAX_BYTES
    warnings: list[str] = []
    points = None
    if suffix_of(path) in TEXT_SUFFIXES and not _has_position_as_wkt(path, columns):
        text, encoding = decode(read_bytes(path, TableError, most_bytes), path, TableError)
        if not text.strip():
            raise empty_file_error(path, TableError)
        refuse_renamed_wasp(path, text)
        if limit:
            _check_line_count(path, text, limit)
        warnings = encoding_warnings(path, encoding)
        candidates = text_cells(path, text)
        row_word = "line"
    elif path.suffix.lower() in WORKBOOK_SUFFIXES:
        candidates = {name: iter(rows) for name, rows in sheet_cells(path, most_bytes).items()}
        row_word = "row"
    else:
        points = read_point_features(path, features)
        if limit:
            limit.check(len(points), path, TableError)
        candidates = {"": feature_cells(points, columns)}
        row_word = "feature"
    tops = {name: list(islice(rows, HEADER_WITHIN_ROWS)) for name, rows in candidates.items()}
    candidate, header_position = find_header(path, tops, columns, warnings)
    layout: dict[str, str | int] = {"format": "vector file"}
    if row_word == "line":
        layout = {"format": "text", "encoding": encoding_name(encoding)}
        layout |= {"separator": SEPARATORS[candidate], "header_line": header_position + 1}
    elif row_word == "row":
        layout = {"format": "workbook", "sheet": candidate, "header_line": header_position + 1}
    header, *first_rows = tops[candidate][header_position:]
    rows = chain(first_rows, candidates[candidate])
    # The header of a vector file is not one of its features.
    first_number = header_position + (1 if row_word == "feature" else 2)

    def place(number: int) -> str:
        return f"{path}, {row_word} {first_number + number}"

    frame = None if points is None else points.iloc[header_position:]
    joiner = candidate if row_word == "line" else " "  # a comma may be a decimal mark
    title = "\n".join(joiner.join(row) for row in tops[candidate][:header_position])
    return _TextTable(path, header, rows, place, warnings, frame, layout, title)


def _has_position_as_wkt(path: Path, columns: Sequence[Column]) -> bool:
    column = wkt_column(path) if match("lat", columns) else None
    return column is not None and not column.has_other_position


def _check_line_count(path: Path, text: str, limit: Limit) -> None:
    """Refuse a text that is clearly too long, before it is split into cells."""
    most_lines = limit.most + HEADER_WITHIN_ROWS + 2
    if text.count("\n") > most_lines and (count_lines_with_numbers(text) or 0) > most_lines:
        raise limit.refusal(f"more than {limit.most:,}", path, TableError)


def _data_rows(table: _TextTable, column_count: int) -> Iterator[tuple[int, list[str]]]:
    """Each row that holds data, after its number from 0."""
    width = max((i + 1 for i, heading in enumerate(table.header) if heading), default=0)
    is_file = isinstance(table.source, Path)
    for number, row in enumerate(table.rows):
        if not any(row) or row == table.header or _is_comment(row, column_count):
            continue
        if is_file and any(row[width:]):
            raise TableError(
                table.place(number),
                "the row has more cells than the header",
                "Put quotes around text or numbers that hold the separator.",
            )
        yield number, row


def _is_comment(row: list[str], column_count: int) -> bool:
    """A name may begin with "# " too, but its row then fills all the columns."""
    return row[0].startswith(("# ", "```")) and sum(map(bool, row)) < column_count


def _split_off_unit(text: str, target_unit: str) -> tuple[str, Unit | None]:
    """The number and the unit of a cell such as "12 knots". Any other cell stays whole."""
    parts = _NUMBER_WITH_UNIT.fullmatch(text)
    if parts and target_unit in UNITS:
        unit, other_words = find_unit(normalise(parts["unit"]), UNITS[target_unit].kind)
        if unit and not other_words:
            return parts["number"], unit
    return text, None
