"""Read one layer of a vector file, of a folder of such files, or of a ZIP archive."""

import shutil
import tempfile
import zipfile
import zlib
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path, PurePosixPath

import geopandas as gpd
import pyogrio
from pyogrio.errors import DataLayerError, DataSourceError

from geowind.errors import LayerError
from geowind.io.layers.kml import KML_SUFFIXES, read_kml
from geowind.io.layers.shapefiles import SIDE_SUFFIXES, files_beside, read_shapefile
from geowind.io.layers.vector_layer import VectorLayer, check_feature_count, choose_layer
from geowind.io.layers.wkt_tables import read_wkt_table, wkt_column
from geowind.io.text import decode, require_file

_JSON_SUFFIXES = (".geojson", ".json")
#: The files that count as layers in a folder. A .json file there is often a description.
_LAYER_SUFFIXES = (
    *(".shp", ".gdb", ".gpkg", ".geojson", ".fgb", ".gml", ".gpx", ".tab", ".mif", ".sqlite"),
    *KML_SUFFIXES,
)
_FORMATS = {
    ".gdb": "file geodatabase",
    ".gpkg": "GeoPackage",
    ".geojson": "GeoJSON",
    ".json": "GeoJSON",
    ".fgb": "FlatGeobuf",
    ".tab": "MapInfo",
    ".mif": "MapInfo",
}
_MAPINFO_PARTS = {".tab": (".dat", ".map", ".id"), ".mif": (".mid",)}
_OTHER_ARCHIVES = (".rar", ".7z", ".tar", ".gz", ".tgz")
_MOST_BYTES_UNPACKED = 4_000_000_000


def read_vector_file(path: Path, layer: str | None) -> VectorLayer:
    """The named layer, or the only one. Nothing is written beside the user's files."""
    suffix = path.suffix.lower()
    if path.parent.suffix.lower() == ".gdb" and path.is_file():
        return _read_with_gdal(path.parent, layer)
    if path.is_dir():
        return _read_with_gdal(path, layer) if suffix == ".gdb" else _read_folder(path, layer)
    _refuse_absent_part(path)
    require_file(path, LayerError)
    if suffix == ".zip":
        return _read_archive(path, layer)
    if suffix in KML_SUFFIXES:
        return read_kml(path, layer)
    if suffix == ".shp" or suffix in SIDE_SUFFIXES:
        choose_layer(path, [path.stem], layer)
        return read_shapefile(path)
    if column := wkt_column(path):
        return read_wkt_table(path, column, layer)
    if suffix == ".gml":
        return _read_gml(path, layer)
    return _read_with_gdal(path, layer)


def _refuse_absent_part(path: Path) -> None:
    """ArcGIS writes a layer of a geodatabase like a file in it."""
    if path.exists():
        return
    if geodatabase := next((p for p in path.parents if p.suffix.lower() == ".gdb"), None):
        if geodatabase.is_dir():
            remedy = f'End the path at {geodatabase.name}, and add layer = "{path.name}".'
            raise LayerError(path, "a layer of a geodatabase is no file", remedy)
    elif path.suffix.lower() == ".shp" and path.with_suffix(".dbf").exists():
        remedy = f"Copy all the files named {path.stem} into one folder."
        raise LayerError(path, "file not found, though its side files are there", remedy)


def vector_files_in(folder: Path) -> list[Path]:
    """The vector files in a folder and its subfolders, without the hidden ones."""
    paths = []
    for path in sorted(folder.rglob("*")):
        parts = path.relative_to(folder).parts
        is_hidden = any(part.startswith(".") or part == "__MACOSX" for part in parts)
        if path.suffix.lower() in _LAYER_SUFFIXES and not is_hidden:
            paths.append(path)
    return paths


def _read_folder(folder: Path, layer: str | None) -> VectorLayer:
    paths = vector_files_in(folder) or _other_candidates(folder)
    if not paths:
        remedy = (
            "Give a shapefile, a GeoPackage, a file geodatabase, GeoJSON or KML. If it holds "
            "rasters or further archives, unpack them."
        )
        raise LayerError(folder, "it holds no vector file", remedy)
    if len(paths) == 1:
        return read_vector_file(paths[0], layer)

    found = [(path, name) for path in paths for name in _layers_of(path)]
    counts = Counter(name or path.stem for path, name in found)
    by_name = {}
    for path, name in found:
        label = name or path.stem
        if counts[label] > 1:
            label = "/".join(filter(None, (path.relative_to(folder).as_posix(), name)))
        by_name[label] = (path, name)
    label = choose_layer(folder, list(by_name), layer)
    return replace(read_vector_file(*by_name[label]), layer=label, layers=tuple(by_name))


def _other_candidates(folder: Path) -> list[Path]:
    if (folder / "a00000001.gdbtable").exists():
        remedy = "Put its files in a folder whose name ends in .gdb."
        raise LayerError(folder, "it holds the files of a file geodatabase", remedy)
    return [path for path in sorted(folder.rglob("[!.]*.json")) if path.is_file()]


def _layers_of(path: Path) -> list[str | None]:
    """The layers of a file within a folder. None stands for the whole file."""
    if path.suffix.lower() not in (".gdb", ".gpkg", ".sqlite", ".gpx"):
        return [None]
    try:
        return [*_spatial_layers(path)]
    except (DataSourceError, DataLayerError):
        raise _unreadable(path) from None


def _read_archive(path: Path, layer: str | None) -> VectorLayer:
    """The archive is unpacked, so that its files get the same care as any others."""
    with tempfile.TemporaryDirectory() as scratch:
        folder = _unpack(path, Path(scratch), layer)
        with _blamed_on(path, folder):
            found = read_vector_file(folder, layer)
    return replace(found, format=f"{found.format} in a ZIP archive")


