"""A design as CAD: written, read back, and measured against the constraints as it then is."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np

from ...files import without_scratch
from ...formats import load_hull, save_hull
from ...geometry.arrays import Floats
from ...geometry.detection.model import Placement
from ...geometry.detection.placement import UNITS
from ...geometry.hull import Hull
from ...occ_io.isolation import start_ahead
from ...optimizer.constraints.constraint import TOLERANCE, Constraint, FlowConstraint
from ...optimizer.hull_evaluator import HullEvaluator
from ...optimizer.problem import Problem
from ...optimizer.quadratic import restore
from ...optimizer.space import Design, DesignSpace, in_frame
from .outcome import Assessment, Margin

_ATTEMPTS = 3
_FLOW_OVERSHOOT = 0.1  # of the difference between the two grids, which changes a little with the design


@dataclass(frozen=True, eq=False)
class Written:
    """`made` is the design with its exact faces, and `read` the same as its STEP file gives it back.

    `check` is its final check, if a constraint on the flow has needed that.
    """

    values: Floats
    made: Hull
    read: Hull
    margins: tuple[Margin, ...]
    check: Assessment | None = None


def placement_of(hull: Hull) -> dict[str, Any]:
    """The options that float a file written from `hull` just as `hull` floats."""
    aft, _, up = hull.frame.axes

    def named(direction: Floats) -> str:
        axis = int(np.abs(direction).argmax())
        return "-+"[int(direction[axis] > 0)] + "xyz"[axis]

    return {
        "waterline": float(hull.frame.origin @ np.abs(up)),
        "lpp": hull.lpp,
        "bow": named(-aft),
        "up": named(up),
        "units": next((name for name, size in UNITS.items() if np.isclose(size, hull.frame.unit)), None),
    }


def exact_hull(space: DesignSpace, values: Floats) -> Hull:
    """The design on the parent's CAD faces, or on the family's own."""
    from ...occ_io.write_back import deform

    design = Design(space, values)
    unmoved = space.family.exact(design.family_values) if space.family else space.parent
    return deform(unmoved, design.move) if space.change.variables else unmoved


def write_design(
    problem: Problem,
    evaluator: HullEvaluator,
    values: Floats,
    scratch: Path,
    check: Callable[[Hull], Assessment] | None = None,
    may_solve: bool = False,
) -> Written:
    """Write `values` as STEP into the folder `scratch`.

    New faces and new triangles move every figure a little. Where that breaks a limit, the design is nudged
    inside by geometry alone, and written again. With `check`, the constraints on the flow are measured too. Its
    finer grid moves them more, and if the nudge `may_solve` designs, it mends those as well.
    """
    problem, count = problem.aside(), len(evaluator.constraints)
    scales = np.array([constraint.scale for constraint in evaluator.all_constraints])
    reserves = np.array([constraint.reserve for constraint in evaluator.constraints])
    limits = np.where(reserves > 0, reserves / 2, -TOLERANCE * scales[:count])
    with_flow = bool(check and may_solve and evaluator.flow_constraints)
    is_parent = np.array_equal(values, evaluator.start)
    values = values if is_parent else _nudged(problem, evaluator, values, reserves, with_flow=False)
    for attempt in range(_ATTEMPTS):
        written = _write(evaluator, values, scratch / "design.step")
        written = _with_flow_margins(written, evaluator, check) if check else written
        found, of_flow = np.split(np.array([margin.margin for margin in written.margins]), [count])
        breaks_flow = with_flow and not all(margin.satisfied for margin in written.margins[count:])
        if not (breaks_flow or ((found < limits).any() and not is_parent)) or attempt == _ATTEMPTS - 1:
            break
        if with_flow:
            (searched,) = problem.evaluate([problem.point(values)])
            if searched.status != "solved":
                break
            flow_drift = searched.margins[count:] - of_flow / scales[count:]
            problem.flow_allowances = flow_drift + _FLOW_OVERSHOOT * np.abs(flow_drift)
        drift = evaluator.least_margins(values) - found
        nudged = _nudged(problem, evaluator, values, drift + reserves, with_flow)
        if np.array_equal(nudged, values):
            break
        values = nudged
    return written


def _nudged(
    problem: Problem, evaluator: HullEvaluator, values: Floats, allowances: Floats, with_flow: bool
) -> Floats:
    """The nearest design with these margins in hand, or `values` if there is none."""
    point = problem.point(values)
    evaluator.allowances[:] = allowances
    try:
        restored = restore(problem, point, by_geometry=not with_flow)
    finally:
        evaluator.allowances[:] = 0.0
    is_sound = (
        restored is not point and problem.geometric_margins(restored).values.min(initial=0.0) >= -TOLERANCE
    )
    return problem.values(restored) if is_sound else values


def _with_flow_margins(
    written: Written, evaluator: HullEvaluator, check: Callable[[Hull], Assessment]
) -> Written:
    if not evaluator.flow_constraints:
        return written
    checked = check(written.read)
    found = evaluator.flow_margins(written.read, checked.results)
    margins = map(_margin, evaluator.flow_constraints, found.tolist())
    return replace(written, margins=(*written.margins, *margins), check=checked)


def _margin(constraint: Constraint | FlowConstraint, margin: float) -> Margin:
    return Margin(constraint.name, margin, constraint.unit, bool(margin >= -TOLERANCE * constraint.scale))


def _write(evaluator: HullEvaluator, values: Floats, path: Path) -> Written:
    start_ahead()
    made = exact_hull(evaluator.space, values)
    save_hull(made, path)
    read = load_hull(path, Placement(**placement_of(made)))
    # The reader counts x from the new waterline's fore end. The limits count from the parent's.
    in_place = in_frame(read, made.frame)
    margins = []
    for constraint, designed in zip(evaluator.constraints, evaluator.least_margins(values), strict=True):
        measured = constraint.written_margin(in_place)
        margins.append(_margin(constraint, float(designed if measured is None else measured)))
    warnings = tuple(without_scratch(warning, path.parent) for warning in read.warnings)
    return Written(values, made, replace(read, name=made.name, warnings=warnings), tuple(margins))
