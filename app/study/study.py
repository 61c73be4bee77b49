"""The study: what may change, what must hold and what to minimise. It serves files, Python and FreeCAD."""

from collections.abc import Sequence
from functools import reduce
from operator import or_
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, Self

from pydantic import Field, PrivateAttr, ValidationInfo, field_validator, model_validator
from pydantic.json_schema import SkipJsonSchema

from ...geometry.settings import Range, Settings, suggestion
from ...geometry.shape_changes.shape_change import FamilySettings, FrozenSettings, ShapeSettings
from ...optimizer import tables
from ...optimizer.algorithms.algorithm import Algorithm
from ...optimizer.constraints.constraint import ConstraintSettings
from ...optimizer.constraints.surroundings import WaveHeightSettings
from ...optimizer.objectives import Objective
from ...optimizer.user_code.constraints import UserConstraintSettings
from ...optimizer.user_code.function import UserFunction
from ...optimizer.user_code.shape_change import UserShapeSettings
from . import default_tables
from .equipment import EQUIPMENT, EquipmentSettings, Solid
from .physics import BEST_METHOD, with_best_defaults, with_method
from .tables import HullFile, Operation, SolverSettings, Verification

VERSION = 2
"""Of a new study. A file that names no version is of version 1."""


def _one_of(table: Sequence[type[Settings]], *python_only: type[Settings]) -> Any:
    """The schema is for FreeCAD's forms, which cannot hold a Python function."""
    hidden = [Annotated[kind, SkipJsonSchema()] for kind in python_only]
    return Annotated[reduce(or_, [*table, *hidden]), Field(discriminator="kind")]


# A type checker sees the base classes, and pydantic the unions of their kinds.
if TYPE_CHECKING:
    AnyShape = ShapeSettings
    AnyFrozen = FrozenSettings
    AnyFamily = FamilySettings
    AnyConstraint = ConstraintSettings
    AnyEquipment = EquipmentSettings
    AnyAlgorithm = Algorithm
else:
    AnyShape = _one_of(tables.SHAPE_CHANGES, UserShapeSettings)
    AnyFrozen = _one_of(tables.FROZEN)
    AnyFamily = _one_of(tables.FAMILIES)
    AnyConstraint = _one_of(tables.CONSTRAINTS, UserConstraintSettings)
    AnyEquipment = _one_of(EQUIPMENT)
    AnyAlgorithm = _one_of(tables.ALGORITHMS)


