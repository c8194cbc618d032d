"""What each logger or service writes above its table. The table itself is read one way for all."""

import re
from contextlib import suppress
from dataclasses import replace
from datetime import timedelta, timezone

from geowind.io.coordinates import parse_angle
from geowind.io.series.headings import read_heading, tenth_of
from geowind.io.series.layout import Layout
from geowind.io.series.models import model_in_title
from geowind.io.series.sheet import unique_headings
from geowind.io.series.titles import length_after, read_title, speed_units
from geowind.sites.series.record import ColumnMeaning, FileFacts
from geowind.units import UNITS

_ISD_LITE = re.compile(r"\s*\d{4} \d\d \d\d \d\d( +-?\d+){8}\s*\n")
ISD_COLUMNS = {
    "temperature": ColumnMeaning("temperature", unit=tenth_of(UNITS["°C"])),
    "dew_point": ColumnMeaning("dew_point", unit=tenth_of(UNITS["°C"])),
    "sea_level_pressure": ColumnMeaning("sea_level_pressure", unit=tenth_of(UNITS["hPa"])),
    "direction": ColumnMeaning("direction", unit=UNITS["°"]),
    "speed": ColumnMeaning("speed", unit=tenth_of(UNITS["m/s"])),
}
STATION_HEIGHT_M = 10.0
_HOUSING = ColumnMeaning(statistic="other", reason="it is not of the outside air")
_ZX_HOUSING = re.compile(r"(Upper|Lower) Temp")
#: The columns of a first-generation Windcube, each followed by the number of its height.
_WINDCUBE_COLUMNS = {
    "Vhm": ColumnMeaning("speed", unit=UNITS["m/s"]),
    "dVh": ColumnMeaning("speed", "sd", unit=UNITS["m/s"]),
    "Azim": ColumnMeaning("direction", unit=UNITS["°"]),
    "Avail.": ColumnMeaning(statistic="availability", unit=UNITS["%"]),
}


def missing_header(text: str) -> tuple[str, FileFacts] | None:
    """The header line and the facts of a format that has no header: NOAA's ISD-Lite."""
    if not _ISD_LITE.match(text[:200] + "\n"):
        return None
    facts = FileFacts(
        "NOAA ISD-Lite",
        clock=timedelta(0),
        assumed_height_m=STATION_HEIGHT_M,
        missing_codes=(-9999,),  # in tenths, 9999 is a pressure and -99 a temperature
        meanings={name: [meaning] for name, meaning in ISD_COLUMNS.items()},
    )
    header = f"year month day hour {' '.join(ISD_COLUMNS)} sky rain rain_6h\n"
    return header, facts


def read_facts(layout: Layout) -> FileFacts:
    """Position, time zone, heights and units from the lines above the header."""
    title = "\n".join(line[:500] for line in layout.title_lines)
    facts = read_title(title)
    for signature, read_format in _FORMATS:
        if re.search(signature, title, re.MULTILINE):
            read_format(facts, title, layout)
            break
    if not facts.modelled and facts.format in ("table", "Windographer text"):
        facts.model = model_in_title(title)
        facts.model_evidence = "the lines above its table" if facts.model else ""
    if any(heading.startswith("Horizontal Wind Speed") for heading in layout.headings):
        facts.meanings |= {h: [_HOUSING] for h in layout.headings if _ZX_HOUSING.match(h)}
    if any(re.match(r"a\d+\w?_wind_speed", heading, re.I) for heading in layout.headings):
        facts.format = "World Bank ESMAP"
        facts.speed_units = facts.speed_units or (UNITS["m/s"],)
    return facts


def _channel_settings(title: str, channel_start: str) -> dict[int, dict[str, str]]:
    """The settings of each channel, from lines of a name and a value. The last history wins."""
    channels: dict[int, dict[str, str]] = {}
    settings: dict[str, str] = {}
    for line in title.splitlines():
        if match := re.match(channel_start, line):
            settings = {}
            channels[int(match[1])] = settings
        elif match := re.match(r"(?P<name>[\w /]+):?[\t,;]\s*(?P<value>[^\t,;]*)", line):
            settings.setdefault(match["name"], match["value"].strip())
    return channels


def _channel_height(settings: dict[str, str], length_unit: str) -> float | None:
    with suppress(ValueError):
        height = float(settings.get("Height", ""))
        return round(UNITS[length_unit].convert(height), 2) or None
    return None


def _nrg_symphonie(facts: FileFacts, title: str, layout: Layout) -> None:
    """SymphoniePRO and LOGR: columns named Ch2_..., and a block of settings for each channel."""
    facts.format = "NRG text export"
    facts.scale = None  # that of a channel is its calibration, which the logger has applied
    channels = _channel_settings(title, r"Channel:\s*(\d{1,5})\b")
    is_imperial = any(re.search(r"_mph$|\dft_", heading) for heading in layout.headings)
    if is_imperial and facts.elevation:
        facts.elevation = round(UNITS["ft"].convert(facts.elevation), 1)
    length_unit = "ft" if is_imperial else "m"
    for heading in layout.headings:
        match = re.match(r"ch(?P<number>\d{1,5})_", heading, re.I)
        if match and int(match["number"]) in channels:
            settings = channels[int(match["number"])]
            facts.meanings[heading] = _nrg_meanings(heading, match["number"], settings, length_unit)


