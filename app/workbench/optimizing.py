"""Running a study, and taking designs from its run."""

import shutil
from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path

from ...files import scratch_folder
from ...geometry.detection.placement import UNITS
from ...geometry.hull import Hull
from ...geometry.hydrostatics import hydrostatics
from ...messages import joined, worded
from ...optimizer.evaluation import Order
from .. import tables
from ..folder_lock import sole_use_of
from ..optimization.off_design import OperatingPoint
from ..optimization.outcome import Outcome, Progress, Trial
from ..optimization.run import changes_since, reopened, run_study, stored_design
from ..optimization.search import RUN_FILE, STUDY_FILE, Search, trial
from ..optimization.writing import write_design
from ..report.outcome_files import add_report
from ..study.differences import listed
from ..study.file import load_study, save_study
from ..study.setup import design_space
from ..study.study import Study
from .channel import Channel
from .exchange import write_faces, write_scaled
from .flows import sheet_rows
from .loading import Table, floating, hull_of, study_of
from .result_variables import variable_rows
from .studies import with_own_files
from .watching import Watch, stored_designs

_STAGES = {
    "preparing": "Preparing the hull and its first flow",
    "searching": "Searching",
    "writing": "Moving the CAD faces",
    "verifying": "Solving the original and the written shape again",
    "comparing": "Comparing them at other speeds and a lighter draft",
}
_COMPARED = ("displacement_t", "wetted_area_m2", "lwl_m", "beam_m", "draft_m", "lcb_m", "cp")
_HEADER = ("", "Before", "After", "Change")


def optimize(
    channel: Channel,
    study: Table,
    folder: str,
    resume: bool,
    workers: int,
    scheduler: str | None,
    target: str,
    watched: bool = False,
) -> Table:
    """If it is `watched`, the run also sends the events of `watching.py`."""
    out = Path(folder)
    with sole_use_of(out):
        try:
            whole = _resumed(study, out) if resume else with_own_files(study, out)[0]
            hull, tell = _parent_of(study), _progress_reporter(channel)
            watch = Watch(channel, whole, hull, out, tell) if watched else None
            outcome = run_study(
                whole,
                out,
                hull=hull,
                workers=workers,
                scheduler=scheduler,
                resume=resume,
                progress=watch.progress if watch else tell,
                callback=watch.design if watch else None,
            )
        except Exception:
            if not (out / RUN_FILE).exists():
                shutil.rmtree(out, ignore_errors=True)
            raise
        return _finished(channel, whole, outcome, out, target)


def _parent_of(study: Table) -> Hull | None:
    return hull_of(study["hull"]) if "hull" in study else None


def warm_up(hull: Table | None) -> None:
    """Importing this module is most of it."""
    if hull:
        hydrostatics(hull_of(hull))


def _finished(channel: Channel, whole: Study, outcome: Outcome, out: Path, target: str) -> Table:
    channel.progress("Writing the report")
    message, warnings = channel.worded((outcome.message, outcome.warnings))
    add_report(replace(outcome, message=message, warnings=warnings), out)
    status = worded(outcome.message, lambda mention: "the document" if mention == out else None)
    feasible = all(margin.satisfied for margin in outcome.constraints)
    parent, unit = outcome.baseline.hull, _document_unit(whole)
    write_scaled(outcome.files["brep"].read_bytes(), parent.frame.unit / unit, Path(target))
    return {
        "shape": target,
        "report": outcome.files["report"],
        "stopped": outcome.status == "cancelled",
        "status": joined([status, _checks(outcome)], ""),
        "summary": ("" if feasible else "Breaks a constraint. ") + outcome.headline.text,
        "warnings": outcome.warnings,
        "comparison": _comparison(outcome),
        "front": _front(outcome.front, outcome.objective_names),
        "floating": _floating(whole, outcome.optimized.hull),
        "froudenumber": _froude_number(whole, parent),
    }


def _resumed(study: Table, out: Path) -> Study:
    """A stopped run goes on from its own files, whatever has been renamed in the document since."""
    now = study_of(study)
    changes = {"name": now.name, "algorithm": now.algorithm, "verification": now.verification}
    whole = load_study(out / STUDY_FILE).model_copy(update=changes)
    save_study(whole, out / STUDY_FILE)
    return whole


