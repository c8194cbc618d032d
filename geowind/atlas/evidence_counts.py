"""How many masts, operating farms and modelled sites a map rests on, and what to call them."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

from geowind.atlas.metadata import AtlasMetadata, ValidationFigures
from geowind.errors import some_of

#: For a text that cannot know which of the two a map was fitted to.
MAST_OR_FARM = "mast or operating farm"


@dataclass(frozen=True)
class EvidenceCounts:
    masts: int  # only those that measured
    farms: int  # only those that the map was fitted to
    modelled_sites: int = 0

    @classmethod
    def of(cls, metadata: AtlasMetadata) -> EvidenceCounts:
        farms = metadata.fleet.farms if metadata.fleet else []
        return cls._of_masts(metadata.masts, sum(farm.why_unused is None for farm in farms))

    @classmethod
    def of_summary(cls, summary: dict[str, Any]) -> EvidenceCounts:
        """From the content of summary.json."""
        farms = summary["operating_farms"]["farms"] if summary["operating_farms"] else []
        return cls._of_masts(summary["masts"], sum(farm["why_unused"] is None for farm in farms))

    @classmethod
    def _of_masts(cls, masts: list[dict[str, Any]], farms: int) -> EvidenceCounts:
        modelled = sum(bool(mast.get("modelled")) for mast in masts)
        return cls(len(masts) - modelled, farms, modelled)

    @property
    def noun(self) -> str:
        """What stands in a phrase such as "no mast near"."""
        return " or ".join(self._measured_nouns)

    @property
    def plural(self) -> str:
        """What stands in a phrase such as "near masts"."""
        return " or ".join(f"{noun}s" for noun in self._measured_nouns)

    @property
    def counted(self) -> str:
        """Give the counts in words.

        >>> EvidenceCounts(1, 24).counted, EvidenceCounts(0, 1).counted
        ('1 mast and 24 operating farms', '1 operating farm')
        >>> EvidenceCounts(2, 3, 1).counted
        '2 masts, 3 operating farms and 1 modelled site'
        """
        counts = self._measured_counts | {"modelled site": self.modelled_sites}
        *others, last = [
            f"1 {noun}" if count == 1 else f"{count:,} {noun}s"
            for noun, count in counts.items()
            if count
        ]
        return f"{', '.join(others)} and {last}" if others else last

    @property
    def _measured_counts(self) -> dict[str, int]:
        return {"mast": self.masts, "operating farm": self.farms}

    @property
    def _measured_nouns(self) -> list[str]:
        """A map of modelled sites alone has "no mast near" anywhere."""
        return [noun for noun, count in self._measured_counts.items() if count] or ["mast"]


def modelled_site_caveat(validation: ValidationFigures | dict[str, Any]) -> list[str]:
    """A sentence that says which of the validated masts are modelled sites, if any are."""
    names = [mast["name"] for mast in validation["masts"] if mast.get("modelled")]
    if not names:
        return []
    if len(names) == len(validation["masts"]):
        return ["No mast in this test measured the wind, so it shows only agreement with a model."]
    return [
        f"This test counts modelled sites as masts, though nothing was measured: {some_of(names)}."
    ]
