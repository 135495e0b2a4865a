"""Confirming the handover, or putting it off, and what follows it."""

from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from delivery.models import Lading
from delivery.processes.lading import confirmation, deadlines, duties, figures, guards, payment, stakes
from delivery.processes.lading.forms.base import ByBuyer, BySeller, OnLading, ShowsPayment
from portal.core import clock
from portal.core.permissions import Permission
from portal.web.actions import Facts
from portal.web.fields import (
    DayField,
    PriceField,
    QuantityField,
    attachment_field,
    reason_field,
)
from rulebook.contracts import ContractRules
from rulebook.text import Text, trimmed
from warehouses.goods.fields import hide

State = Lading.State


class Sign(ShowsPayment):
    title, done = Text("Confirm the Bill of Lading"), Text("Signed.")
    intro = Text("Once you have signed, you can no longer object to the weight or the quality.")
    permission, slug, service = Permission.TAKE_PART, "sign", confirmation.sign
    guard = guards.signing

    stored_at = forms.CharField(
        label=_("Stored at"), max_length=120, required=False, help_text=_("The yard or the stack.")
    )

    @classmethod
    def firms(cls, row: Lading) -> tuple[str, ...]:
        return tuple((row.unsigned or row.firms).values())

    def prepare_page(self) -> None:
        super().prepare_page()
        self.fill(stored_at=self.target.stored_at)
        hide(self, stored_at=self.user.party_id != self.target.operator)


class Notify(BySeller, ShowsPayment):
    title, done = (
        Text("File the Handover Confirmation Notification"),
        Text("The buyer has been asked to confirm."),
    )
    button = Text("File the notification")
    slug, service, states = "notify", confirmation.notify, (State.SIGNED,)
    guard = guards.notification


class NotifyByLetter(BySeller):
    title, done = Text("Hand over by confirmation letter"), Text("The buyer has been asked to confirm.")
    intro = Text(
        "This files the Handover Confirmation Notification without the checks at the port. The buyer must confirm "
        "it today, and neither side can then dispute the weight or the quality."
    )
    slug, service, guard = "letter", confirmation.notify_by_letter, guards.letter
    states = (State.ARRIVING, State.CHECKING, State.NOTIFIED)

    dry_tonnes = QuantityField(label=_("Dry weight (t)"))
    quality_premium = PriceField(label=_("Quality premium"), initial=0)
    file = attachment_field(required=True, label=_("The letter, with both sides' seals"))

    def prepare_page(self) -> None:
        super().prepare_page()
        row = self.target
        if row.by_letter:
            self.fill(dry_tonnes=trimmed(row.letter_tonnes), quality_premium=trimmed(row.letter_premium))
        self.fields["dry_tonnes"].help_text = str(stakes.of_tolerance(row, self.rules))


class ObjectToNotification(ByBuyer):
    title, done = Text("Object to the notification"), Text("The seller and the exchange have been told.")
    intro = Text(
        "If you confirmed the Bill of Lading and no other notification comes in time, the default is yours."
    )
    slug, service, states = "object", confirmation.object_to, (State.NOTIFIED,)
    guard = guards.notification_answer

    reason = reason_field()

    def costs(self) -> Facts:
        return [(_("What it costs"), stakes.of_a_finding(self.target, self.rules))]


class Confirm(ByBuyer, ShowsPayment):
    title, done = Text("Confirm the notification"), Text("The payment notice follows at the close.")
    slug, service, states, instead = (
        "confirm",
        confirmation.confirm,
        (State.NOTIFIED,),
        [ObjectToNotification],
    )
    guard = guards.notification_answer


class AskPostponement(BySeller):
    title, done = Text("Ask for a postponement"), Text("The exchange will set the final day.")
    intro = Text("For weather, a congested port or the like. Say so on the day that it happens.")
    slug, service, states = "ask-postponement", deadlines.ask_postponement, Lading.UNCONFIRMED
    guard = guards.postponement

    reason = reason_field()

    @classmethod
    def obstacle(cls, row: Lading) -> Text | None:
        waiting = Text("A postponement has been asked for, and the exchange has yet to answer.")
        return waiting if row.postponement else super().obstacle(row)


class AskCustomsStatement(ByBuyer):
    title, done = Text("Ask for the statement for customs"), Text("The statement is issued.")
    intro = Text("The time for clearing the goods runs from today.")
    slug, service, states = "customs-statement", payment.ask_customs_statement, (State.SETTLED,)
    guard = guards.customs_statement


class _ByExchange(OnLading):
    permission, states = Permission.REVIEW, Lading.UNCONFIRMED

    def costs(self) -> Facts:
        return outlook(self.target, self.rules)


class RefusePostponement(_ByExchange):
    title, done = Text("Refuse the postponement"), Text("Both sides have been told.")
    slug, service = "refuse-postponement", deadlines.refuse_postponement
    guard = guards.postponement_answer

    reason = reason_field()


class Postpone(_ByExchange):
    title, done = Text("Set the final day"), Text("Both sides have been told.")
    slug, service, instead = "postpone", deadlines.postpone, [RefusePostponement]

    day = DayField(label=_("Last day for the notification"))


class FindFault(_ByExchange):
    title, done = Text("Say who is at fault"), Text("Both sides have been told.")
    slug, service, instead = "find-fault", deadlines.find_fault, [Postpone]

    at_fault = forms.ChoiceField(label=_("At fault"), choices=[("", _("Choose…")), *Lading.Fault.choices])
    reason = reason_field()

    def prepare_page(self) -> None:
        super().prepare_page()
        self.fill(at_fault=self.target.finding)

    def costs(self) -> Facts:
        return [*super().costs(), (_("What it costs"), stakes.of_a_finding(self.target, self.rules))]


class ReceiveLetter(_ByExchange):
    title, done = Text("Record the original of the letter"), Text("The document is filed.")
    slug, service, states = (
        "letter-received",
        confirmation.receive_letter,
        (State.CONFIRMED, State.PAYING, State.SETTLED, State.ENDED),
    )
    guard = guards.original_letter


def outlook(row: Lading, rules: ContractRules) -> list[tuple[Any, Any]]:
    """The last day, and who would be in default if it were today."""
    if row.state not in Lading.UNCONFIRMED:
        return []
    risk = Text("For the exchange to find")
    if breach := duties.breach(row, rules, clock.now()):
        both = breach.buyer_at_fault and breach.seller_at_fault
        side = (
            Lading.Fault.BOTH
            if both
            else Lading.Fault.BUYER
            if breach.buyer_at_fault
            else Lading.Fault.SELLER
        )
        risk = Text("{side}: {amount} yuan", side=side.label, amount=breach.charge.result)
    return [
        (_("Deadline for the handover"), figures.final_deadline(row, rules)),
        (_("In default, if nothing more is done"), risk),
    ]
