"""Checking a run's gain with RANS."""

from pathlib import Path

from ...errors import InputError
from ...files import scratch_folder
from ...formats.openfoam.case import write_self_test
from ...formats.openfoam.running import require_sound_openfoam
from ...messages import Message, Setting, worded
from ...solver.condition import Water
from ..confirmation.request import Request
from ..confirmation.solving import FOLDER, confirm_run
from ..folder_lock import sole_use_of
from ..report.confirmation_report import add_confirmation, forces_table
from .channel import Channel
from .flows import sheet_rows
from .loading import Table

_WRITE_ONLY = Setting("write_only", True)


def confirm(channel: Channel, folder: str, options: Table) -> Table | None:
    """A stop gives what is solved so far, or None if the cases are not written yet."""
    run, request = Path(folder), Request(**options)
    cases = run / FOLDER / str(request.quality)

    def tell(stage: str, done: int, total: int | None, remark: str) -> None:
        if channel.stopping:
            raise KeyboardInterrupt
        count = f": iteration {done} of at most {total}" if stage == "Solving" else ""
        keeps = cases.exists() or stage == "Writing the cases"
        channel.progress(stage + count + (f", {remark}" if remark else ""), done, total, keeps=keeps)

    with sole_use_of(run):
        try:
            if not (request.write_only or cases.exists()):
                _require_openfoam()
            found = confirm_run(run, request, tell)
        except KeyboardInterrupt:
            if not cases.exists():
                return None
            found = confirm_run(run, Request(**options | {"write_only": False, "read_only": True}))
        except InputError as error:
            raise InputError(_in_the_panel(error.message)) from error
        channel.progress("Writing the report")
        report = add_confirmation(found, run)
    header, *rows = sheet_rows(forces_table(found))
    return {
        **found.as_json(),
        "cases": found.cases.folder,
        "report": report,
        "table": [header[1:], *([f"{row[0]}, {row[1]}".strip(" ,"), *row[2:]] for row in rows)],
    }


def _require_openfoam() -> None:
    """Before the minutes that it takes to write the cases."""
    with scratch_folder() as scratch:
        write_self_test(scratch, Water.density, Water.viscosity)
        require_sound_openfoam(scratch)


def _in_the_panel(message: Message) -> Message:
    if "write_only" not in message.options:
        return message
    remedy = (
        "If OpenFOAM is installed, start FreeCAD from a terminal that has it on the PATH, or set "
        "HULLWRIGHT_OPENFOAM to the folder of its programs."
    )
    named = worded(message, lambda mention: '"Only write the cases"' if mention == _WRITE_ONLY else None)
    return Message.of(named, remedy)
