"""A CSV file with its geometry in a column of well-known text (WKT), as QGIS and PostGIS write."""

import csv
import gzip
import io
import re
import zlib
from pathlib import Path
from typing import NamedTuple

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely
from pyproj import CRS
from pyproj.exceptions import CRSError

from geowind.errors import LayerError, some_of
from geowind.io import limits
from geowind.io.layers.vector_layer import VectorLayer, choose_layer
from geowind.io.tables.all_columns import frame_of_cells
from geowind.io.tables.numbers import MISSING, decimal_marks
from geowind.io.tables.sniffer import split_line
from geowind.io.text import TEXT_SUFFIXES, decode, encoding_name, read_bytes, read_text, suffix_of
from geowind.units import normalise

_SRID = r"SRID=(\d+);"
_WKT = rf"(?:{_SRID})?(?P<type>(?:MULTI)?(?:POINT|LINESTRING|POLYGON)|GEOMETRYCOLLECTION) ?[ZM]*\s*"
_WKT_START = rf"{_WKT}\(\s*(?:[-+.\d]+\s+[-+.\d]|\(|POINT|LINE|POLY|MULTI)"
_WKT_CELL = re.compile(rf"(?:^|[,;\t|]) *\"?{_WKT_START}", re.I | re.MULTILINE)
_POSITION_HEADING = re.compile(r"(lat|latitude|northing)(_.*)?|y(_m)?")
_SAMPLE_BYTES = 65_536
_SET_THE_CRS = "Add a column crs with a code such as EPSG:32642, or put its .prj file beside it."


class WktColumn(NamedTuple):
    """What the start of a file shows."""

    separator: str
    header_line: int  # from 0
    has_only_points: bool
    has_other_position: bool  # such as lat and lon


def wkt_column(path: Path) -> WktColumn | None:
    """None unless the file is a table of text with such a column."""
    sample = _start_of(path) if suffix_of(path) in TEXT_SUFFIXES else ""
    cells = list(_WKT_CELL.finditer(sample))
    if not cells:
        return None
    # The header is the first line with the most cells, so that a title may stand above it.
    lines_above = sample[: cells[0].start()].split("\n")
    if not sample.startswith(("\n", ",", ";", "\t", "|"), cells[0].start()):
        lines_above.append("")
    headers = [
        (split_line(line, separator), separator, number)
        for number, line in enumerate(lines_above[:-1])
        for separator in ",;\t|"
    ]
    if not headers:
        return None
    headings, separator, number = max(headers, key=lambda header: len(header[0]))
    return WktColumn(
        separator,
        number,
        has_only_points=all(cell["type"].upper() == "POINT" for cell in cells),
        has_other_position=any(_POSITION_HEADING.fullmatch(normalise(h)) for h in headings),
    )


def is_wkt_layer(path: Path) -> bool:
    """Whether the WKT gives the geometry. Points that also have lat and lon are a plain table."""
    column = wkt_column(path)
    return column is not None and not (column.has_only_points and column.has_other_position)


def read_wkt_table(path: Path, column: WktColumn, layer: str | None) -> VectorLayer:
    choose_layer(path, [path.stem], layer)
    text, encoding = decode(read_bytes(path, LayerError, limits.LONG_TABLE_BYTES), path, LayerError)
    header, rows = _cells(path, text, column)
    limits.VECTOR_FILE.check(len(rows), path, LayerError)
    counts = [rows[position].str.match(_WKT_START, case=False).sum() for position in rows]
    positions = np.flatnonzero(counts)
    if positions.size != 1:
        cause = f"{positions.size} of its columns hold WKT, and one is needed"
        raise LayerError(path, cause, "Keep one, and put quotes around its cells.")
    texts = rows.pop(positions[0])
    del header[positions[0]]

    shapes = _shapes(path, texts)
    cells = [rows[position].tolist() for position in rows]
    marks = decimal_marks(cell for cells_of_column in cells for cell in cells_of_column)
    attributes = frame_of_cells(header, cells, marks or frozenset("."))
    attributes = attributes.rename(columns={"geometry": "geometry_attribute"})
    warnings = []
    crs = _stated_crs(path, texts, attributes)
    if crs is None:
        if (np.abs(shapely.get_coordinates(shapes)) > (360, 90)).any():
            cause = "its WKT is not in longitude and latitude, and it states no CRS"
            raise LayerError(path, cause, _SET_THE_CRS)
        crs = CRS("EPSG:4326")
        warnings.append("it states no CRS, so its WKT is assumed to be longitude and latitude")
    if not encoding.startswith("utf"):
        warnings.append(f"not UTF-8, so it was read as {encoding}")
    frame = gpd.GeoDataFrame(attributes, geometry=shapes, crs=crs)
    return VectorLayer(
        frame, "CSV with WKT", encoding=encoding_name(encoding), warnings=tuple(warnings)
    )


