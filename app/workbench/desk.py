"""Design by hand: one design of a study after another, with the parent's geometry and flow kept warm.

Every request holds the whole study, so any engine can answer it. Only the time depends on what it has kept.
"""

import json
import math
from collections.abc import Iterator
from dataclasses import asdict, replace
from functools import cached_property, lru_cache

import numpy as np
from scipy.spatial import KDTree

from ...errors import InputError, NoSolutionError
from ...formats.cad.exchange_files import with_surfaces
from ...geometry.arrays import Floats
from ...geometry.clearance import margins
from ...geometry.combatant.variables import CombatantVariables, limits, unit
from ...geometry.detection.placement import UNITS
from ...geometry.hull import Hull
from ...geometry.hydrostatics import hydrostatics
from ...geometry.mesh.curvature import unit_vectors
from ...geometry.settings import suggestion
from ...geometry.shape_changes.shape_change import ShapeChange, Variable, start_values
from ...optimizer.case_solver import CaseSolver
from ...optimizer.constraints.breadth import BreadthSettings
from ...optimizer.constraints.constraint import TOLERANCE, Constraint
from ...optimizer.hull_evaluator import NO_SOLUTION
from ...optimizer.objectives import Objective
from ...optimizer.sensitivity import sensitivity_map
from ...optimizer.space import Design
from ...solver.condition import KNOT
from ...solver.result import Result
from ..optimization.writing import exact_hull
from ..study.equipment import equipment_items
from ..study.physics import BEST_METHOD, WITH_THE_BEST_METHOD, with_best_defaults
from ..study.setup import cases, design_space
from ..study.tables import SolverSettings
from . import surfaces
from .drawing import in_document
from .exchange import write_faces
from .loading import Table, floating, hull_of, study_of
from .overlays import Overlay, particulars
from .variable_words import study_words

MODELS = {
    "linear": {"method": "linear", "quality": "coarse"},
    "search": {"method": BEST_METHOD, "quality": "coarse"},
    "fine": {"method": BEST_METHOD, "quality": "fine"},
}
"""The last two are those with which the default study searches, and checks its result."""

_FORCES = ("rt_n", "rw_n")
_COMBATANT_REACH = 0.25  # of a variable's value; of a ratio or an angle, at least a tenth of its whole range


class _Designs:
    """What does not depend on the speed."""

    def __init__(self, table: Table) -> None:
        if "parametric" in table and "hull" not in table:  # A fitted one has only the study's bounds.
            table = {**table, "parametric": _with_every_variable(table["parametric"])}
        self.study = study_of({**table, "conditions": [{"fn": 0.25}]})
        self.space = design_space(self.study, hull_of(table["hull"]) if "hull" in table else None)
        self.units = table.get("hull", {}).get("units", "mm")
        self.parent = self.as_drawn(self.space.parent)
        self.overlay = Overlay(self.space.parent_hydrostatics)
        self.equipment = equipment_items(self.space.parent, self.study.equipment)
        self.words = study_words(self.study, self.space)

    @cached_property
    def constraints(self) -> list[Constraint]:
        listed = self.study.constraints
        listed += () if any(isinstance(each, BreadthSettings) for each in listed) else (BreadthSettings(),)
        return [constraint for settings in listed for constraint in settings.build(self.space)]

    def as_drawn(self, hull: Hull) -> Hull:
        """The combatant's own numbers are metres, and the document's are not."""
        return replace(hull, frame=replace(hull.frame, unit=UNITS[self.units]))

    def design(self, values: dict[str, float]) -> Design:
        if not isinstance(values, dict):
            raise InputError('Give the variables by name, such as {"scaling.beam": 1.02}.')
        variables = {variable.name: variable for variable in self.space.variables}
        for name, value in values.items():
            if name not in variables:
                raise InputError(f"There is no variable '{name}'. {suggestion(name, variables)}")
            lower, upper = _range(variables[name])
            if not (isinstance(value, int | float) and lower <= value <= upper):
                raise InputError(
                    f"{name} cannot be {value!r}. Give a number from {lower:g} to {upper:g}, or widen its bounds."
                )
        return Design(
            self.space, np.array([values.get(name, v.start) for name, v in variables.items()], float)
        )


