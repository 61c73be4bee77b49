"""What every command shares: groups of options, `--json`, and the step from an error to an exit status."""

import dataclasses
import functools
import inspect
import json
import math
import sys
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager, redirect_stdout
from pathlib import Path
from typing import Annotated, Any, NoReturn

import typer

from ...errors import NoSolutionError, explain, plain_interrupts
from ...messages import prefixed, worded
from . import console
from .wording import as_flag

BAD_INPUT, NO_SOLUTION, INTERRUPTED = 2, 3, 130
_LIKELY_CAD = (".iges", ".igs", ".step", ".stp", ".brep", ".toml")

AsJson = Annotated[
    bool, typer.Option("--json", help="Print one JSON object, and nothing else, on standard output.")
]


@dataclasses.dataclass(frozen=True)
class Answer:
    """`data` is printed with `--json` and `text` without. With a `failure` it is a partial result."""

    data: Mapping[str, Any]
    text: Sequence[console.Block]
    failure: str | None = None
    failure_status: int = NO_SOLUTION


def as_command(function: Callable[..., Answer]) -> Callable[..., None]:
    """Wrap `function` for typer. A parameter whose type is a dataclass stands for one option a field."""
    parameters = inspect.signature(function).parameters.values()
    groups: dict[str, Any] = {
        each.name: each.annotation for each in parameters if dataclasses.is_dataclass(each.annotation)
    }

    @functools.wraps(function)
    def command(as_json: bool, **options: Any) -> None:
        with _exit_on_error(), redirect_stdout(sys.stderr):
            prepare_to_read(options.get("path") or options.get("source"))
            for name, group in groups.items():
                options[name] = group(
                    **{field.name: options.pop(field.name) for field in dataclasses.fields(group)}
                )
            answer = function(**options)
        if as_json:
            typer.echo(json.dumps(plain(worded(answer.data, as_flag)), allow_nan=False))
        else:
            console.show(answer.text)
        if answer.failure:
            _fail(answer.failure, answer.failure_status)

    flat = [
        each.replace(kind=inspect.Parameter.KEYWORD_ONLY)
        for own in parameters
        for each in (inspect.signature(own.annotation).parameters.values() if own.name in groups else [own])
    ]
    flat.append(
        inspect.Parameter("as_json", inspect.Parameter.KEYWORD_ONLY, default=False, annotation=AsJson)
    )
    command.__signature__ = inspect.Signature(flat)  # type: ignore[attr-defined]
    command.__annotations__ = {each.name: each.annotation for each in flat}
    return command


def prepare_to_read(path: object) -> None:
    if isinstance(path, Path) and path.suffix.lower() in _LIKELY_CAD:
        from ...occ_io.isolation import start_ahead

        start_ahead()


@contextmanager
def _exit_on_error() -> Iterator[None]:
    try:
        with plain_interrupts():
            yield
    except Exception as error:
        if (message := explain(error)) is None:
            raise
        _fail(message, NO_SOLUTION if isinstance(error, NoSolutionError) else BAD_INPUT)
    except KeyboardInterrupt:
        _fail("Interrupted.", INTERRUPTED)


def _fail(message: str, status: int) -> NoReturn:
    console.tell(message if status == INTERRUPTED else prefixed("Error: ", message))
    raise typer.Exit(status)


def plain(value: Any) -> Any:
    """The same data in JSON's own types, which have no NaN."""
    if isinstance(value, Mapping):
        return {key: plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [plain(item) for item in value]
    if isinstance(value, float):
        return value if math.isfinite(value) else None
    if value is None or isinstance(value, str | int):
        return value
    return plain(value.tolist()) if hasattr(value, "tolist") else str(value)
