"""The table of formats, and how one is chosen for a file."""

import difflib
import re
from collections.abc import Mapping
from pathlib import Path

from ..errors import InputError
from ..geometry.detection.model import Model
from ..messages import Message
from .cad import exchange_files, freecad
from .common.format import Format, ReadOptions
from .common.source import Source
from .foreign import foreign_by_content, foreign_by_suffix
from .meshes import field_meshes, triangle_files
from .meshes.stl_reading import fits_binary_stl
from .offsets import ghs, offset_table, shipflow, stations
from .panels import gdf, maps, nemoh, plot3d

# A file is read as the first that recognises it, so the formats with a signature come first.
FORMATS: Mapping[str, Format] = {
    entry.name: entry
    for entry in (
        exchange_files.IGES,
        exchange_files.STEP,
        exchange_files.BREP,
        freecad.FREECAD,
        field_meshes.VTK,
        field_meshes.GMSH,
        triangle_files.PLY,
        triangle_files.STL,
        triangle_files.OBJ,
        ghs.GHS,
        nemoh.NEMOH,
        maps.MAPS,
        shipflow.SHIPFLOW,
        stations.STATIONS,
        gdf.GDF,
        plot3d.PLOT3D,
        offset_table.TABLE,
        offset_table.POINTS,
    )
}
_TABLE_SUFFIXES = (*offset_table.TABLE.extensions, ".txt", ".tab", ".prn", ".xls", ".ods")
_TABLE_WORDS = re.compile(
    r"offset|station|waterline|breadth|\bWL|\bx\b.{1,12}\by\b.{1,12}\bz\b", re.IGNORECASE
)


def format_of_content(source: Source) -> Format:
    """A foreign format is refused by its name. Its suffix counts against tables only, which have no signature."""
    # The header of a binary STL file is free text, in which its exporter may name itself.
    if not fits_binary_stl(source) and (foreign := foreign_by_content(source)):
        raise foreign.refusal(source)
    for entry in FORMATS.values():
        if entry is offset_table.TABLE and (foreign := foreign_by_suffix(source)):
            raise foreign.refusal(source)
        if entry.recognises(source):
            return entry
    raise _unknown(source)


def read_source(source: Source, options: ReadOptions) -> Model:
    """Any text with rows of numbers is tried as a table. A table's advice is given only if it is meant as one."""
    entry = format_of_content(source)
    try:
        return entry.read(source, options)
    except InputError as error:
        if not error.message.options and (foreign := foreign_by_suffix(source)):
            raise foreign.refusal(source) from error
        if entry is offset_table.TABLE and not (error.message.options or _is_meant_as_table(source)):
            raise _unknown(source) from error
        raise


def _is_meant_as_table(source: Source) -> bool:
    suffix = source.path.suffix.lower()
    if suffix in _TABLE_SUFFIXES or not source.head_text:
        return True
    is_free = suffix == ".dat" or _by_extension(source.path) is None
    return is_free and _TABLE_WORDS.search(source.head_text[:2000]) is not None


def _unknown(source: Source) -> InputError:
    named = _by_extension(source.path)
    titles = ", ".join(entry.title for entry in FORMATS.values())
    remedy = f"Export the hull as one of: {titles}."
    if source.head_text and named is not offset_table.TABLE:
        remedy += " If it is an offset table, name it .csv."
    if named is not None:
        cause = f"its content is not what its extension stands for ({named.title}), nor any other hull format"
        return source.error(cause, remedy)
    return source.error("it is not a hull in a known format", remedy)


def format_to_write(path: Path, name: str | None) -> Format:
    names = ", ".join(FORMATS)
    if name is None:
        named = _by_extension(path)
        if named is None:
            raise InputError(
                Message(
                    "{path}: its extension names no format.",
                    "Give {option.format}, one of: {names}.",
                    path=path,
                    names=names,
                )
            )
        return named
    entry = FORMATS.get(name.lower()) or _by_extension(Path(f"hull.{name}"))
    if entry is None:
        nearest = difflib.get_close_matches(name.lower(), FORMATS, n=1)
        hint = f"Did you mean '{nearest[0]}'? " if nearest else ""
        raise InputError(
            Message(
                "There is no format '{name}'.",
                "{hint}Give {option.format} one of: {names}.",
                name=name,
                hint=hint,
                names=names,
            )
        )
    return entry


def _by_extension(path: Path) -> Format | None:
    return next((entry for entry in FORMATS.values() if path.suffix.lower() in entry.extensions), None)
