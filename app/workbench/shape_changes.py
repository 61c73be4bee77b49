"""A shape change as lines on the hull."""

import re
from dataclasses import asdict

import numpy as np

from ...errors import InputError
from ...geometry.arrays import Floats
from ...geometry.hull import Hull
from ...geometry.sections import stations, waterlines
from ...geometry.settings import suggestion
from ...geometry.shape_changes.shape_change import ShapeChange, Variable, start_values
from ...optimizer.space import bounded
from .drawing import on_its_faces, thinned
from .loading import Table, checked, hull_of
from .variable_words import change_words

_MOVED = 0.02  # of the largest shift: less does not count as moving
_MOST_PROBES = 24


def shape_change(hull: Table, change: Table, bounds: Table) -> Table:
    ship = hull_of(hull)
    study = checked(shape_changes=[change], bounds=bounds)
    built = study.shape_changes[0].build(ship)
    variables = bounded(built.variables, study.bounds)
    worded = change_words(study.shape_changes[0].kind, variables, ship)
    return {
        "variables": [
            {"name": v.name, "lower": v.lower, "upper": v.upper, "unit": v.unit, "words": asdict(words)}
            for v, words in zip(variables, worded, strict=True)
        ],
        "lines": on_its_faces(ship, [*_region(ship, built), *_net(variables)]),
    }


def preview(hull: Table, change: Table, variable: str, value: float) -> Table:
    ship = hull_of(hull)
    built = checked(shape_changes=[change]).shape_changes[0].build(ship)
    names = [each.name for each in built.variables]
    if variable not in names:
        raise InputError(f"The shape change has no variable '{variable}'. {suggestion(variable, names)}")
    values = start_values(built.variables)
    values[names.index(variable)] = value
    shift = np.linalg.norm(built.displacement(values, ship.vertices), axis=1)
    moving = ship.vertices[shift > _MOVED * shift.max()]
    if not len(moving):
        return {"lines": []}
    low, high = moving.min(axis=0), moving.max(axis=0)
    moved = ship.moved(built.move(values))
    cuts = stations(moved, np.linspace(low[0], high[0], 13)[1:-1]) + waterlines(
        moved, np.linspace(low[2], high[2], 7)[1:-1]
    )
    reach = shift.max()
    lines = [part for cut in cuts for line in cut for part in _within(line, low[0] - reach, high[0] + reach)]
    return {"lines": on_its_faces(ship, map(thinned, lines))}


def _within(line: Floats, fore: float, aft: float) -> list[Floats]:
    inside = (line[:, 0] >= fore) & (line[:, 0] <= aft)
    parts = np.split(np.arange(len(line)), np.flatnonzero(np.diff(inside)) + 1)
    return [line[part] for part in parts if inside[part[0]] and len(part) > 1]


def _region(hull: Hull, change: ShapeChange) -> list[Floats]:
    """The stations and waterlines that bound the part of the hull that the variables move."""
    start, moving = start_values(change.variables), np.zeros(len(hull.vertices), dtype=bool)
    far = np.array([max(v.lower, v.upper, key=lambda bound: abs(bound - v.start)) for v in change.variables])
    for group in np.array_split(np.arange(len(start)), min(len(start), _MOST_PROBES)) if len(start) else ():
        values = start.copy()
        values[group] = far[group]
        shift = np.linalg.norm(change.displacement(values, hull.vertices), axis=1)
        moving |= shift > 1e-3 * shift.max()
    if not moving.any():
        return []
    low, high = hull.vertices[moving].min(axis=0), hull.vertices[moving].max(axis=0)
    cuts = stations(hull, [low[0], high[0]]) + waterlines(hull, [high[2]])
    margin = 1e-6 * hull.lpp
    return [
        thinned(part)
        for cut in cuts
        for line in cut
        for part in _within(line, low[0] - margin, high[0] + margin)
    ]


def _net(variables: tuple[Variable, ...]) -> list[Floats]:
    """The first net of local variables: their places, joined in the rows and columns that their names number."""
    nets: dict[str, dict[tuple[int, ...], Floats]] = {}
    for variable in variables:
        stem, *numbers = re.split(r"_(\d+)", variable.name)
        if variable.position:
            nets.setdefault(stem, {})[tuple(map(int, numbers[::2]))] = np.array(variable.position)
    places = next(iter(nets.values()), {})
    links = []
    for key, place in places.items():
        onward = [(*key[:axis], key[axis] + 1, *key[axis + 1 :]) for axis in range(len(key))]
        links += [np.array([place, places[other]]) for other in onward if other in places]
    return links
