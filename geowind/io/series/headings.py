"""Work out what a column of a time series holds from its heading."""

import re
import unicodedata
from dataclasses import replace
from functools import lru_cache

from geowind.io.series.stated_zones import ZONE_HOURS, ZONE_REGIONS
from geowind.project.series import HIGHEST_SENSOR_M
from geowind.sites.series.record import QUANTITIES, ColumnMeaning
from geowind.units import UNITS, Unit, find_unit, normalise

#: A force is a class of speeds, too wide to stand for one.
BEAUFORT = Unit("Beaufort", "unknown", r"bft|beaufort")
#: The weather models, and the words for any. Vortex and NEWA also name instruments and campaigns.
MODEL_NAME = re.compile(
    r"(?<![a-z])(era[ _-]?(5|interim)([ _-]?land)?|ecmwf|merra([ _-]?2(?!\d))?|cfsr|cfsv2|cerra"
    r"|wrf|cosmo[ _-]rea\d?|jra[ _-]?(55|3q)|gldas|nora3|barra[ _-]?[rc]2?|gfs|hrrr|ncep|conwx"
    r"|nsrdb|wtk|wind[ _]?toolkit|aws truepower|vortex(fdc|[ ._-]?series?)|meteoblue|meteonorm"
    r"|new european wind atlas|pvgis|renewables[ .]ninja|ninja_wind|open[ _-]?meteo"
    r"|nasa[ _/]power|re-?analys[ie]s|meso[ -]?scale|virtual[ _]met[ _]mast|weather model"
    r"|model(l?ed| output)|simulated|hindcast)(?![a-z])",
    re.I,
)
#: Words after which a speed tells of the instrument, and not of the values' unit.
OF_THE_INSTRUMENT = re.compile(r"calm|threshold|resol|accura|precis|offset|slope|±", re.I)

_NUMBER = r"(?<![\d.])(?P<number>\d{1,3}(?:[.,]\d{1,2})?)"
# An m may run on into a boom's letter, as in Spd80mN, but is not that of m/s, max or Modbus.
_HEIGHT = re.compile(
    rf"(?<!ch){_NUMBER}(?!_m_?s(?![a-z]))(?P<unit>[ _-]?(?:met(?:re|er)s?|feet|ft|m)(?![a-z/])"
    r"|['′]|ft(?!/)|m(?!/|in|ax|ean|ph|ps|bar|m(?![a-z])))",
    re.I,
)
# Where a name may hold no point, 78.5 m is written 78_5m or 78p5m.
_POINT = re.compile(
    r"(?<!ch)(?<!ch_)(?<![\d.])([1-9]\d\d?(?=_\dm)|\d+(?=p))[_p](?=\d\d?m(?!/|in|ax|ean|_?s))", re.I
)
_TENTHS = re.compile(
    r"(?<![\d.,])(0[.,]1|1/10)(?![\d.,])(?! ?m(?![/a-z]| s))"
    r"|tenths?( of( an?)?)?|(?<![a-z])[x×*] ?10\b",
    re.I,
)
_TENS_OF_DEGREES = re.compile(r"tens[ _]of[ _]deg\w*|(?<![a-z])de[ck]a[ -]?deg\w*", re.I)
_AIR_IN_FAHRENHEIT = re.compile(r"^AirTF(?![a-z])")  # as Campbell's Short Cut names it
_RATE = re.compile(r"(?<![a-z])(k?m|mm|mi|miles?|ft|in) ?(/|per ) ?(d|days?|min\w*|s|hr?)\b", re.I)
_PER_MINUTE = (
    r"(?<![a-z])(({0})( ?/ ?|[ _]per[ _])|(?<!\d)(?<!\d[ _-])({0})[ _])min(utes?)?(?![a-z])"
)
_FEET_PER_MINUTE = re.compile(_PER_MINUTE.format("ft|feet"), re.I)
_METRES_PER_MINUTE = re.compile(_PER_MINUTE.format("m|metres?|meters?"), re.I)
_GUST_DURATION = re.compile(r"(?<![a-zA-Z\d.])3[ -]?(s|[sS]ec(ond)?s?)(?![a-zA-Z])")
_BARE_NUMBER = re.compile(rf"(?i:(?P<channel_word>ch|channel|no|#)[ _.]?)?{_NUMBER}(?![\d.])")
_DURATION = re.compile(
    r"(?<![a-z\d#])((\d|1[05]|[236]0)[ -]?min(ute)?s?|\d\d?[ -]?(sec(ond)?s?|hours?|hz))(?![a-z])",
    re.I,
)
_LETTER_BESIDE_DIGIT = re.compile(r"(?<=[a-z])(?=\d)|(?<=\d)(?=[a-z])")
_LOWEST_BARE_HEIGHT = 5  # a smaller number counts the sensors

