"""Screen an atlas, from its cells to every table."""

from dataclasses import dataclass, field
from functools import partial

import geopandas as gpd
import pandas as pd

from geowind.atlas.cells import Cells
from geowind.atlas.metadata import AtlasMetadata
from geowind.atlas.store import Step
from geowind.errors import warn
from geowind.screening.candidates import farm_table, ranked_farms
from geowind.screening.context import ScreeningContext
from geowind.screening.corridors import corridor_table
from geowind.screening.farm_record import FarmRecord, farm_warnings
from geowind.screening.next_masts import next_mast_table
from geowind.screening.result_warnings import idle_rule_warnings, no_candidates_warning
from geowind.screening.totals import region_totals, totals_step
from geowind.screening.turbine_table import ranked_turbines, turbine_table


@dataclass(frozen=True, eq=False, repr=False)
class Screening:
    """Where to build, what it costs, how sure that is, and where to measure next.

    `screen_region` returns it. Geometries are in longitude and latitude.

    Attributes
    ----------
    candidates : GeoDataFrame
        The ranked farms.
    corridors : GeoDataFrame
        Connected areas of good wind, from the largest down.
    next_masts : GeoDataFrame
        Where a new mast would most reduce the uncertainty about cheap land.
    exclusions : DataFrame
        The area that each rule removes.
    potential : DataFrame
        Available land, capacity and energy, by wind class, province and zone.
    supply_curve : DataFrame
        The capacity and energy that cost less than each LCOE.
    warnings : tuple of str
        The warnings that screening gave, such as the reason why there are no candidates.
    turbines : GeoDataFrame
        The proposed turbines, each with the ``rank`` of its candidate.
    """

    candidates: gpd.GeoDataFrame
    corridors: gpd.GeoDataFrame
    next_masts: gpd.GeoDataFrame
    exclusions: pd.DataFrame
    potential: pd.DataFrame
    supply_curve: pd.DataFrame
    warnings: tuple[str, ...]
    _context: ScreeningContext = field(repr=False)
    turbines: gpd.GeoDataFrame = field(default_factory=gpd.GeoDataFrame)
    _records: list[FarmRecord] = field(default_factory=list, repr=False)

    def __repr__(self) -> str:
        return (
            f"<Screening: {len(self.candidates)} candidates, {len(self.corridors)} corridors, "
            f"{len(self.next_masts)} next masts>"
        )


def screening_steps(metadata: AtlasMetadata) -> list[Step]:
    """The work of `screen_cells` that can be done while the cells are computed."""
    context = ScreeningContext.of(metadata)
    return [totals_step(metadata, context)]


def screen_cells(cells: Cells) -> Screening:
    """Make every table of a screening from the cells of an atlas."""
    context = ScreeningContext.of(cells.metadata)
    farm = context.farm_model
    regional = context.regional_farm_model
    totals = region_totals(cells, context)
    farms, layout_warnings = ranked_farms(cells, context, partial(cells.report, "Laying out farms"))
    candidates = farm_table(farms, cells.metadata, context, cells.grid, cells.region)
    turbines = [turbine_table(each.design, cells.grid) for each in farms]
    records = [
        FarmRecord(row, each, table, cells.metadata, context, farm_warnings(row))
        for row, each, table in zip(candidates.to_dict("records"), farms, turbines, strict=True)
    ]
    warnings = [*idle_rule_warnings(cells, totals), *layout_warnings]
    if candidates.empty:
        warnings.append(no_candidates_warning(cells, totals, farm))
    warn(warnings)
    return Screening(
        candidates=candidates,
        corridors=corridor_table(cells, context, regional),
        next_masts=next_mast_table(cells, context, regional),
        exclusions=totals.exclusions,
        potential=totals.potential,
        supply_curve=totals.supply_curve,
        warnings=tuple(warnings),
        _context=context,
        turbines=ranked_turbines(turbines),
        _records=records,
    )
