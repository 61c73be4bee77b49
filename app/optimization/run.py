"""Running a study: search, write the best design as CAD, and solve the written file again."""

import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import closing, contextmanager
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Literal

import numpy as np

from ...errors import InputError, explain
from ...files import keep_aside, refuse_overwriting, remove_outdated, require_folder, scratch_folder
from ...formats import save_hull
from ...formats.cad.exchange_files import with_surfaces
from ...geometry.hull import Hull
from ...messages import prefixed
from ...optimizer.archive import MemoryArchive
from ...optimizer.case_solver import CaseSolver
from ...optimizer.hull_evaluator import HullEvaluator
from ...optimizer.objectives import Objective
from ...optimizer.pools import Pool, open_pool
from ...optimizer.problem import Problem
from ...optimizer.sensitivity import SensitivityMap, sensitivity_map
from ...optimizer.space import Design
from ..study.differences import listed
from ..study.identity import differences
from ..study.setup import design_space, hull_evaluator, with_room_for_equipment
from ..study.study import Study
from .doubts import doubts
from .final_check import FinalCheck, assess_written
from .history import History
from .off_design import losses
from .outcome import Outcome, Progress
from .run_store import RunStore
from .search import RUN_FILE, STUDY_FILE, Callback, Search, search, study_of_run, trial, write_designs
from .verdict import ORDINARY_ENDINGS, idle_limits, mishaps, verdict
from .writing import Written, write_design

_HULL_FILES = {kind: f"optimized.{kind}" for kind in ("step", "iges", "brep", "stl")}
_FILES = {**_HULL_FILES, "study": STUDY_FILE, "run": RUN_FILE, "designs": "designs.csv"}
_CONFIRMATION = "confirm"
_VIEWS = ("report.html", "paraview/parent-*.vtu", "paraview/optimized-*.vtu", "paraview/sensitivity.vtu")


def run_study(
    study: Study,
    out: Path,
    *,
    hull: Hull | None = None,
    workers: int = 1,
    scheduler: str | None = None,
    resume: bool = False,
    progress: Callable[[Progress], None] | None = None,
    callback: Callback | None = None,
    is_kept: bool = True,
) -> Outcome:
    """Everything is written into the folder `out`. `hull` stands in for the study's hull file.

    The caller holds the folder, with `sole_use_of`, until it has written the report too.
    A KeyboardInterrupt during the search, which `progress` may raise too, ends it with the best design so
    far. Unless the folder `is_kept`, no message sends the user there.
    """
    began, tell = time.perf_counter(), progress or (lambda event: None)
    files = _planned_files(study, hull, out)
    tell(Progress("preparing"))
    hull = hull or (study.hull.load() if study.hull else None)
    study = with_room_for_equipment(study, hull)
    evaluator, remarks = _prepare(study, hull)
    with closing(open_pool(workers, scheduler)) as pool:
        found = search(study, evaluator, out, pool=pool, resume=resume, tell=tell, callback=callback)
        outcome = _finish(study, hull, evaluator, found, files, pool, tell, is_kept)
    return replace(outcome, seconds=time.perf_counter() - began, remarks=(*remarks, *outcome.remarks))


