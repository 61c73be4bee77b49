"""The commands of the toolbar and the menu."""

from __future__ import annotations

from dataclasses import dataclass
from functools import partial
from typing import Callable

import FreeCAD
import FreeCADGui

from ..engine.setup import can_set_up
from ..errors import WorkbenchError
from ..panels.base import Panel, end_step
from ..views.base import icon
from ..widgets.dialogs import report
from . import actions, design


@dataclass(frozen=True)
class Command:
    name: str
    text: str
    icon: str
    tip: str
    action: Callable[[], None]
    needs_document: bool = True
    in_toolbar: bool = True

    def GetResources(self) -> dict[str, str]:
        return {"Pixmap": icon(self.icon), "MenuText": self.text, "ToolTip": self.tip}

    def IsActive(self) -> bool:
        ready = FreeCAD.ActiveDocument is not None or not self.needs_document
        return ready and not Panel.blocks_commands()

    def Activated(self) -> None:
        Panel.make_room()
        try:
            self.action()
        except WorkbenchError as error:
            end_step(kept=False)
            report(error)


GROUPS = (
    (
        Command(
            "Hullwright_Optimize",
            "Optimize",
            "optimize",
            "Find a shape with less resistance for the selected hull, at a draft and a speed",
            actions.optimize,
        ),
    ),
    (
        Command(
            "Hullwright_OpenHull",
            "Open a hull file...",
            "open-hull",
            "Bring in a hull from IGES, STEP, STL, offsets or panels, and see how it floats",
            actions.open_hull,
            needs_document=False,
        ),
        Command(
            "Hullwright_Hull",
            "Hull",
            "hull",
            "Make a hull of the selected faces, solid or mesh, and see its hydrostatics",
            actions.hull,
        ),
        Command(
            "Hullwright_Series60",
            "Sample: Series 60",
            "sample",
            "Add the Series 60 cargo ship, to try things on",
            partial(actions.sample, "series60"),
            needs_document=False,
        ),
        Command(
            "Hullwright_Wigley",
            "Sample: Wigley",
            "sample",
            "Add the Wigley hull, to try things on",
            partial(actions.sample, "wigley"),
            needs_document=False,
            in_toolbar=False,
        ),
        Command(
            "Hullwright_Ferry",
            "Sample: catamaran ferry",
            "sample",
            "Add a fast catamaran of 40 m, to try things on",
            partial(actions.sample, "ferry"),
            needs_document=False,
            in_toolbar=False,
        ),
        Command(
            "Hullwright_Combatant",
            "Parametric combatant",
            "combatant",
            "Add a combatant that is built from its variables",
            actions.combatant,
            needs_document=False,
        ),
    ),
    (
        Command(
            "Hullwright_Hydrostatics",
            "Hydrostatic table",
            "hydrostatics",
            "Add a spreadsheet of the hydrostatics over drafts and trims",
            actions.hydrostatic_table,
        ),
        Command(
            "Hullwright_Lines",
            "Lines plan",
            "lines",
            "Save the lines plan to scale, as DXF or SVG",
            actions.lines,
        ),
        Command("Hullwright_Panels", "Panels", "panels", "Show panels on the hull", actions.panels),
        Command(
            "Hullwright_Resistance",
            "Resistance",
            "resistance",
            "Solve for the resistance, the pressures and the waves",
            actions.resistance,
        ),
        Command(
            "Hullwright_Sensitivity",
            "Sensitivity map",
            "sensitivity",
            "Show where to push the shell in or out",
            actions.sensitivity,
        ),
    ),
    (
        Command(
            "Hullwright_DesignByHand",
            "Design by hand",
            "desk",
            "Drag control points or move sliders, and watch the resistance follow",
            design.design_by_hand,
        ),
        Command(
            "Hullwright_Compare",
            "Compare",
            "compare",
            "Lay the selected hulls, results and variants over each other",
            design.compare,
        ),
        Command(
            "Hullwright_Zebra",
            "Zebra stripes",
            "zebra",
            "Judge the fairness of a hull by stripes",
            partial(design.fairness, "Zebra along"),
        ),
        Command(
            "Hullwright_Curvature",
            "Curvature",
            "curvature",
            "Colour a hull by its curvature",
            partial(design.fairness, "Lengthwise curvature"),
        ),
    ),
    (
        Command(
            "Hullwright_Equipment",
            "Equipment from solids",
            "equipment",
            "Require the selected solids to fit in the hull",
            actions.equipment,
        ),
        Command(
            "Hullwright_Box",
            "Equipment box",
            "equipment-box",
            "Add a box that must fit in the hull",
            actions.box,
        ),
        Command(
            "Hullwright_ShapeChange",
            "Shape change",
            "shape-change",
            "Say how a study may change the hull",
            actions.shape_change,
        ),
        Command(
            "Hullwright_Study",
            "Study",
            "study",
            "Add a study: speeds, objectives, constraints and algorithm",
            actions.study,
        ),
        Command(
            "Hullwright_OpenStudy",
            "Open a study file...",
            "open-study",
            "Bring in a TOML study with its hull",
            actions.open_study,
            needs_document=False,
        ),
    ),
    (
        Command(
            "Hullwright_ExportCFD",
            "Export for CFD",
            "cfd",
            "Write the selected hull or result as a closed solid, an STL and an OpenFOAM case",
            actions.export_for_cfd,
        ),
        Command(
            "Hullwright_ClosedSolid",
            "Closed solid",
            "solid",
            "Add the selected hull or result as one closed solid, such as CfdOF needs",
            actions.closed_solid,
        ),
        Command(
            "Hullwright_Confirm",
            "Confirm with RANS",
            "confirm",
            "Check the gain of the selected result with OpenFOAM",
            actions.confirm,
        ),
    ),
)
REPAIR = Command(
    "Hullwright_Repair",
    "Repair the document...",
    "engine",
    "Make the objects work again, after the document was saved without the workbench",
    actions.repair,
    in_toolbar=False,
)
SET_UP = Command(
    "Hullwright_SetUp",
    "Set up the engine...",
    "engine",
    "Install the engine for this copy of the workbench",
    actions.set_up_engine,
    needs_document=False,
    in_toolbar=False,
)

# FreeCAD takes a command's category in Tools > Customize, and a module for macros to import, from the path of the
# file that adds it. This file's own would put `import __init__` in every macro.
_ADD_COMMAND = compile("FreeCADGui.addCommand(command.name, command)", "/Mod/Hullwright/FreeCAD.py", "exec")


def register() -> tuple[list[str], list[str]]:
    """Returns the entries of the toolbar and of the menu."""
    toolbar, menu = [], []
    for group in (*GROUPS, (REPAIR, SET_UP) if can_set_up() else (REPAIR,)):
        for command in group:
            exec(_ADD_COMMAND, {"FreeCADGui": FreeCADGui, "command": command})
        shown = [command.name for command in group if command.in_toolbar]
        toolbar += ["Separator", *shown] if shown else []
        menu += ["Separator", *(command.name for command in group)]
    return toolbar[1:], menu[1:]
