"""Turbulence intensity, and the turbine classes of IEC 61400-1 (edition 4) that a site suggests.

The classes are indicative. Certification also needs extreme winds, wakes and inflow angles.
"""

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from geowind._arguments.checks import check_choice, check_number, check_record, check_same_length
from geowind._arguments.elementwise import elementwise
from geowind._arguments.ranges import ANY_NUMBER, NOT_NEGATIVE
from geowind._arrays import Values
from geowind.resource.reductions import Groups

#: The reference intensity of each turbulence category, from the mildest.
CATEGORIES = {"C": 0.12, "B": 0.14, "A": 0.16, "A+": 0.18}
#: The annual mean speed at hub height (m/s) that each class is built for.
WIND_CLASSES = {"III": 7.5, "II": 8.5, "I": 10.0}
SPECIAL = "S"

FEWEST_IN_BIN = 20
_NINETY_PERCENT = 1.28  # standard deviations above the mean
_CATEGORY_COLUMNS = ("speed", "n_valid", "representative_intensity")


def turbulence_by_speed(speeds: ArrayLike, deviations: ArrayLike) -> pd.DataFrame:
    """Tabulate the turbulence intensity of 10-minute records by wind speed.

    Parameters
    ----------
    speeds : array_like
        The mean speed of each record in m/s, zero or more. Speeds below 0.5 m/s are left out.
    deviations : array_like
        The standard deviation of the speed within each record, in m/s. A record is left out if
        this is NaN or negative, which is how loggers mark a missing value.

    Returns
    -------
    pandas.DataFrame
        One row for each bin of 1 m/s that has records. The columns are `speed` (the centre of
        the bin, in m/s), `n_valid`, `mean_intensity` and `representative_intensity`. About a
        tenth of the records exceed the representative intensity.

    Notes
    -----
    As in IEC 61400-1, for a record's standard deviation s and mean speed v::

        I = s / v
        representative intensity = mean(I) + 1.28 sd(I)

    References
    ----------
    IEC 61400-1, edition 4 (2019). Wind energy generation systems: design requirements.
    """
    speed = check_record("speeds", speeds, NOT_NEGATIVE)
    deviation = check_record("deviations", deviations, ANY_NUMBER)
    check_same_length("deviations", deviation, "speeds", speed)
    used = (speed >= 0.5) & (deviation >= 0)
    speed = speed[used]
    intensity = deviation[used] / speed
    bin_numbers, centres = pd.factorize(np.floor(speed + 0.5), sort=True)
    bins = Groups(bin_numbers)
    means = bins.means(intensity)
    return pd.DataFrame(
        {
            "speed": centres,
            "n_valid": bins.counts,
            "mean_intensity": means,
            "representative_intensity": means + _NINETY_PERCENT * bins.deviations(intensity, means),
        }
    )


@elementwise(speed=NOT_NEGATIVE)
def iec_turbulence_limit(speed: Values, category: str) -> Values:
    """Compute the turbulence intensity that a category of turbines is designed for.

    Parameters
    ----------
    speed : float or array_like
        Wind speed at hub height in m/s, zero or more.
    category : {"C", "B", "A", "A+"}
        The turbulence category. Its reference intensity is 0.12, 0.14, 0.16 or 0.18.

    Returns
    -------
    float or array_like
        Turbulence intensity as a fraction. It is infinite at a speed of zero.

    Notes
    -----
    The normal turbulence model of IEC 61400-1, edition 4::

        I = reference intensity × (0.75 + 5.6/v)

    References
    ----------
    IEC 61400-1, edition 4 (2019). Wind energy generation systems: design requirements.

    Examples
    --------
    >>> print(f"{iec_turbulence_limit(15, 'A'):.3f}")
    0.180
    """
    check_choice("category", category, CATEGORIES)
    with np.errstate(divide="ignore"):
        return CATEGORIES[category] * (0.75 + np.divide(5.6, speed))


def iec_wind_class(mean_speed: float) -> str:
    """Find the class of turbines that a site's mean speed suggests.

    Parameters
    ----------
    mean_speed : float
        Annual mean speed at hub height in m/s, zero or more.

    Returns
    -------
    str
        "III" up to 7.5 m/s, "II" up to 8.5 m/s, "I" up to 10 m/s, and "S" (special) above that.

    Notes
    -----
    The limits are those of IEC 61400-1, edition 4. The class is only indicative, since
    certification also needs extreme winds.

    References
    ----------
    IEC 61400-1, edition 4 (2019). Wind energy generation systems: design requirements.
    """
    mean_speed = check_number("mean_speed", mean_speed, NOT_NEGATIVE)
    for name, highest_mean_speed in WIND_CLASSES.items():
        if mean_speed <= highest_mean_speed:
            return name
    return SPECIAL


def iec_turbulence_category(turbulence: pd.DataFrame, wind_class: str = "III") -> str | None:
    """Find the mildest turbulence category that covers a site's measurements.

    Parameters
    ----------
    turbulence : pandas.DataFrame
        A table from `turbulence_by_speed`.
    wind_class : {"III", "II", "I", "S"}, default "III"
        The wind class, as `iec_wind_class` returns it. It decides which speeds count.

    Returns
    -------
    str or None
        "C", "B", "A" or "A+", or "S" (special) if none of them covers the site. None if no bin
        counts.

    Notes
    -----
    A category of IEC 61400-1 covers the site if the representative intensity is at most its
    `iec_turbulence_limit` in every bin that counts. A bin counts if it holds 20 records or more,
    and lies from one to two times the mean speed of the wind class.

    References
    ----------
    IEC 61400-1, edition 4 (2019). Wind energy generation systems: design requirements.
    """
    is_table = isinstance(turbulence, pd.DataFrame)
    if not is_table or not set(_CATEGORY_COLUMNS) <= set(turbulence.columns):
        raise ValueError(
            "turbulence must be a table from turbulence_by_speed, with the columns "
            + ", ".join(_CATEGORY_COLUMNS)
        )
    check_choice("wind_class", wind_class, (*WIND_CLASSES, SPECIAL))
    is_deciding = turbulence["speed"].between(*deciding_speeds(wind_class))
    bins = turbulence[is_deciding & (turbulence["n_valid"] >= FEWEST_IN_BIN)]
    if bins.empty:
        return None
    for category in CATEGORIES:
        limits = iec_turbulence_limit(bins["speed"], category)
        if (bins["representative_intensity"] <= limits).all():
            return category
    return SPECIAL


def deciding_speeds(wind_class: str) -> tuple[float, float]:
    """The lowest and highest speed in m/s at which a wind class's turbulence is judged."""
    mean_speed = WIND_CLASSES["I" if wind_class == SPECIAL else wind_class]
    return mean_speed, 2 * mean_speed
