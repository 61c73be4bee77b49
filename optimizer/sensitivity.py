"""Where pushing the hull in or out would lower its waves."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Literal

import numpy as np
from scipy import sparse

from ..geometry.arrays import Floats
from ..geometry.parting import OUTER, Parting
from ..solver.flow import Spectrum

if TYPE_CHECKING:
    from ..solver.rankine.flow_solver import FlowSolver

_ON_CENTREPLANE = 1e-4  # of the half beam
_SMOOTHING_PASSES = 2


@dataclass(frozen=True, eq=False)
class SensitivityMap:
    """(n, 4, 3) starboard panels in the hull's frame, and for each the per cent by which `quantity` rises
    for each m3 of displacement added there, half on either side. Push out where it is negative, and in
    where positive.
    """

    quantity: Literal["wave", "wave_pattern"]
    quads: Floats
    values: Floats
    warnings: tuple[str, ...] = ()

    @property
    def points(self) -> Floats:
        return self.quads.mean(axis=1)


def sensitivity_map(
    solver: "FlowSolver",
    quantity: Literal["wave", "wave_pattern"] = "wave",
    weighting: Callable[[Spectrum], Floats] | None = None,
) -> SensitivityMap:
    """Of the solver's parent hull, from one flow and one adjoint solution. `weighting` is of the directions."""
    flow = solver.solve()
    weights = weighting(flow.spectrum) if weighting else np.ones(len(flow.spectrum.angles))
    corners, gradient = solver.sensitivity(quantity, weights)
    faces = solver.sensitivity_faces
    quads = corners[faces]
    areas = np.cross(quads[:, 2] - quads[:, 0], quads[:, 3] - quads[:, 1]) / 2
    shares = sparse.csr_array(
        (np.full(faces.size, 0.25), faces.ravel(), 4 * np.arange(len(faces) + 1)), (len(faces), len(corners))
    )
    by_corner = shares.T @ areas
    sizes = np.linalg.norm(by_corner, axis=1).clip(1e-300)
    # A corner of the stem or the keel that left the centreplane would open the hull.
    half_breadths = (
        Parting.of(solver.hull).to_side(corners, OUTER) if solver.hull.is_catamaran else corners
    )[:, 1]
    is_free = abs(half_breadths) > _ON_CENTREPLANE * half_breadths.max()
    pushes = is_free[:, None] * np.column_stack([(gradient * by_corner).sum(axis=1) / sizes, 2 * sizes])
    # The free surface samples the waterline at its own spacing, which shows in the derivative of a single corner.
    for _ in range(_SMOOTHING_PASSES):
        pushes = shares.T @ (shares @ (pushes / shares.sum(axis=0).clip(0.25)[:, None]))
    rise, volume = (shares @ pushes).T
    drag_area = flow.wave_drag_area if quantity == "wave" else weights @ abs(flow.spectrum.amplitudes) ** 2
    return SensitivityMap(quantity, quads, 100 * rise / (volume.clip(1e-300) * abs(drag_area)), flow.warnings)
