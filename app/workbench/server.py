"""The loop that answers requests, and the table of what can be asked."""

import importlib
import json
import os
import sys
import traceback
from contextlib import suppress
from pathlib import Path
from typing import Any

from ... import __version__
from ...errors import HullwrightError, explain
from ...occ_io.isolation import start_ahead
from . import PROTOCOL
from .channel import Channel

# Each is a function of that name in its module, which is imported when it is first needed.
QUESTIONS = {
    "hulls": ("inspect", "panels", "margin", "first_box", "combatant_variables", "combatant"),
    "exchange": ("sample", "import_hull", "export_hull", "equipment_file"),
    "handing_over": ("hydrostatic_table", "save_table", "export_lines", "closed_solid"),
    "lines": ("lines_sheet",),
    "shape_changes": ("shape_change", "preview"),
    "studies": ("schema", "default_study", "default_tables", "check_study", "save_study", "load_study"),
    "optimizing": ("design", "changes", "best_so_far", "warm_up"),
    "solver_options": ("solver_options",),
    "desk": ("desk_variables", "desk_shape", "desk_flow", "desk_slopes", "desk_guide", "desk_variant"),
    "comparing": ("compare_shapes",),
    "fairness": ("fairness",),
}
# These take a Channel first.
RUNS = {
    "flows": ("resistance", "sensitivity"),
    "exchange": ("cfd",),
    "optimizing": ("optimize",),
    "confirming": ("confirm",),
    "comparing": ("compare_flows",),
}


def serve() -> None:
    # Whatever a library or a worker prints goes to the log, and cannot spoil an event.
    events = os.fdopen(os.dup(1), "w", encoding="utf-8")
    os.dup2(2, 1)
    Channel(events).send("hello", protocol=PROTOCOL, version=__version__)
    start_ahead()
    for line in sys.stdin:
        request = json.loads(line)
        if request["stop_file"] is None:
            with suppress(Exception):  # The request that needs this will meet the same fault, and report it.
                _answer(request["operation"], request["arguments"], Channel(events))
            continue
        channel = Channel(events, Path(request["stop_file"]))
        try:
            channel.send("answer", value=_answer(request["operation"], request["arguments"], channel))
        except BrokenPipeError:
            return  # FreeCAD is gone.
        except Exception as error:
            channel.send("error", message=_message(error))


def _answer(operation: str, arguments: dict[str, Any], channel: Channel) -> Any:
    for table, first in ((QUESTIONS, ()), (RUNS, (channel,))):
        for module, operations in table.items():
            if operation in operations:
                function = getattr(importlib.import_module(f".{module}", __package__), operation)
                return function(*first, **arguments)
    raise HullwrightError(
        f"The engine, Hullwright {__version__}, does not know '{operation}'. Bring it to the workbench's version."
    )


def _message(error: Exception) -> str:
    if message := explain(error):
        return message
    cause = "".join(traceback.format_exception(error, limit=-3)).strip()
    return f"The engine met a fault of its own. Please report it, with the hull if you can.\n\n{cause}"
