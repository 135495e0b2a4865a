"""The actions on one batch, and on one claim."""

from typing import ClassVar

from django.utils.translation import gettext_lazy as _

from delivery.board import batches, claims, clearing, figures, retests
from delivery.board.forms.base import (
    Ruling,
    Step,
    rules_of,
    side_field,
)
from delivery.models.board import Batch, Claim
from portal import clock
from portal.permissions import Permission
from portal.web.actions import Facts
from portal.web.fields import (
    AgencyField,
    AmountField,
    LotsField,
    QuantityField,
    reason_field,
)
from rulebook.text import Text
from warehouses.forms.disputes import CodesField


class _OnBatch(Step):
    model = Batch
    states: ClassVar[tuple[str, ...]] = (Batch.State.PRESENTED,)


class Weigh(_OnBatch):
    title, done = Text("Certify the weight"), Text("The weight is recorded.")
    slug, service, confirm = "weigh", batches.weigh, True
    permission, actors = Permission.TAKE_PART, ("agency_id",)
    states = (Batch.State.MEASURING, Batch.State.PRESENTED)

    tonnes = QuantityField(label=_("Tonnes weighed"))

    def destination(self, result: Batch) -> str:
        return result.report.get_absolute_url() if result.report else result.get_absolute_url()


class AskRetest(_OnBatch):
    title, done = Text("Ask for a re-inspection"), Text("The exchange will choose an agency.")
    intro = Text("There is only one, and its result is final. You advance its costs.")
    slug, service = "reinspect", retests.ask

    indicators = CodesField(label=_("Indicators"))
    reason = reason_field()
    side = side_field()

    @classmethod
    def applies(cls, row: Batch) -> bool:
        return super().applies(row) and not row.retest_id

    def prepare_page(self) -> None:
        super().prepare_page()
        allowed = retests.testable(self.target, rules_of(self.target.shipment))
        self.fields["indicators"].widget.choices = [(code, str(one.label)) for code, one in allowed.items()]


class Query(_OnBatch):
    title, done = Text("Dispute the weight"), Text("The exchange will decide on the batch.")
    slug, service, actors = "dispute-weight", batches.query, ("buyer_member",)

    reason = reason_field()

    @classmethod
    def applies(cls, row: Batch) -> bool:
        return super().applies(row) and not row.report_id


class ConfirmBatch(_OnBatch):
    title, done = Text("Confirm the batch"), Text("You have confirmed its quality and weight.")
    slug, service, instead = "confirm", batches.confirm, [AskRetest, Query]
    permission, states = Permission.SEE_DELIVERIES, (Batch.State.PRESENTED, Batch.State.NEGOTIATING)

    @classmethod
    def firms(cls, row: Batch) -> tuple[str, ...]:
        if row.state == Batch.State.NEGOTIATING:
            return (row.buyer_member,)
        unsigned = [firm for side, firm in row.shipment.firms.items() if side not in row.signatures]
        overdue = row.answer_by is not None and clock.now() >= row.answer_by
        return (*unsigned, *[row.exchange_id] * overdue) or (row.buyer_member,)

    def about(self) -> Facts:
        batch = self.target
        if not (batch.values and batch.tonnes and batch.deliverable):
            return super().about()
        worked = figures.amount(batch, rules_of(batch.shipment))[1]
        return [*super().about(), *((_("Working"), step.text) for step in worked.working)]


class Strike(_OnBatch):
    title, done = Text("Strike the batch"), Text("The batch no longer counts.")
    slug, service, permission = "strike", batches.strike, Permission.SEE_DELIVERIES
    states = (Batch.State.MEASURING, Batch.State.PRESENTED)

    reason = reason_field()

    @classmethod
    def firms(cls, row: Batch) -> tuple[str, ...]:
        return (row.exchange_id,) if row.is_measured_by_agency else (row.exchange_id, row.member)


class Assign(Ruling):
    title, done = Text("Choose the agency"), Text("The agency has the order.")
    model, slug, service, states = Batch, "assign", retests.assign, Batch.IN_RETEST

    agency = AgencyField()


class _OnClaim(Step):
    model = Claim
    states: ClassVar[tuple[str, ...]] = (Claim.State.REFERRED,)
    kinds: ClassVar[tuple[str, ...]] = (Claim.Kind.LATE_FINE, Claim.Kind.DEFERRAL, Claim.Kind.TERMINATION)

    @classmethod
    def applies(cls, row: Claim) -> bool:
        return super().applies(row) and row.kind in cls.kinds


class Contest(_OnClaim):
    title, done = Text("Object to the termination"), Text("The exchange will decide.")
    slug, service, states, actors = "contest", claims.contest, (Claim.State.FILED,), ("respondent",)

    reason = reason_field()


class Agree(_OnClaim):
    title, done = Text("Confirm the termination"), Text("It is settled at the next close.")
    intro = Text("You pay any amount shown here as damages.")
    slug, service, states, actors = "agree", claims.agree, (Claim.State.FILED,), ("respondent",)
    instead = [Contest]


class Withdraw(_OnClaim):
    title, done = Text("Withdraw"), Text("It was withdrawn.")
    slug, service, states, actors = "withdraw", claims.withdraw, Claim.OPEN, ("claimant",)


class Reject(_OnClaim, Ruling):
    title, done = Text("Reject"), Text("The application is rejected.")
    slug, service = "reject", claims.reject

    reason = reason_field()


class ChargeFine(_OnClaim, Ruling):
    title, done = Text("Charge the late fine"), Text("The fine is paid.")
    slug, service, kinds, confirm = "charge", claims.charge_fine, (Claim.Kind.LATE_FINE,), True

    days = LotsField(label=_("Days of delay"), required=False, help_text=_("As claimed, if left empty."))
    tonnes = QuantityField(label=_("Tonnes"), required=False, help_text=_("As claimed, if left empty."))


class Decide(_OnClaim, Ruling):
    title, done = Text("Set the payment"), Text("The seller is paid at the next close.")
    slug, service, kinds, confirm = "decide", clearing.decide, (Claim.Kind.OBJECTION,), True

    payment = AmountField(label=_("Payment (yuan)"))
    reason = reason_field()

    def prepare_page(self) -> None:
        super().prepare_page()
        self.initial["payment"] = self.target.amount

    def consequences(self, result: Claim) -> Facts:
        return result.shipment.facts()


BATCH = (Weigh, ConfirmBatch, AskRetest, Query, Assign, Strike)
CLAIM = (Agree, Contest, ChargeFine, Decide, Reject, Withdraw)