def _nrg_meanings(
    heading: str, channel: str, settings: dict[str, str], length_unit: str
) -> list[ColumnMeaning]:
    """What the heading says, completed by its channel's settings. Vertical wind is not used."""
    description = settings.get("Description", "")
    if "vert" in description.lower():
        return []
    meaning = read_heading(heading)
    # A model such as the 200M vane looks like a height, so only a height at the end counts.
    closing_height = "".join(re.findall(r"[ _]\d[\d.]*m$", description))
    described_height = read_heading(f"vane {closing_height}").height_m
    height = meaning.height_m or _channel_height(settings, length_unit) or described_height
    quantity = meaning.quantity
    if quantity is None and "vane" in description.lower():
        quantity = "direction"
    if quantity is None and re.search(r"RH|umid", description) and "%" in heading:
        quantity = "humidity"
    return [ColumnMeaning(quantity, meaning.statistic, height, meaning.unit, device=channel)]


def _nrg_explorer(facts: FileFacts, title: str, layout: Layout) -> None:
    """Wind Explorer: one anemometer, whose height and unit stand only in its channel's block."""
    facts.format = "NRG Data Retriever"
    facts.scale = None  # that of a channel is its calibration, which the logger has applied
    length_unit = "ft" if re.search(r"^Units\W+English", title, re.MULTILINE) else "m"
    if facts.elevation:
        facts.elevation = round(UNITS[length_unit].convert(facts.elevation), 1)
    # It writes western longitudes without a sign, and 0 for a zone that was never set.
    facts.lat = facts.lon = None
    facts.clock = facts.clock or None
    for settings in _channel_settings(title, r"\[Channel(\d{1,5})\]").values():
        if "anemometer" in settings.get("Description", "").lower():
            facts.sensor_height_m = _channel_height(settings, length_unit)
            break


def _nasa_power(facts: FileFacts, title: str, layout: Layout) -> None:
    facts.format = "NASA POWER"
    facts.model = "NASA POWER"
    facts.sensor_height_m = None
    facts.elevation = length_after("region", title)
    if re.search(r"\bin UTC\b", title):
        facts.clock = timedelta(0)
    elif facts.lon is not None:  # its local solar time is that of the nearest 15° meridian
        facts.clock = timedelta(hours=round(facts.lon / 15))
        facts.local = timezone(facts.clock)
    for heading in layout.headings:
        if match := re.search(rf"^{re.escape(heading)}\s.*\((?P<unit>.+)\)", title, re.MULTILINE):
            facts.descriptions[heading] = match["unit"]
    facts.meanings["TS"] = []  # the temperature of the ground


def _windographer(facts: FileFacts, title: str, layout: Layout) -> None:
    facts.format = "Windographer text"
    if threshold := re.search(r"Calm threshold.*", title):  # it is in the unit of the speeds
        _, mentioned_units = speed_units(threshold[0])
        facts.speed_units = tuple(mentioned_units) or facts.speed_units


def _toa5(facts: FileFacts, title: str, layout: Layout) -> None:
    facts.format = "Campbell TOA5"  # its units and statistics stand below the header


def _windcube(facts: FileFacts, title: str, layout: Layout) -> None:
    """The first generation numbers its columns, and lists their heights above the table."""
    facts.format = "Windcube"
    if "Vhm1" not in layout.headings:
        return
    facts.date_order = "dmy"
    altitudes = "".join(re.findall(r"^Altitudes ?\(m\)=(.*)", title, re.MULTILINE))
    heights = [float(text) for text in re.findall(r"\d+(?:\.\d+)?", altitudes)]
    facts.meanings = {heading: [] for heading in unique_headings(layout.headings)}
    for number, height in enumerate(heights, start=1):
        for name, meaning in _WINDCUBE_COLUMNS.items():
            facts.meanings[f"{name}{number}"] = [replace(meaning, height_m=height)]
    if match := re.search(r"^GPS Locali[sz]ation=(\S+[NS]) +(\S+[EW])", title, re.MULTILINE):
        with suppress(ValueError):
            facts.lat, facts.lon = parse_angle(match[1], "lat"), parse_angle(match[2], "lon")


def _vortex(facts: FileFacts, title: str, layout: Layout) -> None:
    """All its columns are at the height that the first line states."""
    facts.format = facts.model = "Vortex"
    if match := re.search(r"ASL-Height[^=]*=(-?\d+(\.\d+)?)", title):
        facts.elevation = float(match[1])
    if match := re.search(r"Hub-Height=(\d+(\.\d+)?)", title):
        facts.sensor_height_m = float(match[1])
    for heading in layout.headings:
        meaning = read_heading("direction" if heading == "D(deg)" else heading)
        if meaning.quantity and not meaning.height_m:
            facts.meanings[heading] = [replace(meaning, height_m=facts.sensor_height_m)]


def _wind_toolkit(facts: FileFacts, title: str, layout: Layout) -> None:
    facts.format = facts.model = "WIND Toolkit"


def _open_meteo(facts: FileFacts, title: str, layout: Layout) -> None:
    facts.format = facts.model = "Open-Meteo"


#: The text that shows each format, and its reader. The first that matches is used.
_FORMATS = (
    (r"^Channel:\s*\d", _nrg_symphonie),
    (r"^\[Channel\d+\]", _nrg_explorer),
    (r"NASA/POWER", _nasa_power),
    (r"Windographer|^Time stamps indicate", _windographer),
    (r'\A"?TOA5', _toa5),
    (r"^ID System=WLS|^Windcube Parameters|^Altitudes ?\(m\)=", _windcube),
    (r"Hub-Height=|^VORTEX \(", _vortex),
    (r'\A"?SiteID\W+\d+\W+Longitude|Site Timezone\W+[\d.]+\W+Data Timezone', _wind_toolkit),
    (r"elevation\Wutc_offset_seconds", _open_meteo),
)
