"""Do steps for every block of an atlas, as Dask tasks. What is already in the store is kept."""

from __future__ import annotations

import shutil
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property, partial
from pathlib import Path
from typing import Any

import dask.array as da
from dask.base import tokenize

from geowind._arrays import Array
from geowind._progress import ignore_share
from geowind._tasks import Workers, unique_name
from geowind._version import __version__
from geowind.atlas.block_file import is_whole, write_arrays
from geowind.atlas.dataset import Atlas
from geowind.atlas.store import BlockStore, Step
from geowind.raster.grid import Grid
from geowind.raster.tiling import Tiling

_Results = dict[str, Mapping[str, Array]]  # by the name of the step


class BlockWork:
    """The store of one run, with the workers that fill it."""

    def __init__(self, atlas: Atlas, folder: Path) -> None:
        tiling = Tiling.of(atlas.grid)
        self.blocks = tiling.blocks_touching(atlas.metadata.region)
        self._stack: da.Array = atlas.stacked(tiling.block)
        cells_key = tokenize(__version__, self._stack.name, tiling)[:16]
        described = (atlas.attributes, atlas.variables, list(atlas.written))
        self.store = BlockStore(
            folder=folder.absolute(),
            tiling=tiling,
            names=tuple(atlas.variables),
            places=frozenset(map(tiling.block_place, self.blocks)),
            cells_key=cells_key,
            atlas_key=tokenize(cells_key, repr(described))[:16],
        )
        folder.mkdir(exist_ok=True)
        #: For tasks that bring their inputs. Cells that this process holds are not sent away.
        self.workers = Workers.available() if atlas.is_lazy else Workers()
        self.is_shared = self.workers.all_see(self.store.folder)
        #: For tasks that read or write the folder.
        self.folder_workers = self.workers if self.is_shared else Workers()
        self._checked: set[str] = set()

    def remove_stale(self) -> None:
        """Remove what a run with other inputs has left."""
        keys = (self.store.cells_key, self.store.atlas_key)
        for path in self.store.folder.iterdir():
            if path.is_file():
                path.unlink()
            elif not path.name.endswith(keys):
                shutil.rmtree(path)

    def missing(self, steps: Sequence[Step]) -> dict[Grid, list[str]]:
        """For each block that is not finished, the names of the steps that it lacks."""
        lacks: dict[Grid, list[str]] = {block: [] for block in self.blocks}
        for step in steps:
            present = self._whole_files(step.name)
            for block, step_names in lacks.items():
                if self.path(step.name, block) not in present:
                    step_names.append(step.name)
        return {block: step_names for block, step_names in lacks.items() if step_names}

    def path(self, step_name: str, block: Grid) -> Path:
        return self.store.path(step_name, self.store.tiling.block_place(block))

    def run(
        self,
        steps: Sequence[Step],
        on_share: Callable[[float], None] = ignore_share,
        only: Sequence[Grid] | None = None,
    ) -> None:
        """Do the steps, in this order, for all blocks that lack them or for `only` some.

        A block's cells are computed or read once for all its steps. So the steps must all have the
        same margin, and one with a margin needs the cells of its neighbours to be in the store.
        """
        missing = self.missing(steps)
        done_count = len(self.blocks) - len(missing)
        if only is not None:
            missing = {block: missing[block] for block in only}
        job = _Job(self.store, {step.name: step for step in steps})
        cells_name = self.store.cells_step.name
        to_compute = {block: names for block, names in missing.items() if cells_name in names}
        to_read = {block: names for block, names in missing.items() if cells_name not in names}

        def finish(block: Grid, unsaved: _Results) -> None:
            nonlocal done_count
            job.save(block, unsaved)
            done_count += 1
            on_share(done_count / len(self.blocks))

        if missing:
            on_share(done_count / len(self.blocks))
        self._run_tasks(job, to_compute, finish, computes=True)
        self._run_tasks(job, to_read, finish, computes=False)

    def _run_tasks(
        self,
        job: _Job,
        step_names: dict[Grid, list[str]],
        finish: Callable[[Grid, _Results], None],
        computes: bool,
    ) -> None:
        if not step_names:
            return
        workers = self.workers if computes else self.folder_workers
        # Workers that cannot see the folder hand their results back, and this process saves them.
        function = _Job.results if computes and not self.is_shared else _Job.results_saved
        job_key = unique_name("steps")
        task_name = unique_name("block")
        graph: dict[Any, Any] = dict(self._cells_graph) if computes else {}
        graph[job_key] = job
        block_of_key = {}
        for block, names in step_names.items():
            place = self.store.tiling.block_place(block)
            task = (partial(function, block=block, step_names=names), job_key)
            graph[task_name, *place] = (*task, (self._stack.name, 0, *place)) if computes else task
            block_of_key[task_name, *place] = block
        workers.compute(graph, block_of_key, lambda key, result: finish(block_of_key[key], result))

    @cached_property
    def _cells_graph(self) -> dict[Any, Any]:
        return dict(self._stack.__dask_graph__())

    def _whole_files(self, step_name: str) -> set[Path]:
        """The files of an earlier run are checked once, and the damaged ones are removed."""
        folder = self.store.step_folder(step_name)
        folder.mkdir(exist_ok=True)
        if step_name not in self._checked:
            checks = [partial(_remove_if_damaged, path) for path in folder.iterdir()]
            self.folder_workers.call(checks, ignore_share)
            self._checked.add(step_name)
        return set(folder.iterdir())


def _remove_if_damaged(path: Path) -> None:
    if path.exists() and (path.suffix != ".block" or not is_whole(path)):
        path.unlink(missing_ok=True)


@dataclass(frozen=True, eq=False)
class _Job:
    """All that the tasks of a run share."""

    store: BlockStore
    steps: dict[str, Step]

    def results(
        self, stack: Array | None = None, *, block: Grid, step_names: list[str]
    ) -> _Results:
        """Without a `stack` of the block's layers, these are read from the store."""
        steps = [self.steps[name] for name in step_names]
        if stack is None:
            window = block.padded(steps[0].margin)
            needed = set().union(*(self._layers_of(step) for step in steps))
            names = [name for name in self.store.names if name in needed]
            layers = {name: self.store.read(name, window) for name in names}
        else:
            layers = dict(zip(self.store.names, stack, strict=True))
        return {step.name: step.function(block, layers) for step in steps}

    def _layers_of(self, step: Step) -> tuple[str, ...]:
        return self.store.names if step.layers is None else step.layers

    def results_saved(
        self, stack: Array | None = None, *, block: Grid, step_names: list[str]
    ) -> _Results:
        """Save the results where they are made. None is left to hand back."""
        self.save(block, self.results(stack, block=block, step_names=step_names))
        return {}

    def save(self, block: Grid, results: _Results) -> None:
        place = self.store.tiling.block_place(block)
        for step_name, arrays in results.items():
            write_arrays(self.store.path(step_name, place), arrays)
