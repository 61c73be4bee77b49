"""What differs between two studies, in words."""

import json
from collections.abc import Iterator, Sequence
from difflib import SequenceMatcher
from itertools import zip_longest
from typing import Any

_MOST_LISTED = 8


def changed_keys(before: Any, now: Any, place: str = "") -> Iterator[str]:
    """Between two tables of plain data. A place counts from 1, as in `conditions[1].fn`."""
    if before == now:
        return
    if isinstance(before, dict) and isinstance(now, dict):
        # The other keys of another kind have nothing to be compared with.
        keys = ["kind"] if before.get("kind") != now.get("kind") else {**before, **now}
        for key in keys:
            yield from changed_keys(before.get(key), now.get(key), f"{place}.{key}".lstrip("."))
    elif _are_tables(before) and _are_tables(now):
        yield from _changed_entries(before, now, place)
    else:
        yield f"{place} was {_shown(before)} and is now {_shown(now)}"


def changed_measure(name: str, before: float, now: float, unit: str) -> str:
    """With as many digits as it takes to tell the two apart."""
    digits = next((count for count in range(5, 17) if f"{before:.{count}g}" != f"{now:.{count}g}"), 17)
    return f"{name} was {before:z.{digits}g} {unit} and is now {now:z.{digits}g} {unit}"


def listed(changes: Sequence[str]) -> str:
    more = len(changes) - _MOST_LISTED
    return "; ".join([*changes[:_MOST_LISTED], *([f"and {more} more"] if more > 0 else [])])


def _are_tables(value: Any) -> bool:
    return isinstance(value, list) and all(isinstance(entry, dict) for entry in value)


def _changed_entries(before: list[Any], now: list[Any], place: str) -> Iterator[str]:
    """An entry that is put in or taken out does not make all later ones differ."""
    texts = ([json.dumps(entry, sort_keys=True) for entry in entries] for entries in (before, now))
    for _, first, last, start, end in SequenceMatcher(None, next(texts), next(texts)).get_opcodes():
        for old, new in zip_longest(range(first, last), range(start, end)):
            if old is None:
                yield f"{place}[{new + 1}], {_shown(now[new])}, is new"
            elif new is None:
                yield f"{place}[{old + 1}], {_shown(before[old])}, is gone"
            else:
                yield from changed_keys(before[old], now[new], f"{place}[{new + 1}]")


def _shown(value: Any) -> str:
    if isinstance(value, dict):
        given = (f"{key} = {_shown(item)}" for key, item in value.items() if item not in (None, [], {}))
        return f"{{{', '.join(given)}}}"
    return "not given" if value is None else json.dumps(value, ensure_ascii=False)
