"""Write an atlas's layers as the raster tables of a GeoPackage.

Each block's task compresses its own tiles. GDAL makes the empty tables, which then get those tiles.
"""

from __future__ import annotations

import sqlite3
from collections.abc import Sequence
from contextlib import closing
from dataclasses import dataclass
from pathlib import Path

import imagecodecs
import rasterio

from geowind._arrays import Array, LayerValues
from geowind.atlas.block_file import as_array
from geowind.atlas.chunks import chunk_name
from geowind.atlas.dataset import Atlas
from geowind.atlas.store import BlockStore, Step
from geowind.atlas.variables import Variable
from geowind.export.geopackage_rounding import rounded
from geowind.export.geotiff import profile_of
from geowind.export.overviews import join_overviews
from geowind.export.replace import check_room
from geowind.plot.palette import scales
from geowind.raster.grid import Grid
from geowind.raster.tiling import Tiling, padded_to

_STEP = "geopackage"
_GEOPACKAGE_VERSION = "1.3"  # QGIS 3.22 warns of any later one

_OVERVIEW_LEVELS = (2, 4, 6)
# In chunks along the longer side.
_SMALLEST_GRID_WITH_OVERVIEWS = 8
_SMALLEST_OVERVIEW = 0.5


@dataclass(frozen=True)
class RasterTables:
    tiling: Tiling
    variables: dict[str, Variable]
    hub_height: float
    #: Of the colour bands. A layer that the user added has none. It may hold codes, so it
    #: stays exact.
    band_limits: dict[str, Sequence[float]]

    @classmethod
    def of(cls, atlas: Atlas) -> RasterTables:
        metadata = atlas.metadata
        bands = scales(metadata.tariff)
        limits = {name: bands[name].limits for name in atlas.written if name in metadata.layers}
        return cls(Tiling.of(atlas.grid), atlas.written, metadata.hub_height, dict(limits))

    @property
    def step(self) -> Step:
        return Step(_STEP, self._block_tiles, layers=tuple(self.variables))

    def write(self, store: BlockStore, path: Path) -> None:
        """Begin the file. Missing cells are NaN, and blocks outside the region are left out."""
        for name in self.variables:
            self._create_table(name, path)
            check_room(path)
        with closing(sqlite3.connect(path)) as database:
            # This is a draft, which is thrown away if anything fails.
            database.execute("PRAGMA synchronous = OFF")
            database.execute("PRAGMA journal_mode = OFF")
            # rasterio cannot set this. Without it, absent blocks read as 0 and QGIS shades NaN.
            database.execute("UPDATE gpkg_2d_gridded_coverage_ancillary SET data_null = -9999")
            for name in self.variables:
                self._fill_table(store, name, database)
            database.commit()

    def _block_tiles(self, block: Grid, layers: LayerValues) -> LayerValues:
        return {
            chunk_name(name, row, column): self._tile(name, layers[name][block.slices(chunk)])
            for name in self.variables
            for (row, column), chunk in self.tiling.chunks_in(block).items()
        }

    def _tile(self, name: str, cells: Array) -> Array:
        """The standard wants a whole TIFF file for each tile, with one strip and LZW."""
        side = self.tiling.chunk
        cells = padded_to(cells, (side, side))
        if name in self.band_limits:
            cells = rounded(name, cells, self.band_limits[name])
        return as_array(imagecodecs.tiff_encode(cells, compression="lzw", rowsperstrip=side))

    def _create_table(self, name: str, path: Path) -> None:
        variable = self.variables[name]
        label = variable.label(self.hub_height)
        options = {
            "RASTER_TABLE": name,
            "BLOCKSIZE": str(self.tiling.chunk),
            # Without these, GDAL calls every layer's values "Height".
            "FIELD_NAME": name,
            "QUANTITY_DEFINITION": label,
            "RASTER_DESCRIPTION": f"{label}. {variable.description}.",
        }
        if path.exists():
            options["APPEND_SUBDATASET"] = "YES"
        else:
            options["VERSION"] = _GEOPACKAGE_VERSION
        with rasterio.Env(OGR_SQLITE_SYNCHRONOUS="OFF"):
            rasterio.open(path, "w", "GPKG", **profile_of(self.tiling.grid), **options).close()

    def _fill_table(self, store: BlockStore, name: str, database: sqlite3.Connection) -> None:
        query = "SELECT max(zoom_level) FROM gpkg_tile_matrix WHERE table_name = ?"
        (full_zoom,) = database.execute(query, [name]).fetchone()
        # A layer's name has only letters, digits and underscores.
        insert = f'INSERT INTO "{name}" (zoom_level, tile_row, tile_column, tile_data)'

        def add_tile(level: int, row: int, column: int, tile: Array) -> None:
            values = (full_zoom - level, row, column, tile.data)
            database.execute(f"{insert} VALUES (?, ?, ?, ?)", values)

        for (row, column), tile in store.all_chunks(_STEP, name):
            add_tile(0, row, column, tile)

        levels = [level for level in self._overview_levels() if level <= full_zoom]

        def add_overview(level: int, row: int, column: int, cells: Array) -> None:
            if level in levels:
                add_tile(level, row, column, self._tile(name, cells))

        join_overviews(store, name, max(levels, default=0), add_overview)
        database.execute(
            "INSERT INTO gpkg_2d_gridded_tile_ancillary (tpudt_name, tpudt_id) "
            f'SELECT ?, id FROM "{name}"',
            [name],
        )

    def _overview_levels(self) -> list[int]:
        grid = self.tiling.grid
        chunks = max(grid.width, grid.height) / self.tiling.chunk
        if chunks < _SMALLEST_GRID_WITH_OVERVIEWS:
            return []
        return [level for level in _OVERVIEW_LEVELS if chunks / 2**level >= _SMALLEST_OVERVIEW]
