"""Running a study."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ...errors import InputError, NoSolutionError, errors_worded
from ...files import scratch_folder
from ...geometry import hull as geometry
from ...messages import worded
from ..folder_lock import sole_use_of
from .arguments import Speeds, conditions_of, count_of, given, path_of, require_numbers
from .functions import require_arguments
from .hulls import Hull, spaced
from .optimum import Optimum, optimum_of
from .solver_options import solver_table, takes_solver_options
from .studies import Study

if TYPE_CHECKING:
    from ..optimization.history import Design
    from ..optimization.outcome import Outcome
    from ..study import study as internal


@takes_solver_options(for_a_study=True)
def optimize(
    source: Hull | Study | Path | str,
    fn: Speeds | None = None,
    *,
    knots: Speeds | None = None,
    speed: Speeds | None = None,
    spacing: float | None = None,
    equipment: Path | str | Sequence[Path | str] = (),
    clearance: float | None = None,
    out: Path | str | None = None,
    workers: int = 1,
    scheduler: str | None = None,
    resume: bool = False,
    callback: Callable[["Design"], bool | None] | None = None,
    **options: Any,
) -> Optimum:
    """Run a Study or a study file, or for a hull the default study: least total resistance, with the
    displacement kept.

    For an operating profile, give the speeds with their weights: `knots={18: 3, 22: 1}`.
    `spacing` makes a catamaran of two such hulls.
    An option that is given replaces the study's own. With `out`, that folder gets the CAD files, the report
    and the run. `callback` is called with each new Design, and ends the search by returning True.
    Raises NoSolutionError if no design meets the constraints.
    """
    workers = count_of("workers", workers)
    if callback is not None:
        require_arguments(callback, ["design"], "`callback`")
    if resume and out is None:
        raise InputError("A run can be resumed only from its folder. Give `out`.")
    hull = (
        source._hull if isinstance(source, Study) else source if isinstance(source, geometry.Hull) else None
    )
    require_numbers(spacing=spacing)
    hull, placement = (spaced(hull, spacing), {}) if hull else (None, given(spacing=spacing))
    speeds, keys = given(fn=fn, knots=knots, speed=speed), solver_table(**options)
    folder = None if out is None else path_of("out", out)
    with sole_use_of(folder):
        from ..optimization.search import version_of_run
        from ..study.options import study_with_options
        from ..study.wording import as_keys

        study = study_with_options(
            source._described if isinstance(source, Study) else None if hull else path_of("source", source),
            placement=placement,
            speeds=conditions_of(**speeds),
            solver=keys,
            equipment=[equipment] if isinstance(equipment, str | Path) else equipment,
            clearance=clearance,
            version=version_of_run(folder) if folder and resume else None,
        )
        wording = as_keys({*placement, *speeds, *keys}) if study.source else lambda mention: None
        with errors_worded(wording):
            parent = hull or (study.hull.load() if study.hull else None)
            outcome = _run(
                study,
                parent,
                folder,
                workers=workers,
                scheduler=scheduler,
                resume=resume,
                callback=callback,
            )
        outcome = replace(outcome, warnings=worded(outcome.warnings, wording))
        if folder:
            from ..report.outcome_files import add_report

            add_report(outcome, folder)
    if outcome.status == "infeasible":
        raise NoSolutionError(outcome.message)
    return optimum_of(outcome, Study._of(outcome.study, hull), parent, outcome.files if folder else {})


def _run(
    study: "internal.Study", hull: geometry.Hull | None, folder: Path | None, **running: Any
) -> "Outcome":
    from ..optimization.run import run_study
    from .hull_table import table_of

    if hull and not study.hull:
        study = study.model_copy(update={"hull": table_of(hull)})
    if folder is None:
        with scratch_folder() as scratch:
            return run_study(study, scratch, hull=hull, is_kept=False, **running)
    outcome = run_study(study, folder, hull=hull, **running)
    if study.hull or not hull:
        return outcome
    warning = (
        f"No file gives the hull '{hull.name}' as it is, so the study in {folder} names none, and `export` and "
        "`confirm` cannot use that run. Save the hull and load it from that file first."
    )
    return replace(outcome, warnings=(*outcome.warnings, warning))
