"""The actions on an FOT offer, on the confirmation, and on an agreement."""

from django import forms
from django.utils.translation import gettext_lazy as _

from delivery.core import signatures
from delivery.models import Evidence, Handover
from delivery.processes.fot import agreements, confirmation, handovers, objections, record
from delivery.processes.fot.site_forms import (
    AddEvidence,
    Arrive,
    Inspect,
    Reschedule,
    StrikeOut,
    Weigh,
    rules_of,
)
from portal.core import clock
from portal.core.permissions import Permission
from portal.formatting import money
from portal.models import User
from portal.web.actions import Facts
from portal.web.cases import CaseAction
from portal.web.fields import AmountField, QuantityField, attachment_field, offer, reason_field
from rulebook.text import Text
from warehouses.disputes.fields import CodesField, words_field
from warehouses.goods.fields import hide
from warehouses.goods.standards import standard_of
from warehouses.goods.terms import terms_of
from warehouses.models import Dispute

State = Handover.State
_MATTERS = {Dispute.Kind.WEIGHT.value: _("The weight"), Dispute.Kind.QUALITY.value: _("The quality")}


class _ShowsPayment(CaseAction):
    model = Handover

    def about(self) -> Facts:
        handover, rules = self.target, rules_of(self.target)
        if handover.state == State.LOADING and confirmation.is_short(handover, rules):
            # Who pays for the shortfall is yet to be said.
            charge = handovers.working(handover, rules)[-1]
            lines, result = (
                handovers.payment(handover, rules).working,
                (_("The side at fault pays"), charge.text),
            )
        else:
            lines, result = (
                handovers.working(handover, rules),
                (_("Result"), handovers.verdict(handover, rules)),
            )
        return [
            result,
            *handover.facts(),
            *record.rows(handover),
            *((_("Working"), line.text) for line in lines),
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

    @classmethod
    def obstacle(cls, row: Handover) -> Text | None:
        if why := super().obstacle(row) or confirmation.unweighed(row):
            return why
        rules = rules_of(row)
        if confirmation.is_short(row, rules) and not confirmation.possible_faults(row, rules, clock.now()):
            return confirmation.still_loading(row)
        return None

    @classmethod
    def obstacle_for(cls, row: Handover, user: User) -> Text | None:
        return cls.obstacle(row) or confirmation.unreported(row, user)

    def prepare_page(self) -> None:
        handover, rules = self.target, rules_of(self.target)
        self.closed = self.obstacle_for(handover, self.user)
        self.fields["at_fault"].required = True
        faults = confirmation.possible_faults(handover, rules, clock.now())
        offer(self, "at_fault", [(one.value, one.label) for one in faults])
        hide(self, at_fault=not confirmation.is_short(handover, rules))


class _ByUnsigned(_ShowsPayment):
    permission, states = Permission.DECLARE, (State.SIGNING,)

    @classmethod
    def firms(cls, row: Handover) -> tuple[str, ...]:
        return tuple(signatures.unsigned(row).values()) or tuple(row.sides)


class SendBack(_ByUnsigned):
    title, done = Text("Send back to the site"), Text("The site has been asked to correct it.")
    slug, service = "send-back", confirmation.send_back

    reason = reason_field()


def _unless_any_is_free(reasons: list[Text | None]) -> Text | None:
    return reasons[0] if all(reasons) else None


class Object(_ByUnsigned):
    title, done = Text("Object"), Text("The dispute is filed.")
    intro = Text(
        "An agency inspects again, and the payment waits. You advance the costs, and whoever is found wrong bears them."
    )
    slug, service, answer = "object", objections.object_to, Dispute

    kind = forms.ChoiceField(label=_("Object to"), choices=list(_MATTERS.items()))
    indicators = CodesField(label=_("Indicators, for the quality"), required=False)
    grounds = words_field(_("Grounds"))

    @classmethod
    def obstacle(cls, row: Handover) -> Text | None:
        reasons = (objections.why_not_object(row, firm, kind) for firm in cls.firms(row) for kind in _MATTERS)
        return super().obstacle(row) or _unless_any_is_free(list(reasons))

    def about(self) -> Facts:
        advance = rules_of(self.target).value("inspection_advance")
        return [(_("Costs advanced (yuan)"), money(advance)), *super().about()]

    def prepare_page(self) -> None:
        super().prepare_page()
        reasons = {
            kind: objections.why_not_object(self.target, self.user.party_id, kind) for kind in _MATTERS
        }
        self.closed = self.closed or _unless_any_is_free(list(reasons.values()))
        offer(self, "kind", [(kind, label) for kind, label in _MATTERS.items() if not reasons[kind]])
        standard = standard_of(rules_of(self.target), terms=terms_of(self.target.number))
        self.fields["indicators"].widget.choices = [(code, one.label) for code, one in standard.items()]


class Sign(_ByUnsigned):
    title, done = Text("Sign the confirmation"), Text("Signed.")
    intro = Text("Once you have signed, you can no longer object to the weight or the quality.")
    slug, service, instead = "sign", confirmation.sign, [Object, SendBack]
    template = "delivery/sign.html"

    weight = QuantityField(
        label=_("Weight"),
        required=False,
        widget=forms.HiddenInput,
        help_text=_("The weight that you saw. If it has been amended since, nothing is signed."),
    )
    payment = AmountField(
        label=_("Payment (yuan)"),
        required=False,
        widget=forms.HiddenInput,
        help_text=_("The payment that you saw. If a report has changed it since, nothing is signed."),
    )

    def prepare_page(self) -> None:
        super().prepare_page()
        self.initial["weight"] = self.target.weighed
        self.initial["payment"] = handovers.payment(self.target, rules_of(self.target)).result


class _OnAgreement(CaseAction):
    model, permission, states = Handover, Permission.DECLARE, (State.PLANNED,)

    @classmethod
    def obstacle(cls, row: Handover) -> Text | None:
        deadline = rules_of(row).moment(row.delivery.handover_day)
        if not row.agreed and row.state != State.CANCELLED and clock.now() >= deadline:
            return Text("The time to agree ended at {deadline}.", deadline=deadline)
        return super().obstacle(row) or agreements.why_not(row, proposed=cls is not ProposeAgreement)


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
