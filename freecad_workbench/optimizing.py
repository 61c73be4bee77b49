"""Running a study. Each run has a folder that `hullwright optimize --resume` can take over too."""

from __future__ import annotations

import hashlib
import json
import shutil
from itertools import count
from pathlib import Path
from typing import Any, Callable

import FreeCAD

from .engine.jobs import call, scratch_file
from .errors import Cancelled, WorkbenchError
from .objects.base import expect, is_a, users_of
from .objects.hull import Hull, add_hull
from .objects.result import Result, add_result
from .objects.runs import Run
from .objects.study import Study, study_table
from .preferences import Preferences, user_folder
from .sources import as_links, fingerprint
from .studies import Speeds, add_study
from .transactions import transaction

_DATABASE = "run.sqlite"
_FREE_TO_CHANGE = {"name", "algorithm", "verification"}

_claimed: set[Path] = set()
"""The folders of the runs that were started. An engine takes a while to make its own."""


def optimize(subject: Any, fn: Speeds = None, knots: Speeds = None, **hull_properties: Any) -> Any:
    """Run a study; or the default study at this speed, on a hull or on any geometry. Returns the result."""
    if is_a(subject, Study):
        if fn or knots or hull_properties:
            raise WorkbenchError("A study has its own speeds and hull. Edit those, and give only the study.")
        return start_optimization(subject).finish()
    if is_a(subject, Hull) and hull_properties:
        raise WorkbenchError("A hull has its own draft and axes. Edit those, and give only the speed.")
    with transaction(as_links(subject)[0][0].Document, "Optimize"):
        hull = subject if is_a(subject, Hull) else add_hull(subject, **hull_properties)
        return start_optimization(add_study(hull, fn, knots)).finish()


class Optimization(Run):
    """`stop` ends the search after the present design, and still writes the files and the report."""

    can_finish_early = True

    def __init__(self, owner: Any, store: Callable[[Any], Any], **arguments: Any) -> None:
        super().__init__(owner, "Optimize", store, "optimize", **arguments)
        self._salvage = {key: arguments[key] for key in ("study", "folder", "target")}
        self.hull_table = arguments["study"].get("hull")

    def cancel(self) -> None:
        """End the search at once. Another engine takes the best design from the run's folder, and solves nothing."""
        if self.done or not self._salvage:
            return
        salvage, self._salvage = self._salvage, {}
        self._child.kill()
        if (salvage["folder"] / _DATABASE).is_file():
            self._ask_instead("best_so_far", **salvage)
        else:
            self.kill()
            shutil.rmtree(salvage["folder"], ignore_errors=True)


def start_optimization(study: Any, resume: bool = False) -> Run:
    """Stopping or cancelling the run keeps the best design so far.

    `resume` goes on with the last run of these same inputs. Only the algorithm and the verification may differ.
    """
    solved_for = fingerprint(expect(study, Study).Proxy.inputs(study))
    folder = last_run(study) if resume else unused_folder(_roots(study.Document)[0], _run_name(study))
    if folder is None:
        raise _nothing_to_resume(study)
    label = f"{study.Hull.Source[0][0].Label} optimised"
    preferences = Preferences.load()
    _claimed.add(folder)

    def store(answer: dict[str, Any] | None) -> Any:
        if answer is None:
            raise Cancelled("The run was cancelled before it had solved a design.")
        return add_result(study, answer, label, folder, solved_for)

    return Optimization(
        study,
        store,
        study=study_table(study),
        folder=folder,
        resume=resume,
        workers=preferences.workers,
        scheduler=preferences.scheduler or None,
        target=scratch_file(".brep"),
        watched=bool(FreeCAD.GuiUp),
    )


def _nothing_to_resume(study: Any) -> WorkbenchError:
    folders = [
        result.Folder for result in users_of(study, Result) if (Path(result.Folder) / _DATABASE).is_file()
    ]
    changes = call("changes", study=study_table(study), folder=folders[-1]) if folders else ""
    since = f" Since its last run, {changes}." if changes else ""
    return WorkbenchError(
        f"'{study.Label}' has not been run as it is now, so there is nothing to resume.{since}"
    )


def add_design(result: Any, number: int) -> Any:
    """Bring in another design of the result's run, such as one of its Pareto front."""
    folder = Path(expect(result, Result).Folder)
    if result.Study is None or not (folder / _DATABASE).is_file():
        raise WorkbenchError(
            f"The study of '{result.Label}', or its run in {folder}, is gone. Run a study again."
        )
    front = json.loads(result.Front)
    rows = [row for row in front.get("designs", ()) if row[0] == number]
    ratios = dict(zip(front["objectives"], rows[0][1:])) if rows else {}
    answer = call("design", folder=folder, number=number, ratios=ratios, target=scratch_file(".brep"))
    with transaction(result.Document, "Bring in design"):
        return add_result(
            result.Study, {**answer, "front": front}, f"Design {number}", folder, result.Fingerprint
        )


def report_page(result: Any) -> Path:
    """The result's report as a file in its run's folder. A browser in a sandbox cannot read a temporary one.

    The name is our own, so that a document cannot have the desktop start some other kind of file.
    """
    stored, folder = Path(result.Report).read_bytes(), Path(result.Folder)
    if not (folder.is_absolute() and (folder / _DATABASE).is_file()):
        folder = _roots(result.Document)[0]
    page = folder / "report.html"
    if page.is_file() and page.read_bytes() == stored:
        return page
    page = (
        folder / f"report-{hashlib.sha256(stored).hexdigest()[:8]}.html"
    )  # The run has gone on, or is gone.
    try:
        folder.mkdir(parents=True, exist_ok=True)
        page.write_bytes(stored)
    except OSError:  # such as a folder that may only be read
        page = scratch_file(".html")
        page.write_bytes(stored)
    return page


def last_run(study: Any) -> Path | None:
    """The folder of the newest run of the study as it is now."""
    pattern = f"{_run_name(study)}-*/{_DATABASE}"
    databases = [file for root in _roots(study.Document) for file in root.glob(pattern)]
    return max(databases, key=lambda file: file.stat().st_mtime).parent if databases else None


def unused_folder(parent: Path, stem: str) -> Path:
    folders = (parent / f"{stem}-{number}" for number in count(1))
    return next(folder for folder in folders if not folder.exists() and folder not in _claimed)


def _run_name(study: Any) -> str:
    """A digest of what the stored designs depend on."""
    hull, settings, parts = expect(study, Study).Proxy.inputs(study)
    return fingerprint([hull, {key: settings[key] for key in settings.keys() - _FREE_TO_CHANGE}, parts])


def _roots(document: Any) -> list[Path]:
    """Beside the document; and among the user's data, for runs from before it was first saved."""
    file = Path(document.FileName)
    return [*([file.with_name(f"{file.stem}-runs")] if document.FileName else []), user_folder() / "runs"]
