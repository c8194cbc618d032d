"""What the words around a table say about its numbers: a scale factor, or where the wind blows."""

import math
import re

from geowind.sites.series.record import StatedScale
from geowind.units import normalise

_NUMBER = r"(?:1/\d+|(?:\d*\.\d+|\d+(?:,\d+(?![.\d]))?)(?:e[-+]?\d\d?)?)"
_SCALE = re.compile(
    r"(?:(?<![a-z])(?:(?:scal(?:e|ing)|conversion|multiplication|correction)[ _-]?factors?|scaling"
    r"|scale(?! *[:=]? *1 ?:)|multipliers?|divisor)(?![a-z])[^\d\n]{0,30}?"
    r"|(?:multipl|divid|scal)(?:y|e|i?ed)\b.{0,40}?\bby (?:a factor of )?"
    rf"|\b(?:values|speeds?|data)(?: are)? ?[x×*] ?)"
    rf"(?P<numbers>{_NUMBER}(?:[,;\t ]+{_NUMBER})*)",  # a row may have one for each column
    re.I,
)
_ORDER_FOR_SPEEDS = re.compile(
    r"(?P<verb>multiply|divide) (?:all )?(?:the )?(?:wind )?speeds?(?: values)? by "
    rf"(?P<number>{_NUMBER})(?: (?:to (?:get|obtain)|for) m/s)?\.?",
    re.I,
)
_MOVES = r"(blows?|blowing|go(es|ing)|flow(s|ing)|heading|mov(es|ing)|travell?(s|ing))"
_UNIT_OR_HEIGHT = r"(_(\d+m?|m|in|deg[a-z]*|rad[a-z]*|avg|mean))*"
_TOWARDS = re.compile(
    rf"(?<![a-z])(towards?|{_MOVES}_to|to_which|(wind_?)?to_dir[a-z]*|oceanographic"
    rf"|(w|wind)?(dir(ections?)?|wd)(\d+m?)?{_UNIT_OR_HEIGHT}(_(is|are))?_to{_UNIT_OR_HEIGHT}$)(?![a-z])"
)
_FROM = re.compile(r"(?<![a-z])(from|meteorological_convention)(?![a-z])")
#: These say how the angle is counted, or what the directions are not.
_BESIDE_THE_POINT = re.compile(
    r"(?<![a-z])((from|towards?)_(the_)?(true_|magnetic_|grid_)?(north|east|n)"
    rf"|(not|rather_than|instead_of)_({_MOVES}_|coming_)?(towards?|to|from))(?![a-z])"
)
_OF_DIRECTIONS = re.compile(r"(?<![a-z])((w|wind)?dir(ections?)?|wd)(?![a-z])|wind_(is_)?blow")
_OF_SOMETHING_ELSE = re.compile(r"boom|current|wave|dead_?band|mount|north_mark|slope")


def stated_scale(title: str) -> StatedScale | None:
    """The first line that gives a factor other than 1.

    >>> stated_scale("Scale factor: 0.1").speed_factor is None
    True
    >>> stated_scale("Divide speeds by 10").speed_factor
    0.1
    """
    for line in title.splitlines():
        line = line.strip(' ,;\t"#')[:200]
        numbers = " ".join(match["numbers"] for match in _SCALE.finditer(line))
        factors = [_factor(number) for number in re.findall(_NUMBER, numbers, re.I)]
        if all(factor in (0, 1) for factor in factors):
            continue
        speed_factor = None
        if order := _ORDER_FOR_SPEEDS.fullmatch(line):
            speed_factor = _factor(order["number"])
            if order["verb"].lower() == "divide":
                speed_factor = 1 / speed_factor
        return StatedScale(line[:80], speed_factor)
    return None


def _factor(text: str) -> float:
    if text.startswith("1/"):
        return 1 / (float(text[2:]) or math.inf)
    return float(text.replace(",", "."))


def says_towards(text: str) -> bool | None:
    """Whether directions are said to be where the wind blows to; None if the text does not say.

    >>> says_towards("Direction to (°)"), says_towards("from, not towards"), says_towards("WD 80")
    (True, False, None)
    """
    words = _BESIDE_THE_POINT.sub("", normalise(text))
    words = re.sub("_+", "_", words).strip("_")
    if _TOWARDS.search(words):
        return True
    return False if _FROM.search(words) else None


def towards_statement(title: str) -> str | None:
    """The sentence which says that the wind's directions are those that it blows to."""
    for sentence in re.split(r"\n|\. |; ", title):
        words = normalise(sentence)
        is_of_wind = _OF_DIRECTIONS.search(words) and not _OF_SOMETHING_ELSE.search(words)
        if is_of_wind and says_towards(sentence):
            return sentence.strip(' ,;\t"#.')[:80]
    return None
