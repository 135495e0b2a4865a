"""What every table shares: who may see a row, its number, and the field types."""

import re
from collections.abc import Callable, Iterable
from functools import cache
from typing import Any, ClassVar, Protocol, Self, TypeVar

import pgtrigger
from django.db import models
from django.utils import translation

from rulebook.text import Text
from rulebook.working import Line

M = TypeVar("M", bound="Restricted")


@cache
def leads_to_a_trading_code(model: Any, path: str) -> bool:
    for step in path.split("__"):
        if not (model := model._meta.get_field(step).related_model):
            return False
    return bool(model._meta.label == "portal.Account")


@cache
def choice_labels(field: Any, language: str | None) -> dict[Any, str]:
    return {value: str(label) for value, label in field.flatchoices}


def trading_codes_of(member: str) -> tuple[str, str]:
    """Give the first and the last trading code that a member could have."""
    return f"{member}00000000", f"{member}99999999"


def leading_to(model: Any, path: str, party: str, via: str = "") -> models.Q:
    """Match the rows from which the path leads to that firm. `via` leads to the model from another."""
    account = path.removesuffix("__member")
    if account == path or not leads_to_a_trading_code(model, account):
        return models.Q(**{via + path: party})
    # PostgreSQL holds that a trading code begins with its member's four digits, which spares a join.
    if not re.fullmatch("[0-9]{4}", party):
        return models.Q(pk__in=[])
    first, last = trading_codes_of(party)
    return models.Q(**{f"{via}{account}__gte": first, f"{via}{account}__lte": last})


class Viewer(Protocol):
    """What `restrict` needs to know of a user."""

    @property
    def party_id(self) -> str: ...

    @property
    def is_exchange(self) -> bool: ...

    @property
    def is_member(self) -> bool: ...


class RestrictedQuerySet(models.QuerySet[M]):
    def restrict(self, user: Viewer) -> Self:
        """Keep the rows that this user may see. Every page, API route, export and download goes through here."""
        if user.is_exchange:
            return self.filter(self.model.of_exchange(user.party_id))
        if self.model.party_paths is None:
            return self
        mine = models.Q(pk__in=[])
        for path in self.model.party_paths:
            # No member runs a place, and asking would cost its lists their indexes.
            if not (user.is_member and path.endswith("operator")):
                mine |= leading_to(self.model, path, user.party_id)
        return self.filter(mine & self.model.within_sight(user.party_id))

    def numbered(self, number: str) -> Self:
        """Keep the row with this number, or with this code in a table that has no prefix."""
        key = self.model.key_of(number) if self.model.prefix else number
        return self.none() if key is None or "\0" in number else self.filter(pk=key)

    def all_numbered(self, numbers: Iterable[str]) -> Self:
        """Keep the rows with these numbers. Numbers of other tables are passed over."""
        return self.filter(pk__in=[key for key in map(self.model.key_of, numbers) if key is not None])


class Restricted(models.Model):
    """A row that the firms on its `party_paths` may see (None: all), and the exchange on its `exchange_path`."""

    party_paths: ClassVar[tuple[str, ...] | None] = ()
    exchange_path: ClassVar[str] = "exchange"
    prefix: ClassVar[str] = ""
    # Actions in its audit trail that only the firm which took them, and the exchange, are told of.
    unshared_actions: ClassVar[tuple[str, ...]] = ()

    objects = RestrictedQuerySet.as_manager()

    class Meta:
        abstract = True

    def __str__(self) -> str:
        return self.number

    @property
    def number(self) -> str:
        return self.number_of(self.pk)

    @classmethod
    def of_exchange(cls, exchange: str) -> models.Q:
        return models.Q(**{cls.exchange_path: exchange}) if cls.exchange_path else models.Q()

    @classmethod
    def within_sight(cls, party: str) -> models.Q:
        """Give a further condition, where being on one of the `party_paths` is not enough."""
        return models.Q()

    @classmethod
    def number_of(cls, pk: int | str) -> str:
        return f"{cls.prefix}{pk:06}" if cls.prefix else str(pk)

    @classmethod
    def key_of(cls, number: str) -> int | None:
        """Give the key in a number of this table, such as D000012, or None for any other text."""
        found = cls.prefix and re.fullmatch(cls.prefix + r"([0-9]{1,15})", number.upper())
        return int(found[1]) if found else None


class _TypedJSONField(models.JSONField):
    dump: ClassVar[Callable[..., Any]]
    load: ClassVar[Callable[..., Any]]

    def from_db_value(self, value: Any, expression: Any, connection: Any) -> Any:
        stored = super().from_db_value(value, expression, connection)
        return None if stored is None else type(self).load(stored)

    def get_prep_value(self, value: Any) -> Any:
        return None if value is None else type(self).dump(value)


class SentenceField(_TypedJSONField):
    """A `Text`, which each reader sees in their own language."""

    dump = staticmethod(Text.to_json)
    load = staticmethod(Text.from_json)


class WorkingField(_TypedJSONField):
    """A tuple of `Line`s."""

    dump = staticmethod(lambda lines: [line.to_json() for line in lines])
    load = staticmethod(lambda stored: tuple(map(Line.from_json, stored)))


class MoneyField(models.DecimalField):
    """Yuan, to the fen."""

    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **{"max_digits": 18, "decimal_places": 2, **options})


class PriceField(models.DecimalField):
    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **{"max_digits": 14, "decimal_places": 4, **options})


class QuantityField(models.DecimalField):
    """Goods in their product's unit: tonnes, to the kilogram, for most."""

    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **{"max_digits": 14, "decimal_places": 3, **options})


def phrase(label: Any) -> Text:
    """Give the label of a choice, for a sentence that is stored and translated later."""
    with translation.override(None):
        return Text(str(label))


def never_changed(*, but: Iterable[str]) -> list[pgtrigger.Protect]:
    """Protect a table's rows from deletion, and from any change outside these columns."""
    rest = "".join(f" - '{column}'" for column in but)
    changed = pgtrigger.Condition(f"to_jsonb(OLD){rest} <> to_jsonb(NEW){rest}")
    return [
        pgtrigger.Protect(name="never_deleted", operation=pgtrigger.Delete),
        pgtrigger.Protect(name="never_changed", operation=pgtrigger.Update, condition=changed),
    ]


def append_only() -> pgtrigger.Protect:
    return pgtrigger.Protect(name="append_only", operation=pgtrigger.Update | pgtrigger.Delete)
