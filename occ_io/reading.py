"""IGES, STEP and BREP files to triangles and exact faces, on the file's own axes and in its own numbers.

Open CASCADE reads half a file without complaint, so each file is first checked to be whole. It is then loaded
in a child process only.
"""

import re
from collections import Counter
from collections.abc import Callable
from pathlib import Path

from ..errors import InputError
from ..geometry.detection.model import Model
from .isolation import ChildFailedError, isolated

MOST_BYTES = 500_000_000
MOST_FACES = 50_000
SECONDS = 120.0
SECONDS_PER_MEGABYTE = 10.0


def read_cad(
    path: Path,
    exclude: tuple[str, ...] = (),
    copy: Path | None = None,
    meanwhile: Callable[[], object] | None = None,
) -> Model:
    """The file's faces or, if it has none, its curves. Parts that `exclude` names are left out of `cad`.

    An unpacked or mended `copy` is read in its place, and messages still name `path`. This process calls
    `meanwhile` while the child reads.
    """
    file = copy or path
    data = _content(file)
    format = _whole_format(data, path)
    seconds = SECONDS + SECONDS_PER_MEGABYTE * len(data) / 1e6
    del data
    try:
        module = f"{__package__}.importing"
        return isolated(
            module, "load_model", file.absolute(), path, format, exclude, seconds=seconds, meanwhile=meanwhile
        )
    except ChildFailedError as failure:
        raise InputError.about(
            path,
            f"cannot be read: Open CASCADE {failure}, so the file is probably damaged.",
            "Export it again, in another CAD format or as a mesh.",
        ) from None


def _content(path: Path) -> bytes:
    try:
        if not path.is_file():
            raise InputError.about(
                path, f"{'is not a file' if path.exists() else 'does not exist'}.", "Check the name."
            )
        if path.stat().st_size > MOST_BYTES:
            raise InputError.about(
                path, f"is over {MOST_BYTES // 10**6} MB, the most for a CAD file.", "Export the hull alone."
            )
        return path.read_bytes()
    except OSError as error:
        raise InputError.about(
            path, f"cannot be opened: {error.strerror}.", "Check its permissions."
        ) from error


def _whole_format(data: bytes, path: Path) -> str:
    """Which of the three formats `data` has, if it is complete."""
    head, tail = data[:4096], data[-4096:].rstrip(b"\x00\x1a \t\r\n")
    if not data.strip():
        raise InputError.about(path, "is empty.", "Export or copy it again.")
    if b"ISO-10303-21" in head:
        format, whole = "step", b"END-ISO-10303-21" in tail
    elif b"CASCADE Topology V" in head:
        format, whole = "brep", re.search(rb"\*\s+[-+ie]\d+ \d+(\s+0)?$", tail) is not None
    elif re.search(rb"(?m)^.{72,75}[SG][ 0]{6}1", head):
        format, whole = "iges", _iges_is_whole(data, tail)
    else:
        raise InputError.about(path, "is not an IGES, STEP or BREP file.", "Export the hull in one of these.")
    if not whole:
        raise InputError.about(
            path, f"is truncated: part of the {format.upper()} data is missing.", "Copy or export it again."
        )
    return format


def _iges_is_whole(data: bytes, tail: bytes) -> bool:
    """The last line counts the lines of each section."""
    counts = re.search(rb"S *\d+G *\d+D *(\d{1,7})P *(\d{1,7}) *T", tail[-200:])
    if counts is None:
        return re.search(rb"T[ 0]{6}1$", tail) is not None
    lines = data.splitlines()
    if len(lines) < 3:
        lines = [data[start : start + 80] for start in range(0, len(data), 80)]
    found = Counter(line.rstrip()[-8:-7] for line in lines)
    return found[b"D"] >= int(counts[1]) and found[b"P"] >= int(counts[2])
