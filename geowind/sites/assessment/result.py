"""A mast's assessment, as Python and JSON users get it."""

from dataclasses import dataclass, field, fields
from typing import Any

import pandas as pd

from geowind._json import plain
from geowind._notebook import notebook_view
from geowind.sites.mast import climate_table, position_text
from geowind.sites.wind_climate import WindClimate

#: Tables with a row for each day or record. They go into CSV files, but not into JSON or pages.
LONG_TABLES = ("days", "shear_by_time")

#: A project with more masts than this gets reports without figures, which are slow to draw.
MOST_ILLUSTRATED = 50

#: The attributes of each measured height that tables and JSON show.
HEIGHT_COLUMNS = (
    "height_m",
    "n_valid",
    "mean_speed",
    "annual_mean_speed",
    "calm_share",
    "speed_sd",
    "skewness",
    "kurtosis",
    "max_speed",
    "weibull_k",
    "weibull_c",
    "most_probable_speed",
    "max_energy_speed",
    "air_density",
    "power_density",
)

_NOT_FIGURES = ("assumptions", "tables", "_extras")


class LeftOut(Exception):
    """The mast's data cannot give a table; the message says why."""


@dataclass(frozen=True, kw_only=True)
class MastAssessment:
    """The wind, yield and cost at one mast, as `assess_mast` returns them.

    Wind, yield and cost are those at `hub_height_m`, unless stated otherwise. None stands for a
    value that the data cannot give.

    Attributes
    ----------
    name : str
        Name of the mast.
    lat, lon : float or None
        Position in degrees (WGS 84).
    elevation : float or None
        Height of the ground above sea level, in m.
    roughness : float
        Roughness length in m: the mast's own, or else the one upwind of its top sensor.
    slope : float or None
        Slope of the ground, in degrees.
    rix : float or None
        Ruggedness index: the fraction of the surrounding ground that is steep.
    speed_up : float or None
        Fraction by which hills raise the speed.
    direction : float or None
        Prevailing direction that the wind comes from, in degrees clockwise from north.
    record : dict or None
        For a time series: its period, time step, coverage, time zone and files.
    long_term : dict or None
        The long-term correction: its reference, method, correlation and adjustment.
    heights : tuple of WindClimate
        The wind at each measured height, before any long-term correction.
    shear_exponent : float
        Exponent of the power law that takes the measured speed to the hub.
    shear_measured : bool
        Whether that exponent was measured. If not, it is modelled.
    hub_height_m : float
        Hub height in m.
    turbine : str
        Name of the turbine.
    mean_speed : float
        Annual mean speed in m/s.
    speed_uncertainty : float
        Uncertainty of the mean speed, as a fraction (one standard deviation).
    weibull_k, weibull_c : float or None
        Weibull shape, and scale in m/s, of the speeds above zero.
    air_density : float
        Mean air density in kg/m³.
    power_density : float or None
        Mean power of the wind in W/m².
    wind_class : int or None
        Wind power class from 1 to 7, at 50 m.
    iec_wind_class : str
        IEC class of the mean speed: "I", "II", "III" or "S".
    iec_turbulence_category : str or None
        IEC turbulence category at the sensor nearest to the hub: "A+", "A", "B", "C" or "S".
    extreme_wind : dict or None
        The 50-year 10-minute mean ``speed`` in m/s, its 90% interval from ``low`` to ``high``,
        the ``iec_class`` that it needs, and ``caveats``. It takes a series of five years.
    capacity_factor : float or None
        Net capacity factor at P50, as a fraction.
    annual_energy_mwh : float or None
        Net annual energy of one turbine at P50, in MWh.
    lcoe, lcoe_p90 : float or None
        Levelised cost of energy at P50 and at P90, in USD/MWh. Each is None if its net energy is
        less than that of one hour at full load in a year.
    npv : float or None
        Net present value of one turbine at P50, in USD.
    irr : float or None
        Internal rate of return at P50, as a fraction per year.
    best_turbine : str or None
        Name of the first turbine in the ranking.
    best_hub_height_m, best_lcoe : float or None
        That turbine's hub height in m, and its LCOE in USD/MWh.
    atlas_mean_speed : float or None
        The mean speed in m/s that the atlas, which combines all masts, gives here.
    modelled : bool
        Whether the wind comes from a model, and not from a measurement.
    trust : str
        How far to trust the mean speed: "good", "fair", "low" or "very low".
    trust_reasons : tuple of str
        The reasons for that rating.
    assumed : tuple of str
        Names of the inputs that are assumptions.
    source, note : str
        Where the data come from, and any remark on them.
    warnings : tuple of str
        What to check before using the results.
    assumptions : dict
        The turbine, costs, losses, uncertainties and analysis settings that were used.
    left_out : dict of str to str
        By the name of each table that the data cannot give, the reason.
    tables : dict of str to pandas.DataFrame
        Every table by its name, such as "rose", "months", "turbines" and "returns".
    """

    name: str
    lat: float | None
    lon: float | None
    elevation: float | None
    roughness: float
    slope: float | None
    rix: float | None
    speed_up: float | None
    direction: float | None
    record: dict[str, Any] | None
    long_term: dict[str, Any] | None
    heights: tuple[WindClimate, ...]
    shear_exponent: float
    shear_measured: bool
    hub_height_m: float
    turbine: str
    mean_speed: float
    speed_uncertainty: float
    weibull_k: float | None
    weibull_c: float | None
    air_density: float
    power_density: float | None
    wind_class: int | None
    iec_wind_class: str
    iec_turbulence_category: str | None
    extreme_wind: dict[str, Any] | None = None
    capacity_factor: float | None
    annual_energy_mwh: float | None
    lcoe: float | None
    lcoe_p90: float | None
    npv: float | None
    irr: float | None
    best_turbine: str | None
    best_hub_height_m: float | None
    best_lcoe: float | None
    atlas_mean_speed: float | None
    modelled: bool = False
    trust: str
    trust_reasons: tuple[str, ...]
    assumed: tuple[str, ...]
    source: str
    note: str
    warnings: tuple[str, ...]
    assumptions: dict[str, Any]
    left_out: dict[str, str]
    tables: dict[str, pd.DataFrame] = field(compare=False)
    #: What only a report shows: the ground around the mast, the power curve and WAsP files.
    _extras: dict[str, Any] = field(compare=False)

    def to_dict(self) -> dict[str, Any]:
        """Return the assessment in JSON's types, as ``geowind mast --json`` prints it.

        Returns
        -------
        dict
            The attributes by name. Each table is a list of rows. The tables with a row for each
            day or record are left out.
        """
        tables = {
            name: table.to_dict("records")
            for name, table in self.tables.items()
            if name not in LONG_TABLES
        }
        return {**figures_of(self), "assumptions": self.assumptions, "tables": plain(tables)}

    def __repr__(self) -> str:
        figures = [f"{self.mean_speed:.2f} m/s at {self.hub_height_m:g} m"]
        if self.lcoe is not None:
            figures.append(f"LCOE {self.lcoe:,.0f} USD/MWh")
        figures.append(f"trust {self.trust}")
        return f"<MastAssessment {self.name!r}: {', '.join(figures)}>"

    def _repr_html_(self) -> str:
        return notebook_view(
            f"Assessment of {self.name}",
            _notebook_facts(self),
            {"Measured wind": climate_table(self.heights)},
            self.warnings,
        )


