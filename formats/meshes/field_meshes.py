"""VTK and Gmsh meshes, through meshio."""

import contextlib
import io
import re
import warnings
from collections.abc import Iterator, Mapping
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from ...errors import InputError
from ...files import scratch_folder
from ...geometry.arrays import Floats, Integers
from ...geometry.detection.model import Model
from ...geometry.hull import Hull
from ..common import limits
from ..common.decoding import decode
from ..common.faces import split_quads, whole_skin
from ..common.format import Format, ReadOptions, WriteOptions
from ..common.source import Source
from .gmsh_sections import binary_counts, without_entities

_VOLUME_FACES: Mapping[str, list[tuple[int, ...]]] = {
    "tetra": [(0, 2, 1), (0, 1, 3), (1, 2, 3), (0, 3, 2)],
    "pyramid": [(0, 3, 2, 1), (0, 1, 4), (1, 2, 4), (2, 3, 4), (3, 0, 4)],
    "wedge": [(0, 2, 1), (3, 4, 5), (0, 1, 4, 3), (1, 2, 5, 4), (2, 0, 3, 5)],
    "hexahedron": [(0, 3, 2, 1), (4, 5, 6, 7), (0, 1, 5, 4), (1, 2, 6, 5), (2, 3, 7, 6), (3, 0, 4, 7)],
}
_CORNERS = {"triangle": 3, "quad": 4, "polygon": None}
_DECLARED = re.compile(
    rb"(?:\n(POINTS|CELLS|CELL_TYPES|POINT_DATA|CELL_DATA|DIMENSIONS)(?= )|NumberOf(Points|Cells)=\""
    rb"|\$(Nodes|Elements|Entities|PhysicalNames)\r?\n)([\d ]+)"
)
_OF_CELLS = (b"CELLS", b"CELL_TYPES", b"CELL_DATA", b"Cells", b"Elements")


def _is_legacy_vtk(source: Source) -> bool:
    return decode(source.head[:100]).lower().startswith("# vtk datafile")


def _is_vtk(source: Source) -> bool:
    return _is_legacy_vtk(source) or "<VTKFile" in decode(source.head[:2000])


def _is_gmsh(source: Source) -> bool:
    return re.match(r"\s*(\$Comments.*?)?\$MeshFormat", decode(source.head), re.DOTALL) is not None


def _read_vtk(source: Source, options: ReadOptions) -> Model:
    if re.search(r'DATASET\s+POLYDATA|type="PolyData"', decode(source.head[:2000])):
        raise source.error(
            "it holds VTK polygonal data, which meshio does not read",
            "Save it from ParaView as STL, PLY or an unstructured grid (.vtu).",
        )
    return _read(source, "vtk" if _is_legacy_vtk(source) else "vtu")


def _read_gmsh(source: Source, options: ReadOptions) -> Model:
    return _read(source, "gmsh")


def _plain_data(source: Source, kind: str) -> bytes:
    """meshio reads text only as UTF-8 without a mark, and without spaces after a keyword."""
    if kind == "vtu":
        data = source.data()
        return data if b"<AppendedData" in data else re.sub(r"\A\s*<\?xml.*?\?>", "", decode(data)).encode()
    is_text = re.search(r"^(ASCII\s*$|\$MeshFormat\s+\S+\s+0)", decode(source.head[:2000]), re.I | re.M)
    return source.text().replace(" \n", "\n").encode() if is_text else source.data()


def _declared(data: bytes) -> Iterator[tuple[bytes, list[int]]]:
    binary = binary_counts(data)
    yield from binary.items()
    for *names, counts in _DECLARED.findall(data):
        if (name := b"".join(names)) not in binary and not (binary and name == b"Entities"):
            yield name, [int(word[:30]) for word in counts.split()]


