"""The forms that open a load-out or a pick-up, and the pages that fill in or show more than their action does."""

from django import forms
from django.utils.translation import gettext_lazy as _

from portal.core import clock, todos
from portal.core.permissions import Permission
from portal.models import QueriedFigure
from portal.web.actions import Facts
from portal.web.cases import NewCase
from portal.web.fields import NumberedField, QuantityField, offer
from portal.web.transitions import TransitionForm, form_for
from rulebook import weights
from rulebook.text import Text, trimmed
from warehouses.goods.fields import OnFreeReceipts, hide
from warehouses.load_out import admission, appointments, confirmation, deregistration, gate, load_outs, trucks
from warehouses.load_out.fields import purpose_field, short_text
from warehouses.models import Appointment, Clearance, LoadOut, Pickup, PickupPoint


class Deregister(OnFreeReceipts):
    title = Text("Deregister for pick-up")
    done = Text("The receipts are deregistered, and the Notice to Load Out is issued.")
    intro = Text("Deregistered receipts can no longer be delivered, and the time to pick up starts today.")
    service = deregistration.deregister

    point = NumberedField(PickupPoint, _("Pick-up point"), required=False)
    customs = purpose_field(required=False)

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


@form_for(appointments.book)
class Book(TransitionForm):
    def prepare_page(self) -> None:
        super().prepare_page()
        left = appointments.left_to_book(self.target, self.act.today)
        self.fill(quantity=trimmed(min(left, self.target.agreed_speed or left)))


@form_for(admission.issue_code)
class GetCode(TransitionForm):
    reveals = True
    template = "warehouses/code.html"

    def clearance(self) -> Clearance | None:
        return Clearance.of(self.target)


@form_for(load_outs.agree_speed)
class AgreeSpeed(TransitionForm):
    def prepare_page(self) -> None:
        super().prepare_page()
        if self.target.agreed_speed not in (None, self.target.daily_speed):
            self.fill(quantity=trimmed(self.target.agreed_speed))


class Admit(NewCase):
    title = Text("Gate")
    button = Text("Check the code")
    done = Text("The code is right. Weigh each truck out.")
    permission = Permission.RUN_WAREHOUSE
    service = admission.admit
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


@form_for(gate.seal, confirmation.finish)
class AtTheGate(TransitionForm):
    def about(self) -> Facts:
        clearance = Clearance.of(self.target.load_out)
        return [
            (_("Load-out"), self.target.timeline),
            *([(_("Customs status"), clearance.at_the_gate)] if clearance else []),
            (_("Quantity loaded"), self.target.with_unit(self.target.quantity)),
            (_("Left to load"), self.target.with_unit(self.target.load_out.left)),
        ]


@form_for(gate.weigh)
class Weigh(AtTheGate):
    def prepare_page(self) -> None:
        super().prepare_page()
        self.fields["moisture"].required = weights.counts_moisture(self.rules)
        if last := self.target.trucks.last():
            self.fill(means=last.means)

    def flags(self) -> list[QueriedFigure]:
        """Show no flags, since those of earlier trucks are for whoever confirms."""
        return []


@form_for(confirmation.confirm)
class Confirm(TransitionForm):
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


@form_for(trucks.amend)
class Amend(TransitionForm):
    def prepare_page(self) -> None:
        super().prepare_page()
        truck = self.target
        self.fields["moisture"].required = weights.counts_moisture(self.rules)
        moisture = None if truck.moisture is None else trimmed(truck.moisture)
        self.fill(vehicle=truck.vehicle, means=truck.means, weighed=trimmed(truck.weighed), moisture=moisture)
        hide(self, means=not truck.pickup, moisture=not truck.pickup)
