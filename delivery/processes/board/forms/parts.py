"""The actions on one batch, and on one claim."""

from typing import ClassVar

from django.utils.translation import gettext_lazy as _

from delivery.core import signatures
from delivery.models.board import Batch, Claim
from delivery.processes.board import answers, batches, claims, clearing, figures, overdue, retests, stakes
from delivery.processes.board.forms.base import Ruling, Step, WithFigures, rules_of, side_field
from portal.core import clock
from portal.core.permissions import Permission
from portal.web.actions import Facts
from portal.web.fields import (
    AgencyField,
    AmountField,
    LotsField,
    QuantityField,
    reason_field,
)
from rulebook.text import Text, trimmed
from warehouses.disputes.fields import CodesField


class _OnBatch(Step):
    model = Batch
    states: ClassVar[tuple[str, ...]] = (Batch.State.PRESENTED,)


class Weigh(_OnBatch):
    title, done = Text("Certify the weight"), Text("The weight is recorded.")
    slug, service, confirm = "weigh", batches.weigh, True
    guard = batches.require_agency
    permission, actors = Permission.TAKE_PART, ("agency_id",)
    states = (Batch.State.MEASURING, Batch.State.PRESENTED)

    tonnes = QuantityField(label=_("Tonnes weighed"))

    def prepare_page(self) -> None:
        super().prepare_page()
        self.initial["tonnes"] = self.target.tonnes and trimmed(self.target.tonnes)

    def effect(self) -> Text | None:
        if self.target.tonnes is None:
            return None
        return Text(
            "This replaces your certificate of {tonnes} t, and both sides must confirm the batch anew.",
            tonnes=trimmed(self.target.tonnes),
        )

    def destination(self, result: Batch) -> str:
        return result.report.get_absolute_url() if result.report else result.get_absolute_url()


class Amend(WithFigures, _OnBatch):
    title, done = Text("Amend the batch"), Text("The batch is amended.")
    slug, actors, confirm = "amend", ("member",), True
    guard = batches.require_amendable

    def effect(self) -> Text:
        return Text("Your new figures replace those above, and the buyer's time to check them starts again.")

    def prepare_page(self) -> None:
        super().prepare_page()
        batch = self.target
        weight = batches.spot_check_of(batch) or {"tonnes": batch.tonnes and trimmed(batch.tonnes)}
        self.initial.update({"carrier": batch.carrier, **weight})
        self.fill_indicators(batch.values)

    def perform(self) -> Batch:
        return batches.amend(self.target, by=self.user, **self.arguments())


class AskRetest(_OnBatch):
    title, done = Text("Ask for a re-inspection"), Text("The exchange will choose an agency.")
    intro = Text("There is only one, and its result is final. You advance its costs.")
    slug, service = "reinspect", retests.ask
    guard = retests.require_open_to_retest

    indicators = CodesField(label=_("Indicators"))
    reason = reason_field()
    side = side_field()

    @classmethod
    def firms(cls, row: Batch) -> tuple[str, ...]:
        rules, sides = rules_of(row.shipment), row.shipment.firms
        return tuple(firm for side, firm in sides.items() if not retests.bar(row, rules, side)) or (
            row.buyer_member,
        )

    def parties(self) -> tuple[str, ...]:
        return tuple(self.shipment.sides)

    def effect(self) -> Text:
        return Text(
            "{amount} yuan of your funds are held for the costs. What you do not have to bear comes back.",
            amount=self.rules.value("inspection_advance"),
        )

    def prepare_page(self) -> None:
        super().prepare_page()
        own = [side for side, firm in self.shipment.firms.items() if firm == self.user.party_id]
        bars = [retests.bar(self.target, self.rules, side) for side in own]
        self.closed = self.closed or (bars[0] if bars and all(bars) else None)
        allowed = retests.testable(self.target, self.rules)
        self.fields["indicators"].widget.choices = [(code, str(one.label)) for code, one in allowed.items()]


