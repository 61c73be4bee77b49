"""Whether the parent can run at a condition of a study, and its wash be found there."""

from ...errors import InputError
from ...geometry.hydrostatics import Hydrostatics
from ...optimizer.case import Case
from ...solver.condition import KNOT, speed_at
from ...solver.flow import FARTHEST_CUT
from ...solver.shallow_water import unsteady_range


def require_solvable(case: Case, parent: Hydrostatics) -> None:
    """A search would fail at its first design otherwise, and say less about why."""
    condition, draft = case.condition, parent.max_draft + case.deeper
    if condition.depth is not None and draft >= condition.depth:
        raise InputError(
            f"At condition {case.name} the parent draws {draft:.4g} m, so it touches the bottom at a depth of "
            f"{condition.depth:.4g} m. Give a greater depth, in metres from the surface."
        )
    if (waves := condition.dispersion(case.lpp)).is_near_critical:
        slower, faster = unsteady_range(condition, case.lpp)
        raise InputError(
            f"Condition {case.name} has a depth Froude number of {waves.depth_froude:.2f}. That is near the critical "
            f"speed, where a ship has no steady flow. Keep below {_speed(slower, case)} or above "
            f"{_speed(faster, case)}, or give another depth."
        )
    for distance in condition.cuts:
        nearest, farthest = parent.overall_beam / 2, FARTHEST_CUT * case.lpp
        if not nearest < distance <= farthest:
            raise InputError(
                f"The wave height cannot be found at a distance of {distance:g} m from the track. "
                f"Give one from {nearest:.4g} to {farthest:.4g} m."
            )


def _speed(fn: float, case: Case) -> str:
    return f"Fn {fn:.3g} ({speed_at(fn, case.lpp) / KNOT:.3g} knots)"
