"""Power lines, substations and roads, and which of them suit a farm."""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
import shapely
from scipy.spatial import KDTree

from geowind._arrays import Array
from geowind._batches import batches
from geowind._caches import PicklesWithoutCaches
from geowind._shapes import densified
from geowind.project.screening import VoltageLimits
from geowind.raster.grid import Grid

KINDS = ("line", "substation", "road")

_FINEST_STEP_M = 50.0
# Far from a line, fewer points along it give the distance to 0.1%, and much sooner.
_COARSE_STEP_M = 500.0
_COARSE_BEYOND_M = 6000.0
_MOST_POINTS = 2_000_000
_VERTICES_AT_ONCE = 100_000
_SLACK = 0.002  # of a distance, which spares most of the search far from a line
_PATCH_CELLS = 4  # along its side
_PLANE_BEYOND_PATCHES = 8  # from there, the distance differs from a plane by under 0.2%
#: Where the nearest points of a patch's corners lie further apart than this share of their
#: distance, they belong to different lines. The distance then has a ridge within the patch.
_SPREAD = 0.2

#: Assumed: for a farm of up to this many MW, the lowest and the highest voltage in kV. A weaker
#: line cannot carry the power. A tap on a stronger one costs more than such a farm can bear.
_VOLTAGES_BY_SIZE = {
    10: (10, 170),
    30: (30, 170),
    60: (60, 245),
    150: (100, 245),
    400: (200, 550),
    math.inf: (300, 1200),
}


class VoltageRange(NamedTuple):
    """In kV."""

    lowest: float
    highest: float

    @classmethod
    def for_farm(cls, capacity_mw: float, stated: VoltageLimits) -> VoltageRange:
        size = min(limit for limit in _VOLTAGES_BY_SIZE if capacity_mw <= limit)
        lowest, highest = _VOLTAGES_BY_SIZE[size]
        # Where the user states one limit, the assumed other one must not contradict it.
        if stated.min_kv is not None and stated.min_kv > highest:
            highest = _VOLTAGES_BY_SIZE[math.inf][1]
        if stated.max_kv is not None and stated.max_kv < lowest:
            lowest = 0
        return cls(
            lowest if stated.min_kv is None else stated.min_kv,
            highest if stated.max_kv is None else stated.max_kv,
        )

    def __str__(self) -> str:
        return f"{self.lowest:,g} to {self.highest:,g} kV"


