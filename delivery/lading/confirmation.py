"""The Bill of Lading, and the Handover Confirmation Notification (old Delivery 9 and 16-17)."""

from decimal import Decimal

from django.core.files import File
from django.db import transaction

from delivery.lading import arrival, duties, figures, progress
from delivery.models import Lading, LadingPaper
from portal.models import User
from portal.permissions import Permission, require
from portal.services import cases, documents, hours
from rulebook import lading
from rulebook.contracts import ContractRules
from rulebook.errors import Refusal
from rulebook.text import Text, trimmed
from warehouses.services import inspections

State, Check = Lading.State, Lading.Check


def goods(row: Lading) -> list[tuple[Text, object]]:
    """The rows of its documents that name no client."""
    dry = figures.dry_weight(row)
    assert dry
    return [
        (Text("Customs status"), Text("Bonded") if row.bonded else Text("Duty-paid")),
        *([(Text("Brand"), f"{row.brand} · {row.brand.manufacturer}")] if row.brand else []),
        (Text("Vessel"), f"{row.vessel} · {row.bill_number}"),
        (Text("Dry weight"), row.with_unit(dry.result)),
    ]


def _issue_bill(row: Lading, rules: ContractRules) -> None:
    assert row.report and row.wet_tonnes and row.moisture is not None
    weighed = Text(
        "{weight} at {moisture}% moisture",
        weight=row.with_unit(row.wet_tonnes),
        moisture=trimmed(row.moisture),
    )
    quality = Text(
        "Report {number}, premium {premium}",
        number=row.report.number,
        premium=trimmed(Decimal(row.quality_premium)),
    )
    labels = {
        "seller": Text("Signed for the seller"),
        "buyer": Text("Signed for the buyer"),
        "port": Text("Signed for the port"),
    }
    facts = [
        *figures.parties(row, rules),
        *goods(row),
        (Text("Weighed"), weighed),
        (Text("Quality"), quality),
        (Text("Stored at"), row.stored_at or row.place.label),
        (Text("Issued on"), row.changed_on),
        *((label, Text("{user} of {firm}, {at}", **row.signatures[side])) for side, label in labels.items()),
    ]
    note = Text(
        "The port confirms that title to these goods passes to the buyer, who may pick them up with this."
    )
    dry, most = figures.dry_weight(row), lading.bounds(rules, row.lots).most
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
            goods(row),
        )
    )


@transaction.atomic
def sign(row: Lading, *, by: User, stored_at: str) -> Lading:
    """A signature gives up any objection that was still open to that side. The port says where the goods lie."""
    require(by, Permission.TAKE_PART, *row.firms.values())
    moment, rules = progress.enter(row, State.CHECKING)
    if row.failed or row.in_dispute:
        raise Refusal(Text("The goods have failed, or are in dispute."))
    for task in duties.open_checks(row, rules):
        raise Refusal(
            Text("This comes first: {task}", task=task.title), article=rules.article("old Delivery 16")
        )
    if not (sides := [side for side, firm in row.unsigned.items() if firm == by.party_id]):
        raise Refusal(Text("Your firm has already signed."))
    if stored_at and "port" not in sides:
        raise Refusal(Text("Only the port says where the goods are stored."), field="stored_at")
    row.signatures |= dict.fromkeys(sides, cases.signature(by, moment))
    row.stored_at = stored_at if "port" in sides else row.stored_at
    row.weight_check = Check.ACCEPTED if "buyer" in sides else row.weight_check
    row.quality_check = Check.ACCEPTED if "seller" in sides else row.quality_check
    if row.unsigned:
        return progress.move(by, row, rules, Text("{firm} confirmed the Bill of Lading.", firm=by.party_id))
    row.changed_on = moment.today
    _issue_bill(row, rules)
    text = Text("All three have confirmed, and the Bill of Lading is issued.")
    return progress.move(by, row, rules, text, tell=row.firms.values())


