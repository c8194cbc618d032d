"""The scores of a farm on every cell of an atlas, which is too large to hold them all at once."""

from dataclasses import dataclass

import numpy as np

from geowind._arrays import Array, LayerValues
from geowind.atlas.cells import Cells
from geowind.atlas.store import Step
from geowind.raster.grid import Bounds, Grid, padded_bounds
from geowind.screening.farm import FarmModel
from geowind.screening.site_scores import scored_layers, scoring_margin, site_scores


def best_scores(cells: Cells, farm: FarmModel) -> Array:
    """For each cell of the thinned grid, the best score of a farm whose centre lies in it.

    Each block is scored with a margin as wide as a farm reaches, so its edges change nothing.
    """
    thinned = cells.thinned
    if thinned.step == 1:
        return site_scores(thinned.layers, thinned.grid.resolution, farm)
    margin = scoring_margin(farm, cells.grid.resolution)
    step = Step("scores", _BlockScores(farm, margin, thinned.step), margin, _names(cells, farm))
    scores = np.full((thinned.grid.height, thinned.grid.width), np.inf)
    for block, result in cells.results(step, "Scoring sites"):
        # A thinned cell can reach into several blocks.
        part = scores[thinned.grid.slices(block.coarsened(thinned.step))]
        np.minimum(part, result["best"], out=part)
    return scores


class OpenCentres:
    """The cells on which a farm may still be centred, with the best of them at hand.

    Only the best score within each thinned cell is held. When that cell comes to the top, its own
    cells are scored again. So the order is that of a search over all cells at once.
    """

    def __init__(self, cells: Cells, farm: FarmModel, best: Array) -> None:
        self._cells = cells
        self._farm = farm
        self._best = best.copy()  # a cell is closed by making its score infinite
        self._scores: dict[Grid, Array] = {}
        self._closed: list[tuple[Bounds, float]] = []

    def close(self, bounds: Bounds, distance: float) -> None:
        """Close each cell whose centre lies less than `distance` from a rectangle."""
        self._closed.append((bounds, distance))
        grid = self._cells.thinned.grid
        to_outermost_centre = (grid.resolution - self._cells.grid.resolution) / 2
        _close(self._best, grid, padded_bounds(bounds, -to_outermost_centre), distance)

    def best(self) -> Grid | None:
        """The open cell with the lowest score, or None if none is open."""
        while True:
            place = _lowest(self._best)
            if np.isinf(self._best[place]):
                return None
            wide_cell = self._cells.thinned.grid.window(*place, 1, 1)
            if self._cells.thinned.step == 1:
                return wide_cell
            centres, scores = self._open_scores(wide_cell)
            if scores.min() == self._best[place]:
                return centres.window(*_lowest(scores), 1, 1)
            self._best[place] = scores.min()

    def _open_scores(self, wide_cell: Grid) -> tuple[Grid, Array]:
        step = self._cells.thinned.step
        grid = self._cells.grid
        column, row = wide_cell.column * step, wide_cell.row * step
        centres = Grid(grid.crs, grid.resolution, column, row, step, step)
        if centres not in self._scores:
            window = centres.padded(scoring_margin(self._farm, grid.resolution))
            layers = self._cells.read(window, _names(self._cells, self._farm))
            scores = site_scores(layers, grid.resolution, self._farm)
            self._scores[centres] = scores[window.slices(centres)].copy()
        for bounds, distance in self._closed:
            if _overlap(padded_bounds(bounds, distance), centres.bounds):
                _close(self._scores[centres], centres, bounds, distance)
        return centres, self._scores[centres]


def _names(cells: Cells, farm: FarmModel) -> tuple[str, ...]:
    return tuple(name for name in cells.names if name in scored_layers(farm))


def _lowest(scores: Array) -> tuple[int, int]:
    row, column = np.unravel_index(np.argmin(scores), scores.shape)
    return int(row), int(column)


def _overlap(one: Bounds, other: Bounds) -> bool:
    return one[0] < other[2] and other[0] < one[2] and one[1] < other[3] and other[1] < one[3]


def _close(scores: Array, grid: Grid, bounds: Bounds, distance: float) -> None:
    west, south, east, north = bounds
    gap_x = np.maximum(np.maximum(west - grid.x, grid.x - east), 0)
    gap_y = np.maximum(np.maximum(south - grid.y, grid.y - north), 0)
    rows, columns = np.ix_(gap_y < distance, gap_x < distance)
    is_too_near = np.hypot(gap_y[rows], gap_x[columns]) < distance
    scores[rows, columns] = np.where(is_too_near, np.inf, scores[rows, columns])


@dataclass(frozen=True)
class _BlockScores:
    farm: FarmModel
    margin: int
    thinning_step: int

    def __call__(self, block: Grid, layers: LayerValues) -> LayerValues:
        scores = site_scores(layers, block.resolution, self.farm)
        best = scores[block.padded(self.margin).slices(block)]
        for axis, first in enumerate((block.row, block.column)):
            wide_cells = (first + np.arange(best.shape[axis])) // self.thinning_step
            _, starts = np.unique(wide_cells, return_index=True)
            best = np.minimum.reduceat(best, starts, axis)
        return {"best": best}
