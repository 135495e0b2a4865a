"""Reading the fields of a JSON document, with errors that name the field."""

import re
from collections.abc import Callable, Collection
from datetime import date, datetime
from decimal import Decimal
from typing import Any, TypeVar

from rulebook.calendar import BEIJING
from rulebook.errors import Refusal
from rulebook.text import Text

T = TypeVar("T")
_REQUIRED: Any = object()
_SMALLEST = Decimal("1e-12")


class Fields:
    """One JSON object. `path` says where it stands in its document."""

    def __init__(self, data: Any, path: str = "") -> None:
        if not isinstance(data, dict):
            raise Refusal(
                Text("{field} must be an object with named fields.", field=path or "JSON"), field=path
            )
        self.data: dict[str, Any] = data
        self.path = path

    def _where(self, name: str) -> str:
        return f"{self.path}.{name}" if self.path else name

    def has(self, name: str) -> bool:
        return self.data.get(name) is not None

    def _read(self, name: str, default: Any, convert: Callable[[Any], T | None], expected: Text) -> T:
        if not self.has(name):
            if default is _REQUIRED:
                raise Refusal(Text("{field} is missing.", field=self._where(name)), field=self._where(name))
            return default  # type: ignore[no-any-return,unused-ignore]
        try:
            value = convert(self.data[name])
        except (ValueError, TypeError, ArithmeticError):
            value = None
        if value is None:
            text = Text(
                "{field} must be {expected}, not “{value}”.",
                field=self._where(name),
                expected=expected,
                value=repr(str(self.data[name])[:60])[1:-1],
            )
            raise Refusal(text, field=self._where(name))
        return value

    def text(self, name: str, default: str = _REQUIRED) -> str:
        return self._read(
            name,
            default,
            lambda raw: raw if isinstance(raw, str) and raw and is_storable(raw) else None,
            Text("text"),
        )

    def choice(self, name: str, choices: Collection[str]) -> str:
        expected = Text("one of {choices}", choices=", ".join(choices))
        return str(self._read(name, _REQUIRED, lambda raw: raw if raw in choices else None, expected))

    def trading_code(self, name: str) -> str:
        def convert(raw: str) -> str | None:
            return raw if re.fullmatch(r"[0-9]{12}", raw) else None

        return self._read(name, _REQUIRED, convert, Text("a trading code of 12 digits, in quotes"))

    def flag(self, name: str, default: bool = _REQUIRED) -> bool:
        return self._read(
            name, default, lambda raw: raw if isinstance(raw, bool) else None, Text("true or false")
        )

    def day(self, name: str) -> date:
        return self._read(name, _REQUIRED, date.fromisoformat, Text("a date like 2025-05-08"))

    def moment(self, name: str) -> datetime:
        def convert(raw: str) -> datetime:
            parsed = datetime.fromisoformat(raw)
            return parsed.astimezone(BEIJING) if parsed.tzinfo else parsed.replace(tzinfo=BEIJING)

        return self._read(name, _REQUIRED, convert, Text("a time like 2025-05-08 09:00"))

    def few(self, name: str, read: Callable[["Fields", str], T], *, least: int) -> tuple[T, ...]:
        """A list of at most two values."""
        items: list[Any] = self._read(
            name,
            _REQUIRED if least else [],
            lambda raw: raw if isinstance(raw, list) and least <= len(raw) <= 2 else None,
            Text("a list of {least} to 2", least=least),
        )
        return Fields({name: items}, self.path).each(name, read)

    def each(self, name: str, read: Callable[["Fields", str], T]) -> tuple[T, ...]:
        """A list of values, which may be left out."""
        items: list[Any] = self._read(
            name, [], lambda raw: raw if isinstance(raw, list) else None, Text("a list")
        )
        return tuple(read(Fields({name: item}, self.path), name) for item in items)

    def whole(self, name: str, default: int = _REQUIRED, *, least: int = 1) -> int:
        def convert(raw: Any) -> int | None:
            number = _number(raw)
            return int(number) if number == int(number) and least <= number < 10**10 else None

        return self._read(name, default, convert, Text("a whole number from {least}", least=least))

    def number(self, name: str, default: Decimal = _REQUIRED) -> Decimal:
        return self._read(name, default, _number, Text("a number"))

    def _bounded(self, name: str, allows: Callable[[Decimal], bool], expected: Text) -> Decimal:
        return self._read(name, _REQUIRED, lambda raw: n if allows(n := _number(raw)) else None, expected)

    def amount(self, name: str) -> Decimal:
        return self._bounded(name, lambda number: number >= 0, Text("a number, zero or more"))

    def price(self, name: str) -> Decimal:
        return self._bounded(name, lambda number: 0 < number < 10**9, Text("a price above zero"))

    def share(self, name: str) -> Decimal:
        return self._bounded(name, lambda number: 0 <= number < 1, Text("a fraction like 0.13"))

    def child(self, name: str) -> "Fields":
        return Fields(self._read(name, _REQUIRED, lambda raw: raw, Text("text")), self._where(name))

    def rows(self, name: str, default: list[Any] = _REQUIRED) -> list["Fields"]:
        rows = self._read(name, default, lambda raw: raw if isinstance(raw, list) else None, Text("a list"))
        return [Fields(row, f"{self._where(name)}[{index}]") for index, row in enumerate(rows)]


def is_storable(text: str) -> bool:
    """Whether a database or a file can hold the text. JSON can spell a NUL or half a surrogate pair; they cannot."""
    return not re.search("[\0\ud800-\udfff]", text)


def _number(raw: Any) -> Decimal:
    number = Decimal(str(raw))
    if not abs(number) < 10**16 or abs(int(number.as_tuple().exponent)) > 30 or 0 < abs(number) < _SMALLEST:
        raise ValueError
    return number
