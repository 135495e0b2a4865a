"""A member's or a client's statement for a day or a month."""

import json
from collections import Counter, defaultdict
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from hashlib import sha256
from typing import Any

from django.core.serializers.json import DjangoJSONEncoder
from django.db import transaction
from django.db.models import F, Sum

from invoicing.models import HOLDING, CloseOut, Leg, Pot
from portal import db
from portal.core import audit, clock
from portal.core.permissions import Permission, require
from portal.models import Account, Document, Party, User
from rulebook.products import bilingual
from rulebook.text import Text
from rulebook.working import ZERO

Rows = list[dict[str, Any]]


def _lines(moves: Rows, balance: Decimal, *more: str) -> Rows:
    lines = []
    for move in moves:
        balance += move["amount"]
        shown = {name: move[name] for name in ("day", "kind", "subject", "account", "amount", *more)}
        lines.append(shown | {"balance": balance})
    return lines


def _summary(moves: Rows) -> Rows:
    """Total what came in and went out, by kind. A move between a client's own funds and holdings is neither."""
    ends = Counter((move["entry"], move["account"]) for move in moves)
    totals: dict[tuple[bool, str], Decimal] = defaultdict(lambda: ZERO)
    for move in moves:
        if ends[move["entry"], move["account"]] == 1:
            totals[move["amount"] < 0, move["kind"]] += move["amount"]
    incoming_first = sorted(totals.items(), key=lambda item: item[0][0])
    return [{"kind": kind, "amount": amount} for (_, kind), amount in incoming_first]


@dataclass(frozen=True)
class Statement:
    user: User
    exchange: str
    member: Party
    account: Account | None
    first: date
    last: date

    @property
    def title(self) -> Text:
        return Text("Daily statement") if self.first == self.last else Text("Monthly statement")

    @property
    def name(self) -> str:
        period = str(self.first) if self.first == self.last else f"{self.first:%Y-%m}"
        return f"{self.exchange}-{(self.account or self.member).pk}-{period}"

    def facts(self) -> dict[str, Any]:
        """Gather all that the page, the PDF, the spreadsheet and the API show."""
        legs = Leg.objects.restrict(self.user).filter(
            exchange=self.exchange, party=self.member, day__lte=self.last
        )
        closed = CloseOut.objects.restrict(self.user).filter(
            exchange=self.exchange, account__member=self.member, day__range=(self.first, self.last)
        )
        if self.account:
            legs = legs.filter(account=self.account)
            closed = closed.filter(account=self.account)
        legs = legs.filter(pot__in=(Pot.FUNDS, *HOLDING))
        before = dict(legs.filter(day__lt=self.first).values_list("pot").annotate(total=Sum("amount")))
        moves: list[Any] = list(
            legs.filter(day__gte=self.first)
            .order_by("day", "pk")
            .values(
                "entry", "day", "account", "pot", "amount", kind=F("entry__kind"), subject=F("entry__subject")
            )
        )
        after = defaultdict(lambda: ZERO, before)
        for move in moves:
            after[move["pot"]] += move["amount"]
        opening = before.get(Pot.FUNDS, ZERO)
        held_opening = sum((before.get(pot, ZERO) for pot in HOLDING), ZERO)
        held_closing = sum((after[pot] for pot in HOLDING), ZERO)
        close_outs = list(
            closed.order_by("day", "pk").values(
                "day", "account", "contract", "side", "lots", "price", "previous_price", "profit"
            )
        )
        holder = self.account.client if self.account else self.member
        return {
            "exchange": self.exchange,
            "member": self.member.pk,
            "account": self.account and self.account.pk,
            "holder": bilingual(holder.name, holder.name_en).to_json(),
            "first": self.first,
            "last": self.last,
            "opening": opening,
            "closing": after[Pot.FUNDS],
            "lines": _lines([one for one in moves if one["pot"] == Pot.FUNDS], opening),
            "held": [{"pot": pot.value, "amount": after[pot]} for pot in HOLDING],
            "held_opening": held_opening,
            "held_closing": held_closing,
            "held_lines": _lines([one for one in moves if one["pot"] != Pot.FUNDS], held_opening, "pot"),
            "total_opening": opening + held_opening,
            "total_closing": after[Pot.FUNDS] + held_closing,
            "summary": _summary(moves),
            "close_outs": close_outs,
            "close_out_profit": sum((row["profit"] or ZERO for row in close_outs), ZERO),
        }


@transaction.atomic
def as_document(*, by: User, statement: Statement) -> Document:
    """Store a statement as a document. The same figures give the same one, and later entries a new one."""
    require(by, Permission.SEE_MONEY, statement.member.pk, statement.exchange)
    facts = json.dumps(statement.facts(), cls=DjangoJSONEncoder, sort_keys=True)
    subject = f"{statement.name} {sha256(facts.encode()).hexdigest()[:8]}"
    db.lock(subject)
    document, is_new = Document.objects.get_or_create(
        exchange_id=statement.exchange,
        party=statement.member,
        kind="statement",
        subject=subject,
        defaults={"title": statement.title, "issued_at": clock.now(), "facts": json.loads(facts)},
    )
    if is_new:
        audit.record(
            by, "statement_issued", document.number, Text("Issued the statement {name}", name=statement.name)
        )
    return document
