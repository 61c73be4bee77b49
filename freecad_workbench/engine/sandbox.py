"""FreeCAD as a Flatpak or a Snap."""

from __future__ import annotations

import os
from pathlib import Path
from typing import Mapping, Sequence


def in_flatpak() -> bool:
    return bool(os.environ.get("FLATPAK_ID"))


def in_snap() -> bool:
    """The terminal of another Snap passes its own name on."""
    return os.environ.get("SNAP_NAME", "").startswith("freecad")


def on_the_host(command: Sequence[str], variables: Mapping[str, str]) -> list[str]:
    """From a Flatpak. The program ends with FreeCAD, and inherits the desktop's variables, not the sandbox's."""
    settings = [f"--env={name}={value}" for name, value in variables.items()]
    return ["flatpak-spawn", "--host", "--watch-bus", f"--directory={Path.home()}", *settings, *command]
