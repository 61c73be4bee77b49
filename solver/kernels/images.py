"""The images of the source panels, which stand for a plane of symmetry or a wall."""

import math
from typing import NamedTuple

Vector = tuple[float, float, float]

_FARTHEST_IMAGE = 3.0  # hull lengths: all the images beyond add under 0.1 % to the speed
_GROUP_GROWTH = 2.2


class Image(NamedTuple):
    """A copy of every source at `signs` * place + `shift`. It stands for `weight` copies that lie around it."""

    signs: Vector
    shift: Vector = (0.0, 0.0, 0.0)
    weight: float = 1.0

    def across_centreplane(self) -> "Image":
        (a, b, c), (x, y, z), weight = self
        return Image((a, -b, c), (x, -y, z), weight)

    def across_surface(self) -> "Image":
        (a, b, c), (x, y, z), weight = self
        return Image((a, b, -c), (x, y, -z), weight)


Images = tuple[Image, ...]

ORIGINAL = Image((1.0, 1.0, 1.0))
PORT_SIDE: Images = (ORIGINAL.across_centreplane(),)
DOUBLE_BODY: Images = (*PORT_SIDE, ORIGINAL.across_surface(), ORIGINAL.across_surface().across_centreplane())


def over_bottom(depth: float | None) -> Images:
    """For the port side, and for a flat bottom at z = -depth."""
    return PORT_SIDE if depth is None else PORT_SIDE + _on_both_sides(_in_bottom(depth))


def between_walls(depth: float | None) -> Images:
    """For the port side, a wall at z = 0 and a flat bottom. Lengths are on that of the hull.

    The two walls mirror each other without end. From the second on, the double bodies are taken in growing groups.
    """
    if depth is None:
        return DOUBLE_BODY
    below, first = [_in_bottom(depth), Image((1.0, 1.0, 1.0), (0.0, 0.0, -2 * depth))], 2
    while 2 * depth * first < _FARTHEST_IMAGE:
        count = max(1, round((_GROUP_GROWTH - 1) * (first - 1)))
        middle = math.sqrt((first - 0.5) * (first + count - 0.5))
        below.append(Image((1.0, 1.0, 1.0), (0.0, 0.0, -2 * depth * middle), 2.0 * count))
        first += count
    return DOUBLE_BODY + _on_both_sides(*below, *(image.across_surface() for image in below))


def in_pairs(images: Images) -> tuple[Images, bool]:
    """The copies to sum, the original first, and whether each also stands for its twin across the centreplane.

    The kernels sum such twins together, since they share most of their work.
    """
    copies = (ORIGINAL, *images)
    if all(copy.across_centreplane() in copies for copy in copies):
        return tuple(copy for copy in copies if copy.signs[1] > 0), True
    return copies, False


def _in_bottom(depth: float) -> Image:
    return Image((1.0, 1.0, -1.0), (0.0, 0.0, -2 * depth))


def _on_both_sides(*images: Image) -> Images:
    return (*images, *(image.across_centreplane() for image in images))
