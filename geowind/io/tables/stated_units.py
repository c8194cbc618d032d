"""The units that a table states, in its headings or in a row below them."""

import re
from collections.abc import Sequence

from geowind.errors import TableError
from geowind.io.tables.columns import Column, match_with_unit
from geowind.io.tables.title import refuse_towards
from geowind.units import UNITS, Unit, find_unit, normalise

#: Degrees that count towards the south or the west.
SOUTH = Unit("°S", "angle", r"s|south", -1)
WEST = Unit("°W", "angle", r"w|west", -1)

_HEMISPHERES = {
    "lat": {"n|north|n_?s|s_?n|north_south|south_north": UNITS["°"], SOUTH.spellings: SOUTH},
    "lon": {"e|east|e_?w|w_?e|east_west|west_east": UNITS["°"], WEST.spellings: WEST},
}
#: The s of "degrees" is no south. In "degS", `normalise` has set the letter apart.
_BEFORE_A_HEMISPHERE = r"((decimal_)?deg(rees?|s)?(_|(?!s$))|[od]_?)?"
#: These end like a hemisphere, but mean seconds or explain the sign: "Lat (D.M.S)", "Lat (-S)".
_NO_HEMISPHERE = re.compile(r"d[\W_]*m[\W_]*s|[(\[]\s*-", re.IGNORECASE)
_SIGNED_SIDE = re.compile(
    r"(?<![a-z])([-+]?) ?([nsew])(?:orth|outh|ast|est)?(?![a-z]) ?([-+](?! ?[a-z]))?", re.IGNORECASE
)
_NUMBER = re.compile(r"[NSEW]?[-+.,\s]*\d")
#: What a row of units says of a column that has none, or that is in plain degrees.
_NO_UNIT = re.compile(r"|units?|text|string|none|n_?a|unitless|dimensionless|dd|dms|wgs_?84")
#: The units that may end the name of a column which takes no other.
_FIXED_UNITS = re.compile(r"[kmgt]?wh?|months|years|days|minutes|hours|seconds")


def units_in_header(
    source: object, header: list[str], positions: dict[str, int], columns: Sequence[Column]
) -> dict[str, Unit]:
    """The unit of each column whose heading states one."""
    units = {}
    for name, position in positions.items():
        _refuse_reversed_signs(source, name, header[position])
        _, unit = match_with_unit(header[position], tuple(columns))
        if not _NO_HEMISPHERE.search(header[position]):
            unit = _hemisphere(name, normalise(header[position]), before=r".*_") or unit
        if unit:
            units[name] = unit
    return units


def units_in_row(
    cells: dict[str, str], columns: Sequence[Column], where: str, warnings: list[str]
) -> dict[str, Unit] | None:
    """The units in the row below the header; None if it is a row of data."""
    if not any(cells.values()) or any(map(_NUMBER.match, cells.values())):
        return None
    units = {}
    other_cells = {}
    for column in columns:
        words = normalise(cells.get(column.name, ""))
        unit = _hemisphere(column.name, words, before=_BEFORE_A_HEMISPHERE)
        if column.kind and not unit:
            unit, _ = find_unit(words, column.kind)
        if unit:
            units[column.name] = unit
        elif not _NO_UNIT.fullmatch(words):
            other_cells[column] = words
    has_fixed_unit = any(
        _fixed_unit(column) and _FIXED_UNITS.fullmatch(words)
        for column, words in other_cells.items()
    )
    if other_cells and not units and not has_fixed_unit:
        return None
    refuse_towards(where, cells.get("direction", ""))
    for name, cell in cells.items():
        _refuse_reversed_signs(where, name, cell)
    for column, words in other_cells.items():
        statement = f"the unit of {column.name} is given as '{cells[column.name]}'"
        fixed_unit = _fixed_unit(column)
        if fixed_unit and _FIXED_UNITS.fullmatch(words) and words != fixed_unit:
            raise TableError(where, statement, "Convert the column to the unit in its name.")
        if column.kind:
            warnings.append(f"{where}: {statement}, which geowind does not know and does not use.")
    return units


def _refuse_reversed_signs(where: object, name: str, text: str) -> None:
    """Some sources count longitude to the west, and say so as in "Lon (+W/-E)"."""
    sides = _SIGNED_SIDE.findall(text) if name in _HEMISPHERES else []
    if len(sides) != 2:
        return
    (before, side, after), (before_second, _, after_second) = sides
    if before_second == "-" and not before and "/" not in text:  # the hyphen of E-W
        before_second = ""
    first_is_positive = "+" in (before, after) or "-" in (before_second, after_second)
    first_is_negative = "-" in (before, after) or "+" in (before_second, after_second)
    if first_is_positive if side in "SWsw" else first_is_negative:
        cause = f"'{text}' counts to the south or the west as positive"
        remedy = "Change the signs, so that north and east are positive, and correct these words."
        raise TableError(where, cause, remedy)


def _hemisphere(name: str, words: str, before: str) -> Unit | None:
    for side, unit in _HEMISPHERES.get(name, {}).items():  # E/W is tried before W
        if re.fullmatch(f"{before}({side})", words):
            return unit
    return None


def _fixed_unit(column: Column) -> str | None:
    last_word = column.name.rpartition("_")[2]
    return last_word if not column.kind and _FIXED_UNITS.fullmatch(last_word) else None
