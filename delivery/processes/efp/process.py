"""Where EFPs plug into the core. They make no deliveries."""

from collections.abc import Iterator
from datetime import date
from typing import Any

from django.db.models import Q, QuerySet

from delivery.core.cash_due.bills import Bill
from delivery.core.cash_due.charges import commission
from delivery.core.integrity import paid_out
from delivery.core.registry import Process, register
from delivery.models import Efp, EfpIntention
from delivery.processes.efp import applications
from invoicing.invoices.coming import Charge
from invoicing.ledger.journal import holdings
from portal.core.rules import Rulebook
from portal.market.deadlines.moving import COUNTED_IN
from portal.market.deadlines.shift import CALENDAR, TRADING, Shift
from portal.models import Contract, member_of
from rulebook.positions import LONG
from rulebook.text import Text
from rulebook.working import ZERO
from warehouses.places.business import Live

State = Efp.State
COUNTED_IN[Efp.prefix, "prove"] = CALENDAR


@register
class ExchangeForPhysicals(Process):
    def lots_bound(self, account: str, side: str, contract: Contract) -> int:
        party = Q(buyer=account) if side == LONG else Q(seller=account)
        return sum(
            Efp.objects.filter(party, contract=contract, state=State.ACCEPTED).values_list("lots", flat=True)
        )

    def bills(self, exchange: str, member: str, rulebook: Rulebook) -> Iterator[Bill]:
        paying = Efp.objects.filter(
            exchange=exchange, state__in=[State.ACCEPTED, State.PAYING], payment__gt=0
        )
        for efp in paying.filter(buyer__member=member).select_related("contract").order_by("pk"):
            yield Bill(
                efp.number,
                efp.get_absolute_url(),
                rulebook.of(efp.contract),
                efp.buyer_id,
                efp.handover_day or rulebook.calendar.add_trading_days(efp.day, 1),
                efp.goods_price,
                ZERO,
                efp.lots,
                efp.payment or ZERO,
                sum(holdings([efp.number]).values(), ZERO),
                all_or_nothing=True,
            )

    def charges(
        self, exchange: str, member: str, rulebook: Rulebook, close: date, bills: list[Bill]
    ) -> Iterator[Charge]:
        traded = Efp.objects.filter(exchange=exchange, state__in=[State.APPLIED, State.ACCEPTED])
        for efp in traded.filter(Q(seller__member=member) | Q(buyer__member=member)).order_by("pk"):
            amount = commission(rulebook.of(efp.contract), efp.lots, "efp_commission")
            for code in (code for code in (efp.seller_id, efp.buyer_id) if member_of(code) == member):
                yield Charge(efp.day, efp.number, efp.get_absolute_url(), code, Text("Commission"), amount)

    def redate(self, shift: Shift) -> None:
        efps = Efp.objects.filter(state__in=Efp.HOLDING)
        shift.follow(efps.exclude(state=State.PAYING), "day", Text("Day of the EFP"), shift.by(TRADING))
        shift.follow(efps.filter(state=State.PAYING), "handover_day", Text("Handover day"), shift.by(TRADING))
        intentions = EfpIntention.objects.filter(state=EfpIntention.State.PUBLISHED)
        shift.follow(
            intentions, "last_day", None, lambda row, _: applications.last_day(shift.after.of(row.contract))
        )

    def problems(self) -> Iterator[str]:
        paid = paid_out(Efp)
        for efp in Efp.objects.iterator():
            shown = efp.settled_payment or ZERO, efp.seller_paid_on
            if shown != (books := paid.get(efp.number, (ZERO, None))):
                yield "EFP {}: it shows {} paid on {}, but the books say {} on {}".format(
                    efp.number, *shown, *books
                )

    def holding_money(self) -> Iterator[QuerySet[Any]]:
        yield Efp.objects.filter(state__in=Efp.LIVE)

    def holding_receipts(self) -> Iterator[QuerySet[Any]]:
        yield Efp.objects.filter(state__in=Efp.HOLDING, seller_agreed=True, place__isnull=False)

    def at_places(self) -> Iterator[Live]:
        yield Efp.objects.filter(state__in=Efp.HOLDING), "place", "contract__product", "bonded"
