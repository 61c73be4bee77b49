"""What is read off a solved flow, in metres. Each reading follows autograd's tracing, so any can be differentiated."""

from dataclasses import dataclass
from functools import cached_property

import autograd.numpy as np

from ...geometry.arrays import Floats
from ..condition import WaveEstimate
from ..kernels.sources import dot
from ..wash import wave_height
from . import transverse_cuts, wave_field, wave_resistance
from .attitude import attitude_asked, posed
from .iteration import FlowModel, IterationState
from .transverse_cuts import Directions


@dataclass(frozen=True, eq=False)
class Readings:
    """The names and units are those of `Flow`. `panel_error` is that of the double body, on Lpp squared.

    The spectrum is from longitudinal `analysed_cuts`, or without them from the transverse cuts.
    """

    state: IterationState
    panel_error: Floats
    model: FlowModel
    lpp: float
    analysed_cuts: Floats | None
    directions: Directions
    estimate: WaveEstimate
    line_over_plate: float

    @property
    def fn(self) -> float:
        return self.model.fn

    @property
    def wave_drag_area(self) -> Floats:
        if self.estimate == "pressure":
            return np.maximum(self.pressure_drag_area, 0.0)
        return wave_resistance.blended(
            self.transverse_drag_area, self.transom_drag_area, self.pressure_drag_area, self.pressure_weight
        )

    @property
    def pressure_weight(self) -> float:
        """In shallow water it follows the speed that makes waves of the same length in deep water."""
        transverse = self.directions.dispersion.transverse
        blend = wave_resistance.pressure_weight(transverse**-0.5) if transverse else 1.0
        return {"pressure": 1.0, "pattern": 0.0, "blend": blend}[self.estimate]

    @property
    def pressure_drag_area(self) -> Floats:
        """The pressure integral, without the part that is the boundary layer's."""
        viscous = 0.0 if self.state.layer is None else self.state.layer.pressure_drag
        return (self.state.waves.loads[0] - viscous - self.panel_error) * self.lpp**2

    @cached_property
    def _across_the_track(self) -> Floats:
        return transverse_cuts.amplitude_parts(self.state.waves, self.directions) * self.lpp

    @cached_property
    def transverse_drag_area(self) -> Floats:
        return np.sum(self._across_the_track**2)

    @property
    def transom_drag_area(self) -> Floats:
        return wave_resistance.dead_water_loss(self.state.waves, self.fn) * self.lpp**2

    @property
    def viscous_drag_area(self) -> Floats:
        """Zero without a boundary layer."""
        return (
            np.array(0.0)
            if self.state.layer is None
            else self.state.layer.drag * self.line_over_plate * self.lpp**2
        )

    @property
    def separating_share(self) -> Floats:
        return np.array(0.0) if self.state.layer is None else self.state.layer.separating_share

    @cached_property
    def amplitude_parts(self) -> Floats:
        """(2, directions): the real and the imaginary parts of the spectrum's amplitudes."""
        if self.analysed_cuts is None:
            return self._across_the_track
        return wave_field.spectrum_parts(self.state.waves, self.analysed_cuts, self.fn) * self.lpp

    def pattern_drag_area(self, weights: Floats | None = None) -> Floats:
        """That of the spectrum. `weights` multiply its directions."""
        return np.sum(self.amplitude_parts**2 * (1.0 if weights is None else weights))

    @property
    def sinkage(self) -> Floats:
        return self.state.attitude[0] * self.lpp

    @property
    def trim_deg(self) -> Floats:
        return self.state.attitude[1] * (180 / np.pi)

    @cached_property
    def _unmet_attitude(self) -> Floats:
        waves = self.state.waves
        return np.zeros(2) if self.model.free else attitude_asked(waves.hull, waves.hull_velocities, self.fn)

    @property
    def squat(self) -> Floats:
        """At the perpendicular that sinks most. For a hull that is held, it is what the pressures ask for."""
        sinkage, trim = self.state.attitude + self._unmet_attitude
        return (sinkage + np.abs(np.sin(trim)) / 2) * self.lpp

    @property
    def keel_clearance(self) -> Floats:
        """With that squat. Only for a given depth."""
        assert self.model.depth is not None
        lowest = np.min(posed(self.state.waves.hull.points, self._unmet_attitude)[:, 2])
        return (self.model.depth + lowest) * self.lpp

    @property
    def panels(self) -> Floats:
        hull = self.state.waves.hull
        return hull.points[hull.faces] * self.lpp

    @property
    def pressure(self) -> Floats:
        return 1 - dot(self.state.waves.hull_velocities, self.state.waves.hull_velocities)

    def elevations(self, y: Floats) -> Floats:
        """(cuts, columns) wave heights along lines `y` metres from the centreplane."""
        return wave_field.cuts(self.state.waves, np.abs(y) / self.lpp) * self.lpp

    def wave_height(self, y: float) -> Floats:
        return wave_height(self.state.waves.grid.x, self.elevations(np.array([y]))[0])