def changes(study: Table, folder: str) -> str:
    """What has changed since the run in `folder`, in words."""
    return listed(changes_since(Path(folder), study_of(study), _parent_of(study)))


def design(folder: str, number: int, ratios: dict[str, float], target: str) -> Table:
    """`ratios` are its objectives in per cent of the parent's, by name, as far as the workbench knows them."""
    study, made = load_study(Path(folder) / STUDY_FILE), stored_design(Path(folder), number)
    status = f"Design {number}. Its resistance is that of the search, not solved again from this shape."
    return {**_as_searched(study, design_space(study).parent, made, ratios, target), "status": status}


def best_so_far(study: Table, folder: str, target: str) -> Table | None:
    """Of a run whose engine was ended. It solves no flow. None if the run had solved nothing."""
    out = Path(folder)
    if not stored_designs(out):
        return None
    whole = load_study(out / STUDY_FILE)
    with reopened(out, _parent_of(study)) as (problem, evaluator), scratch_folder() as scratch:
        problem.evaluate_parent(Order.VALUE)
        number = Search(problem, "interrupted", ()).chosen
        written = write_design(problem, evaluator, problem.designs[number].values, scratch)
        names = [objective.title for objective in whole.objectives]
        front = [trial(problem, each) for each in problem.front() if len(names) > 1]
        percentages = (100 * problem.ratios(problem.designs[number])).tolist()
    answer = _as_searched(
        whole, evaluator.space.parent, written.made, dict(zip(names, percentages, strict=True)), target
    )
    is_feasible = problem.designs[number].feasible and all(margin.satisfied for margin in written.margins)
    found = f"design {number}" if number else "the original, since no design was better yet"
    return {
        **answer,
        "stopped": True,
        "status": f"Stopped. This is {found}, of {len(problem.designs)} so far. Its resistance is that of the "
        "search, not solved again from this shape. Resume the run for the final check, the files and the report.",
        "summary": ("" if is_feasible else "Breaks a constraint. ")
        + f"{answer['summary']} (unchecked: the run was stopped)",
        "front": _front(front, names),
    }


def _as_searched(study: Study, parent: Hull, made: Hull, ratios: dict[str, float], target: str) -> Table:
    write_faces(made, target, _document_unit(study))
    before, after = (hydrostatics(hull).as_json(hull.frame) for hull in (parent, made))
    rows = [(f"{name}, %", "100", f"{ratio:.2f}", f"{ratio - 100:+.2f} %") for name, ratio in ratios.items()]
    return {
        "shape": target,
        "report": None,
        "stopped": False,
        "summary": _summary(list(ratios), [ratio / 100 - 1 for ratio in ratios.values()]),
        "warnings": made.warnings,
        "comparison": sheet_rows(tables.Table(_HEADER, [*rows, *_hydrostatics_rows(before, after)])),
        "floating": _floating(study, made),
        "froudenumber": _froude_number(study, parent),
    }


def _progress_reporter(channel: Channel) -> Callable[[Progress], None]:
    interrupted = False
    logged: set[str] = set()

    def tell(event: Progress) -> None:
        nonlocal interrupted
        stage = _STAGES[event.stage]
        if event.stage == "searching":
            found = "not solved" if event.objective is None else f"{100 * event.objective:.2f} %"
            channel.log(
                f"Design {event.done - 1}: {found}{'' if event.feasible else ', breaks a constraint'}"
            )
            stage += f": {event.done} designs" + (
                f", the best at {100 * event.best:.1f} %" if event.best else ""
            )
        elif stage not in logged:
            logged.add(stage)
            channel.log(stage)
        values = {"objective": event.objective, "best": event.best, "feasible": event.feasible}
        channel.progress(stage, event.done, event.total, **values)
        if event.stage == "searching" and channel.stopping and not interrupted:
            interrupted = True
            raise KeyboardInterrupt

    return tell


