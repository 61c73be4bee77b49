"""The [hull] table of a study whose hull is an object."""

from contextlib import suppress
from typing import Any

import numpy as np

from ...errors import InputError
from ...geometry.hull import Hull
from ..optimization.writing import placement_of
from ..study.tables import HullFile

_SAME_HULL = 1e-7  # of Lpp


def table_of(hull: Hull) -> HullFile | None:
    """With every keyword that the hull was loaded with. None if its file does not give it, as for an optimised one.

    What was detected is spelt out too, unless that would change how the file is read.
    """
    if hull.path is None:
        return None
    given = {"file": hull.path, **getattr(hull, "_loaded_with", {})}
    given.pop("needs_waterline", None)  # A study needs one, so it gets the waterline that the hull has.
    if isinstance(given.get("exclude"), str):
        given["exclude"] = [given["exclude"]]
    detected = placement_of(hull)
    if "draft" in given:
        del detected["waterline"]
    return _if_it_gives(hull, detected | given) or _if_it_gives(hull, given)


def _if_it_gives(hull: Hull, keys: dict[str, Any]) -> HullFile | None:
    table = HullFile(**keys)
    with suppress(InputError):
        again = table.load().vertices
        if again.shape == hull.vertices.shape and np.abs(again - hull.vertices).max() < _SAME_HULL * hull.lpp:
            return table
    return None
