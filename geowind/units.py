"""The units that files come in, their spellings, and their size in geowind's own."""

import re
import unicodedata
from dataclasses import dataclass
from functools import cache
from typing import TypeVar

from geowind._arrays import Array

_Number = TypeVar("_Number", float, Array)


@dataclass(frozen=True)
class Unit:
    """A unit, with the scale and offset that convert it to geowind's unit of the same kind."""

    name: str
    kind: str
    spellings: str  # a pattern for the lower-case words, joined by underscores
    scale: float = 1.0
    offset: float = 0.0

    def convert(self, value: _Number) -> _Number:
        """The value in m, m/s, kW, degrees, °C, Pa or as a fraction."""
        return value * self.scale + self.offset


_PER_SECOND = r"_?(per_)?(s|sec|seconds?)(_1)?"
_PER_MINUTE = r"_(per_)?min(utes?)?(_1)?"
_NO_NUMBER = r"(?<!\d)(?<!\d_)"
_PER_HOUR = r"_?(per_)?(h|hr|hours?)(_1)?"
_DEGREES = r"(deg(ree)?s?_?)?"

UNITS = {
    unit.name: unit
    for unit in (
        Unit("m/s", "speed", rf"(m|met(re|er)s?){_PER_SECOND}|mps"),
        Unit(
            "knots", "speed", rf"kn|kts?|sknt|knots?|(nautical_miles?|nmi?){_PER_HOUR}", 1852 / 3600
        ),
        Unit("km/h", "speed", rf"(km|kilomet(re|er)s?){_PER_HOUR}|km?ph", 1 / 3.6),
        Unit("mph", "speed", rf"mph|(mi|miles?){_PER_HOUR}", 0.44704),
        Unit("ft/s", "speed", rf"(ft|feet){_PER_SECOND}|fps", 0.3048),
        # After a number, ft_min and m_min are a height and a minimum.
        Unit("ft/min", "speed", rf"{_NO_NUMBER}(ft|feet){_PER_MINUTE}|fpm", 0.3048 / 60),
        Unit("m/min", "speed", rf"{_NO_NUMBER}(m|met(re|er)s?){_PER_MINUTE}|mpm", 1 / 60),
        Unit("cm/s", "speed", rf"cm{_PER_SECOND}", 0.01),
        Unit("mm/s", "speed", rf"mm{_PER_SECOND}", 0.001),
        Unit("m", "length", r"(m|met(re|er)s?)(_?(agl|asl))?"),
        Unit("ft", "length", r"(ft|feet|foot)(_?(agl|asl))?", 0.3048),
        Unit("km", "length", r"km", 1000),
        Unit("cm", "length", r"cm", 0.01),
        Unit("mm", "length", r"mm", 0.001),
        Unit("kW", "power", r"kw"),
        Unit("W", "power", r"w|watts?", 0.001),
        Unit("MW", "power", r"mw", 1000),
        Unit("°C", "temperature", rf"{_DEGREES}(c|cel[sc]ius)"),
        Unit("K", "temperature", rf"{_DEGREES}(k|kelvin)", 1, -273.15),
        Unit("°F", "temperature", rf"{_DEGREES}(f|fahrenheit)", 5 / 9, -160 / 9),
        Unit("°", "angle", r"deg(ree)?s?"),
        Unit("rad", "angle", r"rad(ian)?s?", 57.29577951308232),
        Unit("gon", "angle", r"gons?|gradians?", 0.9),
        Unit("hPa", "pressure", r"hpa|mb|mbars?|millibars?|hecto_?pascals?", 100),
        Unit("kPa", "pressure", r"kpa|kilo_?pascals?", 1000),
        Unit("Pa", "pressure", r"pa|pascals?|n_m_?2"),
        Unit("bar", "pressure", r"bars?", 100_000),
        Unit("dbar", "pressure", r"dbar", 10_000),
        Unit("atm", "pressure", r"atm|atmospheres", 101_325),
        Unit("psi", "pressure", r"psia?", 6894.757),
        Unit("inHg", "pressure", r"in(ch(es)?)?_?(of_)?(hg|mercury)", 3386.389),
        Unit("mmHg", "pressure", r"mm_?(of_)?(hg|mercury)|torr", 133.3224),
        Unit("cmHg", "pressure", r"cm_?hg", 1333.224),
        Unit("%", "share", r"percent|pct", 0.01),
        Unit("g/kg", "share", r"g_kg", 0.001),
        Unit("fraction", "share", r"fraction|kg_kg"),
        Unit("kg/m³", "density", r"kg_m_?3"),
    )
}

_COMPASS = "N NNE NE ENE E ESE SE SSE S SSW SW WSW W WNW NW NNW"
_COMPASS_POINTS = {name: 22.5 * index for index, name in enumerate(_COMPASS.split())}


def find_unit(words: str, kind: str | None = None) -> tuple[Unit | None, str]:
    """The last unit that normalised words name, and the words without it.

    >>> unit, rest = find_unit("mean_speed_km_h", "speed")
    >>> unit.name, rest
    ('km/h', 'mean_speed')
    """
    matches = []
    for unit in UNITS.values():
        if kind in (None, unit.kind):
            for match in _as_whole_words(unit.spellings).finditer(words):
                matches.append((match.end(), len(match[0]), unit.name))
    if not matches:
        return None, words
    end, length, name = max(matches)  # the last, and of those the longest
    other_words = words[: end - length] + words[end + 1 :]
    return UNITS[name], other_words.strip("_")


@cache
def _as_whole_words(spellings: str) -> re.Pattern[str]:
    return re.compile(rf"(?<![^_])(?:{spellings})(?![^_])")


def unit_names(kind: str) -> list[str]:
    """The names of the units of one kind, such as "speed"."""
    return [name for name, unit in UNITS.items() if unit.kind == kind]


def compass_degrees(text: str) -> float | None:
    """The direction of a compass point such as WSW or north-east; None for any other text."""
    letters = re.sub(r"ORTH|OUTH|AST|EST|[\s-]", "", text.upper())
    return _COMPASS_POINTS.get(letters)


def compass_point(degrees: float) -> str:
    """The nearest of the 16 compass points, such as WSW."""
    return list(_COMPASS_POINTS)[round(degrees / 22.5) % 16]


def normalise(heading: str) -> str:
    """Lower-case words joined by underscores.

    >>> normalise(" Mean Speed (m/s) "), normalise("weibullK")
    ('mean_speed_m_s', 'weibull_k')
    """
    text = unicodedata.normalize("NFKC", heading).replace("%", " percent ")
    text = re.sub(r"(?<=[a-z]{2})(?=[A-Z])", "_", text)
    return re.sub(r"[\W_]+", "_", text.lower()).strip("_")