class _Flows:
    """The parent's flow at one speed by one model, from which every design's starts."""

    def __init__(self, designs: _Designs, speed: Table, model: str) -> None:
        if model not in MODELS:
            raise InputError(f"There is no model '{model}'. {suggestion(model, MODELS)}")
        # The study gives the water and the appendages. Its method may be a cheaper one, so that is not taken.
        kept = designs.study.solver.model_dump(exclude_unset=True, exclude=set(WITH_THE_BEST_METHOD))
        solver = with_best_defaults(SolverSettings(**kept | MODELS[model]))
        (case,) = cases(study_of({"conditions": [speed]}), designs.space, solver)
        self.solver = CaseSolver(designs.space.parent, case)
        self.parent = self.solver.solve(designs.design({}))


def _designs(study: Table) -> _Designs:
    return _kept_designs(json.dumps({**study, "conditions": None}, sort_keys=True))


@lru_cache(maxsize=1)
def _kept_designs(text: str) -> _Designs:
    return _Designs(json.loads(text))


def _flows(study: Table, model: str) -> _Flows:
    return _kept_flows(_designs(study), json.dumps(study["conditions"][0]), model)


@lru_cache(maxsize=2)
def _kept_flows(designs: _Designs, speed: str, model: str) -> _Flows:
    return _Flows(designs, json.loads(speed), model)


def _with_every_variable(parametric: Table) -> Table:
    parent = CombatantVariables().changed(parametric["values"])
    bounds = {}
    for name, value in parent.model_dump().items():
        (lowest, highest), reach = limits(name), _COMBATANT_REACH * abs(value)
        reach = reach if unit(name) == "m" else max(reach, 0.1 * (highest - lowest))
        bounds[name] = max(value - reach, lowest), min(value + reach, highest)
    return {**parametric, "bounds": bounds | parametric.get("bounds", {})}


def _range(variable: Variable) -> tuple[float, float]:
    """The parent can always be reached, though a new bulb's bounds leave it out."""
    return min(variable.lower, variable.start), max(variable.upper, variable.start)


def desk_variables(study: Table) -> list[Table]:
    """Those that are free. A control point has a `position` and a `direction`, in the hull's frame."""
    designs = _designs(study)
    found = []
    for variable, words in zip(designs.space.variables, designs.words, strict=True):
        lower, upper = _range(variable)
        own = {"name": variable.name, "lower": lower, "upper": upper, "start": variable.start}
        found.append({**own, **asdict(words), "position": variable.position if words.net else None})
    first = designs.space.family_size
    for settings, change in zip(
        designs.study.shape_changes, designs.space.change.changes.values(), strict=True
    ):
        rows, first = found[first : first + len(change.variables)], first + len(change.variables)
        if rows and all(row["position"] for row in rows):
            for row, direction in zip(
                rows, _directions(change, getattr(settings, "only_side", None)), strict=True
            ):
                row["direction"] = direction
    return [row for row in found if row["upper"] > row["lower"]]


def _directions(change: ShapeChange, side: int | None) -> Iterator[Floats]:
    """A net's point has its axis in its name, even where it lies on the keel and moves nothing there."""
    axes = dict(zip("xyz", np.diag([1.0, side or 1.0, 1.0]), strict=True))
    places = np.array([variable.position for variable in change.variables])
    shifts = change.jacobian(start_values(change.variables), places)
    for index, variable in enumerate(change.variables):
        shift = shifts[3 * index : 3 * index + 3].toarray()[:, index]
        yield axes.get(variable.name[0], unit_vectors(shift) if shift.any() else axes["y"])


def desk_shape(study: Table, values: dict[str, float]) -> Table:
    designs = _designs(study)
    design, parent, overlay = designs.design(values), designs.parent, designs.overlay
    hull, beside = design.hull, design.beside_parent
    at_rest, stations = hydrostatics(hull), overlay.stations(beside)
    record = at_rest.as_json(hull.frame)
    afloat = overlay.waterlines(hull, np.ones(1))
    lowered = np.array([0.0, 0.0, beside.vertices[0, 2] - hull.vertices[0, 2]])
    return {
        "skin": surfaces.skin(designs.as_drawn(hull)),
        "strokes": surfaces.strokes([*(line - lowered for line in stations), *afloat]),
        "hydrostatics": record,
        "particulars": particulars(designs.space.parent_hydrostatics.as_json(parent.frame), record),
        "body_plan": overlay.body_plan(stations),
        "area_curve": overlay.area_curve(at_rest),
        "equipment": [_fit(designs, beside, number) for number in range(len(designs.equipment))],
        "broken": [
            constraint.name
            for constraint in designs.constraints
            if constraint.margins(design).values.min(initial=0.0) < -TOLERANCE * constraint.scale
        ],
    }