class Query(_OnBatch):
    title, done = Text("Dispute the weight"), Text("The exchange will decide on the batch.")
    slug, service, actors = "dispute-weight", answers.dispute_weight, ("buyer_member",)
    guard = answers.require_disputable

    reason = reason_field()


class ConfirmBatch(_OnBatch):
    title, done = Text("Confirm the batch"), Text("You have confirmed its quality and weight.")
    slug, service, instead = "confirm", answers.confirm, [AskRetest, Query]
    guard = answers.require_still_on_offer
    permission, states = Permission.SEE_DELIVERIES, (Batch.State.PRESENTED, Batch.State.NEGOTIATING)

    @classmethod
    def firms(cls, row: Batch) -> tuple[str, ...]:
        if row.state == Batch.State.NEGOTIATING:
            return (row.buyer_member,)
        unsigned = signatures.unsigned(row).values()
        overdue = row.answer_by is not None and clock.now() >= row.answer_by
        return (*unsigned, *[row.exchange_id] * overdue) or (row.buyer_member,)

    def effect(self) -> Text:
        batch = self.target
        if batch.state != Batch.State.NEGOTIATING:
            return stakes.of_batch(batch, self.rules)
        return Text(
            "You pay {amount} yuan for goods that are not as declared, and give up damages of {damages} yuan.",
            amount=figures.share(batch, self.rules)[1].result,
            damages=figures.damages(batch.shipment, self.rules),
        )

    def about(self) -> Facts:
        batch = self.target
        if not (batch.values and batch.tonnes and batch.deliverable):
            return super().about()
        worked = figures.share(batch, self.rules)[1]
        return [*super().about(), *((_("Working"), step.text) for step in worked.working)]


class Strike(_OnBatch):
    title, done = Text("Strike the batch"), Text("The batch no longer counts.")
    slug, service, permission = "strike", answers.strike, Permission.SEE_DELIVERIES
    states = (Batch.State.MEASURING, Batch.State.PRESENTED)

    reason = reason_field()

    @classmethod
    def firms(cls, row: Batch) -> tuple[str, ...]:
        return (row.exchange_id,) if row.is_measured_by_agency else (row.exchange_id, row.member)

    def effect(self) -> Text:
        return Text("The batch is not paid for, and its tonnes must still be loaded.")


class Assign(Ruling):
    title, done = Text("Choose the agency"), Text("The agency has the order.")
    model, slug, service, states = Batch, "assign", retests.assign, Batch.IN_RETEST

    agency = AgencyField()


class _OnClaim(Step):
    model = Claim
    states: ClassVar[tuple[str, ...]] = (Claim.State.REFERRED,)
    kinds: ClassVar[tuple[str, ...]] = (Claim.Kind.LATE_FINE, Claim.Kind.DEFERRAL, Claim.Kind.TERMINATION)

    @classmethod
    def obstacle(cls, row: Claim) -> Text | None:
        return super().obstacle(row) if row.kind in cls.kinds else claims.of_another_kind(row)


class Contest(_OnClaim):
    title, done = Text("Object to the termination"), Text("The exchange will decide.")
    slug, service, states, actors = "contest", overdue.contest, (Claim.State.FILED,), ("respondent",)
    guard = overdue.require_time_to_answer

    reason = reason_field()


class Agree(_OnClaim):
    title, done = Text("Confirm the termination"), Text("It is settled at the next close.")
    slug, service, states, actors = "agree", overdue.agree, (Claim.State.FILED,), ("respondent",)
    guard = overdue.require_time_to_answer
    instead = [Contest]

    def effect(self) -> Text:
        return stakes.of_termination(self.target, self.rules)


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


BATCH = (Weigh, ConfirmBatch, AskRetest, Query, Amend, Assign, Strike)
CLAIM = (Agree, Contest, ChargeFine, Decide, Reject, Withdraw)
