"""Confirming the handover, or putting it off, and what follows it."""

from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from delivery.lading import confirmation, deadlines, duties, figures, payment
from delivery.lading.forms.base import ByBuyer, BySeller, OnLading, rules_of
from delivery.models import Lading
from portal import clock
from portal.permissions import Permission
from portal.web.actions import Facts
from portal.web.fields import (
    DayField,
    PriceField,
    QuantityField,
    attachment_field,
    reason_field,
)
from rulebook.contracts import ContractRules
from rulebook.text import Text
from warehouses.forms.fields import hide

State = Lading.State


class _ShowsPayment(OnLading):
    def about(self) -> Facts:
        priced = self.target.state in (*Lading.UNCONFIRMED, *Lading.FILED) and figures.priced(
            self.target, rules_of(self.target)
        )
        return [
            *self.target.facts(),
            *((_("Working"), line.text) for line in (priced.payment.working if priced else ())),
        ]


class Sign(_ShowsPayment):
    title, done = Text("Confirm the Bill of Lading"), Text("Signed.")
    intro = Text("Once you have signed, you can no longer object to the weight or the quality.")
    permission, slug, service = Permission.TAKE_PART, "sign", confirmation.sign
    when = staticmethod(
        lambda row: not (row.failed or row.in_dispute or any(duties.open_checks(row, rules_of(row))))
    )

    stored_at = forms.CharField(
        label=_("Stored at"), max_length=120, required=False, help_text=_("The yard or the stack.")
    )

    @classmethod
    def firms(cls, row: Lading) -> tuple[str, ...]:
        return tuple((row.unsigned or row.firms).values())

    def prepare_page(self) -> None:
        super().prepare_page()
        hide(self, stored_at=self.user.party_id != self.target.operator)


class Notify(BySeller, _ShowsPayment):
    title, done = (
        Text("File the Handover Confirmation Notification"),
        Text("The buyer has been asked to confirm."),
    )
    button = Text("File the notification")
    slug, service, states = "notify", confirmation.notify, (State.SIGNED,)


class NotifyByLetter(BySeller):
    title, done = Text("Hand over by confirmation letter"), Text("The buyer has been asked to confirm.")
    intro = Text(
        "This files the Handover Confirmation Notification without the checks at the port. The buyer must confirm "
        "it today, and neither side can then dispute the weight or the quality."
    )
    slug, service, states = "letter", confirmation.notify_by_letter, (State.ARRIVING, State.CHECKING)

    dry_tonnes = QuantityField(label=_("Dry weight (t)"))
    quality_premium = PriceField(label=_("Quality premium"), initial=0)
    file = attachment_field(required=True, label=_("The letter, with both sides' seals"))


class ObjectToNotification(ByBuyer):
    title, done = Text("Object to the notification"), Text("The seller and the exchange have been told.")
    intro = Text(
        "If you confirmed the Bill of Lading and no other notification comes in time, the default is yours."
    )
    slug, service, states = "object", confirmation.object_to, (State.NOTIFIED,)

    reason = reason_field()


class Confirm(ByBuyer, _ShowsPayment):
    title, done = Text("Confirm the notification"), Text("The payment notice follows at the close.")
    slug, service, states, instead = (
        "confirm",
        confirmation.confirm,
        (State.NOTIFIED,),
        [ObjectToNotification],
    )


class AskPostponement(BySeller):
    title, done = Text("Ask for a postponement"), Text("The exchange will set the final day.")
    intro = Text("For weather, a congested port or the like. Say so on the day that it happens.")
    slug, service, states = "ask-postponement", deadlines.ask_postponement, Lading.UNCONFIRMED
    when = staticmethod(lambda row: not row.postponement)

    reason = reason_field()


class AskCustomsStatement(ByBuyer):
    title, done = Text("Ask for the statement for customs"), Text("The statement is issued.")
    intro = Text("The time for clearing the goods runs from today.")
    slug, service, states = "customs-statement", payment.ask_customs_statement, (State.SETTLED,)
    when = staticmethod(lambda row: row.bonded and not row.customs_statement_on)


class _ByExchange(OnLading):
    permission, states = Permission.REVIEW, Lading.UNCONFIRMED


class RefusePostponement(_ByExchange):
    title, done = Text("Refuse the postponement"), Text("Both sides have been told.")
    slug, service = "refuse-postponement", deadlines.refuse_postponement
    when = staticmethod(lambda row: row.postponement)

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

    def about(self) -> Facts:
        return [*self.target.facts(), *outlook(self.target, rules_of(self.target))]


class ReceiveLetter(_ByExchange):
    title, done = Text("Record the original of the letter"), Text("The document is filed.")
    slug, service, states = (
        "letter-received",
        confirmation.receive_letter,
        (State.CONFIRMED, State.PAYING, State.SETTLED, State.ENDED),
    )
    when = staticmethod(lambda row: row.by_letter and not row.letter_received)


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
