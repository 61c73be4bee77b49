"""What the workbench's objects share: declared properties, a format version and a record of their inputs."""

from __future__ import annotations

import importlib
import json
from dataclasses import dataclass
from typing import Any, ClassVar

import FreeCAD

from ..errors import WorkbenchError
from ..sources import as_links, fingerprint
from ..transactions import transaction

FORMAT_VERSION = 2

_READ_ONLY, _HIDDEN, _OUTPUT = 1, 4, 8


@dataclass(frozen=True)
class Field:
    """One property. `kind` follows "App::Property", except "Json", which is hidden text."""

    name: str
    kind: str
    group: str
    tip: str
    default: Any = None
    choices: tuple[str, ...] = ()
    output: bool = False

    @classmethod
    def of(cls, obj: Any, name: str) -> Field:
        """A property that the object has."""
        kind = obj.getTypeIdOfProperty(name).replace("App::Property", "")
        choices = tuple(obj.getEnumerationsOfProperty(name) or ())
        return cls(
            name, kind, obj.getGroupOfProperty(name), obj.getDocumentationOfProperty(name), None, choices
        )

    def add_to(self, obj: Any) -> None:
        is_json = self.kind == "Json"
        flags = (_READ_ONLY | _OUTPUT) * self.output | _HIDDEN * (is_json or self.group == "Stored")
        obj.addProperty(
            f"App::Property{'String' if is_json else self.kind}", self.name, self.group, self.tip, flags
        )
        if self.choices:
            setattr(obj, self.name, list(self.choices))
        if self.default is not None:
            setattr(obj, self.name, json.dumps(self.default) if is_json else self.default)


HULL = Field("Hull", "LinkGlobal", "Base", "The hull that this belongs to")
_STORED = (
    Field(
        "FormatVersion", "Integer", "Stored", "The layout of these properties", FORMAT_VERSION, output=True
    ),
    Field("Fingerprint", "String", "Stored", "A digest of the inputs that gave the outputs", output=True),
)


class Stateless:
    """A proxy whose data is all in properties. FreeCAD 0.20 calls the last two methods, later ones the first."""

    def dumps(self) -> None:
        return None

    def loads(self, state: Any) -> None:
        return None

    __getstate__ = dumps
    __setstate__ = loads


class Proxy(Stateless):
    """An object that the engine brings up to date at each recompute in which its inputs differ."""

    TYPE: ClassVar[str] = "Part::FeaturePython"
    FIELDS: ClassVar[tuple[Field, ...]] = ()
    VIEW: ClassVar[str]
    """The view provider, as "module.Class" under `views`."""
    MOVABLE: ClassVar[bool] = False

    @classmethod
    def create(cls, document: Any, values: dict[str, Any]) -> Any:
        with transaction(document, f"Add {cls.__name__}"):
            obj = document.addObject(cls.TYPE, cls.__name__)
            obj.Proxy = cls()
            obj.Proxy.complete(obj)
            obj.Proxy.prepare(obj)
            assign(obj, obj.Proxy.implied(values))
            obj.Proxy.refresh(obj)
        return obj

    def complete(self, obj: Any) -> None:
        """Add what a new object lacks, or one that was saved by an older version or without a GUI."""
        for field in (*_STORED, *self.FIELDS):
            if field.name not in obj.PropertiesList:
                field.add_to(obj)
        if "Placement" in obj.PropertiesList and not self.MOVABLE:
            obj.setEditorMode("Placement", ["ReadOnly", "Hidden"])
        if FreeCAD.GuiUp and not isinstance(obj.ViewObject.Proxy, Stateless):
            self.view_class().install(obj.ViewObject)

    def view_class(self) -> Any:
        module, name = self.VIEW.split(".")
        return getattr(importlib.import_module(f"..views.{module}", __package__), name)

    def fields(self, obj: Any) -> tuple[Field, ...]:
        return self.FIELDS

    def prepare(self, obj: Any) -> None:
        """Give a new object the properties that only the engine knows."""

    def catch_up(self, obj: Any) -> None:
        """Give an older object the properties that the engine has gained since."""

    def implied(self, values: dict[str, Any]) -> dict[str, Any]:
        """The properties to set when a caller gives these."""
        return {**values, "Source": as_links(values["Source"])} if "Source" in values else values

    def inputs(self, obj: Any) -> Any:
        """Everything that the outputs depend on, as JSON can hold it."""
        raise NotImplementedError

    def update(self, obj: Any) -> None:
        """Set the outputs, all or none."""
        raise NotImplementedError

    def refresh(self, obj: Any) -> None:
        refuse_newer(obj)
        current = fingerprint(self.inputs(obj))
        if current != obj.Fingerprint:
            self.update(obj)
            obj.Fingerprint = current

    def execute(self, obj: Any) -> None:
        self.refresh(obj)

    def onDocumentRestored(self, obj: Any) -> None:
        try:
            refuse_newer(obj)
        except WorkbenchError as error:
            FreeCAD.Console.PrintWarning(f"{error}\n")
        else:
            self.complete(obj)
            if obj.FormatVersion < FORMAT_VERSION:  # An older workbench would ignore what it has gained.
                obj.FormatVersion = FORMAT_VERSION


