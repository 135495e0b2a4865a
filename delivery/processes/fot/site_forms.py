"""The actions of the site while the goods are loaded."""

from django import forms
from django.utils.translation import gettext_lazy as _

from delivery.models import Evidence, Handover, Load
from delivery.processes.fot import site, trucks
from portal.core import clock
from portal.core.permissions import Permission
from portal.core.rules import Rulebook
from portal.web.actions import Facts
from portal.web.cases import CaseAction
from portal.web.fields import (
    AgencyField,
    DayField,
    QuantityField,
    attachment_field,
    offer,
    reason_field,
    vehicle_field,
)
from rulebook.contracts import ContractRules
from rulebook.errors import refusal_of
from rulebook.text import Text, trimmed
from warehouses.goods import stock
from warehouses.models import Dispute, Inspection

State = Handover.State


def rules_of(handover: Handover) -> ContractRules:
    return Rulebook(clock.today()).agreed(handover.delivery)


class _BySite(CaseAction):
    model, permission, actors = Handover, Permission.RUN_SITE, ("operator",)


class Arrive(_BySite):
    title, done = Text("A truck has arrived"), Text("The arrival is recorded.")
    slug, service, states, answer = "arrive", trucks.arrive, (State.LOADING,), Load

    vehicle = vehicle_field()

    @classmethod
    def obstacle(cls, row: Handover) -> Text | None:
        if why := super().obstacle(row) or site.final_result(row, Dispute.Kind.WEIGHT):
            return why
        return refusal_of(stock.require_no_epidemic, rules_of(row), row.place_id, clock.today())

    def about(self) -> Facts:
        return self.target.facts()[:3]


class Reschedule(_BySite):
    title, done = Text("Change the day"), Text("Both sides have been told.")
    slug, service, states = "reschedule", site.reschedule, (State.PLANNED, State.LOADING)

    day = DayField(label=_("Day"))

    @classmethod
    def obstacle(cls, row: Handover) -> Text | None:
        if why := super().obstacle(row):
            return why
        if row.agreed:
            return Text("The sides hand the goods over themselves.")
        return (
            Text("The loading days ended on {day}.", day=row.last_day)
            if clock.today() > row.last_day
            else None
        )

    def prepare_page(self) -> None:
        super().prepare_page()
        self.initial.setdefault("day", self.target.day)


class Inspect(_BySite):
    title, done = Text("Order an inspection"), Text("The inspection is ordered.")
    slug, service, states, answer = "inspect", site.order_inspection, (State.LOADING,), Inspection

    agency = AgencyField(required=False, help_text=_("With none, you enter the values yourself."))

    @classmethod
    def obstacle(cls, row: Handover) -> Text | None:
        return super().obstacle(row) or site.final_result(row, Dispute.Kind.QUALITY)

    def prepare_page(self) -> None:
        super().prepare_page()
        if named := self.target.agency:
            self.fields["agency"].required, self.fields["agency"].help_text = True, ""
            offer(self, "agency", [(named.pk, named)])
        elif (report := self.target.report) and report.purpose == Inspection.Purpose.HANDOVER:
            self.initial.setdefault("agency", report.inspector_id)

    def about(self) -> Facts:
        report = self.target.report
        replaced = [(_("This replaces"), f"{report.number} · {report.get_state_display()}")] if report else []
        return [*self.target.facts(), *replaced]

    def destination(self, result: Inspection) -> str:
        return result.address("report") if result.inspector_id == self.user.party_id else result.url


class AddEvidence(CaseAction):
    title, done = Text("Add a photo or slip"), Text("The document is filed.")
    model, permission, actors, answer = (
        Handover,
        Permission.TAKE_PART,
        ("member", "buyer_member", "operator"),
        Evidence,
    )
    slug, service, states = "evidence", site.add_evidence, (State.LOADING, State.SIGNING, State.DISPUTED)

    kind = forms.ChoiceField(
        label=_("Kind"), choices=[(one.value, one.label) for one in (Evidence.Kind.PHOTO, Evidence.Kind.SLIP)]
    )
    note = forms.CharField(label=_("Note"), max_length=120, required=False)
    file = attachment_field(required=True)

    def about(self) -> Facts:
        return self.target.facts()[:1]


class Weigh(CaseAction):
    title, done = Text("Weigh"), Text("The weight is recorded.")
    intro = Text(
        "You can save the empty weight now and add the loaded one later. "
        "New figures replace those recorded, until a side signs or objects."
    )
    model, permission, actors = Load, Permission.RUN_SITE, ("operator",)
    slug, service = "weigh", trucks.weigh

    tare = QuantityField(
        label=_("Empty"),
        required=False,
        help_text=_("In tonnes. For goods that are counted, enter 0 here and the count below."),
    )
    gross = QuantityField(label=_("With its load"), required=False)
    file = attachment_field(required=False, label=Evidence.Kind.SLIP.label)

    @classmethod
    def obstacle(cls, row: Load) -> Text | None:
        return trucks.why_not_weigh(row)

    def prepare_page(self) -> None:
        super().prepare_page()
        self.fields["tare"].required = True
        for name in ("tare", "gross"):
            if (stored := getattr(self.target, name)) is not None:
                self.initial[name] = trimmed(stored)


class StrikeOut(CaseAction):
    title, done = Text("Strike out"), Text("The weighing no longer counts.")
    model, permission, actors = Load, Permission.TAKE_PART, ("operator", "exchange_id")
    slug, service = "strike-out", trucks.strike_out

    reason = reason_field()

    @classmethod
    def obstacle(cls, row: Load) -> Text | None:
        return trucks.why_unchangeable(row)
