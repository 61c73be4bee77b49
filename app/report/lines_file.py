"""What `inspect --out` writes: the sheet of a hull as it was read."""

import re
from pathlib import Path

from ...errors import InputError
from ...files import refuse_overwriting, staged
from ...geometry.hull import Hull

_KINDS = (".png", ".svg", ".pdf")
_IN_A_FOLDER = "lines.png"


def picture_file(out: Path) -> Path:
    """`out` is a picture's name, or else a folder."""
    if not out.is_dir() and out.suffix.lower() in _KINDS:
        return out
    if not out.is_dir() and re.fullmatch(r"\.[A-Za-z]{3,4}", out.suffix):
        raise InputError.about(
            out,
            "is no kind of picture that can be drawn.",
            f"End the name in {', '.join(_KINDS)}, or give a folder.",
        )
    return out / _IN_A_FOLDER


def write_lines_sheet(hull: Hull, path: Path, title: str | None = None) -> None:
    from .lines_sheet import lines_sheet
    from .style import house_style

    refuse_overwriting(path, [hull.path])
    with house_style(), staged(path) as scratch:
        lines_sheet(hull, title).savefig(scratch)
