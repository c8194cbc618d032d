"""Put an atlas's three raster formats together, with one Dask task for each file.

Finished files wait in the store, so a run that resumes does not write them again.
"""

import shutil
import uuid
import zlib
from collections.abc import Callable
from functools import partial
from pathlib import Path

from geowind._progress import ignore_share
from geowind.atlas.block_work import BlockWork
from geowind.atlas.dataset import Atlas
from geowind.atlas.store import Step
from geowind.export.folder import GEOPACKAGE, NETCDF
from geowind.export.geopackage_rasters import RasterTables
from geowind.export.geotiff import GeoTiffWriter, geotiff_step
from geowind.export.netcdf import NetcdfFile
from geowind.export.overviews import overviews_step

FileWriter = Callable[[Path], None]

_BYTES_AT_ONCE = 2**22


class RasterFiles:
    def __init__(self, work: BlockWork, atlas: Atlas) -> None:
        self._work = work
        self._folder = work.store.step_folder("files")
        store, metadata = work.store, atlas.metadata
        self._geotiffs: dict[str, FileWriter] = {
            f"{name}.tif": GeoTiffWriter(
                store, name, variable, metadata.hub_height, metadata.geowind_version
            )
            for name, variable in atlas.written.items()
        }
        tables, netcdf = RasterTables.of(atlas), NetcdfFile.of(atlas)
        self._others: dict[str, FileWriter] = {
            GEOPACKAGE: partial(tables.write, store),
            NETCDF: partial(netcdf.write, store),
        }
        self._finished = self._whole_files([*self._geotiffs, *self._others])

        #: Its results are removed before the disk is fullest.
        self.geotiff_step = geotiff_step(atlas)
        needed_by = [
            (netcdf.step, [NETCDF]),
            (self.geotiff_step, list(self._geotiffs)),
            (tables.step, [GEOPACKAGE]),
            (overviews_step(atlas), [GEOPACKAGE, *self._geotiffs]),
        ]
        #: The work on each block that the unfinished files need, which is most of their work.
        self.steps: list[Step] = [
            step for step, names in needed_by if not self._finished.issuperset(names)
        ]

    @property
    def has_begun(self) -> bool:
        """Whether an earlier run finished any of the files."""
        return bool(self._finished)

    def write(self, on_share: Callable[[float], None]) -> None:
        """Write the unfinished files, from the results of the `steps`."""
        self._write(self._geotiffs, lambda share: on_share(share / 2))
        geotiff_tiles = self._work.store.step_folder(self.geotiff_step.name)
        shutil.rmtree(geotiff_tiles, ignore_errors=True)
        self._write(self._others, lambda share: on_share((1 + share) / 2))

    def move_into(self, draft: Path) -> None:
        (draft / "rasters").mkdir(exist_ok=True)
        for name in self._geotiffs:
            (self._folder / name).replace(draft / "rasters" / name)
        for name in self._others:
            (self._folder / name).replace(draft / name)

    def _write(self, writers: dict[str, FileWriter], on_share: Callable[[float], None]) -> None:
        tasks = [
            partial(write_whole, writer, self._folder / name)
            for name, writer in writers.items()
            if name not in self._finished
        ]
        self._work.folder_workers.call(tasks, on_share)

    def _whole_files(self, names: list[str]) -> set[str]:
        """The names of the files that an earlier run finished. All else that it left is removed."""
        self._folder.mkdir(exist_ok=True)
        present = [self._folder / name for name in names if (self._folder / name).exists()]
        checks = [partial(_is_whole, path) for path in present]
        are_whole = self._work.folder_workers.call(checks, ignore_share)
        whole = {path for path, is_whole in zip(present, are_whole, strict=True) if is_whole}
        for path in set(self._folder.iterdir()) - whole - set(map(_checksum_file, whole)):
            path.unlink()
        return {path.name for path in whole}


def write_whole(writer: FileWriter, path: Path) -> None:
    """A task is run again if its worker is lost, so each try has a file of its own."""
    own_path = path.with_stem(uuid.uuid4().hex)
    writer(own_path)
    _checksum_file(path).write_bytes(_checksum(own_path))
    own_path.replace(path)


def _is_whole(path: Path) -> bool:
    """A power cut can damage a file that was complete."""
    return _checksum_file(path).exists() and _checksum_file(path).read_bytes() == _checksum(path)


def _checksum_file(path: Path) -> Path:
    return path.with_name(f"{path.name}.checksum")


def _checksum(path: Path) -> bytes:
    checksum = 0
    with path.open("rb") as file:
        while part := file.read(_BYTES_AT_ONCE):
            checksum = zlib.crc32(part, checksum)
    return f"{checksum:08x}".encode()