_STATISTICS = {
    "other": r"max|gust|peak|(?<![a-z])[nsewab]{0,2}min(imum)?(?![a-z])|(spd|speed|ws)min"
    r"|(?<![a-z])(sum|tot|total|count|range|var|variance)(?![a-z])"
    r"|(?<![a-z])(hi|high(est)?|lo|low(est)?|mx|gst|lull)(?![a-z])",
    "sd": r"standard_?dev(iation)?|std_?dev|stdev|std|deviation|sigma|(?<![a-z])(sig|dev)(?![a-z])"
    r"|dispersion|sdev|sd(?![a-z])|sd1",
    "mean": r"average|avg|mean|(?<![a-z])(ave|smp|wvc|wvt)(?![a-z])",
}
_NOT_WANTED = re.compile(
    r"vert|turbul|rotor|generator|avail|quality|flag|status|error|shear|veer|sound|chill|logger"
    r"|panel|ptemp|soil|water|skin|batt|density|power|irrad|uncert"
    r"|dopp|spect|radial|friction|u_?star|(?<![a-z])([xyz]_?wind|wtmp|hz)(?![a-z])"
    r"|(?<![a-z])(ti|qc|cnr|snr|ice|icetemp|rad|fan|run|wet|kw|mw|w_m|w_sqm)(?![a-z])"
    r"|volt(s|age|(?![a-z]))|supply|(?<![a-z])([vu]_?(bat|in|cc|dc)|bat|mv|amps?|ohms?|rpm|pulses)(?![a-z])"
)
#: These have a speed or a direction too.
_NOT_THE_WIND = re.compile(r"current|wave|gps|ship|vessel|motor|pump|wiper|compass_dir")
_ELECTRICAL = re.compile(r"[(\[] ?(V|mA) ?[)\]]")
_VECTOR_MEAN = re.compile(r"resultant|rslt|(?<![a-z])vec(t|tor)?(?![a-z]|_a_100|_instr)")
_NOT_THE_AIR = re.compile(
    r"^in_|hous|cabin|enclos|chassis|board|electr|laser|optic|heat|module|device|instrum|process"
    r"|modem|contain|window|mirror|invert|bearing|apparent|feels|potential|virtual|sonic(?!_air)"
    r"|(?<![a-z])(int|internal|interior|inside|indoor|pod|cpu|box|case|pcb|head|cell|pv"
    r"|system|sys|unit|room|oil|road|sea_surface|sst|diff|delta|[ls][io]dar(?!_air))(?![a-z])"
)
OUTDOORS = re.compile(r"ambient|outside|outdoor|(?<![a-z])(amb|ext|external|out)(?![a-z])")
#: A barometer may well be indoors.
_OTHER_PRESSURE = re.compile(r"vapou?r|tendency|(?<![a-z])(oil|diff\w*|delta)(?![a-z])")
#: The kinds of column that rate the readings. The first that matches wins.
QUALITY_KINDS = {
    "signal": r"(?<![a-z])(cnr|snr)(?![a-z])|(signal|carrier)_to_noise",
    "missing": r"missing(_[a-z]+)?_(percent|pct)|(percent|pct)_missing",
    "availability": r"avail|recovery|coverage|verf[uü]e?gbar|disponib|(valid|good)\w*_(percent|pct)"
    r"|(percent|pct)_(valid|good)",
    "samples": r"packets|samples|(?<![a-z])(n_valid|valid_count)(?![a-z])",
    "count": r"(speed|spd|^ws)(_\w+)?_count$",
    "valid": r"(?<![a-z])(valid|validity|ok)$",
    "quality": r"quality|qualit[aä]e?t|confidence|(?<![a-z])(qual|qf)(?![a-z])|^q_\d*$|^q$",
    "flag": r"flag|status|(?<![a-z])(qc|qa|error|err)(?![a-z])",
}
_RATES_SOMETHING_ELSE = re.compile(
    r"turbu?(l|_|$)|vert|gps|batt|rain|fog|precip|air_quality|power|heat|modem|wiper|turbine|grid|cloud"
    r"|(std|standard)_err|(?<![a-z])(ti|min|max|gust)(?![a-z])|^d_?cnr"
)
# The first that matches wins.
_QUANTITIES = {
    "east": r"^u($|_)|(^|_)u_comp|eastward|^u(wnd|grd|wind)",
    "north": r"^v($|_)|(^|_)v_comp|northward|^v(wnd|grd|wind)",
    "direction": r"(^|_|w|wind)dir(?!ect($|_))|vane|(^|_)(wd|dd|ddd|drct)($|_)|richtung",
    "speed": r"speed|spd|anem|geschwind|vitesse|(^|_|wind)vel|(^|_)(ws|wsp|ff|sknt)($|_)|^wind$",
    "dew_point": r"dew|^td($|_)",
    "temperature": r"temp|(^|_)(a?tmp|t_?air|air_?tc?)($|_)|^(t|ta)($|_)",
    "sea_level_pressure": r"sea_?level_?pres|(^|_)(slp|msl|mslp|qnh|qff)($|_)",
    "pressure": r"pres($|_|s)|baro|(^|_)(bp|prs)($|_)|^(p|ps|sp)($|_)",
    "specific_humidity": r"specific_?hum|^qv($|_)",
    "humidity": r"humid|(^|_)(rh|relh|hum)($|_)",
}

