"""How a grid is cut up: into chunks, which are compressed, and blocks, which tasks work on."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
import shapely

from geowind._arrays import Array
from geowind.raster.grid import Grid

#: Cells along the side of a chunk. NetCDF, GeoTIFF and GeoPackage all hold chunks of this size.
CHUNK = 256


@dataclass(frozen=True)
class Tiling:
    """Chunks and blocks start at the grid's north-west corner, and are cut off at its far edges."""

    grid: Grid
    chunk: int

    @classmethod
    def of(cls, grid: Grid) -> Tiling:
        return cls(grid, CHUNK)

    @property
    def block(self) -> int:
        """Cells along the side of a block, which is two chunks by two."""
        return 2 * self.chunk

    def blocks_touching(self, region: shapely.Geometry) -> list[Grid]:
        """Row by row."""
        blocks = [block for row in self.grid.tiles(self.block) for block in row]
        boxes = shapely.STRtree(shapely.box(*np.transpose([block.bounds for block in blocks])))
        return [blocks[index] for index in np.sort(boxes.query(region, "intersects"))]

    def block_place(self, block: Grid) -> tuple[int, int]:
        """The row and the column of a block among all blocks."""
        rows, columns = self.grid.slices(block)
        return rows.start // self.block, columns.start // self.block

    def chunks_in(self, window: Grid) -> dict[tuple[int, int], Grid]:
        """The chunks that a window of the grid touches, by their row and column among all."""
        rows, columns = self.grid.slices(window)
        size = self.chunk
        return {
            (row, column): self.grid.tile(row * size, column * size, size)
            for row in range(rows.start // size, (rows.stop - 1) // size + 1)
            for column in range(columns.start // size, (columns.stop - 1) // size + 1)
        }

    def chunk_counts(self, level: int = 0) -> tuple[int, int]:
        """The rows and columns of chunks in an overview whose cells are 2**level times as wide."""
        size = self.chunk * 2**level
        return -(-self.grid.height // size), -(-self.grid.width // size)


def padded_to(values: Array, shape: tuple[int, int], blank: float = np.nan) -> Array:
    """A contiguous array of this shape, with the values in its north-west corner."""
    if values.shape == shape:
        return np.ascontiguousarray(values)
    padded = np.full(shape, blank, values.dtype)
    padded[: values.shape[0], : values.shape[1]] = values
    return padded
