"""Where one-off delivery plugs into the core."""

from collections.abc import Iterator
from datetime import date
from decimal import Decimal
from typing import Any

from django.db.models import OuterRef, QuerySet, Subquery
from django.urls import reverse

from delivery.core import offers, redating
from delivery.core.cash_due.bills import Bill
from delivery.core.cash_due.charges import commission
from delivery.core.registry import MatchingProcess, register
from delivery.models import Declaration, Delivery, Expiry, MatchRun, Obligation
from delivery.processes.one_off.handing_in import TakingBack
from invoicing.invoices.coming import Charge
from portal.core.rules import Rulebook
from portal.market.deadlines.shift import Anchor, Shift
from rulebook import payments
from rulebook.contracts import ONE_OFF, ContractRules
from rulebook.positions import LONG, SHORT
from rulebook.text import Text
from rulebook.working import ZERO


@register
class OneOff(MatchingProcess):
    name = ONE_OFF

    def withdrawal(self, declaration: Declaration) -> TakingBack | None:
        return TakingBack() if declaration.process == ONE_OFF and not declaration.takes_responses else None

    def price_day(self, run: MatchRun) -> date:
        return Expiry.objects.get(contract=run.contract).day

    def known_premium(self, delivery: Delivery, rules: ContractRules) -> Decimal:
        """Leave out the place's premium for a buyer that is matched at the close by which it must pay.

        That is taken from its funds at the handover, even if it leaves a debt (DCE 2013 51).
        """
        return (
            min(delivery.premium, ZERO) if rules.has_rule("match_on_last_delivery_day") else delivery.premium
        )

    def bills(self, exchange: str, member: str, rulebook: Rulebook) -> Iterator[Bill]:
        price = Expiry.objects.filter(contract=OuterRef("contract")).values("price")
        rows = Obligation.objects.filter(
            contract__exchange=exchange, account__member=member, side=LONG, state=Obligation.State.OPEN
        )
        for row in rows.select_related("contract").annotate(price=Subquery(price)).order_by("pk"):
            rules = rulebook.of(row.contract)
            yield Bill(
                row.number,
                f"{reverse('obligations')}?q={row.number}",
                rules,
                row.account_id,
                rules.timetable.last_delivery_day,
                row.price,
                ZERO,
                row.lots,
                payments.contract_value(rules, row.price, row.lots).result,
                row.margin,
                estimate=True,
            )

    def charges(
        self, exchange: str, member: str, rulebook: Rulebook, close: date, bills: list[Bill]
    ) -> Iterator[Charge]:
        expiring = [
            one for one in offers.before_expiry(exchange, close) if rulebook.of(one).awaits_expiry(close)
        ]
        for side in (LONG, SHORT):
            for contract, code, lots in offers.net_in_each(member, expiring, rulebook, close, side):
                amount = commission(rulebook.of(contract), lots)
                yield Charge(close, contract.code, reverse("positions"), code, Text("Commission"), amount)

    def redate_offers(self, shift: Shift) -> None:
        redating.follow_timetable(
            shift, Declaration.objects.filter(process=ONE_OFF, state__in=Declaration.STANDING)
        )

    def handover_anchor(self, delivery: Delivery, shift: Shift) -> Anchor:
        old, new = shift.timetables(delivery.contract_id)
        return old.last_delivery_day, new.last_delivery_day

    def holding_money(self) -> Iterator[QuerySet[Any]]:
        yield Obligation.objects.filter(state=Obligation.State.OPEN)
