"""Every resistance method's answer. Coefficients are R / (rho U^2 S / 2), on the wetted area at rest."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..geometry.arrays import Floats
from ..geometry.frame import Frame
from ..geometry.hydrostatics import Hydrostatics
from .condition import KNOT, Condition, speed_at
from .flow import Flow, Spectrum, WaveCut


@dataclass(frozen=True, eq=False)
class Interference:
    """A catamaran's `total` and `wave` resistance over twice those of its `single_hull`, less 1.

    `wave` is None where the single hull has no wave resistance.
    """

    single_hull: "Result"
    total: float
    wave: float | None

    @classmethod
    def between(cls, catamaran: "Result", single: "Result") -> "Interference":
        waves = catamaran.force(catamaran.cw) / (2 * single.force(single.cw)) - 1 if single.cw > 0 else None
        return cls(single, catamaran.rt / (2 * single.rt) - 1, waves)

    def as_json(self) -> dict[str, Any]:
        single = self.single_hull
        return {
            "total": self.total,
            "wave": self.wave,
            "single_hull_rt_n": single.rt,
            "single_hull_rw_n": single.force(single.cw),
        }


@dataclass(frozen=True, eq=False)
class Result:
    """One hull at one condition, in SI units.

    `components` holds the coefficients that add up to `ct`: friction, form and wave, and where they apply
    appendages, bulb, transom and allowance. `flow` comes from the panel methods, `spectrum` from those and
    from Michell's integral. A result that is not `plausible` has a warning that says why.
    A catamaran's forces are for both hulls. It has an `interference` if the condition asks for one and the single
    hull has a solution, but not as a design of a study.
    """

    condition: Condition
    hydrostatics: Hydrostatics
    components: Mapping[str, float]
    spectrum: Spectrum | None = None
    flow: Flow | None = None
    seconds: float = 0.0
    warnings: tuple[str, ...] = ()
    plausible: bool = True
    interference: Interference | None = None

    @property
    def fn(self) -> float:
        return self.condition.fn

    @property
    def speed(self) -> float:
        return speed_at(self.fn, self.hydrostatics.lpp)

    @property
    def reynolds(self) -> float:
        return self.condition.reynolds(self.hydrostatics.lpp, self.hydrostatics.lwl)

    @property
    def cw(self) -> float:
        return self.components["wave"]

    @property
    def cwp(self) -> float | None:
        """The wave pattern resistance: the energy that the free waves carry away."""
        return None if self.spectrum is None else self.spectrum.drag_area / self.hydrostatics.wetted_area

    @property
    def cf(self) -> float:
        return self.components["friction"]

    @property
    def form_factor(self) -> float:
        """1 + k."""
        return 1 + self.components["form"] / self.cf

    @property
    def form_factor_source(self) -> str:
        """It is "computed" from the boundary layer, "holtrop" or "given"."""
        return self.condition.form_factor_source

    @property
    def wave_estimate(self) -> str:
        """Where `cw` is from: "pattern", "pressure" or a "blend" of them, or else "michell" or "holtrop"."""
        return self.flow.estimates.used if self.flow else self.condition.method

    @property
    def ct(self) -> float:
        return sum(self.components.values())

    @property
    def rt(self) -> float:
        """The total resistance in newtons."""
        return self.force(self.ct)

    @property
    def power(self) -> float:
        """The effective power in watts."""
        return self.rt * self.speed

    @property
    def sinkage(self) -> float:
        """Metres down, at half Lpp."""
        return self.flow.sinkage if self.flow else 0.0

    @property
    def trim_deg(self) -> float:
        """Bow up."""
        return self.flow.trim_deg if self.flow else 0.0

    @property
    def depth_froude(self) -> float | None:
        """U / sqrt(g depth). This and the next two are None in deep water."""
        return self.condition.depth and self.condition.dispersion(self.hydrostatics.lpp).depth_froude

    @property
    def squat(self) -> float | None:
        """Metres down, at the perpendicular that sinks most. Only the panel methods find it."""
        return self.flow.squat if self.flow else None

    @property
    def keel_clearance(self) -> float | None:
        """The least distance to the bottom in metres: with the squat, or at rest if the method finds none."""
        if self.flow or self.condition.depth is None:
            return self.flow.keel_clearance if self.flow else None
        return self.condition.depth - self.hydrostatics.max_draft

    @property
    def converged(self) -> bool:
        return self.plausible and 0 < self.ct < math.inf and (self.flow is None or bool(self.flow.converged))

    @property
    def unknowns(self) -> int:
        return int(self.flow.unknowns) if self.flow else 0

    def force(self, coefficient: float) -> float:
        """The newtons that a coefficient stands for at this condition."""
        return coefficient * self.condition.water.density * self.speed**2 / 2 * self.hydrostatics.wetted_area

    def as_json(self, frame: Frame) -> dict[str, Any]:
        """Positions are metres on the file's axes, but a cut's `y_m` is its distance from the centreplane."""
        area = self.hydrostatics.wetted_area
        return {
            "fn": self.fn,
            "speed_m_s": self.speed,
            "speed_kn": self.speed / KNOT,
            "reynolds": self.reynolds,
            "method": self.condition.method,
            "attitude": self.condition.attitude if self.flow else "fixed",
            "quality": self.condition.quality if self.flow else None,
            "cw": self.cw,
            "cwp": self.cwp,
            "cf": self.cf,
            "form_factor": self.form_factor,
            "form_factor_source": self.form_factor_source,
            "wave_estimate": self.wave_estimate,
            "wave_estimates": _estimates_json(self.flow, area) if self.flow else None,
            "boundary_layer": _layer_json(self.flow, area, frame) if self.flow else None,
            "ct": self.ct,
            "rw_n": self.force(self.cw),
            "rt_n": self.rt,
            "power_w": self.power,
            "components_n": {name: self.force(value) for name, value in self.components.items()},
            "sinkage_m": self.sinkage,
            "trim_deg": self.trim_deg,
            "interference": self.interference and self.interference.as_json(),
            "depth_m": self.condition.depth,
            "depth_froude": self.depth_froude,
            "squat_m": self.squat,
            "keel_clearance_m": self.keel_clearance,
            "converged": self.converged,
            "residuals": [float(residual) for residual in self.flow.residuals] if self.flow else [],
            "unknowns": self.unknowns,
            "seconds": self.seconds,
            "profile": _profile_json(self.flow, frame) if self.flow else None,
            "cuts": [_cut_json(cut, frame) for cut in self.flow.cuts] if self.flow else [],
            "warnings": list(self.warnings),
        }


def _estimates_json(flow: Flow, area: float) -> dict[str, float]:
    estimates = flow.estimates
    return {
        "pressure": estimates.pressure / area,
        "transverse_cuts": estimates.transverse_cuts / area,
        "transom": estimates.transom / area,
        "pressure_weight": estimates.pressure_weight,
    }


def _layer_json(flow: Flow, area: float, frame: Frame) -> dict[str, Any] | None:
    if (layer := flow.boundary_layer) is None:
        return None
    separated = _along_file(flow.panels[layer.separated, :, 0].ravel(), frame)
    return {
        "friction": layer.friction_drag_area / area,
        "pressure": layer.pressure_drag_area / area,
        "wetted_area_m2": layer.wetted_area,
        "separated_area_m2": layer.separated_area,
        "separation_x_m": [float(separated.min()), float(separated.max())] if len(separated) else None,
    }


def _along_file(x: Floats, frame: Frame) -> Floats:
    """On the file's own lengthwise axis."""
    return frame.to_file_metres(np.outer(x, (1.0, 0.0, 0.0)))[:, np.argmax(abs(frame.axes[0]))]


def _profile_json(flow: Flow, frame: Frame) -> dict[str, Any]:
    return _wave_line_json(flow.profile[:, 0], flow.profile[:, 2], frame)


def _cut_json(cut: WaveCut, frame: Frame) -> dict[str, Any]:
    return {"y_m": float(cut.y), "height_m": cut.height, **_wave_line_json(cut.x, cut.elevation, frame)}


def _wave_line_json(x: Floats, elevation: Floats, frame: Frame) -> dict[str, Any]:
    """In rising order along the file's own lengthwise axis, so that the lists can be interpolated."""
    along = _along_file(x, frame)
    order = np.argsort(along, kind="stable")
    return {"x_m": along[order].tolist(), "elevation_m": elevation[order].tolist()}
