"""Forms built from the engine's JSON schema of a study, so that whatever the engine offers appears here."""

from __future__ import annotations

from contextlib import suppress
from functools import lru_cache
from typing import Any, Callable, Collection

from ..engine.interpreter import engine_python
from ..engine.jobs import call
from ..errors import WorkbenchError
from ..qt import QtCore, QtWidgets
from .inputs import ChoiceBox
from .property_form import form_layout
from .schema_values import Choice, Editor, Folded, Line, NamedValue, Several
from .speed import FroudeNote
from .text import button, column, note, parse_numbers, plain_label, row, set_note, words


def study_schema(version: int = 1) -> dict[str, Any]:
    """With its references resolved, and the defaults of that version of a study."""
    return _schema_of(engine_python(), version)


@lru_cache(maxsize=2)
def _schema_of(engine: str, version: int) -> dict[str, Any]:
    schema = call("schema", version=version)

    def resolved(node: Any) -> Any:
        if isinstance(node, list):
            return [resolved(item) for item in node]
        if not isinstance(node, dict):
            return node
        target = resolved(schema["$defs"][node["$ref"].split("/")[-1]]) if "$ref" in node else {}
        return {
            **target,
            **{key: resolved(value) for key, value in node.items() if key not in ("$ref", "$defs")},
        }

    return resolved(schema)


def editor_for(schema: dict[str, Any], changed: Callable[[], None]) -> Editor:
    options = [option for option in schema.get("anyOf", ()) if option.get("type") != "null"]
    if len(options) == 1:
        schema = {**options[0], **{key: value for key, value in schema.items() if key != "anyOf"}}
    kind, default = schema.get("type", ""), schema.get("default")
    if "oneOf" in schema or "kind" in schema.get("properties", ()):
        return Union(schema, changed)
    if "enum" in schema or kind == "boolean":
        return Choice(list(schema.get("enum", (False, True))), default, changed, schema.get("captions"))
    if "properties" in schema:
        return (Condition if "hydrostatics" in schema else TableOfKeys)(schema, changed)
    if isinstance(schema.get("additionalProperties"), dict):
        return NamedValues(schema, changed)
    if kind == "array":
        return _array_editor(schema, changed)
    if "value" in schema:
        return NamedValue(schema, editor_for(schema["value"], changed), changed)
    known = kind in ("string", "number", "integer")
    return Line(kind if known else "json", default, changed, _hint(schema), schema.get("scale", 1.0))


def _hint(schema: dict[str, Any]) -> str:
    return schema.get("hint", schema.get("description", ""))


def _array_editor(schema: dict[str, Any], changed: Callable[[], None]) -> Editor:
    default = schema.get("default")
    if parts := schema.get("prefixItems"):
        defaults = default or [None] * len(parts)
        scale = schema.get("scale", 1.0)
        editors = [editor_for({**p, "default": d, "scale": scale}, changed) for p, d in zip(parts, defaults)]
        several = Several(editors, default, schema.get("parts", ()))
        return Folded(schema["folded"], several, changed) if "folded" in schema else several
    item = schema.get("items", {})
    if item.get("type") in ("string", "number", "integer") and "enum" not in item:
        kind = "strings" if item["type"] == "string" else "numbers"
        return Line(kind, default, changed, _hint(schema), schema.get("scale", 1.0))
    return Repeated(schema, changed)


def _without_nulls(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _without_nulls(item) for key, item in value.items() if item is not None}
    return value


def _tip(entry: dict[str, Any]) -> str:
    tip = entry.get("description", "")
    return tip if entry.get("scale", 1) == 1 else f"Type it in {entry['unit']}. In a study file: {tip}"


