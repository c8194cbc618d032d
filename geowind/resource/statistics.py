"""Descriptive statistics of measured speeds (m/s). Missing values are left out."""

import math

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from geowind._arguments.checks import check_array, check_record, check_same_length
from geowind._arguments.ranges import ANY_NUMBER, FINITE, NOT_NEGATIVE
from geowind._arrays import Array
from geowind.resource.reductions import weighted_sum, without_gaps

#: A calendar month with less data than this weighs less, so that a few records cannot decide it.
FULL_MONTH = pd.Timedelta(days=7)

MONTHS = ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec")


def record_weights(weights: ArrayLike | None, speeds: Array) -> Array:
    """The checked weight of each speed. Without weights, all count alike."""
    if weights is None:
        return np.ones(speeds.size)
    checked = check_record("weights", weights, NOT_NEGATIVE)
    check_same_length("weights", checked, "speeds", speeds)
    return checked


def valid_speeds(speeds: ArrayLike, weights: ArrayLike | None = None) -> tuple[Array, Array]:
    """The speeds that are not missing and have weight, and their weights scaled to sum to 1."""
    if weights is None:
        values = _present_speeds(speeds)
        return values, np.full(values.size, 1 / max(values.size, 1))
    values = check_record("speeds", speeds, ANY_NUMBER)
    shares = record_weights(weights, values)
    is_used = ~np.isnan(values) & (shares > 0)
    if not is_used.all():
        values = values[is_used]
        shares = shares[is_used]
    # Checked only now, so that a weight of zero can mask a faulty reading.
    check_array("speeds", values, NOT_NEGATIVE)
    return values, shares / shares.sum()


def _present_speeds(speeds: ArrayLike) -> Array:
    return without_gaps(check_record("speeds", speeds, NOT_NEGATIVE))


def describe_speeds(speeds: ArrayLike) -> dict[str, float]:
    """Compute the descriptive statistics of a record of wind speeds.

    Parameters
    ----------
    speeds : array_like
        One sequence of wind speeds in m/s, zero or more. Missing values are left out.

    Returns
    -------
    dict
        The keys are `n_valid`, `mean_speed`, `speed_sd`, `skewness`, `kurtosis` (the excess),
        `max_speed` and `calm_share` (the fraction of zeros). Speeds are in m/s. A statistic is
        NaN if the speeds are too few, or all equal, to give it.

    Notes
    -----
    The moments divide by n − 1, as in equations 1 and 2 of Adnan 2021. For the mean m::

        s² = Σ(v − m)² / (n − 1)
        skewness = Σ(v − m)³ / ((n − 1) s³)
        kurtosis = Σ(v − m)⁴ / ((n − 1) s⁴) − 3

    References
    ----------
    Adnan et al. (2021), a wind resource assessment of Umerkot and Sujawal in Sindh, Pakistan.

    Examples
    --------
    >>> {name: round(value, 2) for name, value in describe_speeds([0, 4, 5, 7]).items()}
    ... # doctest: +NORMALIZE_WHITESPACE
    {'n_valid': 4, 'mean_speed': 4.0, 'speed_sd': 2.94, 'skewness': -0.47, 'kurtosis': -1.5,
     'max_speed': 7.0, 'calm_share': 0.25}
    """
    values = _present_speeds(speeds)
    count = values.size
    mean = sd = skewness = kurtosis = highest = calm_share = math.nan
    if count > 0:
        mean = float(values.mean())
        highest = float(values.max())
        calm_share = float(np.count_nonzero(values == 0) / count)
    departures = values - mean
    if count > 1:
        # Rounding would give equal speeds a tiny deviation, and so a meaningless skewness.
        squared_sum = weighted_sum(departures, departures) if values.min() < highest else 0.0
        sd = math.sqrt(squared_sum / (count - 1))
    if count > 2 and sd > 0:
        standardised = departures / sd
        squares = standardised * standardised
        skewness = float(weighted_sum(squares, standardised) / (count - 1))
        if count > 3:
            kurtosis = float(weighted_sum(squares, squares) / (count - 1) - 3)
    return {
        "n_valid": count,
        "mean_speed": mean,
        "speed_sd": sd,
        "skewness": skewness,
        "kurtosis": kurtosis,
        "max_speed": highest,
        "calm_share": calm_share,
    }


def time_step(times: pd.DatetimeIndex) -> pd.Timedelta | None:
    """The commonest step between different times; None if there is only one time."""
    seconds = times.to_numpy("datetime64[s]").astype(np.int64)
    gaps = np.diff(np.sort(seconds))
    steps, counts = np.unique(gaps[gaps > 0], return_counts=True)
    if not steps.size:
        return None
    return pd.Timedelta(seconds=steps[counts.argmax()])


def month_weights(months: Array, seconds: Array) -> Array:
    """A weight for each record, such that the calendar months count evenly.

    `seconds` is how long each record lasts, and 0 for a missing one.
    """
    seconds_by_month = np.maximum(np.bincount(months, seconds, 13), FULL_MONTH.total_seconds())
    weights = seconds / seconds_by_month[months]
    return weights / weights.sum() if seconds.any() else weights


def record_seconds(times: pd.DatetimeIndex) -> float:
    """How long a record lasts at the commonest step. A lone one stands for its month."""
    return (time_step(times) or FULL_MONTH).total_seconds()


def annual_mean(series: pd.Series) -> float:
    """Compute the mean of a time series with equal weight for each calendar month.

    A record with two summers and one winter is then not biased towards summer.

    Parameters
    ----------
    series : pandas.Series
        Values in any unit, with a DatetimeIndex. Missing values are left out.

    Returns
    -------
    float
        The mean in the unit of the series, or NaN if it has no values.

    Notes
    -----
    This is the mean of monthly means. Each calendar month has the mean m of its data from all
    years. A month with under seven days of data weighs less, and one with none is left out::

        Σ w m / Σ w,  w = min(days of data / 7, 1)

    References
    ----------
    The mean of monthly means in brightwind, ``brightwind.momm``. The lower weight of a short month
    is geowind's own rule.
    """
    if not isinstance(series, pd.Series) or not isinstance(series.index, pd.DatetimeIndex):
        raise ValueError("series must be one pandas Series with its times as a DatetimeIndex")
    seconds = series.notna().to_numpy() * record_seconds(series.index)
    weights = month_weights(series.index.month.to_numpy(), seconds)
    values = check_record("series", series, FINITE)
    if not weights.any():
        return math.nan
    return float(weighted_sum(weights, np.nan_to_num(values)))
