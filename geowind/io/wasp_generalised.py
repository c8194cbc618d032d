"""WAsP's generalised wind climate, as text (.lib) and as XML (.gwc).

The Global Wind Atlas hands out the text form. Either form is known by its content.
"""

import math
import re
from dataclasses import dataclass
from pathlib import Path
from xml.etree import ElementTree

import numpy as np

from geowind._arrays import Array
from geowind.errors import TableError
from geowind.io.text import read_text
from geowind.io.wasp import line_numbers, position_in_degrees
from geowind.project.series import HIGHEST_SENSOR_M, LOWEST_SENSOR_M
from geowind.sites.generalised_climate import WATER_ROUGHNESS_M, GeneralisedClimate

SUFFIXES = (".lib", ".gwc")

_REMEDY = "Download it again from the Global Wind Atlas, or export it again from WAsP."
_COORDINATES = re.compile(r"<coordinates>(.*?)</coordinates>", re.IGNORECASE)
#: How far, as a share, the rounded frequencies of the sectors may add up from 1 or from 100.
_ROUNDING = 0.02
_MOST_SECTORS = 360


@dataclass(frozen=True)
class GeneralisedFile:
    title: str
    position: tuple[float, float] | None  # latitude and longitude
    climate: GeneralisedClimate
    warnings: tuple[str, ...] = ()


def read_generalised(path: Path) -> GeneralisedFile:
    text, _ = read_text(path, TableError)
    return parse_generalised(path, text)


def parse_generalised(path: Path, text: str) -> GeneralisedFile:
    if re.match(r"\s*<(\?xml|!|Rvea|Wasp)", text):
        return _read_gwc(path, text.lstrip())
    return _read_lib(path, text)


def _read_lib(path: Path, text: str) -> GeneralisedFile:
    """After the title, the numbers count by their order, since some programs wrap long rows."""
    title, *lines = text.split("\n")
    rows = [line_numbers(path, n, line, _REMEDY) for n, line in enumerate(lines, start=2)]
    counts, *rows = [row for row in rows if row] or [[]]
    if len(counts) != 3 or not all(count >= 1 and count.is_integer() for count in counts):
        cause = "its second line does not count the roughness lengths, heights and sectors"
        raise TableError(path, cause, _REMEDY)
    classes, heights, sectors = map(int, counts)
    numbers = np.array([number for row in rows for number in row])
    expected = classes + heights + classes * (1 + 2 * heights) * sectors
    if numbers.size != expected:
        cause = (
            f"{classes} roughness lengths, {heights} heights and {sectors} sectors need "
            f"{expected:,} numbers, but it has {numbers.size:,}"
        )
        raise TableError(path, cause, _REMEDY)

    # Each class has a row of frequencies, and then a row of A and a row of k for each height.
    blocks = numbers[classes + heights :].reshape(classes, 1 + 2 * heights, sectors)
    shares = np.repeat(blocks[:, :1], heights, axis=1)
    values = np.stack([shares, blocks[:, 1::2], blocks[:, 2::2]])
    climate = _checked(path, numbers[:classes], numbers[classes : classes + heights], values, 0.0)
    stated = _COORDINATES.search(title)
    lon, lat, *_ = [*stated[1].split(","), None] if stated else (None, None)
    return _file(path, _COORDINATES.sub("", title), lat, lon, climate)


def _read_gwc(path: Path, text: str) -> GeneralisedFile:
    if "<!ENTITY" in text:
        raise TableError(path, "it defines XML entities, which no .gwc file does", _REMEDY)
    try:
        root = ElementTree.fromstring(text)
    except ElementTree.ParseError as fault:
        raise TableError(path, f"it is not valid XML ({fault})", _REMEDY) from None
    elements = list(root.iter("RveaGeneralisedMeanWindClimate"))
    if len(elements) != 1:
        cause = f"it holds {len(elements) or 'no'} generalised wind climates, and one is needed"
        raise TableError(path, cause, "Export one generalised wind climate from WAsP.")
    (element,) = elements

    roses = list(element.iter("WindAtlasWeibullWindRose"))
    sectors = {_conditions(path, element, rose): _sectors(path, rose) for rose in roses}
    lengths = sorted({length for length, _ in sectors})
    heights = sorted({height for _, height in sectors})
    stated_size = math.prod(
        _number(path, element, name) if name in element.attrib else len(found)
        for name, found in (
            ("CountOfReferenceRoughnessLengths", lengths),
            ("CountOfReferenceHeights", heights),
        )
    )
    if not roses or not len(roses) == len(sectors) == len(lengths) * len(heights) == stated_size:
        cause = "it does not have one wind rose for each roughness length and height"
        raise TableError(path, cause, _REMEDY)
    directions = _common_directions(path, list(sectors.values()))
    table = np.array([[sectors[length, height][1:] for height in heights] for length in lengths])
    values = np.moveaxis(table, 2, 0)
    climate = _checked(path, np.array(lengths), np.array(heights), values, directions[0])
    return _file(path, element.get("Description", ""), *_gwc_position(element, root), climate)


def _number(path: Path, element: ElementTree.Element, *names: str) -> float:
    """The attribute that has one of these names. WAsP's versions differ in them."""
    text = next((element.attrib[name] for name in names if name in element.attrib), None)
    number = _number_or_nan(text)
    if not math.isfinite(number):
        raise TableError(path, f"a {element.tag} has no number for {names[0]}", _REMEDY)
    return number


