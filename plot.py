"""The figures of the reports. Every function here is public, and returns a matplotlib Figure.

Given an Optimum, a figure shows the parent and the optimised hull together. No window opens: save a figure with
its `savefig`, or let a notebook show it.
"""

from collections.abc import Sequence
from typing import Any, Literal, TypeVar

from matplotlib.figure import Figure

from .app.api import Hull, Optimum, Result, Sweep
from .app.optimization.outcome import Assessment, Outcome
from .app.report import curvature_plots, flow_plots, layer_plots, lines_plots, search_plots, speed_plots
from .app.report.alignment import aligned
from .app.report.lines_sheet import lines_sheet
from .app.report.style import house_style
from .errors import InputError
from .geometry import hull as geometry
from .geometry.hydrostatics import Hydrostatics, hydrostatics
from .geometry.settings import suggestion
from .solver import result as solver
from .solver.flow import Flow

__all__ = [
    "body_plan",
    "buttocks",
    "convergence",
    "layer_thickness",
    "limiting_streamlines",
    "lines_plan",
    "off_design",
    "pareto_front",
    "predictions",
    "pressure",
    "resistance_curve",
    "section_curvature",
    "sectional_areas",
    "sensitivity",
    "skin_friction",
    "spectrum",
    "waterline_curvature",
    "waterlines",
    "wave_cuts",
    "wave_pattern",
    "wave_profile",
]

_Subject = TypeVar("_Subject")
_NEEDS_PANELS = "Use the linear or the nonlinear method."


@house_style()
def lines_plan(subject: Hull | Optimum) -> Figure:
    """The hull as it was read, with the file's points and what was left out or covered. Of an Optimum, its parent."""
    if isinstance(subject, Optimum):
        return lines_sheet(subject.parent)
    return lines_sheet(_checked(subject, geometry.Hull, "a Hull or an Optimum"))


@house_style()
def body_plan(subject: Hull | Optimum) -> Figure:
    """The sections: the forebody on the right and the afterbody on the left."""
    hulls, at_rest = _hulls(subject)
    return lines_plots.body_plan(hulls, at_rest[0].draft)


@house_style()
def waterlines(subject: Hull | Optimum) -> Figure:
    """Three waterlines, with the breadth stretched."""
    hulls, at_rest = _hulls(subject)
    return lines_plots.waterlines(hulls, at_rest[0].draft)


@house_style()
def buttocks(subject: Hull | Optimum) -> Figure:
    """The profile and three buttocks, with the height stretched."""
    hulls, at_rest = _hulls(subject)
    return lines_plots.buttocks(hulls, at_rest[0])


@house_style()
def sectional_areas(subject: Hull | Optimum) -> Figure:
    """The sectional area curve."""
    return lines_plots.sectional_areas(_hulls(subject)[1])


@house_style()
def waterline_curvature(subject: Hull | Optimum) -> Figure:
    """The curvature of three waterlines, along the hull."""
    hulls, at_rest = _hulls(subject)
    return curvature_plots.of_waterlines(hulls, at_rest[0].draft)


@house_style()
def section_curvature(subject: Hull | Optimum) -> Figure:
    """The curvature of six sections, along their girth."""
    hulls, at_rest = _hulls(subject)
    return curvature_plots.of_sections(hulls, at_rest[0].draft)


@house_style()
def off_design(optimum: Optimum) -> Figure:
    """The change of total resistance over the speed, and at a lighter draft."""
    if not (points := _outcome(optimum).off_design):
        raise InputError(
            "The run compared no other speeds. That needs `off_design` under [verification], and a finished "
            "search that changed the hull."
        )
    return speed_plots.change_over_speed(points)


@house_style()
def wave_pattern(subject: Result | Optimum, condition: str | None = None) -> Figure:
    """The waves from above. `condition` is the name of one of a study's; by default the first."""
    return flow_plots.wave_pattern(*_flows(subject, condition))


@house_style()
def wave_profile(subject: Result | Optimum, condition: str | None = None) -> Figure:
    """The wave along the hull."""
    return flow_plots.wave_profile(*_flows(subject, condition))


@house_style()
def pressure(subject: Result | Optimum, condition: str | None = None) -> Figure:
    """The dynamic pressure on the hull, from the side."""
    return flow_plots.pressures(*_flows(subject, condition))


@house_style()
def skin_friction(subject: Result | Optimum, condition: str | None = None) -> Figure:
    """The wall's shear stress over the ship's dynamic pressure, from the side."""
    return layer_plots.skin_friction(*_viscous_flows(subject, condition))


@house_style()
def layer_thickness(subject: Result | Optimum, condition: str | None = None) -> Figure:
    """The thickness of the boundary layer, from the side."""
    return layer_plots.thickness(*_viscous_flows(subject, condition))


@house_style()
def limiting_streamlines(subject: Result | Optimum, condition: str | None = None) -> Figure:
    """The flow at the wall and where it separates, from the side and from below."""
    return layer_plots.limiting_streamlines(*_viscous_flows(subject, condition))


