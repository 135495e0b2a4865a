"""The pages on which a dispute is raised or decided, where they show more than their action does."""

from django import forms
from django.utils.text import format_lazy
from django.utils.translation import gettext_lazy as _

from portal.core import clock, market
from portal.core.rules import Rulebook
from portal.formatting import money
from portal.web.actions import Facts
from portal.web.fields import (
    DayField,
    PriceField,
    QuantityField,
    offer,
)
from portal.web.transitions import TransitionForm, form_for
from rulebook import grading, standards
from rulebook.indicators import listed
from rulebook.text import Text, trimmed
from warehouses.disputes import costs, delays, objections, rulings, windows
from warehouses.disputes.fields import CodesField
from warehouses.goods.fields import hide
from warehouses.goods.standards import standard_of
from warehouses.goods.terms import rules_of, terms_of
from warehouses.load_out import consignments, disputed
from warehouses.models import Dispute, Inspection


def _report_label(report: Inspection | None, quantity: Text) -> Text | str:
    if report:
        return f"{report.number} · {report.reported_on} · {quantity}"
    return Text("The {quantity} registered without a report", quantity=quantity)


@form_for(objections.object_to_moisture)
class WithAdvance(TransitionForm):
    # The parameter that gives the sum which filing holds.
    advance = "inspection_advance"

    def costs(self) -> Facts:
        cost = self.rules.parameters.get(self.advance)
        return [(_("Held from your funds when you file (yuan)"), money(cost.value))] if cost else []


@form_for(objections.dispute_brand)
class DisputeBrand(WithAdvance):
    advance = "brand_dispute_fee"


@form_for(objections.ask_reinspection)
class AskReinspection(WithAdvance):
    sealed_on = DayField(label=_("Samples sealed on"), required=False, widget=forms.Select)
    report = forms.CharField(label=_("The report that you dispute"), required=False, widget=forms.Select)
    indicators = CodesField(label=_("Indicators"))
    quantity = QuantityField(label=_("Quantity"))

    def prepare_page(self) -> None:
        super().prepare_page()
        load_out = self.target
        today = self.act.today
        last_day = windows.in_store_until(load_out, self.rules, today)
        field = self.fields["sealed_on"]
        field.required = not last_day
        if last_day:
            field.help_text = format_lazy(
                _("With none, the goods still in the warehouse are sampled. Ask by {day}."), day=last_day
            )
        days = windows.sample_days(load_out, self.rules, today)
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
        covered = {name: disputed.quantity_under(load_out, one, self.rules) for name, one in reports.items()}
        labels = [
            (name, _report_label(one, load_out.with_unit(covered[name]))) for name, one in reports.items()
        ]
        self.fields["report"].required = len(reports) > 1
        report = offer(self, "report", labels)
        loaded = {str(day): total for day, total in consignments.loaded_by_day(load_out).items()}
        most = loaded.get(chosen, load_out.left)
        self.initial.setdefault("quantity", trimmed(min(most, covered.get(report, most))))
        self.fields["indicators"].widget.choices = [
            (code, one.label) for code, one in windows.standard_going_out(load_out, self.rules).items()
        ]
        hide(self, report=len(reports) < 2)


def indicators_of(dispute: Dispute) -> Facts:
    """Give the fact that names the disputed indicators. One that the standard no longer has goes by its code."""
    if not dispute.indicators:
        return []
    stage = standards.LOAD_OUT if dispute.load_out_id else standards.BOARD
    rules = rules_of(dispute, Rulebook(clock.today()))
    standard = standard_of(rules, stage, terms=terms_of(dispute.subject), also=dispute.indicators)
    names = {grading.WEIGHT: Text("Weight")} | {code: one.name for code, one in standard.items()}
    named = [names.get(code, Text("{value}", value=code)) for code in dispute.indicators]
    return [(_("Indicators"), listed(named))]


@form_for(rulings.DISPUTES)
class OnDispute(TransitionForm):
    def about(self) -> Facts:
        return [*super().about(), *indicators_of(self.target)]


@form_for(rulings.rule_on_brand)
class RuleOnBrand(TransitionForm):
    authentic = forms.TypedChoiceField(
        label=_("Ruling"),
        choices=[
            ("", _("Choose…")),
            ("true", _("The brand is authentic")),
            ("false", _("The brand is fake")),
        ],
        coerce=lambda typed: typed == "true",
    )

    def consequences(self, result: Dispute) -> Facts:
        *findings, verdict = result.working
        news = costs.added_to(result, verdict.text, result.advance)
        return [*((_("Finding"), line.text) for line in findings), (_("Result"), news)]


@form_for(delays.uphold_delay)
class UpholdDelay(TransitionForm):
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
        self.fill(price=market.last_delivery_price(self.target.product, self.act.moment.rulebook))
        self.fields["price"].required = True

    def consequences(self, result: Dispute) -> Facts:
        return [(_("Finding"), line.text) for line in result.working]
