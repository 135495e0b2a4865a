"""The actions of a load-out, at the desk, and the lists of all its actions."""

from django import forms
from django.utils.translation import gettext_lazy as _

from portal.core import clock, todos
from portal.core.cases import at_another_stage
from portal.core.permissions import Permission
from portal.web.actions import Facts
from portal.web.cases import CaseAction
from portal.web.fields import (
    AgencyField,
    DayField,
    NumberedField,
    QuantityField,
    attachment_field,
    offer,
    reason_field,
)
from rulebook.errors import refusal_of
from rulebook.text import Text, trimmed
from warehouses.goods.fields import OnFreeReceipts, hide
from warehouses.load_in import papers
from warehouses.load_out import admission, appointments, clearances, deregistration, load_outs
from warehouses.load_out.forms.base import agreed_rules, short_text
from warehouses.load_out.forms.gate import Amend, Confirm, Finish, Seal, SendBack, StrikeOut, Weigh
from warehouses.models import (
    Appointment,
    Clearance,
    LoadOut,
    Paper,
    PickupPoint,
)


def _purpose_field(*, required: bool) -> forms.ChoiceField:
    return forms.ChoiceField(
        label=_("The bonded goods will be"),
        choices=[("", _("Choose…")), *Clearance.Purpose.choices],
        required=required,
        help_text=_(
            "A statement for customs is issued only on import, and only for receipts got by futures delivery."
        ),
    )


class Deregister(OnFreeReceipts):
    title, done = (
        Text("Deregister for pick-up"),
        Text("The receipts are deregistered, and the Notice to Load Out is issued."),
    )
    intro = Text("Deregistered receipts can no longer be delivered, and the time to pick up starts today.")
    service = deregistration.deregister

    point = NumberedField(PickupPoint, _("Pick-up point"), required=False)
    customs = _purpose_field(required=False)

    def prepare_page(self) -> None:
        super().prepare_page()
        points = list(PickupPoint.objects.filter(place=self.stock.place, product=self.chosen_product))
        self.fields["point"].required = self.fields["customs"].required = True
        offer(
            self,
            "point",
            [
                (one.number, Text("{name} · premium {premium}", name=one.label, premium=trimmed(one.premium)))
                for one in points
            ],
        )
        hide(self, point=not points, customs=not self.stock.bonded)

    def consequences(self, result: LoadOut) -> Facts:
        at_stake = [
            (Text("If you do nothing by {deadline}", deadline=one.due), one.consequence)
            for one in todos.ahead(self.user, [result.number])
        ]
        return [*result.facts(), *at_stake]


class OnOpenLoadOut(CaseAction):
    model, permission = LoadOut, Permission.OWN_GOODS
    states = (LoadOut.State.OPEN,)


class Book(OnOpenLoadOut):
    title, done = Text("Book a day"), Text("The warehouse has the appointment.")
    slug, service, answer = "book", appointments.book, Appointment

    day = DayField(label=_("Day"))
    quantity = QuantityField(label=_("Quantity"))
    carrier = forms.CharField(label=_("Carrier"), max_length=120)
    sampler = AgencyField(
        required=False,
        help_text=_("To have samples taken. Without samples, the quality of LPG counts as accepted."),
    )

    @classmethod
    def obstacle(cls, row: LoadOut) -> Text | None:
        if appointments.left_to_book(row, clock.today()):
            return super().obstacle(row)
        return super().obstacle(row) or Text("All the goods have been loaded or booked already.")

    def prepare_page(self) -> None:
        super().prepare_page()
        left = appointments.left_to_book(self.target, clock.today())
        self.initial.setdefault("quantity", trimmed(min(left, self.target.agreed_speed or left)))


class GetCode(OnOpenLoadOut):
    title = done = Text("Get a pick-up code")
    intro = Text("The code opens one pick-up, and is shown only once. Any earlier code stops working.")
    slug, service = "code", admission.issue_code
    reveals = True
    template = "warehouses/code.html"

    @classmethod
    def obstacle(cls, row: LoadOut) -> Text | None:
        return super().obstacle(row) or refusal_of(load_outs.require_no_pickup, row)

    def clearance(self) -> Clearance | None:
        return Clearance.of(self.target)


