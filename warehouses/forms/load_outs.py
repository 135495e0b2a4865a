"""The actions of a load-out, at the desk and at the gate."""

from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from portal import clock
from portal.permissions import Permission
from portal.selectors.rules import Rulebook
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
    vehicle_field,
)
from rulebook import weights
from rulebook.contracts import rules_for_goods
from rulebook.text import Text, trimmed
from warehouses.forms.fields import OnFreeReceipts, hide
from warehouses.forms.money import RecordFee
from warehouses.models import (
    Appointment,
    Clearance,
    Fee,
    LoadIn,
    LoadOut,
    Paper,
    Pickup,
    PickupPoint,
    Sample,
    Truck,
)
from warehouses.services import (
    admission,
    appointments,
    cargoes,
    clearances,
    deregistration,
    gate,
    load_outs,
    papers,
)


def _short_text(label: Any, max_length: int, **options: Any) -> forms.CharField:
    widget = forms.TextInput(attrs={"class": "medium", "autocomplete": "off", **options.pop("attrs", {})})
    return forms.CharField(label=label, max_length=max_length, widget=widget, **options)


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

    def prepare_page(self) -> None:
        super().prepare_page()
        self.initial.setdefault(
            "quantity", trimmed(min(self.target.left, self.target.agreed_speed or self.target.left))
        )


class GetCode(OnOpenLoadOut):
    title = done = Text("Get a pick-up code")
    intro = Text("The code opens one pick-up, and is shown only once. Any earlier code stops working.")
    slug, service = "code", admission.issue_code
    reveals = True
    template = "warehouses/code.html"


class WaiveRest(OnOpenLoadOut):
    title, done = Text("Leave the remainder"), Text("The load-out is complete.")
    intro = Text("This ends the load-out. Settle what is left with the warehouse.")
    slug, service = "waive-rest", load_outs.waive_rest

    @classmethod
    def applies(cls, row: LoadOut) -> bool:
        if not super().applies(row) or not row.left:
            return False
        rules = rules_for_goods(row.product, row.day)
        return bool(row.loaded) if cargoes.applies(rules) else row.left * row.lots < row.quantity


class AgreeSpeed(OnOpenLoadOut):
    title, done = Text("Agree a slower schedule"), Text("Late fees now go by the new daily quantity.")
    permission, slug, service = Permission.RUN_WAREHOUSE, "agree-speed", load_outs.agree_speed

    quantity = QuantityField(label=_("Agreed daily quantity"))

    @classmethod
    def applies(cls, row: LoadOut) -> bool:
        return super().applies(row) and bool(row.daily_speed)


class HandPaper(CaseAction):
    title, done = Text("Send a document"), Text("The document is filed.")
    model, permission, answer = LoadOut, Permission.RUN_WAREHOUSE, Paper
    slug, service = "add-paper", papers.hand_to_owner

    kind = forms.ChoiceField(label=_("Kind"), choices=Paper.Kind.choices)
    file = attachment_field(required=True)


class RecordLoadOutFee(RecordFee):
    model = LoadOut

    kind = forms.ChoiceField(
        label=_("Kind"),
        choices=[(one.value, one.label) for one in (Fee.Kind.LOAD_OUT, Fee.Kind.SAMPLING, Fee.Kind.SERVICE)],
    )


class CallOff(CaseAction):
    title, done = Text("Call off"), Text("The appointment is called off.")
    model, permission, actors = Appointment, Permission.TAKE_PART, ("member", "operator")
    slug, service, states = "call-off", appointments.call_off, Appointment.STANDING

    reason = reason_field()

    @classmethod
    def applies(cls, row: Appointment) -> bool:
        return super().applies(row) and row.load_out.state == LoadOut.State.OPEN


class ConfirmAppointment(CaseAction):
    title, done = Text("Confirm"), Text("The appointment is confirmed.")
    model, permission, instead = Appointment, Permission.RUN_WAREHOUSE, [CallOff]
    slug, service, states = "confirm", appointments.confirm, (Appointment.State.PENDING,)


