"""A study as an object: built in Python or loaded, changed, and saved."""

from collections.abc import Callable, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ...errors import InputError
from ...geometry import hull as geometry
from .arguments import Speeds, conditions_of, given, is_list, path_of
from .functions import Objective, OwnTable, user_function
from .hulls import Hull

if TYPE_CHECKING:
    from ...geometry.shape_changes.shape_change import Variable
    from ..study import study as internal

_LISTS = ("conditions", "objectives", "shape_changes", "frozen", "constraints", "equipment")
_SPEEDS = ("fn", "knots", "speed")


class Study:
    """What may change, what must hold and what to minimise. It never changes: the methods return a new study.

    `hull` is a Hull, a file, or a [hull] table. `fn`, `knots` or `speed` stands for the conditions. The other
    keywords are those of a study file, with a dictionary for each table. `version` is the latest by default.
    """

    def __init__(
        self,
        hull: Hull | Path | str | Mapping[str, Any] | None = None,
        fn: Speeds | None = None,
        **tables: Any,
    ) -> None:
        from ..study.study import VERSION

        self._build({}, {"version": VERSION, **given(**tables, hull=hull, fn=fn)}, None, None)

    def replace(self, **tables: Any) -> "Study":
        """The same study with other tables. A table that is given replaces the whole of the old one."""
        study = Study.__new__(Study)
        kept = self._described.model_dump(exclude_unset=True, exclude_none=True)
        study._build(kept, tables, self._hull, self._described.source)
        return study

    def add(self, **lists: Any) -> "Study":
        """The same study with more entries in its lists. The default entries stay."""
        study = self
        for key in lists.keys() - _LISTS:
            raise InputError(
                f"`{key}` is not a list of a study. Use replace(), or one of: {', '.join(_LISTS)}."
            )
        # The default constraints depend on the shape changes, so those come first.
        for key in filter(lists.__contains__, _LISTS):
            listed = study._described.model_dump(exclude_none=True)[key]
            study = study.replace(**{key: [*listed, *_entries(key, lists[key])]})
        return study

    def as_dict(self) -> dict[str, Any]:
        """Every table as plain data, with the defaults filled in. A function stands as its name."""
        return self._described.model_dump(mode="json", exclude_none=True)

    def variables(self) -> dict[str, "Variable"]:
        """By name, each with its `lower` and `upper` bound, its `start` and its `unit`."""
        from ..study.setup import design_space

        return {each.name: each for each in design_space(self._as_it_runs(), self._hull).variables}

    def save(self, path: Path | str) -> Path:
        """Write a study file. Of a Python function it holds only the name."""
        from ..study.file import save_study
        from ..study.options import is_study

        path, study = path_of("path", path), self._as_it_runs()
        if not is_study(path):
            raise InputError(f"{path} is not the name of a study file. Let it end in .toml.")
        save_study(study.model_copy(update={"hull": _file_of(self._hull)}) if self._hull else study, path)
        return path

    def __repr__(self) -> str:
        study = self._described
        parent = (
            self._hull.name if self._hull else study.hull.file.name if study.hull else "a parametric hull"
        )
        objectives = " and ".join(objective.title for objective in study.objectives)
        return f"<Study of {parent}: least {objectives}, by {study.algorithm.kind}>"

    @classmethod
    def _of(cls, described: "internal.Study", hull: geometry.Hull | None = None) -> "Study":
        study = cls.__new__(cls)
        study._described, study._hull = described, hull
        return study

    def _build(
        self, kept: dict[str, Any], tables: dict[str, Any], hull: geometry.Hull | None, source: Path | None
    ) -> None:
        from ..study.file import study_from_table

        _refuse_misplaced(tables)
        if speed := given(**{key: tables.pop(key, None) for key in _SPEEDS}):
            if "conditions" in tables:
                raise InputError(
                    f"`{next(iter(speed))}` and `conditions` both give the speed. Keep one of them."
                )
            tables["conditions"] = conditions_of(**speed)
        if "hull" in tables:
            named = tables["hull"]
            hull = named if isinstance(named, geometry.Hull) else None
            tables["hull"] = None if hull else {"file": named} if isinstance(named, str | Path) else named
        lists = {key: _entries(key, tables[key]) for key in _LISTS if tables.get(key) is not None}
        table = given(**{**kept, **tables, **lists})
        if "conditions" not in table:
            raise InputError("The study has no speed. Give `fn`, `knots`, `speed` or `conditions`.")
        self._described, self._hull = study_from_table(table, Path()), hull
        self._described._source = source
        if not (hull or self._described.hull or self._described.parametric):
            raise InputError("The study has no parent. Give `hull`, or a `parametric` table.")

    def _as_it_runs(self) -> "internal.Study":
        """The default shape change depends on where the equipment lies."""
        from ..study.setup import with_room_for_equipment

        study = self._described
        if not study.equipment:
            return study
        return with_room_for_equipment(study, self._hull or (study.hull.load() if study.hull else None))


def load_study(
    path: Path | str, functions: Mapping[str, Callable[..., Any] | OwnTable] | None = None
) -> Study:
    """Read a study file. `functions` gives, by name, the Python functions that it names."""
    from ..study import file

    if functions is not None and not isinstance(functions, Mapping):
        raise InputError(f'`functions` is {functions!r:.60}. Give a dictionary, such as {{"wash": wash}}.')
    known = {}
    for name, function in (functions or {}).items():
        if isinstance(function, OwnTable):
            known[name] = user_function(name, function.function, function.version)
        elif callable(function):
            known[name] = user_function(name, function)
        else:
            raise InputError(f"`functions` has {function!r:.60} for '{name}'. Give a function.")
    return Study._of(file.load_study(path_of("path", path), known))


def _refuse_misplaced(tables: Mapping[str, Any]) -> None:
    """The keywords of `resistance` and `load` belong one level down."""
    from ..study.options import is_study
    from ..study.tables import HullFile, SolverSettings

    for table, model in (("solver", SolverSettings), ("hull", HullFile)):
        for key in tables.keys() & model.model_fields.keys():
            raise InputError(f'`{key}` is a key of a table. Give {table}={{"{key}": ...}}.')
    if isinstance(hull := tables.get("hull"), str | Path) and is_study(Path(hull)):
        raise InputError(f"{hull} is a study, not a hull. Read it with hullwright.load_study().")


def _entries(key: str, entries: Any) -> list[Any]:
    """One entry may stand for a list of one."""
    listed = entries if is_list(entries) and not isinstance(entries, Mapping) else [entries]
    return [_entry(key, entry) for entry in listed]


def _entry(key: str, entry: Any) -> Any:
    if key == "objectives" and callable(entry):
        entry = Objective(entry)
    if isinstance(entry, OwnTable):
        if entry._list != key:
            raise InputError(
                f"The {type(entry).__name__} '{entry.name}' is in `{key}`. Put it in `{entry._list}`."
            )
        return entry._table()
    if callable(entry):
        raise InputError(
            f"`{key}` holds a bare function. Pass it in a hullwright.Constraint, FlowConstraint or ShapeChange."
        )
    if key == "equipment" and isinstance(entry, str | Path):
        return {"kind": "solid", "file": entry}
    return entry


def _file_of(hull: geometry.Hull) -> Any:
    from .hull_table import table_of

    if table := table_of(hull):
        return table
    raise InputError(
        f"The study cannot be saved, because no file gives the hull '{hull.name}' as it is. Save the hull and "
        "build the study on the saved file."
    )
