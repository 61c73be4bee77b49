"""The search of a study: its folder, its store, and how it ends."""

from collections.abc import Callable
from contextlib import closing, suppress
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from ...errors import InputError, NoSolutionError
from ...files import is_input, keep_aside
from ...formats import write_csv
from ...messages import Message
from ...optimizer.ending import CallbackStopError, Reason, run_to_end
from ...optimizer.evaluation import Evaluation
from ...optimizer.hull_evaluator import HullEvaluator
from ...optimizer.pools import Pool
from ...optimizer.problem import Problem
from ...optimizer.workers import ClusterLostError
from ..study.differences import listed
from ..study.file import load_study, save_study, study_from_text, study_text
from ..study.identity import differences, function_identities, gives_the_same, identity, physics_identity
from ..study.study import Study
from .history import Design, History
from .outcome import Progress, Status, Trial, status_of
from .run_store import RunStore, set_aside

RUN_FILE = "run.sqlite"
STUDY_FILE = "study.toml"

Callback = Callable[[Design], object]


@dataclass(frozen=True, eq=False)
class Search:
    problem: Problem
    reason: Reason
    warnings: tuple[str, ...]

    @property
    def status(self) -> Status:
        return status_of(self.reason)

    @property
    def chosen(self) -> int:
        """The best feasible design; failing that, the one that breaks the constraints least."""
        designs = self.problem.designs
        if self.problem.best is not None:
            return self.problem.best
        measured = [number for number, design in designs.items() if design.status != "failed" and number]
        return min(measured, key=lambda number: (designs[number].violation, number), default=0)


def search(
    study: Study,
    evaluator: HullEvaluator,
    out: Path,
    *,
    pool: Pool,
    resume: bool,
    tell: Callable[[Progress], None],
    callback: Callback | None = None,
) -> Search:
    algorithm, shown = study.algorithm, set[int]()

    def asks_to_stop(problem: Problem, number: int) -> bool:
        """A design that is solved again for its gradient is shown once."""
        if callback is None or number in shown:
            return False
        shown.add(number)
        answer = callback(History(problem, evaluator).design(number))
        return answer is True or answer is np.True_

    def report(problem: Problem, latest: Evaluation) -> None:
        done, total = len(problem.designs), algorithm.expected_evaluations(problem)
        total = min(filter(None, (total, algorithm.max_evaluations)), default=None)
        ratio = float(problem.ratios(latest).mean()) if latest.status == "solved" else None
        best = None if problem.best is None else float(problem.ratios(problem.designs[problem.best]).mean())
        tell(Progress("searching", done, total and max(total, done), ratio, best, latest.feasible))
        if asks_to_stop(problem, problem.number_of(latest)):
            raise CallbackStopError

    pool.share(evaluator)  # A function that cannot travel is refused before the folder is touched.
    evaluator.spread_over(pool)
    store, warnings = _open_run(study, evaluator, out, resume)
    with closing(store):
        problem = Problem(evaluator, store, pool, on_evaluation=report)
        shown.update(problem.designs.keys() - {0})
        try:
            problem.evaluate_parent(algorithm.order)
            reason = run_to_end(algorithm, problem)
        except ClusterLostError as error:
            remedy = Message("Every design so far is kept: go on with {option.resume}.")
            raise NoSolutionError(Message.of(error.message, remedy)) from error
    problem.detach()
    for number in sorted(problem.designs):  # those that came after the search, to salvage a near miss
        asks_to_stop(problem, number)
    return Search(problem, reason, warnings)


def _open_run(
    study: Study, evaluator: HullEvaluator, out: Path, resume: bool
) -> tuple[RunStore, tuple[str, ...]]:
    path = out / RUN_FILE
    functions = function_identities(study)  # before a check has called them
    warnings: tuple[str, ...] = ()
    if resume and path.exists() and path.stat().st_size:
        with closing(RunStore(path)) as earlier:
            earlier.require_sound()
            if "identity" in earlier.facts:
                _require_same_study(study, evaluator, earlier, out)
                if study.functions:
                    _require_same_functions(functions, evaluator, earlier, out)
                elif earlier.facts.get("physics") != physics_identity():
                    _require_same_physics(evaluator, earlier, out)
    elif resume:
        warnings = (f"{out} holds no run to resume, so a new one was started.",)
    elif path.exists():
        warnings = (set_aside(path),)
    warnings += _save_beside_run(study, out / STUDY_FILE)
    store = RunStore(path)
    store.note(
        {
            "identity": identity(study, evaluator),
            "physics": physics_identity(),
            "functions": functions,
            "study": study_text(study, out),
            "variables": [variable.name for variable in evaluator.space.variables],
            "objectives": [objective.title for objective in study.objectives],
            "constraints": [constraint.name for constraint in evaluator.all_constraints],
        }
    )
    return store, warnings


