"""Several hulls of a document against the first: their lines, how far their shells lie apart, and their flows."""

from collections import defaultdict
from dataclasses import replace

import numpy as np

from ...errors import InputError, NoSolutionError
from ...geometry.arrays import Floats
from ...geometry.frame import Frame
from ...geometry.hull import Hull
from ...geometry.hydrostatics import hydrostatics
from ...geometry.mesh.distance import build_tree, least_distance
from ...messages import Message, joined, prefixed
from ...optimizer.space import in_frame
from ...solver.condition import KNOT
from ...solver.methods import HullWork
from ..study.study import VERSION
from . import surfaces
from .channel import Channel
from .loading import Table, checked, hull_of
from .overlays import Overlay, particulars

# Of Lpp: two hulls that lie as close as this in the document are versions of one, and are compared where they lie.
_SAME_PLACE = np.array([0.05, 1e-3, 0.02])
_LEAST_SHIFT = 1e-4  # of Lpp: the colours do not magnify the sag of the triangles


def compare_shapes(hulls: list[Table], labels: list[str]) -> list[Table]:
    ships = [hull_of(table) for table in hulls]
    reference, first = ships[0], hydrostatics(ships[0])
    overlay = Overlay(first)
    found: list[Table] = []
    for ship, label in zip(ships, labels, strict=True):
        at_rest, (beside, is_moved) = hydrostatics(ship), _beside(ship, reference)
        stations = overlay.stations(beside)
        shift = shell_shift(beside, reference) if found else np.zeros(len(ship.vertices))
        title = f"Shell of {label}", f"against {labels[0]}, m"
        limit = max(
            surfaces.usual_size(beside.vertices, beside.triangles, shift, 99), _LEAST_SHIFT * ship.lpp
        )
        found.append(
            {
                "body_plan": overlay.body_plan(stations),
                "waterlines": overlay.half_breadths(beside),
                "buttocks": overlay.buttocks(beside),
                "area_curve": overlay.area_curve(at_rest, beside.vertices[0, 0] - ship.vertices[0, 0]),
                "particulars": particulars(first.as_json(reference.frame), at_rest.as_json(ship.frame)),
                "is_moved": is_moved,
                "skin": surfaces.skin(beside),
                "strokes": surfaces.strokes([*stations, *overlay.waterlines(beside, np.ones(1))]),
                "shift": surfaces.colouring(shift, limit, title, ("moved in", "moved out")),
                "most_in_m": max(-shift.min(), 0.0),
                "most_out_m": max(shift.max(), 0.0),
            }
        )
    return found


def _beside(hull: Hull, reference: Hull) -> tuple[Hull, bool]:
    """In the reference's frame; and whether it was moved there, by its fore perpendicular and its waterline."""
    offset = (hull.frame.origin - reference.frame.origin) @ reference.frame.axes.T
    is_parallel = np.allclose(hull.frame.axes, reference.frame.axes)
    if is_parallel and (abs(offset) < _SAME_PLACE * reference.lpp).all():
        return in_frame(hull, reference.frame), False
    return replace(hull, frame=reference.frame), True


def shell_shift(hull: Hull, reference: Hull) -> Floats:
    """The distance of each vertex from the reference's skin, positive on its wet side."""
    tree = build_tree(reference.vertices[reference.triangles])
    found = [least_distance(point, tree) for point in np.repeat(hull.vertices[:, None, None], 3, axis=2)]
    triangles, weights = (np.array([each[part] for each in found]) for part in (2, 3))
    away = hull.vertices - np.einsum("kc,kca->ka", weights, tree.corners[triangles])
    return np.copysign(np.linalg.norm(away, axis=1), (away * tree.normals[triangles]).sum(axis=1))


def compare_flows(
    channel: Channel, hulls: list[Table], labels: list[str], solver: Table, speeds: list[Table]
) -> Table:
    """All at the same speeds; a Froude number is on the first one's length. A stop keeps whole speeds."""
    if not speeds:
        raise InputError("There is no speed to solve for. Give one or more.")
    study = checked(version=VERSION, solver=solver, conditions=speeds)
    works = [HullWork(hull_of(table)) for table in hulls]
    reference = works[0].hull
    numbers = sorted({condition.froude_number(reference.lpp) for condition in study.conditions})
    solved: list[Table] = []
    places: defaultdict[str, list[str]] = defaultdict(list)  # of each warning
    for fn in numbers:
        if channel.stopping and solved:
            break
        flows: list[Table | None] = []
        for work, label in zip(works, labels, strict=True):
            done, where = len(solved) * len(works) + len(flows), f"{label} at Fn {fn:.3f}"
            channel.progress(f"Solving {where}", done, len(numbers) * len(works), keeps=bool(solved))
            own_fn = fn * float(np.sqrt(reference.lpp / work.hull.lpp))
            try:
                result = work.resistance(replace(study.solver.condition(own_fn), interference=False))
                if not result.converged:
                    raise NoSolutionError(Message.of("The flow did not converge.", *result.warnings))
            except NoSolutionError as error:
                places[prefixed("Left out. ", error.message)].append(where)
                flows.append(None)
                continue
            for warning in result.warnings:
                places[warning].append(where)
            drawn = replace(work.hull, frame=_frame_beside(work.hull, reference))
            flows.append(
                {
                    "speed_kn": result.speed / KNOT,
                    "rt_n": result.rt,
                    "rw_n": result.force(result.cw),
                    "waves": surfaces.waves(drawn, result.flow) if result.flow else None,
                }
            )
        solved.append({"fn": fn, "hulls": flows})
    warnings = [
        text if len(wheres) == len(solved) * len(works) else prefixed(f"{', '.join(wheres)}: ", text)
        for text, wheres in places.items()
    ]
    if not any(any(speed["hulls"]) for speed in solved):
        raise NoSolutionError(joined(warnings))
    return {"speeds": solved, "warnings": warnings}


def _frame_beside(hull: Hull, reference: Hull) -> Frame:
    return reference.frame if _beside(hull, reference)[1] else hull.frame
