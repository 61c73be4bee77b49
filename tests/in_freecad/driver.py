"""Runs inside FreeCAD, and calls the functions that tests/freecad_process.py asks for."""

import importlib
import json
import os
import sys
import traceback
from pathlib import Path

import FreeCAD

sys.path.append(os.environ["HULLWRIGHT_CHECKS"])


def serve():
    with (Path.home() / "requests").open() as requests, (Path.home() / "answers").open("w") as answers:
        while request := json.loads(requests.readline() or "null"):
            module, function, arguments = request
            try:
                answer = {"value": getattr(importlib.import_module(module), function)(*arguments)}
            except Exception:
                answer = {"failure": traceback.format_exc()}
            print(json.dumps(answer), file=answers, flush=True)
    for name in FreeCAD.listDocuments():
        FreeCAD.closeDocument(name)


def serve_and_quit():
    from window import close_forgotten_dialogs, freecads_window, shrink

    shrink()
    with close_forgotten_dialogs():
        serve()
    freecads_window().close()


if FreeCAD.GuiUp:
    from PySide import QtCore

    QtCore.QTimer.singleShot(0, serve_and_quit)
else:
    serve()