class Solved(Proxy):
    """An object whose outputs take a run of the engine. A recompute only finds whether they are out of date."""

    OUT_OF_DATE = Field(
        "OutOfDate", "Bool", "Base", "The inputs have changed since this was computed", output=True
    )

    def refresh(self, obj: Any) -> None:
        refuse_newer(obj)
        out_of_date = bool(obj.Fingerprint) and obj.Fingerprint != fingerprint(self.inputs(obj))
        if out_of_date != obj.OutOfDate:
            obj.OutOfDate = out_of_date


def refuse_newer(obj: Any) -> None:
    if obj.FormatVersion > FORMAT_VERSION:
        raise WorkbenchError(
            f"'{obj.Label}' was saved by a newer Hullwright (format {obj.FormatVersion}; this one knows "
            f"{FORMAT_VERSION}). Update Hullwright to work on it."
        )


def is_a(obj: Any, proxy: type) -> bool:
    return isinstance(getattr(obj, "Proxy", None), proxy)


def has_lost_its_proxy(obj: Any) -> bool:
    """FreeCAD drops it when it saves a document that it has opened without the workbench."""
    names = set(getattr(obj, "PropertiesList", ()))
    is_ours = {"Proxy", "FormatVersion", "Fingerprint"} <= names and not obj.isDerivedFrom("App::Link")
    return is_ours and obj.getGroupOfProperty("FormatVersion") == "Stored" and not is_a(obj, Proxy)


def expect(obj: Any, proxy: type) -> Any:
    if not is_a(obj, proxy) and has_lost_its_proxy(obj):
        raise WorkbenchError(
            f"'{obj.Label}' was saved without the workbench. Choose Hullwright > Repair the document."
        )
    if not is_a(obj, proxy):
        wanted = "an object" if proxy is Proxy else f"a {proxy.__name__}"
        given = f"'{obj.Label}'" if hasattr(obj, "Label") else repr(obj)
        raise WorkbenchError(f"{given} is not {wanted} of the Hullwright workbench. Add one first.")
    refuse_newer(obj)
    return obj


def users_of(obj: Any, proxy: type) -> list[Any]:
    """The objects of one kind that link to `obj`, oldest first."""
    return [other for other in obj.Document.Objects if is_a(other, proxy) and obj in other.OutList]


def assign(obj: Any, values: dict[str, Any]) -> None:
    """Set properties by name. A JSON property takes the value that it is to hold."""
    json_names = {field.name for field in obj.Proxy.FIELDS if field.kind == "Json"}
    for name, value in values.items():
        if name not in obj.PropertiesList:
            known = ", ".join(field.name for field in obj.Proxy.fields(obj) if not field.output)
            raise WorkbenchError(f"'{obj.Label}' has no property '{name}'. It takes: {known}.")
        try:
            setattr(obj, name, json.dumps(value) if name in json_names else value)
        except (TypeError, ValueError, ArithmeticError, FreeCAD.Base.ParserError) as error:
            choices = obj.getEnumerationsOfProperty(name)
            remedy = f"Use one of: {', '.join(choices)}." if choices else f"{error}."
            raise WorkbenchError(f"{name} cannot be {value!r}. {remedy}") from None


def edit(obj: Any, **values: Any) -> None:
    """Set properties and bring the object up to date, or raise and leave it as it was."""
    values = expect(obj, Proxy).Proxy.implied(values)
    with transaction(obj.Document, f"Edit {obj.Label}"):
        obj.Proxy.catch_up(obj)
        before = {name: getattr(obj, name) for name in values if name in obj.PropertiesList}
        try:
            assign(obj, values)
            obj.Proxy.refresh(obj)
        except BaseException:
            for name, value in before.items():
                setattr(obj, name, value)
            raise
        for name in dict(obj.ExpressionEngine).keys() & values:  # It would overwrite the new value.
            obj.setExpression(name, None)


def metres(length: Any) -> float:
    """A length property's value, without the noise of the division in its last digits."""
    return round(length.Value / 1000, 12)
