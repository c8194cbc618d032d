"""Positions as people write them: decimal degrees, degrees-minutes-seconds, or a projected CRS."""

import re
from functools import lru_cache

import numpy as np
import pandas as pd
from pyproj import CRS
from pyproj.exceptions import CRSError

from geowind._arrays import Array
from geowind.errors import TableError
from geowind.io.tables.columns import Column
from geowind.io.tables.numbers import MISSING, plain_numbers
from geowind.io.tables.stated_units import SOUTH, WEST
from geowind.io.tables.table import Row, Table
from geowind.raster.grid import LON_LAT, project_points
from geowind.units import UNITS

NAME = Column("name", ("mast", "site", "station", "mast_name", "site_name", "station_name"))
_NOTATIONS = ("dd", "dms")


def _side_words(positive: str, negative: str) -> tuple[str, ...]:
    """The ways in which a heading names one hemisphere or both, as in "Lon (°E)" or "Lon (E/W)"."""
    words = [f"{positive}_{negative}", f"{negative}_{positive}", positive, negative]
    letters = [positive[0] + negative[0], negative[0] + positive[0], positive[0], negative[0]]
    return tuple(before + side for side in (*words, *letters) for before in ("", "deg_"))


POSITION = (
    Column("lat", ("latitude",), "angle", (*_side_words("north", "south"), *_NOTATIONS)),
    Column(
        "lon", ("longitude", "long", "lng"), "angle", (*_side_words("east", "west"), *_NOTATIONS)
    ),
    Column("x", ("easting",), "length"),
    Column("y", ("northing",), "length"),
    Column("crs", ("epsg",)),
)

_HEMISPHERES = {"lat": ("N", "S"), "lon": ("E", "W")}
_NUMBER = r"\d+(?:[.,]\d*)?|[.,]\d+"
_ANGLE = re.compile(
    rf"""(?P<before>[NSEWnsew])?\s*(?P<sign>[-+−])?\s*
    (?P<degrees>{_NUMBER})(?:(?:\s*(?:deg|[°º˚dD:])|\s)\s*
    (?:(?P<minutes>{_NUMBER})(?:(?:\s*['′’´m:]|\s)\s*
    (?:(?P<seconds>{_NUMBER})\s*(?:["″”]|['′’´]{{2}}|(?P<seconds_mark>s))?)?)?)?)?
    \s*(?P<after>[NSEWnsew])?""",
    re.VERBOSE,
)
_FULL_WIDTH = {code + 0xFEE0: code for code in range(0x21, 0x7F)}
_LARGEST_COORDINATE = 1e8
_AREA_OF_USE_MARGIN = 10  # degrees


def parse_angle(text: str, axis: str) -> float:
    """Decimal degrees of a latitude (`axis` is "lat") or a longitude ("lon").

    >>> parse_angle("25°30′36″S", "lat"), parse_angle("10d15'W", "lon"), parse_angle("68,5", "lon")
    (-25.51, -10.25, 68.5)
    """
    text = text.strip().translate(_FULL_WIDTH)
    if re.fullmatch(r"[-+]?\d+(\.\d*)?[eE][-+]?\d+", text):
        return float(text)
    match = _ANGLE.fullmatch(text)
    if not match or (match["before"] and match["after"]):
        raise ValueError("is not an angle")
    degrees = _unsigned_degrees(match)
    letter = (match["before"] or match["after"] or "").upper()
    positive_letter, negative_letter = _HEMISPHERES[axis]
    if match["seconds_mark"] and not letter and "m" not in text:
        raise ValueError("ends in an s that could mean seconds or south")
    if letter and letter not in (positive_letter, negative_letter):
        raise ValueError(f"is marked {letter}, so latitude and longitude look swapped")
    has_minus = match["sign"] in ("-", "−")
    if has_minus and letter == positive_letter:
        raise ValueError(f"is both negative and marked {letter}")
    return -degrees if has_minus or letter == negative_letter else degrees


def _unsigned_degrees(match: re.Match[str]) -> float:
    texts = match.group("degrees", "minutes", "seconds")
    parts = [float(text.replace(",", ".")) for text in texts if text]
    has_sixty_or_more = any(part >= 60 for part in parts[1:])
    has_decimals_before_last = any(part % 1 for part in parts[:-1])
    if has_sixty_or_more or has_decimals_before_last:
        raise ValueError("has minutes or seconds that cannot be right")
    return sum(part / 60**power for power, part in enumerate(parts))


def checked_position(where: object, lat_text: str, lon_text: str) -> tuple[float, float]:
    """Latitude and longitude in degrees, the longitude from −180 to 180."""
    angles = {}
    for axis, text in (("lat", lat_text), ("lon", lon_text)):
        try:
            angles[axis] = parse_angle(text, axis)
        except ValueError as fault:
            cause = f"{axis} '{text}' {fault}" if text else f"{axis} is empty"
            raise TableError(
                where,
                cause,
                "Write lat like 25.084 or 25°5'2\"N, and lon like 69.57 or 69°34'13\"E.",
            ) from None
    lat = angles["lat"]
    lon = angles["lon"]
    if 90 < abs(lat) <= 180 and abs(lon) <= 90:
        raise TableError(
            where,
            f"lat {lat:g} is beyond the pole, so latitude and longitude look swapped",
            "Exchange lat and lon.",
        )
    if abs(lat) > 90 or not -180 <= lon <= 360:
        raise TableError(
            where,
            f"lat {lat:g}, lon {lon:g} is not a position in degrees",
            "For projected coordinates, use the columns x, y and crs.",
        )
    if lon > 180:
        lon -= 360
    return lat, lon


