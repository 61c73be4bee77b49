"""FreeCAD documents: read one object, and write a copy of the document with a hull added."""

import re
import shutil
import zipfile
from dataclasses import replace
from pathlib import Path
from xml.sax.saxutils import quoteattr

from ...errors import errors_worded
from ...files import scratch_folder
from ...geometry.detection.model import Model
from ...geometry.hull import Hull
from ...messages import Message
from ..common.format import Format, ReadOptions, WriteOptions
from ..common.source import Source
from ..meshes import triangle_files
from . import exchange_files
from .freecad_process import run_job

_MILLIMETRE = 0.001
_VIEWS = "GuiDocument.xml"
_NO_VIEWS = (
    '<?xml version="1.0" encoding="utf-8"?>\n<Document SchemaVersion="1">\n'
    '<ViewProviderData Count="0">\n</ViewProviderData>\n<Camera settings=""/>\n</Document>\n'
)


def _recognises(source: Source) -> bool:
    return "Document.xml" in source.members


def _read(source: Source, options: ReadOptions) -> Model:
    with scratch_folder() as folder:
        document = _copy(source, folder)
        answer = run_job(folder, source.path, task="extract", document=document, object=options.object_name)
        labels = ", ".join(repr(label) for label in answer["labels"][:30])
        if not labels:
            raise source.error("the document holds no shape or mesh", "Add the hull to it.")
        if "file" not in answer:
            raise source.error(
                f"it has no shape named {options.object_name!r}",
                Message("Give {option.object} one of: {labels}.", labels=labels),
            )
        extracted = folder / answer["file"]
        label = f"{answer['label']!r} in {source.path}"
        reader = triangle_files.STL if extracted.suffix == ".stl" else exchange_files.BREP
        with errors_worded(lambda mention: label if mention == extracted else None):
            model = reader.read(Source(extracted), options)
    chose = options.object_name is None and len(answer["labels"]) > 1
    note = Message(
        "The hull is taken to be {label!r}.",
        "Give {option.object} to choose among {labels}.",
        label=answer["label"],
        labels=labels,
    )
    return replace(model, unit=_MILLIMETRE, warnings=(*model.warnings, *[note] * chose))


def _copy(source: Source, folder: Path) -> str:
    """FreeCAD works on a sound copy: it leaves files beside a document, and reads a damaged one in part."""
    try:
        with zipfile.ZipFile(source.file) as archive:
            damaged = archive.testzip()
    except Exception as error:  # each decompressor has its own errors
        raise source.error("the document is damaged", "Copy it again, or use its backup.") from error
    if damaged:
        raise source.error(f"the document is damaged in {damaged}", "Copy it again, or use its backup.")
    return str(shutil.copyfile(source.file, folder / "source.FCStd"))


def _write(hull: Hull, path: Path, options: WriteOptions) -> list[str]:
    hull, notes = exchange_files.with_surfaces(hull, closed=options.closed)
    source = Source(hull.path) if hull.path is not None and hull.path.is_file() else None
    source = source if source is not None and _recognises(source) else None
    with scratch_folder() as folder:
        (folder / "result.brep").write_bytes(hull.cad or b"")
        # In its own document the result lies on the original, whatever unit that was drawn in.
        document, scale = (_copy(source, folder), 1.0) if source else (None, hull.frame.unit / _MILLIMETRE)
        answer = run_job(folder, Path(path.name), task="add", document=document, scale=scale, label=path.stem)
        shutil.copyfile(folder / "result.FCStd", path)
    _add_views(path, source, answer["name"])
    place = f"a copy of {source.path.name}" if source else "a new document"
    return [*notes, f"The hull is the object {answer['label']!r} in {place}."]


def _add_views(path: Path, source: Source | None, shown: str) -> None:
    """Without a screen FreeCAD saves no colours or visibility, so carry the source's over and show the result."""
    files = {_VIEWS: _NO_VIEWS.encode()}
    if source is not None and _VIEWS in source.members:
        with zipfile.ZipFile(source.path) as archive:
            names = archive.namelist()
            files = {name: archive.read(name) for name in names[names.index(_VIEWS) :]}
    view = (
        f'<ViewProvider name={quoteattr(shown)} expanded="0"><Properties Count="1">'
        '<Property name="Visibility" type="App::PropertyBool"><Bool value="true"/></Property>'
        "</Properties></ViewProvider>"
    )
    files[_VIEWS] = re.sub(
        rb'<ViewProviderData Count="(\d+)">',
        lambda found: f'<ViewProviderData Count="{int(found[1]) + 1}">\n{view}'.encode(),
        files[_VIEWS],
        count=1,
    )
    with zipfile.ZipFile(path, "a", zipfile.ZIP_DEFLATED) as archive:
        for name in (name for name in files if name not in archive.namelist()):
            archive.writestr(name, files[name])


FREECAD = Format(
    "freecad", "FreeCAD document", (".fcstd",), _recognises, _read, _write, ("closed",), needs_waterline=False
)
