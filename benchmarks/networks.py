"""Validating many masts. The masts are synthetic."""

import json
import math
import tempfile
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.measure import Case, Run, time_python

_NOISE = 0.045
_PROJECT = 'masts = "masts.csv"\n[layers]\nelevation = 200\nroughness = 0.03\n'


def validation() -> Iterator[Case]:
    few, many = _validate(200), _validate(2000)
    noise = 100 * _NOISE * math.sqrt(2 / math.pi)  # the mean absolute error of a perfect map
    yield Case(
        work="`geowind validate` with 2,000 masts",
        peer="The same with 200",
        ours=many,
        peer_seconds=few.seconds,
        target_speedup=1 / 15,
        difference=f"mean error {many.result:.1f}%, of which the noise alone gives {noise:.1f}%",
        agrees=noise * 0.9 < many.result < noise * 1.2,
        most_megabytes=2000,
    )


def _validate(count: int) -> Run:
    random = np.random.default_rng(0)
    lon, lat = random.uniform(140, 146, count), random.uniform(-36, -31, count)
    field = 7 * np.exp(0.2 * np.sin(1.5 * lat) * np.cos(1.5 * lon))
    masts = pd.DataFrame({"name": range(count), "lat": lat, "lon": lon, "height_m": 100})
    masts["mean_speed"] = field * random.lognormal(0, _NOISE, count)
    with tempfile.TemporaryDirectory() as folder:
        masts.to_csv(Path(folder) / "masts.csv", index=False)
        (Path(folder) / "project.toml").write_text(_PROJECT, encoding="utf-8")
        output = Path(folder) / "validation.json"
        run = time_python("-m", "geowind", "validate", folder, "--json", output=output)
        return run._replace(result=json.loads(output.read_bytes())["mae_percent"])