class Study(Settings):
    """A study file. Only the hull and one condition are needed; the rest has sound defaults."""

    version: int = Field(1, ge=1, le=VERSION)
    """The version of the file format, which decides the defaults."""
    name: str | None = None
    """The title of the report."""
    hull: HullFile | None = None
    """The parent hull."""
    parametric: AnyFamily | None = None
    """A parametric hull as the parent. With [hull] too, it is first fitted to that file."""
    conditions: tuple[Operation, ...] = Field(min_length=1)
    """The speeds and drafts at which the ship runs."""
    objectives: tuple[Objective, ...] = Field((Objective(),), min_length=1)
    """What to minimise."""
    solver: SolverSettings = Field(SolverSettings(), validate_default=True)
    """The method and the grid of the search, and the water."""
    verification: Verification = Verification()
    """How the parent and the written file are solved at the end."""
    shape_changes: tuple[AnyShape, ...] = Field(default_factory=default_tables.shape_changes)
    """What may change. Several add up. A parametric hull has none by default."""
    frozen: tuple[AnyFrozen, ...] = Field(default_factory=default_tables.frozen)
    """What no shape change may move."""
    bounds: dict[str, Range] = Field({})
    """Other bounds for single variables, by name and in their own units; * stands for any text."""
    constraints: tuple[AnyConstraint, ...] = Field(default_factory=default_tables.constraints)
    """What must hold. By default the displacement, the LCB, the main dimensions and fairness."""
    equipment: tuple[AnyEquipment, ...] = ()
    """What must fit inside."""
    algorithm: AnyAlgorithm = Field(default_factory=default_tables.algorithm)
    """How to search."""

    _source: Path | None = PrivateAttr(None)

    @property
    def source(self) -> Path | None:
        """The file that the study was read from."""
        return self._source

    @property
    def inputs(self) -> list[Path]:
        """Every file that the study reads."""
        files = [
            self.hull.file if self.hull else None,
            *(e.file for e in self.equipment if isinstance(e, Solid)),
        ]
        return [file for file in (self.source, *files) if file]

    @property
    def functions(self) -> list[UserFunction]:
        """The user's own Python functions."""
        listed = (*self.objectives, *self.constraints, *self.shape_changes)
        return [function for table in listed if (function := getattr(table, "function", None))]

    @property
    def condition_names(self) -> list[str]:
        return [condition.name or str(number) for number, condition in enumerate(self.conditions, start=1)]

    def wash_distances(self, condition: str) -> tuple[float, ...]:
        """At which the objectives and the constraints need the wave height, at the condition of that name."""
        listed: list[Objective | WaveHeightSettings] = [
            *self.objectives,
            *(each for each in self.constraints if isinstance(each, WaveHeightSettings)),
        ]
        wanted = {each.distance for each in listed if condition in (each.conditions or (condition,))}
        return tuple(sorted(filter(None, wanted)))

    @property
    def check_solver(self) -> SolverSettings:
        """How the parent and the written file are solved at the end."""
        if self.version == 1:
            return self.verification.applied_to(self.solver)
        solver = with_method(self.solver, self.verification.method or self.solver.method)
        if solver.method == BEST_METHOD:
            solver = solver.model_copy(update={"quality": "fine"})
        return self.verification.applied_to(solver)

    @property
    def cross_check_solver(self) -> SolverSettings | None:
        """How a linear check is repeated by the nonlinear method, unless the study has asked for a linear one."""
        solver = self.check_solver
        if solver.method != "linear" or self.verification.method:
            return None
        if self.version == 1:
            quality = "medium" if solver.quality == "fine" else solver.quality
            return solver.model_copy(update={"method": BEST_METHOD, "quality": quality})
        best = self.verification.model_copy(update={"method": BEST_METHOD})
        return self.model_copy(update={"verification": best}).check_solver

    @property
    def checks_off_design(self) -> bool:
        return self.version > 1 if self.verification.off_design is None else self.verification.off_design

    @field_validator("solver")
    @classmethod
    def _physics_of_its_version(cls, solver: SolverSettings, info: ValidationInfo) -> SolverSettings:
        return with_best_defaults(solver) if info.data.get("version", 1) > 1 else solver

    @model_validator(mode="after")
    def _parts_agree(self) -> Self:
        names = self.condition_names
        for what, given in (
            ("conditions", names),
            ("shape_changes", [s.name for s in self.shape_changes if s.name]),
        ):
            if len(set(given)) < len(given):
                raise ValueError(f"two [[{what}]] have the same name. Rename one.")
        by_name = {function.name: function for function in self.functions}
        for function in self.functions:
            if function.code != by_name[function.name].code:
                raise ValueError(
                    f"two different functions are called '{function.name}'. Give one another name."
                )
        titles = [objective.title for objective in self.objectives]
        for objective in self.objectives:
            if objective.function and titles.count(objective.title) > 1:
                raise ValueError(f"two objectives are called '{objective.title}'. Give one another name.")
        if self.frozen and self.parametric and not self.shape_changes:
            raise ValueError(
                "[[frozen]] holds shape changes back, not the variables of [parametric]. Narrow their bounds instead."
            )
        for objective in self.objectives:
            for name in set(objective.conditions) - set(names):
                raise ValueError(
                    f"an objective names the unknown condition '{name}'. {suggestion(name, names)}"
                )
            if objective.quantity == "wave_pattern" and "holtrop" in (
                self.solver.method,
                self.verification.method,
            ):
                raise ValueError(
                    "Holtrop's method has no wave pattern. Use another method, or quantity = 'wave'."
                )
        estimates = {self.solver.method, self.verification.method} & {"michell", "holtrop"}
        if estimates and any(map(self.wash_distances, names)):
            raise ValueError(
                f"the {min(estimates)} method finds no wave height. Use the linear or the nonlinear method."
            )
        if len(self.objectives) > 1 and not self.algorithm.takes_several_objectives:
            raise ValueError(
                f"'{self.algorithm.kind}' takes one objective, not {len(self.objectives)}. For a Pareto front, "
                "set kind = 'nsga2' under [algorithm]; for a weighted mean, give the [[conditions]] weights."
            )
        return self
