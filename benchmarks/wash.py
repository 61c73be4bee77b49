"""The wave height beside the track, by distance and quality.

    python benchmarks/wash.py [--qualities coarse,medium] [CASE ...]

A Wigley hull of a fifth of its beam is compared with the free waves of thin-ship theory, which no grid damps.
The ferry has no such reference. All flows are linear, with the hull held and no boundary layer.
"""

import argparse
from typing import NamedTuple

import hullwright
import numpy as np
from hullwright.geometry.arrays import Floats

DISTANCES = (0.25, 0.5, 1.0, 2.0)  # of Lpp
THINNER = 0.2
HALF_BEAM, DRAFT = 0.05 * THINNER, 0.0625  # of the Wigley hull's length


class Case(NamedTuple):
    sample: str
    fn: float
    depth: float | None = None  # of Lpp


CASES = {
    "wigley-0.35": Case("wigley.step", 0.35),
    "wigley-0.5": Case("wigley.step", 0.5),
    "ferry": Case("ferry.step", 0.65),
    "ferry-slow-shallow": Case("ferry.step", 0.35, 0.2),
    "ferry-fast-shallow": Case("ferry.step", 0.65, 0.15),
}


def thin_ship_height(fn: float, y: float) -> float:
    """Of the Wigley hull's free waves in deep water, with lengths on its own."""
    k0 = fn**-2
    tangents, step = np.linspace(-12, 12, 24001, retstep=True)
    along = k0 * np.hypot(1, tangents)
    k = along**2 / k0
    lengthwise = 16 * HALF_BEAM * (np.sin(along / 2) / along**2 - np.cos(along / 2) / (2 * along))
    kt = k * DRAFT
    downward = (1 - 2 / kt**2 + 2 * np.exp(-kt) * (1 / kt + 1 / kt**2)) / k
    amplitudes: Floats = 2 / np.pi * along * lengthwise * downward * step * np.exp(-((tangents / 10) ** 8))
    elevation = [amplitudes @ np.sin(along * (x + y * tangents)) for x in np.linspace(0.5, 2 + 6 * y, 600)]
    return float(np.ptp(elevation))


def row(case: Case, quality: str) -> list[float | None]:
    hull = hullwright.load(hullwright.sample(case.sample), waterline=0)
    if case.sample.startswith("wigley"):
        hull = hull.moved(lambda points: points * (1, THINNER, 1))
    options = {"quality": quality, "boundary_layer": False, "depth": case.depth and case.depth * hull.lpp}
    heights: list[float | None] = []
    for distance in DISTANCES:
        try:
            flow = hullwright.resistance(hull, case.fn, cuts=[distance * hull.lpp], **options).flow
        except hullwright.InputError:  # too many panels
            flow = None
        heights.append(flow.cuts[0].height / hull.lpp if flow else None)
    return heights


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("cases", nargs="*", metavar="CASE", help=", ".join(CASES))
    parser.add_argument("--qualities", default="coarse,medium,fine")
    options = parser.parse_args()
    print(f"| Height / Lpp x1000 | | {' | '.join(f'{each:g} Lpp' for each in DISTANCES)} |")
    print("|---|---|" + "---:|" * len(DISTANCES))

    def show(name: str, source: str, heights: list[float | None]) -> None:
        cells = ("-" if height is None else f"{1e3 * height:.2f}" for height in heights)
        print(f"| {name} | {source} | {' | '.join(cells)} |", flush=True)

    for name in options.cases or CASES:
        case = CASES[name]
        for quality in options.qualities.split(","):
            show(name, quality, row(case, quality))
        if case.sample.startswith("wigley"):
            show(name, "thin ship", [thin_ship_height(case.fn, each) for each in DISTANCES])


if __name__ == "__main__":
    main()
