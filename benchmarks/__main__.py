"""Run each case beside its peer, and print a table. The status is 1 only if results disagree."""

import argparse
import math
import sys
import warnings
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

from benchmarks import atlases, fine_atlas, formulas, large_inputs, masts, networks
from benchmarks.measure import Case
from geowind import GeowindWarning


def main() -> None:
    parser = argparse.ArgumentParser(prog="python run.py bench", description=__doc__)
    parser.add_argument("cases", nargs="*", help="those to run; without any, all")
    parser.add_argument(
        "--brightwind", type=Path, default=sys.executable, help="a Python that has it"
    )
    arguments = parser.parse_args()
    benchmarks = _benchmarks(arguments.brightwind)
    unknown = [name for name in arguments.cases if name not in benchmarks]
    if unknown:
        parser.error(f"no case {', '.join(unknown)}; the cases are {', '.join(benchmarks)}")

    warnings.simplefilter("ignore", GeowindWarning)
    print("| Work | Beside | geowind, s | Peer, s | Ratio | Target | Peak, MB | Difference |")
    print("|---|---|---|---|---|---|---|---|")
    all_agree = True
    for name in arguments.cases or benchmarks:
        for case in benchmarks[name]():
            print(_table_row(case), flush=True)
            if not case.agrees:
                all_agree = False
    sys.exit(0 if all_agree else 1)


def _benchmarks(brightwind_python: Path) -> dict[str, Callable[[], Iterator[Case]]]:
    return {
        "interpolation": formulas.interpolation,
        "capacity": formulas.capacity_factor,
        "weibull": formulas.weibull_fit,
        "shear": partial(masts.shear, brightwind_python),
        "mast": partial(masts.assessment, brightwind_python),
        "validate": networks.validation,
        "atlas": atlases.default_atlas,
        "fine": fine_atlas.fine_atlas,
        "points": large_inputs.many_points,
        "areas": large_inputs.many_areas,
        "roads": large_inputs.many_roads,
        "help": atlases.start_up,
    }


def _table_row(case: Case) -> str:
    speedup = case.peer_seconds / case.ours.seconds
    if case.is_share:
        ratio = f"{1 / speedup:.0%} of it"
        target = f"{1 / case.target_speedup:.0%}"
    elif case.target_speedup < 1:
        ratio = f"{1 / speedup:.1f} times as long"
        target = f"{1 / case.target_speedup:g}"
    else:
        ratio = f"{speedup:,.0f} times faster"
        target = f"{case.target_speedup:,g}"
    if speedup < case.target_speedup:
        target += " (missed)"

    memory = "" if math.isnan(case.ours.megabytes) else f"{case.ours.megabytes:,.0f}"
    if case.ours.megabytes > case.most_megabytes:
        memory += " (missed)"
    difference = case.difference
    if not case.agrees:
        difference += " (too large)"

    our_time = f"{case.ours.seconds:.3g}"
    peer_time = f"{case.peer_seconds:.3g}"
    cells = [case.work, case.peer, our_time, peer_time, ratio, target, memory, difference]
    return f"| {' | '.join(cells)} |"


if __name__ == "__main__":
    main()
