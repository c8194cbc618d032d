"""Choose the sensors that can be used, and check each anemometer's height and unit."""

from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
import pandas as pd

from geowind._arrays import Array
from geowind.errors import TableError, some_of
from geowind.io.series.sensors import SCALE_REMEDY, unit_remedy
from geowind.project.series import HIGHEST_SENSOR_M, LOWEST_SENSOR_M, ReadingOptions, option
from geowind.resource.reductions import median, without_gaps
from geowind.sites.series.record import FileFacts, Sensor

#: Median speeds in m/s above which the unit gets a warning, and is refused.
_UNUSUAL_MEDIAN = 12.0
_IMPOSSIBLE_MEDIAN = 20.0
#: A record with fewer readings may be one storm, so its median may be twice as high.
_SHORT_RECORD = 1000


@dataclass(frozen=True)
class UsableSensors:
    sensors: list[Sensor]
    left_out: dict[str, str]  # the reason, by the sensor's name
    warnings: list[str]


def usable_sensors(
    path: Path,
    sensors: list[Sensor],
    values: pd.DataFrame,
    facts: FileFacts,
    options: ReadingOptions,
    other_columns: dict[str, str],
    needs_heights: bool = True,
) -> UsableSensors:
    """The sensors, without those that are not connected or have no height."""
    anemometers = [sensor for sensor in sensors if sensor.quantity == "speed"]
    vanes = [sensor for sensor in sensors if sensor.quantity == "direction"]
    if not anemometers:
        raise _no_speed_error(path, other_columns)
    unconnected = _unconnected(anemometers, values) + _unconnected(vanes, values)
    left_out = dict.fromkeys(unconnected, "it never changes")

    connected = [sensor for sensor in anemometers if sensor.name not in left_out]
    without_height = [sensor.name for sensor in connected if sensor.height_m is None]
    default_height = options.sensor_height_m or facts.assumed_height_m
    warnings = []
    if default_height is None:
        if len(without_height) < len(connected):
            left_out |= dict.fromkeys(without_height, "its height is not stated")
        else:
            fault = TableError(
                path,
                f"it gives no height for {some_of([repr(name) for name in without_height])}",
                f"Set {option('sensor_height_m')}, or a height for each with {option('columns')}.",
            )
            if needs_heights:
                raise fault
            warnings.append(f"{path.name} cannot be assessed yet: {fault.cause}. {fault.remedy}")
    elif len(without_height) > 1:
        warnings.append(
            f"{some_of(without_height)} all get the height of {default_height:g} m, and are "
            f"averaged. If their heights differ, set each with {option('columns')}."
        )
    if left_out:
        reasons = [f"{name} ({reason})" for name, reason in left_out.items()]
        warnings.append(f"Sensors left out: {some_of(reasons)}.")

    usable = []
    for sensor in sensors:
        if sensor.name in left_out:
            continue
        if sensor.name in without_height and default_height:
            assumed = sensor.assumed if options.sensor_height_m else (*sensor.assumed, "height")
            sensor = replace(sensor, height_m=default_height, assumed=assumed)
        if sensor.quantity == "speed":
            _check_height(path, sensor)
            warnings += _check_unit(
                path, sensor, without_gaps(values[sensor.name].to_numpy()), facts
            )
        usable.append(sensor)
    return UsableSensors(usable, left_out, warnings)


def _no_speed_error(path: Path, other_columns: dict[str, str]) -> TableError:
    columns = [f"{name} ({why})" if why else name for name, why in other_columns.items()]
    return TableError(
        path,
        f"no column of wind speeds was found among {some_of(columns, 20)}",
        f'Name it with {option("columns")}, as in "NAME=speed 80 m knots".',
    )


def _unconnected(sensors: list[Sensor], values: pd.DataFrame) -> list[str]:
    """The sensors that never change, provided that another of their kind does."""
    constant = [s.name for s in sensors if not values[s.name].max() > values[s.name].min()]
    return constant if len(constant) < len(sensors) else []


def _check_height(path: Path, sensor: Sensor) -> None:
    if sensor.height_m is not None and not LOWEST_SENSOR_M <= sensor.height_m <= HIGHEST_SENSOR_M:
        raise TableError(
            path,
            f"'{sensor.name}' would be at {sensor.height_m:g} m",
            f'Set its height with {option("columns")}, as in "{sensor.name}=speed 80 m".',
        )


def _check_unit(path: Path, sensor: Sensor, speeds: Array, facts: FileFacts) -> list[str]:
    """Refuse speeds that no site has, and warn if an assumed unit looks wrong."""
    median_speed = median(speeds)
    limit = _IMPOSSIBLE_MEDIAN if speeds.size > _SHORT_RECORD else 2 * _IMPOSSIBLE_MEDIAN
    if median_speed > limit:
        cause = f"read in {sensor.unit}, '{sensor.name}' has a median of {median_speed:.3g} m/s"
        cause += ", which no site has"
        if facts.scale and not facts.scale.speed_factor:
            raise TableError(path, f"{cause}. '{facts.scale.line}' is not applied", SCALE_REMEDY)
        raise TableError(path, cause, unit_remedy())
    if "unit" not in sensor.assumed:
        return []
    if (speeds == np.floor(speeds)).all() and np.unique(speeds).size > 3:
        evidence = "whole numbers, as knots do"
    elif median_speed > _UNUSUAL_MEDIAN:
        evidence = f"a median of {median_speed:.3g}"
    else:
        return []
    return [f"'{sensor.name}' is read as m/s, but has {evidence}. {unit_remedy()}"]
