"""Choose the layers that the raster files hold."""

import difflib
from collections.abc import Iterable
from dataclasses import replace

from geowind.atlas.dataset import Atlas
from geowind.errors import OutputError


def with_chosen_layers(atlas: Atlas, names: Iterable[str] | None) -> Atlas:
    """None chooses all. One text may name several layers, with commas or spaces between them."""
    if names is None:
        return atlas
    if isinstance(names, str):
        names = names.replace(",", " ").split()
    # No two layers of an atlas differ only by capitals.
    known = {name.lower(): name for name in atlas.variables}
    remedy = f"Choose from {', '.join(atlas.variables)}."
    chosen = []
    for name in map(str, names):
        if name.lower() not in known:
            similar = difflib.get_close_matches(name.lower(), known, n=1)
            hint = f"Did you mean {known[similar[0]]}? " if similar else ""
            raise OutputError("option 'layers'", f"the atlas has no layer '{name}'", hint + remedy)
        chosen.append(known[name.lower()])
    if not chosen:
        raise OutputError("option 'layers'", "it names no layer", remedy)
    return replace(atlas, chosen=tuple(chosen))
