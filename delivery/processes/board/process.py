"""Where board delivery plugs into the core."""

from collections.abc import Iterator, Mapping
from datetime import date
from decimal import Decimal
from typing import Any

from django.db.models import QuerySet

from delivery.core.cash import buyers_purse
from delivery.core.registry import Process, register
from delivery.models import Batch, Delivery, Shipment
from delivery.processes.board import opening, progress
from delivery.processes.board.forms import Offer
from invoicing.ledger.journal import Purse
from portal.market.deadlines.shift import CALENDAR, TRADING, WORKING, Shift
from portal.models import User
from portal.web.actions import button
from rulebook.contracts import ContractRules
from rulebook.text import Text
from rulebook.working import ZERO


def _counted_in(batch: Batch) -> str:
    """Which days count towards a batch's answer. The buyer's hours to check unmeasured goods run on any day."""
    if batch.state == Batch.State.PRESENTED and not batch.report_id:
        return CALENDAR
    return TRADING if batch.state == Batch.State.OBJECTED else WORKING


@register
class Board(Process):
    goods = Text("Board delivery")
    # The last day is the end of a month, or one that the sides agreed.
    names_pay_day = True

    def buttons(self, page: str, user: User) -> list[dict[str, Any]]:
        return button(user, Offer, "board-intentions-new") if page in ("declare", "intentions") else []

    def owns(self, delivery: Delivery, rules: ContractRules) -> bool:
        return delivery.fot and rules.has_rule("board_delivery")

    def on_match(self, deliveries: list[Delivery], rules: ContractRules, counted_from: date) -> None:
        opening.plan(deliveries, rules)

    def notice_facts(
        self, deliveries: list[Delivery], rules: ContractRules, counted_from: date
    ) -> dict[int, dict[str, Any]]:
        return {one.pk: {"board": True} for one in deliveries}

    def on_payment(self, deliveries: list[Delivery], rules: ContractRules, day: date) -> None:
        opening.start(deliveries, rules, day)

    def held_charges(
        self, delivery: Delivery, rules: ContractRules, held: Mapping[Purse, Decimal]
    ) -> Iterator[tuple[str, Text, Decimal]]:
        for row in Shipment.objects.filter(delivery=delivery):
            balance = (row.payment or ZERO) - held[buyers_purse(delivery)]
            yield delivery.buyer_id, Text("Balance of the payment"), balance

    def links(self, delivery: Delivery) -> list[tuple[Text, Shipment]]:
        return [(Text("Board delivery"), row) for row in Shipment.objects.filter(delivery=delivery)]

    def redate(self, shift: Shift) -> None:
        shipments = Shipment.objects.filter(delivery__state__in=Delivery.UNSETTLED, agreed_on=None)
        shift.follow(shipments, "notice_day", None, shift.by(TRADING))
        batches = Batch.objects.filter(state__in=Batch.OPEN)
        shift.follow(batches, "answer_by", None, lambda row, day: shift.counted(day, _counted_in(row)))

    def renew_todos(self, shift: Shift) -> None:
        for row in Shipment.objects.filter(delivery__state__in=Delivery.UNSETTLED):
            progress.update_todos(row, shift.after.agreed(row.delivery))

    def problems(self) -> Iterator[str]:
        unpaid = [Delivery.State.MATCHED, Delivery.State.COLLECTED, Delivery.State.HELD]
        live = Shipment.objects.filter(state__in=Shipment.LIVE)
        ended = Shipment.objects.exclude(state__in=Shipment.LIVE)
        for row in live.exclude(delivery__state__in=unpaid) | ended.filter(delivery__state__in=unpaid):
            yield f"Shipment {row.number} is at another stage than its delivery"

    def holding_money(self) -> Iterator[QuerySet[Any]]:
        yield Batch.objects.filter(state__in=Batch.IN_RETEST)
