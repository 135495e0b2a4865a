"""The actions of an FOT offer and its handover."""

from typing import Any

from django import forms
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from delivery.fot import agreements, answers, confirmation, handovers, site
from delivery.models import Declaration, Evidence, Handover, Load
from portal import clock
from portal.permissions import Permission
from portal.selectors.rules import Rulebook
from portal.web.actions import Facts, button
from portal.web.cases import CaseAction
from portal.web.fields import (
    AgencyField,
    DayField,
    QuantityField,
    attachment_field,
    reason_field,
    vehicle_field,
)
from rulebook import fot
from rulebook.contracts import ContractRules
from rulebook.text import Text
from warehouses.forms.disputes import CodesField, words_field
from warehouses.forms.fields import hide
from warehouses.models import Dispute, Inspection
from warehouses.selectors.standards import standard_of

State = Handover.State


def _rules(handover: Handover) -> ContractRules:
    return Rulebook(clock.today()).of(handover.delivery.contract)


class _AnswerOffer(CaseAction):
    model, permission, states = Declaration, Permission.RUN_SITE, (Declaration.State.UNCONFIRMED,)

    @classmethod
    def firms(cls, row: Declaration) -> tuple[str, ...]:
        """A warehouse must not read a declaration of the receipts that it keeps. That is the member's alone."""
        return (row.place.operator_id if row.fot else row.member,)

    def destination(self, result: Declaration) -> str:
        return reverse("home")


class DeclineOffer(_AnswerOffer):
    title, done, service = Text("Decline"), Text("Declined."), answers.decline

    reason = reason_field()


class ConfirmOffer(_AnswerOffer):
    title, done, service = Text("Confirm the offer"), Text("The offer is confirmed."), answers.confirm

    def alternatives(self) -> list[dict[str, Any]]:
        return button(self.user, DeclineOffer, "offer-decline", self.target.number)


class _BySite(CaseAction):
    model, permission, actors = Handover, Permission.RUN_SITE, ("operator",)


class Arrive(_BySite):
    title, done = Text("A truck has arrived"), Text("The arrival is recorded.")
    slug, service, states, answer = "arrive", site.arrive, (State.LOADING,), Load

    vehicle = vehicle_field()

    def about(self) -> Facts:
        return self.target.facts()[:3]


class Reschedule(_BySite):
    title, done = Text("Change the day"), Text("Both sides have been told.")
    slug, service, states = "reschedule", site.reschedule, (State.PLANNED, State.LOADING)

    day = DayField(label=_("Day"))


class Inspect(_BySite):
    title, done = Text("Order an inspection"), Text("The inspection is ordered.")
    slug, service, states, answer = "inspect", site.order_inspection, (State.LOADING,), Inspection

    agency = AgencyField(required=False, help_text=_("With none, you enter the values yourself."))

    def destination(self, result: Inspection) -> str:
        return result.address("report") if result.inspector_id == self.user.party_id else result.url


class AddEvidence(CaseAction):
    title, done = Text("Add a photo or slip"), Text("The document is filed.")
    model, permission, actors, answer = (
        Handover,
        Permission.TAKE_PART,
        ("member", "buyer_member", "operator"),
        Evidence,
    )
    slug, service, states = "evidence", site.add_evidence, (State.LOADING, State.SIGNING, State.DISPUTED)

    kind = forms.ChoiceField(
        label=_("Kind"), choices=[(one.value, one.label) for one in (Evidence.Kind.PHOTO, Evidence.Kind.SLIP)]
    )
    note = forms.CharField(label=_("Note"), max_length=120, required=False)
    file = attachment_field(required=True)

    def about(self) -> Facts:
        return self.target.facts()[:1]


class _ShowsPayment(CaseAction):
    model = Handover

    def about(self) -> Facts:
        rules = _rules(self.target)
        lines = handovers.payment(self.target, rules).working
        breach = self.target.state != State.LOADING and handovers.breach(self.target, rules)
        return [
            *self.target.facts(),
            *((_("Working"), line.text) for line in lines + (breach.charge.working if breach else ())),
        ]


class DrawUp(_ShowsPayment):
    title, done = Text("Draw up and sign"), Text("The confirmation is drawn up.")
    permission, actors = Permission.TAKE_PART, ("operator", "exchange_id")
    slug, service, states = "draw-up", confirmation.draw_up, (State.LOADING,)

    at_fault = forms.ChoiceField(
        label=_("Why the weight is short"),
        choices=[("", _("Choose…")), *Handover.Fault.choices],
        required=False,
    )

    def prepare_page(self) -> None:
        super().prepare_page()
        handover = self.target
        self.fields["at_fault"].required = True
        hide(
            self,
            at_fault=not handover.deliverable
            or handover.weighed >= fot.bounds(_rules(handover), handover.lots).least,
        )


