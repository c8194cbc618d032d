"""Read a mast from its data: files of time series, WAsP histograms, or DataFrames."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import pandas as pd

from geowind.errors import TableError, some_of
from geowind.io import wasp_generalised
from geowind.io.masts.from_generalised import mast_from_generalised
from geowind.io.masts.from_histograms import mast_from_histograms
from geowind.io.masts.from_series import mast_from_series
from geowind.io.series.files import GivenSource, SeriesSource, path_of, series_sources
from geowind.io.text import read_text, refuse_empty, suffix_of
from geowind.io.wasp_renamed import refuse_renamed_wasp
from geowind.project import overridden
from geowind.project.series import SeriesOptions
from geowind.sites.mast import Mast, shear_warnings
from geowind.sites.series.extra_flags import check_flag_names

#: The name of a mast from a DataFrame, if the user gives none.
DEFAULT_NAME = "Mast"


def mast_from_files(
    files: GivenSource | Sequence[GivenSource],
    options: SeriesOptions,
    name: str | None = None,
    position: tuple[float, float] | None = None,
    **stated: Any,
) -> Mast:
    """Read a mast's data, apply the quality flags, and correct it to the long term.

    Parameters
    ----------
    files : path, DataFrame, or a sequence of them
        The data of one mast. A path may be a folder or a pattern. A JSON file among them is the
        mast's IEA Task 43 metadata.
    options : SeriesOptions
        How to read, flag and correct the data.
    name : str, optional
        Name of the mast. By default, the name in the metadata or that of the first file.
    position : tuple of float, optional
        Latitude and longitude in degrees. By default, the position that the files state.
    **stated
        Fields of `Mast` that override what the data give.

    Returns
    -------
    Mast
    """
    check_flag_names(options)
    sources = series_sources(files)
    metadata_files = _files_with_suffix(sources, ".json")
    data = [source for source in sources if source not in metadata_files]
    if metadata_files:
        _check_metadata_files(metadata_files, has_data=bool(data))
        metadata = metadata_files[0]
        options = overridden(options, "series", {"metadata": metadata}, str(metadata))

    if len(data) == 1 and isinstance(data[0], Path):  # among several, an empty file is left out
        refuse_empty(data[0], TableError)
    for file in _files_with_suffix(data, ".tab", *wasp_generalised.SUFFIXES):
        refuse_renamed_wasp(file, read_text(file, TableError)[0])
    histogram_files = _files_with_suffix(data, ".tab")
    if generalised := _files_with_suffix(data, *wasp_generalised.SUFFIXES):
        mast = mast_from_generalised(
            generalised[0], data, options, position, stated.get("roughness")
        )
    elif not histogram_files:
        mast = mast_from_series(data, options, position)
    elif len(histogram_files) == len(data):
        mast = mast_from_histograms(histogram_files, options, position)
    else:
        cause = "a histogram cannot be joined with time series"
        raise TableError(histogram_files[0], cause, "Assess them separately.")

    changes = {key: value for key, value in stated.items() if value not in (None, "", ())}
    changes["name"] = name or mast.name or _default_name(data[0])
    changes["assumed"] = (*stated.get("assumed", ()), *mast.assumed)
    changes.setdefault("source", some_of([path_of(source).name for source in sources], 3))
    mast = replace(mast, **changes)
    return replace(mast, warnings=(*mast.warnings, *shear_warnings(mast, path_of(data[0]))))


def mast_from_frame(
    frame: pd.DataFrame,
    options: SeriesOptions,
    name: str | None = None,
    position: tuple[float, float] | None = None,
    **stated: Any,
) -> Mast:
    """Read a mast from a DataFrame. The result is that of the same data in a file.

    Parameters
    ----------
    frame : DataFrame
        A column for each sensor, named as in a file, such as ``speed_80m``. The time is the index
        or a column, with or without a time zone. The DataFrame is not changed.
    options : SeriesOptions
        How to read, flag and correct the data.
    name : str, default "Mast"
        Name of the mast.
    position : tuple of float, optional
        Latitude and longitude in degrees.
    **stated
        Fields of `Mast` that override what the data give.

    Returns
    -------
    Mast
    """
    return mast_from_files(frame, options, name, position, **stated)


def _files_with_suffix(sources: list[SeriesSource], *suffixes: str) -> list[Path]:
    files = [source for source in sources if isinstance(source, Path)]
    return [file for file in files if suffix_of(file) in suffixes]


def _check_metadata_files(files: list[Path], has_data: bool) -> None:
    remedy = "Give one such file together with the mast's time series."
    if not has_data:
        raise TableError(files[-1], "metadata describes a mast but holds no wind", remedy)
    if len(files) > 1:
        raise TableError(files[-1], "it is a second metadata file", remedy)


def _default_name(source: SeriesSource) -> str:
    if isinstance(source, Path):
        return Path(source.name.removesuffix(".gz")).stem
    return DEFAULT_NAME
