"""The content of summary.json."""

from typing import Any

from geowind._json import plain
from geowind.atlas.cells import Cells
from geowind.atlas.input_record import with_excluded_areas
from geowind.atlas.metadata import AtlasMetadata
from geowind.atlas.overview import overview
from geowind.errors import LayerError, warn
from geowind.screening.curtailment import Curtailment
from geowind.screening.result import Screening

FORMAT_VERSION = 1


def atlas_summary(cells: Cells) -> dict[str, Any]:
    metadata = cells.metadata
    results = overview(cells)
    if results["area_km2"] == 0:
        raise LayerError(
            metadata.inputs.project,
            "no cell of the region has data in every layer",
            "Check that the region and the rasters overlap.",
        )
    warn(cells.blank_warnings)
    return {
        "generator": "geowind",
        "format_version": FORMAT_VERSION,
        "version": metadata.geowind_version,
        "name": metadata.name,
        "inputs": metadata.inputs.model_dump(),
        "grid": metadata.grid.model_dump(),
        "assumptions": metadata.assumptions,
        "curtailment": Curtailment.of(metadata).to_dict(),
        "model": metadata.model.model_dump(),
        "validation": metadata.validation,
        "masts": metadata.masts,
        "operating_farms": metadata.fleet and metadata.fleet.model_dump(),
        "layers": list(cells.atlas.written),
        "fingerprint": metadata.fingerprint,
        "screening": metadata.screening.model_dump(),
        "warnings": cells.warnings,
        "results": results,
    }


def input_record(metadata: AtlasMetadata, found: Screening) -> list[dict[str, Any]]:
    """What was understood from each input, with the area that each exclusion removed."""
    km2_by_rule = found.exclusions.set_index("rule")["area_km2"].to_dict()
    return with_excluded_areas(metadata.inputs_read, km2_by_rule)


def screening_summary(found: Screening) -> dict[str, Any]:
    names = ("candidates", "corridors", "next_masts", "exclusions", "potential")
    tables = {
        name: getattr(found, name).drop(columns="geometry", errors="ignore") for name in names
    }
    return plain({name: table.to_dict("records") for name, table in tables.items()})