@dataclass(frozen=True, eq=False)
class Network(PicklesWithoutCaches):
    """Power lines, substations or roads. Each array has one value for each feature."""

    kind: str  # one of `KINDS`
    shapes: Array
    names: Array  # each may be empty
    voltages_kv: Array  # NaN where it is not known
    is_direct_current: Array
    is_bundled: bool = False

    def __len__(self) -> int:
        return len(self.shapes)

    def suits(self, voltages: VoltageRange) -> Array:
        """Whether a farm can join each feature. One of unknown voltage is taken to suit."""
        is_unsuitable = self.is_direct_current | (self.voltages_kv < voltages.lowest)
        if self.kind == "line":  # a substation has transformers to its lower voltages
            is_unsuitable |= self.voltages_kv > voltages.highest
        return ~is_unsuitable

    def suiting(self, voltages: VoltageRange) -> Network:
        suits = self.suits(voltages)
        arrays = (self.shapes, self.names, self.voltages_kv, self.is_direct_current)
        shapes, names, voltages_kv, is_direct = (array[suits] for array in arrays)
        return Network(self.kind, shapes, names, voltages_kv, is_direct, self.is_bundled)

    @cached_property
    def _fine_points(self) -> KDTree:
        return self._points_along(_FINEST_STEP_M)

    @cached_property
    def _coarse_points(self) -> KDTree:
        return self._points_along(_COARSE_STEP_M)

    def _points_along(self, step: float) -> KDTree:
        step = max(step, shapely.length(self.shapes).sum() / _MOST_POINTS)
        parts = batches(shapely.get_num_coordinates(self.shapes), _VERTICES_AT_ONCE)
        points = np.vstack(
            [shapely.get_coordinates(densified(self.shapes[part], step)) for part in parts]
        )
        return KDTree(points, compact_nodes=False, balanced_tree=False)  # twice as fast

    def distance(self, x: Array, y: Array) -> Array:
        distances, _ = self._nearest_points(np.column_stack([x, y]))
        return distances

    def distance_in_cells(self, window: Grid, chosen: Array) -> Array:
        """The distance of those cells of a window where `chosen` is true.

        Far from the network, the distance is nearly a plane. There it is interpolated in patches,
        which are fixed to the projection's origin, so that it does not depend on the window.
        """
        patches = window.coarsened(_PATCH_CELLS)
        rows, columns = patches.position(window.x, window.y)
        down, across = (rows + 0.5) % 1, (columns + 0.5) % 1
        rows, columns = (rows + 0.5).astype(int), (columns + 0.5).astype(int)
        is_used = np.zeros((patches.height, patches.width), bool)
        chosen_rows, chosen_columns = np.nonzero(chosen)
        is_used[rows[chosen_rows], columns[chosen_columns]] = True
        distances, points = self._at_patch_corners(patches, is_used)

        least = _at_corners(distances).min(axis=0)
        spread = np.hypot(*np.ptp(_at_corners(points), axis=0))
        is_plane = (least > _PLANE_BEYOND_PATCHES * patches.resolution) & (spread < _SPREAD * least)
        # A cell is at most a diagonal further than the nearest corner of its patch.
        is_near = least + math.sqrt(2) * patches.resolution < _COARSE_BEYOND_M

        along_rows = distances[:, columns] * (1 - across) + distances[:, columns + 1] * across
        result = along_rows[rows] * (1 - down[:, None]) + along_rows[rows + 1] * down[:, None]
        is_exact = chosen & ~is_plane[rows][:, columns]
        is_near = is_near[rows][:, columns]
        centres = np.stack(window.centres(), axis=-1)
        result[is_exact & ~is_near], _ = self._nearest_points(centres[is_exact & ~is_near])
        near_centres = centres[is_exact & is_near]
        result[is_exact & is_near], _ = self._fine_points.query(near_centres, eps=_SLACK)
        return result[chosen]

    def _at_patch_corners(self, patches: Grid, is_used: Array) -> tuple[Array, Array]:
        """The distance, and the x and y of the nearest point. NaN beside unused patches only."""
        is_needed = _at_corners(np.pad(is_used, 1)).any(axis=0)
        rows, columns = np.nonzero(is_needed)
        x = (patches.column + columns) * patches.resolution
        y = -(patches.row + rows) * patches.resolution
        found = np.full((3, *is_needed.shape), np.nan)
        distances, points = self._nearest_points(np.column_stack([x, y]))
        found[:, rows, columns] = distances, *points.T
        return found[0], found[1:]

    def _nearest_points(self, places: Array) -> tuple[Array, Array]:
        """The distance of each place, and the nearest point of the network."""
        fine, coarse = self._fine_points, self._coarse_points
        distances, indices = coarse.query(places, eps=_SLACK)
        points = coarse.data[indices]
        is_near = distances < _COARSE_BEYOND_M
        distances[is_near], indices = fine.query(places[is_near], eps=_SLACK)
        points[is_near] = fine.data[indices]
        return distances, points

    def nearest(self, point: shapely.Point) -> int:
        """The index of the nearest feature. Of several on one route, it has the lowest voltage."""
        distances = shapely.distance(self.shapes, point).round()
        return int(np.lexsort((self.voltages_kv, distances))[0])


def _at_corners(values: Array) -> Array:
    """From the values at a lattice's nodes, those at the four corners of each patch."""
    sides = (slice(None, -1), slice(1, None))
    return np.array([values[..., rows, columns] for rows in sides for columns in sides])


def usable_networks(networks: dict[str, Network], voltages: VoltageRange) -> dict[str, Network]:
    """What a farm can join, by the name of the layer that holds the distance to it."""
    suiting = {f"{kind}_distance": each.suiting(voltages) for kind, each in networks.items()}
    return {name: network for name, network in suiting.items() if len(network)}


def voltage_warnings(
    networks: dict[str, Network], voltages: VoltageRange, capacity_mw: float
) -> list[str]:
    warnings = []
    for kind, network in networks.items():
        if kind == "road":
            continue
        suiting = network.suiting(voltages)
        unknown = int(np.isnan(suiting.voltages_kv).sum())
        if not len(suiting):
            warnings.append(
                f"No {kind} suits a farm of {capacity_mw:,g} MW, which needs alternating current "
                f"at {voltages}. For such a farm, the cost of reaching a {kind} is left out. To "
                "allow other voltages, set min_kv and max_kv under [connection]."
            )
        elif 0 < unknown < len(network):
            warnings.append(
                f"{unknown:,} of the {len(network):,} {kind}s have no voltage, and are taken to "
                "suit the farm."
            )
    return warnings
