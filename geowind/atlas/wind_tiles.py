"""The wind, yield and cost in the cells of one tile."""

import math
from dataclasses import dataclass
from typing import Protocol

import numpy as np
import shapely

from geowind._arrays import Array, LayerValues
from geowind.atlas.downscale import downscale, terrain_heights
from geowind.atlas.model import RegionalModel
from geowind.atlas.variables import VARIABLES
from geowind.raster.grid import Grid
from geowind.sites.wind_climate import WindClimate
from geowind.sites.yield_model import YieldModel
from geowind.terrain.surface import Surface

SMALLEST_TILE = 256  # cells a side


class SavedCells(Protocol):
    """The cells of an earlier atlas on the same grid."""

    def read(self, window: Grid) -> LayerValues: ...


@dataclass(frozen=True, eq=False)
class WindTiles:
    region: shapely.Geometry
    surface: Surface
    model: RegionalModel
    yield_model: YieldModel
    saved: SavedCells | None = None  # if given, only yield and cost are computed

    @property
    def names(self) -> list[str]:
        if not self.surface.log_backgrounds:
            return list(VARIABLES)
        return [*VARIABLES, "background_speed"]

    @property
    def hub_height(self) -> float:
        return self.yield_model.hub_height

    @property
    def tile_size(self) -> int:
        """Large enough that the halo, which each tile reads around itself, is not most of it.

        It is a power of two, so that tiles and blocks share their edges.
        """
        return max(SMALLEST_TILE, 2 ** round(math.log2(2 * self.surface.halo)))

    def __call__(self, tile: Grid) -> Array:
        stack = blank_stack(len(self.names), tile)
        self.fill(dict(zip(self.names, stack, strict=True)), tile, self.region_around(tile))
        return stack

    def region_around(self, tile: Grid) -> shapely.Geometry:
        """A prepared geometry is not safe to share between threads, so each tile cuts its own."""
        part = self.region.intersection(shapely.box(*tile.padded(2).bounds))
        shapely.prepare(part)
        return part

    def fill(self, layers: LayerValues, tile: Grid, region: shapely.Geometry) -> None:
        """Write the cells that lie within the region into these blank layers."""
        if region.is_empty:
            return
        inside = shapely.intersects_xy(region, *tile.centres())
        if not inside.any():
            return
        with np.errstate(over="ignore"):
            values = self.values(tile, inside)
            for name in self.names:
                layer = layers[name]
                layer[inside] = values[name]
                layer[np.isinf(layer)] = np.nan  # the cost of no energy

    def values(self, tile: Grid, inside: Array) -> LayerValues:
        if self.saved is None:
            heights = terrain_heights(self.model, self.yield_model)
            ground = self.surface.in_cells(tile, inside, heights)
            return downscale(self.model, self.yield_model, ground)
        saved = {name: cells[inside].astype(float) for name, cells in self.saved.read(tile).items()}
        climate = WindClimate.of_layers(saved)
        costed = self.yield_model.hub_layers(climate, saved["speed_uncertainty"])
        return saved | {name: np.asarray(values) for name, values in costed.items()}


def blank_stack(layer_count: int, tile: Grid) -> Array:
    return np.full((layer_count, tile.height, tile.width), np.nan, np.float32)
