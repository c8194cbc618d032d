"""How well a model fits, and which Weibull estimator fits a record best."""

import math
from contextlib import suppress
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from geowind._arguments.checks import check_count, check_record, check_same_length
from geowind._arguments.ranges import FINITE
from geowind.resource.estimators import ESTIMATORS, fit_without_calms, histogram
from geowind.resource.power import wind_power
from geowind.resource.reductions import weighted_sum
from geowind.resource.statistics import valid_speeds
from geowind.resource.weibull import weibull_cdf, weibull_power_density

#: The highest relative RMSE of each rating.
_RATINGS = {"excellent": 0.1, "good": 0.2, "fair": 0.3, "poor": math.inf}
_RANKED_DECIMALS = 8


def fit_scores(observed: ArrayLike, modelled: ArrayLike, parameters: int = 2) -> dict[str, Any]:
    """Score modelled values against observed ones, as the published site studies do.

    Parameters
    ----------
    observed : array_like
        One or more observed values y, in any unit.
    modelled : array_like
        One modelled value x for each observed one, in the same unit.
    parameters : int, default 2
        The number of parameters that were fitted. Only `chi_square` uses it.

    Returns
    -------
    dict
        The scores under Notes, and `rating`. The rating is "excellent" for an `rrmse` up to
        0.1, "good" up to 0.2, "fair" up to 0.3, and otherwise "poor". A score that these values
        cannot give is NaN, and its rating is None.

    Notes
    -----
    The scores of Gul 2019 (equations 20 to 22), Adnan 2021 (13 to 16) and Abbas 2022 (26 to 30),
    for N pairs whose observed mean is ȳ::

        mse = mean((y − x)²)
        rmse = √mse
        mae = mean(|y − x|)
        mbe = mean(y − x)
        mape = mean(|(x − y)/y|), over the y that are not zero
        rrmse = rmse / ȳ
        r = Pearson's correlation
        r2 = 1 − Σ(y − x)² / Σ(y − ȳ)²
        chi_square = Σ(y − x)² / (N − parameters)

    `mape` and `rrmse` are fractions. `chi_square` follows Jalal & Ali, and is not Pearson's test.

    References
    ----------
    Gul, Tai, Huang, Nadeem & Yu (2019). Assessment of wind power potential and economic analysis at
    Hyderabad in Pakistan: powering to local communities using wind power.

    Adnan et al. (2021), a wind resource assessment of Umerkot and Sujawal in Sindh, Pakistan.

    Abbas et al. (2022). A parametric approach to compare the wind potential of Sanghar and Gwadar
    wind sites.

    Jalal & Ali (undated). Assessment of wind speed and power density using Weibull and Rayleigh
    distributions at Turbat, Balochistan, Pakistan.
    """
    y = check_record("observed", observed, FINITE)
    x = check_record("modelled", modelled, FINITE)
    parameters = check_count("parameters", parameters, lowest=0)
    if not y.size:
        raise ValueError("observed must hold at least one value")
    check_same_length("modelled", x, "observed values", y)

    errors = y - x
    squared_error = float(errors @ errors)
    rmse = float(np.sqrt(squared_error / y.size))
    rrmse = _ratio(rmse, y.mean())
    relative_errors = np.abs(errors[y != 0] / y[y != 0])
    centred_y = y - y.mean()
    centred_x = x - x.mean()
    return {
        "rmse": rmse,
        "mse": squared_error / y.size,
        "mae": float(np.abs(errors).mean()),
        "mbe": float(errors.mean()),
        "mape": _ratio(relative_errors.sum(), relative_errors.size),
        "rrmse": rrmse,
        "rating": _rating(rrmse),
        "r": _ratio(centred_y @ centred_x, np.linalg.norm(centred_y) * np.linalg.norm(centred_x)),
        "r2": 1 - _ratio(squared_error, centred_y @ centred_y),
        "chi_square": _ratio(squared_error, y.size - parameters),
    }


def compare_estimators(
    speeds: ArrayLike, *, weights: ArrayLike | None = None, bin_width: float = 1.0
) -> pd.DataFrame:
    """Fit a Weibull distribution by every method of `ESTIMATORS`, and rank the fits.

    Parameters
    ----------
    speeds : array_like
        One sequence of wind speeds in m/s, zero or more. Missing values are left out.
    weights : array_like, optional
        The share of time of each speed, in any unit, zero or more. By default, all are equal.
    bin_width : float, default 1
        Width of the histogram's bins in m/s, above zero.

    Returns
    -------
    pandas.DataFrame
        One row for each method, best first. The columns are `rank`, `method`, `weibull_k`,
        `weibull_c` (m/s), the scores of `fit_scores`, and `power_density_error`. A method that
        cannot fit the speeds is left out.

    Notes
    -----
    The scores compare the fit's mean probability density in each bin with the observed one.
    Both are in s/m and leave out the calms. The error of the power density is a fraction::

        power_density_error = (fitted − measured) / measured

    A fit can match the histogram and still miss the energy. So the methods are ranked by the
    mean of two ranks: by RMSE, and by the size of that error.

    References
    ----------
    Adnan et al. (2021), a wind resource assessment of Umerkot and Sujawal in Sindh, Pakistan.

    Abbas et al. (2022). A parametric approach to compare the wind potential of Sanghar and Gwadar
    wind sites.
    """
    values, shares = valid_speeds(speeds, weights)
    values, shares = valid_speeds(values, shares * (values > 0))  # without the calms
    edges, observed_shares = histogram(values, shares, bin_width)
    measured_power = weighted_sum(shares, np.asarray(wind_power(values)))
    rows = []
    for method in ESTIMATORS:
        with suppress(ValueError):
            k, c = fit_without_calms(values, shares, method, bin_width)
            modelled_shares = np.diff(weibull_cdf(edges, k, c))
            parameters = 1 if method == "rayleigh" else 2
            rows.append(
                {
                    "method": method,
                    "weibull_k": k,
                    "weibull_c": c,
                    **fit_scores(
                        observed_shares / bin_width, modelled_shares / bin_width, parameters
                    ),
                    "power_density_error": weibull_power_density(k, c) / measured_power - 1,
                }
            )
    if not rows:
        return pd.DataFrame(columns=["rank", "method", "weibull_k", "weibull_c"])
    return _ranked(pd.DataFrame(rows))


def _ranked(fits: pd.DataFrame) -> pd.DataFrame:
    # Two methods may give the same fit. Their order must not depend on the last digits.
    rmse = fits["rmse"].round(_RANKED_DECIMALS)
    power_error = fits["power_density_error"].abs().round(_RANKED_DECIMALS)
    rank_sums = rmse.rank(method="min") + power_error.rank(method="min")
    order = np.lexsort((rmse, rank_sums))  # RMSE decides a tie
    table = fits.iloc[order].reset_index(drop=True)
    table.insert(0, "rank", table.index + 1)
    return table


def _rating(rrmse: float) -> str | None:
    for rating, highest_rrmse in _RATINGS.items():
        if rrmse <= highest_rrmse:
            return rating
    return None


def _ratio(numerator: Any, denominator: Any) -> float:
    return float(numerator / denominator) if denominator > 0 else math.nan
