"""Write an atlas as CF NetCDF. Its chunks are copied from the store, still compressed."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import h5py
import numpy as np

from geowind._arrays import LayerValues
from geowind._version import __version__
from geowind.atlas.chunks import DEFLATE_LEVEL, chunk_shape, compressed, named_chunks
from geowind.atlas.dataset import HDF5_LOCK, Atlas, coordinates, layer_attributes
from geowind.atlas.exclusion_codes import layers_of
from geowind.atlas.metadata import CHOSEN_ATTRIBUTE, StoredRule
from geowind.atlas.store import BlockStore, Step
from geowind.io.netcdf import create_netcdf
from geowind.raster.grid import Grid
from geowind.raster.tiling import Tiling, padded_to
from geowind.screening.rules import MARGIN

_STEP = "flags"
_FLAGS = "excluded_by"
_BLANK_FLAG = -9999
_SIGN_BIT = -(2**31)


@dataclass(frozen=True)
class NetcdfFile:
    tiling: Tiling
    attributes: dict[str, Any]
    layers: dict[str, dict[str, Any]]  # the attributes of each
    flag_layers: tuple[str, ...]  # integers, since the conventions allow masks only on those

    @classmethod
    def of(cls, atlas: Atlas) -> NetcdfFile:
        rules = atlas.metadata.screening.rules
        hub_height = atlas.metadata.hub_height
        layers = {name: layer_attributes(each, hub_height) for name, each in atlas.written.items()}
        flag_layers = tuple(name for name in layers_of(rules) if name in layers)
        for name in flag_layers:
            layers[name] |= flag_attributes(rules, name)
        attributes = _global_attributes(atlas.attributes)
        attributes.pop(CHOSEN_ATTRIBUTE, None)
        if any(name not in layers for name in atlas.metadata.layers):
            attributes[CHOSEN_ATTRIBUTE] = " ".join(layers)
        return cls(Tiling.of(atlas.grid), attributes, layers, flag_layers)

    @property
    def step(self) -> Step:
        return Step(_STEP, self._flag_chunks, layers=self.flag_layers)

    def write(self, store: BlockStore, path: Path) -> None:
        """Blank chunks are never written, and read as NaN."""
        with HDF5_LOCK:
            self._create(path)
            with h5py.File(path, "r+") as file:
                for name in self.layers:
                    self._copy_chunks(store, name, file[name])

    def _flag_chunks(self, block: Grid, layers: LayerValues) -> LayerValues:
        chunks = {}
        for layer in self.flag_layers:
            for name, chunk in named_chunks(self.tiling, block, layer, layers[layer]).items():
                codes = np.nan_to_num(padded_to(chunk, chunk_shape(self.tiling)), nan=_BLANK_FLAG)
                chunks[name] = compressed(codes.astype(np.int32))
        return chunks

    def _create(self, path: Path) -> None:
        grid = self.tiling.grid
        with create_netcdf(path) as file:
            file.setncatts(self.attributes)
            file.createDimension("y", grid.height)
            file.createDimension("x", grid.width)
            for name, values in coordinates(grid).items():
                dimensions = tuple(str(dimension) for dimension in values.dims)
                coordinate = file.createVariable(name, values.dtype, dimensions)
                coordinate.setncatts(values.attrs)
                coordinate[...] = values.to_numpy()
            for name, attributes in self.layers.items():
                is_flag = name in self.flag_layers
                layer = file.createVariable(
                    name,
                    "i4" if is_flag else "f4",
                    ("y", "x"),
                    compression="zlib",
                    complevel=DEFLATE_LEVEL,
                    shuffle=True,
                    chunksizes=chunk_shape(self.tiling),
                    fill_value=_BLANK_FLAG if is_flag else np.nan,
                )
                layer.setncatts(attributes)

    def _copy_chunks(self, store: BlockStore, name: str, layer: h5py.Dataset) -> None:
        step = self.step if name in self.flag_layers else store.cells_step
        side = self.tiling.chunk
        for (row, column), content in store.all_chunks(step.name, name):
            layer.id.write_direct_chunk((row * side, column * side), content.tobytes())


def flag_attributes(rules: Sequence[StoredRule], layer: str = _FLAGS) -> dict[str, Any]:
    """What the codes of a layer of exclusions mean. A meaning holds where (cell & mask) == value.

    In -1 every bit is set. So in `excluded_by` each mask has the sign bit too, which must be 0.
    """
    if layer == _FLAGS:
        names = {
            rule["code"]: "further_rules" if "layer" in rule else rule["rule"] for rule in rules
        }
        names[MARGIN] = "beside_an_exclusion"
    else:
        names = {rule["layer_code"]: rule["rule"] for rule in rules if rule.get("layer") == layer}
    words: list[str] = []
    for code, name in names.items():
        word = re.sub(r"[^A-Za-z0-9.+@-]+", "_", name).strip("_")
        words.append(word if word and word not in words else f"{word}_rule_{code}".lstrip("_"))
    codes = np.array(list(names), np.int32)
    attributes = {"flag_masks": codes, "flag_meanings": " ".join(words)}
    if layer == _FLAGS:
        attributes |= {"flag_masks": codes | np.int32(_SIGN_BIT), "flag_values": codes}
    return attributes


def _global_attributes(attributes: dict[str, Any]) -> dict[str, Any]:
    """With a line of history. It has no time, so that one atlas always gives the same content."""
    lines = str(attributes.get("history", "")).splitlines()
    own_line = f"Written by geowind {__version__}"
    if lines[-1:] != [own_line]:
        lines.append(own_line)
    references = attributes.get("references") or "No sources were credited"
    return attributes | {"history": "\n".join(lines), "references": references}