@house_style()
def spectrum(subject: Result | Optimum, condition: str | None = None) -> Figure:
    """The wave pattern resistance by direction."""
    results = _results(subject, condition)
    if not (spectra := [result.spectrum for result in results if result.spectrum]):
        raise InputError(
            f"The {results[0].condition.method} method gives no wave spectrum. Use another method."
        )
    return flow_plots.spectrum(spectra, [result.hydrostatics.wetted_area for result in results])


@house_style()
def wave_cuts(result: Result) -> Figure:
    """The wave along each line that `cuts` asked for."""
    (flow,), lpp = _flows(_checked(result, solver.Result, "a Result"), None)
    if not flow.cuts:
        raise InputError("This result has no wave cuts. Ask for them with `cuts`, such as cuts=[20].")
    return flow_plots.wave_cuts(flow, lpp)


@house_style()
def resistance_curve(
    sweep: Sweep,
    quantity: Literal["total", "power", "coefficients", "sinkage", "trim", "squat", "interference"] = "total",
) -> Figure:
    """A quantity over the speed. A cross marks a flow that did not converge."""
    records = sorted(_checked(sweep, Sweep, "a Sweep")._solved.records, key=lambda record: record["fn"])
    curves = speed_plots.curves(records)
    return speed_plots.over_speed(records, *curves[list(curves)[_index(quantity, list(curves), "quantity")]])


@house_style()
def sensitivity(optimum: Optimum) -> Figure:
    """The parent's sensitivity map. Push the hull out where it is blue, and in where it is red."""
    outcome = _outcome(optimum)
    if outcome.sensitivity is None:
        raise InputError(f"This study has no sensitivity map. {_NEEDS_PANELS} If you did, see its warnings.")
    return flow_plots.sensitivity(outcome.sensitivity, outcome.baseline.hydrostatics)


@house_style()
def convergence(optimum: Optimum, objective: str | None = None) -> Figure:
    """Each design's change of the named objective; by default of the first."""
    outcome = _outcome(optimum)
    return search_plots.convergence(outcome, _index(objective, outcome.objective_names, "objective"))


@house_style()
def pareto_front(optimum: Optimum, x: str | None = None, y: str | None = None) -> Figure:
    """Every solved design, and the front. `x` and `y` name the objectives; by default the first two."""
    outcome = _outcome(optimum)
    if not outcome.front:
        raise InputError("This study has no Pareto front. Give it two objectives or more.")
    names = outcome.objective_names
    up = None if y is None else _index(y, names, "objective")
    across = int(up == 0) if x is None else _index(x, names, "objective")
    return search_plots.pareto_front(outcome, across, int(across == 0) if up is None else up)


@house_style()
def predictions(optimum: Optimum) -> Figure:
    """What the algorithm's model predicted for each design, against what was computed."""
    outcome = _outcome(optimum)
    if not outcome.predictions:
        raise InputError("This search made no predictions. Only 'kriging' and 'heimann' do.")
    return search_plots.predictions(outcome.predictions)


def _checked(subject: _Subject, kind: Any, wanted: str) -> _Subject:
    if not isinstance(subject, kind):
        raise InputError(f"This figure cannot show {subject!r:.60}. Give it {wanted}.")
    return subject


def _outcome(optimum: Optimum) -> Outcome:
    return _checked(optimum, Optimum, "an Optimum")._outcome


def _index(name: str | None, names: Sequence[str], what: str) -> int:
    if name is not None and name not in names:
        raise InputError(f"There is no {what} {name!r}. {suggestion(str(name), names)}")
    return 0 if name is None else names.index(name)


def _pair(optimum: Optimum) -> tuple[Assessment, Assessment]:
    outcome = optimum._outcome
    return outcome.baseline, aligned(outcome.optimized, outcome.baseline)


def _hulls(subject: Hull | Optimum) -> tuple[list[geometry.Hull], list[Hydrostatics]]:
    if isinstance(subject, Optimum):
        pair = _pair(subject)
        return [each.hull for each in pair], [each.hydrostatics for each in pair]
    return [subject], [hydrostatics(_checked(subject, geometry.Hull, "a Hull or an Optimum"))]


def _results(subject: Result | Optimum, condition: str | None) -> list[solver.Result]:
    if isinstance(subject, Optimum):
        index = _index(condition, subject._outcome.study.condition_names, "condition")
        return [each.results[index] for each in _pair(subject)]
    if condition is not None:
        raise InputError("`condition` names one of a study's, and a Result has none. Leave it out.")
    return [_checked(subject, solver.Result, "a Result or an Optimum")]


def _flows(subject: Result | Optimum, condition: str | None) -> tuple[list[Flow], float]:
    results = _results(subject, condition)
    if not (flows := [result.flow for result in results if result.flow]):
        raise InputError(f"The {results[0].condition.method} method solves no flow to draw. {_NEEDS_PANELS}")
    return flows, results[0].hydrostatics.lpp


def _viscous_flows(subject: Result | Optimum, condition: str | None) -> tuple[list[Flow], float]:
    flows, lpp = _flows(subject, condition)
    if not all(flow.boundary_layer for flow in flows):
        raise InputError("This flow has no boundary layer to draw. Solve it with `boundary_layer=True`.")
    return flows, lpp
