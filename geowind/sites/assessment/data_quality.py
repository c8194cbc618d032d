"""What was read, what the quality flags removed, and how much of each month is left."""

import math
from contextlib import suppress
from dataclasses import asdict
from datetime import timezone
from typing import Any

import numpy as np
import pandas as pd

from geowind.resource import fit_weibull
from geowind.resource.reductions import without_gaps
from geowind.sites.assessment.periods import calendar_hours
from geowind.sites.assessment.result import LeftOut
from geowind.sites.assessment.site import MastSite
from geowind.sites.mast import Mast
from geowind.sites.series.time_zones import zone_name


def record_summary(mast: Mast) -> dict[str, Any] | None:
    """The measured period on the logger's own clock, and how the data were read."""
    series = mast.series
    if series is None:
        return None
    raw = series.raw
    start, end = raw.values.index[[0, -1]]
    expected_records = (end - start) / raw.step + 1 if raw.step else 1
    utc_offset = raw.facts.clock
    zone = None if utc_offset is None else timezone(utc_offset)
    return {
        "start": start.tz_localize(zone).isoformat(),
        "end": end.tz_localize(zone).isoformat(),
        "step_minutes": raw.step.total_seconds() / 60 if raw.step else None,
        "coverage": min(series.speeds[mast.top.height_m].count() / expected_records, 1.0),
        "file_time_zone": None if utc_offset is None else zone_name(utc_offset),
        "time_zone": series.local_time,
        "files": [file.name for file in raw.files],
        "found": raw.found,
        "unused_columns": raw.unused,
    }


def long_term_summary(mast: Mast) -> dict[str, Any] | None:
    """The single figures of the long-term correction."""
    if mast.long_term is None:
        return None
    summary = asdict(mast.long_term)
    del summary["lines"], summary["warnings"]
    return summary


def long_term_lines(site: MastSite) -> pd.DataFrame:
    """The regression lines between the mast and its reference."""
    # Without a time series, `site.series` gives that as the reason.
    if site.series and site.mast.long_term:
        return pd.DataFrame(site.mast.long_term.lines)
    raise LeftOut("No long-term reference was given.")


def sensors(site: MastSite) -> pd.DataFrame:
    """What each column was taken to hold, and each anemometer's figures before any flag."""
    series = site.series
    rows = []
    for sensor in series.raw.sensors:
        values = without_gaps(series.raw.arrays[sensor.name])
        mean = k = c = math.nan
        if sensor.quantity == "speed" and values.size:
            mean = values.mean()
            with suppress(ValueError):
                k, c, _ = fit_weibull(values[values >= 0])
        remarks = [sensor.remark] if sensor.remark else []
        remarks += [f"{name} assumed" for name in sensor.assumed]
        remarks += [f"rated by {heading}" for heading in sensor.quality_columns]
        rows.append(
            {
                "column": sensor.name,
                "quantity": sensor.quantity.replace("_", " "),
                "height_m": sensor.height_m,
                "unit": sensor.unit,
                "sd_column": sensor.sd_column,
                "remark": "; ".join(remarks),
                "n_read": len(values),
                "n_valid": int(series.clean.values[sensor.name].count()),
                "mean_speed": mean,
                "weibull_k": k,
                "weibull_c": c,
            }
        )
    return pd.DataFrame(rows)


def flags(site: MastSite) -> pd.DataFrame:
    """What each flag removed from each sensor. A reading counts only under its first flag."""
    series = site.series
    rows = []
    duplicates = series.raw.duplicates
    if duplicates:
        rows.append(("duplicate", "all", duplicates, duplicates / (duplicates + len(series.times))))
    readings = series.raw.values.count()
    for flag, counts in series.removed.items():
        for sensor, count in counts.items():
            if count:
                rows.append((flag, sensor, int(count), count / readings[sensor]))
    return pd.DataFrame(rows, columns=["flag", "column", "n_removed", "removed_share"])


def exclusions(site: MastSite) -> pd.DataFrame:
    """Each period that the user excluded, and the number of records in it."""
    raw = site.series.raw
    rows = []
    for period in site.series.exclusions:
        readings = raw.values.iloc[period.rows(raw)][period.sensors(raw)]
        rows.append(
            {
                "sensor": period.sensor or "all",
                "start": period.start.isoformat(" ") if period.start else None,
                "stop": period.stop.isoformat(" ") if period.stop else None,
                "reason": period.reason,
                "n_removed": int(readings.notna().any(axis=1).sum()),
            }
        )
    return pd.DataFrame(rows)


def coverage(site: MastSite) -> pd.DataFrame:
    """For each month and height, the share of the time steps that was logged and that is valid."""
    series = site.series
    if series.raw.step is None:
        raise LeftOut("A single record has no time step.")
    record_months = series.month_of_each_record
    months = np.arange(record_months[0], record_months[-1] + 1)
    month_index = (record_months - months[0]).astype(int)
    hours = calendar_hours(site, months)
    expected_records = hours / (series.raw.step / pd.Timedelta(hours=1))
    tables = []
    for height, anemometers in series.raw.anemometers().items():
        columns = {"height_m": height, "period": months.astype(str)}
        for column, record in (("logged_share", series.raw), ("coverage", series.clean)):
            has_speed = ~np.all([np.isnan(record.arrays[name]) for name in anemometers], axis=0)
            columns[column] = np.minimum(np.bincount(month_index, has_speed) / expected_records, 1)
        tables.append(pd.DataFrame(columns))
    return pd.concat(tables, ignore_index=True)
