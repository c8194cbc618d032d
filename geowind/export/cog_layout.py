"""Lay out a Cloud Optimized GeoTIFF from tiles that are already compressed.

All directories come first, and then the tiles, from the coarsest overview to the full grid. GDAL
recognises this layout by a note after the file's header, and by four bytes around each tile.
"""

import itertools
import os
import struct
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from typing import Any, BinaryIO

import numpy as np
import tifffile

#: As `tifffile` takes it: code, type, count, value, and whether only the first image has it.
TiffTag = tuple[Any, ...]

_LAYOUT = (
    "LAYOUT=IFDS_BEFORE_DATA\n"
    "BLOCK_ORDER=ROW_MAJOR\n"
    "BLOCK_LEADER=SIZE_AS_UINT4\n"
    "BLOCK_TRAILER=LAST_4_BYTES_REPEATED\n"
    "KNOWN_INCOMPATIBLE_EDITION=NO\n "  # the space leaves GDAL room to write YES
)
_LAYOUT_NOTE = f"GDAL_STRUCTURAL_METADATA_SIZE={len(_LAYOUT):06d} bytes\n{_LAYOUT}".encode()
_LARGEST_CLASSIC_TIFF = 2**32
_NO_DATA_TAG = 42113


def write_cog(
    path: Path,
    shapes: Sequence[tuple[int, int]],
    tile_side: int,
    tags: Sequence[TiffTag],
    tiles_of: Callable[[int], Iterable[bytes]],
    most_bytes: int,
) -> None:
    """Write one band of 32-bit floats. `shapes` are those of the full grid and of each overview.

    `tiles_of` gives a level's tiles row by row, with the floating-point predictor and deflated.
    """
    _write_directories(path, shapes, tile_side, tags, is_big=most_bytes >= _LARGEST_CLASSIC_TIFF)
    with path.open("r+b") as file:
        file.seek(0, os.SEEK_END)
        places = {level: _append(file, tiles_of(level)) for level in reversed(range(len(shapes)))}
    with tifffile.TiffFile(path, mode="r+") as tiff:
        for level, (offsets, sizes) in places.items():
            level_tags = tiff.pages[level].aspage().tags
            level_tags["TileOffsets"].overwrite(offsets)
            level_tags["TileByteCounts"].overwrite(sizes)


def _write_directories(
    path: Path,
    shapes: Sequence[tuple[int, int]],
    tile_side: int,
    tags: Sequence[TiffTag],
    is_big: bool,
) -> None:
    """Write a file whose tiles are all empty."""
    with tifffile.TiffWriter(path, bigtiff=is_big, byteorder="<") as writer:
        writer.filehandle.write(_LAYOUT_NOTE)
        for level, shape in enumerate(shapes):
            writer.write(
                itertools.repeat(b""),
                shape=shape,
                dtype=np.float32,
                tile=(tile_side, tile_side),
                compression=tifffile.COMPRESSION.ADOBE_DEFLATE,
                predictor=tifffile.PREDICTOR.FLOATINGPOINT,
                photometric=tifffile.PHOTOMETRIC.MINISBLACK,
                subfiletype=tifffile.FILETYPE.REDUCEDIMAGE if level else None,
                extratags=[tag for tag in tags if level == 0 or tag[0] == _NO_DATA_TAG],
                metadata=None,
                software=False,
            )


def _append(file: BinaryIO, tiles: Iterable[bytes]) -> tuple[list[int], list[int]]:
    """Give the offset and the size of each tile."""
    offsets = []
    sizes = []
    for tile in tiles:
        file.write(struct.pack("<I", len(tile)))
        offsets.append(file.tell())
        sizes.append(len(tile))
        file.write(tile)
        file.write(tile[-4:])
    return offsets, sizes
