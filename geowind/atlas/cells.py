"""The cells of an atlas. They are computed once, to disk, and are never held whole."""

from __future__ import annotations

import math
import tempfile
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cached_property, partial
from pathlib import Path

import numpy as np
import shapely

from geowind._arrays import Array, LayerValues
from geowind._progress import Progress, ignore_progress
from geowind.atlas import edits
from geowind.atlas.block_work import BlockWork
from geowind.atlas.dataset import Atlas
from geowind.atlas.metadata import AtlasMetadata
from geowind.atlas.store import Step, forget_chunks
from geowind.atlas.variables import Variable
from geowind.errors import warn
from geowind.raster.grid import Grid
from geowind.terrain.levels import forget_spectra

#: A larger grid is thinned for whatever needs all of it at once.
MOST_THINNED_CELLS = 1_200_000


@dataclass(frozen=True)
class Thinned:
    """Every step-th cell of an atlas, each standing for the square around it."""

    grid: Grid
    step: int
    layers: LayerValues


@dataclass(frozen=True, eq=False)
class Cells:
    atlas: Atlas
    work: BlockWork
    report: Progress

    @property
    def grid(self) -> Grid:
        return self.atlas.grid

    @property
    def metadata(self) -> AtlasMetadata:
        return self.atlas.metadata

    @cached_property
    def region(self) -> shapely.Geometry:
        """The region, or the part of it that a cut atlas holds."""
        whole = self.metadata.region
        box = shapely.box(*self.grid.bounds)
        return whole if box.buffer(1).covers(whole) else whole.intersection(box).buffer(0)

    @property
    def names(self) -> list[str]:
        """The layers that geowind computed. `variables` has those that the user added too."""
        return self.metadata.layers

    @property
    def variables(self) -> dict[str, Variable]:
        return self.atlas.variables

    @property
    def hub_height(self) -> float:
        return self.metadata.hub_height

    @cached_property
    def warnings(self) -> list[str]:
        """`model_warnings`, those of the atlas, and `blank_warnings`."""
        return [*self.model_warnings, *self.metadata.warnings, *self.blank_warnings]

    @property
    def model_warnings(self) -> list[str]:
        """A warning if the wind comes from an earlier model with a known fault."""
        if self.metadata.model_version > 1 or "background_speed" not in self.names:
            return []
        return [
            "An earlier geowind made this atlas. Its maps counted roughness twice, and can be "
            "much too windy. Build the atlas again."
        ]

    @cached_property
    def blank_warnings(self) -> list[str]:
        """A warning of blank cells, unless the atlas already names a layer that has gaps."""
        if self.metadata.blank_shares:
            return []
        counts = self.results(_COUNTING, "Counting cells")
        mapped_area = sum(int(count["mapped"]) for _, count in counts) * self.grid.resolution**2
        # Cells along the outline may fall either side of it.
        allowance = self.region.length * self.grid.resolution / 2 + 0.01 * self.region.area
        if self.region.area - mapped_area <= allowance:
            return []
        share = 1 - mapped_area / self.region.area
        return [f"{share:.0%} of the region is blank: it was masked, or a layer has no data there."]

    def results(self, step: Step, title: str) -> Iterator[tuple[Grid, dict[str, Array]]]:
        """What a step gives for each block, row by row. Blocks that lack it are done first."""
        self.work.run([step], partial(self.report, title))
        store = self.work.store
        for block in self.work.blocks:
            yield block, store.arrays(step.name, store.tiling.block_place(block))

    def read(self, window: Grid, names: Iterable[str] | None = None) -> LayerValues:
        """Layers in any window; NaN beyond the grid."""
        names = self.names if names is None else names
        if thinning_step(self.grid) > 1:
            return {name: self.work.store.read(name, window) for name in names}
        # A small atlas is not thinned, so all its cells are in memory.
        part = self.grid.overlap(window)
        layers = {}
        for name in names:
            layers[name] = np.full((window.height, window.width), np.nan, np.float32)
            if part:
                layers[name][window.slices(part)] = self.thinned_layer(name)[self.grid.slices(part)]
        return layers

    @cached_property
    def thinned(self) -> Thinned:
        step = thinning_step(self.grid)
        layers = {name: self.thinned_layer(name) for name in self.names}
        return Thinned(self.grid.coarsened(step), step, layers)

    def thinned_layer(self, name: str) -> Array:
        """Any layer on the thinned grid, an added one too."""
        return self._thinned_layers[name]

    @cached_property
    def _thinned_layers(self) -> LayerValues:
        step = thinning_step(self.grid)
        coarse = self.grid.coarsened(step)
        stack = np.full((len(self.variables), coarse.height, coarse.width), np.nan, np.float32)
        for block, kept in self.results(_thinning(self.grid), "Thinning cells"):
            _, wide_cells = block.thinning(step)
            stack[:, *coarse.slices(wide_cells)] = kept["layers"]
        return dict(zip(self.variables, stack, strict=True))


def thinning_step(grid: Grid) -> int:
    return math.ceil(math.sqrt(grid.width * grid.height / MOST_THINNED_CELLS))


@contextmanager
def cells_of(
    atlas: Atlas, steps: Sequence[Step] = (), report: Progress = ignore_progress
) -> Iterator[Cells]:
    """The cells of an atlas, kept in a temporary folder."""
    with (
        tempfile.TemporaryDirectory(prefix="geowind-") as folder,
        cells_in(BlockWork(atlas, Path(folder)), atlas, steps, report) as cells,
    ):
        yield cells


@contextmanager
def cells_in(
    work: BlockWork, atlas: Atlas, steps: Sequence[Step], report: Progress
) -> Iterator[Cells]:
    """Compute the cells that the store lacks.

    `steps` are done for each block while its cells are at hand. That only saves reading them again.
    """
    try:
        work.run([*cell_steps(work, atlas), *steps], partial(report, "Computing cells"))
        forget_spectra()
        cells = Cells(atlas, work, report)
        warn(cells.model_warnings)
        yield cells
    finally:
        forget_chunks()


def cell_steps(work: BlockWork, atlas: Atlas) -> list[Step]:
    """The steps that every use of the cells needs. A user's edits are checked before all else."""
    steps = [work.store.cells_step, _thinning(atlas.grid), _COUNTING]
    if atlas.is_as_built:
        return steps
    return [Step("checks", partial(_check_edits, atlas.metadata)), *steps]


def _check_edits(metadata: AtlasMetadata, block: Grid, layers: LayerValues) -> LayerValues:
    checked = {name: layers[name] for name in edits.CHECKED if name in metadata.layers}
    edits.check_cells(checked, metadata)
    return {}


def _thinning(grid: Grid) -> Step:
    return Step("thinned", partial(_kept_cells, thinning_step(grid)))


def _kept_cells(step: int, block: Grid, layers: LayerValues) -> LayerValues:
    kept, _ = block.thinning(step)
    return {"layers": np.array([values[kept] for values in layers.values()])}


def _mapped_count(block: Grid, layers: LayerValues) -> LayerValues:
    return {"mapped": np.asarray(np.isfinite(layers["mean_speed"]).sum())}


_COUNTING = Step("count", _mapped_count, layers=("mean_speed",))
