"""The QGIS project that a GeoPackage carries, with its layers in order, styled and laid out."""

import io
import zipfile
from dataclasses import dataclass
from xml.etree.ElementTree import Element

from pyproj import CRS

from geowind.atlas.cells import Cells
from geowind.atlas.metadata import DISCLAIMER, AtlasMetadata
from geowind.atlas.variables import MAPPED
from geowind.export.qgis.layouts import SMALL_PRINT_VARIABLE, candidates_layout, region_layout
from geowind.export.qgis.rasters import raster_style, relief_style
from geowind.export.qgis.vectors import FARTHEST_SCALES, vector_style
from geowind.export.qgis.xml import VERSION, document, has_labels, legend_text, node, options
from geowind.export.tables import PackageTable
from geowind.export.vector_layers import BANDED_LAYERS
from geowind.plot.palette import scales_of
from geowind.raster.grid import LON_LAT, Grid

_HIDDEN_AT_FIRST = ("corridors",)
_EXPANDED_AT_FIRST = ("candidates", "operating_farms", "lines", "exclusions")
_BOTTOM_LAYER = "land_and_sea"

# A layout's legend has the layers of one symbol first, since they would seem to belong to a group.
_LEGEND_SYMBOLS = {
    "masts": "Mast",
    "next_masts": "Next mast",
    "turbines": "Proposed turbine",
    "substations": "Substation",
    "roads": "Road",
    "corridors": "Wind corridor",
    "extrapolation": "Extrapolation",
}
_LEGEND_GROUPS = ("candidates", "connections", "operating_farms", "lines", "exclusions")
_LONGEST_LEGEND_TITLE = 32


@dataclass(frozen=True)
class _ProjectLayer:
    """A layer appears twice in a project: as a definition, and as an entry in the layer tree."""

    key: str
    title: str
    provider: str
    source: str
    content: list[Element]
    attributes: dict[str, object]

    def definition(self) -> Element:
        return node(
            "maplayer",
            node("id", self.key),
            node("datasource", self.source),
            node("layername", self.title),
            node("provider", self.provider),
            *self.content,
            **self.attributes,
        )

    def tree_entry(self, shown: bool = True, expanded: bool = False) -> Element:
        return node(
            "layer-tree-layer",
            checked="Qt::Checked" if shown else "Qt::Unchecked",
            expanded=int(expanded),
            id=self.key,
            name=self.title,
            source=self.source,
            providerKey=self.provider,
        )

    def legend_entry(self, title: str) -> Element:
        settings = {"legend/title-label": legend_text(title)}
        bands = [item for part in self.content for item in part.iterfind(".//colorrampshader/item")]
        if bands:  # this leaves out the row 0, which is "Band 1"
            settings["legend/node-order"] = ",".join(str(row + 1) for row in range(len(bands)))
        entry = self.tree_entry()
        entry.append(node("customproperties", options(**settings)))
        return entry


def project_archive(
    cells: Cells, tables: dict[str, PackageTable], file_name: str, small_print: str
) -> bytes:
    """A zipped project. It finds its layers by the GeoPackage's name, in whichever folder."""
    metadata = cells.metadata
    vectors = {
        name: _vector_layer(name, table, metadata.tariff, file_name)
        for name, table in tables.items()
    }
    rasters = _raster_layers(cells, file_name)
    relief_source = _raster_source(file_name, "elevation")
    relief = None
    if "elevation" in cells.atlas.written:
        relief = _raster_layer("relief", "Relief", relief_source, relief_style(), cells.grid)
    definitions = [layer.definition() for layer in (*vectors.values(), relief, *rasters) if layer]
    project = node(
        "qgis",
        node("title", metadata.name),
        node("projectCrs", _crs(cells.grid.named_crs)),
        _layer_tree(tables, vectors, relief, rasters),
        _map_canvas(cells.grid),
        node("projectlayers", *definitions),
        _properties(small_print),
        _layouts(cells.grid, tables, vectors, rasters),
        _project_metadata(metadata),
        version=VERSION,
        projectname=metadata.name,
    )
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as archive:
        archive.writestr(zipfile.ZipInfo("atlas.qgs"), document(project), zipfile.ZIP_DEFLATED)
    return content.getvalue()


def _vector_layer(name: str, table: PackageTable, tariff: float, file_name: str) -> _ProjectLayer:
    content = vector_style(name, table, tariff)
    if table.geometry_type:
        content.append(node("srs", _crs(table.rows.crs)))
    attributes: dict[str, object] = {"type": "vector", "labelsEnabled": int(has_labels(content))}
    if name in FARTHEST_SCALES:
        attributes |= {
            "hasScaleBasedVisibilityFlag": 1,
            "minScale": FARTHEST_SCALES[name],
            "maxScale": 0,
        }
    return _ProjectLayer(
        key=f"geowind_{name}",
        title=table.title,
        provider="ogr",
        source=f"./{file_name}|layername={name}",
        content=content,
        attributes=attributes,
    )