def require_position(table: Table) -> None:
    has_wkt = any(heading.lower() in ("wkt", "geometry", "geom") for heading in table.headings)
    if has_wkt and not table.columns & {"lat", "lon", "x", "y"}:
        raise TableError(
            table.source,
            "it has a column of geometries, but WKT is read only from a CSV file",
            "Write them as WKT in a CSV file, or add the columns lat and lon. In Python, give a "
            "GeoDataFrame.",
        )
    is_projected = table.columns & {"x", "y"} and not table.columns & {"lat", "lon"}
    if is_projected:
        table.require("x", "y")
    else:
        table.require("lat", "lon")


def table_positions(
    table: Table, default_crs: str | None = None, indices: Array | None = None
) -> tuple[Array, Array]:
    """The latitudes and longitudes that `row_position` gives, for all rows or those at `indices`.

    Plain numbers that need no correction are read at once. Any other row gets all the checks.
    """
    lat, lon = np.full((2, len(table.rows)), np.nan)
    units = table.rows[0].units
    has_other_units = any(
        units[axis].scale != 1 for axis in units.keys() & {"lat", "lon", "x", "y"}
    )
    if not has_other_units and table.columns & {"lat", "lon"}:
        lat, lon = (plain_numbers(table.texts(axis), frozenset(".")) for axis in ("lat", "lon"))
    elif not has_other_units:
        lat, lon = _plain_projected_positions(table, default_crs)
    if indices is None:
        indices = np.arange(lat.size)
    for index in indices[~is_plain_position(lat, lon)[indices]]:
        lat[index], lon[index] = row_position(table.rows[index], default_crs)
    return lat[indices], lon[indices]


def is_plain_position(lat: Array, lon: Array) -> Array:
    """Whether `checked_position` would leave each position as it is."""
    return (np.abs(lat) <= 90) & (np.abs(lon) <= 180)


def _plain_projected_positions(table: Table, default_crs: str | None) -> tuple[Array, Array]:
    """NaN for a row that may be at fault."""
    marks = table.rows[0].decimal_marks
    x, y = (plain_numbers(table.texts(axis), marks) for axis in ("x", "y"))
    is_plain = np.maximum(np.abs(x), np.abs(y)) <= _LARGEST_COORDINATE
    lat, lon = np.full((2, x.size), np.nan)
    codes, texts = pd.factorize(np.array(table.texts("crs"), object))
    for code, text in enumerate(texts):
        name = default_crs if text.lower() in MISSING else text
        try:
            crs = _crs(name or "")
        except CRSError:
            break  # the checks of its first row say so
        rows = np.flatnonzero(is_plain & (codes == code))
        lon[rows], lat[rows] = project_points(x[rows], y[rows], crs.srs, LON_LAT)
        lat[rows[~_is_in_area_of_use(crs, lon[rows], lat[rows])]] = np.nan
    return lat, lon


def row_position(row: Row, default_crs: str | None = None) -> tuple[float, float]:
    """Latitude and longitude of a row, from lat and lon or else from x, y and a CRS."""
    if row.has("lat") or row.has("lon") or "x" not in row.cells:
        return checked_position(row.where, _angle_text(row, "lat"), _angle_text(row, "lon"))
    return _projected_position(row, default_crs)


def _angle_text(row: Row, axis: str) -> str:
    """The cell, with the letter of its hemisphere if only the header has it."""
    text = row.text(axis)
    unit = row.units.get(axis)
    if unit is None or unit.scale == 1:
        return text
    if unit not in (SOUTH, WEST):
        name = "radians" if unit == UNITS["rad"] else unit.name
        raise TableError(row.where, f"lat and lon are in {name}", "Give them in degrees.")
    is_unmarked = text and not re.search(r"^[NSEWnsew]|[NSEWnsew]$", text)
    return text.removesuffix("e0") + unit.name[-1] if is_unmarked else text


def _projected_position(row: Row, default_crs: str | None) -> tuple[float, float]:
    name = row.text("crs") if row.has("crs") else default_crs
    if not name:
        raise TableError(
            row.where,
            "x and y have no coordinate reference system",
            "Add a column crs with a code such as EPSG:32642. For masts, the project's "
            "masts_crs serves too, and for a layout the option --crs.",
        )
    try:
        crs = _crs(name)
    except CRSError:
        raise TableError(
            row.where, f"'{name}' is not a known CRS", "Give a code such as EPSG:32642."
        ) from None
    x = row.number("x", -_LARGEST_COORDINATE, _LARGEST_COORDINATE)
    y = row.number("y", -_LARGEST_COORDINATE, _LARGEST_COORDINATE)
    lon, lat = map(float, project_points(x, y, crs.srs, LON_LAT))
    if not _is_in_area_of_use(crs, lon, lat):
        raise TableError(
            row.where,
            f"x {x:.10g}, y {y:.10g} lies far outside the area that {name} is meant for",
            "Check the CRS, and that x (easting) and y (northing) are not swapped.",
        )
    return lat, lon


@lru_cache(maxsize=128)
def _crs(name: str) -> CRS:
    code = re.fullmatch(r"(\d+)(\.0)?", name)
    return CRS.from_user_input(f"EPSG:{code[1]}" if code else name)


def _is_in_area_of_use(crs: CRS, lon: Array | float, lat: Array | float) -> Array:
    is_position = np.isfinite(lon) & (np.abs(lat) <= 90)
    area = crs.area_of_use
    if area is None:
        return is_position
    lon = np.where(is_position, lon, 0)
    margin = _AREA_OF_USE_MARGIN
    span = (area.east - area.west) % 360 or 360
    is_within_longitudes = (lon - area.west + margin) % 360 <= span + 2 * margin
    is_within_latitudes = (area.south - margin <= lat) & (lat <= area.north + margin)
    return is_position & is_within_longitudes & is_within_latitudes
