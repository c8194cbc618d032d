"""Write everything that `geowind atlas` writes."""

import logging
import os
from collections.abc import Callable, Iterable
from concurrent.futures import Future
from functools import partial
from pathlib import Path, PurePosixPath
from typing import Any
from urllib.parse import quote

import xarray as xr

from geowind._json import dumps, plain
from geowind._progress import Progress, ignore_progress
from geowind.atlas.block_work import BlockWork
from geowind.atlas.cells import Cells, cells_in
from geowind.atlas.dataset import Atlas
from geowind.atlas.overview import overview_step
from geowind.errors import warn
from geowind.export.brief.page import BRIEF, brief_page
from geowind.export.farms.write import CANDIDATE_PAGE, SHORTLIST_FILES, draft_shortlist
from geowind.export.figures import FIGURE_FILES, write_figures
from geowind.export.folder import (
    GEOPACKAGE,
    MAP,
    NETCDF,
    REPORTS,
    SUMMARY,
    earlier_files,
    sole_writer,
)
from geowind.export.forecast import check_disk, forecast_run, is_long_run
from geowind.export.geopackage import add_tables, package_tables
from geowind.export.geopackage_edits import check_replaceable
from geowind.export.layer_choice import with_chosen_layers
from geowind.export.qgis.rasters import raster_style
from geowind.export.qgis.xml import qml
from geowind.export.rasters import RasterFiles
from geowind.export.replace import check_files, publish
from geowind.export.reports.aside import Aside, ReportFiles
from geowind.export.reports.sheets import csv_bytes
from geowind.export.reports.write import (
    INDEX,
    check_reports,
    draft_reports,
    page_stems,
    remove_stale,
    report_files,
)
from geowind.export.summary import atlas_summary, input_record, screening_summary
from geowind.export.webmap import linked_map
from geowind.export.webmap_links import BEACON, BEACON_PAGE, CANDIDATE_BEACON, draft_beacon
from geowind.io.atlases.read import read_atlas
from geowind.plot.basemap import backdrop_of
from geowind.plot.palette import scales_of
from geowind.screening.result import Screening, screen_cells, screening_steps

#: The CSV file of each table of a `Screening`.
_CSV_FILES = {
    "candidates": "candidates.csv",
    "corridors": "tables/corridors.csv",
    "turbines": "tables/turbines.csv",
    "next_masts": "tables/next_masts.csv",
    "exclusions": "tables/exclusions.csv",
    "potential": "tables/potential.csv",
    "supply_curve": "tables/supply_curve.csv",
}
_BEACON_FILE = f"{REPORTS}/{BEACON}"
_UNSHARED_FOLDER = (
    "Not every worker of the cluster can write to {folder}. So the workers send their results to "
    "this machine, which scores the sites and writes the files alone. A shared drive is quicker."
)


def write_atlas(
    atlas: xr.Dataset,
    folder: str | os.PathLike[str],
    *,
    progress: Progress | None = None,
    layers: Iterable[str] | None = None,
) -> dict[str, Any]:
    """Write all that ``geowind atlas`` writes: maps, GeoPackage, rasters, tables and reports.

    Earlier outputs are replaced only once all the new ones are complete. A long run that is
    interrupted resumes where it stopped. It first logs the time, memory and disk that it expects,
    at the level INFO of the logger ``geowind``.

    Parameters
    ----------
    atlas : xarray.Dataset
        An atlas from `build_atlas`, or an ``atlas.nc`` opened with xarray. It may be cut to a
        rectangle, masked with ``atlas.where(mask)``, and hold layers that you have added.
    folder : str or path
        Where the outputs go. It is made if it is missing.
    progress : callable, default None
        It is called with the name of a step, and the fraction of that step which is done.
    layers : list of str, default None
        The layers that ``atlas.nc``, the GeoPackage and ``rasters/`` hold. None writes all.
        Maps and tables do not depend on it. An ``atlas.nc`` that lacks layers cannot be screened.

    Returns
    -------
    dict
        The content of ``summary.json``.

    Raises
    ------
    geowind.errors.OutputError
        If an edit has made the layers contradict each other, or if an output would replace a
        file that geowind did not write, or if the disk is too small for a long run.
    """
    out = Path(folder).expanduser()
    report = progress or ignore_progress
    chosen = with_chosen_layers(read_atlas(atlas), layers)
    return write_outputs(chosen, out, report, logging.getLogger("geowind").info, aside=None)


