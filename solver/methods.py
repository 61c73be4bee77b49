"""The table of resistance methods. Each answers the same call with the same result."""

import time
from collections.abc import Callable
from dataclasses import replace
from functools import cached_property
from typing import TYPE_CHECKING

from ..errors import InputError
from ..geometry.arrays import Move
from ..geometry.hull import Hull
from ..geometry.hydrostatics import Hydrostatics, hydrostatics
from ..messages import Message
from .components import result_from_flow, result_from_holtrop, result_from_spectrum
from .condition import Condition, Quality
from .free_surface.resolution import RESOLUTIONS
from .result import Interference, Result
from .shallow_water import GroundingError, check_afloat, deeper_part_warnings

if TYPE_CHECKING:
    from .rankine.panelled_hull import PanelledHull

Design = Move | Hull | None
Solve = Callable[[Design, Hydrostatics], Result]

_READS_LOW = Message(
    "Catamarans in the towing tank have more resistance than this method finds. It has no spray or breaking waves.",
    "Use it to compare designs, and see the manual's page on validation before you quote the total.",
)


class HullWork:
    """One hull, to be solved in any conditions. It keeps the work that they share, which changes no result."""

    def __init__(self, hull: Hull) -> None:
        self.hull = hull
        self._at_rest: dict[float, Hydrostatics] = {}
        self._panelled: dict[Quality, PanelledHull] = {}

    def at_rest(self, density: float) -> Hydrostatics:
        if density not in self._at_rest:
            self._at_rest[density] = hydrostatics(self.hull, density)
        return self._at_rest[density]

    def panelled(self, quality: Quality) -> "PanelledHull":
        from .rankine.panelled_hull import PanelledHull

        if quality not in self._panelled:
            self._panelled[quality] = PanelledHull(self.hull, RESOLUTIONS[quality])
        return self._panelled[quality]

    def resistance(self, condition: Condition) -> Result:
        start = time.perf_counter()
        at_rest = self.at_rest(condition.water.density)
        check_afloat(at_rest.max_draft, condition)
        result = METHODS[condition.method](self, condition)(None, at_rest)
        if self.hull.is_catamaran:
            result = replace(result, warnings=(*result.warnings, _READS_LOW))
            result = self._beside_single_hull(result) if condition.interference else result
        warnings = result.warnings + deeper_part_warnings(self.hull, result.keel_clearance)
        return replace(result, warnings=warnings, seconds=time.perf_counter() - start)

    @cached_property
    def _single(self) -> "HullWork":
        from ..geometry.parting import single_hull

        return HullWork(single_hull(self.hull))

    def _beside_single_hull(self, result: Result) -> Result:
        halved = tuple(replace(part, area=part.area / 2) for part in result.condition.appendages)
        try:
            single = self._single.resistance(replace(result.condition, cuts=(), appendages=halved))
        except GroundingError:
            single = None
        if single is None or not single.converged:
            note = Message(
                "The single hull has no solution at Fn {fn:.3g}, so no interference is given.", fn=result.fn
            )
            return replace(result, warnings=(*result.warnings, note)) if result.converged else result
        return replace(result, interference=Interference.between(result, single))


def _rankine(work: HullWork, condition: Condition) -> Solve:
    from .rankine.flow_solver import FlowSolver

    solver = FlowSolver(work.hull, condition, work.panelled(condition.quality))
    return lambda design, at_rest: result_from_flow(solver.solve(design), at_rest, condition)


def _michell(work: HullWork, condition: Condition) -> Solve:
    from .estimates.michell import Michell

    michell = Michell(work.hull, condition.fn, condition.depth)
    return lambda design, at_rest: result_from_spectrum(michell.spectrum(design), at_rest, condition)


def _holtrop(work: HullWork, condition: Condition) -> Solve:
    if work.hull.is_catamaran or condition.depth is not None:
        raise InputError(
            Message(
                "Holtrop's method is for monohulls in deep water, and not for {case}.",
                "Use a linear, nonlinear or michell {option.method}.",
                case="a catamaran" if work.hull.is_catamaran else "a given depth",
            )
        )
    return lambda design, at_rest: result_from_holtrop(at_rest, condition)


METHODS: dict[str, Callable[[HullWork, Condition], Solve]] = {
    "linear": _rankine,
    "nonlinear": _rankine,
    "michell": _michell,
    "holtrop": _holtrop,
}


class Solver:
    """One method at one condition, which keeps the work on the parent hull for the designs that follow."""

    def __init__(self, hull: Hull, condition: Condition) -> None:
        self._hull = hull
        self._condition = condition
        self._solve = METHODS[condition.method](HullWork(hull), condition)

    def solve(self, design: Design = None, at_rest: Hydrostatics | None = None) -> Result:
        """The parent, or a design. Pass the design's hydrostatics if they are known, to save measuring it."""
        if at_rest is None:
            hull = self._hull.moved(design) if callable(design) else design or self._hull
            at_rest = hydrostatics(hull, self._condition.water.density)
        check_afloat(at_rest.max_draft, self._condition)
        return self._solve(design, at_rest)


def resistance(hull: Hull, condition: Condition) -> Result:
    return HullWork(hull).resistance(condition)
