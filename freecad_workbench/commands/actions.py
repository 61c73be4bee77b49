"""What each command does: make an object from the selection, and open its panel."""

from __future__ import annotations

from functools import partial
from typing import Any

import FreeCAD
import FreeCADGui

from .. import selection
from ..errors import WorkbenchError
from ..macro import recorded
from ..objects.base import is_a, users_of
from ..objects.combatant import combatant_of
from ..objects.confirmation import Confirmation
from ..objects.hull import Hull
from ..objects.resistance import speed_table
from ..objects.result import Result
from ..objects.study import Study
from ..objects.subjects import bring_forward
from ..objects.variant import Variant
from ..panels.base import Panel, begin_step
from ..panels.cfd import CfdPanel
from ..panels.confirmation import ConfirmationPanel, confirmation_panel
from ..panels.equipment import EquipmentPanel
from ..panels.handing_over import ClosedSolidPanel, HydrostaticTablePanel, LinesPanel
from ..panels.hull import HullPanel
from ..panels.importing import import_or_ask
from ..panels.optimize import OptimizePanel
from ..panels.resistance import ResistancePanel, SensitivityPanel
from ..panels.shape_change import ShapeChangePanel
from ..panels.simple import CombatantPanel, PanelsPanel
from ..panels.study import STUDY_FILES, StudyPanel
from ..sources import as_links, geometry_of, without_elements
from ..views.base import look_at_hull
from ..widgets.dialogs import choose_file, tell
from ..widgets.engine_setup import SetupDialog
from ..widgets.repair_offer import offer_repair

_SELECT_A_HULL = (
    "Nothing is selected. Select the hull's faces, solid or mesh in the tree, or add a sample hull."
)


def _document() -> Any:
    if FreeCAD.ActiveDocument is None:
        FreeCADGui.doCommand("App.newDocument()")
    return FreeCAD.ActiveDocument


def _hull() -> Any:
    """Geometry that is selected but is no hull yet, such as a result, becomes one."""
    geometry = selection.selected_geometry()
    if geometry and not selection.selected_hull():
        if len(geometry) == 1 and is_a(geometry[0][0], Result):
            return recorded("add_hull", geometry[0][0], Label=f"Hull of {geometry[0][0].Label}")
        raise WorkbenchError(
            f"'{geometry[0][0].Label}' is not a hull yet. Press Hull first, to say how it floats."
        )
    return bring_forward(selection.the_hull())


def _add_to_hull(panel: type[Panel], function: str) -> None:
    begin_step(panel.TITLE)
    panel(recorded(function, _hull())).show()


def sample(name: str) -> None:
    document = _document()
    begin_step(HullPanel.TITLE)
    made = recorded("add_sample", document, name)
    look_at_hull(made)
    HullPanel(made).show()


def combatant() -> None:
    document = _document()
    begin_step(CombatantPanel.TITLE)
    made = recorded("add_combatant", document)
    look_at_hull(made)
    CombatantPanel(combatant_of(made)).show()


def open_hull() -> None:
    if path := choose_file("Open a hull", "Hull files (*)"):
        import_or_ask(path, _document(), partial(recorded, "import_hull"))


def hull() -> None:
    if existing := selection.selected_hull():
        HullPanel(existing).show()
    elif geometry := selection.selected_geometry() or selection.only_geometry():
        geometry_of(geometry)
        HullPanel(source=geometry).show()
    else:
        raise WorkbenchError(_SELECT_A_HULL)


def hydrostatic_table() -> None:
    _add_to_hull(HydrostaticTablePanel, "add_hydrostatic_table")


def lines() -> None:
    LinesPanel(_hull()).show()


def closed_solid() -> None:
    _add_to_hull(ClosedSolidPanel, "add_closed_solid")


def confirm() -> None:
    """What is selected, or else the newest result."""
    for obj in selection.selected() or reversed(FreeCAD.ActiveDocument.Objects):
        if is_a(obj, Confirmation) or (is_a(obj, Result) and not is_a(obj, Variant)):
            (confirmation_panel if is_a(obj, Result) else ConfirmationPanel)(obj).show()
            return
    raise WorkbenchError("RANS checks the result of a study. Select one, or press Optimize first.")


def panels() -> None:
    _add_to_hull(PanelsPanel, "add_panels")


def resistance() -> None:
    begin_step(ResistancePanel.TITLE)
    subject = _hull()
    speed = selection.known_speed(subject)
    made = recorded("add_resistance", subject, Speeds=[speed["Speed"]], SpeedUnit=speed["SpeedUnit"])
    ResistancePanel(made).show()


def sensitivity() -> None:
    begin_step(SensitivityPanel.TITLE)
    subject = _hull()
    SensitivityPanel(recorded("add_sensitivity", subject, **selection.known_speed(subject))).show()


def equipment() -> None:
    subject = selection.the_hull()
    own = without_elements(as_links(subject.Source))
    solids = [link for link in without_elements(selection.selected_geometry()) if link not in own]
    if not solids:
        raise WorkbenchError(
            "No equipment is selected. Select the solids that must fit in the hull, or add a box."
        )
    begin_step(EquipmentPanel.TITLE)
    EquipmentPanel(recorded("add_equipment", subject, solids)).show()


def box() -> None:
    _add_to_hull(EquipmentPanel, "add_box")


def shape_change() -> None:
    _add_to_hull(ShapeChangePanel, "add_shape_change")


def study() -> None:
    begin_step(StudyPanel.TITLE)
    subject = _hull()
    condition = speed_table(selection.known_speed(subject))
    StudyPanel(recorded("add_study", subject, conditions=[condition])).show()


def open_study() -> None:
    if path := choose_file("Open a study", STUDY_FILES):
        document = _document()
        begin_step(StudyPanel.TITLE)
        made = recorded("load_study", path, document)
        look_at_hull(made.Hull)
        StudyPanel(made).show()


def optimize() -> None:
    """The study that is selected, or that of the selected result or of the hull; otherwise the short way."""
    studies = [obj for obj in selection.selected() if is_a(obj, Study)]
    geometry = selection.selected_geometry() or selection.only_geometry()
    results = [obj for obj in selection.selected() if is_a(obj, Result)]
    if results and results[0].Study and not selection.selected_hull():
        StudyPanel(results[0].Study).show()
    elif geometry and not selection.selected_hull():
        geometry_of(geometry)
        OptimizePanel(source=geometry).show()
    elif not selection.hulls():
        raise WorkbenchError(_SELECT_A_HULL)
    elif studies := studies or users_of(selection.the_hull(), Study):
        StudyPanel(studies[-1]).show()
    else:
        OptimizePanel(selection.the_hull()).show()


def export_for_cfd() -> None:
    """What is selected; or else the newest result, which is what a user has come for."""
    offered = [obj for obj in FreeCAD.ActiveDocument.Objects if is_a(obj, Hull) or is_a(obj, Result)]
    results = [obj for obj in selection.selected() or reversed(offered) if is_a(obj, Result)]
    CfdPanel(results[0] if results else _hull(), offered).show()


def repair() -> None:
    if not offer_repair(FreeCAD.ActiveDocument):
        tell("This document needs no repair.")


def set_up_engine() -> None:
    SetupDialog().exec_()
