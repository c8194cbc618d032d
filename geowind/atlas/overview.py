"""Headline figures of an atlas, added up block by block."""

from collections import Counter
from functools import partial
from typing import Any

import numpy as np

from geowind._arrays import Array, LayerValues
from geowind.atlas.cells import Cells
from geowind.atlas.metadata import AtlasMetadata
from geowind.atlas.model import SUPPORTED
from geowind.atlas.store import Step
from geowind.raster.grid import Grid
from geowind.resource.classes import CLASS_NAMES

_MAIN_LAYERS = ("mean_speed", "speed_uncertainty", "capacity_factor", "lcoe", "lcoe_p90")
_LAYERS = (*_MAIN_LAYERS, "mast_support", "wind_class")
_AREAS = ("area_km2", "extrapolated_km2", "below_tariff_km2", "below_tariff_p90_km2")
_WIND_CLASSES = range(1, len(CLASS_NAMES) + 1)
_QUANTILES = {"low": 0.05, "median": 0.5, "high": 0.95}
# Percentiles come from histograms, because a large atlas cannot be sorted in memory.
_BIN_EDGES = np.geomspace(1e-4, 1e6, 50_001)  # steps of 0.05%


def overview(cells: Cells) -> dict[str, Any]:
    """Areas in km², and the 5th, 50th and 95th percentile of the main layers."""
    counts: Counter[str] = Counter()
    histograms = {name: np.zeros(_BIN_EDGES.size, int) for name in _MAIN_LAYERS}
    for _, sums in cells.results(overview_step(cells.metadata), "Adding up cells"):
        counts.update({key: int(count) for key, count in sums.items() if key not in histograms})
        for name, histogram in histograms.items():
            bins, bin_counts = sums[name]
            histogram[bins] += bin_counts

    cell_km2 = (cells.grid.resolution / 1000) ** 2
    return {
        **{key: counts[key] * cell_km2 for key in _AREAS},
        "wind_class_km2": {str(number): counts[str(number)] * cell_km2 for number in _WIND_CLASSES},
        **{name: _percentiles(histogram) for name, histogram in histograms.items()},
    }


def overview_step(metadata: AtlasMetadata) -> Step:
    return Step("overview", partial(_block_sums, metadata.tariff), layers=_LAYERS)


def _block_sums(tariff: float, block: Grid, layers: LayerValues) -> dict[str, Array]:
    is_mapped = np.isfinite(layers["mean_speed"])
    mapped = {name: layers[name][is_mapped] for name in _LAYERS}
    counts = _count_area_cells(mapped, tariff)
    for number in _WIND_CLASSES:
        counts[str(number)] = int(np.count_nonzero(mapped["wind_class"] == number))
    histograms = {name: _filled_bins(mapped[name]) for name in _MAIN_LAYERS}
    return {key: np.asarray(count) for key, count in counts.items()} | histograms


def _count_area_cells(layers: LayerValues, tariff: float) -> dict[str, int]:
    """The number of cells in each of the headline areas, under that area's key."""
    return {
        "area_km2": layers["mean_speed"].size,
        "extrapolated_km2": int((layers["mast_support"] < SUPPORTED).sum()),
        "below_tariff_km2": int((layers["lcoe"] < tariff).sum()),
        "below_tariff_p90_km2": int((layers["lcoe_p90"] < tariff).sum()),
    }


def _filled_bins(values: Array) -> Array:
    """Two rows: the bins that hold values, and their counts. A bin reaches up to its edge."""
    lowest, second = _BIN_EDGES[:2]
    positions = np.log(np.maximum(values.astype(float), lowest) / lowest) / np.log(second / lowest)
    # fmin puts NaN, the cost of a cell with no energy, into the highest bin.
    counts = np.bincount(np.fmin(np.ceil(positions), _BIN_EDGES.size - 1).astype(int))
    bins = np.flatnonzero(counts)
    return np.array([bins, counts[bins]], np.int32)


def _percentiles(histogram: Array) -> dict[str, float]:
    cumulative = np.cumsum(histogram)
    percentiles = {}
    for label, quantile in _QUANTILES.items():
        value = _BIN_EDGES[np.searchsorted(cumulative, quantile * cumulative[-1])]
        percentiles[label] = float(f"{value:.4g}")  # the bins are no finer than four digits
    return percentiles