def _number_or_nan(text: str | None) -> float:
    try:
        return float((text or "").replace(",", "."))
    except ValueError:
        return math.nan


def _conditions(
    path: Path, climate: ElementTree.Element, rose: ElementTree.Element
) -> tuple[float, float]:
    """A rose's roughness length and height. Older files number them, and list the values once."""

    def value(names: tuple[str, ...], listed_as: str, attribute: str) -> float:
        listed = [item for item in climate.iter(listed_as) if attribute in item.attrib]
        if not listed or any(name in rose.attrib for name in names):
            return _number(path, rose, *names)
        number = _number(path, rose, *(f"{name}Number" for name in names))
        if number not in range(1, len(listed) + 1):
            raise TableError(path, f"it lists no {listed_as} number {number:g}", _REMEDY)
        return _number(path, listed[int(number) - 1], attribute)

    length_names = ("RoughnessLength", "ReferenceRoughnessLength")
    return (
        value(length_names, "RoughnessLength", "AerodynamicRoughnessLengthMetres"),
        value(("ReferenceHeight",), "Height", "HeightAglMetres"),
    )


def _sectors(path: Path, rose: ElementTree.Element) -> Array:
    """Rows of direction, frequency, A and k, with a column for each sector from north."""
    names = ("CentreAngleDegrees", "SectorFrequency", "WeibullA", "WeibullK")
    sectors = [[_number(path, wind, name) for name in names] for wind in rose.iter("WeibullWind")]
    sectors.sort(key=lambda sector: sector[0] % 360)
    return np.array(sectors).reshape(-1, len(names)).T


def _common_directions(path: Path, roses: list[Array]) -> Array:
    count = roses[0].shape[1]
    if count:
        directions = roses[0][0, 0] % 360 + np.arange(count) * 360 / count
        if all(
            rose.shape[1] == count and np.allclose(rose[0] % 360, directions, atol=0.1)
            for rose in roses
        ):
            return directions
    raise TableError(path, "its wind roses do not all have the same, even sectors", _REMEDY)


def _gwc_position(
    climate: ElementTree.Element, root: ElementTree.Element
) -> tuple[str | None, str | None]:
    """Latitude and longitude as written: the climate's own, or else those of its mast."""
    places = (
        *climate.iter("RveaLatitudeLongitudeCoordinate"),
        *root.iter("RveaAnemometerSiteDetails"),
    )
    for place in places:
        if "LatitudeDegrees" in place.attrib:
            return place.get("LatitudeDegrees"), place.get("LongitudeDegrees")
        lat = place.find(".//Latitude")
        lon = place.find(".//Longitude")
        if lat is not None and lon is not None:
            return lat.get("Degrees"), lon.get("Degrees")
    return None, None


def _file(
    path: Path, title: str, lat: str | None, lon: str | None, climate: GeneralisedClimate
) -> GeneralisedFile:
    numbers = _number_or_nan(lat), _number_or_nan(lon)
    position = position_in_degrees(*numbers)
    warnings = []
    if position is None and (lat or lon) and numbers != (0, 0):
        warnings.append(f"The position in {path.name} is not in degrees, so it is not used.")
    return GeneralisedFile(" ".join(title.split()), position, climate, tuple(warnings))


def _checked(
    path: Path, lengths: Array, heights: Array, values: Array, first_direction: float
) -> GeneralisedClimate:
    """`values` holds the frequencies, A and k, each by roughness length, height and sector."""
    frequencies, scales, shapes = values
    ranges = {
        "roughness lengths": (lengths, 0, 5, " m"),
        "heights": (heights, LOWEST_SENSOR_M, HIGHEST_SENSOR_M, " m"),
        "frequencies": (frequencies, 0, 100, ""),
        "values of Weibull A": (scales, 0.01, 50, " m/s"),
        "values of Weibull k": (shapes, 0.5, 20, ""),
    }
    # A sector that the wind never comes from may have zeros for A and k.
    is_empty = (frequencies == 0) & (scales * shapes == 0)
    scales[is_empty] = 1.0
    shapes[is_empty] = 2.0
    for name, (numbers, lowest, highest, unit) in ranges.items():
        wrong = numbers[(numbers < lowest) | (numbers > highest)]
        if wrong.size:
            cause = f"its {name} must be from {lowest:g} to {highest:g}{unit}, not {wrong[0]:g}"
            raise TableError(path, cause, _REMEDY)
    for name, numbers in (
        ("roughness lengths", np.maximum(lengths, WATER_ROUGHNESS_M)),
        ("heights", heights),
    ):
        if (np.diff(numbers) <= 0).any():
            raise TableError(path, f"its {name} do not rise", _REMEDY)
    if frequencies.shape[-1] > _MOST_SECTORS:
        raise TableError(path, f"it has more than {_MOST_SECTORS} sectors", _REMEDY)
    totals = frequencies.sum(axis=-1, keepdims=True)
    if not any(np.allclose(totals, whole, rtol=_ROUNDING) for whole in (1, 100)):
        raise TableError(path, "the frequencies of its sectors do not add up to 100%", _REMEDY)
    shares = frequencies / totals
    return GeneralisedClimate(
        lengths, tuple(heights.tolist()), shares, scales, shapes, float(first_direction)
    )
