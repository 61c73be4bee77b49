"""The sections of a Gmsh 4 file that meshio cannot be left alone with.

meshio fails where only some entities belong to a physical group, as in every file saved with `Mesh.SaveAll`.
So the entities are read here, and it gets the file without them.
"""

import re
import struct
from collections.abc import Iterator

_FORMAT = re.compile(rb"\$MeshFormat\s+(\S+)\s+([01])\s+([48])")
_SURFACE = 2


class _Numbers:
    """The numbers of one section, as text or binary. Their kinds are those of `struct`, with N for a count."""

    def __init__(self, section: bytes | memoryview, count_bytes: int | None) -> None:
        self._section, self._offset, self._count_bytes = section, 0, count_bytes
        self._words: Iterator[bytes] = iter(() if count_bytes else bytes(section).split())

    def take(self, kinds: str) -> list[int]:
        """Real numbers are passed over."""
        if self._count_bytes is None:
            words = [next(self._words, b"") for _ in kinds]
            return [int(word) for word, kind in zip(words, kinds, strict=True) if kind != "d"]
        layout = "=" + kinds.replace("N", "Q" if self._count_bytes == 8 else "I").replace("d", "8x")
        self._offset += struct.calcsize(layout)
        return list(struct.unpack_from(layout, self._section, self._offset - struct.calcsize(layout)))

    def take_list(self) -> list[int]:
        return [self.take("i")[0] for _ in range(self.take("N")[0])]


def _layout(data: bytes) -> tuple[bytes, int | None]:
    """The version, and the bytes in a count if the file is binary."""
    found = _FORMAT.search(data)
    return (found[1], int(found[3]) if found[2] == b"1" else None) if found else (b"", None)


def binary_counts(data: bytes) -> dict[bytes, list[int]]:
    """What a binary 4.1 file declares for its nodes and elements: blocks, entries, and the least and greatest tag."""
    version, count_bytes = _layout(data)
    if version != b"4.1" or not count_bytes:
        return {}
    starts = {name: re.search(rb"\$%s\r?\n" % name, data) for name in (b"Nodes", b"Elements")}
    return {
        name: _Numbers(memoryview(data)[start.end() :], count_bytes).take("NNNN")
        for name, start in starts.items()
        if start
    }


def without_entities(data: bytes) -> tuple[bytes, dict[int, int] | None]:
    """The file less its entities, and the first physical tag of each surface. None if it lists no entities."""
    version, count_bytes = _layout(data)
    section = re.search(rb"\$Entities[ \t\r]*\n(.*?)\$EndEntities\s*", data, re.DOTALL)
    if not version.startswith(b"4") or section is None:
        return data, None
    numbers, physical = _Numbers(section[1], count_bytes), {}
    for dimension, count in enumerate(numbers.take("NNNN")[: _SURFACE + 1]):
        for _ in range(count):
            (tag,) = numbers.take("iddd" if dimension == 0 and version == b"4.1" else "idddddd")
            groups = numbers.take_list()
            if dimension > 0:
                numbers.take_list()
            if dimension == _SURFACE and groups:
                physical[tag] = abs(groups[0])
    # Gmsh calls version 4.0 "4", which meshio would take for 4.1.
    head = re.sub(rb"(\$MeshFormat\s+4)(?=\s)", rb"\1.0", data[: section.start()])
    return head + data[section.end() :], physical
