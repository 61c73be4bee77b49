"""STL, OBJ and PLY. trimesh reads the last two."""

import io
import logging
import re
import warnings
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from ...errors import InputError
from ...geometry.detection.model import Model
from ...geometry.hull import Hull
from ...messages import prefixed
from ..common import limits
from ..common.decoding import decode
from ..common.faces import join_meshes, whole_skin
from ..common.format import Format, ReadOptions, WriteOptions
from ..common.source import Source
from .stl_reading import is_stl, read_stl

_COPY_AGAIN = "Copy or export it again."


def _decimal_points(text: str) -> str:
    """Some exporters write numbers in the user's locale. These formats have no other use for a comma."""
    return re.sub(r"(?<=\d),(?=\d)", ".", text) if "," in text else text


def _is_obj(source: Source) -> bool:
    return re.search(r"^[ \t]*v([ \t]+[-+.,\deE]+){3}", source.head_text, re.MULTILINE) is not None


def _read_obj(source: Source, options: ReadOptions) -> Model:
    text = _decimal_points(source.text()).replace("\t", " ")
    source.require_within(text.count("\nf "), limits.FACES, "faces")
    # trimesh keeps objects apart, and designers name parts by either keyword.
    text = re.sub(r"^ *[og] +", "o ", text, flags=re.MULTILINE)
    return _load(source, text.encode(), "obj", skip_materials=True, group_material=False, split_objects=True)


def _is_ply(source: Source) -> bool:
    return re.match(r"\s*ply\s+(format|comment)", decode(source.head[:200])) is not None


def _declared_elements(source: Source, header: str) -> dict[str, int]:
    found = re.findall(r"(?m)^\s*element\s+(\S+)\s+(\d{1,30})", header)
    for name, count in ((name, int(count)) for name, count in found):
        most = limits.FACES if name == "face" else limits.POINTS
        source.require_within(count, most, f"declared '{name}' elements")
        if count > source.size:
            raise source.error(f"it is cut short: it declares {count:,} '{name}' elements", _COPY_AGAIN)
    return {name: int(count) for name, count in found}


def _read_ply(source: Source, options: ReadOptions) -> Model:
    _declared_elements(source, decode(source.head).partition("end_header")[0])
    is_text = re.search(r"format\s+ascii", source.head_text) is not None
    data = _decimal_points(source.text()).lstrip().encode() if is_text else source.data()
    head, end, body = data.partition(b"end_header")
    if not end:
        raise source.error("it is cut short within its header", _COPY_AGAIN)
    header = re.sub(r"(?m)^(comment.*|obj_info.*|\s*)\n", "", head.decode("latin-1"))
    declared = _declared_elements(source, header)
    model = _load(source, header.encode() + end + body, "ply", skip_materials=True, fix_texture=False)
    if len(model.triangles) < declared.get("face", 0):
        raise source.error(f"it is cut short: it declares {declared['face']:,} faces", _COPY_AGAIN)
    return model


def _load(source: Source, data: bytes, kind: str, **keywords: Any) -> Model:
    import trimesh

    logging.getLogger("trimesh").setLevel(logging.CRITICAL)
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            loaded = trimesh.exchange.load.mesh_loaders[kind](io.BytesIO(data), file_type=kind, **keywords)
            parts = {
                str(name): (
                    np.asarray(part["vertices"], float),
                    trimesh.geometry.triangulate_quads(part["faces"]),
                )
                for name, part in loaded.get("geometry", {"": loaded}).items()
                if len(part.get("faces", ()))
            }
            if not parts:
                return Model(np.empty((0, 3)), np.empty((0, 3), int))
            points, triangles = join_meshes(list(parts.values()))
    except Exception as error:  # trimesh has no error type of its own
        raise source.error(f"it is not a sound {kind.upper()} file ({str(error)[:100]})") from error
    if len(parts) == 1:
        return Model(points, triangles)
    owners = np.repeat(np.arange(len(parts)), [len(faces) for _, faces in parts.values()])
    return Model(points, triangles, owners, tuple(parts))


def _write(kind: str, hull: Hull, path: Path, options: WriteOptions) -> list[str]:
    import trimesh

    trimesh.Trimesh(*whole_skin(hull, closed=options.closed), process=False).export(path, file_type=kind)
    return []


def _write_stl(hull: Hull, path: Path, options: WriteOptions) -> list[str]:
    """STL goes to meshers and printers, which need it watertight, so it is closed whenever it can be."""
    from ...geometry.closed_hull import close_hull
    from .closed_stl import write_closed_stl

    try:
        closed = close_hull(hull)
    except InputError as error:
        if options.closed:
            raise
        return [*_write("stl", hull, path, options), prefixed("The skin is written open. ", error.message)]
    write_closed_stl(closed, hull.frame.to_file(closed.vertices), path)
    return []


STL = Format(
    "stl", "STL", (".stl",), is_stl, read_stl, _write_stl, ("units", "closed"), needs_waterline=False
)
OBJ = Format(
    "obj",
    "Wavefront OBJ",
    (".obj",),
    _is_obj,
    _read_obj,
    partial(_write, "obj"),
    ("units", "closed"),
    needs_waterline=False,
)
PLY = Format(
    "ply",
    "PLY",
    (".ply",),
    _is_ply,
    _read_ply,
    partial(_write, "ply"),
    ("units", "closed"),
    needs_waterline=False,
)
