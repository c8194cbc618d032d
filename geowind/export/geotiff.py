"""Write the layers of an atlas as Cloud Optimized GeoTIFFs.

Each block's task compresses its own tiles. A layer's file is then put together from those.
"""

import io
import tempfile
from collections.abc import Collection, Iterator
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

import imagecodecs
import numpy as np
import rasterio
import tifffile

from geowind._arrays import Array, LayerValues
from geowind.atlas.block_file import as_array
from geowind.atlas.chunks import deflated, named_chunks
from geowind.atlas.dataset import Atlas
from geowind.atlas.store import BlockStore, Step
from geowind.atlas.variables import Variable
from geowind.export.cog_layout import TiffTag, write_cog
from geowind.export.overviews import join_overviews, overview_of, overview_size
from geowind.raster.grid import Grid
from geowind.raster.tiling import Tiling, padded_to

_STEP = "geotiff"
_FIRST_GEO_TAG = 33550  # GeoTIFF's and GDAL's tags have this code or a higher one


def profile_of(grid: Grid) -> dict[str, Any]:
    """rasterio's options for a raster of one layer on this grid."""
    return {
        "width": grid.width,
        "height": grid.height,
        "count": 1,
        "dtype": "float32",
        "crs": grid.named_crs,
        "transform": grid.transform,
    }


def geotiff_step(atlas: Atlas) -> Step:
    names = tuple(atlas.written)
    return Step(_STEP, partial(_block_tiles, Tiling.of(atlas.grid), names), layers=names)


def _block_tiles(
    tiling: Tiling, names: Collection[str], block: Grid, layers: LayerValues
) -> LayerValues:
    """The chunks of each layer, and under the layer's own name its one tile of level 1."""
    shape = (tiling.chunk, tiling.chunk)
    tiles = {}
    for name in names:
        for chunk_name, chunk in named_chunks(tiling, block, name, layers[name]).items():
            tiles[chunk_name] = _compressed_tile(padded_to(chunk, shape))
        tiles[name] = _compressed_tile(overview_of(layers[name], 1, tiling))
    return tiles


def _compressed_tile(cells: Array) -> Array:
    """TIFF's floating-point predictor, and then deflate."""
    return deflated(imagecodecs.floatpred_encode(cells, axis=-1))


@dataclass(frozen=True)
class GeoTiffWriter:
    store: BlockStore
    name: str
    variable: Variable
    hub_height: float
    geowind_version: str

    def __call__(self, path: Path) -> None:
        tiling = self.store.tiling
        top_level = 0
        while tiling.chunk_counts(top_level) != (1, 1):
            top_level += 1
        shapes = [
            (overview_size(tiling.grid.height, level), overview_size(tiling.grid.width, level))
            for level in range(top_level + 1)
        ]
        blank_tile = _compressed_tile(np.full((tiling.chunk, tiling.chunk), np.nan, np.float32))
        # The coarsest level stands first in the file, but is made last. So the tiles wait on disk.
        with tempfile.TemporaryFile(dir=path.parent) as waiting:
            joined: dict[tuple[int, int, int], tuple[int, int]] = {}

            def keep(level: int, row: int, column: int, cells: Array) -> None:
                start = waiting.tell()
                joined[level, row, column] = (start, waiting.write(_compressed_tile(cells).data))

            def joined_tile(level: int, row: int, column: int) -> Array | None:
                if (level, row, column) not in joined:
                    return None
                start, size = joined[level, row, column]
                waiting.seek(start)
                return as_array(waiting.read(size))

            def tiles_of(level: int) -> Iterator[bytes]:
                row_count, column_count = tiling.chunk_counts(level)
                for row in range(row_count):
                    if level <= 1:
                        tiles = self._stored_tiles(level, row, column_count)
                    else:
                        tiles = [joined_tile(level, row, column) for column in range(column_count)]
                    yield from ((blank_tile if tile is None else tile).tobytes() for tile in tiles)

            join_overviews(self.store, self.name, top_level, keep)
            most_bytes = self._most_bytes(blank_tile.size)
            write_cog(path, shapes, tiling.chunk, self._tags(), tiles_of, most_bytes)

    def _stored_tiles(self, level: int, row: int, column_count: int) -> list[Array | None]:
        places = [(row, column) for column in range(column_count)]
        if level == 1:
            return [self.store.arrays(_STEP, place, [self.name]).get(self.name) for place in places]
        tiles = self.store.chunks(_STEP, self.name, places)
        return [tiles.get(place) for place in places]

    def _most_bytes(self, blank_tile_bytes: int) -> int:
        """The size of the file if nothing compresses. The overviews add less than a half."""
        tiling = self.store.tiling
        row_count, column_count = tiling.chunk_counts()
        cell_bytes = len(self.store.places) * tiling.block**2 * np.dtype(np.float32).itemsize
        return (cell_bytes + row_count * column_count * blank_tile_bytes) * 3 // 2

    def _tags(self) -> list[TiffTag]:
        """GDAL writes the position, the CRS and the names into a file of one cell, to copy."""
        profile = profile_of(self.store.tiling.grid.window(0, 0, 1, 1))
        with rasterio.MemoryFile() as memory:
            with memory.open(driver="GTiff", nodata=np.nan, **profile) as file:
                file.set_band_description(1, self.variable.heading(self.hub_height))
                file.set_band_unit(1, self.variable.unit)
                file.update_tags(
                    TIFFTAG_IMAGEDESCRIPTION=self.variable.description,
                    TIFFTAG_SOFTWARE=f"geowind {self.geowind_version}",
                )
            content = memory.read()
        with tifffile.TiffFile(io.BytesIO(content)) as small_file:
            return [
                _copy_of(tag)
                for tag in small_file.pages.first.tags
                if tag.code >= _FIRST_GEO_TAG or tag.name in ("ImageDescription", "Software")
            ]


def _copy_of(tag: tifffile.TiffTag) -> TiffTag:
    code, kind, count, value, is_once = tag.astuple()
    if kind == tifffile.DATATYPE.ASCII:
        value = value.rstrip(b"\0")  # it can come padded with zeros, of which QGIS would warn
    return code, kind, count, value, is_once
