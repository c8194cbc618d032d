"""Estimate Weibull k and c from measured speeds.

Every estimator sees only the speeds above zero, since a logarithm fails at a calm. The share of
calms is kept beside k and c, and scales the mean and the energy.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize import brentq
from scipy.special import gammaln

from geowind._arguments.checks import check_choice, check_number
from geowind._arguments.elementwise import elementwise, unchecked
from geowind._arguments.ranges import LARGEST, NOT_NEGATIVE, POSITIVE, ValidRange
from geowind._arrays import Array, Values
from geowind.resource.reductions import weighted_sum
from geowind.resource.statistics import valid_speeds
from geowind.resource.weibull import RAYLEIGH_K, weibull_scale

#: Fewer speeds above zero than this say nothing about a distribution's shape.
FEWEST_SPEEDS = 10

_LOWEST_K = 0.1
_HIGHEST_K = 100.0
#: After a step of Newton's method this short, the relative error of k is about its square.
_LAST_STEP = 1e-5
_PATTERN_FACTOR = ValidRange(1, LARGEST, "finite and at least 1")
_NO_SHAPE = "the speeds vary too little or too oddly for a Weibull distribution"


class WeibullFit(NamedTuple):
    """The Weibull distribution of a record's speeds above zero, and its share of calms.

    Parameters
    ----------
    k : float
        Weibull shape.
    c : float
        Weibull scale in m/s.
    calm_share : float
        Fraction of the time with a speed of zero. Multiply a mean speed or a power from k and c
        by one minus this share.
    """

    k: float
    c: float
    calm_share: float


@elementwise(mean_speed=POSITIVE, speed_sd=POSITIVE)
def empirical_k(mean_speed: Values, speed_sd: Values) -> Values:
    """Estimate the Weibull shape from the mean and the standard deviation of the speeds.

    Parameters
    ----------
    mean_speed : float or array_like
        Mean wind speed m in m/s, above zero.
    speed_sd : float or array_like
        Standard deviation s of the speeds in m/s, above zero.

    Returns
    -------
    float or array_like
        Weibull shape k.

    Notes
    -----
    Justus's approximation (Gul 2019, equation 4), which holds for k from 1 to 10::

        k = (s/m)^−1.086

    References
    ----------
    Gul, Tai, Huang, Nadeem & Yu (2019). Assessment of wind power potential and economic analysis at
    Hyderabad in Pakistan: powering to local communities using wind power.
    """
    return (speed_sd / mean_speed) ** -1.086


@elementwise(mean_speed=NOT_NEGATIVE, k=POSITIVE)
def lysen_scale(mean_speed: Values, k: Values) -> Values:
    """Estimate the Weibull scale by Lysen's approximation.

    `weibull_scale` gives the exact value.

    Parameters
    ----------
    mean_speed : float or array_like
        Mean wind speed in m/s, zero or more.
    k : float or array_like
        Weibull shape, above zero.

    Returns
    -------
    float or array_like
        Weibull scale c in m/s.

    Notes
    -----
    Equation 19 of Abbas 2022, with the minus sign that it omits::

        c = m (0.568 + 0.433/k)^(−1/k)

    References
    ----------
    Abbas et al. (2022). A parametric approach to compare the wind potential of Sanghar and Gwadar
    wind sites.

    Examples
    --------
    >>> print(f"{lysen_scale(1, 2):.3f}")
    1.129
    """
    return mean_speed * (0.568 + 0.433 / k) ** (-1 / k)


@elementwise(energy_pattern_factor=_PATTERN_FACTOR)
def energy_pattern_k(energy_pattern_factor: Values) -> Values:
    """Estimate the Weibull shape from the energy pattern factor.

    Parameters
    ----------
    energy_pattern_factor : float or array_like
        The mean of the cubed speeds, divided by the cube of the mean speed. It is at least 1.

    Returns
    -------
    float or array_like
        Weibull shape k. It is 4% too low at k = 3, and 9% too low at k = 3.5.

    Notes
    -----
    Equations 9 and 10 of Adnan 2021::

        k = 1 + 3.69/E²,  E = mean(v³) / mean(v)³

    References
    ----------
    Adnan et al. (2021), a wind resource assessment of Umerkot and Sujawal in Sindh, Pakistan.
    """
    return 1 + 3.69 / energy_pattern_factor**2


def fit_weibull(
    speeds: ArrayLike,
    method: str = "maximum_likelihood",
    *,
    weights: ArrayLike | None = None,
    bin_width: float = 1.0,
) -> WeibullFit:
    """Fit a Weibull distribution to a record of wind speeds.

    The fit uses only the speeds above zero. The share of calms is returned beside it.

    Parameters
    ----------
    speeds : array_like
        One sequence of wind speeds in m/s, zero or more. Missing values are left out.
    method : str, default "maximum_likelihood"
        One of `ESTIMATORS`, which Notes describes.
    weights : array_like, optional
        The share of time of each speed, in any unit, zero or more. By default, all are equal.
    bin_width : float, default 1
        Width of the histogram's bins in m/s, above zero. Only the graphical and the modified
        maximum likelihood method use it.

    Returns
    -------
    WeibullFit
        The shape `k`, the scale `c` in m/s, and `calm_share`.

    Raises
    ------
    ValueError
        If fewer than ten speeds are above zero, or if they vary too little to give a fit.

    Notes
    -----
    "maximum_likelihood"
        Solves 1/k = Σ v^k ln v / Σ v^k − mean(ln v). Then c = mean(v^k)^(1/k) (Adnan 2021,
        equations 11 and 12).
    "modified_maximum_likelihood"
        The same on the centres of the bins (Abbas 2022, equations 16 and 17).
    "empirical"
        Takes `empirical_k` and `weibull_scale`.
    "lysen"
        Takes `empirical_k` and `lysen_scale`.
    "energy_pattern"
        Takes `energy_pattern_k` and `weibull_scale`.
    "graphical"
        Fits a line to ln(−ln(1 − F)) against ln v, where F is the cumulative share. Its slope
        is k (Khahro 2013, equations 7 to 9).
    "wasp"
        Keeps the mean of v³ and the share of time above the mean speed (Troen & Petersen 1989).
    "rayleigh"
        Sets k = 2 and takes `weibull_scale`.

    References
    ----------
    Adnan et al. (2021), a wind resource assessment of Umerkot and Sujawal in Sindh, Pakistan.

    Abbas et al. (2022). A parametric approach to compare the wind potential of Sanghar and Gwadar
    wind sites.

    Khahro et al. (2013). Assessment of wind power potential at Hawksbay, Karachi Sindh, Pakistan.

    Troen & Petersen (1989). European Wind Atlas. Risø National Laboratory.

    Examples
    --------
    >>> synthetic_speeds = 8 * np.random.default_rng(0).weibull(2, 50_000)
    >>> fit = fit_weibull(synthetic_speeds)
    >>> print(f"k = {fit.k:.1f}, c = {fit.c:.1f} m/s")
    k = 2.0, c = 8.0 m/s
    """
    check_choice("method", method, ESTIMATORS)
    bin_width = check_number("bin_width", bin_width, POSITIVE)
    values, shares = valid_speeds(speeds, weights)
    is_windy = values > 0
    calm_share = 0.0
    if not is_windy.all():
        calm_share = float(shares[~is_windy].sum())
        values = values[is_windy]
        shares = shares[is_windy]
        shares /= shares.sum()
    k, c = fit_without_calms(values, shares, method, bin_width)
    return WeibullFit(k, c, calm_share)


def fit_without_calms(
    speeds: Array, shares: Array, method: str, bin_width: float
) -> tuple[float, float]:
    """Weibull k and c of checked speeds, which are all above zero and whose shares total 1."""
    if speeds.size < FEWEST_SPEEDS:
        raise ValueError(
            f"a fit takes {FEWEST_SPEEDS} speeds above zero, and there are {speeds.size}"
        )
    if speeds.min() == speeds.max():
        raise ValueError("the speed never varies")
    k, c = _ESTIMATORS[method](speeds, shares, bin_width)
    if not _LOWEST_K <= k <= _HIGHEST_K:
        raise ValueError(_NO_SHAPE)
    return float(k), float(c)


def speed_bins(speeds: Array, bin_width: float) -> Array:
    """The bin of each speed, counted from zero up. A speed on an edge counts above it."""
    return (speeds / bin_width + 1e-9).astype(int)


def histogram(values: Array, shares: Array, bin_width: float) -> tuple[Array, Array]:
    """Edges of bins from zero up, and the share in each."""
    check_number("bin_width", bin_width, POSITIVE)
    bin_shares = np.bincount(speed_bins(values, bin_width), shares)
    edges = np.arange(bin_shares.size + 1) * bin_width
    return edges, bin_shares


def k_with_calms(k: float, calm_share: float) -> float:
    """The shape of one plain Weibull with the mean and power of this one and its calms together."""
    if calm_share == 0:
        return k
    with_calms = _log_pattern_factor(k) - 2 * np.log1p(-calm_share)
    return _solve_k(lambda shape: _log_pattern_factor(shape) - with_calms)


def _log_pattern_factor(k: float) -> float:
    return gammaln(1 + 3 / k) - 3 * gammaln(1 + 1 / k)


def _solve_k(equation: Callable[[float], float]) -> float:
    changes_sign = equation(_LOWEST_K) * equation(_HIGHEST_K) < 0
    if not changes_sign:
        raise ValueError(_NO_SHAPE)
    return brentq(equation, _LOWEST_K, _HIGHEST_K, xtol=1e-12)


def _mean_and_empirical_k(speeds: Array, shares: Array) -> tuple[float, Values]:
    mean = float(weighted_sum(shares, speeds))
    variance = weighted_sum(shares, (speeds - mean) ** 2) * speeds.size / (speeds.size - 1)
    return mean, empirical_k(mean, np.sqrt(variance))


def _mean_cube(speeds: Array, shares: Array) -> np.float64:
    return weighted_sum(shares * speeds, speeds * speeds)


def _empirical(speeds: Array, shares: Array, bin_width: float) -> tuple[Values, Values]:
    mean, k = _mean_and_empirical_k(speeds, shares)
    return k, weibull_scale(mean, k)


def _lysen(speeds: Array, shares: Array, bin_width: float) -> tuple[Values, Values]:
    mean, k = _mean_and_empirical_k(speeds, shares)
    return k, lysen_scale(mean, k)


def _energy_pattern(speeds: Array, shares: Array, bin_width: float) -> tuple[Values, Values]:
    mean = weighted_sum(shares, speeds)
    pattern_factor = _mean_cube(speeds, shares) / mean**3  # it can round to just below 1
    k = unchecked(energy_pattern_k)(pattern_factor)
    return k, weibull_scale(mean, k)


def _maximum_likelihood(speeds: Array, shares: Array, bin_width: float) -> tuple[Values, Values]:
    """Solve 1/k = Σ v^k ln v / Σ v^k − mean(ln v), which has a single root.

    Call the right side g. Then ln(k g) is nearly a straight line in ln k, so Newton's method on it
    needs only about three passes over the record.
    """
    highest = speeds.max()
    logs = np.log(speeds / highest)  # never positive, so no power overflows
    mean_log = weighted_sum(shares, logs)
    centred = logs - mean_log
    squared = centred * centred
    k = np.pi / np.sqrt(6 * weighted_sum(shares, squared))  # from the variance of ln v
    longest_step = np.inf
    last_step = 0.0
    for _ in range(100):
        powers = np.exp(k * logs)
        powers *= shares
        total = powers.sum()
        g = weighted_sum(powers, centred) / total
        derivative = weighted_sum(powers, squared) / total - g**2
        step = np.log(k * g) / (1 + k * derivative / g)
        if step * last_step < 0:  # with outliers, full steps can jump to and fro for ever
            longest_step = abs(last_step) / 2
        last_step = min(max(step, -longest_step), longest_step)
        next_k = k * np.exp(-last_step)
        if abs(step) < _LAST_STEP:
            log_total = np.log(total) + (g + mean_log) * (next_k - k)
            return next_k, highest * np.exp(log_total / next_k)
        k = next_k
    raise ValueError(_NO_SHAPE)


def _modified_likelihood(speeds: Array, shares: Array, bin_width: float) -> tuple[Values, Values]:
    edges, bin_shares = histogram(speeds, shares, bin_width)
    if np.count_nonzero(bin_shares) < 2:
        raise ValueError("all speeds fall into one bin")
    centres = edges[1:] - bin_width / 2
    return _maximum_likelihood(centres, bin_shares, bin_width)


def _graphical(speeds: Array, shares: Array, bin_width: float) -> tuple[Values, Values]:
    """A line through ln(−ln(1 − F)) against ln v, where F belongs to each bin's upper edge."""
    edges, bin_shares = histogram(speeds, shares, bin_width)
    filled = np.flatnonzero(bin_shares)[:-1]  # F is 1 at the last; an empty bin repeats a point
    if filled.size < 2:
        raise ValueError("the speeds fall into fewer than three bins")
    share_above_edge = np.cumsum(bin_shares[::-1])[::-1]
    upper = filled + 1
    k, intercept = np.polyfit(np.log(edges[upper]), np.log(-np.log(share_above_edge[upper])), 1)
    return k, np.exp(-intercept / k)


