"""The names, colours and layers of CAD faces, which BREP text has no place for."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any, Self

Colour = tuple[float, float, float]


@dataclass(frozen=True)
class FaceStyle:
    """`names` are those of all that the face is part of, from the outermost inward.

    `colour` is sRGB from 0 to 1. `level` is the number that an IGES file gave the first of the `layers`.
    """

    names: tuple[str, ...] = ()
    colour: Colour | None = None
    layers: tuple[str, ...] = ()
    level: int = 0

    def within(self, outer: "FaceStyle") -> "FaceStyle":
        """With the names of what it is part of, and with that one's colour and layers if it has none."""
        layered = self if self.layers else outer
        names = tuple(dict.fromkeys([*outer.names, *self.names]))
        return FaceStyle(names, self.colour or outer.colour, layered.layers, layered.level)


class StyledBrep(bytes):
    """BREP text with a style for each face, in the order of `sub_shapes`.

    The styles travel with the text that they describe. So whatever replaces a hull's faces also drops them.
    """

    styles: tuple[FaceStyle, ...]

    def __new__(cls, text: bytes, styles: Iterable[FaceStyle]) -> Self:
        brep = bytes.__new__(cls, text)
        brep.styles = tuple(styles)
        return brep

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (bytes(self), self.styles)


def styled(text: bytes, styles: Iterable[FaceStyle]) -> bytes:
    styles = tuple(styles)
    return StyledBrep(text, styles) if any(style != FaceStyle() for style in styles) else text


def styles_of(cad: bytes | None) -> tuple[FaceStyle, ...]:
    return cad.styles if isinstance(cad, StyledBrep) else ()


def shared_names(styles: Iterable[FaceStyle]) -> tuple[str, ...]:
    """The outer names that all of them have."""
    shared = []
    for names in zip(*(style.names for style in styles), strict=False):
        if len(set(names)) > 1:
            break
        shared.append(names[0])
    return tuple(shared)
