"""The Bill of Lading, and the Handover Confirmation Notification (old Delivery 9 and 16-17)."""

from decimal import Decimal
from typing import Annotated

from django import forms
from django.core.files import File
from django.utils.translation import gettext_lazy as _

from delivery.core import signatures
from delivery.models import Lading, LadingPaper
from delivery.processes.lading import arrival, doubts, duties, figures, papers, progress
from delivery.processes.lading.workflow import LADINGS
from portal.core import cases, slips
from portal.core.permissions import Permission
from portal.core.transitions import Act, Condition
from portal.models import User
from portal.web.fields import PriceField, QuantityField, Reason, attachment_field
from rulebook.contracts import ContractRules
from rulebook.errors import Refusal
from rulebook.text import Text, trimmed
from warehouses.inspection import inspections

State = Lading.State
Check = Lading.Check


def _is_ready_to_sign(row: Lading, act: Act) -> None:
    if row.in_dispute:
        raise Refusal(Text("The goods are in dispute. Nobody signs until that is decided or withdrawn."))
    if row.failed:
        raise Refusal(Text("{failure} No Bill of Lading can be issued for these goods.", failure=row.failure))
    if task := next(duties.open_checks(row, act.rules), None):
        text = Text("This comes first: {task}", task=task.title)
        raise Refusal(text, article=act.rules.article("old Delivery 16"))


@LADINGS.transition(
    "sign",
    Text("Confirm the Bill of Lading"),
    intro=Text("Once you have signed, you can no longer object to the weight or the quality."),
    done=Text("Signed."),
    permission=Permission.TAKE_PART,
    actors=["member", "buyer_member", "operator"],
    states=[State.CHECKING],
    conditions=[_is_ready_to_sign, signatures.only_once(Text("Your firm has already signed."))],
)
def sign(
    row: Lading,
    act: Act,
    *,
    stored_at: Annotated[
        str,
        forms.CharField(
            label=_("Stored at"), max_length=120, required=False, help_text=_("The yard or the stack.")
        ),
    ],
) -> None:
    """Sign for the firm's sides, which gives up their open objections. The third signature issues the bill."""
    sides = signatures.left_for(row, act.by)
    if stored_at and "port" not in sides:
        raise Refusal(Text("Only the port says where the goods are stored."), field="stored_at")
    signatures.sign(row, sides, act.by, act.now)
    row.stored_at = stored_at if "port" in sides else row.stored_at
    row.weight_check = Check.ACCEPTED if "buyer" in sides else row.weight_check
    row.quality_check = Check.ACCEPTED if "seller" in sides else row.quality_check
    if signatures.unsigned(row):
        progress.move(
            act.by, row, act.rules, Text("{firm} confirmed the Bill of Lading.", firm=act.by.party_id)
        )
        return
    row.changed_on = act.today
    papers.issue_bill(row, act.rules)
    text = Text("All three have confirmed, and the Bill of Lading is issued.")
    progress.move(act.by, row, act.rules, text, tell=row.firms.values())


def _in_filing_hours(article: str) -> Condition:
    """Make the condition that a notification comes by the last day, and by a trading day's deadline."""

    def condition(row: Lading, act: Act) -> None:
        act.moment.require_before(
            figures.final_deadline(row, act.rules), act.rules.article("old Delivery 22")
        )
        if not act.rules.calendar.is_trading_day(act.today):
            raise Refusal(Text("{day} is not a trading day.", day=act.today))
        if act.now >= (deadline := act.rules.moment(act.today, "lading_notification_deadline")):
            text = Text(
                "Too late for today. File the notification before {time} on the next trading day.",
                time=deadline.time(),
            )
            raise Refusal(text, article=act.rules.article(article))

    return condition


def _payment_is_above_zero(row: Lading, act: Act) -> None:
    if (priced := figures.priced(row, act.rules)) and priced.payment.result <= 0:
        text = Text(
            "A premium of {premium} is too low for a price of {price}.",
            premium=priced.premium,
            price=priced.price,
        )
        raise Refusal(text, field="quality_premium")


def _file_notification(row: Lading, act: Act) -> None:
    priced = figures.priced(row, act.rules)
    assert priced
    row.state = State.NOTIFIED
    row.notified_on = act.today
    row.buyer_objected = False
    row.reason = ""
    text = Text(
        "The seller filed the Handover Confirmation Notification: {weight}, for {amount} yuan.",
        weight=row.with_unit(priced.quantity),
        amount=priced.payment.result,
    )
    progress.move(act.by, row, act.rules, text)


