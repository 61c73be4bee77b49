"""Editors for the single values of a study. An empty editor shows the default and leaves the key out."""

from __future__ import annotations

import json
from typing import Any, Callable, Mapping, Sequence

from ..errors import WorkbenchError
from ..qt import QtWidgets
from .inputs import ChoiceBox
from .text import column, parse_number, parse_numbers, plain_label, row, words


class Editor:
    """`get` and `set` use None for a key that is left out. A `wide` one goes under its caption, not beside it."""

    wide = False
    widget: Any

    def get(self) -> Any:
        raise NotImplementedError

    def set(self, value: Any) -> None:
        raise NotImplementedError

    def summary(self) -> str:
        """What it holds, as it is shown."""
        return ""


class Choice(Editor):
    def __init__(
        self,
        choices: list[Any],
        default: Any,
        changed: Callable[[], None],
        captions: Mapping[str, str] | None = None,
    ) -> None:
        self.choices = choices if default in choices else [None, *choices]
        self.default = default
        self.widget = ChoiceBox(
            [(captions or {}).get(str(choice)) or self._caption(choice) for choice in self.choices]
        )
        self.widget.activated.connect(lambda *_: changed())

    @staticmethod
    def _caption(choice: Any) -> str:
        if choice is None or isinstance(choice, bool):
            return {None: "Automatic", True: "Yes", False: "No"}[choice]
        return words(str(choice))

    def get(self) -> Any:
        choice = self.choices[self.widget.currentIndex()]
        return None if choice == self.default else choice

    def set(self, value: Any) -> None:
        value = self.default if value is None else value
        if value not in self.choices:  # Kept, so that the engine can say what is wrong with it.
            self.choices.append(value)
            self.widget.addItem(str(value))
        self.widget.setCurrentIndex(self.choices.index(value))

    def summary(self) -> str:
        return self.widget.currentText().lower()


class Line(Editor):
    """Text, a number, a list of either, or JSON for what has no editor of its own. It shows `scale` times a number."""

    def __init__(
        self, kind: str, default: Any, changed: Callable[[], None], hint: str = "", scale: float = 1.0
    ) -> None:
        self.kind, self.scale = kind, scale
        self.widget = QtWidgets.QLineEdit()
        self.widget.setMinimumSize(30, self.widget.sizeHint().height())
        self.widget.setPlaceholderText(self._text(default) or hint)
        self.widget.editingFinished.connect(changed)

    def get(self) -> Any:
        text = self.widget.text().strip()
        if not text or self.kind == "string":
            return text or None
        if self.kind == "strings":
            return [word.strip() for word in text.split(",") if word.strip()]
        if self.kind == "numbers":
            return [self._unscaled(number) for number in parse_numbers(text)]
        if self.kind in ("number", "integer"):
            number = self._unscaled(parse_number(text))
            return int(number) if self.kind == "integer" and number.is_integer() else number
        try:
            return json.loads(text)
        except ValueError:
            raise WorkbenchError(f"'{text}' cannot be read. Write it as JSON, such as [1, 2].") from None

    def set(self, value: Any) -> None:
        self.widget.setText(self._text(value))

    def summary(self) -> str:
        return self.widget.text().strip() or self.widget.placeholderText()

    def _unscaled(self, number: float) -> float:
        return number if self.scale == 1 else float(f"{number / self.scale:.14g}")

    def _text(self, value: Any) -> str:
        if value is None:
            return ""
        if self.kind == "json":
            return json.dumps(value)
        if isinstance(value, list):
            return ", ".join(map(self._text, value))
        return f"{value * self.scale:.14g}" if isinstance(value, (int, float)) else str(value)


class Several(Editor):
    """A fixed number of values: a range, a point, or rows with `captions`. One left empty takes its default."""

    def __init__(self, parts: list[Editor], default: Any, captions: Sequence[str] = ()) -> None:
        self.parts, self.default, self.wide = parts, default or [None] * len(parts), bool(captions)
        self.between = " to " if len(parts) == 2 else ", "
        before = captions or {2: ("", "to"), 3: "xyz"}.get(len(parts), [""] * len(parts))
        widgets = [
            each for text, part in zip(before, parts) for each in (text and plain_label(text), part.widget)
        ]
        self.widget = (column if captions else row)(*filter(None, widgets))

    def get(self) -> Any:
        values = [part.get() for part in self.parts]
        if all(value is None for value in values):
            return None
        values = [default if value is None else value for value, default in zip(values, self.default)]
        if None in values:
            name = self.widget.accessibleName()
            raise WorkbenchError(
                f"{repr(name) if name else 'A row'} takes {len(values)} values. Fill in all or none."
            )
        return values

    def set(self, value: Any) -> None:
        for part, item in zip(self.parts, value or [None] * len(self.parts)):
            part.set(item)

    def summary(self) -> str:
        return self.between.join(
            f"({part.summary()})" if self.wide else part.summary() for part in self.parts
        )


class Folded(Editor):
    """An editor that few need, behind a check box. It counts only while that is checked."""

    wide = True

    def __init__(self, caption: str, inner: Editor, changed: Callable[[], None]) -> None:
        self.inner, self.box = inner, QtWidgets.QCheckBox(caption)
        self.widget = column(self.box, inner.widget)
        inner.widget.hide()
        self.box.toggled.connect(inner.widget.setVisible)
        self.box.clicked.connect(lambda *_: changed())

    def get(self) -> Any:
        return self.inner.get() if self.box.isChecked() else None

    def set(self, value: Any) -> None:
        self.box.setChecked(value is not None)
        self.inner.set(value)

    def summary(self) -> str:
        return self.inner.summary()


class NamedValue(Editor):
    """A variable that is picked by its caption, or typed by name, with its value or its bounds in its own unit."""

    wide = True

    def __init__(self, schema: dict[str, Any], value: Editor, changed: Callable[[], None]) -> None:
        self.schema, self.value, self.unit = schema, value, plain_label("")
        self.names = {each["caption"]: name for name, each in schema.get("names", {}).items()}
        self.name = ChoiceBox(list(self.names))
        self.name.setObjectName("variable")
        self.name.setEditable(True)
        self.name.setInsertPolicy(QtWidgets.QComboBox.InsertPolicy.NoInsert)
        self.name.lineEdit().setPlaceholderText("Pick a variable, or type its name")
        self.name.editTextChanged.connect(lambda *_: self._show_unit())
        self.name.activated.connect(lambda *_: changed())
        self.name.lineEdit().editingFinished.connect(changed)
        self.widget = column(self.name, row(value.widget, self.unit))

    def get(self) -> Any:
        name, value = self._name(), self.value.get()
        if bool(name) != (value is not None):
            raise WorkbenchError("A variable's row is half filled in. Give both its name and its numbers.")
        return [name, value] if name else None

    def set(self, value: Any) -> None:
        name, numbers = value or ("", None)
        self.name.setEditText(self.schema.get("names", {}).get(name, {}).get("caption", name))
        self.name.lineEdit().setCursorPosition(0)
        self._show_unit()
        self.value.set(numbers)

    def _name(self) -> str:
        text = self.name.currentText().strip()
        return self.names.get(text, text)

    def _show_unit(self) -> None:
        look = {**self.schema, **self.schema.get("names", {}).get(self._name(), {})}
        self.unit.setText(look.get("unit", ""))
        for line in getattr(self.value, "parts", [self.value]):
            line.scale = look.get("scale", 1.0)
