"""From a file in any format to a hull."""

import math
from dataclasses import replace
from pathlib import Path

from ..errors import InputError
from ..geometry.catamaran import AnyHull, as_catamaran
from ..geometry.detection.model import Model, Placement
from ..geometry.detection.placement import place
from ..geometry.hull import Hull
from ..messages import Message, Setting
from .common.archives import unpacked_name
from .common.faces import require_sound
from .common.format import ReadOptions
from .common.source import Source
from .unpacking import read_unpacked


def load_model(path: Path | str, options: ReadOptions | None = None) -> Model:
    """The triangles of any file, on its own axes and in its own numbers, not yet taken for a hull."""
    source = Source(Path(path))
    model = read_unpacked(source, options or ReadOptions())
    require_sound(source, model.vertices, model.triangles)
    return model


def load_hull(
    path: Path | str,
    placement: Placement | None = None,
    *,
    beam: float | None = None,
    object_name: str | None = None,
    spacing: float | None = None,
    needs_waterline: bool = True,
) -> Hull:
    """Read a hull, detecting the format from the content. What `placement` leaves open is detected.

    `beam`, in metres, scales offsets that are fractions of it. `object_name` is the name or label of the hull
    in a FreeCAD document. Without `needs_waterline`, a file that does not give its draft is read all the same.
    For `spacing`, see `with_spacing`.
    """
    if beam is not None and not 0 < beam < math.inf:
        raise InputError.about(
            path,
            Message("cannot have {beam}.", beam=Setting("beam", beam)),
            "Give a positive number of metres.",
        )
    path, placement = Path(path), placement or Placement()
    model = load_model(path, ReadOptions(placement, beam, object_name, spacing is not None))
    hull = place(model, placement, unpacked_name(path).stem, path, needs_waterline=needs_waterline)
    return with_spacing(hull, spacing)


def with_spacing(hull: AnyHull, spacing: float | None) -> AnyHull:
    """A catamaran of two such hulls, with their exact faces. Without a `spacing` in metres, the hull itself."""
    if spacing is None:
        return hull
    catamaran = as_catamaran(hull, spacing)
    if catamaran is hull or hull.cad is None:
        return catamaran
    from ..occ_io.twin_faces import twin_faces

    return replace(catamaran, cad=twin_faces(hull, spacing))
