"""The air density at each time of a record, from the temperature, pressure and humidity in it."""

from typing import NamedTuple

import numpy as np

from geowind._arrays import Array, Values
from geowind.resource import air_density
from geowind.resource.density import (
    SEA_LEVEL_PRESSURE,
    lapse,
    pressure_after,
    saturation_pressure,
    vapour_pressure,
)
from geowind.sites.series.cleaning import MastSeries
from geowind.sites.series.flags import RANGES

_DENSITY_QUANTITIES = ("temperature", "pressure", "sea_level_pressure")
_HUMIDITY_QUANTITIES = ("humidity", "dew_point", "specific_humidity")


class AirReadings(NamedTuple):
    """One sensor's value at each time of the record, without gaps."""

    values: Values
    height_m: float


def air_readings(series: MastSeries) -> dict[str, AirReadings]:
    """For each quantity of the air that has a valid reading, its most complete sensor."""
    air = {}
    for quantity in (*_DENSITY_QUANTITIES, *_HUMIDITY_QUANTITIES):
        readings = _most_complete_sensor(series, quantity)
        if readings is not None:
            air[quantity] = readings
    return air


def record_density(
    air: dict[str, AirReadings], height: float, elevation: float, usual_temperature: float
) -> Array | None:
    """The density in kg/m³ at a height; None if neither temperature nor pressure was measured.

    The site's `usual_temperature` or its `elevation` stands in for the one that is missing.
    """
    if air.keys().isdisjoint(_DENSITY_QUANTITIES):
        return None
    ground_temperature: Values = usual_temperature
    if "temperature" in air:
        thermometer = air["temperature"]
        ground_temperature = lapse(thermometer.values, -thermometer.height_m)
    barometer = _barometer(air, elevation)
    pressure = pressure_after(
        height - barometer.height_m,
        barometer.values,
        lapse(ground_temperature, barometer.height_m),
    )
    humidity = np.minimum(_relative_humidity(air, ground_temperature, pressure), 1)
    return np.asarray(air_density(pressure, lapse(ground_temperature, height), humidity))


def _barometer(air: dict[str, AirReadings], elevation: float) -> AirReadings:
    """A known pressure and its height above the ground, which is negative for sea level."""
    if "pressure" in air:
        return air["pressure"]
    if "sea_level_pressure" in air:
        return AirReadings(air["sea_level_pressure"].values, -elevation)
    return AirReadings(SEA_LEVEL_PRESSURE, -elevation)


def _relative_humidity(
    air: dict[str, AirReadings], temperature: Values, pressure: Values
) -> Values:
    if "humidity" in air:
        return air["humidity"].values
    if "dew_point" in air:
        vapour = saturation_pressure(air["dew_point"].values)
    elif "specific_humidity" in air:
        vapour = vapour_pressure(air["specific_humidity"].values, pressure)
    else:
        return 0.0
    return vapour / saturation_pressure(temperature)


def _most_complete_sensor(series: MastSeries, quantity: str) -> AirReadings | None:
    record = series.clean
    lowest, highest = RANGES[quantity]
    columns = {name: record.arrays[name] for name in record.names(quantity)}
    valid = {name: (values >= lowest) & (values <= highest) for name, values in columns.items()}
    best = max(valid, key=lambda name: valid[name].sum(), default=None)
    if best is None or not valid[best].any():
        return None
    values = columns[best]
    if not valid[best].all():
        values = _fill_gaps(values, valid[best], series.months_of_year)
    return AirReadings(values, record.height_of(best))


def _fill_gaps(values: Array, valid: Array, months: Array) -> Array:
    """A gap takes the mean of its calendar month, or of the whole record if that month is empty."""
    counts = np.bincount(months[valid], minlength=13)
    sums = np.bincount(months[valid], values[valid], minlength=13)
    monthly_means = np.where(counts > 0, sums / np.maximum(counts, 1), values[valid].mean())
    return np.where(valid, values, monthly_means[months])