_ZONE = r"(utc|gmt)(_\d+){0,2}|local|lst|lt|z|[a-z]{1,2}[sd]t|" + "|".join(ZONE_HOURS).lower()
_ZONE += rf"|({ZONE_REGIONS.lower()})_[a-z_]+$"
_BEFORE_TIME = r"(local|utc|gmt|obs|observation|measurement|mess|start|end|period)_"
_AFTER_TIME = r"start|beginning|end|ending|of|interval|period|iso(_?8601)?|standard|time"
_FORMAT = r"((y{2,4}|m{2,3}|dd|hh|ss|t)_?)+"
_DATE_FORMAT = r"((yy)?yy_?mm_?dd|(dd_?mmm?|mmm?_?dd)_?(yy)?yy)"
_TIME_PARTS = {
    "stamp": r"date_?(and_)?time|(time_?|tm)?stamp|valid(_?time)?|ts|zeitstempel|zeitpunkt"
    rf"|(fecha|data)_(y_|e_)?hora|datum_(uhr)?zeit|date_(et_)?heure|horodatage|time_(and_)?date"
    rf"|(period|interval)_(start|end)|{_DATE_FORMAT}[_t]?hh(_?(mm|mi|nn)(_?ss)?)?",
    "date": rf"date|datum|fecha|yearmoda|{_DATE_FORMAT}",
    "time": r"time|zeit|uhrzeit|hora|heure|hr_?mn|hour_?min(ute)?|hh_?(mm|mi|nn)(_?ss)?",
    "year": r"year|yr|yyyy|jahr|a[nñ]o|ann[eé]e",
    "month": r"month|mo|mon|monat|mes|mois",
    "day": r"day|dy|tag|d[ií]a|jour",
    "day_of_year": r"doy|day_of_year|julian_day",
    "hour": r"hour|hr|hh|stunde",
    "minute": r"minute|min|mi|mn|minuto",
}


