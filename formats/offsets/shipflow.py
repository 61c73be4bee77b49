"""SHIPFLOW offset files: named groups of stations from bow to stern, in rows of `x y z flag`."""

import re
from dataclasses import replace
from fnmatch import fnmatchcase
from pathlib import Path

import numpy as np

from ...errors import InputError
from ...files import write_text
from ...geometry.arrays import Floats
from ...geometry.detection.model import Model, Placement
from ...geometry.hull import Hull
from ...geometry.sections import waterlines
from ...messages import Message
from ..common import limits
from ..common.format import Format, ReadOptions, WriteOptions
from ..common.line_reader import LineReader, are_whole, format_rows
from ..common.nondimensional import unit_of_length
from ..common.source import Source
from ..common.upright import Upright
from ..lofting.loft import loft
from .cutting import offset_counts, require_monohull
from .offset_groups import Groups, offset_groups
from .shipflow_commands import (
    DEFAULT_FN,
    EXTENSION,
    Commands,
    FreeSurface,
    command_text,
    commands_beside,
    is_command_file,
    read_commands,
)

_STARTS_STATION, _ENDS_GROUP = 1, 9
_ROW = "x, y, z and a flag"


def _is_offset_file(source: Source) -> bool:
    lines = LineReader.of_head(source)
    lines.skip_title()
    rows = [lines.values(ahead) for ahead in range(4)]
    if any(len(row) != 4 for row in rows):
        return False
    flags = [row[3] for row in rows]
    return flags[0] == _STARTS_STATION and are_whole(flags) and max(flags) <= _ENDS_GROUP and 0 in flags


def _is_at_end(lines: LineReader) -> bool:
    """Comments may follow the word `end`. With a first station after it, it is the name of a group."""
    return bool(re.match(r"end\b", lines.peek(), re.IGNORECASE)) and lines.values(1)[3:] != [_STARTS_STATION]


def _read_groups(source: Source) -> list[tuple[str, list[Floats]]]:
    source.require_within(source.size, limits.TABLE_BYTES, "bytes")
    lines, name = LineReader(source), "hull"
    groups: list[tuple[str, list[Floats]]] = []
    while lines.remaining and not _is_at_end(lines):
        if len(lines.values()) < 3:
            name = lines.take_text("a group's name")
            continue
        rows = [lines.take_values(4, _ROW, exactly=True)]
        # A name may start with a digit, but only follows the end of a group.
        while len(lines.values()) > 2 or (rows[-1][3] != _ENDS_GROUP and re.match(r"[-+.\d]", lines.peek())):
            rows.append(lines.take_values(4, _ROW, exactly=True))
        if rows[0][3] != _STARTS_STATION:
            raise lines.error("a group starts here, but not with flag 1", back=len(rows))
        table = np.array(rows)
        groups.append((name, np.split(table[:, :3], np.flatnonzero(table[1:, 3] == _STARTS_STATION) + 1)))
    if not lines.remaining:
        raise source.error(
            "it is cut short: no line 'end' follows its last group", "Copy or export it again."
        )
    return groups


def _read(source: Source, options: ReadOptions) -> Model:
    warnings: tuple[str, ...] = ()
    if is_command_file(source):
        commands: Commands | None = (given := read_commands(source))
        if not given.offsets.is_file():
            missing = source.path.parent / given.offsets_name
            raise source.error(f"the offset file {missing} that it names is missing", "Put it there.")
        source = source.beside(given.offsets_name)
        if not _is_offset_file(source):
            raise source.error(
                f"it is not a SHIPFLOW offset file, though {given.source.path.name} names it as one"
            )
    elif commands := commands_beside(source):
        warnings = (f"The placement is taken from the command file {commands.source.path.name}.",)

    if commands is not None and commands.is_catamaran and not options.is_demihull:
        raise commands.source.error(
            "it describes a catamaran, and the place of its hulls is not read from it",
            Message("If the offsets are one symmetric hull, give {option.spacing}."),
        )
    groups = _read_groups(source)
    names = tuple(name for name, _ in groups)
    patterns = [pattern.casefold() for pattern in options.placement.exclude]
    kept = [group for name, group in groups if not any(fnmatchcase(name.casefold(), p) for p in patterns)]
    model = loft(source, kept)
    longest = max(kept, key=lambda group: abs(group[-1][0, 0] - group[0][0, 0]))
    stated = Placement(bow="-x" if longest[0][0, 0] < longest[-1][0, 0] else "+x", up="+z")
    unit = unit_of_length(float(np.ptp(model.vertices[:, 0])), options.placement)
    if commands is not None:
        unit, stated = _placed(commands, stated, unit)
        warnings += _unused_attitude(commands)
    # Excluded groups are already left out; the names only let them be known.
    parts = np.full(len(model.triangles), len(names))
    return replace(
        model, parts=parts, part_names=(*names, "offsets"), unit=unit, stated=stated, warnings=warnings
    )