def _finish(
    study: Study,
    hull: Hull | None,
    evaluator: HullEvaluator,
    found: Search,
    files: dict[str, Path],
    pool: Pool,
    tell: Callable[[Progress], None],
    is_kept: bool,
) -> Outcome:
    """Write the design that the search has found, and check it."""
    out = files["run"].parent
    problem, number = found.problem, found.chosen
    write_designs(problem, evaluator, files["designs"])
    tell(Progress("writing"))
    is_stopped = found.status == "cancelled"
    solver = study.solver if is_stopped else study.check_solver
    _hand_over(pool, study, is_stopped)
    check = partial(assess_written, study=study, space=evaluator.space, solver=solver, pool=pool)
    with scratch_folder() as scratch:
        values = problem.designs[number].values
        written = write_design(problem, evaluator, values, scratch, check, not is_stopped)
    set_aside = _set_confirmation_aside(out, written)
    remove_outdated(out, (*_HULL_FILES.values(), *_VIEWS), [*study.inputs, hull.path if hull else None])
    notes = _save(written.made, files)
    read = replace(written.read, path=files["step"])
    final = FinalCheck(study, evaluator.space, read, pool, tell, written.check)
    checked = final.of_a_stopped_run() if is_stopped else final.of_a_finished_run(is_parent=number == 0)
    with closing(RunStore(out / RUN_FILE)) as store:
        store.note({"headline": checked.headline.as_json()})
    reason, message = verdict(found, evaluator, written, out if is_kept else None)
    sensitivity, without_map = _sensitivity(evaluator)
    outcome = Outcome(
        study,
        reason,
        message,
        checked.baseline,
        checked.optimized,
        checked.headline,
        design=number,
        cross_check=checked.cross_check,
        off_design=checked.off_design,
        sensitivity=sensitivity,
        seconds=0.0,
        history=tuple(trial(problem, number) for number in sorted(problem.designs)),
        designs=History(problem, evaluator).designs(),
        constraints=written.margins,
        variables=tuple(zip(evaluator.space.variables, written.values.tolist(), strict=True)),
        files=files,
        figures=Design(evaluator.space, written.values).figures(),
        front=tuple(trial(problem, number) for number in problem.front() if len(study.objectives) > 1),
        predictions=tuple(problem.predictions),
        remarks=(*problem.remarks, *notes),
    )
    warnings = (*_warnings(outcome, found, evaluator, written), *checked.warnings, *set_aside, *without_map)
    if pool.failure:
        warnings += (prefixed("The run was finished without the workers. ", explain(pool.failure) or ""),)
    return replace(outcome, warnings=tuple(dict.fromkeys(warnings)))


def _hand_over(pool: Pool, study: Study, is_stopped: bool) -> None:
    """From the search to the checks. The search is done, and no failure of the workers is worth its result."""
    pool.falls_back = True
    if is_stopped:
        pool.close()
    elif study.check_solver.method in ("linear", "nonlinear"):
        pool.start_ahead(2 * len(study.conditions))  # while this process writes the hull


def stored_design(out: Path, number: int, hull: Hull | None = None) -> Hull:
    """Any design of the run in the folder `out`, with its CAD faces. `hull` stands in for the study's file."""
    with reopened(out, hull) as (problem, evaluator), scratch_folder() as scratch:
        if number not in problem.designs:
            raise InputError(
                f"The run in {out} has no design {number}. Take a number from {_FILES['designs']}."
            )
        return write_design(problem, evaluator, problem.designs[number].values, scratch).made


@contextmanager
def reopened(out: Path, hull: Hull | None = None) -> Iterator[tuple[Problem, HullEvaluator]]:
    """The run in the folder `out`, with its stored designs."""
    if not (out / RUN_FILE).is_file():
        raise InputError(f"{out} holds no {RUN_FILE}. Give the folder that `hullwright optimize` wrote.")
    with closing(RunStore(out / RUN_FILE)) as store:
        if (study := study_of_run(store)) is None:
            raise InputError(f"The run in {out} holds no design. Run the study again.")
        evaluator, _ = _prepare(study, hull)
        if changes := differences(store.facts["identity"], None, study, evaluator, exactly=False):
            raise InputError(
                f"The hull or equipment of the run in {out} has changed since: {listed(changes)}. Restore those files."
            )
        yield Problem(evaluator, store), evaluator


def changes_since(out: Path, study: Study, hull: Hull | None) -> list[str]:
    """What keeps the run in the folder `out` from going on with this study."""
    with closing(RunStore(out / RUN_FILE)) as store:
        stored = store.facts.get("identity")
    return differences(stored, None, study, _prepare(study, hull)[0], exactly=True) if stored else []


def rebuilt_design(study: Study, hull: Hull | None, values: Sequence[float]) -> Hull:
    """The design with these values of the variables, with its CAD faces."""
    evaluator, _ = _prepare(study, hull)
    with scratch_folder() as scratch:
        return write_design(Problem(evaluator, MemoryArchive()), evaluator, np.array(values), scratch).made


