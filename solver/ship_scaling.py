"""From model to ship, by the ITTC 1978 method with the allowances of its later revisions."""

import math
from dataclasses import dataclass, field

from .condition import KNOT, Water, require_between
from .result import Result
from .viscous.friction import ittc57

VISCOUS_COMPONENTS = ("friction", "form", "appendages")
STANDARD_ROUGHNESS = 150e-6  # metres; the ITTC's value for a hull whose roughness was not measured


@dataclass(frozen=True)
class Ship:
    """A ship `scale` times as long as the hull that was solved. `roughness` is its plating's, in metres."""

    scale: float
    water: Water = field(default_factory=Water)
    roughness: float = STANDARD_ROUGHNESS

    def __post_init__(self) -> None:
        require_between("The ship's scale", self.scale, 1, 1000)
        require_between("The hull roughness in metres", self.roughness, 0, 0.01)


def extrapolate(model: Result, ship: Ship) -> dict[str, float]:
    """The ship's values at the same Froude number, under their JSON keys. Air drag is left out.

    A given depth is scaled with the hull, so the depth Froude number stays too.
    """
    length = model.hydrostatics.lwl * ship.scale
    speed = model.speed * math.sqrt(ship.scale)
    reynolds = speed * length / ship.water.viscosity
    friction_ratio = float(ittc57(reynolds) / ittc57(model.reynolds))
    viscous = sum(model.components.get(name, 0.0) for name in VISCOUS_COMPONENTS)
    residuary = model.ct - viscous - model.components.get("allowance", 0.0)
    # Townsin's roughness allowance and the correlation allowance, both of ITTC procedure 7.5-02-03-01.4.
    roughness = 0.044 * ((ship.roughness / length) ** (1 / 3) - 10 * reynolds ** (-1 / 3)) + 0.000125
    roughness = max(roughness, 0.0)  # No hull has less friction than a smooth one.
    allowance = (5.68 - 0.6 * math.log10(reynolds)) * 1e-3
    ct = viscous * friction_ratio + residuary + roughness + allowance
    rt = ct * ship.water.density * speed**2 / 2 * model.hydrostatics.wetted_area * ship.scale**2
    shallow = {
        "depth_m": model.condition.depth,
        "squat_m": model.squat,
        "keel_clearance_m": model.keel_clearance,
    }
    return {
        "lpp_m": model.hydrostatics.lpp * ship.scale,
        "speed_m_s": speed,
        "speed_kn": speed / KNOT,
        "reynolds": reynolds,
        "cf": model.cf * friction_ratio,
        "cr": residuary,
        "roughness_allowance": roughness,
        "correlation_allowance": allowance,
        "ct": ct,
        "rt_n": rt,
        "power_w": rt * speed,
        **{key: metres * ship.scale for key, metres in shallow.items() if metres is not None},
    }