class TableOfKeys(Editor):
    """Keys in `hidden` get no editor, and pass through unchanged."""

    wide = True

    def __init__(
        self, schema: dict[str, Any], changed: Callable[[], None], hidden: Collection[str] = ()
    ) -> None:
        self.default = _without_nulls(schema.get("default"))
        self.editors: dict[str, Editor] = {}
        self.captions: dict[str, tuple[str, str]] = {}
        self.passed: dict[str, Any] = {}
        self.widget = QtWidgets.QWidget()
        layout = form_layout(self.widget)
        for key, entry in schema["properties"].items():
            if key in hidden or "const" in entry:
                continue
            self.editors[key] = editor = editor_for(entry, changed)
            editor.widget.setObjectName(key)
            text, unit = entry.get("caption") or words(key), entry.get("unit", "")
            self.captions[key] = text, unit
            editor.widget.setAccessibleName(text)
            editor.widget.setToolTip(_tip(entry))
            if isinstance(editor, Folded):
                layout.addRow(editor.widget)
            elif editor.wide:
                group = QtWidgets.QGroupBox(text)
                inner = QtWidgets.QVBoxLayout(group)
                inner.setContentsMargins(4, 4, 4, 4)
                inner.addWidget(editor.widget)
                layout.addRow(group)
            else:
                caption = plain_label(text)
                caption.setToolTip(_tip(entry))
                layout.addRow(caption, row(editor.widget, plain_label(unit)) if unit else editor.widget)

    def summary(self) -> str:
        """The keys that are given. A lower and an upper limit are one range."""
        given = {key: self.editors[key].summary() for key in self.table() if key in self.editors}
        given.pop("required", None)
        parts = []
        for key, value in given.items():
            (text, unit), upper = self.captions[key], given.get(key.replace("min", "max", 1))
            if key.startswith("max") and key.replace("max", "min", 1) in given:
                continue
            text = text[0].lower() + text[1:] if text[1:2].islower() else text
            if key.startswith("min") and upper:
                text, value = text.replace("at least", "from"), f"{value} to {upper}"
            parts.append(f"{text} {value}\N{NO-BREAK SPACE}{unit}".strip())
        return ", ".join(parts)

    def table(self) -> dict[str, Any]:
        return {**self.passed, **_without_nulls({key: editor.get() for key, editor in self.editors.items()})}

    def get(self) -> Any:
        table = self.table()
        return None if table == (self.default or {}) else table

    def set(self, value: Any) -> None:
        table = _without_nulls((self.default or {}) if value is None else value)
        self.passed = {key: item for key, item in table.items() if key not in self.editors}
        for key, editor in self.editors.items():
            editor.set(table.get(key))


class Condition(TableOfKeys):
    """A speed and draft, which shows its Froude number as it is typed."""

    def __init__(self, schema: dict[str, Any], changed: Callable[[], None]) -> None:
        super().__init__(schema, changed)
        self.froude = FroudeNote(schema["hydrostatics"])
        self.lines = {key: self.editors[key].widget for key in ("fn", "knots", "speed")}
        self.widget.layout().insertRow(len(self.lines), self.froude)
        for key, line in self.lines.items():
            line.textChanged.connect(lambda text, key=key: self._typed(key, text))

    def _typed(self, key: str, text: str) -> None:
        """A speed is given once, so the one that is typed replaces the others."""
        for other, line in self.lines.items():
            if text and other != key:
                line.clear()
        if text or not any(line.text() for line in self.lines.values()):
            with suppress(WorkbenchError):
                self.froude.show_speeds(key, parse_numbers(text.replace(",", ".")))


class Union(Editor):
    """A table whose keys depend on its `kind`."""

    wide = True

    def __init__(self, schema: dict[str, Any], changed: Callable[[], None]) -> None:
        self.changed = changed
        self.default = _without_nulls(schema.get("default"))
        self.variants: dict[str | None, Any] = {None: None} if schema.get("default", "") is None else {}
        captions: dict[str | None, str] = {}
        for variant in schema.get("oneOf", [schema]):
            tag = variant["properties"]["kind"]
            captions.update(tag.get("captions", {}))
            self.variants.update(dict.fromkeys(tag.get("enum") or [tag["const"]], variant))
        self.kinds = ChoiceBox([captions.get(kind) or words(kind or "none") for kind in self.variants])
        self.kinds.setObjectName("kind")
        self.kinds.activated.connect(self._chosen)
        self.about = note()
        self.keys: TableOfKeys | None = None
        self.widget = column(self.kinds, self.about)

    def get(self) -> Any:
        return self.keys and {"kind": list(self.variants)[self.kinds.currentIndex()], **self.keys.table()}

    def set(self, value: Any) -> None:
        table = dict(value or self.default or {})
        kind = table.pop("kind", next(iter(self.variants)))
        # A kind that this engine lacks is kept, so that the engine can say so.
        if kind not in self.variants:
            self.variants[kind] = {"properties": {}}
            self.kinds.addItem(str(kind))
        self.kinds.setCurrentIndex(list(self.variants).index(kind))
        if self.keys:
            self.keys.widget.setParent(None)
        variant = self.variants[kind]
        self.keys = variant and TableOfKeys(variant, self.changed, ["kind"])
        set_note(self.about, " ".join((variant or {}).get("description", "").split("\n\n")[0].split()))
        if self.keys:
            self.keys.set(table)
            self.widget.layout().addWidget(self.keys.widget)

    def summary(self) -> str:
        keys = self.keys.summary() if self.keys else ""
        return self.kinds.currentText() + (f": {keys}" if keys else "")

    def _chosen(self, index: int) -> None:
        self.set({"kind": list(self.variants)[index]})
        self.changed()


