"""Confirming a run: write the cases if they are new, and solve both in stages until their forces settle."""

import time
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from ...errors import InputError, NoSolutionError
from ...files import require_folder
from ...formats.openfoam.case import Case
from ...formats.openfoam.domain import REFINEMENTS
from ...formats.openfoam.running import Job, has_overflowed, iteration_reached, require_sound_openfoam
from ...messages import Message
from .cases import Cases, Tell, read_cases, require_match, write_cases
from .comparison import Comparison
from .force_history import remove_old_fields
from .hulls import condition_name, stored_study
from .request import Request

FOLDER = "confirm"
_SAMPLES_IN_A_STAGE = 5


def confirm_run(run: Path, request: Request, tell: Tell = lambda *progress: None) -> Comparison:
    """A KeyboardInterrupt stops OpenFOAM too."""
    study, _ = stored_study(run)
    name = condition_name(study, request.condition)
    present = [each for each in REFINEMENTS if (run / FOLDER / each).exists()]
    folder = run / FOLDER / (request.quality or (present[-1] if present else "medium"))
    require_folder(folder)
    if folder.name in present:
        cases = read_cases(folder)
        require_match(cases, run, request.condition, request.reynolds)
    elif request.read_only:
        raise InputError.about(folder, "holds no cases to read.", Message("Leave out {option.read_only}."))
    else:
        cases = write_cases(run, folder, name, request.reynolds, tell)
    tell("Reading the forces", 0, None, "")
    interval, iterations = cases.cases[0].sample_interval, request.iterations
    comparison = Comparison.read(cases, iterations and -(-iterations // interval) * interval)
    if not (request.write_only or request.read_only):
        comparison = _solved(comparison, request.cores, tell)
    return replace(comparison, others=_on_other_meshes(cases, present))


def _on_other_meshes(cases: Cases, qualities: Sequence[str]) -> tuple[Comparison, ...]:
    found = []
    for quality in qualities:
        with suppress(InputError):
            if quality != cases.quality and cases.has_the_flow_of(
                other := read_cases(cases.folder.parent / quality)
            ):
                found.append(Comparison.read(other))
    return tuple(each for each in found if each.status == "settled")


def _solved(comparison: Comparison, cores: int, tell: Tell) -> Comparison:
    cases, limit = comparison.cases.cases, comparison.limit
    stage = _SAMPLES_IN_A_STAGE * cases[0].sample_interval
    while comparison.status in ("written", "unfinished") and comparison.reached < limit:
        require_sound_openfoam(cases[0].folder)
        last = min((comparison.reached // stage + 1) * stage, limit)
        behind = [
            case for case, history in zip(cases, comparison.histories, strict=True) if history.last < last
        ]
        # Two cases side by side make better use of the cores than one after the other on all of them.
        for batch in [behind] if cores > 1 else [[case] for case in behind]:
            _run(batch, cores // len(batch), last, comparison, tell)
        comparison = Comparison.read(comparison.cases, limit)
        if comparison.blow_up:
            break
        if comparison.reached < last:
            raise NoSolutionError(
                f"OpenFOAM did not write iteration {last} in {comparison.cases.folder}. "
                "Look at log.interFoam there, and undo any change to system/controlDict."
            )
        for case, history in zip(cases, comparison.histories, strict=True):
            remove_old_fields(case, history)
    return comparison


def _run(batch: Sequence[Case], cores: int, last: int, so_far: Comparison, tell: Tell) -> None:
    change, folders = so_far.mean_change, [case.folder for case in so_far.cases.cases]
    remark = f"so far {100 * change.value:+z.1f} % +/- {100 * change.uncertainty:.1f}" if change else ""
    jobs: list[Job] = []
    try:
        jobs.extend(Job(case.folder, cores, last) for case in batch)
        while any(job.is_running for job in jobs):
            if all(iteration_reached(case.folder) for case in batch) or so_far.reached:
                tell("Solving", sum(map(iteration_reached, folders)) // len(folders), so_far.limit, remark)
            else:
                tell("Meshing", 0, None, "")
            time.sleep(0.5)
    finally:
        for job in jobs:
            job.stop()
    for case, job in zip(batch, jobs, strict=True):
        if job.failure and not has_overflowed(case.folder):
            raise NoSolutionError(f"OpenFOAM stopped in {case.folder}. {job.failure}")