def _unpack(path: Path, scratch: Path, layer: str | None) -> Path:
    try:
        with zipfile.ZipFile(path) as archive:
            members = _needed_members(archive, layer)
            if sum(member.file_size for member in members) > _MOST_BYTES_UNPACKED:
                cause = f"unpacked, it goes over the limit of {_MOST_BYTES_UNPACKED / 1e9:g} GB"
                raise LayerError(path, cause, "Unpack it, and name the file that you mean.")
            is_geodatabase = "a00000001.gdbtable" in archive.namelist()
            folder = scratch / ("content.gdb" if is_geodatabase else "content")
            folder.mkdir()
            for member in members:
                member.filename = member.filename.replace("\\", "/")  # as Windows may write it
                archive.extract(member, folder)
    except (zipfile.BadZipFile, zlib.error, EOFError, OSError, RuntimeError):
        cause = "the ZIP archive is damaged, has a password, or cannot be unpacked here"
        raise LayerError(path, cause, "Unpack it, and name the file that you mean.") from None
    return folder


def _needed_members(archive: zipfile.ZipFile, layer: str | None) -> list[zipfile.ZipInfo]:
    """All members, or those of the shapefile that `layer` names. A country's archive has dozens."""
    members = archive.infolist()
    named = [member for member in members if PurePosixPath(member.filename).stem == layer]
    has_shapefile = any(member.filename.lower().endswith(".shp") for member in named)
    return named if has_shapefile else members


def _read_gml(path: Path, layer: str | None) -> VectorLayer:
    """From a copy, because GDAL leaves its notes on the columns beside the file."""
    with tempfile.TemporaryDirectory() as scratch:
        for suffix, part in files_beside(path).items():
            if suffix in (".gml", ".xsd", ".gfs"):
                shutil.copy2(part, scratch)
        with _blamed_on(path, Path(scratch, path.name)):
            return _read_with_gdal(Path(scratch, path.name), layer)


@contextmanager
def _blamed_on(path: Path, copy: Path) -> Iterator[None]:
    """Errors about a temporary copy name the user's own file."""
    try:
        yield
    except LayerError as fault:
        fault.source = fault.source.replace(str(copy), str(path))
        fault.args = (fault.source, fault.cause, fault.remedy)
        raise


def _read_with_gdal(path: Path, layer: str | None) -> VectorLayer:
    try:
        try:
            return _read_layer(path, layer)
        except (UnicodeError, DataSourceError):
            if path.suffix.lower() not in _JSON_SUFFIXES:
                raise
        return _read_recoded_json(path, layer)
    except UnicodeError:
        remedy = "Save it as a GeoPackage in QGIS, after you set the layer's encoding there."
        raise LayerError(path, "its text is not in the encoding that it states", remedy) from None
    except (DataSourceError, DataLayerError):
        raise _unreadable(path) from None


def _read_layer(path: Path, layer: str | None) -> VectorLayer:
    layers = _spatial_layers(path, layer)
    if not layers and path.suffix.lower() in _MAPINFO_PARTS:
        raise _unreadable(path)
    is_whole_file = len(layers) == 1 and layer == path.stem
    name = choose_layer(path, layers, None if is_whole_file else layer)
    if path.suffix.lower() not in _JSON_SUFFIXES:  # to count those is to read them
        check_feature_count(path, name, path)
    frame = gpd.read_file(path, layer=name, on_invalid="fix")
    driver = _FORMATS.get(path.suffix.lower(), path.suffix.upper().lstrip("."))
    return VectorLayer(frame, driver, name, tuple(layers))


def _read_recoded_json(path: Path, layer: str | None) -> VectorLayer:
    """GeoJSON must be UTF-8, but Windows programs save it in other encodings."""
    text, encoding = decode(path.read_bytes(), path, LayerError)
    with tempfile.TemporaryDirectory() as scratch:
        copy = Path(scratch, path.name)
        copy.write_text(text, "utf-8")
        with _blamed_on(path, copy):
            found = replace(_read_layer(copy, layer), encoding=encoding)
    if encoding.startswith("utf"):
        return found
    warning = f"not UTF-8, so it was read as {encoding}. If names look wrong, save it as UTF-8"
    return replace(found, encoding=f"{encoding} (assumed)", warnings=(warning,))


def _spatial_layers(path: Path, named: str | None = None) -> list[str]:
    """The layers with geometry. GPX always lists five, of which only the filled ones count."""
    layers = [name for name, kind in pyogrio.list_layers(path) if kind is not None]
    if path.suffix.lower() == ".gpx" and named not in layers:
        layers = [name for name in layers if name in ("waypoints", "routes", "tracks")]
        filled = [name for name in layers if len(gpd.read_file(path, layer=name, rows=1))]
        return filled or layers[:1]
    return layers


def _unreadable(path: Path) -> LayerError:
    suffix = path.suffix.lower()
    present = files_beside(path)
    parts = _MAPINFO_PARTS.get(suffix, ())
    if missing := [path.stem + part for part in parts if part not in present]:
        remedy = f"Copy all the files named {path.stem} into one folder."
        return LayerError(path, f"it lacks {' and '.join(missing)}", remedy)
    if suffix in _OTHER_ARCHIVES:
        remedy = "Unpack it, and name the file that you mean."
        return LayerError(path, "geowind reads no archives but ZIP", remedy)
    if suffix in _FORMATS:
        cause = f"geowind cannot read it as {_FORMATS[suffix]}"
        return LayerError(path, cause, "Copy or export it again, whole.")
    remedy = "Save it as a GeoPackage or GeoJSON file."
    return LayerError(path, "geowind cannot read this format", remedy)