def _wasp(speeds: Array, shares: Array, bin_width: float) -> tuple[Values, Values]:
    """The fit that keeps the mean cube and the share above the mean (Troen & Petersen 1989)."""
    mean = float(weighted_sum(shares, speeds))
    log_mean_cube = np.log(_mean_cube(speeds, shares))
    share_above_mean = _share_above(speeds, shares, mean)

    def log_scale(k: float) -> float:
        return (log_mean_cube - gammaln(1 + 3 / k)) / 3

    def mismatch(k: float) -> float:
        return k * (np.log(mean) - log_scale(k)) - np.log(-np.log(share_above_mean))

    k = _solve_k(mismatch)
    return k, np.exp(log_scale(k))


def _share_above(speeds: Array, shares: Array, limit: float) -> float:
    """Interpolated between the readings on either side, so that whole knots do not make it jump."""
    is_above = speeds > limit
    lower = speeds[~is_above].max()
    upper = speeds[is_above].min()
    above = shares[is_above].sum()
    above_lower = above + shares[speeds == lower].sum() / 2
    above_upper = above - shares[speeds == upper].sum() / 2
    return float(np.interp(limit, (lower, upper), (above_lower, above_upper)))


def _rayleigh(speeds: Array, shares: Array, bin_width: float) -> tuple[Values, Values]:
    return RAYLEIGH_K, weibull_scale(weighted_sum(shares, speeds), RAYLEIGH_K)


_ESTIMATORS: dict[str, Callable[[Array, Array, float], tuple[Values, Values]]] = {
    "empirical": _empirical,
    "lysen": _lysen,
    "energy_pattern": _energy_pattern,
    "maximum_likelihood": _maximum_likelihood,
    "modified_maximum_likelihood": _modified_likelihood,
    "graphical": _graphical,
    "wasp": _wasp,
    "rayleigh": _rayleigh,
}

#: The names of the methods that `fit_weibull` takes.
ESTIMATORS = tuple(_ESTIMATORS)
