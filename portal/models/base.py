"""What every table shares: who may see a row, its number, and the field types."""

import re
from collections.abc import Callable, Iterable
from functools import cache
from typing import TYPE_CHECKING, Any, ClassVar, Self, TypeVar

import pgtrigger
from django.db import models
from django.utils import translation

from rulebook.text import Text
from rulebook.working import Line

if TYPE_CHECKING:
    from portal.models.parties import User

M = TypeVar("M", bound="Restricted")


@cache
def leads_to_a_trading_code(model: Any, path: str) -> bool:
    for step in path.split("__"):
        if not (model := model._meta.get_field(step).related_model):
            return False
    return bool(model._meta.label == "portal.Account")


def _leading_to(model: Any, path: str, party: str) -> models.Q:
    account = path.removesuffix("__member")
    if account == path or not leads_to_a_trading_code(model, account):
        return models.Q(**{path: party})
    # PostgreSQL holds that a trading code begins with its member's four digits, which spares a join.
    if not re.fullmatch("[0-9]{4}", party):
        return models.Q(pk__in=[])
    return models.Q(**{f"{account}__gte": f"{party}00000000", f"{account}__lte": f"{party}99999999"})


class RestrictedQuerySet(models.QuerySet[M]):
    def restrict(self, user: "User") -> Self:
        """The rows that this user may see. Every page, API route, export and download goes through here."""
        if user.is_exchange:
            return self.filter(self.model.of_exchange(user.party_id))
        if self.model.party_paths is None:
            return self
        mine = models.Q(pk__in=[])
        for path in self.model.party_paths:
            mine |= _leading_to(self.model, path, user.party_id)
        return self.filter(mine & self.model.within_sight(user.party_id))

    def numbered(self, number: str) -> Self:
        if not self.model.prefix:
            return self.none() if "\0" in number else self.filter(pk=number)
        return self.all_numbered([number])

    def all_numbered(self, numbers: Iterable[str]) -> Self:
        """Numbers of other tables are passed over."""
        found = (re.fullmatch(self.model.prefix + r"([0-9]{1,15})", number.upper()) for number in numbers)
        return self.filter(pk__in=[int(one[1]) for one in found if one])


class Restricted(models.Model):
    """`party_paths` lead to the firms that may see a row (None: all), and `exchange_path` to its exchange."""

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
        """A further condition, where being on one of the `party_paths` is not enough."""
        return models.Q()

    @classmethod
    def number_of(cls, pk: int | str) -> str:
        return f"{cls.prefix}{pk:06}" if cls.prefix else str(pk)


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
    """The label of a choice, for a sentence that is stored and translated later."""
    with translation.override(None):
        return Text(str(label))


def append_only() -> pgtrigger.Protect:
    return pgtrigger.Protect(name="append_only", operation=pgtrigger.Update | pgtrigger.Delete)
