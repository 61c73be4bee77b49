"""The command that checks a run's gain with RANS."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from ...solver.condition import Quality
from ..folder_lock import sole_use_of
from . import console
from .command import Answer


def confirm(
    folder: Annotated[Path, Argument(metavar="DIR", help="A folder that `optimize` wrote.")],
    quality: Annotated[
        Quality | None, Option(help="How fine the mesh is. Default: the finest in DIR, or else medium.")
    ] = None,
    cores: Annotated[int, Option(metavar="N", help="Solve on N cores. More than 3 need MPI.")] = 1,
    condition: Annotated[
        str | None, Option(metavar="NAME", help="The study's condition. Default: that of most weight.")
    ] = None,
    reynolds: Annotated[
        float | None,
        Option(metavar="RE", help="Scale the hulls to this Reynolds number. Default: 1e7 at most."),
    ] = None,
    iterations: Annotated[
        int | None, Option(metavar="N", help="Stop there, settled or not. Default: 1500 to 3375, by quality.")
    ] = None,
    write_only: Annotated[bool, Option("--write-only", help="Write the cases for another machine.")] = False,
    read_only: Annotated[
        bool, Option("--read-only", help="Report what is solved, and solve nothing.")
    ] = False,
) -> Answer:
    """Check a run's gain with RANS, in OpenFOAM, and add the result to its report.

    The parent and the result are solved at model scale until their mean forces have settled. That takes from
    minutes to hours. Stop it at any time: the same command goes on from there.
    """
    from ..confirmation.request import Request
    from ..confirmation.solving import confirm_run
    from ..report.confirmation_report import add_confirmation, forces_table

    request = Request(quality, cores, condition, reynolds, iterations, write_only, read_only)
    with sole_use_of(folder), console.progress() as show:
        try:
            found = confirm_run(folder, request, show)
        except KeyboardInterrupt:
            console.tell("What is solved is kept. Give the same command to go on.")
            raise
        show("Writing the report", 0, None, "")
        report = add_confirmation(found, folder)
    console.warn(found.warnings)
    data = found.as_json() | {"files": {"report": report, "cases": found.cases.folder}}
    text: list[console.Block] = [forces_table(found), f"Cases:  {found.cases.folder}", f"Report: {report}"]
    if found.status == "settled":
        return Answer(data, [found.message, "", *text])
    if write_only and found.status in ("written", "unfinished"):
        steps = "Run ./Allrun CORES in baseline and in optimized. Then give this command with --read-only instead."
        return Answer(data, [found.message, "", *text, steps])
    return Answer(data, text, found.message)