def _check_counts(source: Source, data: bytes, kind: str) -> None:
    """meshio allocates what a file declares, and can wait for ever for the end of one that is cut short."""
    for name, counts in _declared(data):
        # Gmsh 4 gives its blocks first, and VTK the length of its list second.
        count = max(counts[: 2 if kind == "gmsh" else 1], default=0)
        is_cells = name in _OF_CELLS
        most, what = (limits.FACES, "declared cells") if is_cells else (limits.POINTS, "declared points")
        source.require_within(count, most, what)
        source.require_within(max(counts, default=0), 10 * limits.FACES, "declared entries")
        if kind != "vtu" and max(counts[:2], default=0) > source.size:
            raise source.error(f"it is cut short: it declares {max(counts[:2]):,} entries", "Copy it again.")
    ending = {"gmsh": b"$EndElements", "vtu": b"</VTKFile>"}.get(kind, b"")
    if kind == "vtk" and (types := re.search(rb"\nCELL_TYPES +(\d{1,30})", data)):
        # meshio keeps as many cells as it finds types for.
        rest, is_text = data[types.end() :], b"ASCII" in data[:400].upper()
        if int(types[1]) > (len(rest.split()) if is_text else len(rest) // 4):
            raise source.error("it is cut short within its cell types", "Copy it again.")
    if ending not in data:
        raise source.error(f"it is cut short: {ending.decode()} is missing", "Copy it again.")


def _read(source: Source, kind: str) -> Model:
    import meshio

    data = _plain_data(source, kind)
    try:
        _check_counts(source, data, kind)
        data, physical = without_entities(data) if kind == "gmsh" else (data, None)
        with (
            scratch_folder() as folder,
            warnings.catch_warnings(),
            contextlib.redirect_stderr(io.StringIO()),
        ):
            warnings.simplefilter("ignore")
            copy = folder / "mesh"
            copy.write_bytes(data)
            # Not meshio.read, which ends the process when it cannot read a file.
            return _surface(getattr(meshio, kind).read(copy), physical)
    except InputError:
        raise
    except Exception as error:  # meshio passes on whatever its parsers raise
        if "parametric nodes" in str(error):
            remedy = "Save it without them (Mesh.SaveParametric = 0)."
            raise source.error("its nodes have parametric coordinates, which are not read", remedy) from error
        title = "Gmsh" if kind == "gmsh" else "VTK"
        raise source.error(f"it is not a sound {title} file ({str(error)[:100] or 'damaged'})") from error


def _surface(mesh: Any, physical: Mapping[int, int] | None) -> Model:
    """The triangles of a mesh's surface cells, with Gmsh's physical names as parts.

    `physical` gives the group of each surface of a Gmsh 4 file. A mesh of volume cells alone gives its boundary.
    """
    triangles, groups = [np.empty((0, 3), int)], [np.empty(0, int)]
    tags = mesh.cell_data.get("gmsh:physical" if physical is None else "gmsh:geometrical")
    for index, block in enumerate(mesh.cells):
        if (shape := _shape(block)) in _CORNERS:
            corners = np.asarray(block.data, dtype=np.int64)[:, : _CORNERS[shape]]
            own = tags[index] if tags else np.zeros(len(corners), int)
            if physical is not None and len(own):
                own = np.full_like(own, physical.get(own[0], 0))
            for last in range(2, corners.shape[1]):
                triangles.append(corners[:, [0, last - 1, last]])
                groups.append(own)
    points = np.asarray(mesh.points, float)
    if len(triangles) == 1:
        return Model(points, _boundary(mesh))
    used, parts = np.unique(np.concatenate(groups), return_inverse=True)
    named = {entry[0]: name for name, entry in mesh.field_data.items() if tags and entry[1] == 2}
    return Model(
        points, np.concatenate(triangles), parts, tuple(named.get(tag, f"surface {tag}") for tag in used)
    )


def _shape(block: Any) -> str:
    """A cell's shape, whatever its order: its corners come first among its nodes."""
    return str(block.type).rstrip("0123456789")


def _boundary(mesh: Any) -> Integers:
    """The faces that belong to only one volume cell, as triangles."""
    sides = [
        np.asarray(block.data)[:, side]
        for block in mesh.cells
        for side in _VOLUME_FACES.get(_shape(block), ())
    ]
    triangles = [np.empty((0, 3), int)]
    for width in (3, 4):
        faces = np.concatenate(
            [np.empty((0, width), int), *(side for side in sides if side.shape[1] == width)]
        )
        _, first, counts = np.unique(np.sort(faces, axis=1), axis=0, return_index=True, return_counts=True)
        outer = faces[first[counts == 1]]
        triangles.append(outer if width == 3 else split_quads(outer))
    return np.concatenate(triangles)


def write_mesh(
    path: Path,
    kind: str,
    points: Floats,
    faces: Integers,
    point_fields: Mapping[str, Floats] | None = None,
    face_fields: Mapping[str, Floats] | None = None,
) -> None:
    """`kind` is "vtu", "vtk" or "gmsh"; `faces` are all lines, all triangles or all quadrilaterals."""
    import meshio

    fields = {name: [values] for name, values in (face_fields or {}).items()}
    if kind == "gmsh":
        fields |= {name: [np.ones(len(faces), int)] for name in ("gmsh:physical", "gmsh:geometrical")}
    cells = [({2: "line", 3: "triangle", 4: "quad"}[faces.shape[1]], faces)]
    mesh = meshio.Mesh(points, cells, point_data=dict(point_fields or {}), cell_data=fields)
    # The older versions of both are read by more programs.
    with contextlib.redirect_stderr(io.StringIO()):
        if kind == "gmsh":
            # With NumPy 2, meshio spells the values of fields wrongly in a text file.
            meshio.gmsh.write(path, mesh, fmt_version="2.2", binary=bool(point_fields or face_fields))
        else:
            mesh.write(path, file_format="vtk42" if kind == "vtk" else kind)


def _write(kind: str, hull: Hull, path: Path, options: WriteOptions) -> list[str]:
    write_mesh(
        path,
        "vtu" if kind == "vtk" and path.suffix.lower() == ".vtu" else kind,
        *whole_skin(hull, closed=options.closed),
    )
    return []


VTK = Format(
    "vtk",
    "VTK",
    (".vtk", ".vtu"),
    _is_vtk,
    _read_vtk,
    partial(_write, "vtk"),
    ("units", "closed"),
    needs_waterline=False,
)
GMSH = Format(
    "gmsh",
    "Gmsh",
    (".msh",),
    _is_gmsh,
    _read_gmsh,
    partial(_write, "gmsh"),
    ("units", "closed"),
    needs_waterline=False,
)
