"""Write an atlas's three raster formats, as Dask tasks."""

import uuid
from collections.abc import Callable, Mapping
from functools import partial
from pathlib import Path

from geowind.atlas.cells import Cells
from geowind.atlas.dataset import Atlas
from geowind.atlas.store import Step
from geowind.export.folder import GEOPACKAGE, NETCDF
from geowind.export.geopackage_rasters import RasterTables
from geowind.export.geotiff import GeoTiffWriter, geotiff_step
from geowind.export.netcdf import NetcdfFile
from geowind.export.overviews import overviews_step

FileWriter = Callable[[Path], None]


def raster_steps(atlas: Atlas) -> list[Step]:
    """The work that `write_rasters` needs done for each block, which is most of its work."""
    return [
        NetcdfFile.of(atlas).step,
        geotiff_step(atlas),
        RasterTables.of(atlas).step,
        overviews_step(atlas),
    ]


def write_rasters(cells: Cells, draft: Path) -> None:
    """Put the files together from the results of the `raster_steps`."""
    atlas, store = cells.atlas, cells.work.store
    writers: dict[Path, FileWriter] = {
        draft / GEOPACKAGE: partial(RasterTables.of(atlas).write, store),
        draft / NETCDF: partial(NetcdfFile.of(atlas).write, store),
    }
    version = cells.metadata.geowind_version
    for name, variable in atlas.written.items():
        writer = GeoTiffWriter(store, name, variable, cells.hub_height, version)
        writers[draft / "rasters" / f"{name}.tif"] = writer
    (draft / "rasters").mkdir(exist_ok=True)
    write_files(cells, writers)


def write_files(cells: Cells, writers: Mapping[Path, FileWriter]) -> None:
    """One task for each file. They start in this order, so the longest should be first."""
    tasks = [partial(_write_whole, write, path.absolute()) for path, write in writers.items()]
    cells.work.folder_workers.call(tasks, partial(cells.report, "Writing rasters"))


def _write_whole(write: FileWriter, path: Path) -> None:
    """A task is run again if its worker is lost, so each try has a file of its own."""
    own_path = path.with_stem(uuid.uuid4().hex)
    write(own_path)
    own_path.replace(path)
