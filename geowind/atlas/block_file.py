"""A file of named arrays, which is either whole or absent, and of which one array can be read.

It holds the size of its index, a checksum of all that follows, the index as JSON, and the arrays.
Such files live only during a run, so the format may change with any version.
"""

import json
import struct
import uuid
import zlib
from collections.abc import Iterable, Mapping
from pathlib import Path

import numpy as np

from geowind._arrays import Array

_HEAD = struct.Struct("<II")


def write_arrays(path: Path, arrays: Mapping[str, Array]) -> None:
    """Two workers may write the same file at once, as each has a draft of its own."""
    index = {}
    size = 0
    for name, array in arrays.items():
        index[name] = (size, array.nbytes, array.dtype.str, array.shape)
        size += array.nbytes
    index_bytes = json.dumps(index).encode()
    content = b"".join([index_bytes, *(array.tobytes() for array in arrays.values())])
    draft = path.with_name(f"{uuid.uuid4().hex}.draft")
    with draft.open("wb") as file:
        file.write(_HEAD.pack(len(index_bytes), zlib.crc32(content)))
        file.write(content)
    draft.replace(path)


def read_arrays(path: Path, names: Iterable[str] | None = None) -> dict[str, Array]:
    """All arrays, or those of these names that the file has. They cannot be changed."""
    arrays = {}
    with path.open("rb") as file:
        index_size, _ = _HEAD.unpack(file.read(_HEAD.size))
        index = json.loads(file.read(index_size))
        for name in index if names is None else filter(index.__contains__, names):
            start, size, dtype, shape = index[name]
            file.seek(_HEAD.size + index_size + start)
            arrays[name] = np.frombuffer(file.read(size), dtype).reshape(shape)
    return arrays


def is_whole(path: Path) -> bool:
    """A power cut can damage a file that was complete."""
    content = memoryview(path.read_bytes())
    if len(content) <= _HEAD.size:
        return False
    index_size, checksum = _HEAD.unpack_from(content)
    return index_size > 0 and checksum == zlib.crc32(content[_HEAD.size :])


def as_array(content: bytes | bytearray) -> Array:
    return np.frombuffer(content, np.uint8)
