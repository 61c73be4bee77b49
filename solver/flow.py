"""The flow around a hull, as the Rankine solver returns it. Metres, in the hull's frame."""

from dataclasses import dataclass
from functools import cached_property

from ..geometry.arrays import Booleans, Complexes, Floats

FARTHEST_CUT = 2.0  # Lpp from the centreplane


@dataclass(frozen=True, eq=False)
class WaveCut:
    """The elevation along a line `y` from the centreplane."""

    y: float
    x: Floats
    elevation: Floats

    @property
    def height(self) -> float:
        """From the highest crest to the deepest trough."""
        from .wash import wave_height

        return float(wave_height(self.x, self.elevation))


@dataclass(frozen=True, eq=False)
class Spectrum:
    """The free waves by direction: `angles` in radians from the track, each standing for a sector `widths` wide.

    The squared moduli of `amplitudes` sum to the drag area of the wave pattern, R / (rho U^2 / 2) in m2.
    """

    angles: Floats
    widths: Floats
    amplitudes: Complexes

    @property
    def drag_area(self) -> float:
        return float((abs(self.amplitudes) ** 2).sum())


@dataclass(frozen=True)
class WaveEstimates:
    """The wave resistance in two ways, as drag areas in m2.

    `pressure` is the integral over the hull, which may come out negative. The wave pattern's is `transverse_cuts`,
    plus `transom` for the eddies behind a wet one. `pressure_weight` is how far the first is trusted, from 0 to 1.
    It was `raised` if it is below the cuts' and their value stood in for it.
    """

    pressure: float
    transverse_cuts: float
    transom: float
    pressure_weight: float
    raised: bool

    @property
    def pattern(self) -> float:
        return self.transverse_cuts + self.transom

    @property
    def used(self) -> str:
        """Which of them the wave resistance is: "pattern", "pressure", or a "blend" of the two."""
        if self.pressure_weight == 0:
            return "pattern"
        return "pressure" if self.pressure_weight == 1 and not self.raised else "blend"


@dataclass(frozen=True, eq=False)
class BoundaryLayer:
    """Areas are in m2, for both sides of the running hull. The arrays have one value for each of a flow's panels.

    `skin_friction` is the wall's shear stress over rho U^2 / 2, along the (n, 3) `wall_directions`.
    Thicknesses are in metres. `separating_share` of the area also counts, in part, where the flow nearly separates.
    """

    friction_drag_area: float
    pressure_drag_area: float
    wetted_area: float
    separated_area: float
    separating_share: float
    skin_friction: Floats
    wall_directions: Floats
    thickness: Floats
    displacement_thickness: Floats
    momentum_thickness: Floats
    shape_factor: Floats
    separated: Booleans


@dataclass(frozen=True, eq=False)
class Flow:
    """One solved flow, on the starboard side. Drag areas are R / (rho U^2 / 2) in m2, for both sides.

    `panels` is (n, 4, 3): the wetted corners at the running attitude. On them, `pressure` is the dynamic
    pressure coefficient and `speed` the local speed over the ship's. `waves` holds structured (along, across, 3)
    grids of the free surface, and `profile` the (k, 3) wave line on the hull. `sinkage` is in metres, down,
    at half Lpp, and `trim_deg` bow up. `residuals` has one entry for each iteration. `volume` is that of the
    panels at rest. `viscous_drag_area` is the boundary layer's on the ITTC-57 line, or zero without one.
    A catamaran's `profile` is on the outer side of its hull, and its `inner_profile` faces the other hull.
    In water of a given depth, `squat` is the sinkage of the perpendicular that sinks most, and `keel_clearance`
    the least distance to the bottom. For a hull that is held, both follow from the pressures to first order.
    """

    wave_drag_area: float
    viscous_drag_area: float
    estimates: WaveEstimates
    boundary_layer: BoundaryLayer | None
    volume: float
    spectrum: Spectrum
    sinkage: float
    trim_deg: float
    converged: bool
    residuals: tuple[float, ...]
    unknowns: int
    panels: Floats
    pressure: Floats
    speed: Floats
    waves: tuple[Floats, ...]
    profile: Floats
    cuts: tuple[WaveCut, ...]
    warnings: tuple[str, ...]
    inner_profile: Floats | None = None
    squat: float | None = None
    keel_clearance: float | None = None

    @cached_property
    def limiting_streamlines(self) -> tuple[Floats, ...]:
        """(k, 3) lines along the skin friction, as a paint test shows them. Empty without a boundary layer."""
        from ..geometry.panelling.surface_lines import surface_lines

        return surface_lines(self.panels, self.boundary_layer.wall_directions) if self.boundary_layer else ()
