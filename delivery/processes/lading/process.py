"""Where bill-of-lading delivery plugs into the core."""

from collections.abc import Iterator
from contextlib import suppress
from datetime import date

from django.db.models import Q, QuerySet

from delivery.core.cash import buyers_purse
from delivery.core.cash_due.bills import Bill
from delivery.core.registry import MatchingProcess, register
from delivery.models import Application, Delivery, Lading
from delivery.processes.lading import figures, payment, progress
from invoicing.invoices.coming import Charge
from portal.core.rules import Rulebook
from portal.market.deadlines.shift import TRADING, Anchor, Shift
from rulebook.contracts import LADING
from rulebook.errors import MissingParameter
from rulebook.lading import last_notice_day, notice_day, top_up_day
from rulebook.text import Text
from warehouses.places.business import Live


def _unpriced() -> QuerySet[Lading]:
    return Lading.objects.filter(state__in=Lading.UNPRICED)


def _top_up_day(shift: Shift, row: Lading) -> date:
    rules = figures.rules_of(row, shift.after)
    notified = [last_notice_day(rules, row.delivery.matching_day)]
    notified += [notice_day(rules, row.arrival_day)] if row.arrival_day else []
    return max(top_up_day(rules, min(notified)), shift.still_open(shift.since))


@register
class BillOfLading(MatchingProcess):
    name = LADING
    by_receipts = False

    def hand_over(self, deliveries: list[Delivery], day: date, report: Text) -> Text:
        by_key = {one.pk: one for one in deliveries}
        rulebook = Rulebook(day)
        for row in Lading.objects.filter(delivery__in=by_key).select_related("place").order_by("pk"):
            row.delivery = by_key[row.delivery_id]
            payment.pay(row, figures.rules_of(row, rulebook), day)
        return Text("{report} Bills of lading settled: {count}.", report=report, count=len(deliveries))

    def revise_bill(self, bill: Bill, delivery: Delivery) -> None:
        """Put in the weighing and the report, until the delivery takes their figures."""
        if delivery.state != Delivery.State.AWAITING_GOODS:
            return
        row = Lading.objects.get(delivery=delivery)
        with suppress(MissingParameter):
            if not row.failed and (priced := figures.priced(row, bill.rules)):
                bill.price = priced.price
                bill.premium = priced.premium
                bill.payment = priced.payment.result
                bill.weighed = True

    def charges(
        self, exchange: str, member: str, rulebook: Rulebook, close: date, bills: list[Bill]
    ) -> Iterator[Charge]:
        """List the top-ups that are to come. A buyer's counts towards its bill."""
        by_number = {bill.number: bill for bill in bills}
        kind = Text("Advance or margin topped up")
        rows = _unpriced().filter(Q(owner__member=member) | Q(buyer__member=member))
        for row in rows.filter(exchange=exchange, topped_up=False).order_by("pk"):
            for purse, amount in figures.top_ups(row, figures.rules_of(row, rulebook)):
                if purse.party == member and purse.account:
                    yield Charge(
                        row.top_up_day, row.number, row.get_absolute_url(), purse.account, kind, amount.result
                    )
                    if purse == buyers_purse(row.delivery) and (bill := by_number.get(row.delivery.number)):
                        bill.held += amount.result

    def links(self, delivery: Delivery) -> list[tuple[Text, Lading]]:
        return [(Text("Bill of lading"), row) for row in Lading.objects.filter(delivery=delivery)]

    def redate_offers(self, shift: Shift) -> None:
        rows = Application.objects.filter(state__in=Application.STANDING)
        shift.follow(rows, "day", Text("Matching day"), shift.by(TRADING))

    def handover_anchor(self, delivery: Delivery, shift: Shift) -> Anchor | None:
        old, new = shift.timetables(delivery.contract_id)
        awaited = delivery.state == Delivery.State.AWAITING_GOODS
        return (old.last_trading_day, new.last_trading_day) if awaited else None

    def redate(self, shift: Shift) -> None:
        rows = _unpriced().filter(topped_up=False)
        shift.follow(rows, "top_up_day", Text("Day of the top-up"), lambda row, _: _top_up_day(shift, row))
        shift.follow(_unpriced(), "postponed_to", Text("Last day"), shift.set_by_name)

    def renew_todos(self, shift: Shift) -> None:
        for row in _unpriced():
            progress.update_todos(row, figures.rules_of(row, shift.after))

    def at_places(self) -> Iterator[Live]:
        for port in ("place", "second_place"):
            yield Application.objects.filter(state__in=Application.STANDING), port, "contract__product", ""
