"""The panel solver's speed, as ratios measured in one run. Each time is the least of several, after a warm-up."""

import argparse
import resource
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from multiprocessing import get_context

import hullwright
import numba
import numpy as np
from hullwright.app.study.freedom import SHAPE_CHANGES
from hullwright.formats import with_spacing
from hullwright.geometry.hull import Hull
from hullwright.geometry.panelling.panels import panel_hull
from hullwright.solver.condition import Condition
from hullwright.solver.flow import Flow
from hullwright.solver.free_surface.resolution import Resolution
from hullwright.solver.kernels.influence import Influence
from hullwright.solver.kernels.sources import flatten
from hullwright.solver.linear_system.equations import normal_flow
from hullwright.solver.methods import Solver
from hullwright.solver.rankine.flow_solver import FlowSolver
from hullwright.solver.rankine.panelled_hull import PanelledHull
from hullwright.solver.rankine.wetted_hull import WettedHull
from tank.runs import KCS, NPL, ROOT
from timing import lu_seconds, seconds

FN = 0.316
SMALL = Resolution(90, 22, 30, 52, 1.085)  # about 5,000 unknowns on the Series 60
LARGE = Resolution(410, 100, 139, 241, 1.018)  # and 100,000
NONLINEAR = {"method": "nonlinear", "attitude": "free"}


def series_60() -> Hull:
    return hullwright.load(ROOT / "samples/series60.iges", waterline=0)


def in_own_process(work: Callable[[], str]) -> None:
    """So that the peak of memory is this work's alone, and no other library's threads are still spinning."""
    with ProcessPoolExecutor(1, get_context("spawn")) as pool:
        print(pool.submit(work).result(), flush=True)


def peak_gigabytes() -> float:
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * 1024 / 1e9


def kernel() -> str:
    """Both take the exact integral within 3.5 diagonals. Ours covers a half hull's panels and their images.

    The work differs: Capytaine fills two complex matrices in double precision, and we fill one real in single.
    """
    import capytaine

    hull = series_60()
    wetted = WettedHull.of(panel_hull(hull, 125, 32).moved(lambda points: points / hull.lpp))
    sources, count = wetted.sources, len(wetted.faces)
    corners = sources.centres[:, None] + sources.corners

    def mesh(quads: np.ndarray) -> capytaine.Mesh:
        faces = np.arange(4 * count).reshape(-1, 4)
        return capytaine.Mesh(quads.reshape(-1, 3), faces, auto_clean=False, auto_check=False)

    own, image = mesh(corners), mesh(corners[:, ::-1] * [1, -1, 1])
    untabulated = capytaine.Delhommeau(tabulation_nr=0, tabulation_nz=0, tabulation_cache_dir=None)
    rankine = untabulated.evaluate_rankine_only

    def theirs() -> np.ndarray:
        return rankine(own, own)[1] + rankine(own, image, diagonal_term_in_double_layer=False)[1]

    def ours() -> np.ndarray:
        return Influence(flatten(corners), sources.centres).columns(normal_flow(sources.normals)[:4])

    reference = theirs()
    error = np.linalg.norm(ours() - reference) / np.linalg.norm(reference)
    slow, fast = seconds(theirs, 3), seconds(ours)
    return (
        f"influence of {count:,} panels and their images: {fast:.3f} s, Capytaine {slow:.2f} s: "
        f"{slow / fast:.1f} times as fast; the matrices differ by {error:.1e} of their norm"
    )


def whole_solve() -> str:
    hull, lu = KCS.hull(), lu_seconds()
    lines = [f"LU of 3,800 unknowns: {lu:.2f} s"]
    for name, options in (("linear", {}), ("nonlinear and free", NONLINEAR)):
        viscous, inviscid = (
            seconds(partial(hullwright.resistance, hull, fn=0.26, **options, boundary_layer=each))
            for each in (True, False)
        )
        lines.append(
            f"KCS at Fn 0.26, medium, {name}: {viscous:.2f} s, {viscous / lu:.2f} LU, in {peak_gigabytes():.2f} GB; "
            f"without its boundary layer {inviscid:.2f} s"
        )
    return "\n".join(lines)