def _raster_layers(cells: Cells, file_name: str) -> list[_ProjectLayer]:
    """The layers that the web map offers, and then all the others."""
    scales = scales_of(cells)
    written = cells.atlas.written
    mapped_names = [name for name in MAPPED if name in written]
    other_names = [name for name in written if name not in MAPPED]
    layers = []
    for name in (*mapped_names, *other_names):
        title = cells.variables[name].heading(cells.hub_height)
        source = _raster_source(file_name, name)
        layers.append(_raster_layer(name, title, source, raster_style(scales[name]), cells.grid))
    return layers


def _raster_source(file_name: str, table_name: str) -> str:
    return f"GPKG:./{file_name}:{table_name}"


def _raster_layer(
    name: str, title: str, source: str, style: list[Element], grid: Grid
) -> _ProjectLayer:
    return _ProjectLayer(
        key=f"geowind_{name}",
        title=title,
        provider="gdal",
        source=source,
        content=[node("srs", _crs(grid.named_crs)), *style],
        attributes={"type": "raster"},
    )


def _layer_tree(
    tables: dict[str, PackageTable],
    vectors: dict[str, _ProjectLayer],
    relief: _ProjectLayer | None,
    rasters: list[_ProjectLayer],
) -> Element:
    """The layers as QGIS lists and draws them, from the top."""
    tree = node("layer-tree-group")
    for name, table in tables.items():
        if table.geometry_type and name not in (*BANDED_LAYERS, _BOTTOM_LAYER):
            shown = name not in _HIDDEN_AT_FIRST
            tree.append(vectors[name].tree_entry(shown, expanded=name in _EXPANDED_AT_FIRST))
    if relief:
        tree.append(relief.tree_entry())

    first_raster, *other_rasters = rasters
    raster_entries = [first_raster.tree_entry(expanded=True)]
    raster_entries += [raster.tree_entry(shown=False) for raster in other_rasters]
    raster_group = _group("Layers, one at a time", raster_entries, expanded=True)
    raster_group.set("mutually-exclusive", "1")
    raster_group.set("mutually-exclusive-child", "0")
    tree.append(raster_group)

    band_entries = [vectors[name].tree_entry(shown=False) for name in BANDED_LAYERS]
    tree.append(_group("As polygons", band_entries))
    if _BOTTOM_LAYER in vectors:
        tree.append(vectors[_BOTTOM_LAYER].tree_entry())
    table_names = [name for name, table in tables.items() if not table.geometry_type]
    tree.append(_group("Tables", [vectors[name].tree_entry() for name in table_names]))
    return tree


def _group(name: str, entries: list[Element], expanded: bool = False) -> Element:
    return node(
        "layer-tree-group", *entries, name=name, checked="Qt::Checked", expanded=int(expanded)
    )


def _map_canvas(grid: Grid) -> Element:
    """The view with which the project opens: the whole grid, with a margin."""
    west, south, east, north = grid.padded(grid.width // 30).bounds
    extent = node(
        "extent",
        node("xmin", str(west)),
        node("ymin", str(south)),
        node("xmax", str(east)),
        node("ymax", str(north)),
    )
    crs = node("destinationsrs", _crs(grid.named_crs))
    return node("mapcanvas", node("units", "meters"), extent, crs, name="theMapCanvas")


def _layouts(
    grid: Grid,
    tables: dict[str, PackageTable],
    vectors: dict[str, _ProjectLayer],
    rasters: list[_ProjectLayer],
) -> Element:
    """A legend lists every raster, and shows the one that is switched on."""
    entries = [
        vectors[name].legend_entry(title)
        for name, title in _LEGEND_SYMBOLS.items()
        if name in vectors
    ]
    entries += [raster.legend_entry(raster.title[:_LONGEST_LEGEND_TITLE]) for raster in rasters]
    entries += [
        vectors[name].legend_entry(tables[name].title) for name in _LEGEND_GROUPS if name in vectors
    ]
    candidates = vectors["candidates"].key if len(tables["candidates"].rows) else None
    layouts = node("Layouts", region_layout(grid, candidates, entries, _crs(LON_LAT)))
    if candidates:
        layouts.append(candidates_layout(grid, candidates, entries))
    return layouts


def _properties(small_print: str) -> Element:
    variables = node(
        "Variables",
        node("variableNames", node("value", SMALL_PRINT_VARIABLE), type="QStringList"),
        node("variableValues", node("value", small_print), type="QStringList"),
    )
    return node(
        "properties",
        variables,
        node("Paths", node("Absolute", "false", type="bool")),
        node("SpatialRefSys", node("ProjectionsEnabled", "1", type="int")),
        node("Measure", node("Ellipsoid", "EPSG:7030", type="QString")),
    )


def _project_metadata(metadata: AtlasMetadata) -> Element:
    credits = " ".join(metadata.inputs.credits)
    abstract = node("abstract", f"{DISCLAIMER} {credits}")
    return node("projectMetadata", node("title", metadata.name), abstract)


def _crs(definition: object) -> Element:
    crs = CRS.from_user_input(definition)
    element = node("spatialrefsys", node("wkt", crs.to_wkt()))
    if crs.is_geographic:
        element.append(node("authid", "EPSG:4326"))
    return element
