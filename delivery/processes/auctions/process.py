"""Where procurements and auctions plug into the core."""

from collections.abc import Iterator
from datetime import date
from typing import Any

from django.db.models import QuerySet

from delivery.core.integrity import paid_out
from delivery.core.registry import Process, RulesOf, register
from delivery.models import Allotment, Auction, Bidder, Default, Delivery, Remedy
from delivery.processes.auctions import choices
from invoicing.ledger.journal import Journal
from portal.market.deadlines.shift import TRADING, Shift
from portal.models import Account, Client
from rulebook.charges import Breach
from rulebook.contracts import ContractRules
from rulebook.text import Text
from rulebook.working import ZERO, Worked
from warehouses.places.business import Live


@register
class Auctions(Process):
    def owns(self, delivery: Delivery, rules: ContractRules) -> bool:
        """Take part in every delivery, since any can default. `choices` asks whether it may then go on."""
        return True

    def excused(self, deliveries: list[Delivery], rules_of: RulesOf) -> dict[int, Breach]:
        """Excuse an overseas buyer that was matched with duty-paid receipts, which it cannot take (ZCE 78)."""
        duty_paid = [
            one
            for one in deliveries
            if one.place_id and not one.bonded and rules_of(one).has_rule("overseas_auction")
        ]
        buyers = Account.objects.filter(
            pk__in={one.buyer_id for one in duty_paid}, client__kind=Client.Kind.OVERSEAS
        )
        overseas = set(buyers.values_list("pk", flat=True))
        return {
            one.pk: Breach(Default.Cause.OVERSEAS, True, False, one.lots, Worked(ZERO, ()))
            for one in duty_paid
            if one.buyer_id in overseas
        }

    def notice_facts(
        self, deliveries: list[Delivery], rules: ContractRules, counted_from: date
    ) -> dict[int, dict[str, Any]]:
        return {key: {"auctioned": True} for key in self.excused(deliveries, lambda _: rules)}

    def sequel(self, default: Default, rules: ContractRules) -> Text | None:
        return choices.sequel(default, rules)

    def on_defaults(self, defaults: list[Default], rules: ContractRules, journal: Journal) -> None:
        choices.offer(defaults, rules, journal)

    def links(self, delivery: Delivery) -> list[tuple[Text, Remedy]]:
        rows = Remedy.objects.filter(default__delivery=delivery) if delivery.defaulted_lots else ()
        return [(Text("After the default"), row) for row in rows]

    def redate(self, shift: Shift) -> None:
        shift.follow(Remedy.objects.filter(state=Remedy.State.CHOOSING), "choose_by", None, shift.by(TRADING))
        auctions = Auction.objects.exclude(state=Auction.State.SETTLED)
        shift.follow(auctions, "day", Text("Day of the auction"), shift.by(TRADING))

    def problems(self) -> Iterator[str]:
        paid = paid_out(Allotment)
        for row in Allotment.objects.iterator():
            if (amount := paid.get(row.number, (ZERO,))[0]) != row.payment:
                yield f"{row.number}: its payment is {row.payment}, but the books say {amount}"

    def holding_money(self) -> Iterator[QuerySet[Any]]:
        yield Remedy.objects.filter(state__in=Remedy.STANDING)
        yield Bidder.objects.filter(state=Bidder.State.JOINED)
        yield Allotment.objects.filter(state=Allotment.State.INVOICING)

    def holding_receipts(self) -> Iterator[QuerySet[Any]]:
        yield Remedy.objects.filter(state__in=Remedy.STANDING, default__buyer_at_fault=True)
        yield Bidder.objects.filter(state=Bidder.State.JOINED, place__isnull=False)

    def at_places(self) -> Iterator[Live]:
        yield Bidder.objects.filter(state=Bidder.State.JOINED), "place", "auction__contract__product", ""
