"""The forms of a board delivery that the two sides sign, as PDFs."""

from collections.abc import Iterable

from delivery.core import signatures
from delivery.models.board import BUYER, SELLER, Batch, Blame, Shipment
from delivery.processes.board import figures
from portal.core import documents
from portal.models.base import phrase
from rulebook.charges import Breach
from rulebook.contracts import ContractRules
from rulebook.text import Text, trimmed
from rulebook.working import Line

Rows = list[tuple[Text, object]]

_LABELS = {SELLER: Text("For the seller"), BUYER: Text("For the buyer")}


def _signature(paper: Shipment | Batch, side: str) -> Text:
    if (signed := paper.signatures[side])["firm"] == paper.exchange_id:
        return Text("This side did not sign. {user} of {firm} decided in its place, {at}", **signed)
    return signatures.described(paper, side)


def _word_on(batch: Batch, side: str) -> Text:
    """Say what this side signed. After a re-inspection, only a buyer that must still confirm the weight signs."""
    if signed := batch.signatures.get(side):
        if batch.is_retested and (side == SELLER or batch.report_id):
            return Text("{user} of {firm} signed only the figures before the re-inspection, {at}", **signed)
        return _signature(batch, side)
    if side == batch.objector:
        return Text("This side did not sign, and asked for a re-inspection.")
    return Text("This side did not sign.") if batch.objector else Text("No objection came.")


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
        *signatures.facts(row, _signature, _LABELS),
    ]
    _issue(row, "board_form", Text("Confirmation Form for Board Delivery"), facts)


def batch_confirmation(batch: Batch, rules: ContractRules) -> None:
    tonnes, worked = figures.share(batch, rules)
    taken = batch.state == Batch.State.CONFIRMED
    counts = batch.report_that_counts
    first = batch.report.number if batch.report else Text("The seller's entry")
    facts: Rows = [
        (Text("Batch"), f"{batch.number} · {batch.carrier}"),
        (Text("Day"), batch.day),
        (Text("Weighed (t)"), batch.tonnes and trimmed(batch.tonnes)),
        (Text("Counted (t)"), tonnes if taken else None),
        (Text("Result"), Text("Taken") if taken else Text("Failed, and not taken")),
        (Text("Report that counts"), counts and f"{counts.number} · {counts.inspector_id}"),
        (Text("For what was not tested again"), first if batch.is_retested else None),
        (Text("Weight certified by"), batch.agency_id or None),
        (Text("The buyer disputed the weight"), batch.reason if batch.weight_disputed else None),
        *signatures.facts(batch, _word_on, _LABELS),
    ]
    title = Text("Confirmation of Quality and Quantity")
    _issue(batch.shipment, "board_batch", title, facts, (*batch.grading, *(worked.working if taken else ())))


def statement(row: Shipment, breach: Breach | None) -> None:
    delivery = row.delivery
    result = Text("Settled")
    if row.default_lots:
        result = Text("Settled, partly in default") if row.payment else Text("Ended in default")
    elif row.blame:
        result = Text("Ended early")
    facts: Rows = [
        (Text("Result"), result),
        (Text("Lots delivered"), delivery.delivered_lots),
        (Text("Paid for (t)"), delivery.settled_quantity),
        (Text("Payment (yuan)"), row.payment),
        (Text("Lots in default"), row.default_lots or None),
        (Text("Lots that the buyer did not pay for"), delivery.lots - row.lots or None),
        (Text("At fault"), phrase(Blame(row.blame).label) if row.blame else None),
        (Text("Charge for the default (yuan)"), breach and breach.charge.result),
        (Text("Invoice"), row.invoice_note or None),
    ]
    _issue(row, "board_statement", Text("Board Delivery Clearing Statement"), facts, row.working)
