"""The power and energy in the wind, and the most that a rotor can take from it."""

import math

from geowind._arguments.elementwise import elementwise
from geowind._arguments.ranges import NOT_NEGATIVE, POSITIVE
from geowind._arrays import Values
from geowind.resource.density import STANDARD_DENSITY

HOURS_PER_YEAR = 8760.0
BETZ_LIMIT = 16 / 27


@elementwise(speed=NOT_NEGATIVE, density=POSITIVE)
def wind_power(speed: Values, density: Values = STANDARD_DENSITY) -> Values:
    """Compute the power in the wind at one speed.

    The mean of this power over a record is the measured power density. The power at the mean
    speed is only about half of that.

    Parameters
    ----------
    speed : float or array_like
        Wind speed in m/s, zero or more.
    density : float or array_like, default 1.225
        Air density in kg/m³, above zero.

    Returns
    -------
    float or array_like
        Power in W/m².

    Notes
    -----
    Equation 17 of Adnan 2021 takes the mean of::

        P = ½ ρ v³

    References
    ----------
    Adnan et al. (2021), a wind resource assessment of Umerkot and Sujawal in Sindh, Pakistan.

    Examples
    --------
    >>> print(f"{wind_power(10):.1f}")
    612.5
    """
    return 0.5 * density * (speed * speed * speed)  # several times as fast as the power


@elementwise(power_density=NOT_NEGATIVE, hours=NOT_NEGATIVE)
def energy_density(power_density: Values, hours: Values = HOURS_PER_YEAR) -> Values:
    """Compute the energy that the wind carries in a period.

    Parameters
    ----------
    power_density : float or array_like
        Mean power of the wind in W/m², zero or more.
    hours : float or array_like, default 8760
        Length of the period in hours, zero or more. The default is one year.

    Returns
    -------
    float or array_like
        Energy density in kWh/m².

    Notes
    -----
    Equations 18 and 19 of Gul 2019::

        E = P × hours / 1000

    References
    ----------
    Gul, Tai, Huang, Nadeem & Yu (2019). Assessment of wind power potential and economic analysis at
    Hyderabad in Pakistan: powering to local communities using wind power.
    """
    return power_density * hours / 1000


def swept_area(rotor_m: Values) -> Values:
    """Area in m² of a rotor of this diameter."""
    return math.pi / 4 * rotor_m**2


@elementwise(power_density=NOT_NEGATIVE, rotor_m=POSITIVE)
def betz_power(power_density: Values, rotor_m: Values) -> Values:
    """Compute the most power that an ideal rotor can take from the wind.

    This is an upper limit and not a yield. It ignores the cut-in speed, the rating and the
    cut-out speed of a real turbine.

    Parameters
    ----------
    power_density : float or array_like
        Mean power of the wind in W/m², zero or more.
    rotor_m : float or array_like
        Rotor diameter in m, above zero.

    Returns
    -------
    float or array_like
        Power in kW.

    Notes
    -----
    Betz's limit, as Khahro 2013 uses it, for the power density P and the diameter D::

        (16/27) P (π/4) D² / 1000

    References
    ----------
    Khahro et al. (2013). Assessment of wind power potential at Hawksbay, Karachi Sindh, Pakistan.
    """
    return BETZ_LIMIT * power_density * swept_area(rotor_m) / 1000
