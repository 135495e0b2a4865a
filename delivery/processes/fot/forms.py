"""What the pages of FOT actions fill in, narrow and show."""

from django import forms
from django.utils.translation import gettext_lazy as _

from delivery.models import Evidence, Handover
from delivery.processes.fot import confirmation, figures, objections, record, site, trucks
from portal.formatting import money
from portal.web.actions import Facts
from portal.web.fields import AgencyField, AmountField, QuantityField, attachment_field, offer
from portal.web.transitions import TransitionForm, form_for
from rulebook.text import trimmed
from warehouses.goods.fields import hide
from warehouses.goods.standards import standard_of
from warehouses.goods.terms import terms_of
from warehouses.models import Inspection


@form_for(trucks.arrive)
class Arrive(TransitionForm):
    def about(self) -> Facts:
        return self.target.facts()[:3]


@form_for(trucks.weigh)
class Weigh(TransitionForm):
    tare = QuantityField(
        label=_("Empty"),
        required=False,
        help_text=_("In tonnes. For goods that are counted, enter 0 here and the count below."),
    )
    gross = QuantityField(label=_("With its load"), required=False)
    file = attachment_field(required=False, label=Evidence.Kind.SLIP.label)

    def prepare_page(self) -> None:
        super().prepare_page()
        self.fields["tare"].required = True
        for name in ("tare", "gross"):
            if (stored := getattr(self.target, name)) is not None:
                self.initial[name] = trimmed(stored)


@form_for(site.reschedule)
class Reschedule(TransitionForm):
    def prepare_page(self) -> None:
        super().prepare_page()
        self.fill(day=self.target.day)


@form_for(site.order_inspection)
class Inspect(TransitionForm):
    agency = AgencyField(required=False, help_text=_("With none, you enter the values yourself."))

    def prepare_page(self) -> None:
        super().prepare_page()
        if named := self.target.agency:
            self.fields["agency"].required = True
            self.fields["agency"].help_text = ""
            offer(self, "agency", [(named.pk, named)])
        elif (report := self.target.report) and report.purpose == Inspection.Purpose.HANDOVER:
            self.fill(agency=report.inspector_id)

    def about(self) -> Facts:
        report = self.target.report
        replaced = [(_("This replaces"), f"{report.number} · {report.get_state_display()}")] if report else []
        return [*self.target.facts(), *replaced]

    def destination(self, result: Inspection) -> str:
        return result.address("report") if result.inspector_id == self.user.party_id else result.url


@form_for(site.add_evidence)
class AddEvidence(TransitionForm):
    def about(self) -> Facts:
        return self.target.facts()[:1]


@form_for(confirmation.send_back)
class ShowsPayment(TransitionForm):
    def about(self) -> Facts:
        row = self.target
        lines = figures.working(row, self.rules)
        if row.state == Handover.State.LOADING and confirmation.is_short(row, self.rules):
            # Who pays for the shortfall is yet to be said.
            result = (_("The side at fault pays"), lines[-1].text)
            lines = figures.payment(row, self.rules).working
        else:
            result = (_("Result"), figures.verdict(row, self.rules))
        return [result, *row.facts(), *record.facts(row), *((_("Working"), line.text) for line in lines)]


@form_for(confirmation.draw_up)
class DrawUp(ShowsPayment):
    at_fault = forms.ChoiceField(
        label=_("Why the weight is short"),
        choices=[("", _("Choose…")), *Handover.Fault.choices],
        required=False,
    )

    def prepare_page(self) -> None:
        super().prepare_page()
        self.fields["at_fault"].required = True
        faults = confirmation.possible_faults(self.target, self.rules, self.act.now)
        offer(self, "at_fault", [(one.value, one.label) for one in faults])
        hide(self, at_fault=not confirmation.is_short(self.target, self.rules))


@form_for(objections.object_to)
class Object(ShowsPayment):
    def about(self) -> Facts:
        return [(_("Costs advanced (yuan)"), money(self.rules.value("inspection_advance"))), *super().about()]

    def prepare_page(self) -> None:
        super().prepare_page()
        free = [
            kind for kind in objections.KINDS if not objections.why_not_object(self.target, self.user, kind)
        ]
        offer(self, "kind", [(kind, objections.KINDS[kind]) for kind in free])
        standard = standard_of(self.rules, terms=terms_of(self.target.number))
        self.fields["indicators"].widget.choices = [(code, one.label) for code, one in standard.items()]


@form_for(confirmation.sign)
class Sign(ShowsPayment):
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
        self.initial["payment"] = figures.payment(self.target, self.rules).result
