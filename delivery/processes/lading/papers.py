"""The Bill of Lading, and the two notices that follow the seller's notification."""

from decimal import Decimal

from delivery.core import signatures
from delivery.models import Lading
from delivery.processes.lading import figures, stakes
from portal.core import documents
from rulebook import lading
from rulebook.contracts import ContractRules
from rulebook.text import Text, trimmed

Rows = list[tuple[Text, object]]


def _goods(row: Lading) -> Rows:
    """List the facts of the goods. They name no client, so the public may see them."""
    dry = figures.dry_weight(row)
    assert dry
    return [
        (Text("Customs status"), Text("Bonded") if row.bonded else Text("Duty-paid")),
        *([(Text("Brand"), f"{row.brand} · {row.brand.manufacturer}")] if row.brand else []),
        (Text("Vessel"), f"{row.vessel} · {row.bill_number}"),
        (Text("Dry weight"), row.with_unit(dry.result)),
    ]


def _checks(row: Lading) -> Rows:
    """The weighing and the report that count, and who signed for them."""
    assert row.wet_tonnes and row.moisture is not None
    weighed = Text(
        "{weight} at {moisture}% moisture",
        weight=row.with_unit(row.wet_tonnes),
        moisture=trimmed(row.moisture),
    )
    return [(Text("Weighed"), weighed), (Text("Quality"), figures.quality(row)), *signatures.facts(row)]


def issue_bill(row: Lading, rules: ContractRules) -> None:
    facts = [
        *figures.parties(row, rules),
        *_goods(row),
        (Text("Stored at"), row.stored_at or row.place.label),
        (Text("Issued on"), row.changed_on),
        *_checks(row),
    ]
    note = Text(
        "The port confirms that title to these goods passes to the buyer, who may pick them up with this."
    )
    dry = figures.dry_weight(row)
    most = lading.bounds(rules, row.lots).most
    excess = Text(
        "This covers {most} t of dry weight. The rest is beyond the tolerance, and remains the seller's.",
        most=most,
    )
    documents.file_all(
        documents.sheet(
            row.exchange_id,
            row.number,
            "bill_of_lading",
            Text("Bill of Lading"),
            row.firms.values(),
            facts,
            figures.grading(row),
            [note, excess] if dry and dry.result > most else [note],
            _goods(row),
        )
    )


def issue_notices(row: Lading, rules: ContractRules, advance: Decimal, balance: Decimal) -> None:
    """Issue the notification and the payment notice. The row's state must still show whether the buyer answered."""
    delivery = row.delivery
    public = _goods(row)
    way = Text("By the two sides' confirmation letter") if row.by_letter else Text("By the Bill of Lading")
    answer = (
        Text("The buyer confirmed the notification.")
        if row.state == Lading.State.CONFIRMED
        else Text("No objection came, so the notification stands.")
    )
    facts = [*figures.parties(row, rules), *public, (Text("Payment (yuan)"), delivery.payment)]
    confirmed = [
        (Text("How confirmed"), way),
        *([(Text("Quality premium"), trimmed(delivery.quality_premium))] if row.by_letter else _checks(row)),
        (Text("Filed on"), row.notified_on),
        (Text("The buyer's answer"), answer),
        (Text("Handover day"), delivery.handover_day),
    ]
    owed = [
        (Text("Advance (yuan)"), advance),
        (Text("Left to pay (yuan)"), balance),
        (Text("Due"), rules.moment(delivery.handover_day)),
    ]
    beyond = stakes.of_weight(row, rules, delivery.price)
    notes = [beyond] if beyond else []
    for kind, title, firms, more in (
        ("handover_notification", Text("Handover Confirmation Notification"), row.sides, confirmed),
        ("payment_notice", Text("Additional Payment Notice"), [row.buyer_member], owed),
    ):
        copies = documents.sheet(
            row.exchange_id, row.number, kind, title, firms, [*facts, *more], delivery.working, notes, public
        )
        documents.file_all(copies)
