"""One GeoPackage with the vector layers, tables and rasters, their styles, and a QGIS project."""

import json
import os
import sqlite3
from contextlib import closing
from datetime import UTC, datetime
from functools import partial
from pathlib import Path

import pandas as pd
import pyogrio
import pyogrio.raw
import xarray as xr

from geowind._progress import ignore_progress, ignore_share
from geowind.atlas.block_work import BlockWork
from geowind.atlas.cells import Cells, cells_in
from geowind.errors import OutputError
from geowind.export.assumptions import validation_line
from geowind.export.geopackage_edits import (
    CHECKSUM_ITEM,
    LAYERS_ITEM,
    check_replaceable,
    store_checksum,
)
from geowind.export.geopackage_rasters import RasterTables
from geowind.export.geopackage_rounding import ROUNDING_NOTE
from geowind.export.overviews import overviews_step
from geowind.export.print_text import small_print
from geowind.export.qgis.project import project_archive
from geowind.export.qgis.vectors import vector_style
from geowind.export.qgis.xml import qml
from geowind.export.rasters import write_whole
from geowind.export.replace import check_room, drafting, publish
from geowind.export.tables import PackageTable, attribute_tables, item_table
from geowind.export.vector_layers import vector_layers
from geowind.io.atlases.read import read_atlas
from geowind.plot.basemap import Backdrop, backdrop_of
from geowind.screening.result import Screening, screen_cells, screening_steps

FORMAT_VERSION = 1
_QGIS_PROJECT_NAME = "Wind atlas"
_SMALL_PRINT_ITEM = "small print"


def write_geopackage(atlas: xr.Dataset, path: str | os.PathLike[str]) -> Path:
    """Write an atlas as one GeoPackage, with its styles and a QGIS project.

    Parameters
    ----------
    atlas : xarray.Dataset
        An atlas from `build_atlas`, or an ``atlas.nc`` opened with xarray.
    path : str or path
        The file, whose name ends with ``.gpkg``. An existing one is replaced only if geowind
        wrote it and nobody has saved changes into it.

    Returns
    -------
    pathlib.Path
        The file that was written.
    """
    target = Path(path).expanduser()
    if target.suffix.lower() != ".gpkg":
        raise OutputError(target, "this is not a GeoPackage's name", "End it with .gpkg.")
    check_replaceable(target)
    checked = read_atlas(atlas)
    rasters = RasterTables.of(checked)
    steps = [*screening_steps(checked.metadata), rasters.step, overviews_step(checked)]
    with (
        drafting(target.parent) as draft,
        cells_in(BlockWork(checked, draft / ".tiles"), checked, steps, ignore_progress) as cells,
    ):
        draft_file = draft / target.name
        writer = partial(rasters.write, cells.work.store)
        task = partial(write_whole, writer, draft_file.absolute())
        cells.work.folder_workers.call([task], ignore_share)
        tables = package_tables(cells, screen_cells(cells), backdrop_of(cells))
        add_tables(cells, tables, draft_file)
        publish(draft, target.parent, [target.name])
    return target


def package_tables(
    cells: Cells, screening: Screening, backdrop: Backdrop
) -> dict[str, PackageTable]:
    """The vector layers and then the attribute tables, by name."""
    tables = vector_layers(cells, screening, backdrop)
    tables |= attribute_tables(cells.metadata, screening)
    layer_names = [*tables, "about", *cells.atlas.written, "layer_styles"]
    notes = small_print("lcoe", cells, screening, has_base_map=backdrop.base is not None)
    about = _about_rows(cells, layer_names, "\n".join(notes))
    tables["about"] = PackageTable("About", "Versions, data and warnings", about)
    return tables


def add_tables(cells: Cells, tables: dict[str, PackageTable], path: Path) -> None:
    """Finish a file that has its rasters: add the tables, their styles and the QGIS project."""
    _check_layer_names(cells, [*tables, "layer_styles", "qgis_projects", "relief"])
    for name, table in tables.items():
        _write_table(path, name, table)
        check_room(path)
    now = datetime.now(UTC).replace(microsecond=0)
    _write_styles(path, tables, cells.metadata.tariff, now)
    with closing(sqlite3.connect(path)) as database, database:
        notes = tables["about"].rows.set_index("item")["value"][_SMALL_PRINT_ITEM]
        _write_qgis_project(database, project_archive(cells, tables, path.name, notes), now)
        store_checksum(database)


def _check_layer_names(cells: Cells, table_names: list[str]) -> None:
    for name in cells.variables:
        if name.lower() in table_names:
            cause = f"the added layer '{name}' has the name of a table of the GeoPackage"
            raise OutputError("atlas", cause, "Rename it.")


def _write_table(path: Path, name: str, table: PackageTable) -> None:
    rows = table.rows
    geometry_type = table.geometry_type
    options = {
        "layer": name,
        "driver": "GPKG",
        "geometry_type": geometry_type,
        "promote_to_multi": geometry_type is not None and geometry_type.startswith("Multi"),
        "layer_options": {"DESCRIPTION": table.description},
    }
    if geometry_type is None or rows.crs.is_geographic:
        pyogrio.write_dataframe(rows, path, **options)
        return
    # write_dataframe would search the whole EPSG register for our projection, for each layer.
    fields = [column for column in rows.columns if column != "geometry"]
    values = [rows[column].to_numpy() for column in fields]
    geometries = rows.geometry.to_wkb().to_numpy()
    pyogrio.raw.write(path, geometries, values, fields, crs=rows.crs.to_wkt(), **options)


def _write_styles(
    path: Path, tables: dict[str, PackageTable], tariff: float, now: datetime
) -> None:
    """Write the table in which QGIS looks for each layer's default style."""
    rows = [
        {
            "f_table_catalog": "",
            "f_table_schema": "",
            "f_table_name": name,
            "f_geometry_column": "geom" if table.geometry_type else "",
            "styleName": name,
            "styleQML": qml(vector_style(name, table, tariff)),
            "styleSLD": "",
            "useAsDefault": True,
            "description": "",
            "owner": "",
            "ui": "",
            "update_time": now,
        }
        for name, table in tables.items()
    ]
    styles = pd.DataFrame(rows)
    pyogrio.write_dataframe(styles, path, "layer_styles", "GPKG", layer_options={"FID": "id"})


def _write_qgis_project(database: sqlite3.Connection, archive: bytes, now: datetime) -> None:
    last_change = {
        "last_modified_time": f"{now:%Y-%m-%dT%H:%M:%S}",
        "last_modified_user": "geowind",
    }
    row = (_QGIS_PROJECT_NAME, json.dumps(last_change), archive.hex())
    database.execute(
        "CREATE TABLE qgis_projects (name TEXT PRIMARY KEY, metadata BLOB, content BLOB)"
    )
    database.execute("INSERT INTO qgis_projects VALUES (?, ?, ?)", row)


def _about_rows(cells: Cells, layer_names: list[str], notes: str) -> pd.DataFrame:
    metadata = cells.metadata
    items = {
        "name": metadata.name,
        "geowind version": metadata.geowind_version,
        "format version": str(FORMAT_VERSION),
        "validation": validation_line(metadata.validation),
    }
    for name, source in metadata.inputs.layers.items():
        items[f"{name} layer"] = source
    items["rounding"] = ROUNDING_NOTE
    items["credits"] = " ".join(metadata.inputs.credits)
    items["warnings"] = " ".join(cells.warnings)
    items[_SMALL_PRINT_ITEM] = notes
    items[LAYERS_ITEM] = " ".join(layer_names)
    items[CHECKSUM_ITEM] = ""  # known only once all else is written
    return item_table(items)
