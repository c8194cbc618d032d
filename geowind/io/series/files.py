"""Open a mast's files and DataFrames, whatever their format, as sheets of cells."""

import csv
import glob
import io
import os
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TypeAlias

import pandas as pd

from geowind.errors import GeowindError, TableError, some_of
from geowind.io.series.ammonit import ammonit_facts, is_ammonit, split_off_settings
from geowind.io.series.era5 import is_netcdf_or_zip, mark_era5_table, read_era5
from geowind.io.series.frames import LabelledFrame, frame_sheet
from geowind.io.series.isd import read_isd
from geowind.io.series.layout import find_layout, has_no_rows, no_header_error
from geowind.io.series.logger_formats import missing_header, read_facts
from geowind.io.series.models import model_in_title
from geowind.io.series.sheet import Sheet
from geowind.io.series.text_cells import read_sheet
from geowind.io.series.titles import read_title
from geowind.io.series.typical_years import read_epw, read_srw
from geowind.io.series.unread_formats import first_bytes, refuse_unread_format
from geowind.io.tables.cells import WORKBOOK_SUFFIXES, sheet_cells
from geowind.io.text import (
    count_bytes,
    decode,
    empty_file_error,
    encoding_name,
    read_bytes,
    require_file,
    suffix_of,
    too_large,
)
from geowind.io.wasp_renamed import refuse_renamed_wasp
from geowind.project.series import ReadingOptions

#: What a user may give as one part of a mast's data.
GivenSource: TypeAlias = str | os.PathLike[str] | pd.DataFrame
#: The same, once folders and patterns are expanded.
SeriesSource: TypeAlias = Path | LabelledFrame

#: For all the files of one mast together, unpacked.
MAX_BYTES = 500_000_000
MAX_RECORDS = 3_000_000

_LONGEST_COVER_ROWS = 60
#: Such files in a folder are skipped. Any other is read, or refused by its name.
_DOCUMENTS = {
    ".pdf",
    ".doc",
    ".docx",
    ".md",
    ".html",
    ".png",
    ".jpg",
    ".jpeg",
    ".toml",
    ".ini",
    ".db",
}


@dataclass(frozen=True)
class _Text:
    """A text file, or one sheet of a workbook written as CSV."""

    content: str
    encoding: str
    sheet_name: str = ""

    @property
    def line_count(self) -> int:
        return count_bytes(self.content.encode(errors="replace"), b"\n")


@dataclass
class _NoRows(Exception):
    """A file without rows is an error only if no other file has any."""

    error: GeowindError


@dataclass
class _SizeLimit:
    """Counts what has been read of one mast, and refuses more than the limits."""

    characters: int = 0
    rows: int = 0

    def add(self, path: Path, rows: int, characters: int = 0) -> None:
        self.characters += characters
        self.rows += rows
        if self.characters > MAX_BYTES:
            raise too_large(path, TableError, MAX_BYTES)
        if self.rows > MAX_RECORDS:
            raise TableError(
                path,
                f"with it the mast has {self.rows:,} rows, and the limit is {MAX_RECORDS:,}",
                "Average it to 10 minutes, or give a shorter period.",
            )


def series_sources(
    given: GivenSource | Sequence[GivenSource], frame_label: str = "DataFrame"
) -> list[SeriesSource]:
    """The files and the DataFrames that a user gave, in their order. Each file counts once."""
    parts = [given]
    if isinstance(given, Iterable) and not isinstance(given, str | pd.DataFrame | pd.Series):
        parts = list(given)
    sources: list[SeriesSource] = []
    for number, part in enumerate(parts, start=1):
        if isinstance(part, pd.DataFrame | pd.Series):
            label = frame_label if len(parts) == 1 else f"{frame_label} {number}"
            sources.append(LabelledFrame(Path(label), pd.DataFrame(part)))
        elif isinstance(part, str | os.PathLike):
            sources += expand([part])
        else:
            cause = f"an object of type {type(part).__name__} was given as its data"
            raise TableError("mast", cause, "Give file names, or a DataFrame with a time index.")
    if not sources:
        raise TableError("mast", "no file or DataFrame is given", "Give one.")
    return list(dict.fromkeys(sources))


def path_of(source: SeriesSource) -> Path:
    """The file, or the label of a DataFrame."""
    return source.label if isinstance(source, LabelledFrame) else source


def expand(sources: Sequence[str | os.PathLike[str]]) -> list[Path]:
    """The files that names, folders and patterns stand for, each once.

    Patterns are expanded here, because the shells of Windows do not expand them.
    """
    files: list[Path] = []
    for source in sources:
        path = Path(source).expanduser()
        has_wildcard = "*" in str(path) or "?" in str(path)
        if has_wildcard and not os.path.exists(path):  # noqa: PTH110 (never raises)
            files += _files_matching(path)
        elif os.path.isdir(path):  # noqa: PTH112 (never raises)
            files += _data_files_in(path)
        else:
            files.append(path)
    for file in files:
        require_file(file, TableError)
    return list(dict.fromkeys(files))


def _files_matching(path: Path) -> list[Path]:
    # A folder's own name may hold brackets, so only * and ? are wildcards.
    pattern = str(path).replace("[", "[[]")
    matches = sorted(glob.glob(pattern))  # noqa: PTH207 (may be absolute)
    if not matches:
        raise TableError(path, "no file matches this pattern", "Check the path.")
    return [Path(match) for match in matches]


