"""Arguments and options that several commands share."""

from pathlib import Path
from typing import Annotated, Any

import typer

PROJECT_HELP = "The project file. Default: the bundled project for Sindh and Balochistan."


def option(metavar: str, help_text: str) -> Any:
    """An option that takes a value. The help text itself states the default, if there is one."""
    return typer.Option(metavar=metavar, help=help_text, show_default=False)


ProjectArgument = Annotated[
    Path | None, typer.Argument(metavar="PROJECT", help=PROJECT_HELP, show_default=False)
]
Height = Annotated[float | None, option("M", "The hub height in m. Default: the project's.")]
TurbineOption = Annotated[
    str | None,
    option(
        "NAME_OR_FILE",
        "The turbine: a name that `geowind turbines` lists, a size such as 2500kW/121m, a .wtg "
        "file, or a table with a power curve. Default: the project's.",
    ),
]
Json = Annotated[bool, typer.Option("--json", help="Print the result as JSON, and nothing else.")]
Latitude = Annotated[str | None, option("Y", "The latitude, such as 25.04 or 25d2m24sN.")]
Longitude = Annotated[str | None, option("X", "The longitude, such as 67.98 or 67d58m48sE.")]
Out = Annotated[Path, option("DIR", "The folder for the maps, tables and reports.")]
Resolution = Annotated[
    float | None, option("M", "The size of a grid cell in m. Default: the project's.")
]
NoLayouts = Annotated[
    bool,
    typer.Option(
        "--no-layouts",
        help="Do not lay out the candidates. That is quicker, and they keep the flat wake loss.",
    ),
]
Layers = Annotated[
    str | None,
    option(
        "NAMES",
        "Write only these layers as rasters, such as mean_speed,lcoe. That saves disk and time. "
        "Default: all.",
    ),
]
Scheduler = Annotated[
    str | None,
    option("ADDRESS", "Work on the Dask cluster with this scheduler, such as tcp://HOST:8786."),
]
