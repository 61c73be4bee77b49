"""The unit of a GHS file. It should be feet, but some exporters write metres and mark them only with `P:M`.

To GHS, `P:M` means no more than that the user likes to see metres. So it is weighed with the rest of the header.
"""

import re
from math import log

from ...geometry.detection.model import Placement
from ...geometry.detection.placement import UNITS
from ...messages import Message, Setting
from ..common.decoding import number
from ..common.placement_title import stated_in

_FOOT = UNITS["ft"]
_ROUND = 0.05  # a designer's length is a multiple of this
_FREESHIP = re.compile(r"FREE!?ship|DELFTship|OL:\s*Frame 0", re.IGNORECASE)


def file_unit(head: str, extent: float, placement: Placement) -> tuple[float, list[str]]:
    """The metres in one number of a file whose sections span `extent`, and a warning if that is in doubt."""
    header = re.split(r"(?m)^\W*\*", head)[0]
    if placement.units or stated_in(header) or _field(header, "P").upper()[:1] != "M":
        return _FOOT, []
    length = number(_field(header, "L"))
    if placement.lpp and placement.lpp > 0:
        in_metres = abs(log(extent / placement.lpp)) < abs(log(extent * _FOOT / placement.lpp))
    elif length and (length < 0.5 * extent or (_is_round(length * _FOOT) and not _is_round(length))):
        # The length is in metres and the sections are not, or it has been converted from metres.
        return _FOOT, []
    else:
        in_metres = bool(_FREESHIP.search(header) or (length and _is_round(length)))
    if in_metres:
        warning = Message(
            "GHS lengths should be feet, but this file's look like metres, as FREE!ship writes them. So the hull "
            "is read {extent:.4g} m long.",
            "If they are feet, give {units}.",
            extent=extent,
            units=Setting("units", "ft"),
        )
        return 1.0, [warning]
    warning = Message(
        "GHS lengths are feet, so the hull is read {length:.4g} m long. But the file has the line P:M, with which "
        "some programs write metres.",
        "If it is {extent:.4g} m long, give {units}.",
        length=extent * _FOOT,
        extent=extent,
        units=Setting("units", "m"),
    )
    return _FOOT, [] if placement.lpp else [warning]


def _field(header: str, name: str) -> str:
    found = re.search(rf'(?mi)^[ \t"]*{name}[ \t]*:[ \t]*([-+\w]+(?:[.,]\d+)?)', header)
    return found[1] if found else ""


def _is_round(length: float) -> bool:
    return abs(length - _ROUND * round(length / _ROUND)) < 4e-4
