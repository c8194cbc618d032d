"""The output folder of an atlas: which files geowind wrote there, and a lock for one run."""

import json
import re
import shutil
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from filelock import FileLock, Timeout

from geowind.errors import ClusterError, GeowindError, OutputError
from geowind.export.replace import drafting, writing_into

SUMMARY = "summary.json"
MAP = "index.html"
REPORTS = "masts"
GEOPACKAGE = "atlas.gpkg"
NETCDF = "atlas.nc"

_LOCK = ".geowind-lock"
_DRAFT = ".geowind-draft"
_TILES = ".geowind-tiles"

# A part of a path does not start with a dot, and holds no slash, backslash or colon.
_PATH_PART = r"[^/\\:.][^/\\:]*"
_PATH_INSIDE_FOLDER = re.compile(f"({_PATH_PART}/)*{_PATH_PART}")


def earlier_files(folder: Path, summary_name: str = SUMMARY) -> set[str]:
    """List the files that the previous run wrote, according to its summary.

    A name that leads out of the folder is dropped, since these files may be replaced or removed.
    """
    if folder.exists() and not folder.is_dir():
        raise OutputError(folder, "this is a file, not a folder", "Name a folder for the outputs.")
    try:
        summary = json.loads((folder / summary_name).read_bytes())
        if summary["generator"] != "geowind":
            return set()
        names = {str(name) for name in summary["files"]}
    except (OSError, ValueError, KeyError, TypeError):
        return set()
    return {name for name in names if _PATH_INSIDE_FOLDER.fullmatch(name)}


@contextmanager
def sole_writer(folder: Path, keep_tiles: bool) -> Iterator[tuple[Path, Path]]:
    """Lock the folder, and give one subfolder for drafts and one for the store of blocks.

    With `keep_tiles`, the store stays after an interruption, so that the next run can use it.
    The operating system frees the lock of a run that is killed.
    """
    with writing_into(folder), _locked(folder):
        draft = folder / _DRAFT
        tiles = folder / _TILES
        shutil.rmtree(draft, ignore_errors=True)  # a killed run may have left it
        try:
            with drafting(folder, _DRAFT):
                yield draft, tiles
            keep_tiles = False
        except GeowindError as error:
            # Any other error lies in the inputs. They must change, and then the tiles are stale.
            if not isinstance(error, OutputError | ClusterError):
                keep_tiles = False
            raise
        finally:
            if not keep_tiles:
                shutil.rmtree(tiles, ignore_errors=True)


@contextmanager
def _locked(folder: Path) -> Iterator[None]:
    lock = FileLock(folder / _LOCK)
    try:
        lock.acquire(timeout=0)
    except Timeout:
        remedy = "Wait until it ends, or name another folder."
        raise OutputError(folder, "another geowind run is writing here", remedy) from None
    try:
        yield
    finally:
        with suppress(OSError):  # Windows refuses this, but there the release removes the file
            (folder / _LOCK).unlink()
        lock.release()
