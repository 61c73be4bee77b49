"""From a study's tables to the objects that evaluate its designs."""

from collections import Counter
from dataclasses import replace

from ...errors import InputError
from ...geometry.hull import Hull
from ...geometry.shape_changes.control_net import ControlNetSettings
from ...geometry.shape_changes.region import Region
from ...geometry.shape_changes.shape_change import HullFamily, ShapeChange, Sum, start_values
from ...optimizer.case import Case
from ...optimizer.constraints.breadth import BreadthSettings
from ...optimizer.constraints.constraint import Constraint
from ...optimizer.hull_evaluator import HullEvaluator
from ...optimizer.space import DesignSpace
from ...optimizer.user_code.shape_change import UserShapeSettings
from .default_tables import sees_viscous_cost
from .equipment import equipment_items
from .study import Study
from .tables import SolverSettings
from .waterway import require_solvable

MOST_VARIABLES = 5000
_WHOLE_NET = ControlNetSettings(region=Region(along=(0.0, 1.0)), columns=9)
_AFTERBODY = 0.6  # of Lpp: from here on the default net fades out


def with_room_for_equipment(study: Study, hull: Hull | None) -> Study:
    """The default net leaves the stern alone, since potential flow says little of it, unless it must grow there."""
    if "shape_changes" in study.model_fields_set or not study.equipment or hull is None:
        return study
    if study.parametric or sees_viscous_cost(dict(study)):
        return study
    from ...geometry.clearance import margins

    found = [margins(hull, item) for item in equipment_items(hull, study.equipment)]
    if any((each.closest[each.values < 0, 0] > _AFTERBODY * hull.lpp).any() for each in found):
        return study.model_copy(update={"shape_changes": (_WHOLE_NET,)})
    return study


def design_space(study: Study, hull: Hull | None = None) -> DesignSpace:
    """`hull` stands in for the study's hull file. The variables and their bounds are in the result."""
    hull = hull or (study.hull.load() if study.hull else None)
    if study.parametric and hull and hull.is_catamaran:
        raise InputError(
            f"{hull.name} is a catamaran, and the parametric {study.parametric.kind} is a monohull. "
            "Remove [parametric], and use shape changes."
        )
    family: HullFamily | None = study.parametric.build(hull) if study.parametric else None
    parent = family.build(start_values(family.variables)) if family else hull
    if parent is None:
        raise InputError(f"{study.source or 'The study'} names no hull. Add a [hull] table with its file.")
    change = Sum(_named_changes(study, parent), [frozen.build(parent) for frozen in study.frozen])
    if len(change.variables) > MOST_VARIABLES:
        raise InputError(
            f"The study has {len(change.variables):,} variables, and {MOST_VARIABLES:,} is the most. "
            "Give its shape changes fewer columns and rows."
        )
    return DesignSpace(parent, change, family, study.bounds)


def hull_evaluator(study: Study, space: DesignSpace) -> HullEvaluator:
    searched = cases(study, space, study.solver)
    conditions = {case.name: case.condition for case in searched}
    of_flow = [each for table in study.constraints for each in table.build_for_flow(conditions)]
    return HullEvaluator(
        space,
        _constraints(study, space),
        searched,
        study.objectives,
        of_flow,
        study.functions,
    )


def cases(study: Study, space: DesignSpace, solver: SolverSettings) -> tuple[Case, ...]:
    parent, draft = space.parent, space.parent_hydrostatics.draft
    found = []
    for name, operation in zip(study.condition_names, study.conditions, strict=True):
        deeper = (operation.draft or draft) - draft
        if deeper > parent.vertices[:, 2].max() + 1e-6 * parent.lpp:
            raise InputError(
                f"Condition {name} has a draft of {operation.draft:g} m, but the hull is only "
                f"{draft + parent.vertices[:, 2].max():.4g} m deep. Give a smaller draft."
            )
        condition = replace(operation.condition(solver, parent.lpp), cuts=study.wash_distances(name))
        found.append(Case(name, condition, parent.lpp, deeper, operation.weight))
        require_solvable(found[-1], space.parent_hydrostatics)
    return tuple(found)


def _named_changes(study: Study, parent: Hull) -> dict[str, ShapeChange]:
    uses: Counter[str] = Counter()
    changes = {}
    for settings in study.shape_changes:
        name = stem = settings.name or (
            settings.function.name if isinstance(settings, UserShapeSettings) else settings.kind
        )
        while name in changes:
            uses[stem] += 1
            name = f"{stem}_{uses[stem] + 1}"
        changes[name] = settings.build(parent)
    return changes


def _constraints(study: Study, space: DesignSpace) -> list[Constraint]:
    listed = study.constraints
    if not any(isinstance(settings, BreadthSettings) for settings in listed):
        listed += (BreadthSettings(),)
    constraints = [constraint for settings in listed for constraint in settings.build(space)]
    if not study.equipment:
        return constraints
    from ...optimizer.constraints.equipment import Clearance

    return [
        *(Clearance(item, space.parent) for item in equipment_items(space.parent, study.equipment)),
        *constraints,
    ]
