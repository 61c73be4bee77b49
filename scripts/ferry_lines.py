"""A fast ferry of 40 m: two round-bilge hulls with transoms, and a bridge deck. Metres, with the water at z = 0."""

import numpy as np
from hullwright.geometry.splines.spline_surface import SplineBasis, SplineSurface, ruled

LENGTH, BEAM, DRAFT, SPACING, FREEBOARD = 40.0, 3.0, 1.5, 9.0, 2.6
BRIDGE_DECK = (9.0, 38.5, 1.8, 2.9)
"""Its ends, and the heights of its underside and its top."""

_ALONG, _AROUND = SplineBasis.uniform(5), SplineBasis.uniform(3)
# For each column of poles from the stem to the transom: its depth, and its breadths at the waterline and the deck.
_DEPTHS = np.array([0.62, 0.96, 1.0, 1.0, 1.0, 0.82, 0.64, 0.56])
_WATERLINE = np.array([0.0, 0.2, 0.6, 0.99, 1.01, 1.0, 0.97, 0.95])
_DECK = np.array([0.0, 0.5, 0.95, 1.08, 1.08, 1.08, 1.08, 1.08])
_FULLNESS = np.array([0.0, 0.0, 0.15, 0.6, 0.9, 1.0, 1.0, 1.0])  # from a V to a round bilge
_RAKE = 0.45


def demihull() -> list[SplineSurface]:
    """Both sides, the deck and the transom of one hull, about y = 0."""
    full, keel = _FULLNESS[:, None], -DRAFT * _DEPTHS[:, None]
    y = _WATERLINE[:, None] * ((1 - full) * [0, 0.3, 0.72, 1] + full * [0, 0.55, 1, 1])
    z = keel * ((1 - full) * [1, 0.85, 0.5, 0] + full * [1, 0.97, 0.75, 0])
    y = BEAM / 2 * np.column_stack([y, (_WATERLINE + _DECK) / 2, _DECK])
    z = np.column_stack([z, np.tile([FREEBOARD / 1.6, FREEBOARD], (len(z), 1))])
    along = _ALONG.greville[:, None]
    x = LENGTH * along - _RAKE * z * (1 - along) ** 4
    outer = np.stack([x, y, z], axis=-1)
    inner = outer * [1, -1, 1]
    return [
        SplineSurface(outer, _ALONG, _AROUND),
        SplineSurface(inner[::-1], _ALONG, _AROUND),
        ruled(outer[:, -1], inner[:, -1], _ALONG),
        ruled(inner[-1], outer[-1], _AROUND),
    ]
