"""Checking a run's gain with RANS."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from numbers import Integral
from pathlib import Path
from typing import Any

from ...errors import InputError, NoSolutionError
from ..folder_lock import sole_use_of
from .arguments import path_of, require_numbers


@dataclass(frozen=True)
class Confirmation:
    """Changes are fractions of the parent's total resistance. Those by RANS are None until `status` is "settled".

    `baseline` and `optimized` hold each hull's figures, under the keys of the command's JSON.
    """

    status: str
    message: str
    change: float | None
    uncertainty: float | None
    predicted_change: float
    baseline: Mapping[str, Any]
    optimized: Mapping[str, Any]
    warnings: tuple[str, ...]
    files: Mapping[str, Path]
    _data: Mapping[str, Any] = field(repr=False)

    def as_json(self) -> dict[str, Any]:
        """What `hullwright confirm --json` prints."""
        return {**self._data, "files": {kind: str(path) for kind, path in self.files.items()}}


def confirm(
    folder: Path | str,
    *,
    quality: str | None = None,
    cores: int = 1,
    condition: str | None = None,
    reynolds: float | None = None,
    iterations: int | None = None,
    write_only: bool = False,
    read_only: bool = False,
) -> Confirmation:
    """Solve the parent and the result of the run in `folder` with OpenFOAM, and add the outcome to its report.

    A second call goes on from where the first stopped. `write_only` writes the cases for another machine, and
    `read_only` reads them afterwards. Raises NoSolutionError if a flow blows up, or still drifts at the end.
    """
    from ..confirmation.request import Request
    from ..confirmation.solving import confirm_run
    from ..report.confirmation_report import add_confirmation

    run = path_of("folder", folder)
    require_numbers(reynolds=reynolds)
    for name, count in (("cores", cores), ("iterations", 1 if iterations is None else iterations)):
        if not isinstance(count, Integral):
            raise InputError(f"`{name}` is {count!r}. Give a whole number.")
    quality, condition = (None if name is None else str(name) for name in (quality, condition))
    request = Request(quality, cores, condition, reynolds, iterations, write_only, read_only)
    with sole_use_of(run):
        found = confirm_run(run, request)
        files = {"report": add_confirmation(found, run), "cases": found.cases.folder}
    if found.status in ("diverged", "drifting"):
        raise NoSolutionError(found.message)
    baseline, optimized = found.records
    figures = found.change, found.uncertainty, found.predicted_change
    return Confirmation(
        found.status, found.message, *figures, baseline, optimized, found.warnings, files, found.as_json()
    )
