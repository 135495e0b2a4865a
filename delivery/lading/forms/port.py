"""The arrival notice, and the checks of weight, brand and quality at the port."""

from django import forms
from django.utils.translation import gettext_lazy as _

from delivery.lading import arrival, checks, figures
from delivery.lading.forms.base import ByBuyer, BySeller, rules_of
from delivery.models import Lading, LadingPaper
from portal import clock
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
from rulebook.text import Text
from warehouses.forms.disputes import CodesField, words_field
from warehouses.forms.fields import bonded_field, brand_field, hide
from warehouses.models import Brand, Dispute, Inspection
from warehouses.selectors.standards import standard_of

State = Lading.State


class GiveNotice(BySeller):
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


class Call(BySeller):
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
                "kind", next(iter(figures.missing_papers(self.target, rules_of(self.target))), "other")
            )


class Sample(ByBuyer):
    title, done = Text("Record the sampling"), Text("The agency has the job.")
    slug, service, answer = "sample", arrival.sample, Inspection
    when = staticmethod(lambda row: row.deliverable is None)

    agency = AgencyField()
    seal = forms.CharField(label=_("Seal number"), max_length=40)

    def destination(self, result: Inspection) -> str:
        return result.url


class Weigh(BySeller):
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


class ObjectToWeight(ByBuyer):
    title, done = Text("Object to the weight"), Text("The seller must enter the weight again.")
    slug, service, when = "object-weight", arrival.object_to_weight, staticmethod(_weight_is_open)

    reason = reason_field()


class ConfirmWeight(ByBuyer):
    title, done, instead = Text("Confirm the weight"), Text("Your answer is recorded."), [ObjectToWeight]
    slug, service, when = "confirm-weight", arrival.confirm_weight, staticmethod(_weight_is_open)


class RecordClearance(BySeller):
    title, done = Text("Record the customs clearance"), Text("The clearance is recorded.")
    slug, service, states = "cleared", arrival.record_clearance, (State.ARRIVING, State.CHECKING)
    when = staticmethod(lambda row: not (row.bonded or row.customs_declaration))

    declaration = forms.CharField(label=_("Customs declaration number"), max_length=40)


def _brand_is_open(row: Lading) -> bool:
    return not row.brand_check and rules_of(row).asks("lading_documents")


class DisputeBrand(ByBuyer):
    title, done, answer = Text("Dispute the brand"), Text("The dispute is filed."), Dispute
    intro = Text("You advance the costs, and whoever is found wrong bears them.")
    slug, service, when = "brand-dispute", checks.dispute_brand, staticmethod(_brand_is_open)

    grounds = words_field(_("Grounds"))
    contact = forms.CharField(label=_("Contact"), max_length=120)
    file = attachment_field(required=True, label=_("The application, with the owner's seal"))


class VerifyBrand(ByBuyer):
    title, done, instead = Text("Verify the brand"), Text("Your answer is recorded."), [DisputeBrand]
    intro = Text("Check the seller's documents first. You can then no longer dispute the brand.")
    slug, service, when = "verify-brand", checks.verify_brand, staticmethod(_brand_is_open)


def _quality_is_open(row: Lading) -> bool:
    return (
        row.deliverable is not None
        and not row.quality_check
        and clock.now() < figures.quality_deadline(row, rules_of(row))
    )


class AskReinspection(BySeller):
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


class AcceptQuality(BySeller):
    title, done, instead = (
        Text("Accept the quality report"),
        Text("Your answer is recorded."),
        [AskReinspection],
    )
    slug, service, when = "accept-quality", checks.accept_quality, staticmethod(_quality_is_open)

    def about(self) -> Facts:
        return [*self.target.facts(), *((_("Finding"), line.text) for line in figures.grading(self.target))]