def _notify(by: User, row: Lading, rules: ContractRules, moment: hours.Moment, article: str) -> Lading:
    if not rules.calendar.is_trading_day(moment.today):
        raise Refusal(Text("{day} is not a trading day.", day=moment.today))
    moment.require_before(figures.final_deadline(row, rules), rules.article("old Delivery 22"))
    moment.require_before(rules.moment(moment.today, "lading_notification_deadline"), rules.article(article))
    priced = figures.priced(row, rules)
    assert priced
    if priced.payment.result <= 0:
        raise Refusal(
            Text(
                "A premium of {premium} is too low for a price of {price}.",
                premium=priced.premium,
                price=priced.price,
            )
        )
    row.state, row.notified_on, row.buyer_objected, row.reason = State.NOTIFIED, moment.today, False, ""
    text = Text(
        "The seller filed the Handover Confirmation Notification: {weight}, for {amount} yuan.",
        weight=row.with_unit(priced.quantity),
        amount=priced.payment.result,
    )
    return progress.move(by, row, rules, text)


@transaction.atomic
def notify(row: Lading, *, by: User) -> Lading:
    require(by, Permission.DECLARE, row.member)
    moment, rules = progress.enter(row, State.SIGNED)
    return _notify(by, row, rules, moment, "old Delivery 16")


@transaction.atomic
def notify_by_letter(
    row: Lading, *, by: User, dry_tonnes: Decimal, quality_premium: Decimal, file: "File[bytes]"
) -> Lading:
    """The short way: the sides agree the weight and the quality themselves, and can dispute neither."""
    require(by, Permission.DECLARE, row.member)
    moment, rules = progress.enter(row, State.ARRIVING, State.CHECKING)
    if row.in_dispute:
        raise Refusal(Text("A dispute must be decided or withdrawn first."))
    if dry_tonnes <= 0 or dry_tonnes % 1:
        raise Refusal(Text("Give the dry weight in whole tonnes."), field="dry_tonnes")
    row.letter_tonnes, row.letter_premium = dry_tonnes, quality_premium
    _notify(by, row, rules, moment, "old Delivery 17")
    arrival.keep(row, LadingPaper.Kind.LETTER, file, moment.today)
    return row


def _enter_answer(by: User, row: Lading) -> ContractRules:
    require(by, Permission.DECLARE, row.buyer_member)
    moment, rules = progress.enter(row, State.NOTIFIED)
    assert row.notified_on
    moment.require_before(
        rules.moment(row.notified_on, "lading_confirmation_deadline"), rules.article("old Delivery 16")
    )
    return rules


@transaction.atomic
def confirm(row: Lading, *, by: User) -> Lading:
    rules = _enter_answer(by, row)
    inspections.cancel([row.number])
    row.state = State.CONFIRMED
    return progress.move(by, row, rules, Text("The buyer confirmed the notification."), tell=[row.member])


def void(by: User | None, row: Lading, rules: ContractRules, why: Text) -> Lading:
    row.changed_on = row.notified_on
    row.state, row.notified_on, row.letter_tonnes, row.letter_premium = row.stage, None, None, None
    return progress.move(by, row, rules, why, tell=[row.member, row.exchange_id])


@transaction.atomic
def object_to(row: Lading, *, by: User, reason: str) -> Lading:
    rules = _enter_answer(by, row)
    row.buyer_objected, row.reason = not row.by_letter, reason
    return void(by, row, rules, Text("The buyer objected to the notification: {reason}", reason=reason))


@transaction.atomic
def receive_letter(row: Lading, *, by: User) -> Lading:
    require(by, Permission.REVIEW, row.exchange_id)
    _, rules = progress.enter(row)
    if not row.by_letter or row.letter_received or row.state == State.NOTIFIED:
        raise Refusal(Text("This does not apply here."))
    row.letter_received = True
    return progress.move(by, row, rules, Text("The exchange has the original of the letter."))
