"""Warnings and errors that keep their data, so that each front end can name options and files in its own way."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass
from pathlib import PurePath
from string import Formatter
from typing import Any, Self


@dataclass(frozen=True)
class Setting:
    """An option that a message names, by its Python keyword, and perhaps a value for it."""

    name: str
    value: str | float | bool | None = None

    @property
    def value_text(self) -> str:
        return f"{self.value:g}" if isinstance(self.value, float) else str(self.value)


Mention = Setting | PurePath
Part = str | Mention
Wording = Callable[[Mention], str | None]
"""A front end's name for an option or a file, or None if it has no name of its own for it."""


class Message(str):
    """A cause and its remedy. As a string it names options as Python does, and `worded` names them otherwise.

    Both are templates of `str.format`, and must be literals: all other text comes in as `values`.
    `{option.draft}` names an option. A value may be a `Setting`, a path or another message.
    The value called `fn` is the Froude number that the message is about.
    """

    fn: float | None
    _cause: tuple[Part, ...]
    _remedy: tuple[Part, ...]

    def __new__(cls, cause: str, remedy: str = "", /, **values: Any) -> Self:
        return cls._of(tuple(_parts(cause, values)), tuple(_parts(remedy, values)), values.get("fn"))

    @classmethod
    def of(cls, cause: Part, remedy: Part = "") -> Self:
        """From finished texts or messages, which are not taken as templates."""
        return cls._of(_parts_of(cause), _parts_of(remedy), cause.fn if isinstance(cause, Message) else None)

    @classmethod
    def _of(cls, cause: tuple[Part, ...], remedy: tuple[Part, ...], fn: float | None) -> Self:
        message = str.__new__(cls, "".join(map(_in_python, _in_order(cause, remedy))))
        message._cause, message._remedy, message.fn = cause, remedy, fn
        return message

    def __reduce__(self) -> tuple[Any, ...]:
        return self._of, (self._cause, self._remedy, self.fn)

    @property
    def remedy(self) -> "Message":
        """What to do about it; empty if the message gives no remedy apart from its cause."""
        return self._of(self._remedy, (), None)

    @property
    def options(self) -> tuple[str, ...]:
        """The keywords of the options that it names."""
        parts = (*self._cause, *self._remedy)
        return tuple(dict.fromkeys(part.name for part in parts if isinstance(part, Setting)))

    def worded(self, wording: Wording) -> Self:
        """What `wording` has no name for is left for another wording to name."""

        def named(parts: tuple[Part, ...]) -> tuple[Part, ...]:
            return tuple(part if isinstance(part, str) else wording(part) or part for part in parts)

        return self._of(named(self._cause), named(self._remedy), self.fn)


def replaced(text: str, rewrite: Callable[[str], str]) -> Message:
    """With each piece of its text, and each path, rewritten. The options stay options."""
    message = text if isinstance(text, Message) else Message.of(text)

    def rewritten(part: Part) -> Part:
        return part if isinstance(part, Setting) or rewrite(str(part)) == str(part) else rewrite(str(part))

    return Message._of(
        tuple(map(rewritten, message._cause)), tuple(map(rewritten, message._remedy)), message.fn
    )


def prefixed(prefix: Part, text: str) -> Message:
    """With something before its cause, such as a file's name. The speed and the remedy stay what they were."""
    message = text if isinstance(text, Message) else Message.of(text)
    return Message._of((*_parts_of(prefix), *message._cause), message._remedy, message.fn)


def joined(texts: Iterable[Part], separator: str = " ") -> Message:
    """`str.join` for messages. Empty ones are left out."""
    parts = [part for text in texts if text for part in (separator, *_parts_of(text))]
    return Message._of(tuple(parts[1:]), (), None)


def worded(data: Any, wording: Wording) -> Any:
    """A message, or lists and dictionaries that hold messages, in a front end's words."""
    if isinstance(data, Message):
        return data.worded(wording)
    if isinstance(data, Mapping):
        return {key: worded(item, wording) for key, item in data.items()}
    if type(data) in (list, tuple):
        return type(data)(worded(item, wording) for item in data)
    return data


def _parts(template: str, values: Mapping[str, Any]) -> Iterator[Part]:
    formatter = Formatter()
    for text, name, spec, conversion in formatter.parse(template):
        if text:
            yield text
        if name is None:
            continue
        if name.startswith("option."):
            yield Setting(name.removeprefix("option."))
            continue
        value = formatter.convert_field(formatter.get_field(name, (), values)[0], conversion)
        yield from _parts_of(value if isinstance(value, Message | Mention) else format(value, spec or ""))


def _parts_of(text: Part) -> tuple[Part, ...]:
    if isinstance(text, Message):
        return _in_order(text._cause, text._remedy)
    return (text,) if text else ()


def _in_order(cause: tuple[Part, ...], remedy: tuple[Part, ...]) -> tuple[Part, ...]:
    return (*cause, " ", *remedy) if cause and remedy else (*cause, *remedy)


def _in_python(part: Part) -> str:
    if not isinstance(part, Setting):
        return str(part)
    if part.value is None:
        return f"`{part.name}`"
    return (
        f'`{part.name}="{part.value}"`' if isinstance(part.value, str) else f"`{part.name}={part.value_text}`"
    )
