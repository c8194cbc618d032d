"""Wind by direction: degrees clockwise from north that the wind comes from."""

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from geowind._arguments.checks import check_count, check_record, check_same_length
from geowind._arguments.ranges import DIRECTION, NOT_NEGATIVE
from geowind._arrays import Array, Values
from geowind.resource.power import wind_power
from geowind.resource.statistics import record_weights


def sector_of(directions: ArrayLike, sectors: int = 12) -> Array:
    """The sector of each direction, counted from the one centred on north; −1 for NaN.

    >>> sector_of([0, 5, 355, 360, 15, float("nan")]).tolist()
    [0, 0, 0, 0, 1, -1]
    """
    sectors = check_count("sectors", sectors, lowest=1)
    sector = np.floor(np.asarray(directions, float) * sectors / 360 + 0.5)
    sector -= sectors * np.floor(sector / sectors)  # as % does, in a fifth of its time
    return np.where(np.isnan(sector), -1, sector).astype(int)


def sector_centres(sectors: int) -> Array:
    """The direction in degrees at the centre of each sector."""
    return np.arange(sectors) * 360 / sectors


def wind_rose(
    speeds: ArrayLike, directions: ArrayLike, sectors: int = 12, *, weights: ArrayLike | None = None
) -> pd.DataFrame:
    """Tabulate the time, speed and energy of the wind by direction.

    A calm has no direction, whatever the vane logged. So calms are left out, as are records
    with a missing value.

    Parameters
    ----------
    speeds : array_like
        One sequence of wind speeds in m/s, zero or more. Missing values are left out.
    directions : array_like
        One direction for each speed, in degrees clockwise from north that the wind comes from.
    sectors : int, default 12
        The number of sectors. The first is centred on north.
    weights : array_like, optional
        The share of time of each speed, in any unit, zero or more. By default, all are equal.

    Returns
    -------
    pandas.DataFrame
        One row for each sector. The columns are `direction` (its centre, in degrees),
        `time_share`, `mean_speed` (m/s) and `energy_share`. Each kind of share totals 1, or is
        NaN if no record has wind.

    Notes
    -----
    With the weights w, and sums over one sector divided by sums over all sectors::

        time_share = Σ w / Σ_all w,  energy_share = Σ w v³ / Σ_all w v³

    References
    ----------
    Troen & Petersen (1989). European Wind Atlas. Risø National Laboratory.

    Examples
    --------
    >>> wind_rose([2, 4, 0], [350, 180, 90], sectors=2).round(2)
       direction  time_share  mean_speed  energy_share
    0        0.0         0.5         2.0          0.11
    1      180.0         0.5         4.0          0.89
    """
    speed = check_record("speeds", speeds, NOT_NEGATIVE)
    direction = check_record("directions", directions, DIRECTION)
    check_same_length("directions", direction, "speeds", speed)
    sectors = check_count("sectors", sectors, lowest=1)
    weight = record_weights(weights, speed)

    sector = sector_of(direction, sectors)
    used = (speed > 0) & (sector >= 0)
    if not used.all():
        speed = speed[used]
        sector = sector[used]
        weight = weight[used]
    time = np.bincount(sector, weight, sectors)
    speed_sums = np.bincount(sector, weight * speed, sectors)
    energy = np.bincount(sector, weight * wind_power(speed), sectors)
    with np.errstate(invalid="ignore"):
        return pd.DataFrame(
            {
                "direction": sector_centres(sectors),
                "time_share": time / time.sum(),
                "mean_speed": speed_sums / time,
                "energy_share": energy / energy.sum(),
            }
        )


def from_components(east: Values, north: Values) -> tuple[Values, Values]:
    """Speed and direction of a wind that blows towards the east (u) and the north (v)."""
    speed = np.hypot(east, north)
    direction = (270 - np.degrees(np.arctan2(north, east))) % 360
    return speed, direction