def _data_files_in(folder: Path) -> list[Path]:
    visible = [path for path in sorted(folder.glob("*")) if not path.name.startswith((".", "~$"))]
    files = [path for path in visible if path.is_file() and suffix_of(path) not in _DOCUMENTS]
    if not files:
        raise TableError(folder, "this folder holds no data file", "Name the folder that has them.")
    return files


def read_sheets(
    sources: Sequence[SeriesSource], options: ReadingOptions, position: tuple[float, float] | None
) -> list[Sheet]:
    """Every table in the sources. `position` picks the cell of a gridded file."""
    sheets: list[Sheet] = []
    empty_files: dict[str, GeowindError] = {}
    limit = _SizeLimit()
    for source in sources:
        if isinstance(source, LabelledFrame):
            limit.add(source.label, len(source.frame))
            sheets.append(frame_sheet(source, options))
            continue
        start = first_bytes(source)
        refuse_unread_format(source, start)
        if is_netcdf_or_zip(source, start):
            sheets += read_era5(source, position, MAX_RECORDS, MAX_BYTES)
            continue
        try:
            sheets += _read_tables(source, options, limit)
        except _NoRows as no_rows:
            empty_files[source.name] = no_rows.error
    if empty_files and not sheets:
        raise next(iter(empty_files.values()))
    if empty_files:
        sheets[0].warnings.append(f"Files with no rows are left out: {some_of(list(empty_files))}.")
    for sheet in sheets:
        mark_era5_table(sheet)
    return sheets


def _read_tables(path: Path, options: ReadingOptions, limit: _SizeLimit) -> list[Sheet]:
    """The tables of a text file or a workbook."""
    sheets = []
    texts_without_table = []
    for text in _texts(path, options):
        limit.add(path, text.line_count, len(text.content))
        sheet = _text_sheet(path, text, options)
        if sheet is None:
            texts_without_table.append(text)
        else:
            sheets.append(sheet)
    if sheets:
        _read_cover_sheets(sheets, texts_without_table)
        return sheets
    contents = [text.content for text in texts_without_table]
    if not any(content.strip(" \t\n,;") for content in contents):
        raise _NoRows(empty_file_error(path, TableError))
    if all(map(has_no_rows, contents)):
        remedy = "Export it again, for a period that has data."
        raise _NoRows(TableError(path, "it has 0 rows below its header", remedy))
    raise no_header_error(path)


def _read_cover_sheets(sheets: list[Sheet], texts: list[_Text]) -> None:
    """A short sheet with no table may state the unit, the zone or the position for the others."""
    for text in texts:
        if text.line_count > _LONGEST_COVER_ROWS:
            sheets[-1].warn(f"a sheet of {text.line_count:,} rows has no header, and is left out.")
            continue
        title = "\n".join(line[:500] for line in text.content.splitlines())
        cover = read_title(title)
        cover.model = model_in_title(title)
        for sheet in sheets:
            facts = sheet.facts
            facts.speed_units = facts.speed_units or cover.speed_units
            facts.units = cover.units | facts.units
            if cover.modelled and not facts.modelled:
                facts.model_evidence = f"its sheet '{text.sheet_name}'"
            facts.complete_with(cover)


def _texts(path: Path, options: ReadingOptions) -> Iterator[_Text]:
    if suffix_of(path) not in WORKBOOK_SUFFIXES:
        yield _decoded_text(path, options)
        return
    workbook = sheet_cells(path, MAX_BYTES) or {"": []}
    for sheet_name, rows in workbook.items():
        text = io.StringIO()
        writer = csv.writer(text, delimiter=options.separator or ",", lineterminator="\n")
        width = max(map(len, rows), default=0)
        for row in rows:
            cells = [" ".join(cell.split()) for cell in row]
            padding = [""] * (width - len(row))
            writer.writerow(cells + padding)
        yield _Text(text.getvalue(), "xlsx", sheet_name)


def _decoded_text(path: Path, options: ReadingOptions) -> _Text:
    data = read_bytes(path, TableError, MAX_BYTES)
    content, encoding = decode(data, path, TableError, options.encoding)
    return _Text(content, encoding)


def _text_sheet(path: Path, text: _Text, options: ReadingOptions) -> Sheet | None:
    """The table in a text; None if it has none."""
    content = text.content
    refuse_renamed_wasp(path, content)
    sheet = read_isd(path, content) or read_epw(path, content) or read_srw(path, content, options)
    if sheet:
        sheet.detected["encoding"] = encoding_name(text.encoding)
        return sheet
    content, settings = split_off_settings(path, content)
    added_header, facts = missing_header(content) or ("", None)
    content = added_header + content
    layout = find_layout(content, options)
    if layout is None:
        return None
    if is_ammonit(layout.headings) and (settings or not layout.title_lines):
        facts = ammonit_facts(layout.headings, settings)
    sheet = read_sheet(path, content, layout, facts or read_facts(layout), options)
    sheet.name = text.sheet_name
    if added_header:
        sheet.cells.index -= 1
        sheet.detected = {}
    elif text.encoding == "xlsx":
        sheet.detected = {"header": sheet.detected["header"].replace("line", "row")}
    else:
        sheet.detected["encoding"] = encoding_name(text.encoding)
    return sheet
