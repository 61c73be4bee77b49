"""STL files, a block at a time. trimesh needs about ten times a file's size in memory, and these are the largest."""

import io
import re
import struct
from collections.abc import Iterator

import numpy as np

from ...geometry.arrays import Floats, Integers
from ...geometry.detection.model import Model
from ...geometry.mesh.triangles import shared_corners
from ..common import limits
from ..common.decoding import decode
from ..common.format import ReadOptions
from ..common.source import Source

_HEADER = 84
_FACET = np.dtype([("normal", "<f4", 3), ("corners", "<f4", (3, 3)), ("attribute", "<u2")])
_BLOCK_FACETS = 100_000
_BLOCK_BYTES = 2**21
_SOLID = re.compile(r"^[ \t]*(end)?solid(.*)$", re.IGNORECASE | re.MULTILINE)
_VERTEX = re.compile(r"vertex((?:\s+[-+.,\d]\S*)+)")
_COPY_AGAIN = "Copy or export it again."


def _declared_facets(source: Source) -> int:
    return int(struct.unpack_from("<I", source.head, _HEADER - 4)[0]) if source.size >= _HEADER else 0


def fits_binary_stl(source: Source) -> bool:
    return source.size == _HEADER + _FACET.itemsize * _declared_facets(source)


def _is_binary(source: Source) -> bool:
    """Binary STL has no signature: its length fits its count, or it is binary and has the extension."""
    is_binary = not source.head_text and not source.members
    return fits_binary_stl(source) or (is_binary and source.path.suffix.lower() == ".stl")


def is_stl(source: Source) -> bool:
    return _is_binary(source) or bool(re.match(r"\s*solid.*\s*(facet|endsolid)", source.head_text, re.I))


def read_stl(source: Source, options: ReadOptions) -> Model:
    solids: list[str] = []
    points: list[Floats] = [np.empty((0, 3))]
    triangles: list[Integers] = [np.empty((0, 3), int)]
    point_count = triangle_count = 0
    for solid, corners in _binary_blocks(source) if _is_binary(source) else _text_blocks(source):
        distinct, index = shared_corners(corners)
        triangles.append(index.reshape(-1, 3) + point_count)
        points.append(distinct)
        solids.append(solid)
        point_count, triangle_count = point_count + len(distinct), triangle_count + len(index) // 3
        source.require_within(triangle_count, limits.FACES, "triangles")
    names = {name: number for number, name in enumerate(dict.fromkeys(solids))}
    if len(names) < 2:
        return Model(np.concatenate(points), np.concatenate(triangles))
    parts = np.repeat([names[solid] for solid in solids], [len(each) for each in triangles[1:]])
    return Model(np.concatenate(points), np.concatenate(triangles), parts, tuple(names))


def _binary_blocks(source: Source) -> Iterator[tuple[str, Floats]]:
    declared, room = _declared_facets(source), max(source.size - _HEADER, 0) // _FACET.itemsize
    if room < declared or not declared:
        raise source.error(
            f"as a binary STL file it declares {declared:,} triangles and has room for {room:,}, "
            "so it is cut short or is not STL",
            _COPY_AGAIN,
        )
    source.require_within(declared, limits.FACES, "triangles")
    for start in range(0, declared, _BLOCK_FACETS):
        count = min(_BLOCK_FACETS, declared - start)
        facets = np.fromfile(source.file, _FACET, count, offset=_HEADER + start * _FACET.itemsize)
        with np.errstate(invalid="ignore"):
            corners = facets["corners"].astype(float)
        yield "", corners.reshape(-1, 3)


def _text_blocks(source: Source) -> Iterator[tuple[str, Floats]]:
    """The corners in each stretch of the text, with the name of their solid."""
    name, is_open, done = "", False, 0
    for text in _whole_facets(source):
        pieces = _SOLID.split(text) if "solid" in text.lower() else [text]
        for place in range(0, len(pieces), 3):
            if place:
                is_open = not pieces[place - 2]
                name = pieces[place - 1].strip() if is_open else name
            if len(corners := _corners(source, pieces[place].lower(), done)):
                done += len(corners) // 3
                yield name, corners
    if is_open or pieces[-1].strip():
        raise source.error("it is cut short: the last line is not 'endsolid'", _COPY_AGAIN)


def _whole_facets(source: Source) -> Iterator[str]:
    """The text in stretches that end between facets."""
    is_wide = b"\0" in source.head[:8]
    with io.BytesIO(source.text().encode()) if is_wide else source.file.open("rb") as file:
        rest = b""
        while block := file.read(_BLOCK_BYTES):
            rest += block
            if (last := rest.lower().rfind(b"endfacet")) >= 0:
                end = last + len(b"endfacet")
                yield decode(rest[:end])
                rest = rest[end:]
            elif len(rest) > 2 * _BLOCK_BYTES:
                raise source.error("it is not a sound STL file: its facets do not end")
        yield decode(rest)


def _corners(source: Source, text: str, done: int) -> Floats:
    """`done` facets come before this text. Some exporters write numbers with the decimal comma of their locale."""
    facets, vertices = text.count("endfacet"), _VERTEX.findall(text)
    if not facets and not vertices:
        return np.empty((0, 3))
    words = "".join(vertices).replace(",", ".").split()
    if len(vertices) == 3 * facets and len(words) == 9 * facets:
        try:
            return np.array(words, float).reshape(-1, 3)
        except ValueError as error:
            raise source.error(f"it is not a sound STL file ({str(error)[:100]})") from error
    counts = [[len(vertex.split()) for vertex in _VERTEX.findall(facet)] for facet in text.split("endfacet")]
    wrong = next(number for number, count in enumerate(counts) if count != [3, 3, 3] or number == facets)
    if wrong == facets:
        raise source.error(f"it is cut short within its facet {done + wrong + 1:,}", _COPY_AGAIN)
    raise source.error(f"its facet {done + wrong + 1:,} does not have three corners of three numbers")
