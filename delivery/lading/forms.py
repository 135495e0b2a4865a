"""The actions of bill-of-lading delivery."""

from typing import Any, ClassVar

from django import forms
from django.utils.translation import gettext_lazy as _

from delivery.lading import arrival, checks, confirmation, deadlines, duties, figures, payment
from delivery.models import Lading, LadingPaper
from portal import clock
from portal.permissions import Permission
from portal.selectors.rules import Rulebook
from portal.web.actions import Facts
from portal.web.cases import CaseAction
from portal.web.fields import (
    AgencyField,
    DayField,
    PriceField,
    QuantityField,
    attachment_field,
    moment_field,
    offer,
    reason_field,
)
from rulebook.contracts import LADING, ContractRules
from rulebook.text import Text
from warehouses.forms.disputes import CodesField, words_field
from warehouses.forms.fields import bonded_field, brand_field, hide
from warehouses.models import Brand, Dispute, Inspection
from warehouses.selectors.standards import standard_of

State, Check = Lading.State, Lading.Check


def rules_of(row: Lading) -> ContractRules:
    return Rulebook(clock.today()).of(row.delivery.contract).within(LADING)


class _OnLading(CaseAction):
    """`when` narrows its `states` to the rows on which it makes sense."""

    model, permission = Lading, Permission.DECLARE
    states: ClassVar[tuple[str, ...]] = (State.CHECKING,)

    @staticmethod
    def when(row: Lading) -> Any:
        return True

    @classmethod
    def applies(cls, row: Lading) -> bool:
        return super().applies(row) and bool(cls.when(row))


class _BySeller(_OnLading):
    actors = ("member",)


class _ByBuyer(_OnLading):
    actors = ("buyer_member",)


class _ShowsPayment(_OnLading):
    def about(self) -> Facts:
        priced = self.target.state in (*Lading.UNCONFIRMED, *Lading.FILED) and figures.priced(
            self.target, rules_of(self.target)
        )
        return [
            *self.target.facts(),
            *((_("Working"), line.text) for line in (priced.payment.working if priced else ())),
        ]


class GiveNotice(_BySeller):
    title, done = Text("Send the arrival notice"), Text("The buyer and the port have the notice.")
    slug, service, states = "notice", arrival.give_notice, (State.MATCHED, State.ARRIVING, State.CHECKING)
    when = staticmethod(lambda row: not row.in_dispute and (row.failed or not row.sampled_on))

    arrival_day = DayField(label=_("Day of the arrival or inspection"))
    way = forms.ChoiceField(label=_("Goods"), choices=Lading.Way.choices)
    vessel = forms.CharField(label=_("Vessel"), max_length=80)
    bill_number = forms.CharField(label=_("Ocean bill of lading number"), max_length=40)
    brand = brand_field()
    loading_moisture = PriceField(label=_("Moisture at loading (%)"))
    bonded = bonded_field()

    def prepare_page(self) -> None:
        super().prepare_page()
        row, rules = self.target, rules_of(self.target)
        days = rules.value("lading_notice_days")
        self.fields["arrival_day"].help_text = str(
            Text("Send this at least {days} calendar days before it, by a trading day's close.", days=days)
        )
        if row.arrival_day and not row.failed:
            self.initial = {name: row.serializable_value(name) for name in self.fields} | dict(self.initial)
        self.fields["brand"].required = rules.asks("lading_documents")
        offer(
            self,
            "brand",
            [(one.pk, one) for one in Brand.objects.filter(product=row.product, is_active=True)],
        )
        hide(
            self,
            brand=not rules.asks("lading_documents"),
            bonded=not (rules.value("bonded") and row.place.takes_bonded),
        )


class Call(_BySeller):
    title, done = Text("Set the hour of unloading"), Text("The buyer and the port have been told.")
    slug, service, states = "call", arrival.call, (State.ARRIVING, State.CHECKING)
    when = staticmethod(lambda row: not (row.sampled_on or row.weighed_on))

    unloading_at = moment_field()

    def prepare_page(self) -> None:
        super().prepare_page()
        hours = rules_of(self.target).value("lading_call_hours")
        self.fields["unloading_at"].help_text = str(
            Text("At least {hours} hours from now, like 2025-05-08 09:00.", hours=hours)
        )


