"""File > Import. A file that does not say enough, such as a table of offsets, gets a panel that asks."""

from __future__ import annotations

from typing import Any, Callable

import FreeCADGui

from ..errors import Cancelled, EngineMissing, WorkbenchError
from ..hull_files import import_hull, lines_picture
from ..macro import recorded
from ..views.base import look_at_hull
from ..widgets.dialogs import report, reporting
from ..widgets.schema_form import TableOfKeys, study_schema
from ..widgets.text import set_note
from .base import Panel
from .hull import HullPanel


def import_or_ask(filename: str, document: Any, importer: Callable[..., Any] = import_hull) -> None:
    """The File menu records its own line in a macro; another caller gives an `importer` that does."""
    try:
        hull = importer(filename, document)
    except (Cancelled, EngineMissing) as error:
        report(error)
    except WorkbenchError as error:
        with reporting():
            ImportPanel(filename, document, str(error)).show()
    else:
        look_at_hull(hull)
        if not FreeCADGui.Control.activeDialog():
            _panel_with_lines(hull).show()


def _panel_with_lines(hull: Any) -> HullPanel:
    with reporting():
        lines_picture(hull)
    return HullPanel(hull)


class ImportPanel(Panel):
    TITLE, ICON = "Import a hull", "hull"

    def __init__(self, filename: str, document: Any, cause: str) -> None:
        super().__init__(None, document)
        self.filename = filename
        table = next(
            option for option in study_schema()["properties"]["hull"]["anyOf"] if "properties" in option
        )
        self.options = TableOfKeys(table, lambda: None, hidden=("file", "object"))
        self.options.set({})
        self.add(self.options.widget)
        set_note(self.problem, cause)

    def accept(self) -> bool:
        try:
            hull = recorded("import_hull", self.filename, self.document, **self.options.table())
        except WorkbenchError as error:
            report(error)
            return False
        look_at_hull(hull)
        self.give_way_to(_panel_with_lines(hull))
        return True
