"""What any file states in plain words above its table: position, height, time zone and unit."""

import re

from geowind.io.coordinates import parse_angle
from geowind.io.series.headings import BEAUFORT, OF_THE_INSTRUMENT, take_tenths, tenth_of
from geowind.io.series.stated_zones import read_zones
from geowind.io.stated_conventions import stated_scale, towards_statement
from geowind.io.tables.sniffer import split_line
from geowind.sites.series.record import FileFacts
from geowind.units import UNITS, Unit, find_unit, normalise

#: What may stand between a label and its value.
_IS = r"[\s:=,;\"]+"
_SENSOR = r"(?:anemometer|sensor|measurement)"
_SENSOR_HEIGHT = rf"\b(?:{_SENSOR} height|height of (?:the )?{_SENSOR})"
_WIND_AT = r"\b(?:wind|speed)\b.* at"
_LENGTH_UNIT = r"ft|feet|m\b|met"
_LENGTH = (
    rf"(?: ?(?:[(\[]|in )(?P<unit_before>{_LENGTH_UNIT})[\w .]{{0,12}}?[)\]]?)?{_IS}"
    r"(?P<number>-?\d+(?:[.,]\d\d?(?!\d)|\.\d+)?) ?"
    rf"(?P<unit_after>{_LENGTH_UNIT}|['′]|[,;\t\"]*$)"
)

_ANGLE_WORDS = {
    "N": "north|norte|nord",
    "S": "south|sur|sul|sud|süd",
    "E": "east|este?|ost",
    "W": "west|oeste|ouest",
    "°": "deg(?:rees?)?",
}
_ANGLE = (
    r"(?: ?[(\[](?P<label>[^)\]\n]{0,20})[)\]])?(?P<is>[\s:=,;\"]+)"
    r"(?P<angle>(?:[NSEW][ ,;\t]?)?[-+−]?\d(?:[\d.°º'′’\"″ :]|,(?=\d))*)"
    r"(?:[ ,;\t\"(]{0,4}(?P<side>[NSEW])\b(?!/))?(?P<more>[;\t] ?\d)?"
)

_SPEED_UNITS = [*(unit for unit in UNITS.values() if unit.kind == "speed"), BEAUFORT]
_UNIT_BY_GROUP = {f"unit{number}": unit for number, unit in enumerate(_SPEED_UNITS)}
_ANY_UNIT = re.compile(
    "|".join(
        rf"(?<![^_\d])(?P<{group}>{unit.spellings})(?![^_])"
        for group, unit in _UNIT_BY_GROUP.items()
    )
)
_LEADS_TO_UNIT = re.compile(r"(^|(^|_)(in|en|into|to|units?|speeds?|winds?|velocity|are|is)_)$")
_FOLLOWS_UNIT = re.compile(r"$|_(\d|(at|and|for|from|of|with|by|on|in|above|[a-z]+ed)(_|$))")
# The comma of 0,1 is a decimal mark.
_END_OF_CLAUSE = re.compile(r"[()\[\];\t]|(?<!\b0),|,(?!1)|\.\s")
# The name of a place must not be read as an abbreviation of knots.
_PLACE_NAME = re.compile(r"\b(?i:station|site|name|location|project)\W+(K[a-z]+ [A-Z][a-z]+)")


#: What a title calls the columns of each kind of unit, apart from speeds.
_NAME_OF_KIND = {"temperature": "temp", "pressure": "pres", "angle": "dir", "length": "heights"}


def read_title(title: str) -> FileFacts:
    title = _with_values_beside_labels(title)
    facts = FileFacts(units=_other_units(title))
    facts.scale = stated_scale(title)
    facts.towards = towards_statement(title)
    _read_position(facts, title)
    facts.elevation = length_after(r"\belevation", title) or None
    facts.sensor_height_m = length_after(_SENSOR_HEIGHT, title) or length_after(_WIND_AT, title)
    read_zones(facts, title)
    for line in title.splitlines()[:200]:
        stated, mentioned = speed_units(line)
        facts.speed_units = tuple(dict.fromkeys((*facts.speed_units, *stated)))
        mentions_other_unit = bool(set(mentioned) - {UNITS["m/s"]})
        is_imperial = re.search(r"units\W+(english|imperial)", line, re.I)
        if (mentions_other_unit or is_imperial) and not facts.unit_hint:
            facts.unit_hint = line.strip(' ,;\t"')[:80]
    return facts


