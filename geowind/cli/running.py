"""The run that `atlas` and `screen` share."""

from contextlib import nullcontext
from pathlib import Path
from typing import Any

from geowind.cli import console


def build_and_write(
    project: Path | None, out: Path, scheduler: str | None, layers: str | None, **options: Any
) -> dict[str, Any]:
    from geowind.export.reports.aside import drawing_aside

    with console.progress() as report, drawing_aside() as aside:
        report("Fitting the wind", 0)
        from geowind import build_atlas
        from geowind.atlas.cluster import use_scheduler
        from geowind.export.layer_choice import with_chosen_layers
        from geowind.export.outputs import write_outputs
        from geowind.io.atlases.read import read_atlas

        with use_scheduler(scheduler) if scheduler else nullcontext():
            built = build_atlas(project, progress=report, **options)
            atlas = with_chosen_layers(read_atlas(built), layers)
            return write_outputs(atlas, out.expanduser(), report, console.note, aside)
