"""The folder in which a run keeps what it has done for each block, and from which it resumes.

Each step of the work has a subfolder, with one file for each block. So any number of workers can
write at once. A subfolder's name holds a checksum of all that the step depends on.
"""

from __future__ import annotations

import uuid
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from functools import lru_cache, partial
from pathlib import Path

import numpy as np

from geowind._arrays import Array, LayerValues
from geowind._tasks import stop_if_cancelled
from geowind.atlas.block_file import read_arrays
from geowind.atlas.chunks import chunk_name, chunk_shape, compressed_chunks, decompressed
from geowind.raster.grid import Grid
from geowind.raster.tiling import Tiling

_CELLS = "cells"
_REMEMBERED_CHUNKS = 256


@dataclass(frozen=True)
class Step:
    """Work that is done once for each block.

    The function may depend only on the atlas, and on what the name says. It is sent to the workers.
    """

    name: str
    function: Callable[[Grid, LayerValues], Mapping[str, Array]]  # of a block and its layers
    #: With a margin, the layers reach this many cells beyond the block.
    margin: int = 0
    layers: tuple[str, ...] | None = None  # the only ones that the function reads


@dataclass(frozen=True)
class BlockStore:
    folder: Path
    tiling: Tiling
    names: tuple[str, ...]  # of the layers
    places: frozenset[tuple[int, int]]  # of the blocks that touch the region
    cells_key: str  # of all that the cells depend on
    atlas_key: str  # of that, and of the atlas's metadata
    run_key: str = field(default_factory=lambda: uuid.uuid4().hex)

    def __hash__(self) -> int:
        return hash(self.run_key)

    @property
    def cells_step(self) -> Step:
        """The step that keeps the cells themselves."""
        return Step(_CELLS, partial(compressed_chunks, self.tiling))

    def step_folder(self, step_name: str) -> Path:
        key = self.cells_key if step_name == _CELLS else self.atlas_key
        return self.folder / f"{step_name}-{key}"

    def path(self, step_name: str, place: tuple[int, int]) -> Path:
        row, column = place
        return self.step_folder(step_name) / f"{row}_{column}.block"

    def arrays(
        self, step_name: str, place: tuple[int, int], names: Iterable[str] | None = None
    ) -> dict[str, Array]:
        """What a step gave for the block at this place. Outside the region, that is nothing."""
        stop_if_cancelled()
        if place not in self.places:
            return {}
        return read_arrays(self.path(step_name, place), names)

    def chunks(
        self, step_name: str, layer: str, places: Iterable[tuple[int, int]]
    ) -> dict[tuple[int, int], Array]:
        """What a step gave for those of these chunks that are not blank, by their places."""
        by_block: dict[tuple[int, int], dict[str, tuple[int, int]]] = {}
        for row, column in places:
            in_block = by_block.setdefault((row // 2, column // 2), {})
            in_block[chunk_name(layer, row, column)] = (row, column)
        return {
            place_by_name[name]: content
            for block_place, place_by_name in by_block.items()
            for name, content in self.arrays(step_name, block_place, place_by_name).items()
        }

    def all_chunks(self, step_name: str, layer: str) -> Iterator[tuple[tuple[int, int], Array]]:
        """The same for the whole grid, block by block."""
        for row, column in sorted(self.places):
            places = [(2 * row + down, 2 * column + across) for down, across in np.ndindex(2, 2)]
            yield from self.chunks(step_name, layer, places).items()

    def read(self, layer: str, window: Grid) -> Array:
        """One layer in any window. It is NaN beyond the region."""
        values = np.full((window.height, window.width), np.nan, np.float32)
        within_grid = self.tiling.grid.overlap(window)
        if within_grid is None:
            return values
        for place, chunk in self.tiling.chunks_in(within_grid).items():
            cells = _chunk_cells(self, layer, place)
            part = chunk.overlap(window)
            if cells is not None and part is not None:
                values[window.slices(part)] = cells[chunk.slices(part)]
        return values


@lru_cache(maxsize=_REMEMBERED_CHUNKS)
def _chunk_cells(store: BlockStore, layer: str, place: tuple[int, int]) -> Array | None:
    content = store.chunks(_CELLS, layer, [place]).get(place)
    return None if content is None else decompressed(content, chunk_shape(store.tiling))


def forget_chunks() -> None:
    """Free the memory of the chunks that were read last."""
    _chunk_cells.cache_clear()
