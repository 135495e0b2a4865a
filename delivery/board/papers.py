"""The forms of a board delivery that the two sides sign, as PDFs."""

from collections.abc import Iterable, Mapping

from delivery.board import figures
from delivery.models.board import BUYER, SELLER, Batch, Shipment
from portal.models.base import phrase
from portal.services import documents
from rulebook.contracts import ContractRules
from rulebook.text import Text, trimmed
from rulebook.working import Line

Rows = list[tuple[Text, object]]


def _signed(signatures: Mapping[str, Mapping[str, str]]) -> Rows:
    return [
        (
            label,
            Text("{user} of {firm}, {at}", **signatures[side])
            if side in signatures
            else Text("No objection came."),
        )
        for side, label in ((SELLER, Text("For the seller")), (BUYER, Text("For the buyer")))
    ]


def _issue(row: Shipment, kind: str, title: Text, facts: Rows, working: Iterable[Line] = ()) -> None:
    product = (Text("Product"), Text("{code} {name}", code=row.delivery.contract_id, name=row.product_name))
    head: Rows = [
        (Text("Delivery"), f"{row.delivery.number} · {row.number}"),
        product,
        (Text("Seller"), row.owner.label),
        (Text("Buyer"), row.buyer.label),
        (Text("Place"), row.place.label),
    ]
    known = [fact for fact in (*head, *facts) if fact[1] is not None]
    documents.file_all(
        documents.sheet(row.exchange_id, row.number, kind, title, row.sides, known, working, public=[product])
    )


def confirmation_form(row: Shipment) -> None:
    facts: Rows = [
        (Text("Quantity (t)"), trimmed(row.quantity)),
        (Text("Conveyance"), phrase(Shipment.Conveyance(row.conveyance).label)),
        (Text("Ships"), row.ships),
        (Text("Delivery point"), row.point),
        (Text("Starts on"), row.start_day),
        (Text("Tonnes each day"), row.daily_tonnes and trimmed(row.daily_tonnes)),
        (Text("Inspection agency"), row.agency and row.agency.label),
        (Text("Cleared by"), Text("The exchange") if row.exchange_clears else Text("The sides themselves")),
    ]
    _issue(row, "board_form", Text("Confirmation Form for Board Delivery"), facts + _signed(row.signatures))


def batch_confirmation(batch: Batch, rules: ContractRules) -> None:
    tonnes, worked = figures.amount(batch, rules)
    taken = batch.state == Batch.State.CONFIRMED
    facts: Rows = [
        (Text("Batch"), f"{batch.number} · {batch.carrier}"),
        (Text("Day"), batch.day),
        (Text("Weighed (t)"), batch.tonnes and trimmed(batch.tonnes)),
        (Text("Counted (t)"), tonnes if taken else None),
        (Text("Result"), Text("Taken") if taken else Text("Not taken")),
        (Text("Re-inspection"), batch.retest and batch.retest.number),
        *(_signed(batch.signatures) if BUYER in batch.signatures or not batch.objector else ()),
    ]
    title = Text("Confirmation of Quality and Quantity")
    _issue(batch.shipment, "board_batch", title, facts, (*batch.grading, *(worked.working if taken else ())))


def statement(row: Shipment, working: Iterable[Line]) -> None:
    facts: Rows = [(Text("Payment (yuan)"), row.payment), (Text("Invoice"), row.invoice_note or None)]
    _issue(row, "board_statement", Text("Board Delivery Clearing Statement"), facts, working)
