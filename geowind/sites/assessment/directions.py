"""The wind and the terrain by direction: wind roses and WAsP histograms."""

from itertools import pairwise
from typing import NamedTuple

import numpy as np
import pandas as pd

from geowind import resource
from geowind._arrays import Array
from geowind.errors import some_of
from geowind.sites.assessment.distributions import speed_samples
from geowind.sites.assessment.result import LeftOut, join_heights
from geowind.sites.assessment.site import MastSite
from geowind.sites.histogram import MODELLED_MARK, Histogram, bin_record, tab_text
from geowind.sites.mast import Mast
from geowind.terrain.exposure import rose_of
from geowind.terrain.footprint import DIRECTIONS

_SPEED_BANDS = (0, 3, 6, 9, 12, np.inf)  # m/s
#: A larger relative change of the mean, and a larger share with no direction, get a warning.
_CHANGED_MEAN = 0.01
_MANY_WITHOUT_DIRECTION = 0.05


class TabFiles(NamedTuple):
    texts: dict[str, str]  # by height, such as "80m"
    warnings: list[str]  # where they differ from the series


class _RoseSample(NamedTuple):
    speeds: Array
    directions: Array
    weights: Array


def rose(site: MastSite) -> pd.DataFrame:
    """Each sector's share of time and energy. A series' calendar months have equal weight."""
    samples = _rose_samples(site)
    return join_heights({height: _wind_rose(site, height, samples[height]) for height in samples})


def rose_by_speed(site: MastSite) -> pd.DataFrame:
    """At the top height, the share of time in each sector and band of speed."""
    samples = _rose_samples(site)
    height = site.mast.top.height_m if site.mast.top.height_m in samples else max(samples)
    speeds, directions, weights = samples[height]
    is_used = (speeds > 0) & ~np.isnan(directions)
    total_weight = weights[is_used].sum()
    bands = []
    for low, high in pairwise(_SPEED_BANDS):
        rows = np.flatnonzero(is_used & (speeds >= low) & (speeds < high))
        band = _RoseSample(speeds[rows], directions[rows], weights[rows])
        table = _wind_rose(site, height, band)
        shares = table["time_share"].fillna(0) * band.weights.sum() / total_weight
        bands.append(table[["direction"]].assign(speed_from=low, time_share=shares))
    return join_heights({height: pd.concat(bands)})


def terrain_by_sector(site: MastSite, hub_height: float) -> pd.DataFrame:
    """The roughness upwind and the speed-up at hub height, for wind from each sector."""
    if not site.has_layers:
        raise LeftOut("The mast has no terrain layers.")
    exposures = []
    for direction in DIRECTIONS:
        one_sector = rose_of(np.array([direction]), np.ones(1))
        exposures.append(site.ground.facing(one_sector)[0])
    return pd.DataFrame(
        {
            "direction": DIRECTIONS,
            "roughness": [float(exposure.roughness(hub_height)) for exposure in exposures],
            "speed_up": [float(exposure.speed_up(hub_height)) for exposure in exposures],
        }
    )


def tab_files(site: MastSite) -> TabFiles:
    """A WAsP file for each height of the mast that has directions."""
    mast = site.mast
    files = TabFiles({}, [])
    try:
        samples = _rose_samples(site)
    except LeftOut:
        return files
    changed_means = []
    without_direction = []
    for height, (speeds, directions, weights) in samples.items():
        if height not in mast.heights:  # a sensor with too few valid records
            continue
        bins = _histogram(site, height)
        if bins is None:
            long_term_speeds = speeds * mast.long_term_factor
            bins = bin_record(long_term_speeds, directions, weights, site.analysis.sectors)
        if bins is None:
            continue
        title = _tab_title(mast, height)
        files.texts[f"{height:g}m"] = tab_text(title, mast.lat, mast.lon, height, bins)
        change = bins.mean_speed / mast.nearest_climate(height).mean_speed - 1
        if abs(change) > _CHANGED_MEAN:
            changed_means.append(f"{change:+.1%} at {height:g} m")
        share = weights[(speeds > 0) & np.isnan(directions)].sum()
        if share > _MANY_WITHOUT_DIRECTION:
            without_direction.append(f"{share:.0%} at {height:g} m")
    if without_direction:
        files.warnings.append(
            f"Some of the wind has no direction ({some_of(without_direction, 4)}). The wind rose "
            "leaves it out. The .tab file keeps it, with the directions of similar speeds."
        )
    if changed_means:
        files.warnings.append(
            "The .tab file has bins of 1 m/s, so its mean speed differs from that of the series: "
            f"{some_of(changed_means, 4)}."
        )
    return files


def _tab_title(mast: Mast, height: float) -> str:
    """The format has no other place to say that its wind is not as measured."""
    parts = [mast.name, f"{height:g} m"]
    if mast.is_modelled:
        parts.append(MODELLED_MARK)
    if mast.long_term_factor != 1:
        parts.append(f"scaled to the long term by {mast.long_term_factor:.3f}")
    return f"{', '.join(parts)} (geowind)"


def _histogram(site: MastSite, height: float) -> Histogram | None:
    return site.mast.nearest_climate(height).histogram


def _rose_samples(site: MastSite) -> dict[float, _RoseSample]:
    """The sample of each height that has wind from a known direction."""
    samples = {}
    for height, sample in speed_samples(site).items():
        bins = _histogram(site, height)
        if bins:
            samples[height] = _RoseSample(*bins.sample())
            continue
        directions = site.series.nearest("direction", height)
        if directions is not None and ((sample.speeds > 0) & ~np.isnan(directions)).any():
            samples[height] = _RoseSample(sample.speeds, directions, site.series.weights[height])
    if not samples:
        raise LeftOut("The record has no wind with a direction.")
    return samples


def _wind_rose(site: MastSite, height: float, sample: _RoseSample) -> pd.DataFrame:
    """A histogram keeps its own sectors, because they cannot be split."""
    bins = _histogram(site, height)
    sectors = bins.sectors if bins else site.analysis.sectors
    offset = bins.first_direction if bins else 0
    table = resource.wind_rose(
        sample.speeds, sample.directions - offset, sectors, weights=sample.weights
    )
    return table.assign(direction=(table["direction"] + offset) % 360)
