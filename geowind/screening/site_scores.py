"""Score a farm around every cell at once, with moving sums over a square."""

import math

import numpy as np
from scipy import ndimage

from geowind._arrays import Array, LayerValues
from geowind.screening.farm import DISTANCES, FarmModel, with_p90_capacity_factor

#: A farm's square may be enlarged until it has twice the farm's area.
LARGEST_SIDE_RATIO = math.sqrt(2)

# Moving sums only estimate the usable area, so the largest square must hold a little more.
_AREA_ALLOWANCE = 1.02
# A square that is half unusable needs longer cables. It counts as this much more expensive.
_SPRAWL_COST = 0.01


def scoring_margin(farm: FarmModel, resolution: float) -> int:
    """How many cells around its centre a farm can reach."""
    largest_half_side = LARGEST_SIDE_RATIO * math.sqrt(farm.choices.farm_area) / 2
    return math.ceil(largest_half_side / resolution) + 1


def scored_layers(farm: FarmModel) -> set[str]:
    """The layers that `site_scores` reads, if the atlas has them."""
    return {"excluded_by", "capacity_factor", "lcoe", "lcoe_p90", *DISTANCES, *farm.weights}


def site_scores(layers: LayerValues, resolution: float, farm: FarmModel) -> Array:
    """The score of a farm centred on each cell. It is infinite where no farm fits."""
    is_usable = layers["excluded_by"] == 0
    half_side = math.sqrt(farm.choices.farm_area) / 2 / resolution  # in cells
    farm_cells = (2 * half_side) ** 2
    usable_in_largest_square = _square_sums(is_usable, LARGEST_SIDE_RATIO * half_side)
    fits = is_usable & (usable_in_largest_square > _AREA_ALLOWANCE * farm_cells)
    usable_cells = _square_sums(is_usable, half_side)[fits]

    layers = with_p90_capacity_factor(layers)
    needed = {"capacity_factor", "capacity_factor_p90", *DISTANCES, *farm.weights}
    needed -= {"lcoe", "lcoe_p90"}  # a farm's costs come from its mean capacity factors
    means = {}
    for name in needed & set(layers):
        usable_values = np.where(is_usable, layers[name], 0.0)
        means[name] = _square_sums(usable_values, half_side)[fits] / usable_cells

    unusable_share = 1 - usable_cells / farm_cells
    scores = np.full(is_usable.shape, np.inf)
    scores[fits] = farm.score(means) + 2 * _SPRAWL_COST * unusable_share
    # Rounding lets equal sites tie, so that their order does not depend on the last digit.
    return np.where(np.isnan(scores), np.inf, scores.round(6))


def _square_sums(values: Array, half_side: float) -> Array:
    """The sum over a square around each cell. Cells on its rim count by the part inside it."""
    sums = np.asarray(values, float)
    if half_side <= 0.5:
        return sums * (2 * half_side) ** 2
    whole_cells = 2 * int(half_side - 0.5) + 1
    rim_share = (half_side - 0.5) % 1
    to_rim = whole_cells // 2 + 1
    # Along the rows twice, with the array turned in between, is faster than down the columns.
    for _ in range(2):
        along = np.ascontiguousarray(sums)
        sums = whole_cells * ndimage.uniform_filter1d(along, whole_cells, mode="constant")
        rim = rim_share * along
        sums[:, to_rim:] += rim[:, :-to_rim]
        sums[:, :-to_rim] += rim[:, to_rim:]
        sums = sums.T
    return sums