@lru_cache(maxsize=4096)
def time_part(heading: str) -> str | None:
    """Which part of the time stamp a column holds, if any.

    >>> time_part("Date/Time (UTC+5)"), time_part("MO"), time_part("Time Zone")
    ('stamp', 'month', None)
    """
    words = normalise(heading[:80])
    for part, pattern in _TIME_PARTS.items():
        if re.fullmatch(
            rf"({_BEFORE_TIME})?({pattern})(_({_ZONE}|{_FORMAT}|{_AFTER_TIME}))*", words
        ):
            return part
    return None


def stated_date_order(heading: str) -> str | None:
    """The order of a heading that spells out its dates.

    >>> stated_date_order("Date (DD/MM/YYYY hh:mm)"), stated_date_order("yymmdd")
    ('dmy', 'ymd')
    """
    match = re.search(_DATE_FORMAT, normalise(heading))
    return "".join(dict.fromkeys(match[0].replace("_", ""))) if match else None


@lru_cache(maxsize=4096)
def quality_meaning(heading: str) -> ColumnMeaning | None:
    """What a column rates, with its kind as the statistic; None if it rates no reading.

    >>> m = quality_meaning("100m Data Availability (%)")
    >>> m.quantity, m.statistic, m.height_m, m.unit.name
    (None, 'availability', 100.0, '%')
    """
    text = _DURATION.sub(" ", unicodedata.normalize("NFKC", heading[:200]))
    height, text = _take_height(_POINT.sub(r"\1.", text))
    words = _LETTER_BESIDE_DIGIT.sub("_", normalise(text))
    kind = _first_match(QUALITY_KINDS, words)
    if kind is None or _RATES_SOMETHING_ELSE.search(words):
        return None
    if kind == "quality" and re.search(r"flag|code", words):
        kind = "flag"
    unit, _ = find_unit(words, "share")
    return ColumnMeaning(_first_match(_QUANTITIES, words), kind, height, unit)


def states_height_unit(heading: str) -> bool:
    return bool(_HEIGHT.search(heading))


@lru_cache(maxsize=4096)
def read_heading(heading: str) -> ColumnMeaning:
    """The meaning of a heading; its quantity is None if it names none that geowind uses.

    >>> m = read_heading("Ch2_Anem_85.00m_S_SD_mph")
    >>> m.quantity, m.statistic, m.height_m, m.unit.name
    ('speed', 'sd', 85.0, 'mph')
    """
    text = unicodedata.normalize("NFKC", heading[:200])
    text = MODEL_NAME.sub(" ", text)  # the 5 of ERA5 is no height
    text = _FEET_PER_MINUTE.sub(" fpm ", text)  # its min is no minimum, and its ft no height
    text = _METRES_PER_MINUTE.sub(" mpm ", text)
    text = _GUST_DURATION.sub(" gust ", text)
    text = _DURATION.sub(" ", text)
    text = _AIR_IN_FAHRENHEIT.sub("air temperature fahrenheit ", text)
    is_tenths, text = take_tenths(text)
    height, text = _take_height(_POINT.sub(r"\1.", text))
    words = _LETTER_BESIDE_DIGIT.sub("_", normalise(text))
    if _is_unwanted(words) or _ELECTRICAL.search(text):
        return ColumnMeaning(statistic="other")
    statistic, words = _take_statistic(words)
    quantity = _first_match(_QUANTITIES, words) or _quantity_of_unit(words)
    if not _may_be_of_the_air(quantity, words):
        return ColumnMeaning(statistic="other", reason="it is not of the outside air")
    if (quantity, statistic) == ("speed", "mean") and _VECTOR_MEAN.search(words):
        statistic = "vector"

    unit, other_words = find_unit(words, QUANTITIES[quantity or "speed"])
    if unit is None and quantity == "speed":
        unit = _unknown_unit(text, words)
        if unit is None and is_tenths:
            unit = UNITS["m/s"]
    if unit and is_tenths:
        unit = tenth_of(unit)
    if quantity == "direction" and _TENS_OF_DEGREES.search(text):
        unit = replace(UNITS["°"], name="10°", scale=10)
    return ColumnMeaning(quantity, statistic, height, unit, device=other_words.replace("_", ""))


