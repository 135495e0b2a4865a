"""The actions of a pick-up at the gate."""

from django import forms
from django.utils.translation import gettext_lazy as _

from portal.core import clock
from portal.core.permissions import Permission
from portal.core.rules import Rulebook
from portal.models import QueriedFigure
from portal.web.actions import Facts
from portal.web.cases import CaseAction
from portal.web.fields import (
    NumberedField,
    QuantityField,
    offer,
    reason_field,
    vehicle_field,
)
from rulebook import weights
from rulebook.errors import refusal_of
from rulebook.text import Text, trimmed
from warehouses.goods.fields import hide
from warehouses.load_in import arrivals
from warehouses.load_out import admission, gate, gate_amendments
from warehouses.load_out.forms.base import agreed_rules, short_text
from warehouses.models import (
    Appointment,
    Clearance,
    LoadOut,
    Pickup,
    Sample,
    Truck,
)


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
    code = short_text(_("Pick-up code"), 20, attrs={"inputmode": "numeric"})
    carrier = forms.CharField(label=_("Carrier"), max_length=120)
    carrier_licence = short_text(
        _("Licence to carry the goods"), 60, required=False, help_text=_("Needed for LPG.")
    )
    checked = forms.BooleanField(
        label=_("I have checked the owner's and the carrier's qualifications"), required=False
    )

    def prepare_page(self) -> None:
        loading = Pickup.objects.restrict(self.user).filter(state=Pickup.State.LOADING)
        self.loading = list(loading.select_related("load_out").order_by("pk"))
        today = Appointment.objects.restrict(self.user).filter(
            day=clock.today(), state=Appointment.State.CONFIRMED, load_out__state=LoadOut.State.OPEN
        )
        self.expected = list(today.select_related("load_out").order_by("pk"))
        bonded = Clearance.objects.restrict(self.user).filter(load_out__state=LoadOut.State.OPEN)
        self.bonded = list(bonded.select_related("load_out").order_by("pk"))
        waiting = LoadOut.objects.restrict(self.user).filter(state=LoadOut.State.OPEN)
        choices = [
            (
                one.number,
                f"{one.number} · {one.product_name} · {one.owner.client.local_name}"
                + (f" · {_('Bonded')}" if one.bonded else ""),
            )
            for one in waiting.select_related("owner__client").order_by("pk")
        ]
        offer(self, "load_out", choices)
        if not choices:
            self.closed = Text(
                "No goods are waiting to be picked up. A member must deregister receipts first."
            )


class _AtTheGate(CaseAction):
    model, permission, states = Pickup, Permission.RUN_WAREHOUSE, (Pickup.State.LOADING,)

    def about(self) -> Facts:
        clearance = Clearance.of(self.target.load_out)
        return [
            (_("Load-out"), self.target.timeline),
            *([(_("Customs status"), clearance.at_the_gate)] if clearance else []),
            (_("Quantity loaded"), self.target.with_unit(self.target.quantity)),
            (_("Left to load"), self.target.with_unit(self.target.load_out.left)),
        ]


class _Weighing(CaseAction):
    vehicle = vehicle_field()
    means = forms.ChoiceField(
        label=_("Means of transport"),
        choices=Truck.Means.choices,
        required=False,
        help_text=_("The weight is checked against what this usually carries. Without one, it is a truck."),
    )
    weighed = QuantityField(
        label=_("Weight of the load"), help_text=_("In tonnes, or in the product's own unit.")
    )
    moisture = QuantityField(label=_("Moisture (%)"), required=False)

    def prepare_page(self) -> None:
        super().prepare_page()
        rules = Rulebook(clock.today()).of_goods(self.target.product)
        self.fields["moisture"].required = weights.counts_moisture(rules)


