"""The one reader of an atlas: its metadata, its grid, and the layers that a user has added."""

import json
import re
import zlib
from typing import Any

import xarray as xr

from geowind.atlas.dataset import Atlas
from geowind.atlas.metadata import ATTRIBUTE, CHOSEN_ATTRIBUTE, FORMAT_VERSION, AtlasMetadata
from geowind.atlas.variables import LAYERS, Variable
from geowind.errors import OutputError, some_of
from geowind.io.atlases.migration import VERSION_1_ATTRIBUTES, from_version_1
from geowind.raster.grid import Grid

# A layer's name becomes that of a file and of an SQL table. Windows and SQLite reserve some.
_LAYER_NAME = re.compile(r"[a-z][a-z0-9_]{0,62}", re.IGNORECASE | re.ASCII)
_RESERVED_NAME = re.compile(r"(gpkg|sqlite|rtree)_.*|con|prn|aux|nul|(com|lpt)\d")


def read_atlas(dataset: xr.Dataset) -> Atlas:
    """Check a Dataset from `build_atlas` or from atlas.nc. No cell is read."""
    source = getattr(dataset, "encoding", {}).get("source", "atlas")
    metadata = _read_metadata(dataset, source)
    _check_layers(dataset, metadata, source)
    grid = _grid_of(dataset, metadata)
    own_keys = (ATTRIBUTE, *VERSION_1_ATTRIBUTES)
    attributes = {key: value for key, value in dataset.attrs.items() if key not in own_keys}
    if ATTRIBUTE in dataset.attrs:
        attributes[ATTRIBUTE] = dataset.attrs[ATTRIBUTE]
    else:
        attributes[ATTRIBUTE] = metadata.attributes()[ATTRIBUTE]
    attributes["format_version"] = FORMAT_VERSION
    return Atlas(dataset, metadata, attributes, grid, _variables(dataset, metadata))


def _read_metadata(dataset: xr.Dataset, source: str) -> AtlasMetadata:
    attributes = dataset.attrs if isinstance(dataset, xr.Dataset) else {}
    if attributes.get("format_version", 0) > FORMAT_VERSION:
        raise OutputError(source, "a newer geowind wrote this atlas", "Upgrade geowind.")
    if ATTRIBUTE not in attributes and VERSION_1_ATTRIBUTES[0] not in attributes:
        raise OutputError(
            source,
            "this is not a geowind atlas, or it has lost its attributes",
            "Use the result of build_atlas, or an atlas.nc opened with xarray. After arithmetic "
            "on a whole atlas, copy its attrs to the result. WindModel.grid gives the wind alone, "
            "which cannot be screened.",
        )
    try:
        is_current = ATTRIBUTE in attributes
        content = json.loads(attributes[ATTRIBUTE]) if is_current else from_version_1(attributes)
        return AtlasMetadata.model_validate(content)
    except (KeyError, TypeError, ValueError, zlib.error):
        remedy = "Build the atlas again, and leave the attributes that start with geowind_ alone."
        raise OutputError(source, "the metadata of this atlas are damaged", remedy) from None


def _check_layers(dataset: xr.Dataset, metadata: AtlasMetadata, source: str) -> None:
    lost = [name for name in metadata.layers if name not in dataset]
    if lost and CHOSEN_ATTRIBUTE in dataset.attrs:
        raise OutputError(
            source,
            f"it was written with only some of its layers, and lacks {some_of(lost)}",
            "To screen an atlas again, write it with all its layers: leave out --layers.",
        )
    if lost:
        remedy = "Pass the atlas with all its layers."
        raise OutputError("atlas", f"it has lost layers: {some_of(lost)}", remedy)
    for name in _layer_names(dataset, metadata):
        layer = dataset[name]
        if set(layer.dims) != {"y", "x"} or layer.dtype.kind not in "biuf":
            raise OutputError(
                "atlas",
                f"its layer '{name}' is not a number for each cell, on the dimensions y and x",
                "Pass the atlas whole or cut to a rectangle. Drop a variable of your own that is "
                "no map.",
            )


def _layer_names(dataset: xr.Dataset, metadata: AtlasMetadata) -> list[Any]:
    """geowind's layers, and then those that the user has added."""
    known = (*metadata.layers, "spatial_ref")
    return [*metadata.layers, *(name for name in dataset.data_vars if name not in known)]


def _grid_of(dataset: xr.Dataset, metadata: AtlasMetadata) -> Grid:
    """The grid of an atlas, or of a rectangle that was cut from one."""
    stored = metadata.grid
    grid = Grid.of_centres(stored.crs, stored.resolution_m, dataset["x"], dataset["y"])
    if grid is not None:
        return grid
    raise OutputError(
        "atlas",
        "it has no cells, or its cells have been thinned or reordered",
        "Pass it whole or cut to a rectangle; for a coarser one, build it at that resolution.",
    )


def _variables(dataset: xr.Dataset, metadata: AtlasMetadata) -> dict[str, Variable]:
    variables: dict[str, Variable] = {}
    for name in _layer_names(dataset, metadata):
        if name not in metadata.layers:
            _check_name(name, taken=[*LAYERS, *variables, "x", "y", "spatial_ref"])
        variables[name] = LAYERS.get(name) or added_variable(dataset[name])
    return variables


def _check_name(name: Any, taken: list[str]) -> None:
    if not isinstance(name, str) or not _LAYER_NAME.fullmatch(name):
        cause = f"the added layer '{name}' has a name that cannot be a file's and a table's"
        remedy = "Rename it with letters, digits and _ only, and begin with a letter."
        raise OutputError("atlas", cause, remedy)
    if _RESERVED_NAME.fullmatch(name.lower()) or name.lower() in map(str.lower, taken):
        raise OutputError("atlas", f"the added layer '{name}' has a reserved name", "Rename it.")


def added_variable(layer: xr.DataArray) -> Variable:
    """An added layer, by its own attributes."""
    attributes = layer.attrs
    # Arithmetic can carry the title and unit of one of geowind's layers over to the result.
    if any(attributes.get("comment") == known.description for known in LAYERS.values()):
        attributes = {}
    unit = str(attributes.get("units", ""))
    return Variable(
        title=str(attributes.get("long_name", layer.name)),
        unit="" if unit == "1" else unit,
        cf_units=unit,
        description=str(attributes.get("comment", "Added to the atlas after it was built")),
        at_hub=False,
    )
