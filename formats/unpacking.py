"""Reads a hull's file in whatever format it has, from inside a compressed file or a zip archive if need be."""

from dataclasses import replace
from pathlib import Path

from ..errors import InputError
from ..files import scratch_folder
from ..geometry.detection.model import Model
from ..messages import Message
from .common import archives
from .common.format import ReadOptions
from .common.source import Source
from .foreign import foreign_by_content, foreign_by_suffix
from .registry import FORMATS, format_of_content, read_source

_DEEPEST = 2  # as for hull.stl.gz in a zip archive
_MOST_NAMED = 12


def read_unpacked(source: Source, options: ReadOptions, depth: int = 0) -> Model:
    if not _is_archive(source):
        return read_source(source, options)
    if depth == _DEEPEST:
        raise source.error("it is an archive inside other archives", "Unpack it first.")
    with scratch_folder() as folder:
        members = archives.unpack(source, folder)
        wanted = (options.object_name or "").casefold()
        named = [each for each in members if wanted == _name(each, source).casefold()] or [
            each for each in members if wanted == each.path.name.casefold()
        ]
        hull = _only_hull(source, named or members)
        model = read_unpacked(hull, replace(options, object_name=None) if named else options, depth + 1)
    note = f"The hull is read from {_name(hull, source)}, one of the archive's {len(members)} files."
    return model if named or len(members) == 1 else replace(model, warnings=(note, *model.warnings))


def _is_archive(source: Source) -> bool:
    """Workbooks, FreeCAD documents and several foreign formats are zip archives too."""
    if archives.is_compressed(source):
        return True
    return bool(source.members) and not (
        foreign_by_content(source) or any(entry.recognises(source) for entry in FORMATS.values())
    )


def _name(member: Source, archive: Source) -> str:
    return member.path.relative_to(archive.path).as_posix()


def _only_hull(archive: Source, members: list[Source]) -> Source:
    if len(members) == 1:
        return members[0]
    hulls, tables = _hulls(members)
    # Beside a file that can only be a hull, a table is more likely to hold its hydrostatics or test results.
    candidates = hulls or tables
    if len(candidates) == 1:
        return candidates[0]
    names = ", ".join(_name(member, archive) for member in (candidates or members)[:_MOST_NAMED])
    if candidates:
        raise archive.error(
            f"it holds {len(candidates)} files that could be the hull",
            Message("Give {option.object} one of: {names}.", names=names),
        )
    for member in members:
        foreign = foreign_by_content(member) or foreign_by_suffix(member)
        if foreign and foreign.holds_geometry:
            raise foreign.refusal(member)
    raise archive.error(
        f"it holds no hull in a known format, but {names or 'nothing'}", "Pack the hull's file."
    )


def _hulls(members: list[Source]) -> tuple[list[Source], list[Source]]:
    """The members that are hulls, less those that are read along with another, and those that are tables."""
    hulls: dict[Source, list[Path]] = {}
    tables = []
    for member in members:
        try:
            if archives.is_compressed(member):
                hulls[member] = []
            elif (entry := format_of_content(member)).name == "table":
                tables.append(member)
            else:
                hulls[member] = entry.other_inputs(member)
        except InputError:
            continue
    taken: set[Path] = set()
    separate = []
    for member in sorted(hulls, key=lambda member: -len(hulls[member])):
        if member.file not in taken:
            separate.append(member)
            taken.update(hulls[member])
    return separate, tables