def figures_of(result: MastAssessment) -> dict[str, Any]:
    """The single figures and the heights, without the assumptions and the tables."""
    names = [key.name for key in fields(result) if key.name not in _NOT_FIGURES]
    figures = {name: getattr(result, name) for name in names}
    figures["heights"] = [height_row(climate) for climate in result.heights]
    return plain(figures)


def report_content(result: MastAssessment) -> dict[str, Any]:
    """All that a report is drawn from, in JSON's types."""
    return {**result.to_dict(), **result._extras}


def height_row(climate: WindClimate) -> dict[str, Any]:
    return {name: getattr(climate, name) for name in HEIGHT_COLUMNS}


def join_heights(tables: dict[float, pd.DataFrame]) -> pd.DataFrame:
    """One table from those of several heights, with `height_m` as its first column."""
    return pd.concat(tables, names=["height_m"]).reset_index(0).reset_index(drop=True)


def _notebook_facts(result: MastAssessment) -> dict[str, str]:
    speed = f"{result.mean_speed:.2f} m/s ± {result.speed_uncertainty:.1%}"
    shear_basis = "measured" if result.shear_measured else "modelled"
    facts = {
        "Position": position_text(result.lat, result.lon),
        f"Wind speed at {result.hub_height_m:g} m": speed,
        "Shear exponent": f"{result.shear_exponent:.2f} ({shear_basis})",
        "Turbine": result.turbine,
    }
    if result.extreme_wind is not None:
        extreme = result.extreme_wind
        at_least = "at least " if extreme["is_lower_limit"] else ""
        facts["50-year wind"] = (
            f"{at_least}{extreme['speed']:.1f} m/s ({extreme['low']:.1f} to {extreme['high']:.1f})"
        )
    if result.capacity_factor is not None:
        facts["Net capacity factor"] = f"{result.capacity_factor:.1%}"
        facts["Annual energy"] = f"{result.annual_energy_mwh:,.0f} MWh"
    if result.lcoe is not None:
        facts["LCOE at P50"] = f"{result.lcoe:,.1f} USD/MWh"
    if result.lcoe_p90 is not None:
        facts["LCOE at P90"] = f"{result.lcoe_p90:,.1f} USD/MWh"
    if result.best_turbine is not None:
        facts["Best turbine"] = (
            f"{result.best_turbine} at {result.best_hub_height_m:g} m, "
            f"{result.best_lcoe:,.1f} USD/MWh"
        )
    facts["Trust"] = f"{result.trust.capitalize()}. {' '.join(result.trust_reasons)}"
    if result.assumed:
        facts["Assumed"] = ", ".join(result.assumed)
    facts["Tables"] = ", ".join(result.tables)
    return facts
