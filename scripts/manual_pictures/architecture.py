"""The folders and their layers, as pyproject.toml defines them."""

import tomllib
from typing import Any

from hullwright.app.report.style import SLATE
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import FancyBboxPatch

from .drawing import INK, ROOT, SAND, WATER, WIDTH, arrow


def box(
    axes: Axes, x: float, y: float, width: float, height: float, text: str, fill: str, **font: Any
) -> None:
    """Centred on (x, y)."""
    corner = (x - width / 2, y - height / 2)
    axes.add_patch(
        FancyBboxPatch(
            corner, width, height, boxstyle="round,pad=0,rounding_size=0.05", fc=fill, ec=SLATE, lw=0.6
        )
    )
    axes.text(x, y, text, ha="center", va="center", color=INK, **font)


FOLDERS = {
    "app": "commands, studies,\nruns and reports",
    "optimizer": "objectives, constraints\nand searches",
    "solver": "the flow and\nthe resistance",
    "formats": "reads and writes\nevery file",
    "occ_io": "the only user of\nOpen CASCADE",
    "geometry": "the hull and\nits shape",
}


def layers_of(folder: str) -> list[list[str]]:
    """The sub-packages of a folder, highest first. Those of one layer do not import each other."""
    contracts = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["tool"]["importlinter"]
    for contract in contracts["contracts"]:
        if contract.get("containers") == [f"hullwright.{folder}"]:
            return [layer.split(" | ") for layer in contract["layers"]]
    return []


def architecture() -> Figure:
    """In inches from the top left corner."""
    rows = {folder: layers_of(folder) for folder in FOLDERS}
    heights = [max(0.6, 0.1 + 0.25 * max(map(len, layers), default=0)) for layers in rows.values()]
    total = 1.25 + sum(heights) + 0.08 * len(heights)
    figure = Figure(figsize=(WIDTH, total))
    axes = figure.add_axes((0, 0, 1, 1), xlim=(0, WIDTH), ylim=(total, 0))
    axes.axis("off")
    users = ("FreeCAD workbench\n(freecad_workbench/)", "Command line", "Python script")
    for x, user in zip((2.0, 4.7, 7.4), users, strict=True):
        box(axes, x, 0.35, 2.0, 0.5, user, SAND)
        arrow(axes, (x, 0.6), (x, 1.2))
    axes.text(2.08, 0.9, "starts a separate process", va="center", color=SLATE)
    top = 1.2
    for (folder, layers), height in zip(rows.items(), heights, strict=True):
        middle = top + height / 2
        box(axes, 4.7, middle, 8.5, height, "", WATER)
        axes.text(0.55, middle, f"{folder}/", va="center", weight="bold", color=INK)
        axes.text(1.45, middle, FOLDERS[folder], va="center", color=INK, size=8.5)
        widths = [0.2 + 0.068 * max(map(len, layer)) for layer in layers]
        left = 2.95
        for number, (layer, width) in enumerate(zip(layers, widths, strict=True)):
            if number:
                arrow(axes, (left - 0.17, middle), (left - 0.01, middle), SLATE)
            for place, name in enumerate(layer):
                y = middle + 0.25 * (place - (len(layer) - 1) / 2)
                box(axes, left + width / 2, y, width, 0.21, name, "white", size=8.5)
            left += width + 0.18
        top += height + 0.08
    arrow(axes, (0.33, 1.2), (0.33, top - 0.08))
    axes.text(
        0.17, (1.2 + top) / 2, "imports only downward", rotation=90, ha="center", va="center", color=INK
    )
    return figure
