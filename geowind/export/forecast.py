"""The time, memory and disk that a long run will take.

They depend much on the machine and on how rough the rasters are. So a few blocks are done first,
and the rest is worked out from those. The run keeps them.
"""

import math
import shutil
import time
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import shapely

from geowind.atlas.block_work import BlockWork
from geowind.atlas.cells import cell_steps
from geowind.atlas.dataset import Atlas
from geowind.atlas.store import Step
from geowind.errors import OutputError
from geowind.raster.grid import Grid

#: A run of this many cells is long. It gives a forecast first, and can be resumed.
LONG_FROM_CELLS = 2_000_000

_SAMPLE_BLOCKS = 12
_SAMPLE_BLOCKS_FOR_EACH_WORKER = 2

# As measured on the corridor at 100 m and at 34 m, on two cores.
_SCORING_SHARE = 0.07  # the time of scoring the sites, to that of all other work on the blocks
_COPIED_BYTES_A_SECOND = 250e6  # into the finished files, which more workers hardly speed up
_FIXED_SECONDS = 15  # for the layouts and the maps
_FIXED_MEMORY_BYTES = 1100e6
_MEMORY_BYTES_OF_A_BLOCK = 100e6
_MEMORY_BYTES_OF_A_TILE_CELL = 1500
_JOINED_OVERVIEWS_SHARE = 0.06  # of the outputs
_FIXED_DISK_BYTES = 40e6

_DISK_MARGIN = 1.05


@dataclass(frozen=True)
class Forecast:
    cells: int
    seconds: float  # from now
    workers: int
    is_on_cluster: bool
    worker_memory_bytes: float  # what each one adds
    output_bytes: float
    store_bytes: float  # kept only during the run
    stored_bytes: float  # already written, of both
    done_share: float  # of the blocks, by an earlier run

    @property
    def words(self) -> str:
        cores = f"{self.workers} core{'s' if self.workers > 1 else ''}"
        if self.is_on_cluster:
            cores = f"the cluster's {cores}"
            memory = f"{_gigabytes(_FIXED_MEMORY_BYTES + self.worker_memory_bytes)} of memory"
            memory += " here and for each worker"
        else:
            memory_bytes = _FIXED_MEMORY_BYTES + self.workers * self.worker_memory_bytes
            memory = f"{_gigabytes(memory_bytes)} of memory"
        resumed = f"An earlier run did {self.done_share:.0%} of them. " if self.done_share else ""
        return (
            f"The atlas has {self.cells / 1e6:,.1f} million cells. {resumed}"
            f"Expect about {_duration(self.seconds)} on {cores}, and {memory}. "
            f"The outputs need about {_gigabytes(self.output_bytes)} of disk, "
            f"and {_gigabytes(self.store_bytes)} more during the run. "
            "If the run is interrupted, the same command resumes it."
        )


def is_long_run(atlas: Atlas) -> bool:
    return _cell_count(atlas) >= LONG_FROM_CELLS


