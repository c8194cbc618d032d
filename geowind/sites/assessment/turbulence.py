"""Turbulence intensity by wind speed, and the IEC category that covers it."""

import pandas as pd

from geowind import resource
from geowind.resource.turbulence import CATEGORIES
from geowind.sites.assessment.result import LeftOut, join_heights
from geowind.sites.assessment.site import MastSite

_TEN_MINUTES = pd.Timedelta(minutes=10)


def by_speed(site: MastSite) -> pd.DataFrame:
    """The intensity in each bin of speed at each height, beside the limit of each category."""
    series = site.series
    tables = {}
    for height in series.speeds:
        deviations = series.deviations(height)
        if deviations is None:
            continue
        table = resource.turbulence_by_speed(series.speeds[height], deviations)
        bin_speeds = table["speed"].to_numpy()
        for name in CATEGORIES:
            column = f"limit_{name.lower().replace('+', '_plus')}"
            table[column] = resource.iec_turbulence_limit(bin_speeds, name)
        tables[height] = table
    if all(table.empty for table in tables.values()):
        raise LeftOut("The record has no standard deviation of speed within its time steps.")
    if series.raw.step != _TEN_MINUTES:
        raise LeftOut(
            "Turbulence intensity is defined for 10-minute records, and this series has another "
            "time step."
        )
    return join_heights(tables)


def category(table: pd.DataFrame, hub_height: float, iec_wind_class: str) -> str | None:
    """The IEC category at the height of a `by_speed` table that is nearest to the hub."""
    nearest = min(table["height_m"], key=lambda height: abs(height - hub_height))
    return resource.iec_turbulence_category(table[table["height_m"] == nearest], iec_wind_class)
