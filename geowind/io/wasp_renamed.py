"""Recognise a WAsP file whose name has another ending, and say what it is."""

from collections.abc import Callable
from pathlib import Path

from geowind.errors import TableError
from geowind.io import wasp_generalised
from geowind.io.text import suffix_of
from geowind.io.wasp import parse_tab

_LONGEST_TEXT = 5_000_000
#: What each format is, the endings that it may have, and its parser.
_FORMATS: tuple[tuple[str, tuple[str, ...], Callable[[Path, str], object]], ...] = (
    ("generalised wind climate", wasp_generalised.SUFFIXES, wasp_generalised.parse_generalised),
    ("histogram", (".tab",), parse_tab),
)


def refuse_renamed_wasp(path: Path, text: str) -> None:
    """Raise a `TableError` if the whole text is valid in a format that its ending does not name."""
    if len(text) > _LONGEST_TEXT:
        return
    for name, suffixes, parse in _FORMATS:
        if suffix_of(path) not in suffixes and _is_valid(parse, path, text):
            suffix = ".gwc" if text.lstrip().startswith("<") else suffixes[0]
            raise TableError(
                path,
                f"it is a WAsP {name}, but its name does not end in {suffix}",
                f"Rename it to {path.stem}{suffix}, and give it as the file of a mast.",
            )


def _is_valid(parse: Callable[[Path, str], object], path: Path, text: str) -> bool:
    try:
        parse(path, text)
    except TableError:
        return False
    return True
