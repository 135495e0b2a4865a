"""Raising a dispute, and deciding it."""

import re
from typing import Any, ClassVar

from django import forms
from django.utils.text import format_lazy
from django.utils.translation import gettext_lazy as _

from portal import clock
from portal.permissions import Permission
from portal.selectors import market
from portal.selectors.rules import Rulebook
from portal.web.actions import Facts
from portal.web.cases import CaseAction
from portal.web.fields import (
    AgencyField,
    AmountField,
    DayField,
    PriceField,
    QuantityField,
    attachment_field,
    offer,
    reason_field,
)
from rulebook import weights
from rulebook.contracts import ContractRules
from rulebook.standards import LOAD_OUT
from rulebook.text import Text, trimmed
from warehouses.forms.fields import hide
from warehouses.models import Dispute, LoadOut, OfGoods, Pickup
from warehouses.selectors import consignments
from warehouses.selectors.standards import standard_of
from warehouses.services import delays, objections, rulings

State, Matter = Dispute.State, Dispute.Kind


def _rules(row: OfGoods) -> ContractRules:
    return Rulebook(clock.today()).of_goods(row.product)


def words_field(label: Any, **options: Any) -> forms.CharField:
    return forms.CharField(label=label, max_length=1000, widget=forms.Textarea(attrs={"rows": 3}), **options)


class CodesField(forms.Field):
    """Ticked boxes on the page. In the API, one text with commas between the codes."""

    widget = forms.CheckboxSelectMultiple
    schema = {"type": "string", "pattern": "^[\\w, -]*$"}

    def to_python(self, value: Any) -> list[str]:
        return re.findall(r"[\w-]+", " ".join(value) if isinstance(value, list) else value or "")


class _Raise(CaseAction):
    done = Text("The dispute is filed.")
    permission, answer = Permission.OWN_GOODS, Dispute
    model: ClassVar[Any] = LoadOut

    grounds = words_field(_("Grounds"))


class _InWriting(_Raise):
    contact = forms.CharField(label=_("Contact"), max_length=120)
    file = attachment_field(required=True, label=_("The application, with the owner's seal"))


class AskReinspection(_InWriting):
    title, slug, service = Text("Ask for a re-inspection"), "reinspection", objections.ask_reinspection
    intro = Text(
        "Try to settle with the warehouse first. You advance the costs, and whoever is found wrong bears them."
    )

    sealed_on = DayField(label=_("Samples sealed on"), required=False, widget=forms.Select)
    report = forms.CharField(label=_("The report that you dispute"), required=False, widget=forms.Select)
    indicators = CodesField(label=_("Indicators"))
    quantity = QuantityField(label=_("Quantity"))
    field_order = ["sealed_on", "report", "indicators", "quantity"]

    def prepare_page(self) -> None:
        load_out, rules = self.target, _rules(self.target)
        period = objections.reinspection_period(load_out, of_samples=True)
        days = sorted(set(load_out.samples.values_list("day", flat=True)))
        field = self.fields["sealed_on"]
        field.required = load_out.place.is_factory or load_out.state != LoadOut.State.OPEN
        if not field.required:
            last_day = rules.period_end(
                load_out.day, objections.reinspection_period(load_out, of_samples=False)
            )
            field.help_text = format_lazy(
                _("With none, the goods still in the warehouse are sampled. Ask by {day}."), day=last_day
            )
        elif not days:
            self.closed = Text("No samples were sealed, so the quality counts as accepted.")
        chosen = offer(
            self,
            "sealed_on",
            [
                (str(day), Text("{day} · ask by {last}", day=day, last=rules.period_end(day, period)))
                for day in days
            ],
        )
        loaded = {str(day): total for day, total in consignments.loaded_by_day(load_out).items()}
        self.initial.setdefault("quantity", trimmed(loaded.get(chosen, load_out.left)))
        reports = consignments.first_reports(load_out)
        offer(self, "report", [(one.number, f"{one.number} · {one.reported_on}") for one in reports])
        self.fields["indicators"].widget.choices = [
            (code, one.label) for code, one in standard_of(rules, LOAD_OUT).items()
        ]
        hide(self, report=len(reports) < 2)


class DisputeBrand(_InWriting):
    title, slug, service = Text("Dispute the brand"), "brand-dispute", objections.dispute_brand
    intro = Text(
        "Say what is wrong with the documents, the quality, or the look of the goods. Loading stops until the ruling."
    )

    @classmethod
    def applies(cls, row: LoadOut) -> bool:
        return row.state == LoadOut.State.OPEN and "brand_objection_period" in _rules(row).parameters


class ClaimDelay(_Raise):
    title, slug, service = Text("Claim for late consignment"), "delay-claim", objections.claim_delay
    intro = Text(
        "Give the days on which your trucks were ready and the factory did not keep its daily speed."
    )

    first_day = DayField(label=_("First day"))
    last_day = DayField(label=_("Last day"))
    file = attachment_field(required=False)
    field_order = ["first_day", "last_day"]

    @classmethod
    def applies(cls, row: LoadOut) -> bool:
        return bool(row.daily_speed) and row.state != LoadOut.State.ENDED


