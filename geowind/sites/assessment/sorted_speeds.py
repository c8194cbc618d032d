"""The mean power that a turbine gives in a time series, for many turbines in little time."""

import numpy as np

from geowind._arrays import Array
from geowind.resource import Turbine


class SortedSpeeds:
    """Speeds in rising order, with weights that total 1.

    A power curve is straight between its points. So the records between two points give the power
    of their mean speed, and running totals give that mean without a pass over the records.
    """

    def __init__(self, speeds: Array, weights: Array) -> None:
        order = np.argsort(speeds)
        self.speeds = speeds[order]
        self.weights = weights[order]
        self._weight_below = np.r_[0, np.cumsum(self.weights)]
        self._wind_run_below = np.r_[0, np.cumsum(self.weights * self.speeds)]

    def mean_power(self, turbine: Turbine, speed_factor: float = 1.0) -> float:
        """In kW, with every speed multiplied by the factor."""
        points = np.array(turbine.speeds)
        speeds = self.speeds if speed_factor == 1 else self.speeds * speed_factor
        starts = np.searchsorted(speeds, points)
        starts[-1] = np.searchsorted(speeds, points[-1], side="right")  # it still runs at cut-out
        shares = np.diff(self._weight_below[starts])
        wind_runs = speed_factor * np.diff(self._wind_run_below[starts])
        mean_speeds = wind_runs / np.where(shares > 0, shares, 1)
        # Rounding must not carry a mean past the curve's end, where the power drops to zero.
        mean_speeds = np.clip(mean_speeds, points[:-1], points[1:])
        return float(shares @ turbine.power(mean_speeds))
