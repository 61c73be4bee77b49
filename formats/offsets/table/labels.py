"""The number and the length in the label of a station or a line, such as `St. 9 1/2` or `WL2 (0.5 m)`."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from . import words
from .cells import FAILED_FORMULA, Cell
from .lengths import Length, Notation

_ROMAN = ("", "I", "II", "III", "IV", "V", "VI", "VII", "VIII", "IX")


@dataclass(frozen=True)
class Label:
    """A bare `number` may count the stations or measure them. A `length` is known to measure."""

    number: float | None = None
    length: Length | None = None

    @property
    def value(self) -> float | None:
        return self.length.value if self.length else self.number


def read_label(cell: Cell, notation: Notation) -> Label:
    if cell.length is not None:
        return Label(length=cell.length) if cell.length.unit else Label(cell.length.value)
    if FAILED_FORMULA.fullmatch(cell.text):
        raise cell.error(f"{cell.text!r} names no station or waterline")
    return label_in(cell.text, notation)


def label_in(text: str, notation: Notation) -> Label:
    text = re.sub(r"(?i)b ?/ ?2|1/2(?=.?(breadth|beam|width))|0[.,]5 ?b", "", text)
    if roman := re.fullmatch(r"((?i:w\.?l|waterline|butt\w*)\.? )(X{0,2})(IX|IV|V?I{0,3})(?<=[IVX])", text):
        text = f"{roman[1]}{10 * len(roman[2]) + _ROMAN.index(roman[3])}"
    found = notation.lengths_in(text)
    if len(found) == 1:
        length = found[0][1]
        return Label(length=length) if length.unit else Label(length.value)
    marked = [
        length
        for match, length in found
        if length.unit or re.search(r"([=(\[@:]|\b[xz]) ?$", text[: match.start()])
    ]
    bare = [length for _, length in found if not any(length is other for other in marked)]
    return Label(bare[0].value, marked[0]) if len(marked) == len(bare) == 1 else Label()


def is_ordered(values: Sequence[float]) -> bool:
    steps = np.diff(values)
    return bool(len(steps) and ((steps > 0).all() or (steps < 0).all()))


def name_key(text: str) -> str:
    """The same for `W.L. A` and `wl a`."""
    return re.sub(r"(?<!\d)\.|[^\w./+-]|_", "", words.WATERLINE.sub(_short_waterline, text).casefold())


def _short_waterline(found: re.Match[str]) -> str:
    return "dwl" if words.DESIGN_WATERLINE.fullmatch(found[0]) else "wl"
