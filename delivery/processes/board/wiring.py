"""Board delivery's steps of the day, and its part of the audit."""

from collections.abc import Iterator

from delivery.models import Delivery
from delivery.models.board import Batch, Shipment
from delivery.processes.board import close
from invoicing.ledger.integrity import LIVE_CASES
from portal.core.integrity import check
from portal.core.steps import StepKind, register
from rulebook.text import Text

register(
    StepKind(
        "board_deadlines",
        Text("Settle board deliveries"),
        "market_close",
        24,
        close.run,
        needs="notice_deadline",
    )
)


@LIVE_CASES.append
def _being_retested() -> Iterator[str]:
    return (batch.number for batch in Batch.objects.filter(state__in=Batch.IN_RETEST).only("pk"))


@check
def shipments_end_with_their_deliveries() -> Iterator[str]:
    unpaid = [Delivery.State.MATCHED, Delivery.State.COLLECTED, Delivery.State.HELD]
    live, ended = (
        Shipment.objects.filter(state__in=Shipment.LIVE),
        Shipment.objects.exclude(state__in=Shipment.LIVE),
    )
    for row in live.exclude(delivery__state__in=unpaid) | ended.filter(delivery__state__in=unpaid):
        yield f"Shipment {row.number} is at another stage than its delivery"
