"""The unit of a file's numbers."""

import numpy as np

from ...messages import Message, Setting
from .log import Log
from .model import UNITS, Placement

_SHORTEST, _LONGEST = 0.5, 500.0  # metres: from a small towing-tank model to the longest ship


def unit_of(stated: float | None, given: Placement, extent: float, log: Log) -> float:
    """Metres in one number of the file."""
    if given.units is not None:
        return UNITS[given.units]
    if stated is not None:
        unit = stated
    elif given.lpp is not None:
        lpp = given.lpp
        unit = min(UNITS.values(), key=lambda size: abs(np.log(extent * size / lpp)))
    else:
        unit = UNITS["mm" if extent > _LONGEST else "m"]
    label = next((name for name, size in UNITS.items() if np.isclose(size, unit)), f"{unit:g} m")
    log.assumed["units"] = label
    if not _SHORTEST <= extent * unit <= _LONGEST:
        likely = "mm" if extent > _LONGEST else "m"
        log.unit_hint = _unit_hint(label, extent * unit, None if likely == label else likely)
        log.warn("The units look wrong.", log.unit_hint)
    elif stated is None and given.lpp is None:
        log.warn("The file does not state its units.", _unit_hint(label, extent * unit, None))
    return unit


def _unit_hint(read_in: str, length: float, likely: str | None) -> Message:
    return Message(
        "Read in {read_in}, the hull is {length:.4g} m long; if that is wrong, give {units}.",
        read_in=read_in,
        length=length,
        units=Setting("units", likely),
    )
