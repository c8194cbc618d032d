"""Write the print maps and the supply curve as pictures."""

import gc
import zlib
from pathlib import Path

from matplotlib.figure import Figure

from geowind.atlas.cells import Cells
from geowind.export.static_maps import map_page
from geowind.export.supply_figure import supply_page
from geowind.plot.axes import report_figures
from geowind.plot.basemap import Backdrop
from geowind.plot.map_content import content_of_cells
from geowind.plot.map_style import HATCH_LINE_WIDTH
from geowind.plot.style import house_style
from geowind.screening.result import Screening

_MAP_FILES = {"wind_class": "wind_class.png", "lcoe": "lcoe.png"}
_SUPPLY_FILE = "supply_curve.png"
FIGURE_FILES = (*_MAP_FILES.values(), _SUPPLY_FILE)

_DPI = 300
_PRINT_STYLE = {
    "font.size": 7.5,
    "legend.fontsize": 7,
    "hatch.linewidth": HATCH_LINE_WIDTH,
    "text.hinting": "no_hinting",  # it is slow, and print does not need it
}
_FAST_PNG = {"compress_level": 1, "compress_type": zlib.Z_RLE}


def write_figures(cells: Cells, screening: Screening, backdrop: Backdrop, folder: Path) -> None:
    """Write the `FIGURE_FILES` into a folder."""
    folder.mkdir(exist_ok=True)
    with house_style(_PRINT_STYLE), report_figures():
        for name, file_name in _MAP_FILES.items():
            content = content_of_cells(cells, name, backdrop)
            _save(map_page(content, name, cells, screening), folder / file_name)
            # A figure refers to itself, so its pixels stay in memory until this is called.
            gc.collect(1)
        _save(supply_page(cells, screening), folder / _SUPPLY_FILE)
        gc.collect(1)


def _save(figure: Figure, path: Path) -> None:
    figure.savefig(path, dpi=_DPI, pil_kwargs=dict(_FAST_PNG), metadata={"Software": None})
