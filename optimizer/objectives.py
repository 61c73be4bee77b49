"""What a study minimises: a resistance or the wash, as a weighted mean over speeds and drafts."""

from collections.abc import Sequence
from typing import Any, Literal, Self

import numpy as np
from pydantic import Field, SerializerFunctionWrapHandler, model_serializer, model_validator
from pydantic.json_schema import SkipJsonSchema

from ..geometry.arrays import Floats
from ..geometry.hull import Hull
from ..geometry.settings import Range, Settings
from ..solver.condition import GRAVITY
from ..solver.flow import Spectrum
from ..solver.result import Result
from .case import Case
from .user_code.function import UserFunction
from .wash import wave_height_at

Quantity = Literal["total", "wave", "wave_pattern", "total_per_displacement", "wave_height"]

_TITLES: dict[Quantity, str] = {
    "total": "total resistance",
    "wave": "wave resistance",
    "wave_pattern": "wave pattern resistance",
    "total_per_displacement": "resistance per displacement",
    "wave_height": "wave height",
}


class Sector(Settings):
    """Wave directions that count more or less than the others."""

    angles: Range
    """From and to, in degrees from the track: transverse waves lie below 35, diverging ones above."""
    weight: float = Field(ge=0)
    """Directions outside every sector count 1."""

    @model_validator(mode="after")
    def _is_a_wave_direction(self) -> Self:
        if self.angles[0] < 0 or self.angles[1] > 90:
            raise ValueError("wave directions run from 0 to 90 degrees. Correct 'angles'.")
        return self


class Objective(Settings):
    """One `[[objectives]]` table. Two or more give a Pareto front."""

    quantity: Quantity = "total"
    """A resistance in newtons, the total resistance over the ship's weight, or the wash in metres."""
    conditions: tuple[str, ...] = ()
    """The names of the conditions to average by their weights; all of them by default."""
    directions: tuple[Sector, ...] = ()
    """For wave_pattern: weights on wave directions, to cut wash."""
    distance: float | None = Field(None, gt=0)
    """For wave_height: the distance from the track, in metres."""
    function: SkipJsonSchema[UserFunction | None] = None
    """Or a Python function of the hull and its result."""

    @model_validator(mode="after")
    def _keys_agree(self) -> Self:
        if self.function and self.quantity != "total":
            raise ValueError("'function' and 'quantity' both say what to minimise. Keep one of them.")
        if self.directions and self.quantity != "wave_pattern":
            raise ValueError(
                "'directions' weight the wave pattern. Set quantity = 'wave_pattern', or remove them."
            )
        if (self.distance is None) == (self.quantity == "wave_height"):
            raise ValueError(
                "quantity = 'wave_height' and 'distance', in metres from the track, go together. Give both."
            )
        return self

    @model_serializer(mode="wrap")
    def _function_or_quantity(self, dump: SerializerFunctionWrapHandler) -> dict[str, Any]:
        unused = "quantity" if self.function else "function"
        return {key: value for key, value in dump(self).items() if key != unused}

    @property
    def title(self) -> str:
        where = f" at {', '.join(self.conditions)}" if self.conditions else ""
        if self.function:
            return self.function.name + where
        where = f" {self.distance:g} m from the track{where}" if self.distance else where
        return ("weighted " if self.directions else "") + _TITLES[self.quantity] + where

    def shares(self, cases: tuple[Case, ...]) -> Floats:
        """Each case's part in the mean."""
        weights = np.array(
            [case.weight * (not self.conditions or case.name in self.conditions) for case in cases]
        )
        return weights / weights.sum()

    def direction_weights(self, spectrum: Spectrum) -> Floats:
        """A direction that straddles the edge of a sector counts in proportion."""
        weights = np.ones(len(spectrum.angles))
        starts, ends = np.degrees(np.abs(spectrum.angles) + np.outer((-0.5, 0.5), spectrum.widths))
        for sector in self.directions:
            inside = (np.minimum(ends, sector.angles[1]) - np.maximum(starts, sector.angles[0])) / (
                ends - starts
            )
            weights += inside.clip(0) * (sector.weight - weights)
        return weights

    def per_drag_area(self, result: Result) -> float:
        """What one square metre of drag area adds to this objective. A wave height goes with its root."""
        if self.distance:
            assert result.spectrum is not None
            return self.of(result) / (2 * result.spectrum.drag_area)
        pressure = result.force(1.0) / result.hydrostatics.wetted_area
        weight = GRAVITY * result.hydrostatics.displacement
        return pressure / weight if self.quantity == "total_per_displacement" else pressure

    def of(self, result: Result) -> float:
        """The `quantity` at one condition."""
        if self.distance:
            return wave_height_at(result, self.distance)
        if self.quantity == "wave_pattern":
            assert result.spectrum is not None
            area = float(self.direction_weights(result.spectrum) @ np.abs(result.spectrum.amplitudes) ** 2)
        else:
            area = (result.cw if self.quantity == "wave" else result.ct) * result.hydrostatics.wetted_area
        return area * self.per_drag_area(result)

    def mean(self, cases: tuple[Case, ...], hull: Hull, results: Sequence[Result]) -> float:
        """`results` are those of `hull` in the `cases`."""
        shares = self.shares(cases)
        if self.function is None:
            pairs = zip(shares, results, strict=True)
            return float(shares @ [self.of(result) if share else 0.0 for share, result in pairs])
        return sum(
            share * self.function.number(case.floated(hull), result)
            for share, case, result in zip(shares.tolist(), cases, results, strict=True)
            if share
        )
