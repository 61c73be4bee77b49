"""The commands that run a study and take designs out of it."""

from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from typer import Argument, Option

from ...errors import errors_worded
from ...messages import Message, Wording, worded
from .. import tables
from ..folder_lock import sole_use_of
from . import console
from .command import INTERRUPTED, Answer
from .options import (
    Clearance,
    Equipment,
    HullOptions,
    Scheduler,
    SpeedOptions,
    Workers,
    announce_assumptions,
)
from .solver_flags import StudyFlags
from .wording import as_flag

if TYPE_CHECKING:
    from ..optimization.outcome import Outcome, Progress
    from ..study.study import Study


def optimize(
    source: Annotated[
        Path, Argument(metavar="STUDY.toml|HULL", help="A study, or a hull for the default study.")
    ],
    out: Annotated[Path, Option(metavar="DIR", help="The folder for the new hull, the report and the run.")],
    speed: SpeedOptions,
    solver: StudyFlags,
    placement: HullOptions,
    equipment: Equipment = None,
    clearance: Clearance = None,
    workers: Workers = 1,
    scheduler: Scheduler = None,
    resume: Annotated[bool, Option("--resume", help="Go on with the run in DIR.")] = False,
) -> Answer:
    """Find a hull of less resistance, and write it as CAD.

    Given a hull, it lowers the total resistance with the displacement kept, and saves that
    study in DIR for editing. Given a study, any option replaces the study's own key.
    For an operating profile, give each speed a weight: --knots 18:3,22:1.
    The gain is checked on the written file, on finer grids than the search's.
    """
    with sole_use_of(out):
        from ..optimization.search import version_of_run
        from ..study.options import study_with_options
        from ..study.tables import solver_keys
        from ..study.wording import as_keys

        keys = solver_keys(solver.given())
        study = study_with_options(
            source,
            placement=placement.given(),
            speeds=speed.profile() if speed.given() else [],
            solver=keys,
            equipment=equipment or (),
            clearance=clearance,
            version=version_of_run(out) if resume else None,
        )
        own_words = as_keys({*placement.given(), *speed.given(), *keys}) if study.source else as_flag
        with errors_worded(own_words):
            outcome = _run(study, out, own_words, workers=workers, scheduler=scheduler, resume=resume)
    answer = _answer(outcome)
    return replace(answer, data=worded(answer.data, own_words), failure=worded(answer.failure, own_words))


def _run(study: "Study", out: Path, own_words: Wording, **running: Any) -> "Outcome":
    from ..optimization.run import run_study

    def reworded(data: Any) -> Any:
        return worded(worded(data, own_words), as_flag)

    hull = study.hull.load() if study.hull else None
    said = reworded(hull.warnings) if hull else ()
    if hull:
        announce_assumptions(replace(hull, warnings=said))
    with console.progress() as show:

        def tell(event: "Progress") -> None:
            ratios = {"latest": event.objective, "best feasible": event.best}
            changes = [f"{name} {tables.percent_change(1, ratio)}" for name, ratio in ratios.items() if ratio]
            show(event.stage.capitalize(), event.done, event.total, ", ".join(changes))

        outcome = run_study(study, out, hull=hull, progress=tell, **running)
        outcome = replace(outcome, message=reworded(outcome.message), warnings=reworded(outcome.warnings))
        show("Writing the report", 0, None, "")
        from ..report.outcome_files import add_report

        add_report(outcome, out)
    console.warn(warning for warning in outcome.warnings if warning not in said)
    return outcome


def export(
    folder: Annotated[Path, Argument(metavar="DIR", help="A folder that `optimize` wrote.")],
    design: Annotated[
        int, Argument(metavar="NUMBER", help="A design's number, as in designs.csv or the report.")
    ],
    out: Annotated[Path, Argument(metavar="OUT", help="The file to write, in the format of its extension.")],
) -> Answer:
    """Write any design of a run, such as one of a Pareto front."""
    from ...formats.registry import format_to_write
    from ..optimization.run import export_design

    format_to_write(out, None)
    written = export_design(folder, design, out)
    return Answer({"files": [written]}, [f"Wrote {written}"])


def _answer(outcome: "Outcome") -> Answer:
    data = outcome.as_json()
    pairs = zip(
        outcome.study.condition_names, data["baseline"]["results"], data["optimized"]["results"], strict=True
    )
    text: list[console.Block] = []
    for name, before, after in pairs:
        text.append(
            f"Fn {before['fn']:.4g}" + (f", condition {name}" if len(outcome.study.conditions) > 1 else "")
        )
        text.append(tables.results_comparison(before, after))
    text.append(tables.margins_table(data["constraints"]))
    if outcome.off_design:
        text.append(tables.off_design_table(data["off_design"]))
    by_method = " by the linear method" if outcome.second_method.hulls else ""
    for name, change in outcome.other_changes.items():
        text.append(f"The {name} changes by {100 * change:+z.2f} %{by_method}.")
    if changes := outcome.second_method.changes:
        text.append(
            f"By the nonlinear method: {', '.join(tables.percent_change(1, 1 + c) for c in changes)}."
        )
    text.append(outcome.headline.text)
    text += [f"New hull: {outcome.files['step']}", f"Report:   {outcome.files['report']}"]
    if outcome.status == "cancelled":
        return Answer(data, text, outcome.message, INTERRUPTED)
    if outcome.status == "infeasible":
        return Answer(data, text, outcome.message)
    if not all(result.converged for result in (*outcome.baseline.results, *outcome.optimized.results)):
        cause = "The flow of the final check did not converge."
        return Answer(
            data,
            text,
            Message.of(
                cause, Message("Check the written hull with another {option.quality} or {option.method}.")
            ),
        )
    return Answer(data, [outcome.message, "", *text])
