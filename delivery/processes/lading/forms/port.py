"""The arrival notice, and the checks of weight, brand and quality at the port."""

from django import forms
from django.db.models import Q
from django.utils.translation import gettext_lazy as _

from delivery.models import Lading, LadingPaper
from delivery.processes.lading import arrival, checks, figures, guards, stakes
from delivery.processes.lading.forms.base import ByBuyer, BySeller, ShowsPayment
from portal.core import clock
from portal.core.rules import Rulebook
from portal.formatting import money
from portal.web.actions import Facts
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
from rulebook.text import Text, trimmed
from warehouses.disputes.fields import CodesField, words_field
from warehouses.goods import terms
from warehouses.goods.fields import bonded_field, brand_field, hide
from warehouses.goods.standards import standard_of
from warehouses.models import Brand, Dispute, Inspection

State = Lading.State


class GiveNotice(BySeller):
    title, done = Text("Send the arrival notice"), Text("The buyer and the port have the notice.")
    slug, service, states = "notice", arrival.give_notice, (State.MATCHED, State.ARRIVING, State.CHECKING)
    guard = guards.notice

    arrival_day = DayField(label=_("Day of the arrival or inspection"))
    way = forms.ChoiceField(label=_("Goods"), choices=Lading.Way.choices)
    vessel = forms.CharField(label=_("Vessel"), max_length=80)
    bill_number = forms.CharField(label=_("Ocean bill of lading number"), max_length=40)
    brand = brand_field()
    loading_moisture = PriceField(label=_("Moisture at loading (%)"))
    bonded = bonded_field()

    def prepare_page(self) -> None:
        super().prepare_page()
        row, rules = self.target, self.rules
        days = rules.value("lading_notice_days")
        self.fields["arrival_day"].help_text = str(
            Text("Send this at least {days} calendar days before it, by a trading day's close.", days=days)
        )
        if row.arrival_day and not row.failed:
            stored = {name: row.serializable_value(name) for name in self.fields}
            self.fill(**stored | {"loading_moisture": trimmed(row.loading_moisture)})
        self.fields["brand"].required = rules.has_rule("lading_documents")
        brands = Brand.objects.filter(Q(is_active=True) | Q(pk=row.brand_id), product=row.product)
        offer(self, "brand", [(one.pk, one) for one in brands])
        hide(
            self,
            brand=not rules.has_rule("lading_documents"),
            bonded=not (row.bonded or (rules.value("bonded") and row.place.takes_bonded)),
        )


class Call(BySeller):
    title, done = Text("Set the hour of unloading"), Text("The buyer and the port have been told.")
    slug, service, states = "call", arrival.call, (State.ARRIVING, State.CHECKING)
    guard = guards.call

    unloading_at = moment_field()

    def prepare_page(self) -> None:
        super().prepare_page()
        self.fill(unloading_at=self.target.unloading_at)
        hours = self.rules.value("lading_call_hours")
        self.fields["unloading_at"].help_text = str(
            Text("At least {hours} hours from now, like 2025-05-08 09:00.", hours=hours)
        )


class AddPaper(BySeller):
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
                "kind", next(iter(figures.missing_papers(self.target, self.rules)), "other")
            )


class Sample(ByBuyer):
    title, done = Text("Record the sampling"), Text("The agency has the job.")
    slug, service, answer = "sample", arrival.sample, Inspection
    guard = guards.sampling

    agency = AgencyField()
    seal = forms.CharField(label=_("Seal number"), max_length=40)

    def prepare_page(self) -> None:
        super().prepare_page()
        if job := self.target.report:
            self.fill(agency=job.inspector_id, seal=", ".join(job.seals))

    def costs(self) -> Facts:
        if job := self.target.report:
            yield _("This replaces"), f"{job.number} · {job.inspector}"

    def destination(self, result: Inspection) -> str:
        return result.url


class Weigh(BySeller):
    title, done = Text("Enter the weight"), Text("The weight is recorded.")
    slug, service = "weigh", arrival.weigh
    guard = guards.weighing

    wet_tonnes = QuantityField(label=_("Wet weight (t)"))
    file = attachment_field(required=False, label=LadingPaper.Kind.WEIGHT_NOTE.label)

    def prepare_page(self) -> None:
        super().prepare_page()
        row = self.target
        self.fill(wet_tonnes=row.wet_tonnes and trimmed(row.wet_tonnes))
        self.fields["wet_tonnes"].help_text = str(stakes.of_tolerance(row, self.rules))

    def costs(self) -> Facts:
        if weight := self.target.wet_tonnes:
            yield _("This replaces"), self.target.with_unit(weight)


class ObjectToWeight(ByBuyer):
    title, done = Text("Object to the weight"), Text("The seller must enter the weight again.")
    slug, service, guard = "object-weight", arrival.object_to_weight, guards.weight_answer

    reason = reason_field()


class ConfirmWeight(ByBuyer, ShowsPayment):
    title, done, instead = Text("Confirm the weight"), Text("Your answer is recorded."), [ObjectToWeight]
    slug, service, guard = "confirm-weight", arrival.confirm_weight, guards.weight_answer


class RecordClearance(BySeller):
    title, done = Text("Record the customs clearance"), Text("The clearance is recorded.")
    slug, service, states = "cleared", arrival.record_clearance, (State.ARRIVING, State.CHECKING)
    guard = guards.clearance

    declaration = forms.CharField(label=_("Customs declaration number"), max_length=40)


def _advance(row: Lading, name: str) -> Facts:
    amount = terms.rules_of(row, Rulebook(clock.today())).value(name)
    return [(_("Costs advanced (yuan)"), money(amount))]


class DisputeBrand(ByBuyer):
    title, done, answer = Text("Dispute the brand"), Text("The dispute is filed."), Dispute
    intro = Text("You advance the costs, and whoever is found wrong bears them.")
    slug, service, guard = "brand-dispute", checks.dispute_brand, guards.brand_dispute

    grounds = words_field(_("Grounds"))
    contact = forms.CharField(label=_("Contact"), max_length=120)
    file = attachment_field(required=True, label=_("The application, with the owner's seal"))

    def costs(self) -> Facts:
        return _advance(self.target, "brand_dispute_fee")


class VerifyBrand(ByBuyer):
    title, done, instead = Text("Verify the brand"), Text("Your answer is recorded."), [DisputeBrand]
    intro = Text("Check the seller's documents first. You can then no longer dispute the brand.")
    slug, service, guard = "verify-brand", checks.verify_brand, guards.brand_verification


class AskReinspection(BySeller):
    title, done, answer = Text("Ask for a re-inspection"), Text("The dispute is filed."), Dispute
    intro = Text(
        "Its result then counts. You advance the costs, and bear them unless it differs by more than the margin."
    )
    slug, service, guard = "reinspection", checks.ask_reinspection, guards.quality_answer

    indicators = CodesField(label=_("Indicators"))
    grounds = words_field(_("Grounds"))

    def prepare_page(self) -> None:
        super().prepare_page()
        standard = standard_of(self.rules)
        self.fields["indicators"].widget.choices = [(code, one.label) for code, one in standard.items()]

    def costs(self) -> Facts:
        return _advance(self.target, "inspection_advance")


class AcceptQuality(BySeller, ShowsPayment):
    title, done, instead = (
        Text("Accept the quality report"),
        Text("Your answer is recorded."),
        [AskReinspection],
    )
    slug, service, guard = "accept-quality", checks.accept_quality, guards.quality_answer

    def costs(self) -> Facts:
        return [*((_("Finding"), line.text) for line in figures.grading(self.target)), *super().costs()]
