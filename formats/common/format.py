"""What a file format provides, and the options that its reader and writer are given."""

from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path

from ...geometry.detection.model import Model, Placement, Units
from ...geometry.hull import Hull
from .source import Source


@dataclass(frozen=True)
class ReadOptions:
    """`beam` is in metres, for offsets in fractions of it. `object_name` is for FreeCAD documents.

    `is_demihull` says that the caller will make a catamaran of what is read.
    """

    placement: Placement = field(default_factory=Placement)
    beam: float | None = None
    object_name: str | None = None
    is_demihull: bool = False


@dataclass(frozen=True)
class WriteOptions:
    """See `save_hull`."""

    panels: tuple[int, int] | None = None
    clustering: float = 0.8
    single_grid: bool = True
    closed: bool = False
    fn: float | None = None
    units: Units | None = None


Reader = Callable[[Source, ReadOptions], Model]
Writer = Callable[[Hull, Path, WriteOptions], list[str]]
"""Writes the path, and any companion beside it, in a scratch folder. Returns notes for the user."""


@dataclass(frozen=True)
class Format:
    """`takes` names the fields of `WriteOptions` that the writer uses.

    `needs_waterline` is false where what is written does not depend on the draft. `other_inputs` gives the
    files that are read along with one.
    """

    name: str
    title: str
    extensions: tuple[str, ...]
    recognises: Callable[[Source], bool]
    read: Reader
    write: Writer
    takes: tuple[str, ...] = ()
    needs_waterline: bool = True
    other_inputs: Callable[[Source], list[Path]] = lambda source: []
