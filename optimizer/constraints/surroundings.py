"""Limits that a waterway sets: the height of the wash, and the clearance under the keel."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import TYPE_CHECKING, Literal

from pydantic import Field

from ...errors import InputError
from ...geometry.arrays import Floats
from ...geometry.hull import Hull
from ...geometry.settings import suggestion
from ...solver.condition import Condition
from ...solver.result import Result
from ..space import DesignSpace
from ..wash import wave_height_at
from .constraint import Constraint, ConstraintSettings, FlowConstraint

if TYPE_CHECKING:
    from ...solver.rankine.readings import Readings

_NOTICED = 0.1  # of the limit


class WaveHeight(FlowConstraint):
    unit, has_adjoint = "m", True

    def __init__(self, settings: "WaveHeightSettings", condition: int, where: str) -> None:
        self.name = f"wave height at {settings.distance:g} m at most {settings.max:g} m{where}"
        self.condition, self.scale = condition, _NOTICED * settings.max
        self._distance, self._limit = settings.distance, settings.max

    def margin(
        self, hulls: Sequence[Hull], results: Sequence[Result], parent: Callable[[int], Result]
    ) -> float:
        return self._limit - wave_height_at(results[self.condition], self._distance)

    def traced_margin(self, result: Result) -> Callable[["Readings"], Floats]:
        return lambda flow: -flow.wave_height(self._distance)


class KeelClearance(FlowConstraint):
    unit, has_adjoint = "m", True

    def __init__(self, least: float, condition: int, where: str) -> None:
        self.name = f"keel clearance at least {least:g} m{where}"
        self.condition, self.scale, self._least = condition, _NOTICED * least, least

    def margin(
        self, hulls: Sequence[Hull], results: Sequence[Result], parent: Callable[[int], Result]
    ) -> float:
        clearance = results[self.condition].keel_clearance
        assert clearance is not None
        return clearance - self._least

    def traced_margin(self, result: Result) -> Callable[["Readings"], Floats]:
        return lambda flow: flow.keel_clearance


class _AtConditions(ConstraintSettings):
    conditions: tuple[str, ...] = ()
    """The names of the conditions at which it holds; all of them by default."""

    def build(self, space: DesignSpace) -> list[Constraint]:
        return []

    def _chosen(self, conditions: Mapping[str, Condition]) -> Iterator[tuple[Condition, int, str]]:
        """Each with its number, and the words that name it."""
        for name in set(self.conditions) - set(conditions):
            raise InputError(
                f"'{self.kind}' names the unknown condition '{name}'. {suggestion(name, conditions)}"
            )
        for index, (name, condition) in enumerate(conditions.items()):
            if not self.conditions or name in self.conditions:
                yield condition, index, f", condition {name}" if len(conditions) > 1 else ""


class WaveHeightSettings(_AtConditions):
    """A limit on the wash: the height from the highest crest to the deepest trough, beside the track."""

    kind: Literal["wave_height"] = "wave_height"
    distance: float = Field(gt=0)
    """From the track, in metres."""
    max: float = Field(gt=0)
    """The greatest height, in metres."""

    def build_for_flow(self, conditions: Mapping[str, Condition]) -> list[FlowConstraint]:
        return [WaveHeight(self, index, where) for _, index, where in self._chosen(conditions)]


class KeelClearanceSettings(_AtConditions):
    """A least distance from the hull to the bottom, with its squat, at the conditions that have a depth."""

    kind: Literal["keel_clearance"] = "keel_clearance"
    min: float = Field(gt=0)
    """The least clearance, in metres."""

    def build_for_flow(self, conditions: Mapping[str, Condition]) -> list[FlowConstraint]:
        shallow = [(index, where) for condition, index, where in self._chosen(conditions) if condition.depth]
        if not shallow:
            raise InputError(
                "The constraint 'keel_clearance' holds only at conditions in deep water. "
                "Give a depth under [solver] or [[conditions]]."
            )
        return [KeelClearance(self.min, index, where) for index, where in shallow]
