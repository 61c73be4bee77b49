"""The `hullwright` command. Its modules import the engine inside their functions, to keep `--help` quick."""

import atexit
import gc
import os
import signal
import sys
from pathlib import Path
from typing import Annotated

import typer

from ... import __version__
from .combatant_command import combatant
from .command import as_command, prepare_to_read
from .confirm_command import confirm
from .hull_commands import convert, inspect, lines, openfoam
from .optimize_commands import export, optimize
from .resistance_commands import resistance, wave_cut
from .setup_commands import install, samples, uninstall

COMMANDS = (
    inspect,
    lines,
    convert,
    resistance,
    wave_cut,
    optimize,
    export,
    confirm,
    openfoam,
    combatant,
    samples,
)


def _show_version(asked: bool) -> None:
    if asked:
        typer.echo(f"hullwright {__version__}")
        raise typer.Exit


def _hullwright(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, is_eager=True, help="Print the version.")
    ] = False,
) -> None:
    """Ship hull optimisation, a panel solver and a format toolkit.

    Exit status: 0 done, 2 bad input, 3 not converged or no feasible design.
    """


def _group() -> typer.Typer:
    return typer.Typer(
        no_args_is_help=True,
        add_completion=False,
        rich_markup_mode=None,
        pretty_exceptions_enable=False,
        context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 110},
    )


def build() -> typer.Typer:
    app, freecad = _group(), _group()
    app.callback()(_hullwright)
    for function in COMMANDS:
        app.command()(as_command(function))
    for action in (install, uninstall):
        freecad.command()(as_command(action))
    app.add_typer(freecad, name="freecad", help="Add the workbench to FreeCAD, or remove it.")
    return app


def main() -> None:
    # Whatever a C library or a child process prints goes to standard error, and cannot spoil the JSON.
    sys.stdout = os.fdopen(os.dup(1), "w", encoding=sys.stdout.encoding, errors="backslashreplace")
    os.dup2(2, 1)
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    if len(sys.argv) > 2:  # the file is usually the command's first argument
        prepare_to_read(Path(sys.argv[2]))
    atexit.register(gc.freeze)  # or Python would search all of numba and SciPy for garbage before it ends
    build()(prog_name="hullwright")