def _placed(commands: Commands, stated: Placement, scale: float | None) -> tuple[float, Placement]:
    """The metres in one number of the offsets, and their placement. `scale` comes from the user's Lpp."""
    unit = scale or (commands.reflen / commands.lpp if commands.lpp and commands.reflen else 1.0)
    if commands.xaxd:
        stated = replace(stated, bow="-x" if commands.xaxd > 0 else "+x")
    waterline = None if commands.zori is None else commands.zori * unit
    return unit, replace(stated, lpp=commands.lpp and commands.lpp * unit, waterline=waterline)


def _unused_attitude(commands: Commands) -> tuple[str, ...]:
    """No source at hand gives the signs or the pivot of `ipos`, so to apply it would be a guess."""
    if not commands.attitude:
        return ()
    return (
        Message.of(
            f"The initial attitude of {commands.source.path.name}, ipos({commands.attitude}), is not applied: the hull "
            "floats as its offsets are drawn.",
            "For that attitude, export the offsets with the hull turned to it.",
        ),
    )


def _inputs(source: Source) -> list[Path]:
    commands = read_commands(source) if is_command_file(source) else commands_beside(source)
    return [commands.source.file, commands.offsets] if commands else []


def _write(hull: Hull, path: Path, options: WriteOptions) -> list[str]:
    require_monohull(hull, "SHIPFLOW offsets")
    if path.suffix.lower() == EXTENSION:
        raise InputError(f"{path.name} is the name of the command file. Name the offsets {path.stem}.shf.")
    groups, frame = offset_groups(hull, *offset_counts(options)), Upright.of(hull)
    text = ""
    for name, sections in groups.items():
        flags = np.concatenate([np.arange(len(section)) == 0 for section in sections]) * _STARTS_STATION
        flags[-1] = _ENDS_GROUP
        rows = np.column_stack([frame.place(np.concatenate(sections)), flags])
        text += f"{name}\n{format_rows(rows, '%14.7f %14.7f %14.7f %d')}"
    write_text(path, f"{text}end\n")
    surface = _free_surface(hull, groups, options.fn or DEFAULT_FN)
    commands = command_text(path.name, hull.name, hull.lpp, frame, _bodies(groups), surface)
    write_text(path.with_suffix(EXTENSION), commands)
    notes = [f"The offset groups are: {', '.join(groups)}."]
    if not options.fn:
        notes.append(
            Message("The command file asks for Fn {fn}.", "Give {option.fn} for another.", fn=DEFAULT_FN)
        )
    return notes


def _free_surface(hull: Hull, groups: Groups, fn: float) -> FreeSurface:
    stern = max(float(piece[:, 0].max()) for piece in waterlines(hull, [0.0])[0])
    piercing = [
        name
        for name, sections in groups.items()
        if any(section[:, 2].min() < 0 <= section[:, 2].max() + 1e-3 * hull.lpp for section in sections)
    ]
    return FreeSurface(fn, stern / hull.lpp, piercing or ["hull"])


def _bodies(groups: Groups) -> dict[str, tuple[int, int]]:
    """XMESH's stations and points for the groups that reach the water; a dry stern is wetted by its wave."""
    return {
        name: (len(sections), len(sections[0]) * 2 // 3 + 1)
        for name, sections in groups.items()
        if name != "bow" or min(section[0, 2] for section in sections) < 0
    }


SHIPFLOW = Format(
    "shipflow",
    "SHIPFLOW offsets",
    (".shf",),
    lambda source: is_command_file(source) or _is_offset_file(source),
    _read,
    _write,
    ("panels", "fn"),
    other_inputs=_inputs,
)
