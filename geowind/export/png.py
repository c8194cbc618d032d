"""Write a large picture as a PNG file, quickly.

Pillow tries several filters on each row, and Matplotlib hands it the opacity too. One filter on
three channels takes half of the time, and gives a print map of the same size.
"""

import struct
import zlib
from pathlib import Path

import numpy as np

from geowind._arrays import Array

_SIGNATURE = b"\x89PNG\r\n\x1a\n"
_BITS = 8
_RGB = 2  # the colour type
_FROM_ROW_ABOVE = 2  # the filter type
_PER_METRE = 1  # the unit of the resolution
_METRES_IN_AN_INCH = 0.0254


def write_png(pixels: Array, dpi: float, path: Path) -> None:
    """`pixels` are red, green and blue as bytes, by row and column. Any opacity is left out."""
    height, width, _ = pixels.shape
    rows = np.empty((height, 1 + 3 * width), np.uint8)
    rows[:, 0] = _FROM_ROW_ABOVE
    for channel in range(3):
        values = pixels[..., channel]
        differences = rows[:, 1 + channel :: 3]
        differences[0] = values[0]
        np.subtract(values[1:], values[:-1], out=differences[1:])
    compressor = zlib.compressobj(strategy=zlib.Z_RLE)
    per_metre = round(dpi / _METRES_IN_AN_INCH)
    chunks = {
        b"IHDR": struct.pack(">IIBBxxx", width, height, _BITS, _RGB),
        b"pHYs": struct.pack(">IIB", per_metre, per_metre, _PER_METRE),
        b"IDAT": compressor.compress(rows.data) + compressor.flush(),
        b"IEND": b"",
    }
    with path.open("wb") as file:
        file.write(_SIGNATURE)
        for kind, content in chunks.items():
            length = struct.pack(">I", len(content))
            checksum = struct.pack(">I", zlib.crc32(kind + content))
            file.write(length + kind + content + checksum)