def write_outputs(
    atlas: Atlas, out: Path, report: Progress, announce: Callable[[str], None], aside: Aside | None
) -> dict[str, Any]:
    """Write every output into a draft folder, and then move all of them into `out`.

    A long run first gives `announce` its forecast. With `aside`, a second process draws the
    masts' reports.
    """
    title = atlas.metadata.name
    masts = atlas.metadata.mast_reports
    mast_names = [mast["name"] for mast in masts]
    mast_pages = [f"{stem}.html" for stem in page_stems(mast_names)]
    pages = [*mast_pages, f"{INDEX}.html"] if masts else []
    reports = REPORTS if masts else None
    report_links = {
        name: quote(f"{REPORTS}/{page}") for name, page in zip(mast_names, mast_pages, strict=True)
    }
    files = _file_names(atlas)
    is_long = is_long_run(atlas)

    _check_folder(out, [*files, "candidates/1.html"], pages)
    with sole_writer(out, keep_tiles=is_long and atlas.is_lazy) as (draft, tile_folder):
        work = BlockWork(atlas, tile_folder)
        work.remove_stale()
        if not work.is_shared:
            warn([_UNSHARED_FOLDER.format(folder=out.absolute())])
        rasters = RasterFiles(work, atlas)
        steps = [overview_step(atlas.metadata), *screening_steps(atlas.metadata), *rasters.steps]
        if rasters.has_begun:
            announce("An earlier run computed all cells. This one finishes its files.")
        elif is_long:
            report("Timing a sample", 0)
            forecast = forecast_run(work, atlas, steps, removed_early=rasters.geotiff_step)
            announce(forecast.words)
            check_disk(forecast, out, work)
        # Started later, the reports would be drawn while the maps take the most memory.
        reports_drawn_aside = aside(masts, title) if aside and masts else None
        with cells_in(work, atlas, steps, report) as cells:
            summary = atlas_summary(cells)
            rasters.write(partial(report, "Writing rasters"))

            report("Screening", 0)
            screening = screen_cells(cells)

            report("Drawing the maps", 0)
            backdrop = backdrop_of(cells)
            tables = package_tables(cells, screening, backdrop)
            _write_csv_files(screening, draft)
            candidate_pages = draft_shortlist(cells, screening, draft)
            candidate_pages += draft_beacon(screening, draft)
            linked_map(cells, screening, backdrop, report_links, reports).save(draft / MAP)
            write_figures(cells, screening, backdrop, draft / "figures")
            (draft / BRIEF).write_text(brief_page(cells, screening, backdrop), encoding="utf-8")

            report_names = _draft_mast_reports(atlas, reports_drawn_aside, draft, report)

            # Check again, because a long run leaves time to save something into the folder. After
            # a refusal, the rasters are still in the store.
            files += candidate_pages
            previous_files = _check_folder(out, files, pages)
            rasters.move_into(draft)
            _write_raster_styles(cells, draft)
            add_tables(cells, tables, draft / GEOPACKAGE)

        summary["screening"] |= screening_summary(screening)
        summary["inputs_read"] = input_record(atlas.metadata, screening)
        summary["warnings"] = [*summary["warnings"], *screening.warnings]
        summary["files"] = [*files, *(f"{REPORTS}/{name}" for name in report_names)]
        (draft / SUMMARY).write_text(dumps(summary, indent=2) + "\n", encoding="utf-8")

        previous_pages = _report_pages_among(previous_files)
        previous_reports = check_reports(out / REPORTS, report_names, {*pages, *previous_pages})
        previous_rasters = {name for name in previous_files if name.startswith("rasters/")}
        previous_beacon = previous_files & {_BEACON_FILE, CANDIDATE_BEACON}
        previous_candidates = set(filter(CANDIDATE_PAGE.fullmatch, previous_files))
        publish(draft, out, summary["files"])
        remove_stale(out / REPORTS, previous_reports - set(report_names))
        remove_stale(out, (previous_rasters | previous_beacon | previous_candidates) - set(files))
    return plain(summary)


def _file_names(atlas: Atlas) -> list[str]:
    """All outputs but the masts' reports, in the order in which they are moved into place."""
    # The summary lists the files that geowind may replace, so it must be in place first.
    files = [SUMMARY, MAP, BRIEF, GEOPACKAGE, NETCDF, *_CSV_FILES.values(), *SHORTLIST_FILES]
    if atlas.metadata.masts:
        files.append(_BEACON_FILE)
    files += [f"figures/{name}" for name in FIGURE_FILES]
    for name in atlas.written:
        files += [f"rasters/{name}.tif", f"rasters/{name}.qml"]
    return files


def _check_folder(out: Path, files: list[str], pages: list[str]) -> set[str]:
    """Refuse to replace anything that is the user's. Return the files of the previous run."""
    previous_files = earlier_files(out)
    check_files(out, files, previous_files)
    check_replaceable(out / GEOPACKAGE)
    check_reports(out / REPORTS, pages, pages)
    return previous_files


def _report_pages_among(files: set[str]) -> set[str]:
    paths = [PurePosixPath(name) for name in files]
    return {path.name for path in paths if str(path.parent) == REPORTS and path.suffix == ".html"}


def _draft_mast_reports(
    atlas: Atlas, drawn_aside: Future[ReportFiles | None] | None, draft: Path, report: Progress
) -> list[str]:
    """Write the reports, and return their files' names. They are drawn here if need be."""
    if not atlas.metadata.masts:
        return []
    on_share = partial(report, "Writing mast reports")
    on_share(0)
    files: Iterable[tuple[str, bytes]] | None = drawn_aside.result() if drawn_aside else None
    if not files:
        files = report_files(atlas.metadata.mast_reports, atlas.metadata.name, (), on_share)
    names = draft_reports(files, draft / REPORTS)
    (draft / _BEACON_FILE).write_text(BEACON_PAGE, encoding="utf-8")
    return names


def _write_csv_files(screening: Screening, draft: Path) -> None:
    (draft / "tables").mkdir()
    for table_name, file_name in _CSV_FILES.items():
        table = getattr(screening, table_name).drop(columns="geometry", errors="ignore")
        rows = plain(table.to_dict("records"))
        (draft / file_name).write_bytes(csv_bytes(rows, list(table.columns)))


def _write_raster_styles(cells: Cells, draft: Path) -> None:
    scales = scales_of(cells)
    for name in cells.atlas.written:
        style = qml(raster_style(scales[name]))
        (draft / "rasters" / f"{name}.qml").write_text(style, encoding="utf-8")
