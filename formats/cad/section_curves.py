"""A hull from a CAD file that holds only its sections."""

from dataclasses import replace

import numpy as np

from ...geometry.arrays import Floats
from ...geometry.detection.model import Model, Placement
from ...messages import Message
from ..common import limits
from ..common.source import Source
from ..lofting.loft import loft

_FLAT = 1e-4  # of the length
_MEETS = 1e-3  # of the length


def loft_curves(source: Source, model: Model, placement: Placement) -> Model:
    """Loft the curves that lie across the hull, and its profile. Waterlines and buttocks are not used."""
    extent = np.ptp(np.concatenate(model.curves), axis=0)
    along, length = int(extent.argmax()), float(extent.max())
    across = [
        curve
        for curve in model.curves
        if np.ptp(curve[:, along]) < _FLAT * length < np.ptp(curve, axis=0).max()
    ]
    if len(across) < 3:
        raise source.error(
            f"it holds no surface, and only {len(across)} of its {len(model.curves)} curves are sections",
            "Export the hull's faces, or its sections.",
        )
    up = placement.up or ("+y" if along == 2 else "+z")
    vertical = "xyz".index(up[1])
    if vertical == along:
        raise source.error(
            f"its sections follow each other along {up[1]}, so that is not up", Message("Check {option.up}.")
        )
    axes = np.eye(3)[[along, 3 - along - vertical, vertical]] * [
        [1.0],
        [1.0],
        [1.0 if up[0] == "+" else -1.0],
    ]
    sections = _by_station(source, [curve @ axes.T for curve in across], length)
    centre = np.array([0.0, _centreplane(sections), 0.0])
    others = [curve @ axes.T - centre for curve in model.curves if np.ptp(curve[:, along]) >= _FLAT * length]
    profiles = [curve for curve in others if np.abs(curve[:, 1]).max() < _FLAT * length < np.ptp(curve[:, 2])]
    lofted = loft(source, [[*(section - centre for section in sections), *profiles]])
    sides = np.concatenate(sections)[:, 1] - centre[1]
    points = lofted.vertices * [1.0, 1.0 if sides.max() > -0.9 * sides.min() else -1.0, 1.0]
    warning = f"The file holds no surface, so one was lofted through its {len(sections)} sections."
    return replace(
        model,
        vertices=(points + centre) @ axes,
        triangles=lofted.triangles,
        source_points=(lofted.source_points + centre) @ axes,
        parts=None,
        part_names=(),
        cad=None,
        curves=(),
        warnings=(*model.warnings, warning),
    )


def _centreplane(sections: list[Floats]) -> float:
    """Its y. Closed halves all have one edge on it, and closed whole sections their middle."""
    if sum(np.array_equal(section[0], section[-1]) for section in sections) <= len(sections) / 2:
        return float(np.median([_keel(section) for section in sections]))
    edges = np.array([(section[:, 1].min(), section[:, 1].max()) for section in sections])
    candidates = np.column_stack([edges.mean(axis=1), edges])
    medians = np.median(candidates, axis=0)
    return float(medians[np.abs(candidates - medians).mean(axis=0).argmin()])


def _keel(section: Floats) -> float:
    """The y of the centreplane: the middle of a whole section, or the lower end of a half."""
    y, (first, last) = section[:, 1], section[[0, -1]]
    if abs(first[2] - last[2]) < 0.05 * np.ptp(section[:, 2]):
        return float(y.min() + y.max()) / 2
    return float(first[1] if first[2] < last[2] else last[1])


def _by_station(source: Source, curves: list[Floats], length: float) -> list[Floats]:
    curves = sorted(curves, key=lambda curve: curve[0, 0])
    starts = np.flatnonzero(np.diff([curve[0, 0] for curve in curves]) > _FLAT * length) + 1
    sections = []
    for members in np.split(np.arange(len(curves)), starts):
        source.require_within(len(members), limits.STATION_PIECES, "curves at one station")
        section = _chained([curves[k] for k in members], _MEETS * length)
        section[:, 0] = section[0, 0]
        sections.append(section)
    return sections


def _chained(pieces: list[Floats], gap: float) -> Floats:
    """One line from the pieces of a station, each joined where it is nearest; a piece given twice counts once."""
    line, *rest = sorted(pieces, key=len, reverse=True)
    seen = [line]
    while rest:
        gaps = np.array([np.linalg.norm(line[[0, -1], None] - piece[[0, -1]], axis=2) for piece in rest])
        nearest, at_end, by_end = np.unravel_index(gaps.argmin(), gaps.shape)
        piece = rest.pop(nearest)
        if any(np.linalg.norm(_signature(piece) - _signature(other)) < 0.01 * gap for other in seen):
            continue
        seen.append(piece)
        piece = (piece[::-1] if by_end else piece)[int(gaps.min() < gap) :]
        line = np.vstack([line if at_end else line[::-1], piece])
    is_closed = np.linalg.norm(line[-1] - line[0]) < min(gap, 0.01 * np.ptp(line, axis=0).max())
    return np.vstack([line[:-1], line[0]]) if is_closed else line


def _signature(piece: Floats) -> Floats:
    return np.concatenate([piece.min(axis=0), piece.max(axis=0), piece[0] + piece[-1]])