def forecast_run(
    work: BlockWork, atlas: Atlas, steps: Sequence[Step], removed_early: Step
) -> Forecast:
    """Do a sample of the blocks, and scale their time and size by the area of the region.

    The results of the step `removed_early` are gone before the last files are written.
    """
    steps = [*cell_steps(work, atlas), *steps]
    areas = dict(zip(work.blocks, _areas_within(atlas.metadata.region, work.blocks), strict=True))
    missing = list(work.missing(steps))
    done_share = 1 - len(work.missing([work.store.cells_step])) / len(work.blocks)
    workers = work.workers.count

    # A worker's first block is slow, since it sets up what all later ones use.
    warm_up = _spread(missing, workers)
    work.run(steps, only=warm_up)
    missing = [block for block in missing if block not in warm_up]
    sample = _spread(missing, max(_SAMPLE_BLOCKS, _SAMPLE_BLOCKS_FOR_EACH_WORKER * workers))
    start = time.perf_counter()
    work.run(steps, only=sample)
    sample_seconds = time.perf_counter() - start

    remaining = set(missing) - set(sample)
    remaining_area = sum(areas[block] for block in remaining)
    region_area = sum(areas.values())
    seconds_by_area = sample_seconds / max(sum(areas[block] for block in sample), 1)
    done = [block for block in work.blocks if block not in remaining]
    scale = region_area / max(region_area - remaining_area, 1)

    step_bytes = {
        step.name: sum(work.path(step.name, block).stat().st_size for block in done)
        for step in steps
    }
    done_bytes = sum(step_bytes.values())
    # atlas.nc takes the chunks of the cells, but only of the layers that are written.
    unwritten_share = 1 - len(atlas.written) / len(atlas.variables)
    copied_bytes = done_bytes - unwritten_share * step_bytes[work.store.cells_step.name]
    output_bytes = _FIXED_DISK_BYTES + scale * copied_bytes * (1 + _JOINED_OVERVIEWS_SHARE)
    block_seconds = seconds_by_area * (remaining_area + _SCORING_SHARE * region_area)
    return Forecast(
        cells=_cell_count(atlas),
        seconds=_FIXED_SECONDS + block_seconds + output_bytes / _COPIED_BYTES_A_SECOND,
        workers=workers,
        is_on_cluster=work.workers.client is not None,
        worker_memory_bytes=_worker_memory(atlas),
        output_bytes=output_bytes,
        store_bytes=scale * (done_bytes - step_bytes[removed_early.name]),
        stored_bytes=sum(path.stat().st_size for path in work.store.folder.glob("*/*")),
        done_share=done_share,
    )


def check_disk(forecast: Forecast, folder: Path, work: BlockWork) -> None:
    """Refuse a run that will not fit. The sample is removed, but not an earlier run's blocks."""
    needed_bytes = forecast.output_bytes + forecast.store_bytes - forecast.stored_bytes
    free_bytes = shutil.disk_usage(folder).free
    if free_bytes >= _DISK_MARGIN * needed_bytes:
        return
    if not forecast.done_share:
        shutil.rmtree(work.store.folder, ignore_errors=True)
    raise OutputError(
        folder,
        f"the run needs {_gigabytes(_DISK_MARGIN * needed_bytes)} of free disk, a margin "
        f"included, but {_gigabytes(free_bytes)} are free",
        "Free some space, name a folder on another disk, write fewer layers with --layers, or use "
        "a coarser resolution.",
    )


def _cell_count(atlas: Atlas) -> int:
    grid = atlas.grid
    return round(min(atlas.metadata.region.area / grid.resolution**2, grid.width * grid.height))


def _worker_memory(atlas: Atlas) -> float:
    """The finest grids have larger tiles. Cells that are only read from a file need none."""
    chunks = atlas.dataset["mean_speed"].chunks
    tile_cells = math.prod(map(max, chunks)) if chunks else 0
    return _MEMORY_BYTES_OF_A_BLOCK + _MEMORY_BYTES_OF_A_TILE_CELL * tile_cells


def _areas_within(region: shapely.Geometry, blocks: list[Grid]) -> list[float]:
    return [shapely.clip_by_rect(region, *block.bounds).area for block in blocks]


def _spread(blocks: list[Grid], count: int) -> list[Grid]:
    """Up to `count` of the blocks, at even steps through the list."""
    count = min(count, len(blocks))
    return [blocks[index] for index in (2 * np.arange(count) + 1) * len(blocks) // (2 * count or 1)]


def _gigabytes(size: float) -> str:
    return f"{size / 1e9:,.1f} GB"


def _duration(seconds: float) -> str:
    if seconds < 100:
        return f"{10 * round(seconds / 10)} s"
    if seconds < 100 * 60:
        return f"{seconds / 60:.0f} minutes"
    return f"{seconds / 3600:,.1f} hours"