def _fit(designs: _Designs, hull: Hull, number: int) -> Table:
    item = designs.equipment[number]
    found = margins(hull, item)
    closest = in_document(designs.parent, found.closest[found.values.argmin()])
    return {"name": item.name, "margin_m": found.values.min(), "closest": closest}


def desk_flow(study: Table, values: dict[str, float], model: str) -> Table:
    """Changes are fractions of the parent's figure, and None unless both flows have converged."""
    designs, flows = _designs(study), _flows(study, model)
    design = designs.design(values)
    try:
        result = flows.solver.solve(design)
    except InputError:
        raise
    except NO_SOLUTION as error:
        raise NoSolutionError(f"The flow around this shape has no solution. {error}") from None
    assert result.flow and flows.parent.flow
    before, after = _figures(flows.parent), _figures(result)
    is_sound = before["converged"] and after["converged"]
    changes = {key: after[key] / before[key] - 1 if is_sound and before[key] > 0 else None for key in _FORCES}
    return {
        "model": model,
        "fn": flows.parent.fn,
        "knots": flows.parent.speed / KNOT,
        "depth_m": result.condition.depth,
        "parent": before,
        "design": after,
        "changes": changes,
        "warnings": result.warnings,
        "waves": surfaces.waves(designs.as_drawn(design.hull), result.flow),
        "parent_waves": surfaces.waves(designs.parent, flows.parent.flow),
    }


def _figures(result: Result) -> Table:
    return {
        "rt_n": result.rt,
        "rw_n": result.force(result.cw),
        "sinkage_m": result.sinkage,
        "trim_deg": result.trim_deg,
        "converged": result.converged and math.isfinite(result.rt),
    }


def desk_slopes(study: Table, values: dict[str, float], model: str) -> dict[str, float]:
    """The derivative of the total resistance, over the parent's, for each variable. The combatant has no adjoint."""
    designs, flows = _designs(study), _flows(study, model)
    if designs.space.family:
        return {}
    design = designs.design(values)
    gradient = flows.solver.gradient(design, flows.solver.solve(design), Objective()) / flows.parent.rt
    return {variable.name: slope for variable, slope in zip(designs.space.variables, gradient, strict=True)}


def desk_guide(study: Table, model: str) -> Table:
    """The parent's sensitivity map, with a value for each vertex of the skin."""
    designs, flows = _designs(study), _flows(study, model)
    parent, found = designs.parent, sensitivity_map(flows.solver.flow_solver)
    distances, nearest = KDTree(found.points).query(parent.vertices, k=4)
    values = np.average(found.values[nearest], axis=1, weights=1 / (distances + 1e-3 * parent.lpp) ** 2)
    values *= designs.space.parent_hydrostatics.volume / 100
    values[parent.vertices[:, 2] > max(found.quads[..., 2].max(), 0.0)] = 0.0
    wetted = parent.triangles[(parent.vertices[parent.triangles, 2] <= 0).any(axis=1)]
    limit = surfaces.usual_size(parent.vertices, wetted, values, 97)
    title = "Parent's Cw, % for", "1 % more volume"
    return surfaces.colouring(values, limit, title, ("push out", "push in"))


def desk_variant(study: Table, values: dict[str, float], target: str) -> Table:
    """Write the design's exact faces to `target`. Its particulars are measured on those."""
    from ...occ_io.write_back import deform

    designs = _designs(study)
    space, design = designs.space, designs.design(values)
    notes: list[str] = []
    if space.family or space.parent.cad:
        made = exact_hull(space, design.values)
    else:
        fitted, notes = with_surfaces(space.parent, closed=False)
        made = deform(fitted, design.move)
    write_faces(made, target, UNITS[designs.units])
    before = space.parent_hydrostatics.as_json(space.parent.frame)
    return {
        "shape": target,
        "fn": study_of({"conditions": study["conditions"]}).conditions[0].froude_number(space.parent.lpp)
        * math.sqrt(space.parent.lpp / made.lpp),
        "floating": {**floating(made), "units": designs.units},
        "particulars": particulars(before, hydrostatics(made).as_json(made.frame)),
        "changes": [
            f"{words.caption}: {value * words.scale:.4g} {words.unit}".strip()
            for variable, words, value in zip(space.variables, designs.words, design.values, strict=True)
            if value != variable.start
        ],
        "warnings": [*made.warnings, *notes],
    }
