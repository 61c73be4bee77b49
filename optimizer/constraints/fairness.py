"""Fairness: a limit on how far the shape changes may bend the lines, and a preference for bending them
less.

The bend is the second derivative of the displacement along the surface, taken on its normal: the curvature
that the change adds. For local variables this is Heimann's smoothness between neighbours. The change of a bulb
or a wedge is meant to bend its end of the hull and is smooth by construction, so it does not count.
"""

from typing import Literal

import numpy as np
from pydantic import Field
from scipy import sparse

from ...geometry.shape_changes.shape_change import Sum
from ..space import Design, DesignSpace
from .constraint import Constraint, ConstraintSettings, ConstraintValues
from .probes import Stencil, surface_probes


class Fairness(Constraint):
    name = "fairness"
    unit = "of the allowed bend"

    def __init__(self, space: DesignSpace, settings: "FairnessSettings") -> None:
        hull, probes = space.one_hull.parent, surface_probes(space)
        half_beam, draft = hull.vertices[:, 1].max(), -hull.vertices[:, 2].min()
        around = np.cross(probes.normals, (1.0, 0.0, 0.0)) + np.array([0.0, 0.0, 1e-9])
        around /= np.linalg.norm(around, axis=1, keepdims=True)
        tangents = np.vstack([np.cross(around, probes.normals), around])
        # Round a blunt end the lengthwise lines turn athwartships, and may bend as much as sections do.
        lengthwise = tangents[:, :1] ** 2
        limits = lengthwise * settings.along * 8 * half_beam / hull.lpp**2
        limits += (1 - lengthwise) * settings.around / np.sqrt(half_beam * draft)
        steps = (lengthwise / probes.spacing[0] ** 2 + (1 - lengthwise) / probes.spacing[1] ** 2) ** -0.5 / 2
        directions = np.tile(probes.normals, (2, 1)) / (limits * steps**2)
        change = _without_local_parts(space.change)
        counted = {variable.name for variable in change.variables}
        is_counted = np.array([variable.name in counted for variable in space.variables])
        self._selection = sparse.eye_array(len(is_counted), format="csr")[np.flatnonzero(is_counted)]
        self._stencil = Stencil(
            change, np.tile(probes.points, (2, 1)), steps * tangents, directions, (1, -2, 1)
        )
        self._weight = np.sqrt(settings.stiffness / len(tangents))

    def margins(self, design: Design) -> ConstraintValues:
        bend = self._bend(design)

        def jacobian() -> sparse.csr_array:
            derivatives = bend.jacobian()
            return sparse.vstack([-derivatives, derivatives], format="csr")

        return ConstraintValues(np.concatenate([1 - bend.values, 1 + bend.values]), jacobian)

    def fairness_residuals(self, design: Design) -> ConstraintValues:
        bend = self._bend(design)
        return ConstraintValues(self._weight * bend.values, lambda: self._weight * bend.jacobian())

    def _bend(self, design: Design) -> ConstraintValues:
        bend = self._stencil.rows(self._selection @ design.values)
        return ConstraintValues(bend.values, lambda: bend.jacobian() @ self._selection)


def _without_local_parts(change: Sum) -> Sum:
    counted = {name: one for name, one in change.changes.items() if one.counts_for_fairness}
    return Sum(counted, change.freedoms)


class FairnessSettings(ConstraintSettings):
    """Limits the curvature that the shape changes add to waterlines and sections."""

    kind: Literal["fairness"] = "fairness"
    along: float = Field(3.0, gt=0)
    """The limit along the hull, in multiples of 4 B / Lpp^2, the curvature of a parabolic waterline."""
    around: float = Field(0.7, gt=0)
    """The limit around the sections, in multiples of 1 / sqrt(T B / 2), the curvature of a round section."""
    stiffness: float = Field(0.6, ge=0)
    """Bending the whole hull to the limit must win this fraction of the objective. Higher gives calmer
    lines.
    """

    def build(self, space: DesignSpace) -> list[Constraint]:
        return [Fairness(space, self)] if _without_local_parts(space.change).variables else []