class AddPaper(_BySeller):
    title, done = Text("Add a document"), Text("The document is filed.")
    slug, service, states, answer = (
        "add-paper",
        arrival.add_paper,
        (State.ARRIVING, State.CHECKING),
        LadingPaper,
    )

    kind = forms.ChoiceField(
        label=_("Kind"),
        choices=[one for one in LadingPaper.Kind.choices if one[0] != LadingPaper.Kind.LETTER],
    )
    file = attachment_field(required=True)

    def prepare_page(self) -> None:
        super().prepare_page()
        if not self.closed:
            self.initial.setdefault(
                "kind", next(iter(figures.missing_papers(self.target, rules_of(self.target))), "other")
            )


class Sample(_ByBuyer):
    title, done = Text("Record the sampling"), Text("The agency has the job.")
    slug, service, answer = "sample", arrival.sample, Inspection
    when = staticmethod(lambda row: row.deliverable is None)

    agency = AgencyField()
    seal = forms.CharField(label=_("Seal number"), max_length=40)

    def destination(self, result: Inspection) -> str:
        return result.url


class Weigh(_BySeller):
    title, done = Text("Enter the weight"), Text("The weight is recorded.")
    slug, service = "weigh", arrival.weigh
    when = staticmethod(lambda row: not row.weight_check)

    wet_tonnes = QuantityField(label=_("Wet weight (t)"))
    file = attachment_field(required=False, label=LadingPaper.Kind.WEIGHT_NOTE.label)


def _weight_is_open(row: Lading) -> bool:
    return (
        row.wet_tonnes is not None
        and not row.weight_check
        and clock.now() < figures.weight_deadline(row, rules_of(row))
    )


class ObjectToWeight(_ByBuyer):
    title, done = Text("Object to the weight"), Text("The seller must enter the weight again.")
    slug, service, when = "object-weight", arrival.object_to_weight, staticmethod(_weight_is_open)

    reason = reason_field()


class ConfirmWeight(_ByBuyer):
    title, done, instead = Text("Confirm the weight"), Text("Your answer is recorded."), [ObjectToWeight]
    slug, service, when = "confirm-weight", arrival.confirm_weight, staticmethod(_weight_is_open)


class RecordClearance(_BySeller):
    title, done = Text("Record the customs clearance"), Text("The clearance is recorded.")
    slug, service, states = "cleared", arrival.record_clearance, (State.ARRIVING, State.CHECKING)
    when = staticmethod(lambda row: not (row.bonded or row.customs_declaration))

    declaration = forms.CharField(label=_("Customs declaration number"), max_length=40)


def _brand_is_open(row: Lading) -> bool:
    return not row.brand_check and rules_of(row).asks("lading_documents")


class DisputeBrand(_ByBuyer):
    title, done, answer = Text("Dispute the brand"), Text("The dispute is filed."), Dispute
    intro = Text("You advance the costs, and whoever is found wrong bears them.")
    slug, service, when = "brand-dispute", checks.dispute_brand, staticmethod(_brand_is_open)

    grounds = words_field(_("Grounds"))
    contact = forms.CharField(label=_("Contact"), max_length=120)
    file = attachment_field(required=True, label=_("The application, with the owner's seal"))


class VerifyBrand(_ByBuyer):
    title, done, instead = Text("Verify the brand"), Text("Your answer is recorded."), [DisputeBrand]
    intro = Text("Check the seller's documents first. You can then no longer dispute the brand.")
    slug, service, when = "verify-brand", checks.verify_brand, staticmethod(_brand_is_open)


def _quality_is_open(row: Lading) -> bool:
    return (
        row.deliverable is not None
        and not row.quality_check
        and clock.now() < figures.quality_deadline(row, rules_of(row))
    )