def _with_values_beside_labels(title: str) -> str:
    """A row of labels above a row of values becomes a line for each label."""
    lines = title.split("\n")
    for number, line in enumerate(lines[:-1]):
        if re.search(r"latitude|time ?zone", line, re.I) and not re.search(r"[:=]|\W\d", line):
            separator = max(",;\t", key=line.count)
            labels = split_line(line, separator)
            values = split_line(lines[number + 1], separator)
            has_label_first = values and re.search(r"longitude|elevation", values[0], re.I)
            if sum(map(bool, labels)) > 2 and len(labels) == len(values) and not has_label_first:
                pairs = [f"{label}: {value}" for label, value in zip(labels, values, strict=True)]
                return "\n".join([*lines[:number], *pairs, *lines[number + 2 :]])
    return title


def _other_units(title: str) -> dict[str, Unit]:
    """The units of statements such as "Temperatures are in °F" and "Pressure unit: atm"."""
    units = {}
    for kind, name in _NAME_OF_KIND.items():
        statement = rf"\b{name}[a-z.]*(?: units?| are| is| given)*(?: in |\s*[:=,;\t(\[])"
        for text in re.findall(statement + r"\s*([^,;\t()\[\]\n]{1,24})", title, re.I):
            words = normalise(re.split(r" and |\. ", text)[0])
            unit, other_words = find_unit(words, kind)
            if unit and not other_words:
                units[kind] = unit
    return units


def speed_units(line: str) -> tuple[list[Unit], list[Unit]]:
    """The units that a line gives as those of the speeds, and those that it only mentions.

    >>> [[unit.name for unit in units] for units in speed_units("In m/s (0.51 is 1 knot)")]
    [['m/s'], ['knots']]
    """
    stated: list[Unit] = []
    mentioned: list[Unit] = []
    earlier_text = ""
    for clause in _END_OF_CLAUSE.split(_PLACE_NAME.sub("", line)):
        says_tenths, without_tenths = take_tenths(clause)
        is_tenths = says_tenths and re.search(r"speed|wind|unit", earlier_text + clause, re.I)
        words = normalise(without_tenths if is_tenths else clause)
        for match in _ANY_UNIT.finditer(words):
            unit = _UNIT_BY_GROUP[str(match.lastgroup)]
            before = words[: match.start()]
            after = words[match.end() :]
            is_statement = _LEADS_TO_UNIT.search(before) and _FOLLOWS_UNIT.match(after)
            if is_statement and not OF_THE_INSTRUMENT.search(earlier_text + before):
                stated.append(tenth_of(unit) if is_tenths else unit)
            else:
                mentioned.append(unit)
        earlier_text += clause
    return stated, mentioned


def length_after(label: str, title: str) -> float | None:
    """The metres that follow a label. Their unit may stand before or after the number."""
    match = re.search(label + _LENGTH, title, re.I | re.MULTILINE)
    if not match:
        return None
    unit_text = (match["unit_before"] or "") + match["unit_after"]
    unit = UNITS["ft"] if re.search(r"[fF'′]", unit_text) else UNITS["m"]
    return round(unit.convert(float(match["number"].replace(",", "."))), 2)


def _read_position(facts: FileFacts, title: str) -> None:
    for letter, words in _ANGLE_WORDS.items():
        title = re.sub(rf"(?<![a-z])(?:{words})\b", letter, title, flags=re.I)
    lat_match = re.search(rf"\blat(?:itude)?{_ANGLE}", title, re.I)
    lon_match = re.search(rf"\blon(?:g|gitude)?{_ANGLE}", title, re.I)
    if not (lat_match and lon_match):
        return
    try:
        lat = _degrees(lat_match, "lat")
        lon = _degrees(lon_match, "lon")
    except ValueError:
        facts.warnings += ("the position above its table is unclear. Set --lat and --lon.",)
        return
    if lat or lon:  # exporters write 0, 0 for unknown
        facts.lat = lat
        facts.lon = lon


def _degrees(match: re.Match[str], axis: str) -> float:
    text = re.sub(r"(?<=^[a-zA-Z])[,;\t]", " ", match["angle"]).strip('" ')
    spans_cells = match["is"].strip().endswith(",") and "," in text
    if spans_cells or (match["more"] and not match["side"]):
        raise ValueError("the next cell may hold its minutes or its decimals")
    hemisphere = match["side"] or "".join(re.findall(r"\b[SW]\b", match["label"] or ""))
    degrees = parse_angle(text + hemisphere.upper(), axis)
    limit = 90 if axis == "lat" else 180
    if abs(degrees) > limit:
        raise ValueError("it is not in degrees")
    return degrees