class Weigh(_AtTheGate, _Weighing):
    title, done = Text("Weigh a truck out"), Text("The weight is recorded.")
    slug, service, answer = "weigh", gate.weigh, Truck

    @classmethod
    def obstacle(cls, row: Pickup) -> Text | None:
        loaded = None if row.load_out.left else Text("All that is due has been loaded. Confirm the load-out.")
        return super().obstacle(row) or loaded or refusal_of(gate.require_no_brand_dispute, row.load_out)

    def prepare_page(self) -> None:
        super().prepare_page()
        if last := self.target.trucks.last():
            self.initial.setdefault("means", last.means)

    def flags(self) -> list[QueriedFigure]:
        """Those of earlier trucks are for whoever confirms."""
        return []


class Seal(_AtTheGate):
    title, done = Text("Seal a sample"), Text("The sample is recorded.")
    slug, service, answer = "seal", gate.seal, Sample

    seal = short_text(_("Seal number"), 40)

    @classmethod
    def obstacle(cls, row: Pickup) -> Text | None:
        return super().obstacle(row) or refusal_of(
            gate.booked_sampling, row.load_out, agreed_rules(row.load_out), clock.today()
        )


class Finish(_AtTheGate):
    title, done = (
        Text("Confirm the load-out"),
        Text("Confirmed. The owner's member has been asked to confirm too."),
    )
    intro = Text("This ends the pick-up. Anything left needs a new code.")
    permission, actors = Permission.TAKE_PART, ("operator", "exchange_id")
    slug, service = "finish", gate.finish

    def prepare_page(self) -> None:
        super().prepare_page()
        # This is no obstacle, because exchange staff can confirm without samples.
        if not self.closed and self.target.quantity and not self.user.is_exchange:
            self.closed = refusal_of(gate.require_samples, self.target, agreed_rules(self.target.load_out))


class _ByOwner(CaseAction):
    model, states = Pickup, (Pickup.State.LOADED,)

    @classmethod
    def obstacle(cls, row: Pickup) -> Text | None:
        return refusal_of(gate.require_undisputed, row) or super().obstacle(row)


class SendBack(_ByOwner):
    title, done = Text("Send back to the warehouse"), Text("The warehouse has been asked to correct it.")
    permission, slug, service = Permission.OWN_GOODS, "send-back", gate.send_back

    reason = reason_field()


class Confirm(_ByOwner):
    title, done = Text("Confirm the pick-up"), Text("The pick-up is confirmed.")
    intro = Text(
        "You confirm the weights and any seals, and the weights are then final. You can still ask for"
        " a re-inspection of quality within its time."
    )
    permission, actors, instead = Permission.TAKE_PART, ("member", "exchange_id"), [SendBack]
    slug, service = "confirm", gate.confirm
    template = "warehouses/confirm_pickup.html"

    quantity = QuantityField(
        label=_("Quantity loaded"),
        required=False,
        help_text=_("If given, the pick-up is confirmed only while it still comes to this."),
    )

    def prepare_page(self) -> None:
        super().prepare_page()
        self.initial["quantity"] = self.target.quantity

    def destination(self, result: Pickup) -> str:
        return result.load_out.get_absolute_url()


class _OnTruck(CaseAction):
    model, permission, states = Truck, Permission.RUN_WAREHOUSE, (Truck.State.RECORDED,)

    @classmethod
    def obstacle(cls, row: Truck) -> Text | None:
        if row.pickup:
            return super().obstacle(row) or refusal_of(gate_amendments.require_amendable, row.pickup)
        return super().obstacle(row) or arrivals.why_final(row.case)


class Amend(_OnTruck, _Weighing):
    title, done = Text("Amend"), Text("The weighing is amended.")
    intro = Text("What you save replaces the figures shown here. The timeline keeps both.")
    slug, service = "amend", gate_amendments.amend

    def prepare_page(self) -> None:
        super().prepare_page()
        truck = self.target
        moisture = None if truck.moisture is None else trimmed(truck.moisture)
        stored = {"vehicle": truck.vehicle, "means": truck.means, "weighed": trimmed(truck.weighed)}
        self.initial = {**stored, "moisture": moisture, **self.initial}
        hide(self, means=not truck.pickup, moisture=not truck.pickup)


class StrikeOut(_OnTruck):
    title, done = Text("Strike out"), Text("The weighing no longer counts.")
    slug, service = "strike-out", gate_amendments.void_truck

    reason = reason_field()