class WaiveRest(OnOpenLoadOut):
    title, done = Text("Leave the remainder"), Text("The load-out is complete.")
    intro = Text(
        "This ends the load-out, and what is left can no longer be picked up. The exchange refunds "
        "nothing: settle it with the warehouse."
    )
    slug, service = "waive-rest", load_outs.waive_rest

    @classmethod
    def obstacle(cls, row: LoadOut) -> Text | None:
        return super().obstacle(row) or refusal_of(load_outs.require_waivable, row, agreed_rules(row))


class AgreeSpeed(OnOpenLoadOut):
    title, done = Text("Agree a slower schedule"), Text("Late fees now go by the new daily quantity.")
    permission, slug, service = Permission.RUN_WAREHOUSE, "agree-speed", load_outs.agree_speed

    quantity = QuantityField(label=_("Agreed daily quantity"))

    @classmethod
    def obstacle(cls, row: LoadOut) -> Text | None:
        no_schedule = None if row.daily_speed else Text("Only a factory's load-out has a daily schedule.")
        return super().obstacle(row) or no_schedule

    def prepare_page(self) -> None:
        super().prepare_page()
        if self.target.agreed_speed not in (None, self.target.daily_speed):
            self.initial.setdefault("quantity", trimmed(self.target.agreed_speed))


class HandPaper(CaseAction):
    title, done = Text("Send a document"), Text("The document is filed.")
    model, permission, answer = LoadOut, Permission.RUN_WAREHOUSE, Paper
    slug, service = "add-paper", papers.hand_to_owner

    kind = forms.ChoiceField(label=_("Kind"), choices=Paper.Kind.choices)
    file = attachment_field(required=True)


class CallOff(CaseAction):
    title, done = Text("Call off"), Text("The appointment is called off.")
    model, permission, actors = Appointment, Permission.TAKE_PART, ("member", "operator")
    slug, service, states = "call-off", appointments.call_off, Appointment.STANDING

    reason = reason_field()

    @classmethod
    def obstacle(cls, row: Appointment) -> Text | None:
        ended = None if row.load_out.state == LoadOut.State.OPEN else at_another_stage(row.load_out)
        return super().obstacle(row) or ended


class ConfirmAppointment(CaseAction):
    title, done = Text("Confirm"), Text("The appointment is confirmed.")
    model, permission, instead = Appointment, Permission.RUN_WAREHOUSE, [CallOff]
    slug, service, states = "confirm", appointments.confirm, (Appointment.State.PENDING,)

    @classmethod
    def obstacle(cls, row: Appointment) -> Text | None:
        return super().obstacle(row) or refusal_of(appointments.require_day_to_come, row, clock.today())


class DeclarePurpose(CaseAction):
    title, done = Text("Say where the goods will go"), Text("The exchange has been told.")
    model, permission, states = Clearance, Permission.OWN_GOODS, (Clearance.State.UNDECLARED,)
    slug, service = "declare", clearances.declare

    purpose = _purpose_field(required=True)


class IssueList(CaseAction):
    title, done = (
        Text("Issue the bonded receipt list"),
        Text("The list is issued, with any statement for customs."),
    )
    intro = Text("Do this once the owner has completed the pick-up formalities with you.")
    model, permission, states = Clearance, Permission.RUN_WAREHOUSE, (Clearance.State.FORMALITIES,)
    slug, service = "issue-list", clearances.issue_list


class RecordClearance(CaseAction):
    title, done = Text("Record the customs declaration"), Text("The declaration is recorded.")
    model, permission, states = Clearance, Permission.OWN_GOODS, (Clearance.State.TO_CLEAR,)
    slug, service = "cleared", clearances.record

    declaration = short_text(_("Customs declaration number"), 40)


CLEARANCE = (DeclarePurpose, IssueList, RecordClearance)
LOAD_OUT = (Book, GetCode, WaiveRest, AgreeSpeed, HandPaper)
APPOINTMENT = (ConfirmAppointment, CallOff)
PICKUP = (Weigh, Seal, Finish, Confirm, SendBack)
TRUCK = (Amend, StrikeOut)