def version_of_run(out: Path) -> int | None:
    """The format version of the study that started the run in the folder `out`, if there is one."""
    if not (out / RUN_FILE).is_file() or not (out / RUN_FILE).stat().st_size:
        return None
    with closing(RunStore(out / RUN_FILE)) as store:
        study = study_of_run(store)
    return study.version if study else None


def study_of_run(store: RunStore) -> Study | None:
    """Its functions are names only. A run that was killed as it began has none."""
    if not (text := store.facts.get("study")):
        return None
    return study_from_text(text, store.path.parent, f"The study in {store.path}", names_only=True)


def _require_same_study(study: Study, evaluator: HullEvaluator, earlier: RunStore, out: Path) -> None:
    if changes := differences(
        earlier.facts["identity"], study_of_run(earlier), study, evaluator, exactly=True
    ):
        raise InputError(
            Message(
                "The run in {out} cannot resume: {changes}. Only [algorithm] and [verification] may change.",
                "Undo that, or leave out {option.resume} to start anew.",
                out=out,
                changes=listed(changes),
            )
        )


def _require_same_physics(evaluator: HullEvaluator, earlier: RunStore, out: Path) -> None:
    """Most changes of the code alter no figure. So the stored designs decide."""
    if not gives_the_same(evaluator, (design for _, design in earlier)):
        raise InputError(
            Message(
                "The run in {out} cannot resume: another version of Hullwright solved its designs, and this one "
                "finds other figures for them. They can still be exported.",
                "Leave out {option.resume} to start anew, or resume with that version.",
                out=out,
            )
        )


def _require_same_functions(
    functions: dict[str, str], evaluator: HullEvaluator, earlier: RunStore, out: Path
) -> None:
    stored = earlier.facts.get("functions", {})
    for name in (name for name in functions if stored.get(name) != functions[name]):
        raise InputError(
            f"The run in {out} cannot resume: the function '{name}', or a value that it uses, has changed. Start a "
            "new run. To resume across changes that alter no result, give the function a `version` from the start."
        )
    if not gives_the_same(evaluator, (design for _, design in earlier)):
        raise InputError(
            f"The run in {out} cannot resume: its stored designs come out differently now, so one of the functions "
            f"{', '.join(map(repr, functions))} has changed, or something that it reads, or the solver. "
            "Start a new run."
        )


def _save_beside_run(study: Study, path: Path) -> tuple[str, ...]:
    """Another study of that name may be the user's own work."""
    if is_input(path, [study.source]):
        return ()
    with suppress(InputError):  # An earlier release wrote the same study with fewer keys.
        if study_text(load_study(path), path.parent) == study_text(study, path.parent):
            return ()
    differs = path.is_file() and path.read_bytes() != study_text(study, path.parent).encode()
    kept = keep_aside(path) if differs else None
    save_study(study, path)
    return (f"The earlier study in {path.parent} is kept as {kept.name}.",) if kept else ()


def trial(problem: Problem, number: int) -> Trial:
    design = problem.designs[number]
    ratios = tuple(problem.ratios(design).tolist()) if design.status == "solved" else None
    return Trial(number, ratios, design.feasible)


def write_designs(problem: Problem, evaluator: HullEvaluator, path: Path) -> None:
    """One row for each design. Objectives and margins are in their own units."""
    objectives, constraints, front = evaluator.objectives, evaluator.all_constraints, set(problem.front())
    header = ["design", "status", "feasible", "pareto", *(objective.title for objective in objectives)]
    header += [*(f"margin: {constraint.name}" for constraint in constraints)]
    header += [*(variable.name for variable in evaluator.space.variables), "seconds", "message"]

    def row(number: int, design: Evaluation) -> list[object]:
        margins = [margin * c.scale for margin, c in zip(design.margins.tolist(), constraints, strict=False)]
        return [
            *(number, design.status, int(design.feasible), int(number in front)),
            *(design.objectives.tolist() or [""] * len(objectives)),
            *margins,
            *[""] * (len(constraints) - len(margins)),
            *(*design.values.tolist(), design.seconds, design.message),
        ]

    write_csv(path, header, [row(number, design) for number, design in sorted(problem.designs.items())])
