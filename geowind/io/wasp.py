"""WAsP's observed wind climate (.tab): a histogram of speed for each direction."""

import re
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from geowind._arrays import Array
from geowind.errors import TableError
from geowind.io.text import read_text
from geowind.sites.histogram import Histogram

_NUMBER = re.compile(r"[-+]?(\d{1,15}\.?\d*|\.\d+)([eE][-+]?\d\d?)?", re.ASCII)
_REMEDY = "Export it again as a WAsP .tab file."


@dataclass(frozen=True)
class TabFile:
    position: tuple[float, float] | None  # latitude and longitude, if it is in degrees
    height_m: float
    histogram: Histogram
    title: str


def read_tab(path: Path) -> TabFile:
    text, _ = read_text(path, TableError)
    return parse_tab(path, text)


def parse_tab(path: Path, text: str) -> TabFile:
    """Read a text of frequencies or of counts. Its speed factor and direction offset apply."""
    title, *lines = text.split("\n")
    rows = [line_numbers(path, n, line, _REMEDY) for n, line in enumerate(lines, start=2)]
    rows = [row for row in rows if row]
    if len(rows) < 4 or len(rows[0]) < 3 or len(rows[1]) < 3:
        raise TableError(path, "it lacks the position, the sectors or the bins", _REMEDY)
    lat, lon, height = rows[0][:3]
    sector_count, speed_factor, direction_offset = rows[1][:3]
    # With a fourth number of 1, the bins hold counts, and the row of sectors may be absent.
    holds_counts = rows[1][3:4] == [1]
    if holds_counts and len(rows[2]) != sector_count:
        upper_speeds, shares = _bins(path, rows[2:], sector_count, sector_totals=None)
    else:
        upper_speeds, shares = _bins(path, rows[3:], sector_count, sector_totals=rows[2])
    upper_speeds = upper_speeds * speed_factor
    first_bin = rows[-len(shares)]
    if upper_speeds[0] == 0 and not any(first_bin[1:]):  # some programs begin with an empty bin
        upper_speeds = upper_speeds[1:]
        shares = shares[1:]

    speeds_rise = upper_speeds.size and (np.diff(upper_speeds, prepend=0) > 0).all()
    if not speeds_rise or upper_speeds[-1] > 150:
        raise TableError(path, "its speeds do not rise from 0 to under 150 m/s", _REMEDY)
    if (shares < 0).any() or not shares.sum() > 0:
        raise TableError(path, "its frequencies are negative or all zero", _REMEDY)
    histogram = Histogram(upper_speeds, shares / shares.sum(), direction_offset)
    return TabFile(position_in_degrees(lat, lon), height, histogram, title.strip())


def position_in_degrees(lat: float, lon: float) -> tuple[float, float] | None:
    """None for a position in metres, and for 0, 0, which WAsP writes if it knows none."""
    is_in_degrees = (lat or lon) and abs(lat) <= 90 and abs(lon) <= 180
    return (lat, lon) if is_in_degrees else None


def _bins(
    path: Path, rows: list[list[float]], sector_count: float, sector_totals: list[float] | None
) -> tuple[Array, Array]:
    """Each bin's upper speed, and its frequency in each sector, scaled to that sector's total."""
    are_rows_whole = {len(row) for row in rows} == {sector_count + 1}
    are_totals_whole = sector_totals is None or len(sector_totals) == sector_count
    if not (are_rows_whole and are_totals_whole):
        cause = f"not every row has a number for each of {sector_count:g} sectors"
        raise TableError(path, cause, _REMEDY)
    table = np.array(rows)
    counts = table[:, 1:]
    sector_sums = counts.sum(axis=0)
    within_sector = counts / np.where(sector_sums > 0, sector_sums, 1)
    totals = sector_sums if sector_totals is None else np.array(sector_totals)
    return table[:, 0], within_sector * totals


def line_numbers(path: Path, line_number: int, line: str, remedy: str) -> list[float]:
    cells = line.replace(",", ".").split()
    if not all(map(_NUMBER.fullmatch, cells)):
        cause = "it holds something other than numbers"
        raise TableError(f"{path}, line {line_number}", cause, remedy)
    return [float(cell) for cell in cells]
