"""Evaluate a smooth function on a coarse lattice, and interpolate it to the cells.

The lattice is fixed to the projection's origin, so a cell's value does not depend on its tile.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np

from geowind._arrays import Array
from geowind.raster.grid import Grid

#: From eastings and northings to fields, which are stacked on a first axis.
Fields = Callable[[Array, Array], Array]

# The distance between nodes, in cells.
_SMALLEST_STEP = 2
_LARGEST_STEP = 64
_ROWS_AT_ONCE = 32


def on_lattice(fields: Fields, window: Grid, spacing: float) -> Array | None:
    """The fields in every cell, by cubics through nodes at most `spacing` apart.

    None if that saves nothing, or if a node has no value.
    """
    step = min(int(spacing / window.resolution), _LARGEST_STEP)
    if step < _SMALLEST_STEP:
        return None
    node_rows, row_weights = _cubic_weights(window.row, window.height, step)
    node_columns, column_weights = _cubic_weights(window.column, window.width, step)
    node_x = (node_columns + 0.5) * window.resolution
    node_y = -(node_rows + 0.5) * window.resolution
    x, y = np.meshgrid(node_x, node_y)
    at_nodes = fields(x.ravel(), y.ravel()).reshape(-1, *x.shape)
    if not np.isfinite(at_nodes).all():
        return None

    return weighted_rows(row_weights, at_nodes @ column_weights.T)


def weighted_rows(weights: Array, stack: Array) -> Array:
    """`weights @ stack`, for weights that take each row from a few neighbouring rows."""
    result = np.empty((len(stack), len(weights), stack.shape[-1]))
    # Most weights of a row are 0, so each strip of rows takes only the rows that it needs.
    for start in range(0, len(weights), _ROWS_AT_ONCE):
        strip = slice(start, start + _ROWS_AT_ONCE)
        used = np.flatnonzero(weights[strip].any(axis=0))
        rows = slice(used[0], used[-1] + 1)
        np.matmul(weights[strip, rows], stack[:, rows], out=result[:, strip])
    return result


@lru_cache(maxsize=64)
def _cubic_weights(start: int, count: int, step: int) -> tuple[Array, Array]:
    """Along one axis: the cells that are nodes, and the weight of each node for each cell.

    A cell takes Lagrange's cubic through the two nodes before it and the two after it.
    """
    node_before, cells_past_node = np.divmod(np.arange(start, start + count), step)
    t = cells_past_node / step
    cubics = [
        -t * (t - 1) * (t - 2) / 6,
        (t + 1) * (t - 1) * (t - 2) / 2,
        -(t + 1) * t * (t - 2) / 2,
        (t + 1) * t * (t - 1) / 6,
    ]
    nodes = np.arange(node_before[0] - 1, node_before[-1] + 3)
    first_of_four = node_before - node_before[0]
    weights = np.zeros((count, nodes.size))
    for offset, cubic in enumerate(cubics):
        weights[np.arange(count), first_of_four + offset] = cubic
    return nodes * step, weights


@dataclass(frozen=True, eq=False)
class CellSet:
    """The cells of a window where `mask` is true."""

    window: Grid
    mask: Array

    @cached_property
    def is_whole(self) -> bool:
        return bool(self.mask.all())

    def select(self, values: Array) -> Array:
        """The values in these cells. The last two axes, which are the window's, become one."""
        flat = values.reshape(*values.shape[:-2], -1)
        return flat if self.is_whole else flat.compress(self.mask.ravel(), axis=-1)

    def subset(self, is_kept: Array) -> CellSet:
        """Some of these cells. `is_kept` has one value for each of them."""
        mask = self.mask.copy()
        mask[self.mask] = is_kept
        return CellSet(self.window, mask)


def evaluate_smooth(
    fields: Fields, x: Array, y: Array, cells: CellSet | None, spacing: float
) -> Array:
    """The fields at points. If the points are `cells`, a lattice is used where that saves time."""
    if cells is not None:
        in_window = on_lattice(fields, cells.window, spacing)
        if in_window is not None:
            return cells.select(in_window)
    return fields(x, y)