def designs() -> str:
    """A design has a fifth of the default net's range, and is timed from its variables to its resistance."""
    hull, lu = KCS.hull(), lu_seconds()
    change = SHAPE_CHANGES[0].build(hull)
    reaches = np.array([each.upper for each in change.variables])
    values = 0.2 * reaches * np.random.default_rng(0).uniform(-1, 1, len(reaches))

    def timed(condition: Condition) -> str:
        whole, flows = Solver(hull, condition), FlowSolver(hull, condition)
        result = seconds(lambda: whole.solve(change.move(values)))
        flow = seconds(lambda: flows.solve(change.move(values)))
        gradient = seconds(
            lambda: change.pullback(
                values, *flows.gradient(lambda each: each.wave_drag_area + each.viscous_drag_area)
            )
        )
        return (
            f"KCS design, {condition.quality}, {condition.method}: {result:.3f} s, {result / lu:.2f} LU; "
            f"its gradient {gradient:.3f} s, {gradient / flow:.2f} of its flow"
        )

    return "\n".join(
        timed(Condition(0.26, *method, quality))
        for quality in ("coarse", "medium")
        for method in (("linear", "fixed"), ("nonlinear", "free"))
    )


def sweep() -> str:
    hull, speeds = KCS.hull(), np.linspace(0.22, 0.31, 10).tolist()

    def timed(name: str, **options: object) -> str:
        apart = seconds(lambda: [hullwright.resistance(hull, fn=fn, **options) for fn in speeds], 2)
        together = seconds(lambda: hullwright.sweep(hull, fn=speeds, **options), 2)
        return f"KCS at ten speeds, {name}: {together:.1f} s, {together / apart:.2f} of ten separate solves"

    return "\n".join([timed("linear"), timed("nonlinear and free", **NONLINEAR)])


def catamaran() -> str:
    """For its interference, a catamaran's single hull is solved too."""
    hull, lines = NPL.hull(), []
    twins = with_spacing(hull, 0.3 * hull.lpp)
    for name, options in (("linear", {}), ("nonlinear and free", NONLINEAR)):
        cases = ((hull, {}), (twins, {"interference": False}), (twins, {}), (hull, {"depth": hull.lpp / 2}))
        single, flow, whole, shallow = (
            seconds(partial(hullwright.resistance, each, fn=0.5, **options, **more), 3)
            for each, more in cases
        )
        lines.append(
            f"NPL at Fn 0.5, {name}: {single:.2f} s; as a catamaran {flow / single:.2f} times that, "
            f"{whole / single:.2f} with its interference; over a bottom {shallow / single:.2f}"
        )
    return "\n".join(lines)


def growth() -> str:
    hull, condition = series_60(), Condition(FN, boundary_layer=False, wave_estimate="pressure")

    def solved(resolution: Resolution) -> Flow:
        return FlowSolver(hull, condition, PanelledHull(hull, resolution)).solve()

    small, short = solved(SMALL), seconds(lambda: solved(SMALL))
    start = time.perf_counter()
    large = solved(LARGE)
    long = time.perf_counter() - start
    power = np.log(long / short) / np.log(large.unknowns / small.unknowns)
    return (
        f"{small.unknowns:,} unknowns: {short:.2f} s; {large.unknowns:,}: {long:.1f} s in {peak_gigabytes():.1f} GB, "
        f"converged: {large.converged}, Cw {large.wave_drag_area / small.wave_drag_area - 1:+.1%}; "
        f"time grows as N^{power:.2f}"
    )


def main() -> None:
    parts = {part.__name__: part for part in (kernel, whole_solve, designs, sweep, catamaran, growth)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", choices=parts)
    only = parser.parse_args().only
    print(f"{numba.get_num_threads()} threads")
    for name in [only] if only else parts:
        in_own_process(parts[name])


if __name__ == "__main__":
    main()
