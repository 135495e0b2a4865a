"""Reading a scenario's YAML into text, flags, lists and dictionaries, within limits that count each alias in full."""

import re
from collections.abc import Iterator
from typing import Any, NamedTuple

import yaml

from rulebook.errors import Refusal
from rulebook.fields import is_storable
from rulebook.text import Text

MAX_BYTES = 8 * 2**20
MAX_VALUES = 250_000
MAX_DEPTH = 20


class _Anchored(NamedTuple):
    value: Any
    values: int
    characters: int
    depth: int


def load(content: bytes, name: str) -> Any:
    """Parse YAML, keeping all but true and false as text. Ordinary YAML would read a trading code as octal."""
    reading = _Reading(yaml.parse(content, Loader=yaml.BaseLoader))
    try:
        return reading.document()
    except yaml.reader.ReaderError as error:
        if error.encoding != "unicode":
            raise Refusal(Text("{file} is not UTF-8 text. Save it as UTF-8.", file=name)) from None
        cause: object = Text(
            "Character {position} is the control character {code}.",
            position=error.position + 1,
            code=f"U+{error.character:04X}",
        )
    except yaml.YAMLError as error:
        cause = " ".join(re.sub(r'in "<byte string>",', "at", str(error)).split())
    except (ValueError, OverflowError):
        # PyYAML lets these through for an escape beyond Unicode, or a version number of thousands of digits.
        cause = Text("An escape or a number at or after line {line} is out of range.", line=reading.line)
    raise Refusal(Text("{file} is not valid YAML: {cause}", file=name, cause=cause))


class _Reading:
    """Builds values from YAML events. An alias shares its anchor's value, but is counted as if written out."""

    def __init__(self, events: Iterator[yaml.Event]) -> None:
        self._events = events
        self._anchors: dict[str, _Anchored] = {}
        self._values = 0
        self._characters = 0
        self.line = 1

    def document(self) -> Any:
        found: list[Any] = []
        while not isinstance(event := self._next(), yaml.StreamEndEvent):
            if isinstance(event, yaml.NodeEvent):
                if found:
                    raise self._refusal("", Text("A file holds one scenario. Remove the second “---”."))
                found.append(self._value(event, "", 0)[0])
        return found[0] if found else None

    def _next(self) -> Any:
        event = next(self._events)
        self.line = event.start_mark.line + 1 if event.start_mark else self.line
        return event

    def _refusal(self, path: str, problem: Text) -> Refusal:
        where = Text("{where}, line {line}", where=path[:120] or "YAML", line=str(self.line))
        return Refusal(Text("{where}: {problems}", where=where, problems=problem))

    def _count(self, path: str, *, values: int, characters: int, depth: int) -> None:
        self._values += values
        self._characters += characters
        if depth > MAX_DEPTH:
            raise self._refusal(
                path, Text("The data is nested more than {limit} levels deep.", limit=MAX_DEPTH)
            )
        if self._values > MAX_VALUES or self._characters > MAX_BYTES:
            problem = Text(
                "With its aliases written out, the scenario has more than {values} values or {size} MB of text.",
                values=MAX_VALUES,
                size=MAX_BYTES // 2**20,
            )
            raise self._refusal(path, problem)

    def _value(self, event: Any, path: str, level: int) -> tuple[Any, int]:
        """Read the value that starts at `event`, and count the levels below it."""
        if isinstance(event, yaml.AliasEvent):
            return self._alias(str(event.anchor), path, level)
        values = self._values
        characters = self._characters
        self._count(path, values=1, characters=len(getattr(event, "value", "")), depth=level)
        value: Any
        if isinstance(event, yaml.ScalarEvent):
            value = self._scalar(event, path)
            depth = 0
        elif isinstance(event, yaml.SequenceStartEvent):
            value, depth = self._list(path, level)
        else:
            value, depth = self._dictionary(path, level)
        if event.anchor:
            self._anchors[event.anchor] = _Anchored(
                value, self._values - values, self._characters - characters, depth
            )
        return value, depth

    def _alias(self, name: str, path: str, level: int) -> tuple[Any, int]:
        if not (found := self._anchors.get(name)):
            raise self._refusal(
                path,
                Text(
                    "The alias *{name} must come after the whole of the value that &{name} marks.",
                    name=name[:60],
                ),
            )
        self._count(path, values=found.values, characters=found.characters, depth=level + found.depth)
        return found.value, found.depth

    def _scalar(self, event: yaml.ScalarEvent, path: str) -> str | bool:
        if event.implicit[0] and event.value in ("true", "false"):
            return bool(event.value == "true")
        # JSON spells a rare character as two escapes, which this joins.
        text: str = event.value.encode("utf-16-le", "surrogatepass").decode("utf-16-le", "surrogatepass")
        if not is_storable(text):
            raise self._refusal(path, Text("An escape gives a NUL or half of a character. Remove it."))
        return text

    def _list(self, path: str, level: int) -> tuple[list[Any], int]:
        items: list[Any] = []
        deepest = 0
        while not isinstance(event := self._next(), yaml.SequenceEndEvent):
            item, depth = self._value(event, f"{path}[{len(items)}]", level + 1)
            items.append(item)
            deepest = max(deepest, depth)
        return items, deepest + 1

    def _dictionary(self, path: str, level: int) -> tuple[dict[str, Any], int]:
        own: dict[str, Any] = {}
        merged: dict[str, Any] = {}
        deepest = 0
        while not isinstance(event := self._next(), yaml.MappingEndEvent):
            key, _ = self._value(event, path, level + 1)
            if isinstance(key, list | dict):
                raise self._refusal(path, Text("A key must be text, not a list or named fields."))
            key = str(key).lower() if isinstance(key, bool) else key
            value, depth = self._value(self._next(), f"{path}.{key[:60]}" if path else key[:60], level + 1)
            deepest = max(deepest, depth)
            if key != "<<":
                own[key] = value
                continue
            for source in value if isinstance(value, list) else [value]:
                if not isinstance(source, dict):
                    raise self._refusal(path, Text("“<<” merges named fields, or a list of them."))
                merged.update({name: one for name, one in source.items() if name not in merged})
        return merged | own, deepest + 1
