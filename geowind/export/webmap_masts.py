"""What each mast measured beside what the map says, for the web map."""

from typing import Any

import numpy as np

from geowind.atlas.metadata import AtlasMetadata
from geowind.export.templates import TEMPLATES
from geowind.export.webmap_links import Links
from geowind.resource import weibull_pdf
from geowind.screening.curtailment import Curtailment


def mast_cards(metadata: AtlasMetadata, links: Links) -> list[dict[str, Any]]:
    """For each mast, its card as escaped HTML, the comparison in its label, and its test."""
    template = TEMPLATES.get_template("map/mast.html")
    validation = metadata.validation["masts"] if metadata.validation else []
    tests = {row["name"]: row for row in validation if row["predicted"] is not None}
    curtailment = Curtailment.of(metadata).assumed
    return [
        {
            "modelled": bool(mast.get("modelled")),
            "comparison": _comparison(mast),
            "test": _test_row(mast, tests.get(mast["name"])),
            "card": template.render(
                mast=mast,
                test=tests.get(mast["name"]),
                curtailment=curtailment,
                report=links.reports.get(mast["name"]),
                comparison=links.comparison,
                curve=_weibull_curve(mast["weibull_k"], mast["weibull_c"]),
            ),
        }
        for mast in metadata.masts
    ]


def _test_row(mast: dict[str, Any], test: dict[str, Any] | None) -> list[str] | None:
    """The mast's speed, its prediction without the mast, and the error."""
    if test is None:
        return None
    observed = f"{test['observed']:.2f}{' (model)' if mast.get('modelled') else ''}"
    return [observed, f"{test['predicted']:.2f}", f"{test['error_percent']:+.0f}%"]


def _comparison(mast: dict[str, Any]) -> str:
    own, mapped = mast["mean_speed"], mast["atlas_mean_speed"]
    if own is None or mapped is None:
        return ""
    source = "model" if mast.get("modelled") else "mast"
    return f"{source} {own:.1f}, map {mapped:.1f} m/s at {mast['hub_height_m']:g} m"


def _weibull_curve(k: float | None, c: float | None) -> str:
    """The points of an SVG line. x is the speed, up to 20 m/s, and y runs from 0 to 1."""
    if not k or not c:
        return ""
    speeds = np.linspace(0.25, 20, 40)
    densities = np.asarray(weibull_pdf(speeds, k, c))
    heights = densities / max(densities.max(), 1e-9)
    points = zip(speeds, heights, strict=True)
    return " ".join(f"{speed:.1f},{height:.2f}" for speed, height in points)
