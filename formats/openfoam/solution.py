"""Forces and waves from the fields that interFoam writes. Some builds cannot run function objects."""

from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

import numpy as np

from ...geometry.arrays import Floats, Integers
from .case import AIR_DENSITY, AIR_VISCOSITY, Case
from .foam_files import FoamFile, wall_patches


class Sample(NamedTuple):
    """Newtons on both sides of the hull: `pressure` and `friction` point aft, and `lift` up.

    `top_speed` is the largest speed in the water, over the ship's. `y_plus` is the mean on the wetted hull.
    """

    iteration: int
    pressure: float
    friction: float
    lift: float
    top_speed: float
    y_plus: float


class Solution:
    """The mesh of a case, and what its written iterations hold."""

    def __init__(self, case: Case) -> None:
        self._case, mesh = case, case.folder / "constant" / "polyMesh"
        faces = FoamFile(mesh / "faces")
        centres, areas = _faces(FoamFile(mesh / "points").points(), faces.labels(), faces.labels())
        owner, neighbour = FoamFile(mesh / "owner").labels(), FoamFile(mesh / "neighbour").labels()
        self._cells = _cell_centres(centres, areas, owner, neighbour)
        self._walls = wall_patches(mesh / "boundary")
        wall = np.r_[tuple(self._walls.values())]
        self._at_wall, self._areas = owner[wall], areas[wall]
        self._sizes = np.linalg.norm(self._areas, axis=1)
        self._normals = self._areas / self._sizes[:, None]
        self._distances = np.vecdot(centres[wall] - self._cells[self._at_wall], self._normals)
        inner = areas[: len(neighbour)]
        is_level = abs(inner[:, 2]) > 0.9 * np.linalg.norm(inner, axis=1)
        self._stacked = np.column_stack([owner[: len(neighbour)], neighbour])[is_level]

    @property
    def cells(self) -> int:
        return len(self._cells)

    def sample(self, iteration: int) -> Sample:
        case, water = self._case, self._water(iteration)
        velocity = self._file(iteration, "U").in_cells(self.cells, 3)
        wet, slip = water[self._at_wall], velocity[self._at_wall]
        slip -= np.vecdot(slip, self._normals)[:, None] * self._normals
        density = wet * case.density + (1 - wet) * AIR_DENSITY
        viscosity = wet * case.density * case.viscosity + (1 - wet) * AIR_DENSITY * AIR_VISCOSITY
        # The wall function sets the eddy viscosity that makes this difference quotient give the wall's stress.
        stress = ((viscosity + density * self._on_walls(iteration, "nut")) / self._distances)[:, None] * slip
        pressure = 2 * self._on_walls(iteration, "p") @ self._areas
        friction = 2 * self._sizes @ stress
        y_plus = self._distances * np.sqrt(np.linalg.norm(stress, axis=1) * density) / viscosity
        return Sample(
            iteration,
            float(pressure[0]),
            float(friction[0]),
            float(pressure[2] + friction[2]),
            float(np.linalg.norm(velocity[water > 0.5], axis=1).max(initial=0.0) / case.speed),
            float((wet * self._sizes) @ y_plus / (wet @ self._sizes)),
        )

    def water_surface(self, iteration: int) -> Floats:
        """(n, 3) points where the share of water passes one half, with water below and air above."""
        pairs = self._stacked
        pairs = np.where((np.diff(self._cells[pairs, 2]) > 0), pairs, pairs[:, ::-1])
        water, under, over = self._water(iteration), np.arange(self.cells), np.arange(self.cells)
        over[pairs[:, 0]], under[pairs[:, 1]] = pairs[:, 1], pairs[:, 0]
        lower, upper = pairs[(water[pairs[:, 0]] >= 0.5) & (water[pairs[:, 1]] < 0.5)].T
        # The water in four cells gives the height. To interpolate between two would halve a low wave.
        depth = water[under[lower]] + water[lower] + water[upper] + water[over[upper]]
        rise = (depth - 1.5).clip(0, 1)[:, None]
        return (1 - rise) * self._cells[lower] + rise * self._cells[upper]

    def _file(self, iteration: int, field: str) -> FoamFile:
        return FoamFile(self._case.folder / str(iteration) / field)

    def _water(self, iteration: int) -> Floats:
        return self._file(iteration, "alpha.water").in_cells(self.cells)[:, 0].clip(0, 1)

    def _on_walls(self, iteration: int, field: str) -> Floats:
        file = self._file(iteration, field)
        file.in_cells(self.cells)
        return np.concatenate(
            [file.on_patch(name, faces.stop - faces.start) for name, faces in self._walls.items()]
        )


def written_iterations(folder: Path) -> list[int]:
    """In rising order, without one that may be half written."""
    found = sorted(int(each.name) for each in folder.glob("[1-9]*") if each.name.isdecimal())
    with suppress(FileNotFoundError, ValueError):
        if found and found[-1] > int((folder / ".solving").read_text()):
            return found[:-1]
    return found


def _faces(points: Floats, starts: Integers, corners: Integers) -> tuple[Floats, Floats]:
    """The centroids and area vectors of polygons, from a fan of triangles around each one's mean point."""
    counts, first = np.diff(starts), starts[:-1]
    following = np.arange(1, len(corners) + 1)
    following[starts[1:] - 1] = first
    here = points[corners]
    middle = np.repeat(np.add.reduceat(here, first) / counts[:, None], counts, axis=0)
    areas = np.cross(here - middle, here[following] - middle) / 2
    sizes = np.linalg.norm(areas, axis=1)[:, None]
    moments = np.add.reduceat(sizes * (here + here[following] + middle) / 3, first)
    return moments / np.add.reduceat(sizes, first), np.add.reduceat(areas, first)


def _cell_centres(centres: Floats, areas: Floats, owner: Integers, neighbour: Integers) -> Floats:
    """Centroids, from a pyramid on each face."""
    cells, inner = np.r_[owner, neighbour], slice(len(neighbour))
    bases, outward = np.vstack([centres, centres[inner]]), np.vstack([areas, -areas[inner]])

    def mean(points: Floats, weights: Floats) -> Floats:
        sums = np.column_stack([np.bincount(cells, weights * axis) for axis in points.T])
        return sums / np.bincount(cells, weights)[:, None]

    apexes = mean(bases, np.ones(len(cells)))[cells]
    return mean(0.75 * bases + 0.25 * apexes, np.vecdot(outward, bases - apexes))
