"""Find the header of a table, and the column and the unit that each heading names."""

import re
from collections.abc import Sequence
from pathlib import Path

from geowind.errors import TableError, did_you_mean, some_of
from geowind.io.tables.columns import Column, match, match_with_unit
from geowind.io.tables.sniffer import TextRows
from geowind.units import normalise, unit_names

HEADER_WITHIN_ROWS = 50

_HEMISPHERE_HEADING = re.compile(r"n_?s|e_?w|((lat|lon)[a-z]*_)?hemisphere")
_SIGN_REMEDY = "South and west need a minus sign or their letter in the position's own cell."


def find_header(
    path: Path, candidates: dict[str, TextRows], columns: Sequence[Column], warnings: list[str]
) -> tuple[str, int]:
    """The candidate whose header names the most columns, and the position of that header.

    The candidates are the sheets of a workbook, or the ways to split a text. The first wins a tie.
    """
    scores = {}
    for candidate, rows in candidates.items():
        for position, row in enumerate(rows[:HEADER_WITHIN_ROWS]):
            named_columns = {match(cell, columns) for cell in row if cell} - {None}
            scores[candidate, position] = len(named_columns)
    best_score = max(scores.values(), default=0)
    if best_score == 0:
        examples = some_of([column.name for column in columns], 5)
        raise TableError(
            path,
            "no header row was found",
            f"Put column names such as {examples} above the data, separated by commas, "
            "semicolons or tabs.",
        )
    best_headers = [header for header, score in scores.items() if score == best_score]
    best_candidates = {candidate for candidate, _ in best_headers}
    if len(best_candidates) > 1 and best_score > 1:
        warnings.append(f"{path}: several sheets hold such a table, and only the first was read.")
    return best_headers[0]


def name_columns(
    source: Path | str, header: list[str], columns: Sequence[Column], warnings: list[str]
) -> dict[str, int]:
    """The position in the header of each column that it names."""
    positions: dict[str, int] = {}
    other_headings = []
    for position, heading in enumerate(header):
        column = match(heading, columns)
        if column is None:
            other_headings.append(heading)
        elif column.name in positions:
            first_heading = header[positions[column.name]]
            cause = f"columns '{first_heading}' and '{heading}' both give {column.name}"
            remedy = "Remove or rename one."
            if column.name in ("lat", "lon"):
                remedy += f" {_SIGN_REMEDY}"
            raise TableError(source, cause, remedy)
        else:
            positions[column.name] = position
    absent_columns = tuple(column for column in columns if column.name not in positions)
    for heading in filter(None, other_headings):
        if "lat" in positions and _HEMISPHERE_HEADING.fullmatch(normalise(heading)):
            warnings.append(f"{source}: column '{heading}' is not used. {_SIGN_REMEDY}")
        warnings += _check_unused_heading(source, heading, absent_columns)
    return positions


def _check_unused_heading(
    source: Path | str, heading: str, absent_columns: tuple[Column, ...]
) -> list[str]:
    """Refuse a known column in a wrong unit, and warn of a heading that looks mistyped."""
    column, _ = match_with_unit(heading, absent_columns)
    if column:
        allowed_units = ", ".join(unit_names(column.kind or "")) or "no unit"
        cause = f"column '{heading}' is in a unit that does not fit {column.name}"
        raise TableError(source, cause, f"It takes {allowed_units}.")
    absent_names = [absent.name for absent in absent_columns]
    if hint := did_you_mean(normalise(heading), absent_names, cutoff=0.75):
        return [f"{source}: column '{heading}' is not used. {hint.strip()}"]
    return []
