"""The HTML templates. They escape every value, so that a user's text stays text."""

import jinja2

from geowind.export.assumptions import assumed_words, curtailment_words

TEMPLATES = jinja2.Environment(
    loader=jinja2.PackageLoader("geowind.export", "web"),
    autoescape=True,
    undefined=jinja2.StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
    optimized=False,  # most are rendered once, so folding their constants costs more than it saves
)
TEMPLATES.filters["assumed_words"] = assumed_words
TEMPLATES.filters["curtailment_words"] = curtailment_words
