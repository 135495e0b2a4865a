"""Raising a dispute, and deciding it."""

from typing import Any, ClassVar

from django import forms
from django.utils.text import format_lazy
from django.utils.translation import gettext_lazy as _

from portal.core import clock, market
from portal.core.permissions import Permission
from portal.core.rules import Rulebook
from portal.formatting import money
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
from rulebook.contracts import ContractRules
from rulebook.errors import Refusal
from rulebook.text import Text, trimmed
from warehouses.disputes import delays, objections, rulings, windows
from warehouses.disputes.fields import CodesField, words_field
from warehouses.goods.fields import hide
from warehouses.goods.terms import rules_of
from warehouses.load_out import consignments, disputed
from warehouses.models import Dispute, Inspection, LoadOut, OfGoods, Pickup

State, Matter = Dispute.State, Dispute.Kind


def _rules(row: OfGoods) -> ContractRules:
    return rules_of(getattr(row, "load_out", row), Rulebook(clock.today()))


def _report_label(report: Inspection | None, quantity: Text) -> Text | str:
    if report:
        return f"{report.number} · {report.reported_on} · {quantity}"
    return Text("The {quantity} registered without a report", quantity=quantity)


class _Raise(CaseAction):
    done = Text("The dispute is filed.")
    permission, answer = Permission.OWN_GOODS, Dispute
    model: ClassVar[Any] = LoadOut

    # The parameter that gives the sum which filing holds, if any.
    advance: ClassVar[str] = "inspection_advance"

    grounds = words_field(_("Grounds"))

    @classmethod
    def check(cls, row: Any) -> None:
        """Raise the refusal that any request would meet."""
        raise NotImplementedError

    @classmethod
    def obstacle(cls, row: Any) -> Text | None:
        if why := super().obstacle(row):
            return why
        try:
            cls.check(row)
        except Refusal as refusal:
            return refusal.text
        return None

    def about(self) -> Facts:
        cost = _rules(self.target).parameters.get(self.advance)
        held = [(_("Held from your funds when you file (yuan)"), money(cost.value))] if cost else []
        return [*super().about(), *held]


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

    @classmethod
    def check(cls, row: LoadOut) -> None:
        windows.require_may_reinspect(row, _rules(row), clock.today())

    def prepare_page(self) -> None:
        super().prepare_page()
        load_out, rules, today = self.target, _rules(self.target), clock.today()
        last_day = windows.in_store_until(load_out, rules, today)
        field = self.fields["sealed_on"]
        field.required = not last_day
        if last_day:
            field.help_text = format_lazy(
                _("With none, the goods still in the warehouse are sampled. Ask by {day}."), day=last_day
            )
        days = windows.sample_days(load_out, rules, today)
        chosen = offer(
            self,
            "sealed_on",
            [(str(day), Text("{day} · ask by {last}", day=day, last=last)) for day, last in days.items()],
        )
        reports: dict[str, Inspection | None] = {
            one.number: one for one in consignments.first_reports(load_out)
        }
        if objections.has_unreported_goods(load_out):
            reports[objections.NO_REPORT] = None
        covered = {name: disputed.quantity_under(load_out, one, rules) for name, one in reports.items()}
        labels = [
            (name, _report_label(one, load_out.with_unit(covered[name]))) for name, one in reports.items()
        ]
        self.fields["report"].required = len(reports) > 1
        report = offer(self, "report", labels)
        loaded = {str(day): total for day, total in consignments.loaded_by_day(load_out).items()}
        most = loaded.get(chosen, load_out.left)
        self.initial.setdefault("quantity", trimmed(min(most, covered.get(report, most))))
        self.fields["indicators"].widget.choices = [
            (code, one.label) for code, one in objections.standard_going_out(load_out, rules).items()
        ]
        hide(self, report=len(reports) < 2)


class DisputeBrand(_InWriting):
    title, slug, service = Text("Dispute the brand"), "brand-dispute", objections.dispute_brand
    intro = Text(
        "Say what is wrong with the documents, the quality, or the look of the goods. Loading stops until the ruling."
    )

    advance = "brand_dispute_fee"

    @classmethod
    def check(cls, row: LoadOut) -> None:
        windows.require_may_dispute_brand(row, _rules(row), clock.today())


class ClaimDelay(_Raise):
    title, slug, service = Text("Claim for late consignment"), "delay-claim", objections.claim_delay
    intro = Text(
        "Give the days on which your trucks were ready and the factory did not keep its daily speed."
    )

    first_day = DayField(label=_("First day"))
    last_day = DayField(label=_("Last day"))
    file = attachment_field(required=False)
    field_order = ["first_day", "last_day"]

    states, advance = (LoadOut.State.OPEN, LoadOut.State.COMPLETE), ""

    @classmethod
    def check(cls, row: LoadOut) -> None:
        windows.require_may_claim(row, _rules(row), clock.today())


class ObjectToMoisture(_Raise):
    title, slug, service = Text("Object to the moisture"), "moisture-objection", objections.object_to_moisture
    intro = Text("An agency tests on site, at your cost, and its result decides the weight.")
    model, states = Pickup, (Pickup.State.LOADED,)

    agency = AgencyField(
        required=False, help_text=_("One to propose to the warehouse. Otherwise the exchange chooses.")
    )

    @classmethod
    def check(cls, row: Pickup) -> None:
        windows.require_may_object(row, _rules(row))


class _Decide(CaseAction):
    model, permission = Dispute, Permission.REVIEW
    kinds: ClassVar[tuple[str, ...]] = tuple(Matter)

    @classmethod
    def obstacle(cls, row: Dispute) -> Text | None:
        return super().obstacle(row) if row.kind in cls.kinds else rulings.of_another_kind(row)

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

    kinds = (Matter.MOISTURE,)

    agrees = forms.BooleanField(label=_("We agree to this agency"), required=False)

    @classmethod
    def obstacle(cls, row: Dispute) -> Text | None:
        return super().obstacle(row) or (None if row.agency_id else Text("The exchange chooses the agency."))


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

    def consequences(self, result: Dispute) -> Facts:
        *findings, verdict = result.working
        news = rulings.with_costs(result, verdict.text, result.advance)
        return [*((_("Finding"), line.text) for line in findings), (_("Result"), news)]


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

    intro = Text("This closes the dispute. You can then no longer have the exchange award your losses.")

    note = words_field(_("What was agreed or replaced"))


class AwardLosses(_Decide):
    title, done = Text("Award the owner's losses"), Text("The dispute is closed.")
    slug, service, states = "award", rulings.award_losses, (State.REMEDY,)

    intro = Text("The sum goes from the warehouse's funds to the owner at once, even if that leaves a debt.")

    amount = AmountField(label=_("Amount (yuan)"))
    findings = words_field(_("Findings"))

    @classmethod
    def obstacle(cls, row: Dispute) -> Text | None:
        return super().obstacle(row) or rulings.why_too_early(row, clock.today())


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
