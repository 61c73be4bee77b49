"""The SHIPFLOW command file that places an offset file and asks XMESH and XPAN for a run."""

import math
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path, PureWindowsPath

from ...errors import InputError
from ..common.decoding import number
from ..common.placement_title import title_name
from ..common.source import Source
from ..common.upright import Upright

EXTENSION = ".inp"
DEFAULT_FN = 0.25
_PER_WAVELENGTH = 25
_MOST_PER_LENGTH, _FEWEST_PER_LENGTH = 200, 40
_UPSTREAM = 0.5  # of Lpp: assumed for the count of stations, since the extent is left to XMESH
_KELVIN = math.tan(math.asin(1 / 3))


@dataclass(frozen=True)
class Commands:
    """`lpp` and `zori` are in the numbers of the offset file, and `reflen` is the ship's length in metres.

    `attitude` holds the arguments of `ipos` that are not zero.
    """

    source: Source
    offsets_name: str
    lpp: float | None
    reflen: float | None
    xaxd: float | None
    zori: float | None
    attitude: str
    is_catamaran: bool

    @property
    def offsets(self) -> Path:
        return self.source.file.parent / self.offsets_name


@dataclass(frozen=True)
class FreeSurface:
    """`stern` is the waterline's aft end in Lpp from the bow. `groups` are those that pierce the water."""

    fn: float
    stern: float
    groups: Sequence[str]


def is_command_file(source: Source) -> bool:
    return bool(re.search(r"^[ \t]*xflo", source.head_text, re.I | re.M)) and bool(_arguments(source, "offs"))


def _arguments(source: Source, command: str) -> dict[str, str]:
    """A command's arguments by the first four letters of their names."""
    code = re.sub(r'("[^"\n]*")|//.*|^[ \t]*/.*', lambda match: match[1] or "", source.head_text, flags=re.M)
    # Quoted text is matched only to be passed over. What follows the section's `end` is no command of it.
    code = re.split(r"(?mi)^[ \t]*end\b", re.split(r"(?mi)^[ \t]*xflo", code, maxsplit=1)[-1])[0]
    calls = re.findall(rf'"[^"\n]*"|\b{command}\w*\s*\(((?:"[^"\n]*"|[^()"])*)\)', code, re.I)
    call = next(filter(None, calls), "")
    pairs = re.findall(r'\b([a-z]\w*)(?:\s*=\s*("[^"]*"|\[[^\]]*\]|[^,\s]+))?', call, re.I)
    return {name[:4].lower(): value for name, value in pairs}


def read_commands(source: Source) -> Commands:
    hull_type = next(iter(_arguments(source, "hull")), "mono")
    if hull_type == "trim":
        raise source.error("it describes a trimaran", "Only monohulls and catamarans are supported.")
    arguments = _arguments(source, "vshi") | _arguments(source, "offs")
    values = {name: number(arguments[name]) for name in ("lpp", "refl", "xaxd", "zori") if name in arguments}
    for name, value in values.items():
        if value is None or (name in ("lpp", "refl") and value <= 0):
            raise source.error(f"{name}={arguments[name][:30]} is not a usable number")
    file = arguments.get("file", "").strip('"')
    if not 0 < len(file.encode()) < 256:
        raise source.error('its offs(...) command has no usable file="..."')
    # A path from another machine still finds the file beside its commands.
    if not (source.file.parent / file).is_file():
        file = PureWindowsPath(file).name
    lpp, reflen, xaxd, zori = (values.get(name) for name in ("lpp", "refl", "xaxd", "zori"))
    given = _arguments(source, "ipos").items()
    attitude = ", ".join(f"{name}={value[:20]}" for name, value in given if number(value.strip("[] ")) != 0)
    return Commands(source, file, lpp, reflen, xaxd, zori, attitude, hull_type == "cata")


def commands_beside(offsets: Source) -> Commands | None:
    """The command file with the same stem that names `offsets`, if there is one."""
    for path in (offsets.file.with_suffix(suffix) for suffix in (EXTENSION, "", ".cmd", ".txt")):
        if (
            path != offsets.file
            and path.is_file()
            and path.stat().st_size
            and is_command_file(source := offsets.beside(path.name))
        ):
            commands = read_commands(source)
            if commands.offsets.is_file() and commands.offsets.samefile(offsets.file):
                return commands
    return None


def command_text(
    offsets_name: str,
    title: str,
    lpp: float,
    frame: Upright,
    bodies: Mapping[str, tuple[int, int]],
    surface: FreeSurface,
) -> str:
    """`bodies` gives the stations and points with which XMESH is to panel each group."""
    if re.search(r'["\x00-\x1f]', offsets_name):
        raise InputError(f"{offsets_name!r} cannot be quoted in a command file. Choose a plainer name.")
    panelling = "".join(
        f'  body(grno={k}, offs="{name}", stat={along}, poin={around})\n'
        for k, (name, (along, around)) in enumerate(bodies.items(), 1)
    )
    return (
        "xflo\n"
        f'  titl(titl="{title_name(title)}")\n'
        "  prog(xmes, xpan)\n"
        "  hull(mono)\n"
        f'  offs(file="{offsets_name}", lpp={lpp:.8g}, xaxd={frame.aft:.0f}, ysig=1,\n'
        f"       xori={frame.fore_end + 0.0:.7f}, zori={frame.waterline + 0.0:.7f})\n"
        f"  vship(fn=[{surface.fn:.6g}], reflen={lpp:.8g})\n"
        "end\n\n"
        f"xmes\n{panelling}{_free_command(surface, list(bodies))}end\n\n"
        "xpan\n  cont(free, nonl)\nend\n"
    )


def _free_command(surface: FreeSurface, bodies: list[str]) -> str:
    """Without this group XPAN computes no waves. Its lengths are in Lpp, from the bow toward the stern."""
    wavelength = 2 * math.pi * surface.fn**2
    per_length = min(max(_PER_WAVELENGTH / wavelength, _FEWEST_PER_LENGTH), _MOST_PER_LENGTH)
    wake = min(max(1.5 * wavelength, 1.0), 3.0)
    width = 1.25 * _KELVIN * (surface.stern + wake)
    upstream, middle, downstream, across = (
        math.ceil(length * per_length) + 1 for length in (_UPSTREAM, surface.stern, wake, width / 2)
    )
    bordering = [str(k) for k, name in enumerate(bodies, 1) if name in surface.groups]
    return (
        f"  free(grno={len(bodies) + 1}, nbd2={len(bordering)}, ibd2=[{', '.join(bordering)}],\n"
        f"       xste={surface.stern:.4f}, xdow={surface.stern + wake:.4f}, y4si={-width:.4f},\n"
        f"       poin={across}, stau={upstream}, stam={middle}, stad={downstream})\n"
    )
