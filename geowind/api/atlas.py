"""Build an atlas, and screen it for wind farms."""

from typing import Any

import geopandas as gpd
import xarray as xr

from geowind import pipeline
from geowind._progress import Progress, ignore_progress
from geowind.api.masts import assessor_of
from geowind.errors import ProjectError
from geowind.io.atlases.saved import SavedAtlas, SavedSource
from geowind.io.netcdf import open_netcdf
from geowind.io.project_file import ProjectSource, resolve_project
from geowind.io.turbines.choice import TurbineSource
from geowind.screening.result import Screening


def build_atlas(
    project: ProjectSource = None,
    *,
    resolution: float | None = None,
    height: float | None = None,
    turbine: TurbineSource | None = None,
    rank_by: str | None = None,
    layouts: bool | None = None,
    saved: SavedSource | None = None,
    progress: Progress | None = None,
) -> xr.Dataset:
    """Map the wind, its cost and the exclusions over a project's region.

    The model is fitted and validated at once. The cells are lazy. Call ``.compute()`` to hold
    them in memory, or pass the result to `write_atlas`, which never holds them all.

    Parameters
    ----------
    project : Project, str or path, default None
        The project, or its file. None is the bundled corridor of Sindh and Balochistan.
    resolution : float, default None
        Size of the cells in m. None takes the project's.
    height : float, default None
        Hub height in m. None takes the project's.
    turbine : Turbine, str or path, default None
        A turbine, its name or its power-curve file. None takes the project's. The price of
        another turbine or height is scaled from the project's price.
    rank_by : {"p90", "p50", "weights"}, default None
        How the candidate farms are ranked. None takes the project's choice.
    layouts : bool, default None
        Whether each candidate is laid out, and gets its own wake loss in place of the flat one.
        None takes the project's choice, which is True unless it says otherwise.
    saved : Dataset, str or path, default None
        An earlier atlas of this project, or its folder. The wind is taken from it, and only
        costs and exclusions are computed again.
    progress : callable, default None
        It is called with the name of a step, and the fraction of that step which is done.

    Returns
    -------
    xarray.Dataset
        One variable for each layer, on the dimensions ``y`` and ``x`` of an equal-area grid.

    Raises
    ------
    geowind.GeowindError
        If an input is not valid, or if the saved atlas is stale.
    """
    settings = resolve_project(project, rank_by=rank_by, layouts=layouts)
    earlier = None if saved is None else SavedAtlas.open(saved)
    if earlier is not None and resolution is None:
        resolution = earlier.resolution_for(settings.region.resolution_m)
    cell_size = resolve_project(settings, resolution=resolution).region.resolution_m
    assessor = assessor_of(settings, height, turbine)
    return pipeline.map_region(settings, cell_size, assessor, earlier, progress or ignore_progress)


def screen_region(
    project: ProjectSource | xr.Dataset = None,
    atlas: SavedSource | None = None,
    *,
    resolution: float | None = None,
    height: float | None = None,
    turbine: TurbineSource | None = None,
    rank_by: str | None = None,
    layouts: bool | None = None,
) -> Screening:
    """Find candidate farms, wind corridors, sites for new masts, and the region's potential.

    Parameters
    ----------
    project : Project, Dataset, str or path, default None
        The project, or its file. None is the bundled corridor. An atlas in its place is screened
        by the rules and costs that it was built with, and takes no other argument.
    atlas : Dataset, str or path, default None
        An earlier atlas of this project, or its folder, from which the wind is taken.
    resolution : float, default None
        Size of the cells in m. None takes the project's.
    height : float, default None
        Hub height in m. None takes the project's.
    turbine : Turbine, str or path, default None
        A turbine, its name or its power-curve file. None takes the project's.
    rank_by : {"p90", "p50", "weights"}, default None
        How the candidate farms are ranked. None takes the project's choice.
    layouts : bool, default None
        Whether each candidate is laid out, and gets its own wake loss in place of the flat one.
        None takes the project's choice, which is True unless it says otherwise.

    Returns
    -------
    Screening
        Every table of the screening.
    """
    options: dict[str, Any] = {
        "resolution": resolution,
        "height": height,
        "turbine": turbine,
        "rank_by": rank_by,
        "layouts": layouts,
    }
    has_options = any(value is not None for value in options.values())
    if isinstance(project, xr.Dataset):
        if atlas is not None or has_options:
            remedy = "To change them, give the project first and the atlas second."
            raise ProjectError("atlas", "it is screened by its own rules and costs", remedy)
        return pipeline.screen_atlas(project)
    if project is None and atlas is not None and not has_options:
        source = SavedAtlas.open(atlas).source
        if isinstance(source, xr.Dataset):
            return pipeline.screen_atlas(source)
        with open_netcdf(source) as opened:
            return pipeline.screen_atlas(opened)
    return pipeline.screen_atlas(build_atlas(project, saved=atlas, **options))


def screen(
    project: ProjectSource | xr.Dataset = None,
    atlas: SavedSource | None = None,
    *,
    resolution: float | None = None,
    height: float | None = None,
    turbine: TurbineSource | None = None,
    rank_by: str | None = None,
    layouts: bool | None = None,
) -> gpd.GeoDataFrame:
    """Find and rank the candidate farms of a region.

    Parameters
    ----------
    project : Project, Dataset, str or path, default None
        The project, its file or its atlas, as for `screen_region`.
    atlas : Dataset, str or path, default None
        An earlier atlas of this project, or its folder, from which the wind is taken.
    resolution : float, default None
        Size of the cells in m. None takes the project's.
    height : float, default None
        Hub height in m. None takes the project's.
    turbine : Turbine, str or path, default None
        A turbine, its name or its power-curve file. None takes the project's.
    rank_by : {"p90", "p50", "weights"}, default None
        How the candidate farms are ranked. None takes the project's choice.
    layouts : bool, default None
        Whether each candidate is laid out, and gets its own wake loss in place of the flat one.
        None takes the project's choice, which is True unless it says otherwise.

    Returns
    -------
    geopandas.GeoDataFrame
        The ``candidates`` of `screen_region`, the best first.
    """
    screening = screen_region(
        project,
        atlas,
        resolution=resolution,
        height=height,
        turbine=turbine,
        rank_by=rank_by,
        layouts=layouts,
    )
    return screening.candidates
