"""Close the holes that appendages and recesses leave in a skin that was trimmed to meet them."""

import numpy as np
from scipy.spatial import KDTree

from ..arrays import Floats, Integers
from ..mesh.covers import cover, cover_to_centreplane, strip_to_centreplane
from ..mesh.open_edges import across_seams, edge_ends, open_sides
from .rims import BREAK, is_closed, meets_centreplane, rim_lines

_REACH = 0.006  # of the length: just over half the longest edge
_SLOT = 0.014  # of the length, from the centreplane
_SEAM = 2e-4  # of the length


def footprint_covers(vertices: Floats, triangles: Integers, fittings: Integers, length: float) -> Floats:
    """(k, 3, 3) triangles, wound like the skin's `triangles`, over its holes that touch those of the `fittings`."""
    skin, cut_off = vertices[triangles], vertices[fittings]
    edges = edge_ends(skin, open_sides(vertices, triangles, 0.0))[:, ::-1]
    distance, _ = KDTree(cut_off.reshape(-1, 3)).query(edges, distance_upper_bound=_REACH * length)
    edges = edges[np.isfinite(distance).any(axis=1)]
    # The footprint of a plate is as narrow as a seam, but its edges are nearer to the plate's than to each other.
    roots = edge_ends(cut_off, open_sides(vertices, fittings, 0.0))
    partner = across_seams(np.concatenate([edges, roots]), _SEAM * length)[: len(edges)]
    covers: list[Floats] = [np.zeros((0, 3, 3))]
    for rim in rim_lines(edges[(partner < 0) | (partner >= len(edges))], length):
        if is_closed(rim, BREAK * length) and rim[:, 1].min() > 0.0:
            covers.append(cover(rim, skin, length))
        elif meets_centreplane(rim, length):
            is_slot = rim[:, 1].max() < _SLOT * length
            covers.append(strip_to_centreplane(rim) if is_slot else cover_to_centreplane(rim, skin, length))
    return np.concatenate(covers)
