"""The tables of a study that name the hull, the speeds and the solver."""

from collections.abc import Mapping
from dataclasses import asdict, replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, Self

from pydantic import AfterValidator, Field, ValidationInfo, create_model, model_validator

from ...geometry.detection.model import Bow, Placement, Units, Up
from ...geometry.hull import Hull
from ...geometry.settings import Settings
from ...solver.condition import (
    KNOT,
    Appendage,
    Attitude,
    Condition,
    Method,
    Quality,
    froude_number,
)
from ...solver.declaration import Option
from ...solver.options import STUDY_OPTIONS, condition_from

_DEPTHS = STUDY_OPTIONS["depth"].limits or (None, None)


def _beside_the_study(file: Path, info: ValidationInfo) -> Path:
    if min(str(file)) < " ":
        raise ValueError(f"{str(file)!r} holds a control character. Write the path with forward slashes.")
    return ((info.context or {}).get("folder", Path()) / file).absolute()


StudyPath = Annotated[Path, AfterValidator(_beside_the_study)]


class HullFile(Settings):
    """The parent hull's file and how it floats. What is left out is detected."""

    file: StudyPath
    """In any format that Hullwright reads. A relative path starts at the study's folder."""
    waterline: float | None = None
    """Height of the water, in metres on the file's own axis."""
    draft: float | None = Field(None, gt=0)
    """Or the draft above the baseline, in metres."""
    lpp: float | None = Field(None, gt=0)
    """Length between perpendiculars in metres; the waterline's by default."""
    units: Units | None = None
    """The file's units."""
    bow: Bow | None = None
    """Where the bow points."""
    up: Up | None = None
    """Which way is up."""
    exclude: tuple[str, ...] = ()
    """Names of the parts to leave out."""
    beam: float | None = Field(None, gt=0)
    """The beam in metres, for offsets in fractions of the half beam."""
    object: str | None = None
    """The hull's object in a FreeCAD document."""
    spacing: float | None = Field(None, gt=0)
    """For a catamaran of two such hulls: the metres between their centreplanes."""

    def load(self) -> Hull:
        from ...formats import load_hull

        placement = Placement(
            self.waterline, self.draft, self.lpp, self.units, self.bow, self.up, self.exclude
        )
        return load_hull(self.file, placement, beam=self.beam, object_name=self.object, spacing=self.spacing)


class Speed(Settings):
    fn: float | None = Field(None, gt=0)
    """The Froude number on the parent's Lpp."""
    knots: float | None = Field(None, gt=0)
    """Or the speed in knots."""
    speed: float | None = Field(None, gt=0)
    """Or the speed in m/s."""

    @model_validator(mode="after")
    def _is_given_once(self) -> Self:
        if sum(value is not None for value in (self.fn, self.knots, self.speed)) != 1:
            raise ValueError("the speed must be given once. Give one of fn, knots and speed.")
        return self

    def froude_number(self, lpp: float) -> float:
        return self.fn or froude_number(self.speed or KNOT * (self.knots or 0.0), lpp)


class Operation(Speed):
    """One speed, draft and depth of the ship's operating profile."""

    draft: float | None = Field(None, gt=0)
    """The parent's draft in metres, if it is not that of [hull]. Constraints hold at the draft of [hull]."""
    depth: float | None = Field(None, ge=_DEPTHS[0], le=_DEPTHS[1])
    """The depth of the water in metres, if it is not that of [solver]."""
    weight: float = Field(1.0, gt=0)
    """Its weight in a mean, such as the time spent so."""
    name: str | None = None
    """For an objective to refer to; by default its number, from 1."""

    def condition(self, solver: "SolverSettings", lpp: float) -> Condition:
        condition = solver.condition(self.froude_number(lpp))
        return replace(condition, depth=self.depth or condition.depth)


class AppendageSettings(Settings):
    """A rudder, skeg, shaft or bilge keel."""

    area: float = Field(ge=0)
    """Its wetted area in m2."""
    form_factor: float = Field(1.5, ge=1)
    """Holtrop's 1 + k2."""


def _key(option: Option) -> tuple[Any, Any]:
    low, high = option.limits or (None, None)
    annotation = tuple[AppendageSettings, ...] if option.kind is Appendage else option.annotation
    return annotation, Field(option.study_default, ge=low, le=high, description=option.help)


if TYPE_CHECKING:

    class _SolverKeys(Settings):
        def __getattr__(self, key: str) -> Any: ...

else:
    _SolverKeys = create_model(
        "_SolverKeys", __base__=Settings, **{name: _key(option) for name, option in STUDY_OPTIONS.items()}
    )


class SolverSettings(_SolverKeys):
    """How each design is solved."""

    @property
    def computes_form_factor(self) -> bool:
        keys = {
            key: getattr(self, key) for key in ("method", "boundary_layer", "form_estimate", "form_factor")
        }
        return Condition(fn=0.25, **keys).form_factor_source == "computed"

    def condition(self, fn: float) -> Condition:
        options = self.model_dump()
        options["appendages"] = tuple(Appendage(**part) for part in options["appendages"])
        return condition_from(fn, **options)


def solver_keys(options: Mapping[str, Any]) -> dict[str, Any]:
    """Values of the solver's options as a [solver] table holds them."""
    return {
        name: [asdict(part) for part in value] if STUDY_OPTIONS[name].kind is Appendage else value
        for name, value in options.items()
    }


class Verification(Settings):
    """How the parent and the written file are solved for the reported gain."""

    method: Method | None = None
    """That of [solver] by default."""
    attitude: Attitude | None = None
    """That of [solver] by default."""
    quality: Quality | None = None
    """By default one step finer than that of [solver]; in version 2, fine for the nonlinear method."""
    off_design: bool | None = None
    """Whether both hulls are also solved at other speeds and a lighter draft. By default in version 2."""

    def applied_to(self, solver: SolverSettings) -> SolverSettings:
        finer = {"quality": "medium" if solver.quality == "coarse" else "fine"}
        return solver.model_copy(update=finer | self.model_dump(exclude_none=True, exclude={"off_design"}))
