"""The user's vector layers and lists of places, in the grid's projection."""

from dataclasses import dataclass, field
from pathlib import Path

import geopandas as gpd
import numpy as np
import shapely

from geowind._arrays import Array
from geowind._shapes import densified
from geowind.errors import LayerError
from geowind.io.coordinates import NAME, POSITION, require_position, table_positions
from geowind.io.layers.attribute_filter import matching_rows
from geowind.io.layers.closed_lines import fill_closed_lines
from geowind.io.layers.feature_cleaning import clean_features
from geowind.io.layers.vector import has_geometry, name_of, open_vector_layer
from geowind.io.layers.wkt_tables import is_wkt_layer
from geowind.io.limits import BUILT_IN_EXCLUSION, TOWNS, VECTOR_FILE, Limit
from geowind.io.tables.columns import Column
from geowind.io.tables.table import read_table
from geowind.io.text import TEXT_SUFFIXES, suffix_of
from geowind.project.values import VectorSource
from geowind.raster.geometry import EDGE_STEP_DEGREES, repaired, reprojected
from geowind.raster.grid import LON_LAT, Grid, padded_bounds

#: Shapes farther than this from the region matter to no rule, and may not fit its projection.
_REACH_DEGREES = 10.0
_POPULATION = Column("population", ("pop", "inhabitants", "pop_max"))
_PLACE_NAME = Column("name", (*NAME.aliases, "town", "city", "place"))


@dataclass
class FeatureReader:
    """Reads vector layers for one grid, and collects the warnings about them."""

    grid: Grid
    warnings: list[str] = field(default_factory=list)

    def features(
        self,
        source: VectorSource,
        key: str = "layer",
        layer: str | None = None,
        where: str | None = None,
        limit: Limit = BUILT_IN_EXCLUSION,
    ) -> gpd.GeoDataFrame:
        """The features near the grid, with valid geometries. A table gives points.

        Closed lines give the areas inside them. Messages call a source by `key` if it is not a
        file. `where` is a condition on the attributes, in the SQL of OGR.
        """
        return self._read(source, key, layer, where, limit, fills_lines=True)

    def line_features(
        self,
        source: VectorSource,
        key: str,
        layer: str | None = None,
        where: str | None = None,
        limit: Limit = BUILT_IN_EXCLUSION,
    ) -> gpd.GeoDataFrame:
        """As `features`, but a closed line stays a line, such as a ring road."""
        return self._read(source, key, layer, where, limit, fills_lines=False)

    def shapes(
        self,
        source: VectorSource,
        key: str = "layer",
        layer: str | None = None,
        where: str | None = None,
        limit: Limit = BUILT_IN_EXCLUSION,
    ) -> Array:
        """The geometries of `features`, without their attributes."""
        return self.features(source, key, layer, where, limit).geometry.to_numpy()

    def lines(
        self, source: VectorSource, key: str, layer: str | None = None, where: str | None = None
    ) -> Array:
        """The geometries of a layer that should hold lines, such as roads."""
        shapes = self.line_features(source, key, layer, where).geometry.to_numpy()
        if shapes.size and (shapely.get_dimensions(shapes) == 0).all():
            self.warn_of(source, key, "holds points, not lines, and they are not joined up")
        return shapes

    def places(
        self, source: VectorSource, key: str, where: str | None = None, limit: Limit = TOWNS
    ) -> gpd.GeoDataFrame:
        """Points with a `name` and a `population`, which is NaN where none is given."""
        table = read_table(
            source,
            (*POSITION, _PLACE_NAME, _POPULATION),
            key,
            limit if where is None else VECTOR_FILE,
        )
        require_position(table)
        self.warnings += table.warnings
        numbers = np.arange(len(table.rows))
        if where is not None:
            numbers = numbers[matching_rows(table.frame, where, name_of(source, key), LayerError)]
            limit.check(numbers.size, name_of(source, key), LayerError)
        lat, lon = table_positions(table, indices=numbers)
        names = table.texts("name")
        population = [
            table.rows[number].optional("population", 0, 1e8) for number in numbers.tolist()
        ]
        columns = {
            "name": [names[number] for number in numbers],
            "population": np.array(population, float),
        }
        points = gpd.points_from_xy(lon, lat, crs=LON_LAT)
        return self._project_to_grid(gpd.GeoDataFrame(columns, geometry=points))

    def warn_of(self, source: VectorSource, key: str, fact: str) -> None:
        """Add a warning that starts with the name of the source."""
        self.warnings.append(f"{name_of(source, key).name} {fact}.")

    def _read(
        self,
        source: VectorSource,
        key: str,
        layer: str | None,
        where: str | None,
        limit: Limit,
        fills_lines: bool,
    ) -> gpd.GeoDataFrame:
        if is_table(source):
            if layer is not None:
                self.warn_of(source, key, f"is a table, so layer = '{layer}' has no effect")
            return self.places(source, key, where, limit)
        name = name_of(source, key)
        found = open_vector_layer(source, LayerError, layer, key, where)
        limit.check_shapes(found.frame.geometry.to_numpy(), name, LayerError)
        frame, repair_warnings = clean_features(found.frame, name)
        self.warnings += [*found.warnings, *repair_warnings]
        if fills_lines:
            frame, line_warnings = fill_closed_lines(frame, name)
            self.warnings += line_warnings
        return self._project_to_grid(frame)

    def _project_to_grid(self, frame: gpd.GeoDataFrame) -> gpd.GeoDataFrame:
        shapes, row_numbers = _clip_near(frame.geometry.to_numpy(), self.grid)
        shapes = densified(shapes, EDGE_STEP_DEGREES)
        shapes = repaired(reprojected(shapes, LON_LAT, self.grid.crs))
        rows = frame.iloc[row_numbers].reset_index(drop=True)
        return rows.set_geometry(shapes, crs=self.grid.crs)


def is_table(source: VectorSource) -> bool:
    return is_table_file(source) if isinstance(source, Path) else not has_geometry(source)


def is_table_file(path: Path) -> bool:
    if path.parent.suffix.lower() == ".gdb" or is_wkt_layer(path):
        return False
    return suffix_of(path) in (*TEXT_SUFFIXES, ".xlsx", ".xlsm") and not path.is_dir()


def _clip_near(shapes: Array, grid: Grid) -> tuple[Array, Array]:
    """The parts of shapes in degrees that lie near the grid, and the shape that each is from."""
    west, south, east, north = padded_bounds(grid.lon_lat_bounds(), _REACH_DEGREES)
    all_parts = []
    all_indices = []
    # The shifts catch shapes across the date line, and longitudes that count from 0 to 360°.
    for shift in (0, -360, 360):
        box = shapely.box(west + shift, south, east + shift, north)
        indices = np.flatnonzero(shapely.intersects(shapes, box))
        parts = shapes[indices]
        crosses_edge = ~shapely.covered_by(parts, box)
        parts[crosses_edge] = shapely.intersection(parts[crosses_edge], box)
        all_parts.append(parts)
        all_indices.append(indices)
    return np.concatenate(all_parts), np.concatenate(all_indices)
