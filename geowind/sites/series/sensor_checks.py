"""Check that columns measure what their headings say, mostly by comparing those of one kind."""

from itertools import combinations

import numpy as np

from geowind._arrays import Array
from geowind.errors import TableError
from geowind.project.series import option
from geowind.sites.series.flags import DISAGREEMENT
from geowind.sites.series.record import Record

_LOWEST_SPEED = 2.0  # m/s; in less wind, working cups differ by a large share
_FEWEST_RECORDS = 10
_FEWEST_DIRECTIONS = 100  # fewer may well all lie in one sector
_LARGEST_TEMPERATURE_DIFFERENCE = 8.0  # K; more than a mast's height explains


def check_pairs(record: Record) -> None:
    """Refuse speeds of one height that mostly disagree: one may be a gust or a deviation."""
    for height, names in record.anemometers().items():
        for first_name, second_name in combinations(names, 2):
            first = record.arrays[first_name]
            second = record.arrays[second_name]
            faster = np.maximum(first, second)
            # A dead cup repeats one value, and is left to the flags.
            rows = _has_changed(first) & _has_changed(second) & (faster > _LOWEST_SPEED)
            disagree = (np.abs(first - second) > DISAGREEMENT * faster)[rows]
            if disagree.size >= _FEWEST_RECORDS and disagree.mean() > 0.5:
                raise TableError(
                    record.files[0],
                    f"'{first_name}' and '{second_name}' are both read as the mean speed at "
                    f"{height:g} m, but disagree {disagree.mean():.0%} of the time, with means of "
                    f"{first[rows].mean():.2f} and {second[rows].mean():.2f} m/s",
                    f'Say what each holds with {option("columns")}, as in "{second_name}=ignore".',
                )


def _has_changed(values: Array) -> Array:
    return np.r_[True, values[1:] != values[:-1]]


def thermometer_warnings(record: Record) -> list[str]:
    """A warning for the first two thermometers that cannot be in the same air."""
    for first, second in combinations(record.names("temperature"), 2):
        differences = (record.values[first] - record.values[second]).dropna()
        if differences.empty:
            continue
        difference = abs(differences.median())
        if difference > _LARGEST_TEMPERATURE_DIFFERENCE:
            return [
                f"'{first}' and '{second}' differ by {difference:.0f} K. If one does not measure "
                f'the outside air, leave it out with {option("columns")}, as in "NAME=ignore".'
            ]
    return []


def vane_warnings(record: Record) -> list[str]:
    """Directions that never pass 36 are most likely tens of degrees, sectors or radians."""
    warnings = []
    for name in record.names("direction"):
        readings = record.arrays[name]
        directions = readings[readings <= 360]
        if directions.size >= _FEWEST_DIRECTIONS and 0 < directions.max() <= 36:
            warnings.append(
                f"'{name}' never passes {directions.max():g}, so it may not be in degrees. The "
                "wind rose and the terrain model take it as degrees. If it is not, convert it."
            )
    return warnings
