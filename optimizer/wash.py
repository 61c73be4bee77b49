"""The wash of a design, for the objective and the constraint."""

from ..errors import NoSolutionError
from ..solver.result import Result


def wave_height_at(result: Result, distance: float) -> float:
    """Along the cut that the result has at that distance."""
    assert result.flow is not None
    if distance <= result.hydrostatics.overall_beam / 2:
        raise NoSolutionError(
            f"The hull reaches the line at {distance:g} m, where the wave height is wanted."
        )
    return next(cut.height for cut in result.flow.cuts if cut.y == distance)
