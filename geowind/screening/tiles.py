"""Every layer of an atlas in one tile: the wind, what excludes the land, and the distances."""

from dataclasses import dataclass

import numpy as np
import shapely

from geowind._arrays import Array
from geowind.atlas.exclusion_codes import layers_of
from geowind.atlas.wind_tiles import WindTiles, blank_stack
from geowind.raster.grid import Grid
from geowind.raster.rasterize import burn
from geowind.screening.networks import Network
from geowind.screening.rules import Rule, exclusion_layers, stored_rules


@dataclass(frozen=True, eq=False)
class AtlasTiles:
    wind: WindTiles
    rules: list[Rule]
    networks: dict[str, Network]

    @property
    def names(self) -> list[str]:
        return [*self.wind.names, *layers_of(stored_rules(self.rules)), *self.networks]

    @property
    def hub_height(self) -> float:
        return self.wind.hub_height

    @property
    def tile_size(self) -> int:
        return self.wind.tile_size

    def __call__(self, tile: Grid) -> Array:
        stack = blank_stack(len(self.names), tile)
        layers = dict(zip(self.names, stack, strict=True))
        region = self.wind.region_around(tile)
        self.wind.fill(layers, tile, region)
        is_mapped = np.isfinite(layers["mean_speed"])
        if not is_mapped.any():
            return stack

        outline = shapely.boundary(shapely.get_parts(region))
        on_outline = burn(outline[~shapely.is_missing(outline)], tile, touching=True) > 0
        for name, codes in exclusion_layers(self.rules, tile, layers, on_outline).items():
            layers[name][:] = codes
        for name, network in self.networks.items():
            layers[name][is_mapped] = network.distance_in_cells(tile, is_mapped)
        return stack