class Admit(CaseAction):
    title, button, done = (
        Text("Gate"),
        Text("Check the code"),
        Text("The code is right. Weigh each truck out."),
    )
    permission, slug, service = Permission.RUN_WAREHOUSE, "new", admission.admit
    # A wrong code must stay counted, so the service commits for itself.
    atomic = False
    template = "warehouses/gate.html"

    load_out = NumberedField(LoadOut, _("Load-out"))
    code = _short_text(_("Pick-up code"), 20, attrs={"inputmode": "numeric"})
    carrier = forms.CharField(label=_("Carrier"), max_length=120)
    carrier_licence = _short_text(
        _("Licence to carry the goods"), 60, required=False, help_text=_("Needed for LPG.")
    )
    checked = forms.BooleanField(
        label=_("I have checked the owner's and the carrier's qualifications"), required=False
    )

    def prepare_page(self) -> None:
        self.loading = list(
            Pickup.objects.restrict(self.user).filter(state=Pickup.State.LOADING).order_by("pk")
        )
        today = Appointment.objects.restrict(self.user).filter(
            day=clock.today(), state=Appointment.State.CONFIRMED
        )
        self.expected = list(today.select_related("load_out").order_by("pk"))
        waiting = (
            LoadOut.objects.restrict(self.user)
            .filter(state=LoadOut.State.OPEN)
            .select_related("owner__client")
        )
        offer(
            self,
            "load_out",
            [
                (one.number, f"{one.number} · {one.product_name} · {one.owner.client.local_name}")
                for one in waiting.order_by("pk")
            ],
        )


class _AtTheGate(CaseAction):
    model, permission, states = Pickup, Permission.RUN_WAREHOUSE, (Pickup.State.LOADING,)

    def about(self) -> Facts:
        return [
            (_("Load-out"), self.target.timeline),
            (_("Quantity loaded"), self.target.with_unit(self.target.quantity)),
            (_("Left to load"), self.target.with_unit(self.target.load_out.left)),
        ]


class Weigh(_AtTheGate):
    title, done = Text("Weigh a truck out"), Text("The weight is recorded.")
    slug, service, answer = "weigh", gate.weigh, Truck

    vehicle = vehicle_field()
    weighed = QuantityField(
        label=_("Weight of the load"), help_text=_("In tonnes, or in the product's own unit.")
    )
    moisture = QuantityField(label=_("Moisture (%)"), required=False)

    def prepare_page(self) -> None:
        super().prepare_page()
        self.fields["moisture"].required = weights.counts_moisture(
            Rulebook(clock.today()).of_goods(self.target.product)
        )


class Seal(_AtTheGate):
    title, done = Text("Seal a sample"), Text("The sample is recorded.")
    slug, service, answer = "seal", gate.seal, Sample

    seal = _short_text(_("Seal number"), 40)


class Finish(_AtTheGate):
    title, done = (
        Text("Confirm the load-out"),
        Text("Confirmed. The owner's member has been asked to confirm too."),
    )
    intro = Text("This ends the pick-up. Anything left needs a new code.")
    permission, actors = Permission.TAKE_PART, ("operator", "exchange_id")
    slug, service = "finish", gate.finish


class _ByOwner(CaseAction):
    model, states = Pickup, (Pickup.State.LOADED,)


class SendBack(_ByOwner):
    title, done = Text("Send back to the warehouse"), Text("The warehouse has been asked to correct it.")
    permission, slug, service = Permission.OWN_GOODS, "send-back", gate.send_back

    reason = reason_field()


class Confirm(_ByOwner):
    title, done = Text("Confirm the pick-up"), Text("The pick-up is confirmed.")
    intro = Text(
        "You confirm the weights and any seals. You can still ask for a re-inspection within its time."
    )
    permission, actors, instead = Permission.TAKE_PART, ("member", "exchange_id"), [SendBack]
    slug, service = "confirm", gate.confirm

    def destination(self, result: Pickup) -> str:
        return result.load_out.get_absolute_url()


class StrikeOut(CaseAction):
    title, done = Text("Strike out"), Text("The weighing no longer counts.")
    model, permission, slug, service = Truck, Permission.RUN_WAREHOUSE, "strike-out", gate.void_truck

    reason = reason_field()

    @classmethod
    def applies(cls, row: Truck) -> bool:
        weighing = LoadIn.State.ACCEPTED if row.load_in_id else Pickup.State.LOADING
        return row.state == Truck.State.RECORDED and row.case.state == weighing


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

    declaration = _short_text(_("Customs declaration number"), 40)


CLEARANCE = (DeclarePurpose, IssueList, RecordClearance)
LOAD_OUT = (Book, GetCode, WaiveRest, AgreeSpeed, HandPaper, RecordLoadOutFee)
APPOINTMENT = (ConfirmAppointment, CallOff)
PICKUP = (Weigh, Seal, Finish, Confirm, SendBack)
TRUCK = (StrikeOut,)
