"""An atlas as an xarray Dataset: a lazy one that geowind makes, or one that is handed back."""

import threading
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Protocol

import dask
import dask.array as da
import numpy as np
import xarray as xr
from pyproj import CRS

from geowind._arrays import Array
from geowind.atlas.metadata import AtlasMetadata
from geowind.atlas.task_key import task_key
from geowind.atlas.variables import LAYERS, Variable
from geowind.raster.grid import Grid

#: Held around all work on NetCDF files, since their library is not safe in threads.
HDF5_LOCK = threading.RLock()

_DASK_NAMES = "geowind_dask_names"
_STACK = "geowind_stack"


class TileTask(Protocol):
    """Computes the cells of any window. It holds all that the cells depend on."""

    @property
    def names(self) -> Sequence[str]: ...

    @property
    def hub_height(self) -> float: ...

    @property
    def tile_size(self) -> int: ...

    def __call__(self, tile: Grid) -> Array:
        """The values of every layer in `names`, stacked on a first axis."""


@dataclass(frozen=True, eq=False)
class Atlas:
    """A Dataset that has been checked, with what it says about itself."""

    dataset: xr.Dataset
    metadata: AtlasMetadata
    attributes: dict[str, Any]  # the global ones, in today's format
    grid: Grid
    variables: dict[str, Variable]  # geowind's layers, and then those that the user added
    chosen: tuple[str, ...] | None = None  # the layers to write as rasters; None for all

    @property
    def written(self) -> dict[str, Variable]:
        """The layers that the raster files hold."""
        if self.chosen is None:
            return self.variables
        return {name: layer for name, layer in self.variables.items() if name in self.chosen}

    @property
    def is_lazy(self) -> bool:
        return any(self.dataset[name].chunks for name in self.variables)

    @property
    def is_as_built(self) -> bool:
        """Whether geowind's layers are still the lazy arrays that it made. Any edit renames one."""
        if not all(self.dataset[name].chunks for name in self.metadata.layers):
            return False
        dask_names = _dask_names(self.dataset, self.metadata.layers)
        return dask_names == self.dataset.encoding.get(_DASK_NAMES)

    def stacked(self, block: int) -> da.Array:
        """All layers on a first axis, as 32-bit floats, in Dask chunks of `block` cells a side."""
        names = list(self.variables)
        parts = []
        if self.is_as_built:
            # Taking the layers apart and stacking them again would add forty tasks to each tile.
            parts.append(self.dataset.encoding[_STACK].rechunk((-1, block, block)))
            names = names[len(self.metadata.layers) :]
        if names:
            layers = self.dataset[names].transpose("y", "x").chunk(block)
            parts.append(da.stack([layers[name].data for name in names]).astype(np.float32))
        return da.concatenate(parts).rechunk((-1, block, block))


def lazy_dataset(task: TileTask, grid: Grid, attributes: dict[str, Any]) -> xr.Dataset:
    """A Dask graph with one pure task for each tile."""
    key = task_key(task, grid, task.tile_size)
    tiles = grid.tiles(task.tile_size)
    heights = tuple(row[0].height for row in tiles)
    widths = tuple(tile.width for tile in tiles[0])
    shared = dask.delayed((task, grid, task.tile_size), name=f"inputs-{key}", traverse=False)
    stack = da.map_blocks(
        _tile,
        shared,
        chunks=((len(task.names),), heights, widths),
        meta=np.empty((0, 0, 0), np.float32),
        name=f"tile-{key}",
    )
    layers = {
        name: (("y", "x"), stack[index], layer_attributes(LAYERS[name], task.hub_height))
        for index, name in enumerate(task.names)
    }
    dataset = xr.Dataset(layers, coordinates(grid), attributes)
    dataset.encoding[_DASK_NAMES] = _dask_names(dataset, task.names)
    dataset.encoding[_STACK] = stack
    return dataset


def _dask_names(dataset: xr.Dataset, names: Sequence[str]) -> list[str]:
    return [dataset[name].data.name for name in names]


def _tile(shared: tuple[TileTask, Grid, int], block_id: tuple[int, ...] = ()) -> Array:
    task, grid, size = shared
    _, row, column = block_id
    return task(grid.tile(row * size, column * size, size))


def layer_attributes(variable: Variable, hub_height: float) -> dict[str, Any]:
    attributes = {
        "long_name": variable.heading(hub_height),
        "units": variable.cf_units,
        "comment": variable.description,
        "grid_mapping": "spatial_ref",
        "standard_name": variable.standard_name,
    }
    return {key: value for key, value in attributes.items() if value}


def coordinates(grid: Grid) -> dict[str, xr.Variable]:
    axes = {
        name: xr.Variable(
            name,
            values,
            {"standard_name": f"projection_{name}_coordinate", "units": "m", "axis": name.upper()},
        )
        for name, values in (("y", grid.y), ("x", grid.x))
    }
    return axes | {"spatial_ref": xr.Variable((), np.int32(0), CRS(grid.named_crs).to_cf())}
