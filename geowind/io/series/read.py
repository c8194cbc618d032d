"""From a mast's files or DataFrames to one record: the steps of reading, in their order."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from geowind.errors import TableError, did_you_mean, some_of
from geowind.io.series.campbell import read_wind_vectors
from geowind.io.series.clock import Clock, read_clock
from geowind.io.series.files import SeriesSource, path_of, read_sheets
from geowind.io.series.joining import (
    joined_facts,
    joined_sensors,
    repeated_stamp_warnings,
    without_repeated_stamps,
)
from geowind.io.series.models import mark_models
from geowind.io.series.one_mast import check_one_mast
from geowind.io.series.position_columns import read_position_columns
from geowind.io.series.quality import read_quality
from geowind.io.series.sensors import Readings, read_sensors
from geowind.io.series.sheet import Sheet
from geowind.io.series.task43 import apply_task43, read_task43
from geowind.io.series.usable_sensors import usable_sensors
from geowind.project.series import ReadingOptions, option
from geowind.resource.statistics import time_step
from geowind.sites.series.flags import flag_duplicates
from geowind.sites.series.record import Record, Sensor
from geowind.sites.series.steps import time_step_warnings


def read_record(
    sources: Sequence[SeriesSource],
    options: ReadingOptions,
    position: tuple[float, float] | None = None,
    needs_heights: bool = True,
) -> Record:
    """Read and join the data of one mast. `position` picks the cell of a gridded file.

    A record that is only to be described can do without the heights of its anemometers.
    """
    files = tuple(path_of(source) for source in sources)
    sheets = _described_sheets(sources, options, position)
    clock = read_clock(sheets, options)
    readings = _read_each_sheet(sheets, clock, options)
    mark_models(sheets, readings, options)
    check_one_mast(sheets, readings, options)
    warnings = [warning for sheet in sheets for warning in sheet.warnings]

    facts = replace(joined_facts(sheets), clock=clock.utc_offset)
    sensors = joined_sensors(sheets, readings)
    values = pd.concat([pd.DataFrame(part.values, part.times, copy=False) for part in readings])
    deviations = pd.concat(
        [pd.DataFrame(part.deviations, part.times, copy=False) for part in readings]
    )
    duplicate_count = int(flag_duplicates(values).sum())
    warnings += repeated_stamp_warnings(files[0], values)
    values = without_repeated_stamps(values)
    deviations = without_repeated_stamps(deviations)

    other_columns = _columns_with_reasons(sheets, readings, clock)
    usable = usable_sensors(files[0], sensors, values, facts, options, other_columns, needs_heights)
    warnings += usable.warnings
    names = [sensor.name for sensor in usable.sensors]

    if options.step_minutes:
        step = pd.Timedelta(minutes=options.step_minutes)
    else:
        step = time_step(values.index)
    warnings += time_step_warnings(values.index, step)
    detected = {"format": facts.format, **sheets[0].detected, **clock.detected}
    missing_codes = sorted({code for part in readings for code in part.missing_codes})
    if missing_codes:
        detected["missing values"] = ", ".join(f"{code:g}" for code in missing_codes)
    return Record(
        quality=_joined_quality(readings, values.index, names),
        values=values[names],
        deviations=deviations[[name for name in names if name in deviations]],
        sensors=tuple(usable.sensors),
        step=step,
        facts=facts,
        files=files,
        found=detected,
        unused=_without_columns_of(usable.sensors, other_columns | usable.left_out),
        duplicates=duplicate_count,
        warnings=tuple(dict.fromkeys(warnings)),
    )


def _described_sheets(
    sources: Sequence[SeriesSource], options: ReadingOptions, position: tuple[float, float] | None
) -> list[Sheet]:
    """The sheets, with what any Task 43 metadata say about them."""
    metadata = read_task43(options.metadata) if options.metadata else None
    if metadata:
        position = position or metadata.position
    sheets = read_sheets(sources, options, position)
    _check_named_columns(sheets, options)
    if metadata:
        for sheet in sheets:
            apply_task43(sheet, metadata)
    for sheet in sheets:
        read_wind_vectors(sheet, options)
        read_position_columns(sheet)
    return sheets


def _joined_quality(readings: list[Readings], times: pd.Index, names: list[str]) -> pd.DataFrame:
    if not any(part.quality for part in readings):
        return pd.DataFrame()
    quality = pd.concat([pd.DataFrame(part.quality, part.times) for part in readings])
    rated_names = [name for name in names if name in quality]
    return without_repeated_stamps(quality)[rated_names].reindex(times)


def _check_named_columns(sheets: list[Sheet], options: ReadingOptions) -> None:
    headings = {heading.casefold(): heading for sheet in sheets for heading in sheet.cells.columns}
    for name in options.columns:
        if name.casefold() not in headings:
            known = list(headings.values())
            raise TableError(
                sheets[0].path,
                f"it has no column '{name}', which {option('columns')} names",
                f"{did_you_mean(name, known)}It has {some_of(known, 20)}.",
            )


def _read_each_sheet(sheets: list[Sheet], clock: Clock, options: ReadingOptions) -> list[Readings]:
    """The readings of each sheet. Its rows without a time are dropped."""
    readings = []
    for sheet, times, time_headings in zip(sheets, clock.times, clock.headings, strict=True):
        has_time = ~np.isnat(times)
        if not has_time.all():
            sheet.cells = sheet.cells[has_time]
        index = pd.DatetimeIndex(times[has_time])
        readings.append(read_sensors(sheet, index, time_headings, options))
        read_quality(sheet, readings[-1], time_headings, options)
    return readings


def _columns_with_reasons(
    sheets: list[Sheet], readings: list[Readings], clock: Clock
) -> dict[str, str]:
    """Every heading but those of the time, with the reason why it is not used if one is known."""
    reasons = {heading: "" for sheet in sheets for heading in sheet.cells.columns}
    for part in readings:
        reasons |= part.unused
    time_headings = {heading for headings in clock.headings for heading in headings}
    return {heading: why for heading, why in reasons.items() if heading not in time_headings}


def _without_columns_of(sensors: list[Sensor], reasons: dict[str, str]) -> dict[str, str]:
    used = {h for s in sensors for h in (*s.columns, s.sd_column, *s.quality_columns)}
    return {heading: why for heading, why in reasons.items() if heading not in used}
