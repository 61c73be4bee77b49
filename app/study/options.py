"""A study from what is typed on a command line or passed in a call."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from ...errors import InputError
from ...messages import Message, Setting
from . import default_tables
from .file import load_study, study_from_table
from .physics import keys_for_method
from .study import VERSION, Study

Keys = Mapping[str, Any]
_SPEEDS = ("fn", "knots", "speed")
_LEVELS = ("waterline", "draft")


def is_study(path: Path) -> bool:
    return path.suffix.lower() == ".toml"


def study_with_options(
    source: Study | Path | None,
    *,
    placement: Keys,
    speeds: Sequence[Keys],
    solver: Keys,
    equipment: Sequence[Path | str] = (),
    clearance: float | None = None,
    version: int | None = None,
) -> Study:
    """`source` is a study or its file, whose keys the options replace, or a hull file or None for the default study.

    The equipment adds to a study's own. `clearance` is for what is added, or else for all of the study's.
    Each of the `speeds` is a condition. `version` is that of the default study, if it is not the latest.
    """
    if isinstance(source, Study):
        stored: Study | None = source
        source = source.source
    else:
        stored = load_study(source) if source and is_study(source) else None
    if stored:
        # Only what the file gives, since some defaults depend on the other keys.
        table = stored.model_dump(exclude_none=True, exclude_unset=True)
        if stored.version > 1 and solver.get("method", stored.solver.method) != stored.solver.method:
            table["solver"] = keys_for_method(stored.solver, solver["method"])
            if stored.constraints == default_tables.constraints(dict(stored)):
                table.pop("constraints", None)  # The defaults of one method may ask too much of another.
    elif speeds:
        table = {"version": version or VERSION, "conditions": [{}]}
        table |= {"hull": {"file": source}} if source else {}
    else:
        raise InputError(
            Message(
                "No speed is given.",
                "Give the service speed, such as {example}, or a study file.",
                example=Setting("fn", 0.26),
            )
        )
    if placement:
        if "hull" not in table:
            raise InputError(
                Message(
                    "{source} has no [hull] file for {given} to apply to.",
                    "Leave it out.",
                    source=source,
                    given=Setting(next(iter(placement))),
                )
            )
        table["hull"] = _replaced(table["hull"], placement, _LEVELS)
    if speeds:
        if len(table["conditions"]) > 1:
            raise InputError(
                f"{source or 'The study'} has several [[conditions]]. Change their speeds there."
            )
        (condition,) = table["conditions"]
        if len(speeds) > 1:
            condition.pop("name", None)
        table["conditions"] = [_replaced(condition, speed, _SPEEDS) for speed in speeds]
    if "depth" in solver:
        table["conditions"] = [{**each, "depth": None} for each in table["conditions"]]
    table["solver"] = {**table.get("solver", {}), **solver}
    table["equipment"] = _equipment(table.get("equipment", ()), equipment, clearance)
    study = study_from_table(table, Path(), f"The study of {source or 'this hull'}, with the options given")
    study._source = stored.source if stored else None
    return study


def _replaced(table: Keys, given: Keys, alternatives: Sequence[str]) -> Keys:
    """One of the `alternatives` that is given takes the place of them all."""
    dropped = alternatives if given.keys() & set(alternatives) else ()
    return {**{key: value for key, value in table.items() if key not in dropped}, **given}


def _equipment(stored: Sequence[Keys], files: Sequence[Path | str], clearance: float | None) -> list[Keys]:
    if clearance is None:
        return [*stored, *({"kind": "solid", "file": file} for file in files)]
    if files:
        return [*stored, *({"kind": "solid", "file": file, "clearance": clearance} for file in files)]
    if not stored:
        raise InputError(
            Message(
                "A clearance is given, but no equipment to keep it from the hull.", "Add {option.equipment}."
            )
        )
    return [{**item, "clearance": clearance} for item in stored]
