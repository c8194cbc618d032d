"""Check the lines above a table for statements that would change the meaning of its numbers."""

from collections.abc import Collection, Sequence

from geowind.errors import TableError
from geowind.io.stated_conventions import says_towards, stated_scale, towards_statement
from geowind.io.tables.columns import Column
from geowind.units import UNITS, find_unit, normalise


def title_warnings(
    source: object, title: str, columns: Sequence[Column], with_units: Collection[str]
) -> list[str]:
    """`columns` are those that the table has, and `with_units` those that state their unit."""
    if any(column.name == "direction" for column in columns):
        refuse_towards(source, towards_statement(title) or "")
    warnings = []
    if scale := stated_scale(title):
        warnings.append(
            f"{source}: '{scale.line}' stands above the table, and is not applied. If the numbers "
            "still need that factor, multiply them in the file."
        )
    bare_speeds = [c.name for c in columns if c.kind == "speed" and c.name not in with_units]
    unit, _ = find_unit(normalise(title), "speed")
    if bare_speeds and unit and unit != UNITS["m/s"]:
        warnings.append(
            f"{source}: its title mentions {unit.name}, which is not applied. If that is the unit "
            f"of the speeds, write it in their headings, as in '{bare_speeds[0]} ({unit.name})'."
        )
    return warnings


def refuse_towards(where: object, statement: str) -> None:
    if says_towards(statement):
        raise TableError(
            where,
            f"'{statement}' says that the directions are those that the wind blows to",
            "Give the direction that the wind comes from: turn each by 180°, and remove the words.",
        )
