"""What the words of a search mean. Each is looked up once, however many lists are searched for it."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property, reduce
from operator import or_

from django.db.models import Q

from portal.core import clock
from portal.files.cells import plain
from portal.models import Account, Contract
from portal.models.base import Restricted, leads_to_a_trading_code
from rulebook.contracts import contract_code
from rulebook.errors import Refusal
from rulebook.products import products
from rulebook.spellings import usual_spelling

_FEW_ACCOUNTS = 200
_CLIENT_NAMES = ("client__name", "client__name_en")
# Fields that hold only letters, digits and a few signs. The last two are made of other rows' numbers and codes.
_CODES = ("code", "product")
_REFERENCES = ("subject", "held_for")


def _any_of(conditions: list[Q]) -> Q:
    return reduce(or_, conditions) if conditions else Q(pk__in=[])


def _containing(word: str, field: str) -> Q:
    # Folding the case of every row is most of what a search costs.
    lookup = "contains" if word.lower() == word.upper() else "icontains"
    return Q(**{f"{field}__{lookup}": word})


def _is_trading_code(model: type[Restricted], field: str) -> bool:
    path = field.removesuffix("__code")
    return (model, field) == (Account, "code") or (path != field and leads_to_a_trading_code(model, path))


def by_client(fields: Sequence[str]) -> bool:
    return any(field.endswith(_CLIENT_NAMES) for field in fields)


@dataclass(frozen=True)
class Term:
    """One word, or several that are all in a client's name."""

    text: str

    @cached_property
    def contract(self) -> str:
        """The code of the known contract that it spells, as M2505, ta501 and M2505.XDCE do."""
        if not any(map(str.isdigit, self.text)) or self.text.isdigit() or " " in self.text:
            return ""
        try:
            code = str(contract_code(usual_spelling(self.text), clock.today()))
        except Refusal:
            return ""
        return code if Contract.objects.filter(pk=code).exists() else ""

    @cached_property
    def accounts(self) -> list[str] | None:
        """The trading codes whose client it names, which spares a list its joins. None if they are too many."""
        named = Account.objects.filter(
            *(_any_of([_containing(word, one) for one in _CLIENT_NAMES]) for word in self.text.split())
        )
        codes = list(named.order_by().values_list("pk", flat=True)[: _FEW_ACCOUNTS + 1])
        return codes if len(codes) <= _FEW_ACCOUNTS else None

    def _in_field(self, model: type[Restricted], field: str) -> Q | None:
        last = field.rpartition("__")[2]
        if self.contract:
            # Exactly, or m2505 would find jm2505 too.
            if field.endswith("contract__code") or (model, field) == (Contract, "code"):
                return Q(**{field: self.contract})
            if last in _REFERENCES:
                return Q(**{f"{field}__contains": self.contract})
            if last in _CODES or field.endswith(_CLIENT_NAMES):
                return None
        if last in _CODES + _REFERENCES and (" " in self.text or not self.text.isascii()):
            return None
        if last in _REFERENCES:
            spellings = sorted({self.text, self.text.upper(), self.text.lower()})
            return _any_of([Q(**{f"{field}__contains": one}) for one in spellings])
        if last == "product":
            return Q(**{f"{field}__in": [code for code in products() if self.text.lower() in code.lower()]})
        if not self.text.isdigit() and _is_trading_code(model, field):
            return None
        if field.endswith(_CLIENT_NAMES) and self.accounts is not None:
            account = field.rpartition("client__")[0].removesuffix("__") or "pk"
            return Q(**{f"{account}__in": self.accounts}) if last == "name" else None
        return _containing(self.text, field)

    def within(self, model: type[Restricted], fields: Sequence[str]) -> Q:
        """Match the rows that have the term in one of these fields. A client needs both its names there, or neither."""
        return _any_of([one for field in fields if (one := self._in_field(model, field))])


class Search:
    def __init__(self, query: str) -> None:
        self.text = " ".join(plain(query[:200]).replace("\0", "").split()[:5])
        self._whole = Term(self.text)
        self._words = [Term(word) for word in self.text.split()]

    @property
    def names_a_client(self) -> bool:
        """Tell whether there are several words, and all are in one client's name."""
        several = len(self._words) > 1 and not any(word.contract for word in self._words)
        return several and bool(self._whole.accounts)

    def terms(self, fields: Sequence[str]) -> list[Term]:
        """Give the terms that a row must match, all of them."""
        return [self._whole] if by_client(fields) and self.names_a_client else self._words
