"""Lines that follow a field of directions over a hull's panels, such as its limiting streamlines."""

import numpy as np
from scipy.spatial import KDTree

from ..arrays import Floats, Integers

_STEPS_IN_A_LENGTH = 300
_NEAREST = 12  # panels among which a point's own is looked for: they are far longer than wide
# Seeds, as the fraction of the length and their number round the girth. Lines from amidships leave the stern bare.
_SEEDS = ((0.12, 5), (0.5, 14), (0.9, 6))


def surface_lines(quads: Floats, directions: Floats) -> tuple[Floats, ...]:
    """(k, 3) lines from bow to stern, on (n, 4, 3) starboard panels that each have a unit direction."""
    field = _Field(quads, directions)
    seeds = _seeds(quads)
    ahead, behind = field.followed(seeds, -1), field.followed(seeds, 1)
    lines = (np.vstack([fore[:0:-1], aft]) for fore, aft in zip(ahead, behind, strict=True))
    return tuple(line for line in lines if len(line) > 1)


def _seeds(quads: Floats) -> Floats:
    """The centres of panels that are evenly spread round a few stations."""
    x, centres = quads[..., 0], quads.mean(axis=1)
    seeds = []
    middle = quads[np.unravel_index(x.argmin(), x.shape)][1]  # of the stem: a catamaran's hull has two sides
    for place, count in _SEEDS:
        station = x.min() + place * np.ptp(x)
        section = centres[(x.min(axis=1) <= station) & (x.max(axis=1) > station)]
        outward, height = section[:, 1] - middle, section[:, 2] - quads[..., 2].min()
        section = section[np.argsort(outward + np.copysign(height, outward))]
        girths = np.cumsum(np.linalg.norm(np.diff(section[:, 1:], axis=0, prepend=section[:1, 1:]), axis=1))
        if len(section):
            seeds.append(
                section[np.unique(np.searchsorted(girths, (np.arange(count) + 0.5) / count * girths[-1]))]
            )
    return np.concatenate(seeds)


class _Field:
    def __init__(self, quads: Floats, directions: Floats) -> None:
        self._quads, self._directions, self._centres = quads, directions, quads.mean(axis=1)
        self._normals = _unit(np.cross(quads[:, 2] - quads[:, 0], quads[:, 3] - quads[:, 1]))
        self._outwards = _unit(np.cross(np.roll(quads, -1, axis=1) - quads, self._normals[:, None]))
        self._tree = KDTree(self._centres)
        self._step = np.ptp(quads[..., 0]) / _STEPS_IN_A_LENGTH

    def followed(self, points: Floats, sign: int) -> list[Floats]:
        """Each line ends where it leaves the panels."""
        path: list[Floats] = []
        lengths, going = np.zeros(len(points), int), np.ones(len(points), bool)
        while going.any() and len(path) < 2 * _STEPS_IN_A_LENGTH:
            distances, nearest = self._tree.query(points, min(_NEAREST, len(self._quads)))
            points, outside = self._on_skin(points, nearest)
            going &= outside < self._step / 4
            path.append(points)
            lengths += going
            weights = 1 / (distances**2 + self._step**2) ** 2
            points = points + sign * self._step * _unit(
                np.einsum("pk,pki->pi", weights, self._directions[nearest])
            )
        return [line[:length] for line, length in zip(np.swapaxes(path, 0, 1), lengths, strict=True)]

    def _on_skin(self, points: Floats, nearest: Integers) -> tuple[Floats, Floats]:
        """The points on the planes of their own panels, and how far they lie outside those panels' edges."""
        beyond = (
            ((points[:, None, None] - self._quads[nearest]) * self._outwards[nearest]).sum(axis=3).max(axis=2)
        )
        heights = ((points[:, None] - self._centres[nearest]) * self._normals[nearest]).sum(axis=2)
        own = np.arange(len(points)), np.hypot(beyond.clip(0), heights).argmin(axis=1)
        return points - heights[own][:, None] * self._normals[nearest[own]], beyond[own]


def _unit(vectors: Floats) -> Floats:
    return vectors / np.linalg.norm(vectors, axis=-1, keepdims=True).clip(1e-30)