class AskReinspection(_BySeller):
    title, done, answer = Text("Ask for a re-inspection"), Text("The dispute is filed."), Dispute
    intro = Text(
        "Its result then counts. You advance the costs, and bear them unless it differs by more than the margin."
    )
    slug, service, when = "reinspection", checks.ask_reinspection, staticmethod(_quality_is_open)

    indicators = CodesField(label=_("Indicators"))
    grounds = words_field(_("Grounds"))

    def prepare_page(self) -> None:
        super().prepare_page()
        standard = standard_of(rules_of(self.target))
        self.fields["indicators"].widget.choices = [(code, one.label) for code, one in standard.items()]


class AcceptQuality(_BySeller):
    title, done, instead = (
        Text("Accept the quality report"),
        Text("Your answer is recorded."),
        [AskReinspection],
    )
    slug, service, when = "accept-quality", checks.accept_quality, staticmethod(_quality_is_open)

    def about(self) -> Facts:
        return [*self.target.facts(), *((_("Finding"), line.text) for line in figures.grading(self.target))]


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


class Notify(_BySeller, _ShowsPayment):
    title, done = (
        Text("File the Handover Confirmation Notification"),
        Text("The buyer has been asked to confirm."),
    )
    button = Text("File the notification")
    slug, service, states = "notify", confirmation.notify, (State.SIGNED,)


class NotifyByLetter(_BySeller):
    title, done = Text("Hand over by confirmation letter"), Text("The buyer has been asked to confirm.")
    intro = Text(
        "This files the Handover Confirmation Notification without the checks at the port. The buyer must confirm "
        "it today, and neither side can then dispute the weight or the quality."
    )
    slug, service, states = "letter", confirmation.notify_by_letter, (State.ARRIVING, State.CHECKING)

    dry_tonnes = QuantityField(label=_("Dry weight (t)"))
    quality_premium = PriceField(label=_("Quality premium"), initial=0)
    file = attachment_field(required=True, label=_("The letter, with both sides' seals"))


class ObjectToNotification(_ByBuyer):
    title, done = Text("Object to the notification"), Text("The seller and the exchange have been told.")
    intro = Text(
        "If you confirmed the Bill of Lading and no other notification comes in time, the default is yours."
    )
    slug, service, states = "object", confirmation.object_to, (State.NOTIFIED,)

    reason = reason_field()


class Confirm(_ByBuyer, _ShowsPayment):
    title, done = Text("Confirm the notification"), Text("The payment notice follows at the close.")
    slug, service, states, instead = (
        "confirm",
        confirmation.confirm,
        (State.NOTIFIED,),
        [ObjectToNotification],
    )


class AskPostponement(_BySeller):
    title, done = Text("Ask for a postponement"), Text("The exchange will set the final day.")
    intro = Text("For weather, a congested port or the like. Say so on the day that it happens.")
    slug, service, states = "ask-postponement", deadlines.ask_postponement, Lading.UNCONFIRMED
    when = staticmethod(lambda row: not row.postponement)

    reason = reason_field()


class AskCustomsStatement(_ByBuyer):
    title, done = Text("Ask for the statement for customs"), Text("The statement is issued.")
    intro = Text("The time for clearing the goods runs from today.")
    slug, service, states = "customs-statement", payment.ask_customs_statement, (State.SETTLED,)
    when = staticmethod(lambda row: row.bonded and not row.customs_statement_on)


class _ByExchange(_OnLading):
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


LADING_ACTIONS = (
    Notify, Confirm, Sign, Sample, Weigh, ConfirmWeight, VerifyBrand, AcceptQuality, RecordClearance, Call,
    GiveNotice, AddPaper, ObjectToWeight, DisputeBrand, AskReinspection, ObjectToNotification, NotifyByLetter,
    AskPostponement, AskCustomsStatement, Postpone, RefusePostponement, FindFault, ReceiveLetter,
)  # fmt: skip
