"""Checks on what a caller passes."""

from collections.abc import Collection, Mapping, Sequence
from numbers import Real
from os import PathLike
from pathlib import Path
from typing import Any

from ...errors import InputError

Speeds = float | Sequence[float] | Sequence[tuple[float, float]] | Mapping[float, float]


def require_numbers(**given: object) -> None:
    for name, value in given.items():
        if value is not None and not isinstance(value, Real):
            raise InputError(f"`{name}` is {value!r}. Give one number.")


def count_of(name: str, value: Any) -> int:
    if not isinstance(value, Real) or value % 1:
        raise InputError(f"`{name}` is {value!r}. Give a whole number.")
    return int(float(value))


def path_of(name: str, value: Any) -> Path:
    if not isinstance(value, str | PathLike):
        raise InputError(f"`{name}` is {value!r:.60}. Give a path.")
    return Path(value)


def is_list(values: object) -> bool:
    return isinstance(values, Collection) and not isinstance(values, str)


def are_numbers(values: Any, kind: type = Real) -> bool:
    return is_list(values) and all(isinstance(value, kind) for value in values)


def conditions_of(**speeds: Any) -> list[dict[str, Any]]:
    """Each keyword is a number, a list of speeds or of (speed, weight), or a dictionary of weights by speed."""
    named = given(**speeds)
    if len(named) != 1 or not is_list(profile := next(iter(named.values()))):
        return [named] if named else []
    (name,) = named
    items = profile.items() if isinstance(profile, Mapping) else profile
    pairs = [(item, 1.0) if isinstance(item, Real) else item for item in items]
    if not pairs or not all(are_numbers(pair) and len(pair) == 2 for pair in pairs):
        raise InputError(
            f"`{name}` is {profile!r:.60}. Give a number, or weights by speed, such as {{18: 3, 22: 1}}."
        )
    return [{name: speed, "weight": weight} for speed, weight in pairs]


def given(**options: Any) -> dict[str, Any]:
    return {name: value for name, value in options.items() if value is not None}