class ObjectToMoisture(_Raise):
    title, slug, service = Text("Object to the moisture"), "moisture-objection", objections.object_to_moisture
    intro = Text("An agency tests on site, at your cost, and its result decides the weight.")
    model, states = Pickup, (Pickup.State.LOADED,)

    agency = AgencyField(
        required=False, help_text=_("One to propose to the warehouse. Otherwise the exchange chooses.")
    )

    @classmethod
    def applies(cls, row: Pickup) -> bool:
        return super().applies(row) and weights.counts_moisture(_rules(row))


class _Decide(CaseAction):
    model, permission = Dispute, Permission.REVIEW
    kinds: ClassVar[tuple[str, ...]] = tuple(Matter)

    @classmethod
    def applies(cls, row: Dispute) -> bool:
        return super().applies(row) and row.kind in cls.kinds

    def consequences(self, result: Dispute) -> Facts:
        return [(_("Finding"), line.text) for line in result.working]


class Assign(_Decide):
    title, done = Text("Assign an agency"), Text("The agency has the job.")
    slug, service, states, kinds = (
        "assign",
        rulings.assign,
        Dispute.UNDECIDED,
        Dispute.FOR_AGENCIES,
    )

    agency = AgencyField()


class AnswerAgency(_Decide):
    title, done = Text("Answer on the agency"), Text("Your answer is recorded.")
    permission, slug, service, states = (
        Permission.RUN_WAREHOUSE,
        "answer",
        rulings.answer_agency,
        (State.FILED,),
    )

    agrees = forms.BooleanField(label=_("We agree to this agency"), required=False)

    @classmethod
    def applies(cls, row: Dispute) -> bool:
        return super().applies(row) and bool(row.agency_id)


class Investigate(_Decide):
    title, done = Text("Accept the dispute"), Text("The time for the ruling has started.")
    slug, service, states, kinds = "investigate", rulings.investigate, (State.FILED,), (Matter.BRAND,)


class RuleOnBrand(_Decide):
    title, done = Text("Rule on the brand"), Text("The ruling is recorded.")
    slug, service, states, kinds = "rule-on-brand", rulings.rule_on_brand, (State.ACCEPTED,), (Matter.BRAND,)
    confirm = True

    authentic = forms.TypedChoiceField(
        label=_("Ruling"),
        choices=[
            ("", _("Choose…")),
            ("true", _("The brand is authentic")),
            ("false", _("The brand is fake")),
        ],
        coerce=lambda typed: typed == "true",
    )
    findings = words_field(_("Findings"))


class UpholdDelay(_Decide):
    title, done = Text("Uphold the claim"), Text("The factory has been charged.")
    slug, service, states, kinds = "uphold", delays.uphold_delay, (State.FILED,), (Matter.DELAY,)
    confirm = True

    remedy = forms.ChoiceField(
        label=_("The goods that are left"),
        choices=[
            (delays.CONTINUE, _("The factory goes on consigning them")),
            (delays.REPLACED, _("The exchange supplies them from elsewhere")),
            (delays.REFUNDED, _("They are refunded")),
        ],
    )
    price = PriceField(label=_("One-off delivery price of the last delivery month"), required=False)

    def prepare_page(self) -> None:
        super().prepare_page()
        self.initial.setdefault(
            "price", market.last_delivery_price(self.target.product, Rulebook(clock.today()))
        )
        self.fields["price"].required = True


class ConfirmRemedy(_Decide):
    title, done = Text("Confirm the remedy"), Text("The dispute is closed.")
    permission, slug, service, states = (
        Permission.OWN_GOODS,
        "confirm-remedy",
        rulings.confirm_remedy,
        (State.REMEDY,),
    )

    note = words_field(_("What was agreed or replaced"))


class AwardLosses(_Decide):
    title, done = Text("Award the owner's losses"), Text("The dispute is closed.")
    slug, service, states = "award", rulings.award_losses, (State.REMEDY,)

    amount = AmountField(label=_("Amount (yuan)"))
    findings = words_field(_("Findings"))


class Reject(_Decide):
    title, done = Text("Reject"), Text("Rejected.")
    slug, service, states = "reject", rulings.reject, (State.FILED,)

    reason = reason_field()


class Withdraw(_Decide):
    title, done = Text("Withdraw"), Text("The dispute is withdrawn, and any advance is back in your funds.")
    permission, slug, service, states = Permission.OWN_GOODS, "withdraw", rulings.withdraw, (State.FILED,)


ON_LOAD_OUT = (AskReinspection, DisputeBrand, ClaimDelay)
DISPUTE = (
    Assign,
    AnswerAgency,
    Investigate,
    RuleOnBrand,
    UpholdDelay,
    ConfirmRemedy,
    AwardLosses,
    Reject,
    Withdraw,
)
