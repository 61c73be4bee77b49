"""What holds for every method in water of a given depth. Lengths are in metres."""

import numpy as np

from ..errors import InputError
from ..geometry.hull import Hull
from ..messages import Message
from .condition import Condition
from .dispersion import NEAR_CRITICAL


class GroundingError(InputError):
    """The hull touches the bottom."""


def check_afloat(draft: float, condition: Condition) -> None:
    if condition.depth is not None and draft >= condition.depth:
        raise GroundingError(
            Message(
                "The hull draws {draft:.4g} m, so it touches the bottom at a depth of {depth:.4g} m.",
                "Give a greater {option.depth}, in metres from the surface.",
                draft=draft,
                depth=condition.depth,
            )
        )


def grounded_by_squat(draft: float, condition: Condition, lpp: float) -> GroundingError:
    return GroundingError(
        Message(
            "At Fn {fn:.3g} the hull squats and touches the bottom. It draws {draft:.4g} m at rest, in {depth:.4g} m "
            "of water, and the depth Froude number is {depth_froude:.2f}{near}.",
            "Give a lower speed or a greater {option.depth}.",
            fn=condition.fn,
            draft=draft,
            depth=condition.depth,
            depth_froude=condition.dispersion(lpp).depth_froude,
            near=", near the critical speed" if condition.dispersion(lpp).is_near_critical else "",
        )
    )


def unsteady_range(condition: Condition, lpp: float) -> tuple[float, float]:
    """The Froude numbers on Lpp between which this depth has no steady flow."""
    critical = condition.fn / condition.dispersion(lpp).depth_froude
    return NEAR_CRITICAL[0] * critical, NEAR_CRITICAL[1] * critical


def critical_speed_faults(condition: Condition, lpp: float) -> tuple[Message, ...]:
    waves = condition.dispersion(lpp)
    if not waves.is_near_critical:
        return ()
    slower, faster = unsteady_range(condition, lpp)
    return (
        Message(
            "At Fn {fn:.3g} the depth Froude number is {depth_froude:.2f}, near the critical speed. A ship sends "
            "solitary waves ahead there and has no steady flow, so these values are not a solution.",
            "Keep below Fn {slower:.3g} or above Fn {faster:.3g}, or give another {option.depth}.",
            fn=condition.fn,
            depth_froude=waves.depth_froude,
            slower=slower,
            faster=faster,
        ),
    )


def deeper_part_warnings(hull: Hull, clearance: float | None) -> tuple[Message, ...]:
    """The flow, and so its clearance, knows nothing of a keel or a rudder that was left out."""
    if clearance is None:
        return ()
    keel = hull.vertices[:, 2].min()
    further = float(keel - np.min(hull.left_out_triangles[..., 2], initial=keel))
    if further < 1e-3 * -keel:
        return ()
    return (
        Message(
            "Parts that are left out of the flow reach {further:.3g} m below the hull, so {outcome}.",
            further=further,
            outcome="they touch the bottom" if further >= clearance else "their clearance is that much less",
        ),
    )


def form_factor_rise(draft: float, depth: float | None) -> float:
    """Millward's (1989) fit to model tests, for a form factor that is not from the flow over the bottom."""
    return 0.0 if depth is None else 0.644 * (draft / depth) ** 1.72
