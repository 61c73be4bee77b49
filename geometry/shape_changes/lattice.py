"""Free-form deformation: a box of cubic B-spline control points that carries the hull inside it along."""

from itertools import product
from typing import Literal

import numpy as np
from pydantic import Field
from scipy import sparse

from ...errors import InputError
from ..arrays import Floats
from ..hull import Hull
from ..settings import Range
from .blending import SoftBox, along_axis, even_splines, main_dimensions, off_waterline, row_products
from .region import Region
from .shape_change import LinearChange, Variable
from .twin_hulls import OneHullChangeSettings

_IDLE = 0.1  # a control point with less than this weight everywhere on the wetted hull gets no variable


class Lattice(LinearChange):
    """`x_C_L_R`, `y_C_L_R` and `z_C_L_R` are shifts in metres of column C from the bow, layer L from the
    centreplane and row R from the keel. The port side's points mirror them.
    """

    def __init__(self, hull: Hull, settings: "LatticeSettings") -> None:
        size = main_dimensions(hull)
        self._draft = size[2]
        self._counts = np.array([settings.columns, settings.layers, settings.rows])
        box = SoftBox.of(settings.region, hull, size)
        wetted = hull.vertices[hull.vertices[:, 2] <= 0.0]
        low, high = np.maximum(box.low, wetted.min(axis=0)), np.minimum(box.high, wetted.max(axis=0))
        if (high <= low).any():
            raise InputError(
                "The lattice's region holds no wetted part of the hull. Correct 'region' in the study."
            )
        low[1] = 0.0
        self._step = (high - low) / self._counts
        self._first = low + self._step / 2
        self._box = SoftBox(box.low, box.high, 1.5 * self._step)
        self._used: dict[int, np.ndarray] = {}
        variables = []
        weights, fades = self._weights(wetted)
        nodes = list(product(*map(range, self._counts)))
        for axis, bounds in enumerate(
            np.array([settings.move_x, settings.move_y, settings.move_z]) * size[:, None]
        ):
            if bounds.any():
                reach = (sparse.diags_array(fades[:, axis]) @ weights).max(axis=0).toarray()
                self._used[axis] = np.flatnonzero(reach > _IDLE * reach.max())
                variables += [self._variable(axis, nodes[node], *bounds) for node in self._used[axis]]
        self.variables = tuple(variables)

    def basis(self, points: Floats) -> sparse.csr_array:
        weights, fades = self._weights(points)
        blocks = [
            along_axis(sparse.diags_array(fades[:, axis]) @ weights[:, used], axis)
            for axis, used in self._used.items()
        ]
        return sparse.hstack([sparse.csr_array((points.size, 0)), *blocks], format="csr")

    def displacement(self, values: Floats, points: Floats) -> Floats:
        weights, fades = self._weights(points)
        shifts, first = np.zeros((weights.shape[1], 3)), 0
        for axis, used in self._used.items():
            shifts[used, axis] = values[first : first + len(used)]
            first += len(used)
        return fades * (weights @ shifts)

    def _weights(self, points: Floats) -> tuple[sparse.csr_array, Floats]:
        """Each control point's weight at the points, and an (n, 3) factor for the shift along each axis."""

        def splines(positions: Floats, along: int) -> sparse.csr_array:
            return even_splines(positions, self._first[along], self._step[along], self._counts[along])

        # Shifts in y are odd about the centreplane and the others even, so the two sides join smoothly.
        y = points[:, 1]
        across = splines(np.hypot(y, self._step[1] / 4), 1)
        weights = row_products(row_products(splines(points[:, 0], 0), across), splines(points[:, 2], 2))
        fades = np.ones(len(y)), np.tanh(2.0 * y / self._step[1]), off_waterline(points[:, 2], self._draft)
        return weights, np.column_stack(fades) * self._box.within(points)[:, None]

    def _variable(self, axis: int, node: tuple[int, ...], lower: float, upper: float) -> Variable:
        x, y, z = (self._first + self._step * node).tolist()
        name = "_".join(["xyz"[axis], *(str(index + 1) for index in node)])
        return Variable(name, float(lower), float(upper), unit="m", position=(x, y, z))


class LatticeSettings(OneHullChangeSettings):
    """A free-form lattice: a box of control points that moves the hull inside it in x, y and z."""

    kind: Literal["lattice"] = "lattice"
    region: Region = Region()
    """The box. The change dies away inside it toward each side that cuts the hull."""
    columns: int = Field(6, ge=1, le=60)
    """Control points along the box."""
    layers: int = Field(1, ge=1, le=10)
    """Control points from the centreplane outward."""
    rows: int = Field(3, ge=1, le=20)
    """Control points from the keel to the waterline."""
    move_x: Range = (-0.01, 0.01)
    """Bounds of each point's shift aft, in fractions of Lpp. [0, 0] leaves these variables out."""
    move_y: Range = (-0.08, 0.08)
    """Bounds of each point's outward shift, in fractions of the beam."""
    move_z: Range = (0.0, 0.0)
    """Bounds of each point's upward shift, in fractions of the draft. The waterline stays at the surface."""

    def lay_out(self, hull: Hull) -> Lattice:
        return Lattice(hull, self)
