"""Flat source panels, made from corners that need not lie in a plane."""

from typing import NamedTuple

import autograd.numpy as np
import numpy
from autograd.extend import defvjp, primitive

from ...geometry.arrays import Floats

_NEXT = [1, 2, 3, 0]
_TINY = 1e-30


class Sources(NamedTuple):
    """`corners` (n, 4, 3) are relative to `centres`. `edge_normals` (n, 4, 3) point out of a panel, in its plane."""

    centres: Floats
    corners: Floats
    normals: Floats
    edge_normals: Floats
    areas: Floats


def flatten(quads: Floats) -> Sources:
    """Project (n, 4, 3) corners on their mean planes, as Hess and Smith do. Two corners may coincide."""
    first, second, third, fourth = quads[:, 0], quads[:, 1], quads[:, 2], quads[:, 3]
    doubled = cross(third - first, fourth - second)
    areas = np.sqrt(dot(doubled, doubled) + _TINY) / 2
    normals = doubled / (2 * areas[:, None])
    middles = (first + second + third + fourth) / 4
    corners = quads - middles[:, None]
    corners = corners - dot(corners, normals[:, None])[..., None] * normals[:, None]
    edges = corners[:, _NEXT] - corners
    outwards = cross(edges, normals[:, None])
    fans = dot(outwards, corners) / (6 * areas[:, None])
    offsets = np.einsum("nk,nki->ni", fans, 2 * corners + edges)
    edge_normals = outwards / np.sqrt(dot(edges, edges) + _TINY)[..., None]
    return Sources(middles + offsets, corners - offsets[:, None], normals, edge_normals, areas)


def joined(*groups: Sources) -> Sources:
    return Sources(*(np.concatenate(parts) for parts in zip(*groups, strict=True)))


@primitive
def dot(first: Floats, second: Floats) -> Floats:
    return first[..., 0] * second[..., 0] + first[..., 1] * second[..., 1] + first[..., 2] * second[..., 2]


@primitive
def cross(first: Floats, second: Floats) -> Floats:
    pairs = ((1, 2), (2, 0), (0, 1))
    return numpy.stack(
        [first[..., a] * second[..., b] - first[..., b] * second[..., a] for a, b in pairs], axis=-1
    )


def _summed_to(like: Floats, gradient: Floats) -> Floats:
    """Over the axes along which `like` was broadcast."""
    if gradient.shape == like.shape:
        return gradient
    shape = (1,) * (gradient.ndim - like.ndim) + like.shape
    return gradient.sum(tuple(axis for axis, size in enumerate(shape) if size == 1)).reshape(like.shape)


# Left to autograd, each would be a dozen steps, and they are most of a gradient's steps.
defvjp(
    dot,
    lambda _, first, second: lambda weights: _summed_to(first, numpy.expand_dims(weights, -1) * second),
    lambda _, first, second: lambda weights: _summed_to(second, numpy.expand_dims(weights, -1) * first),
)
defvjp(
    cross,
    lambda _, first, second: lambda weights: _summed_to(first, cross(second, weights)),
    lambda _, first, second: lambda weights: _summed_to(second, cross(weights, first)),
)