class _ByUnsigned(_ShowsPayment):
    permission, states = Permission.DECLARE, (State.SIGNING,)

    @classmethod
    def firms(cls, row: Handover) -> tuple[str, ...]:
        return tuple(row.unsigned.values()) or tuple(row.sides)


class SendBack(_ByUnsigned):
    title, done = Text("Send back to the site"), Text("The site has been asked to correct it.")
    slug, service = "send-back", confirmation.send_back

    reason = reason_field()


class Object(_ByUnsigned):
    title, done = Text("Object"), Text("The dispute is filed.")
    intro = Text(
        "An agency inspects again, and the payment waits. You advance the costs, and whoever is found wrong bears them."
    )
    slug, service, answer = "object", confirmation.object_to, Dispute

    kind = forms.ChoiceField(
        label=_("Object to"),
        choices=[
            (Dispute.Kind.WEIGHT.value, _("The weight")),
            (Dispute.Kind.QUALITY.value, _("The quality")),
        ],
    )
    indicators = CodesField(label=_("Indicators, for the quality"), required=False)
    grounds = words_field(_("Grounds"))

    def prepare_page(self) -> None:
        super().prepare_page()
        self.fields["indicators"].widget.choices = [
            (code, one.label) for code, one in standard_of(_rules(self.target)).items()
        ]


class Sign(_ByUnsigned):
    title, done = Text("Sign the confirmation"), Text("Signed.")
    intro = Text("Once you have signed, you can no longer object to the weight or the quality.")
    slug, service, instead = "sign", confirmation.sign, [Object, SendBack]


class _OnAgreement(CaseAction):
    model, permission, states = Handover, Permission.DECLARE, (State.PLANNED,)

    @classmethod
    def applies(cls, row: Handover) -> bool:
        return super().applies(row) and not row.agreed and bool(row.agreement) != (cls is ProposeAgreement)


class ProposeAgreement(_OnAgreement):
    title, done = Text("Hand over by agreement"), Text("The other side has been asked to confirm.")
    intro = Text(
        "Both sides must agree before the close of the handover day. The exchange then guarantees nothing."
    )
    slug, service = "agreement", agreements.propose

    form = forms.ChoiceField(label=_("Agreement"), choices=Handover.Agreement.choices)
    file = attachment_field(required=True, label=Evidence.Kind.AGREEMENT.label)


class DeclineAgreement(_OnAgreement):
    title, done = Text("Call the agreement off"), Text("The goods are handed over at the site.")
    slug, service = "decline-agreement", agreements.decline

    reason = reason_field()


class AcceptAgreement(_OnAgreement):
    title, done = Text("Confirm the agreement"), Text("The agreement is with the exchange.")
    intro = Text(
        "This cannot be undone. The exchange then guarantees neither the goods, the money nor the invoice."
    )
    slug, service, actors, instead = "accept-agreement", agreements.accept, ("answerer",), [DeclineAgreement]


class Weigh(CaseAction):
    title, done = Text("Weigh"), Text("The weight is recorded.")
    model, permission, actors = Load, Permission.RUN_SITE, ("operator",)
    slug, service, states = "weigh", site.weigh, (Load.State.ARRIVED,)

    tare = QuantityField(
        label=_("Empty"),
        help_text=_("In tonnes. For goods that are counted, enter 0 here and the count below."),
    )
    gross = QuantityField(label=_("With its load"))
    file = attachment_field(required=False, label=Evidence.Kind.SLIP.label)


class StrikeOut(CaseAction):
    title, done = Text("Strike out"), Text("The weighing no longer counts.")
    model, permission, actors = Load, Permission.TAKE_PART, ("operator", "exchange_id")
    slug, service = "strike-out", site.strike_out

    reason = reason_field()

    @classmethod
    def applies(cls, row: Load) -> bool:
        return row.state != Load.State.VOID and row.handover.state == State.LOADING


HANDOVER = (
    Arrive,
    DrawUp,
    Sign,
    Object,
    SendBack,
    AddEvidence,
    Inspect,
    Reschedule,
    ProposeAgreement,
    AcceptAgreement,
    DeclineAgreement,
)
LOAD = (Weigh, StrikeOut)
