"""A member's or a client's statement for a day or a month."""

from dataclasses import dataclass
from datetime import date
from typing import Any

from django.db.models import Sum

from invoicing.models import HOLDING, CloseOut, Leg, Pot
from portal.models import Account, Party, User
from rulebook.products import bilingual
from rulebook.text import Text
from rulebook.working import ZERO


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
        """All that the page, the PDF, the spreadsheet and the API show."""
        legs = Leg.objects.restrict(self.user).filter(
            exchange=self.exchange, party=self.member, day__lte=self.last
        )
        closed = CloseOut.objects.restrict(self.user).filter(
            exchange=self.exchange, account__member=self.member, day__range=(self.first, self.last)
        )
        if self.account:
            legs, closed = legs.filter(account=self.account), closed.filter(account=self.account)
        funds = legs.filter(pot=Pot.FUNDS)
        balance = opening = funds.filter(day__lt=self.first).aggregate(total=Sum("amount", default=ZERO))[
            "total"
        ]
        lines = []
        movements = funds.filter(day__gte=self.first).order_by("day", "pk")
        for day, kind, subject, account, amount in movements.values_list(
            "day", "entry__kind", "entry__subject", "account", "amount"
        ):
            balance += amount
            lines.append(
                {
                    "day": day,
                    "kind": kind,
                    "subject": subject,
                    "account": account,
                    "amount": amount,
                    "balance": balance,
                }
            )
        held = dict(legs.filter(pot__in=HOLDING).values_list("pot").annotate(total=Sum("amount")))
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
            "closing": balance,
            "lines": lines,
            "held": [{"pot": pot.value, "amount": held.get(pot, ZERO)} for pot in HOLDING],
            "close_outs": close_outs,
            "close_out_profit": sum((row["profit"] or ZERO for row in close_outs), ZERO),
        }
