"""Add up every cell: the area that each rule removes, the potential, and the supply curve."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pandas as pd
import shapely

from geowind._arrays import Array, LayerValues
from geowind.atlas.cells import Cells
from geowind.atlas.exclusion_codes import is_excluded_by, layers_of
from geowind.atlas.metadata import AtlasMetadata, StoredRule
from geowind.atlas.model import SUPPORTED
from geowind.atlas.store import Step
from geowind.raster.grid import Grid
from geowind.raster.rasterize import burn
from geowind.resource import annual_energy
from geowind.resource.classes import CLASS_NAMES
from geowind.screening.context import ScreeningContext
from geowind.screening.farm import DISTANCES, FarmModel, with_p90_capacity_factor
from geowind.screening.land_layers import NamedAreas

_LAYERS = ("wind_class", "capacity_factor", "lcoe", "lcoe_p90", "mast_support")
_POTENTIAL_COLUMNS = (
    "area_km2",
    "available_km2",
    "capacity_gw",
    "energy_twh",
    "below_tariff_gw",
    "below_tariff_twh",
    "below_tariff_p90_gw",
    "below_tariff_supported_gw",
)
_SUPPLY_COLUMNS = ("capacity_gw", "energy_twh", "capacity_p90_gw", "energy_p90_twh", "supported_gw")
# The supply curve has bins of 1 USD/MWh up to this cost. One more bin takes all that costs more.
_HIGHEST_LCOE = 1000
_OUTSIDE_ALL_ZONES = "(elsewhere)"


class Totals(NamedTuple):
    exclusions: pd.DataFrame
    potential: pd.DataFrame
    supply_curve: pd.DataFrame


class _BlockCells(NamedTuple):
    """The mapped cells of one block. An excluded cell has no capacity and no energy."""

    block: Grid
    is_mapped: Array  # for the whole block; the other arrays have a value for each mapped cell
    exclusions: LayerValues  # the layers of the rules' codes, in the excluded cells
    wind_class: Array
    is_supported: Array
    area_km2: Array
    available_km2: Array
    capacity_gw: Array
    energy_twh: Array
    energy_p90_twh: Array
    lcoe: Array
    lcoe_p90: Array


def region_totals(cells: Cells, context: ScreeningContext) -> Totals:
    """The three tables of totals."""
    step = totals_step(cells.metadata, context)
    group_names = _group_names(cells.metadata.name, context.zones)
    sums = {
        "excluded": np.zeros((2, len(context.rules))),
        "supply": np.zeros((len(_SUPPLY_COLUMNS), _HIGHEST_LCOE + 1)),
    }
    for kind, names in group_names.items():
        sums[kind] = np.zeros((len(_POTENTIAL_COLUMNS), len(names)))
    for _, block_sums in cells.results(step, "Adding up cells"):
        for key, total in sums.items():
            total += block_sums[key]

    region_km2 = sums["region"][_POTENTIAL_COLUMNS.index("area_km2"), 0]
    return Totals(
        exclusions=_exclusion_table(context.rules, sums["excluded"], cells.grid, region_km2),
        potential=_potential_table(group_names, sums),
        supply_curve=_supply_curve(sums["supply"]),
    )


def totals_step(metadata: AtlasMetadata, context: ScreeningContext) -> Step:
    wanted = (*layers_of(context.rules), *_LAYERS, *DISTANCES)
    names = tuple(name for name in wanted if name in metadata.layers)
    sums = _BlockSums(names, context.rules, context.zones, context.regional_farm_model)
    return Step("totals", sums, layers=names)


@dataclass(frozen=True, eq=False)
class _BlockSums:
    """What one block adds to the totals."""

    layer_names: tuple[str, ...]
    rules: list[StoredRule]
    zones: dict[str, NamedAreas]
    farm: FarmModel

    def __call__(self, block: Grid, layers: LayerValues) -> dict[str, Array]:
        layers = {name: layers[name] for name in self.layer_names}
        cells = _mapped_cells(block, layers, layers_of(self.rules), self.farm)
        sums = {
            "excluded": _count_excluded(cells, self.rules),
            "supply": np.array(_supply_by_cost(cells)),
        }
        amounts = _potential_of_cells(cells, self.farm.tariff)
        group_names = _group_names("", self.zones)
        for kind, groups in _group_numbers(cells, self.zones).items():
            sums[kind] = _sums_by_group(groups, amounts, len(group_names[kind]))
        return sums


def _group_names(region_name: str, all_zones: dict[str, NamedAreas]) -> dict[str, list[str]]:
    return {
        "region": [region_name],
        "class": [str(number) for number in range(1, len(CLASS_NAMES) + 1)],
        **{kind: [_OUTSIDE_ALL_ZONES, *zones] for kind, zones in all_zones.items()},
    }


def _sums_by_group(groups: Array, amounts: list[Array], group_count: int) -> Array:
    """Neighbouring cells mostly share a group. Adding up such runs first is much quicker."""
    starts = np.flatnonzero(np.diff(groups, prepend=-1))
    run_sums = [np.add.reduceat(amount, starts) for amount in amounts]
    return np.array([np.bincount(groups[starts], sums, group_count) for sums in run_sums])


def _cell_km2(grid: Grid) -> float:
    return (grid.resolution / 1000) ** 2


def _mapped_cells(
    block: Grid, layers: LayerValues, code_layers: list[str], farm: FarmModel
) -> _BlockCells:
    is_mapped = np.isfinite(layers["excluded_by"]) & np.isfinite(layers["wind_class"])
    layers = {name: values[is_mapped].astype(float) for name, values in layers.items()}
    layers = with_p90_capacity_factor(layers)

    cell_km2 = _cell_km2(block)
    available_km2 = np.where(layers["excluded_by"] <= 0, cell_km2, 0.0)
    capacity_gw = available_km2 * farm.choices.mw_per_km2 / 1000
    costs = farm.costs(layers)
    return _BlockCells(
        block=block,
        is_mapped=is_mapped,
        exclusions={name: layers[name][layers["excluded_by"] > 0] for name in code_layers},
        wind_class=layers["wind_class"],
        is_supported=layers["mast_support"] >= SUPPORTED,
        area_km2=np.full(available_km2.size, cell_km2),
        available_km2=available_km2,
        capacity_gw=capacity_gw,
        # The formula turns kW into MWh, and so it turns GW into TWh.
        energy_twh=np.asarray(annual_energy(layers["capacity_factor"], capacity_gw)),
        energy_p90_twh=np.asarray(annual_energy(layers["capacity_factor_p90"], capacity_gw)),
        lcoe=np.asarray(costs["lcoe"]),
        lcoe_p90=np.asarray(costs["lcoe_p90"]),
    )


def _count_excluded(cells: _BlockCells, rules: list[StoredRule]) -> Array:
    """Two rows: the cells that each rule excludes, and those that no other rule excludes too."""
    is_excluded = np.array([is_excluded_by(rule, cells.exclusions) for rule in rules])
    is_alone = is_excluded & (is_excluded.sum(axis=0) == 1)
    return np.array([is_excluded.sum(axis=1), is_alone.sum(axis=1)])


def _potential_of_cells(cells: _BlockCells, tariff: float) -> list[Array]:
    """What each cell adds to each of `_POTENTIAL_COLUMNS`."""
    is_below_tariff = cells.lcoe < tariff
    amounts = {
        "area_km2": cells.area_km2,
        "available_km2": cells.available_km2,
        "capacity_gw": cells.capacity_gw,
        "energy_twh": cells.energy_twh,
        "below_tariff_gw": cells.capacity_gw * is_below_tariff,
        "below_tariff_twh": cells.energy_twh * is_below_tariff,
        "below_tariff_p90_gw": cells.capacity_gw * (cells.lcoe_p90 < tariff),
        "below_tariff_supported_gw": cells.capacity_gw * (is_below_tariff & cells.is_supported),
    }
    return [amounts[name] for name in _POTENTIAL_COLUMNS]


def _supply_by_cost(cells: _BlockCells) -> list[Array]:
    """What the block adds to each of `_SUPPLY_COLUMNS`, in each bin of cost."""
    # fmin also puts NaN, the cost of a cell with no energy, into the last bin.
    p50_bins = np.fmin(cells.lcoe, _HIGHEST_LCOE).astype(int)
    p90_bins = np.fmin(cells.lcoe_p90, _HIGHEST_LCOE).astype(int)
    bin_count = _HIGHEST_LCOE + 1
    supply = {
        "capacity_gw": np.bincount(p50_bins, cells.capacity_gw, bin_count),
        "energy_twh": np.bincount(p50_bins, cells.energy_twh, bin_count),
        "capacity_p90_gw": np.bincount(p90_bins, cells.capacity_gw, bin_count),
        "energy_p90_twh": np.bincount(p90_bins, cells.energy_p90_twh, bin_count),
        "supported_gw": np.bincount(p50_bins, cells.capacity_gw * cells.is_supported, bin_count),
    }
    return [supply[name] for name in _SUPPLY_COLUMNS]


def _group_numbers(cells: _BlockCells, all_zones: dict[str, NamedAreas]) -> dict[str, Array]:
    """For each way to divide the region, the number of the group that each cell belongs to."""
    groups = {
        "region": np.zeros(cells.wind_class.size, int),
        "class": cells.wind_class.astype(int) - 1,
    }
    for kind, zones in all_zones.items():
        shapes = np.array(list(zones.values()), object)
        # Small zones are drawn last, so that a zone within another one keeps its cells.
        largest_first = np.argsort(-shapely.area(shapes), kind="stable")
        zone_numbers = burn(shapes[largest_first], cells.block, largest_first + 1)
        groups[kind] = zone_numbers[cells.is_mapped]
    return groups


def _exclusion_table(
    rules: list[StoredRule], excluded_cells: Array, grid: Grid, region_km2: float
) -> pd.DataFrame:
    area_km2, alone_km2 = excluded_cells * _cell_km2(grid)
    share = area_km2 / max(region_km2, _cell_km2(grid))  # a blank region has no area
    return pd.DataFrame(rules).assign(area_km2=area_km2, share=share, alone_km2=alone_km2)


def _potential_table(group_names: dict[str, list[str]], sums: dict[str, Array]) -> pd.DataFrame:
    """A row for the region, for every wind class, and for each zone that has mapped cells."""
    rows = []
    for kind, names in group_names.items():
        for name, group_sums in zip(names, sums[kind].T, strict=True):
            totals = dict(zip(_POTENTIAL_COLUMNS, group_sums, strict=True))
            if totals["area_km2"] or kind in ("region", "class"):
                rows.append({"by": kind, "name": name, **totals})
    return pd.DataFrame(rows)


def _supply_curve(supply_by_cost: Array) -> pd.DataFrame:
    """What costs less than each whole number of USD/MWh, over the range in which that changes."""
    filled_bins = np.flatnonzero(supply_by_cost[:, :_HIGHEST_LCOE].any(axis=0))
    if filled_bins.size:
        costs = np.arange(filled_bins[0], filled_bins[-1] + 2)
    else:
        costs = np.array([], int)
    # With a leading column of zeros, column N holds the sum of the bins below N.
    supply_below = np.cumsum(np.pad(supply_by_cost, ((0, 0), (1, 0))), axis=1)
    columns = dict(zip(_SUPPLY_COLUMNS, supply_below[:, costs], strict=True))
    return pd.DataFrame({"lcoe": costs.astype(float), **columns})
