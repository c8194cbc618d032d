"""What every reader returns. Nothing after a reader knows the format of the file."""

from __future__ import annotations

from dataclasses import dataclass, field, fields
from datetime import timedelta, tzinfo
from functools import cached_property
from pathlib import Path
from typing import NamedTuple, TypeAlias

import numpy as np
import pandas as pd

from geowind._arrays import Array
from geowind.units import Unit

#: The kind of unit that each quantity comes in.
QUANTITIES = {
    "speed": "speed",
    "direction": "angle",
    "east": "speed",
    "north": "speed",
    "temperature": "temperature",
    "dew_point": "temperature",
    "pressure": "pressure",
    "sea_level_pressure": "pressure",
    "humidity": "share",
    "specific_humidity": "share",
}

#: Anemometers whose heights differ by less than this share measure one height.
SAME_HEIGHT = 0.02

Period: TypeAlias = tuple[pd.Timestamp | None, pd.Timestamp | None]


@dataclass(frozen=True)
class ColumnMeaning:
    """What a column holds, as far as its heading, its file or the user says."""

    quantity: str | None = None
    statistic: str = "mean"  # or sd, or a kind of quality column; any other is not used
    height_m: float | None = None
    unit: Unit | None = None
    device: str = ""  # the same for the columns of one instrument
    periods: tuple[Period, ...] = ()  # when it means this; empty for always
    reason: str = ""  # why it is not used, where a user might expect it to be


class StatedScale(NamedTuple):
    """A line that gives a factor for a table's numbers."""

    line: str
    speed_factor: float | None  # if it plainly says that the speeds must be multiplied by this


@dataclass
class FileFacts:
    """What a file says about itself, apart from its table."""

    format: str = "table"
    name: str | None = None
    lat: float | None = None
    lon: float | None = None
    elevation: float | None = None
    sensor_height_m: float | None = None
    assumed_height_m: float | None = None
    speed_units: tuple[Unit, ...] = ()  # those that the text above the table states
    unit_hint: str | None = None  # a line there that mentions another unit than m/s
    units: dict[str, Unit] = field(default_factory=dict)  # its other units, by their kind
    scale: StatedScale | None = None
    towards: str | None = None  # a line there which says that directions are where the wind goes
    date_order: str | None = None
    warnings: tuple[str, ...] = ()  # about that text
    clock: timedelta | None = None  # how far the stamps are ahead of UTC
    zone: tzinfo | None = None  # of the stamps, if it has a name and so may have summer time
    unread_zone: str | None = None  # a statement of the stamps' zone that is not understood
    local: tzinfo | None = None  # the site's own zone
    model: str | None = None  # the weather model that the series comes from
    model_evidence: str = ""  # where that is inferred from a mention of the model
    missing_codes: tuple[float, ...] | None = None  # in place of the usual ones
    meanings: dict[str, list[ColumnMeaning]] = field(default_factory=dict)  # by heading
    descriptions: dict[str, str] = field(default_factory=dict)  # words to read with a heading

    @property
    def modelled(self) -> bool:
        return self.model is not None

    @property
    def position(self) -> tuple[float, float] | None:
        """Latitude and longitude, if the file states both."""
        if self.lat is None or self.lon is None:
            return None
        return self.lat, self.lon

    def complete_with(self, other: FileFacts) -> None:
        """Take from another statement what this one leaves open."""
        has_zone = self.clock is not None or self.zone is not None
        for name in (fact.name for fact in fields(self)):
            if getattr(self, name) is None and not (has_zone and name in ("clock", "zone")):
                setattr(self, name, getattr(other, name))


@dataclass(frozen=True)
class Sensor:
    """One instrument, and the columns that it was read from."""

    name: str
    columns: tuple[str, ...]  # two for the components of the wind
    quantity: str
    height_m: float | None
    unit: str  # in the file
    sd_column: str | None = None
    assumed: tuple[str, ...] = ()  # "unit", "height"
    remark: str = ""
    quality_columns: tuple[str, ...] = ()


@dataclass(frozen=True, eq=False)
class Record:
    """A mast's readings in m/s, degrees, °C, Pa and fractions, one row for each time stamp."""

    values: pd.DataFrame  # a column for each sensor, on the files' clock, in order of time
    deviations: pd.DataFrame  # within each record, for the sensors that log one
    sensors: tuple[Sensor, ...]
    step: pd.Timedelta | None
    facts: FileFacts
    files: tuple[Path, ...]
    found: dict[str, str]  # the format, the layout and the clock, in words
    unused: dict[str, str]  # the reason, by heading
    duplicates: int  # the number of rows that repeated a time stamp
    warnings: tuple[str, ...]
    #: The instrument's own rating of each reading, from 0 to 1, for the sensors that log one.
    quality: pd.DataFrame = field(default_factory=pd.DataFrame)

    def __getitem__(self, names: str | list[str]) -> pd.Series | pd.DataFrame:
        """The readings of these sensors, so that a user's flag can treat the record as a table."""
        return self.values[names]

    @cached_property
    def arrays(self) -> dict[str, Array]:
        """The columns of `values` by name, for calculations. They must not be changed."""
        return {name: np.ascontiguousarray(column) for name, column in self.values.items()}

    def names(self, quantity: str) -> list[str]:
        """The names of the sensors of a quantity, such as "speed" or "direction"."""
        if quantity not in QUANTITIES:
            raise ValueError(f"quantity must be one of {', '.join(QUANTITIES)}, not {quantity!r}.")
        return [sensor.name for sensor in self.sensors if sensor.quantity == quantity]

    def other_columns(self) -> set[str]:
        """The headings that hold neither the time nor a sensor's readings."""
        headings = set(self.unused)
        for sensor in self.sensors:
            headings.update(filter(None, (sensor.sd_column, *sensor.quality_columns)))
        return headings

    def height_of(self, name: str) -> float:
        """A sensor's height in m, or 0 if it has none."""
        return next(sensor.height_m or 0.0 for sensor in self.sensors if sensor.name == name)

    def anemometers(self) -> dict[float, list[str]]:
        """The anemometers at each height, from the lowest."""
        groups: list[list[str]] = []
        top_of_group = -1.0
        for name in sorted(self.names("speed"), key=self.height_of):
            if self.height_of(name) <= top_of_group:
                groups[-1].append(name)
            else:
                groups.append([name])
                top_of_group = (1 + SAME_HEIGHT) * self.height_of(name)
        return {self._mean_height(names): names for names in groups}

    def _mean_height(self, names: list[str]) -> float:
        return round(sum(map(self.height_of, names)) / len(names), 2)

    def nearest(self, quantity: str, height: float) -> pd.Series | None:
        """The readings of the sensor nearest to a height, with its gaps filled by the next."""
        names = sorted(self.names(quantity), key=lambda name: abs(self.height_of(name) - height))
        if not names:
            return None
        result = self.arrays[names[0]]
        for name in names[1:]:
            is_gap = np.isnan(result)
            if is_gap.any():
                result = np.where(is_gap, self.arrays[name], result)
        return pd.Series(result, self.values.index)
