"""Weigh the ground within 16 km of every cell, without a halo that wide on a fine grid.

Near ground is taken from the grid itself, and farther ground from grids 4, 16, ... times as
coarse. Every kernel ends at a fixed radius and every grid is fixed to the projection's origin, so
a cell's result does not depend on the window that it is computed in.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import lru_cache
from typing import TypeAlias

import numpy as np
from scipy import fft

from geowind._arrays import Array
from geowind.raster.gaps import block_mean
from geowind.raster.grid import Grid
from geowind.raster.lattice import weighted_rows
from geowind.raster.sampling import Raster

REACH_M = 16_000.0
RADIUS = 32  # of a kernel, in cells
RATIO = 4  # of one level's cell size to that of the level before

_SMALLEST_RADIUS = 4
_CHUNK_CELLS = 16
_MOST_CHUNKS = 4000

#: The values of a layer in the cells of a grid of any size; NaN where it has none.
CellReader: TypeAlias = Callable[[Grid], Array]


@dataclass(frozen=True, eq=False)
class Kernels:
    """Weights by offset from the central cell, in rows from the north, stacked on a first axis."""

    weights: Array

    @property
    def radius(self) -> int:
        """The number of cells from the central cell to the edge."""
        return self.weights.shape[-1] // 2


@dataclass(frozen=True, eq=False)
class RasterLevels:
    """A raster on a grid and on its coarser levels. Those are kept, as neighbours share them."""

    raster: Raster
    resolution: float
    _chunks: dict[Grid, Array] = field(default_factory=dict)

    def __call__(self, grid: Grid) -> Array:
        if grid.resolution == self.resolution:
            return self.raster.sample_cells(grid)
        coarse = self.raster.at_resolution(grid.resolution)
        # A chunk may be larger where that does not mean a larger read for each of its cells.
        size = 4 * _CHUNK_CELLS if coarse.block == 1 else _CHUNK_CELLS
        chunks = []
        for row in _chunk_starts(grid.row, grid.height, size):
            parts = [
                replace(grid, row=row, column=column, width=size, height=size)
                for column in _chunk_starts(grid.column, grid.width, size)
            ]
            chunks.append([self._chunk(coarse, part) for part in parts])
        top = grid.row % size
        left = grid.column % size
        return np.block(chunks)[top : top + grid.height, left : left + grid.width]

    def _chunk(self, raster: Raster, part: Grid) -> Array:
        values = self._chunks.get(part)
        if values is None:
            if len(self._chunks) > _MOST_CHUNKS:
                self._chunks.clear()
            values = raster.sample_cells(part)
            self._chunks[part] = values
        return values


def _chunk_starts(start: int, length: int, size: int) -> range:
    """The first row or column of each chunk that a run of cells touches."""
    return range(start - start % size, start + length, size)


def array_levels(values: Array, cell_size: float) -> tuple[CellReader, Grid]:
    """A reader of one array with nothing around it, and the array's own grid."""

    def read(grid: Grid) -> Array:
        coarse = block_mean(values, round(grid.resolution / cell_size))
        margin = max(grid.width, grid.height, abs(grid.row), abs(grid.column))
        padded = np.pad(coarse, margin, constant_values=np.nan)
        top = margin + grid.row
        left = margin + grid.column
        return padded[top : top + grid.height, left : left + grid.width]

    return read, Grid("", cell_size, 0, 0, values.shape[1], values.shape[0])


def level_sizes(resolution: float) -> list[float]:
    """The cell size of each level, up to the first whose kernel spans the whole reach."""
    sizes = [resolution]
    while sizes[-1] * RADIUS < REACH_M:
        sizes.append(sizes[-1] * RATIO)
    return sizes


def radius_at(size: float) -> int:
    """The radius in cells of the kernels of a level with this cell size."""
    return min(max(math.ceil(REACH_M / size), _SMALLEST_RADIUS), RADIUS)


def level_window(window: Grid, size: float) -> Grid:
    """The cells of a level that a window's cells lie between."""
    if size == window.resolution:
        return window
    coarse = window.coarsened(round(size / window.resolution))
    return replace(coarse, resolution=size).padded(1)


def weighted_sums(values: Array, stacks: list[Kernels]) -> tuple[Array, Array]:
    """For each kernel and each cell that it fits around: Σ weight × value, and Σ weight.

    Both leave out the missing values.
    """
    known = np.isfinite(values)
    totals = correlate(np.where(known, values, 0), stacks)
    if known.all():
        sums = np.concatenate([stack.weights.sum(axis=(1, 2)) for stack in stacks])
        return totals, sums[:, None, None]
    return totals, correlate(known.astype(float), stacks)


def correlate(values: Array, stacks: list[Kernels]) -> Array:
    """Σ weight × value around each cell that the kernels fit around. They share one radius."""
    edge = 2 * stacks[0].radius
    # Sizes in steps, so that windows of like size share their kernels' spectra.
    shape = tuple(fft.next_fast_len(16 * math.ceil(size / 16), real=True) for size in values.shape)
    spectrum = fft.rfft2(values, shape)
    height, width = values.shape
    spectra = [each for kernels in stacks for each in _spectra(kernels, shape)]
    sums = np.empty((len(spectra), height - edge, width - edge))
    # One kernel at a time fits into the processor's cache. Between the two inverse transforms,
    # the rows of the margin are dropped.
    for index, kernel_spectrum in enumerate(spectra):
        rows = fft.ifft(spectrum * kernel_spectrum, axis=0, overwrite_x=True)[edge:height]
        sums[index] = fft.irfft(rows, shape[1], axis=1)[:, edge:width]
    return sums


def refine(values: Array, coarse: Grid, window: Grid) -> Array:
    """A stack of a level's values, interpolated to the cells of a window."""
    if coarse.resolution == window.resolution or values.shape[1:] == (1, 1):
        return values
    rows, columns = coarse.position(window.x, window.y)
    down = np.maximum(1 - np.abs(rows[:, None] - np.arange(coarse.height)), 0)
    across = np.maximum(1 - np.abs(columns[:, None] - np.arange(coarse.width)), 0)
    return weighted_rows(down, values @ across.T)


def inner(values: Array, margin: int) -> Array:
    """The values without a margin of this many cells on each side."""
    return values[..., margin : values.shape[-2] - margin, margin : values.shape[-1] - margin]


def remembering(read: CellReader, grid: Grid) -> CellReader:
    """A reader that reads this grid once, and cuts any window of it from that."""
    values = read(grid)

    def cut(window: Grid) -> Array:
        if window.resolution != grid.resolution:
            return read(window)
        return values[grid.slices(window)]

    return cut


def forget_spectra() -> None:
    """Free the memory of the kernels' spectra, once no more cells are to be computed."""
    _spectra.cache_clear()


@lru_cache(maxsize=40)  # a tile of a fine grid uses about 30
def _spectra(kernels: Kernels, shape: tuple[int, ...]) -> Array:
    return fft.rfft2(kernels.weights[:, ::-1, ::-1], shape)
