"""What a boundary layer hands to the outer flow. Lengths are on Lpp, speeds on U."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import autograd.numpy as np
import numpy
from autograd.tracer import getval
from scipy.spatial import KDTree

from ...geometry.arrays import Floats
from .boundary_layer import Layer, plate_thickness
from .cells import Cells
from .wake import Wake

_SHEDDING = 1e-4  # of the whole wake: cells that shed less are left out of it


@dataclass(frozen=True, eq=False)
class Displacement:
    """For each of the `cells`: the layer's `outflow`, `shed_displacement` and `far_momentum`.

    `stern_head` is the mean dynamic pressure of the water that leaves the stern, over the ship's, and
    `stern_pressure` is the pressure coefficient there.
    """

    cells: Cells
    outflow: Floats
    shed_displacement: Floats
    far_momentum: Floats
    stern_head: Floats
    stern_pressure: Floats

    @classmethod
    def of(cls, layer: Layer, stern: Floats) -> "Displacement":
        """`stern` is the (k, 3) outline of the transom from its foot up, or else the end of the waterline."""
        return cls(
            layer.cells,
            layer.outflow,
            layer.shed_displacement,
            layer.far_momentum,
            *_stern_flow(layer, stern),
        )

    @property
    def arrays(self) -> tuple[Floats, ...]:
        return self.outflow, self.shed_displacement, self.far_momentum, self.stern_head, self.stern_pressure

    def mixed(self, new: "Displacement", mix: Callable[[Floats, Floats], Floats]) -> "Displacement":
        """`mix(own, new)` of each array. Both must be on the same cells."""
        return Displacement(self.cells, *map(mix, self.arrays, new.arrays))

    def towards(self, new: "Displacement", relaxation: float) -> "Displacement":
        return self.mixed(new, lambda old, wanted: old + relaxation * (wanted - old))

    def misfit(self, new: "Displacement") -> float:
        """The change of outflow that `new` asks for, over its whole outflow."""
        areas = self.cells.panels.areas
        return float(abs(new.outflow - self.outflow) @ areas / (abs(new.outflow) @ areas))

    def on(self, cells: Cells) -> "Displacement":
        """On the next iteration's cells, which may differ in number."""
        if numpy.array_equal(cells.neighbours, self.cells.neighbours):
            return replace(self, cells=cells)
        old, new = self.cells.panels.centres, cells.panels.centres
        taken, given = KDTree(old).query(new)[1], KDTree(new).query(old)[1]
        shed, far = (
            numpy.bincount(given, flux, len(new)).astype(float)
            for flux in (self.shed_displacement, self.far_momentum)
        )
        return Displacement(cells, self.outflow[taken], shed, far, self.stern_head, self.stern_pressure)

    def wake(self, reynolds: float) -> Wake:
        thickness, panels, far = plate_thickness(1.0, reynolds), self.cells.panels, getval(self.far_momentum)
        shedding = numpy.flatnonzero(far > _SHEDDING * far.sum())
        return Wake(
            panels.centres[shedding],
            thickness / 2 * panels.normals[shedding] * np.array([0.0, 1.0, 1.0]),
            self.shed_displacement[shedding],
            self.far_momentum[shedding],
            float(thickness),
            self.cells.hull_sides,
        )


def _stern_flow(layer: Layer, outline: Floats) -> tuple[Floats, Floats]:
    """The suction behind a bluff base follows the water within one base height of the wall (Hoerner 1965, ch. 3).

    The layer's profile is taken as the power law that has its H.
    """
    nearest = KDTree(getval(layer.cells.panels.centres)).query(getval(outline))[1]
    depths = np.maximum(-outline[:, 2], 1e-6)
    shape = layer.shape[nearest]
    heights = np.max(depths) * (shape - 1) / (layer.momentum_thickness[nearest] * shape * (shape + 1))
    heads = np.where(heights < 1, heights ** (shape - 1) / shape, 1 - (1 - 1 / shape) / heights)
    steps = outline[1:, 1] - outline[:-1, 1]
    areas = depths * np.maximum(np.concatenate([steps[:1], (steps[1:] + steps[:-1]) / 2, steps[-1:]]), 1e-9)
    outer = layer.speeds[nearest] ** 2
    return np.sum(outer * heads * areas) / np.sum(areas), 1 - np.sum(outer * areas) / np.sum(areas)
