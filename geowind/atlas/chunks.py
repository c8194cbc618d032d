"""Compress the chunks of a layer as NetCDF does, so that atlas.nc can take them as they are."""

from typing import Final

import imagecodecs
import numpy as np
from isal import isal_zlib

from geowind._arrays import Array, LayerValues
from geowind.atlas.block_file import as_array
from geowind.raster.grid import Grid
from geowind.raster.tiling import Tiling, padded_to

#: Higher levels take longer, and save little.
DEFLATE_LEVEL: Final = 1


def chunk_name(layer: str, row: int, column: int) -> str:
    return f"{layer}/{row}/{column}"


def chunk_shape(tiling: Tiling) -> tuple[int, int]:
    """NetCDF allows no chunk that is larger than the grid."""
    return min(tiling.chunk, tiling.grid.height), min(tiling.chunk, tiling.grid.width)


def named_chunks(tiling: Tiling, block: Grid, layer: str, values: Array) -> LayerValues:
    """The chunks of one layer in a block. Those that are all blank are left out."""
    chunks = {}
    for (row, column), chunk in tiling.chunks_in(block).items():
        part = values[block.slices(chunk)]
        if not np.isnan(part).all():
            chunks[chunk_name(layer, row, column)] = part
    return chunks


def compressed_chunks(tiling: Tiling, block: Grid, layers: LayerValues) -> dict[str, Array]:
    shape = chunk_shape(tiling)
    return {
        name: compressed(padded_to(chunk, shape))
        for layer, values in layers.items()
        for name, chunk in named_chunks(tiling, block, layer, values).items()
    }


def compressed(values: Array) -> Array:
    """HDF5's filters "shuffle" and "deflate"."""
    return deflated(imagecodecs.byteshuffle_encode(values.ravel()))


def deflated(values: Array) -> Array:
    """A zlib stream. ISA-L makes it several times as fast as zlib, and about 5% larger.

    The same values do not always give the very same bytes.
    """
    return as_array(isal_zlib.compress(values.view(np.uint8).data, DEFLATE_LEVEL))


def decompressed(content: Array, shape: tuple[int, int]) -> Array:
    shuffled = np.empty(shape[0] * shape[1], np.float32)
    imagecodecs.deflate_decode(content.tobytes(), out=shuffled.view(np.uint8).data)
    return imagecodecs.byteshuffle_decode(shuffled).reshape(shape)