def _foldable(editor: Union, body: Any, folded: bool) -> Any:
    """Folded to one line each, a list of constraints can be seen at a glance."""

    def show(opened: bool) -> None:
        body.setVisible(opened)
        arrow.setArrowType(QtCore.Qt.ArrowType.DownArrow if opened else QtCore.Qt.ArrowType.RightArrow)
        try:
            set_note(summary, "" if opened else editor.summary())
        except WorkbenchError as error:
            set_note(summary, str(error))

    arrow, summary = QtWidgets.QToolButton(), note()
    arrow.setCheckable(True)
    arrow.setChecked(not folded)
    arrow.setToolTip("Show or hide its settings")
    arrow.toggled.connect(show)
    holder = row(arrow, summary, body)
    holder.layout().setAlignment(arrow, QtCore.Qt.AlignmentFlag.AlignTop)
    show(not folded)
    return holder


class Repeated(Editor):
    """A list, with Add and Remove."""

    wide = True

    def __init__(self, schema: dict[str, Any], changed: Callable[[], None]) -> None:
        self.item, self.default, self.changed = schema.get("items", {}), schema.get("default") or [], changed
        self.title = schema.get("title", "the list").lower()
        self.entries: dict[Any, Editor] = {}
        self.widget = column(button(f"Add {schema.get('item', 'an item')}", self._add_new))

    def add(self, value: Any) -> None:
        editor = editor_for(self.item, self.changed)
        editor.widget.setObjectName(self.title)
        editor.set(value)
        remove = button("Remove", lambda: self.remove(frame))
        frame = QtWidgets.QFrame()
        frame.setFrameShape(QtWidgets.QFrame.Shape.StyledPanel)
        layout = QtWidgets.QVBoxLayout(frame)
        layout.setContentsMargins(4, 4, 4, 4)
        body = (column if editor.wide else row)(editor.widget, remove)
        layout.addWidget(_foldable(editor, body, value is not None) if isinstance(editor, Union) else body)
        self.widget.layout().insertWidget(len(self.entries), frame)
        self.entries[frame] = editor

    def remove(self, frame: Any) -> None:
        self._drop(frame)
        self.changed()

    def get(self) -> Any:
        values = [e.table() if isinstance(e, TableOfKeys) else e.get() for e in self.entries.values()]
        return [value for value in values if value is not None] if values or self.default else None

    def set(self, value: Any) -> None:
        for frame in list(self.entries):
            self._drop(frame)
        for item in self.default if value is None else value:
            self.add(item)

    def _add_new(self) -> None:
        self.add(None)
        self.changed()

    def _drop(self, frame: Any) -> None:
        del self.entries[frame]
        frame.hide()
        self.widget.layout().removeWidget(frame)
        frame.deleteLater()


class NamedValues(Repeated):
    """A table whose keys the user chooses."""

    def __init__(self, schema: dict[str, Any], changed: Callable[[], None]) -> None:
        pair: dict[str, Any] = {key: schema[key] for key in ("names", "unit", "scale") if key in schema}
        pair["value"] = schema["additionalProperties"]
        super().__init__({**schema, "items": pair, "default": None}, changed)

    def get(self) -> Any:
        return dict(super().get() or ()) or None

    def set(self, value: Any) -> None:
        super().set([list(pair) for pair in (value or {}).items()])