def _start_of(path: Path) -> str:
    """Empty if the file cannot be read as text. Its own reader then names the cause."""
    opener = gzip.open if path.suffix.lower() == ".gz" else open
    try:
        with opener(path, "rb") as file:
            data = file.read(_SAMPLE_BYTES)
        return decode(data, path, LayerError)[0]
    except (OSError, EOFError, zlib.error, LayerError):
        return ""


def _cells(path: Path, text: str, column: WktColumn) -> tuple[list[str], pd.DataFrame]:
    """The header, and the rows by their line numbers. A cell may be too long for `csv`."""
    table_text = text.split("\n", column.header_line)[-1]
    has_one_column = len(split_line(table_text.partition("\n")[0], column.separator)) == 1
    try:
        rows = pd.read_csv(
            io.StringIO(table_text),
            sep="\t" if has_one_column else column.separator,  # its commas then need no quotes
            header=None,
            dtype=str,
            na_filter=False,
            skipinitialspace=column.separator != "\t",
            skip_blank_lines=False,
        )
    except (ValueError, csv.Error):
        cause = "a row has more cells than the header, or an open quote"
        raise LayerError(path, cause, "Put quotes around each WKT, since it has commas.") from None
    rows = rows.fillna("").map(str.strip)
    rows.index += column.header_line + 1
    header = rows.iloc[0].tolist()
    rows = rows.iloc[1:]
    return header, rows[(rows != "").any(axis=1)]


def _shapes(path: Path, texts: pd.Series) -> np.ndarray:
    is_blank = texts.str.lower().isin(MISSING).to_numpy()
    plain_texts = texts.str.replace(f"^{_SRID}", "", case=False, regex=True).to_numpy(object)
    shapes = shapely.from_wkt(np.where(is_blank, None, plain_texts), on_invalid="fix")
    is_unread = shapely.is_missing(shapes) & ~is_blank
    if is_unread.any():
        line = texts.index[is_unread.argmax()]
        raise LayerError(
            f"{path}, line {line}",
            f"'{texts[line][:40]}' is not valid WKT",
            "Export the layer again. A spreadsheet cuts off a cell of over 32,767 characters.",
        )
    return shapely.force_2d(shapes)


def _stated_crs(path: Path, texts: pd.Series, attributes: pd.DataFrame) -> CRS | None:
    """From the SRID before each WKT, from a column, or else from a .prj file."""
    names = set(texts.str.extract(f"^{_SRID}", flags=re.I)[0].dropna())
    for heading in attributes:
        if normalise(heading) in ("crs", "epsg", "srid"):
            names |= {str(name).removesuffix(".0") for name in attributes[heading].dropna()}
    side_file = path.with_name(path.name.removesuffix(".gz")).with_suffix(".prj")
    if not names and side_file.is_file():
        names = {read_text(side_file, LayerError)[0]}
    systems: list[CRS] = []
    for name in sorted(names):
        try:
            crs = CRS.from_user_input(f"EPSG:{name}" if name.isdigit() else name)
        except CRSError:
            raise LayerError(path, f"'{name[:40]}' is not a known CRS", _SET_THE_CRS) from None
        if crs not in systems:
            systems.append(crs)
    if len(systems) > 1:
        cause = f"its rows are in several systems ({some_of(sorted(names))})"
        raise LayerError(path, cause, "Give all of them one CRS.")
    return systems[0] if systems else None