def take_tenths(text: str) -> tuple[bool, str]:
    """Whether a text says that values are in tenths of their unit, and the rest of it."""
    rest, count = _TENTHS.subn(" ", text)
    is_tenths = count > 0 and not OF_THE_INSTRUMENT.search(text)
    return is_tenths, rest


def tenth_of(unit: Unit) -> Unit:
    return replace(unit, name=f"0.1 {unit.name}", scale=unit.scale / 10)


def _first_match(patterns: dict[str, str], words: str) -> str | None:
    return next((name for name, pattern in patterns.items() if re.search(pattern, words)), None)


def _is_unwanted(words: str) -> bool:
    if re.search(_QUANTITIES["direction"], words):
        words = words.removesuffix("_rad")  # radians, and not radiation
    is_of_weather = re.search(r"wi?nd|anem|vane|spd|^w[sd]_|temp|pres|humid", words)
    if _NOT_THE_WIND.search(words) and not is_of_weather:
        return True
    return bool(_NOT_WANTED.search(words) or _first_match(QUALITY_KINDS, words))


def _may_be_of_the_air(quantity: str | None, words: str) -> bool:
    if quantity == "pressure":
        return not _OTHER_PRESSURE.search(words)
    if quantity in ("temperature", "humidity", "dew_point"):
        return bool(OUTDOORS.search(words)) or not _NOT_THE_AIR.search(words)
    return True


def _take_statistic(words: str) -> tuple[str, str]:
    """The statistic that a heading names, and the heading without it."""
    statistic = _first_match(_STATISTICS, words) or "mean"
    for pattern in (_STATISTICS["sd"], _STATISTICS["mean"]):
        words = re.sub(pattern, "", words)
        words = re.sub(r"_+", "_", words).strip("_")
    return statistic, words


def _quantity_of_unit(words: str) -> str | None:
    """The quantity of a heading that names only a unit."""
    unit, _ = find_unit(words)
    # One letter is as likely a boom or a label as °C or K, unless it ends the heading.
    is_one_letter = re.search(r"^[cfk]$|(?<!deg)_[fk]$|(^|_)[cfk]_", words)
    if unit and not is_one_letter and unit.kind in ("speed", "pressure", "temperature"):
        return unit.kind
    return None


def _unknown_unit(text: str, words: str) -> Unit | None:
    """A unit of speed that is stated but cannot be converted, and must not pass for m/s."""
    if re.search(BEAUFORT.spellings, words):
        return BEAUFORT
    rate = _RATE.search(text)
    return Unit(rate[0], "unknown", "") if rate else None


def _take_height(text: str) -> tuple[float | None, str]:
    """The height that a heading states, with or without a unit, and the rest of the heading."""
    if match := _HEIGHT.search(text):
        unit = UNITS["ft"] if re.search("[fF'′]", match["unit"]) else UNITS["m"]
        height = round(unit.convert(_number_in(match)), 2)
        return height or None, _without(match, text)
    bare_heights = []
    for match in _BARE_NUMBER.finditer(text):
        is_in_range = _LOWEST_BARE_HEIGHT <= _number_in(match) <= HIGHEST_SENSOR_M
        if is_in_range and not match["channel_word"]:
            bare_heights.append(match)
    if len(bare_heights) != 1:
        return None, text
    return _number_in(bare_heights[0]), _without(bare_heights[0], text)


def _number_in(match: re.Match[str]) -> float:
    return float(match["number"].replace(",", "."))


def _without(match: re.Match[str], text: str) -> str:
    return f"{text[: match.start()]} {text[match.end() :]}"
