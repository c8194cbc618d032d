"""The wind climate and the prevailing direction of speeds that each have a weight."""

from contextlib import suppress

import numpy as np
import pandas as pd

from geowind._arrays import Array
from geowind.resource import fit_weibull, wind_rose
from geowind.resource.reductions import weighted_sum
from geowind.sites.wind_climate import WindClimate


def weighted_climate(
    height: float, speeds: Array, weights: Array, long_term_factor: float = 1.0
) -> WindClimate:
    """The wind at one height. It has no Weibull k and c if the speeds allow no fit."""
    k = c = None
    with suppress(ValueError):
        k, measured_c, _ = fit_weibull(speeds, weights=weights)
        c = long_term_factor * measured_c
    mean_speed = float(weighted_sum(weights, np.where(weights > 0, speeds, 0)))
    return WindClimate(
        height_m=height,
        mean_speed=long_term_factor * mean_speed,
        weibull_k=k,
        weibull_c=c,
        calm_share=float(weights[speeds == 0].sum()),
    )


def prevailing_direction(
    speeds: Array | pd.Series, directions: Array | None, weights: Array
) -> float | None:
    """The centre of the sector that the wind comes from most often."""
    if directions is None:
        return None
    rose = wind_rose(speeds, directions, weights=weights)
    time_shares = rose.set_index("direction")["time_share"]
    return float(time_shares.idxmax()) if time_shares.notna().any() else None