def export_design(out: Path, number: int, target: Path, hull: Hull | None = None) -> Path:
    """Write a stored design, such as one of a Pareto front, in the format of the target's extension."""
    return save_hull(stored_design(out, number, hull), target).files[0]


def _planned_files(study: Study, hull: Hull | None, out: Path) -> dict[str, Path]:
    require_folder(out)
    files = {kind: out / name for kind, name in _FILES.items()}
    for kind, file in files.items():
        inputs = [source for source in study.inputs if kind != "study" or source != study.source]
        refuse_overwriting(file, [*inputs, hull.path if hull else None])
    for file in filter(None, [*study.inputs, hull.path if hull else None]):
        if file.resolve().is_relative_to((out / _CONFIRMATION).resolve()):
            raise InputError(f"{file} is an input, in a folder that this run would move. Copy it elsewhere.")
    return files


def _set_confirmation_aside(out: Path, written: Written) -> list[str]:
    """RANS results cost hours, so they are kept. They stay in place only if a resumed run writes the same hull."""
    with closing(RunStore(out / RUN_FILE)) as store:
        is_same = store.facts.get("written") == written.values.tolist()
        kept = keep_aside(out / _CONFIRMATION) if (out / _CONFIRMATION).is_dir() and not is_same else None
        store.note({"written": written.values.tolist(), "headline": None})
    return (
        [f"The RANS confirmation in {out} is of an earlier hull, and is kept as {kept.name}."] if kept else []
    )


def _prepare(study: Study, hull: Hull | None) -> tuple[HullEvaluator, list[str]]:
    """A hull without CAD faces gets them first, so that the search starts from what can be written."""
    hull = hull or (study.hull.load() if study.hull else None)
    remarks: list[str] = []
    if hull is not None and hull.cad is None and study.parametric is None:
        from ...occ_io.write_back import deform

        hull, remarks = with_surfaces(hull, closed=False)
        # With the source's triangles, the fit's own error would count against the limits, and as a gain.
        hull = deform(hull, lambda points: points)
    return hull_evaluator(study, design_space(study, hull)), remarks


def _save(hull: Hull, files: dict[str, Path]) -> list[str]:
    return [note for kind in _HULL_FILES for note in save_hull(hull, files[kind]).notes]


def _sensitivity(evaluator: HullEvaluator) -> tuple[SensitivityMap | None, list[str]]:
    """The parent's map, or the warning that says why there is none."""
    case = evaluator.cases[0]
    if not case.condition.solves_flow:
        return None, []
    try:
        (found,) = evaluator.at_conditions(
            evaluator.start, {0: partial(_parents_map, evaluator.objectives[0])}
        )
    except (Exception, KeyboardInterrupt) as error:  # the search is done, and no picture is worth its result
        return None, [prefixed("The sensitivity map is left out. ", explain(error) or repr(error))]
    return replace(found, quads=np.add(found.quads, (0.0, 0.0, case.deeper))), []


def _parents_map(objective: Objective, solver: CaseSolver, parent: Design) -> SensitivityMap:
    quantity: Literal["wave", "wave_pattern"] = (
        "wave_pattern" if objective.quantity == "wave_pattern" else "wave"
    )
    return sensitivity_map(solver.flow_solver, quantity, objective.direction_weights)


def _warnings(outcome: Outcome, found: Search, evaluator: HullEvaluator, written: Written) -> list[str]:
    warnings = [*found.warnings, *outcome.baseline.hull.warnings, *written.made.warnings]
    warnings += [*doubts(outcome), *mishaps(found.problem), *idle_limits(found.problem, evaluator)]
    warnings += losses(outcome.off_design, outcome.headline.uncertainty)
    if outcome.reason not in ORDINARY_ENDINGS:
        warnings.append(outcome.message)
    elif outcome.design == 0 and outcome.status in ("converged", "budget"):
        warnings.append("No design was better than the parent. Widen the bounds, or relax a constraint.")
    return warnings
