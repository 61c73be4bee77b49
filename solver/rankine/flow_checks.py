"""What is refused before a flow is solved, and what is said about it afterwards. Lengths are on Lpp."""

import numpy as np
import psutil

from ...errors import InputError
from ...messages import Message, Setting
from ..condition import Condition
from ..flow import FARTHEST_CUT, WaveEstimates
from ..free_surface.surface_plan import SurfacePlan
from ..linear_system.factors import bytes_needed
from ..viscous.boundary_layer import Layer
from .convergence import Iterated
from .iteration import IterationState
from .linear_flow import Waves
from .repanelling import Paneller

_SLOW = 0.18  # Froude number under which the waves are a few per cent of the resistance, or less
_FAST = 1.0  # Froude number from which dynamic lift may carry much of the weight
_MOST_HEADS = 5.0  # Linear waves can pass one head at a blunt bow; five leaves them room.
_MOST_UNKNOWNS = 200_000
_NOTABLE_SEPARATION = 0.002  # of the wetted area: a few panels at a stem or a stern post are less


def check_size(plan: SurfacePlan, hull_panels: int, condition: Condition) -> None:
    unknowns = plan.count + hull_panels
    needed, free = bytes_needed(unknowns), psutil.virtual_memory().available
    if needed > free or unknowns > _MOST_UNKNOWNS:
        limit = (
            f"{free / 1e9:.1f} GB of memory are free" if needed > free else f"the limit is {_MOST_UNKNOWNS:,}"
        )
        raise InputError(
            Message(
                "The waves at Fn {fn:.3g} are so short that {quality} quality needs {unknowns:,} "
                "unknowns and {gigabytes:.1f} GB of memory, and {limit}.",
                "Check the speed and the hull's units, or use a coarser {option.quality} or {holtrop}.",
                fn=condition.fn,
                quality=condition.quality,
                unknowns=unknowns,
                gigabytes=needed / 1e9,
                limit=limit,
                holtrop=Setting("method", "holtrop"),
            )
        )


def check_cuts(cuts: tuple[float, ...], half_beam: float, lpp: float) -> None:
    """`half_beam` is that of the whole vessel."""
    for y in cuts:
        if not half_beam * lpp <= abs(y) <= FARTHEST_CUT * lpp:
            raise InputError(
                Message(
                    "A wave cut at {y:g} m from the centreplane is {where} the hull.",
                    "Give {option.cuts} a distance from {nearest:.4g} to {farthest:.4g} m.",
                    y=y,
                    where="in" if abs(y) < half_beam * lpp else "too far from",
                    nearest=half_beam * lpp,
                    farthest=FARTHEST_CUT * lpp,
                )
            )


def is_bounded(waves: Waves, fn: float) -> bool:
    """Equations can be met exactly by waves that no flow has. Water rises to the head U^2 / 2g at most."""
    return bool(abs(waves.surface.heights).max() < _MOST_HEADS * fn**2 / 2)


def flow_warnings(
    iterated: Iterated, estimates: WaveEstimates, paneller: Paneller, condition: Condition
) -> tuple[str, ...]:
    fn, waves = condition.fn, iterated.state.waves
    notes: list[str] = []
    if not is_bounded(waves, fn):
        notes.append(
            Message(
                "The waves at Fn {fn:.3g} are higher than any real flow's, so its values are not a solution.",
                "Look at the panels for a gap or a fold, or for a flat part that lies just under the surface.",
                fn=fn,
            )
        )
    elif not iterated.converged:
        notes.append(
            Message(
                "The flow at Fn {fn:.3g} did not converge (residual {residual:.2g} after {count} iterations), "
                "so its values are not a solution.",
                "The waves may be breaking: try {linear} or a coarser {option.quality}.",
                fn=fn,
                residual=min(iterated.residuals),
                count=len(iterated.residuals),
                linear=Setting("method", "linear"),
            )
        )
    by_pressure = condition.wave_estimate == "pressure"
    if by_pressure and fn < _SLOW:
        notes.append(
            Message(
                "At Fn {fn:.3g} the resistance is almost all viscous. Potential flow gives the pressures, sinkage and "
                "trim, but the Cw of its pressure integral is a small difference of large forces, no larger than its "
                "own error: do not rank hulls by it.",
                "Use {blend}.",
                blend=Setting("wave_estimate", "blend"),
                fn=fn,
            )
        )
    elif fn < _SLOW:
        notes.append(
            Message(
                "At Fn {fn:.3g} the resistance is almost all viscous. Potential flow with a thin boundary layer or a "
                "formula does not see the bilge vortices of a full stern.",
                "Check a small difference between two sterns with a RANS solver.",
                fn=fn,
            )
        )
    elif by_pressure and estimates.pressure < 0:
        notes.append(
            Message(
                "The pressure integral is negative at Fn {fn:.3g}, so Cw is given as zero and the total reads low.",
                "Use {blend}.",
                blend=Setting("wave_estimate", "blend"),
                fn=fn,
            )
        )
    if fn > _FAST:
        notes.append(
            Message(
                "At Fn {fn:.3g} the hull may plane. Spray and dynamic lift are beyond this method.", fn=fn
            )
        )
    transom, separation = waves.hull.transom, waves.grid.separation
    if transom and separation and (deepest := transom.outline[:, 2].min()) < separation.level:
        notes.append(
            Message(
                "The transom is wet at Fn {fn:.3g}, over {wet:.0%} of its draft. The level of the dead water is from "
                "a formula. Its drag is part of Cw, and is less certain than a dry transom's.",
                fn=fn,
                wet=(separation.level - deepest) / (separation.level - deepest + separation.suction),
            )
        )
    notes += _separation_warnings(iterated.state.layer, fn)
    if _highest_between_hulls(iterated.state) > paneller.wet_deck:
        notes.append(
            "The waves between the hulls rise as high as the bridge deck. The flow was solved without it."
        )
    elif np.max(iterated.state.given.sides[0].points[:, 2]) > paneller.sides[0].freeboard:
        notes.append(
            "The water rises above the hull's lowest deck edge. The sides were carried on straight up."
        )
    return tuple(notes)


def _highest_between_hulls(state: IterationState) -> float:
    """The highest wave there, above the waterline at rest of the running hull."""
    plan, heights = state.waves.grid.plan, state.waves.surface.heights
    (columns, strips), (sinkage, trim) = plan.cells, state.attitude
    between = (strips < plan.inner_strips) & (plan.stations[columns] >= 0) & (columns < plan.stern)
    on_hull = heights + sinkage + (state.waves.grid.x[columns] - 0.5) * np.sin(trim)
    return float(on_hull[between].max(initial=-np.inf))


def _separation_warnings(layer: Layer | None, fn: float) -> list[str]:
    if layer is None:
        return []
    panels = layer.cells.panels
    areas, x = panels.areas[layer.separated], panels.centres[layer.separated, 0]
    if areas.sum() < _NOTABLE_SEPARATION * panels.areas.sum():
        return []
    return [
        Message(
            "At Fn {fn:.3g} the boundary layer separates on {share:.1%} of the wetted area, between {first:.3f} and "
            "{last:.3f} Lpp from the bow. The method does not follow separated flow, so the form factor reads low.",
            "Make the hull less blunt there, or check it with a RANS solver.",
            fn=fn,
            share=areas.sum() / panels.areas.sum(),
            first=x.min(),
            last=x.max(),
        )
    ]
