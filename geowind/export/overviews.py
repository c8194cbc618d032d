"""The overviews of a raster, which GIS programs draw when they are zoomed out.

The cells of level 1 are twice as wide as the atlas's, those of level 2 four times, and so on. Each
takes the value of one cell near its middle, since a mean of two classes is no class.
"""

from collections.abc import Callable, Collection
from functools import partial

import numpy as np

from geowind._arrays import Array, LayerValues
from geowind.atlas.chunks import compressed, decompressed
from geowind.atlas.dataset import Atlas
from geowind.atlas.store import BlockStore, Step
from geowind.raster.grid import Grid
from geowind.raster.tiling import Tiling, padded_to

#: The finest level that is put together from several blocks. A block makes one chunk of level 1.
FIRST_JOINED_LEVEL = 2

_STEP = "overviews"

#: Takes a chunk's level, row, column and cells.
ChunkWriter = Callable[[int, int, int, Array], None]


def overview_size(cells: int, level: int) -> int:
    return -(-cells // 2**level)


def overview_of(block_cells: Array, level: int, tiling: Tiling) -> Array:
    """A block's part of level 1 or 2. Beyond the grid it is blank."""
    width = 2**level
    rows, columns = (
        np.minimum(np.arange(overview_size(size, level)) * width + width // 2, size - 1)
        for size in block_cells.shape
    )
    side = tiling.block // width
    return padded_to(block_cells.take(rows, axis=0).take(columns, axis=1), (side, side))


def overviews_step(atlas: Atlas) -> Step:
    names = tuple(atlas.written)
    return Step(_STEP, partial(_block_overviews, Tiling.of(atlas.grid), names), layers=names)


def _block_overviews(
    tiling: Tiling, names: Collection[str], block: Grid, layers: LayerValues
) -> LayerValues:
    return {
        name: compressed(overview_of(layers[name], FIRST_JOINED_LEVEL, tiling)) for name in names
    }


def join_overviews(store: BlockStore, layer: str, top_level: int, write: ChunkWriter) -> None:
    """Write each chunk that touches the region, from `FIRST_JOINED_LEVEL` up to `top_level`.

    A chunk is made from the four below it, so only a few chunks are in memory at once.
    """
    side = store.tiling.chunk
    half = side // 2

    def quarter(level: int, row: int, column: int) -> Array | None:
        """What this chunk adds to the one above it."""
        if level < FIRST_JOINED_LEVEL:
            content = store.arrays(_STEP, (row, column), [layer]).get(layer)
            return None if content is None else decompressed(content, (half, half))
        cells = chunk(level, row, column)
        # Taking the first and the second cell in turn keeps the chosen one near the middle.
        first = level % 2
        return None if cells is None else cells[first::2, first::2]

    def chunk(level: int, row: int, column: int) -> Array | None:
        row_count, column_count = store.tiling.chunk_counts(level)
        if row >= row_count or column >= column_count:
            return None
        cells = np.full((2, half, 2, half), np.nan, np.float32)
        touches_region = False
        for down, across in np.ndindex(2, 2):
            part = quarter(level - 1, 2 * row + down, 2 * column + across)
            if part is not None:
                cells[down, :, across] = part
                touches_region = True
        if not touches_region:
            return None
        write(level, row, column, cells.reshape(side, side))
        return cells.reshape(side, side)

    if top_level >= FIRST_JOINED_LEVEL:
        for row, column in np.ndindex(store.tiling.chunk_counts(top_level)):
            chunk(top_level, row, column)
