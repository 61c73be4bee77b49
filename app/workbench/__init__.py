"""The engine's side of the FreeCAD workbench: `python -m hullwright.app.workbench`. It is no public interface.

It reads one JSON request a line, `{"operation", "arguments", "stop_file"}`, and writes one JSON event a line:
"hello" at its start, then for each request any "progress" and one "answer" or "error". Standard error is the
log. A run stops early when its stop file appears, and a request without one gets no answer. A "progress" whose
"keeps" is false says that nothing is lost if the engine is ended now. Points are in the numbers of the
hull's file, which are the document's millimetres.
"""

PROTOCOL = 2
"""Raised with every change that an older or newer workbench would misread."""