def _froude_number(study: Study, parent: Hull) -> float:
    return max(study.conditions, key=lambda condition: condition.weight).froude_number(parent.lpp)


def _document_unit(study: Study) -> float:
    """The metres that a millimetre of the document stands for."""
    return UNITS[_units(study)]


def _units(study: Study) -> str:
    return (study.hull and study.hull.units) or "mm"


def _floating(study: Study, hull: Hull) -> Table:
    return {**floating(hull), "units": _units(study)}


def _summary(names: Sequence[str], changes: Sequence[float]) -> str:
    pairs = zip(names, changes, strict=True)
    return "; ".join(
        f"{name[0].upper()}{name[1:]} {tables.percent_change(1, 1 + change)}" for name, change in pairs
    )


def _checks(outcome: Outcome) -> str:
    others = outcome.other_changes
    changes = [tables.percent_change(1, 1 + change) for change in outcome.second_method.changes]
    said = f" {_summary(list(others), list(others.values()))}" if others else ""
    if changes:
        said += f" by the linear method, and {' and '.join(changes)} by the nonlinear one"
    said += "." if said else ""
    fits = [margin.satisfied for margin in outcome.constraints if margin.name.startswith("clearance")]
    if fits and all(fits):
        said += " The equipment fits in this shape; its colour is still that of the original."
    return said


def _comparison(outcome: Outcome) -> list[list[str | float]]:
    before, after = outcome.baseline.as_json(), outcome.optimized.as_json()
    rows: list[Sequence[str]] = []
    for parent, best in zip(before["results"], after["results"], strict=True):
        rows.append((f"Fn {tables.FN.text(parent)}, {tables.KNOTS.text(parent)} kn", "", "", ""))
        rows += _rows((*tables.forces([parent]), tables.CW, tables.CWP), parent, best)
        rows += _rows(tables.surroundings(parent), *map(tables.with_surroundings, (parent, best)))
    rows += _off_design_rows(outcome.off_design, tables.forces(before["results"])[0])
    rows += _hydrostatics_rows(before["hydrostatics"], after["hydrostatics"])
    rows += variable_rows(outcome)
    for margin in outcome.constraints:
        if margin.name.startswith("clearance") or not margin.satisfied:
            caption = _captioned(f"Margin of {margin.name.removeprefix('clearance of ')}", margin.unit)
            rows.append((caption, "", f"{margin.margin:.4g}", ""))
    return sheet_rows(tables.Table(_HEADER, rows))


def _off_design_rows(points: Sequence[OperatingPoint], total: tables.Quantity) -> list[Sequence[str]]:
    """The panel is narrow, so a caption names only what differs from the study."""
    drafts = {point.draft for point in points if point.is_condition}
    rows: list[Sequence[str]] = []
    for point in points:
        if point.change is not None and not point.is_condition:
            where = f"Fn {point.fn:.3f}" if point.draft in drafts else f"Draft {point.draft:.3g} m"
            forces = {"rt_n": point.baseline}, {"rt_n": point.optimized}
            rows += _rows([replace(total, label=f"{where}: Rt")], *forces)
    return rows


def _hydrostatics_rows(before: tables.Record, after: tables.Record) -> list[Sequence[str]]:
    return _rows([each for each in tables.HYDROSTATICS if each.key in _COMPARED], before, after)


def _rows(
    quantities: Sequence[tables.Quantity], before: tables.Record, after: tables.Record
) -> list[Sequence[str]]:
    rows = tables.comparison(quantities, before, after).rows
    return [(_captioned(label.partition(" on the file")[0], unit), *rest) for label, unit, *rest in rows]


def _captioned(label: str, unit: str) -> str:
    return f"{label}, {unit}" if unit else label


def _front(front: Sequence[Trial], objectives: Sequence[str]) -> Table:
    designs = [
        [each.number, *(100 * ratio for ratio in each.objectives)] for each in front if each.objectives
    ]
    names = [f"{number}. {name}" for number, name in enumerate(objectives, start=1)]
    return {"objectives": names, "designs": sorted(designs, key=lambda row: row[1])} if designs else {}