@LADINGS.transition(
    "notify",
    Text("File the Handover Confirmation Notification"),
    button=Text("File the notification"),
    done=Text("The buyer has been asked to confirm."),
    actors="member",
    states=[State.SIGNED],
    conditions=[_in_filing_hours("old Delivery 16"), _payment_is_above_zero],
)
def notify(row: Lading, act: Act) -> None:
    _file_notification(row, act)


@LADINGS.transition(
    "letter",
    Text("Hand over by confirmation letter"),
    intro=Text(
        "This files the Handover Confirmation Notification without the checks at the port. The buyer must confirm "
        "it today, and neither side can then dispute the weight or the quality."
    ),
    done=Text("The buyer has been asked to confirm."),
    actors="member",
    states=[State.ARRIVING, State.CHECKING, State.NOTIFIED],
    unless={
        lambda row: row.in_dispute: Text("A dispute must be decided or withdrawn first."),
        lambda row: row.notified_on and not row.by_letter: Text(
            "The notification has been filed, and rests on the Bill of Lading."
        ),
    },
    conditions=[_in_filing_hours("old Delivery 17")],
)
def notify_by_letter(
    row: Lading,
    act: Act,
    *,
    dry_tonnes: Annotated[Decimal, QuantityField(label=_("Dry weight (t)"))],
    quality_premium: Annotated[Decimal, PriceField(label=_("Quality premium"), initial=0)],
    file: Annotated[File, attachment_field(required=True, label=_("The letter, with both sides' seals"))],
) -> None:
    """File the notification with the figures that the sides agreed, or amend it until the buyer has answered."""
    if dry_tonnes % 1:
        raise Refusal(Text("Give the dry weight in whole tonnes."), field="dry_tonnes")
    doubts.require_possible_weight(row, act.rules, dry_tonnes, "dry_tonnes")
    if row.letter_tonnes is not None and row.letter_premium is not None:
        text = Text(
            "The seller changed the letter from {old} t at a premium of {old_premium} to {new} t at {premium}.",
            old=trimmed(row.letter_tonnes),
            old_premium=trimmed(row.letter_premium),
            new=trimmed(dry_tonnes),
            premium=trimmed(quality_premium),
        )
        cases.note(act.by, row, "letter_amended", text, tell=[row.buyer_member])
    row.letter_tonnes = dry_tonnes
    row.letter_premium = quality_premium
    _payment_is_above_zero(row, act)
    _file_notification(row, act)
    slips.query(row, doubts.of_letter(row, act.rules, act.today), topic=doubts.LETTER)
    arrival.keep_paper(row, LadingPaper.Kind.LETTER, file, act.today)


@LADINGS.transition(
    "confirm",
    Text("Confirm the notification"),
    done=Text("The payment notice follows at the close."),
    actors="buyer_member",
    states=[State.NOTIFIED],
    before=figures.confirmation_deadline,
    article="old Delivery 16",
    instead=["object"],
)
def confirm(row: Lading, act: Act) -> None:
    inspections.cancel([row.number])
    row.state = State.CONFIRMED
    progress.move(act.by, row, act.rules, Text("The buyer confirmed the notification."), tell=[row.member])


def void(by: User | None, row: Lading, rules: ContractRules, why: Text) -> None:
    """Undo the notification, and go back to the stage that the checks had reached."""
    slips.query(row, [], topic=doubts.LETTER)
    row.state = row.stage
    row.changed_on = row.notified_on
    row.notified_on = row.letter_tonnes = row.letter_premium = None
    progress.move(by, row, rules, why, tell=[row.member, row.exchange_id])


@LADINGS.transition(
    "object",
    Text("Object to the notification"),
    intro=Text(
        "If you confirmed the Bill of Lading and no other notification comes in time, the default is yours."
    ),
    done=Text("The seller and the exchange have been told."),
    actors="buyer_member",
    states=[State.NOTIFIED],
    before=figures.confirmation_deadline,
    article="old Delivery 16",
)
def object_to(row: Lading, act: Act, *, reason: Reason) -> None:
    row.buyer_objected = not row.by_letter
    row.reason = reason
    void(act.by, row, act.rules, Text("The buyer objected to the notification: {reason}", reason=reason))


@LADINGS.transition(
    "letter-received",
    Text("Record the original of the letter"),
    done=Text("The document is filed."),
    permission=Permission.REVIEW,
    actors="exchange_id",
    states=[State.CONFIRMED, State.PAYING, State.SETTLED, State.ENDED],
    unless={
        lambda row: not row.by_letter: Text("The buyer has confirmed no letter, so no original is due."),
        lambda row: row.letter_received: Text("The exchange has the original of the letter."),
    },
)
def receive_letter(row: Lading, act: Act) -> None:
    row.letter_received = True
    progress.move(act.by, row, act.rules, Text("The exchange has the original of the letter."))
