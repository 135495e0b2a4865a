"""Deregistered goods on their way out: the load-out, its appointments, and each visit to the gate."""

from decimal import Decimal
from typing import Any

from django.db import models
from django.db.models import F, Q, Sum
from django.utils.translation import gettext_lazy as _

from portal.models import Party
from portal.models.base import MoneyField, PriceField, QuantityField, WorkingField
from rulebook.text import Text, trimmed
from rulebook.working import ZERO
from warehouses.models.goods import OfGoods, OfLots
from warehouses.models.load_ins import LoadIn
from warehouses.models.places import PickupPoint


class LoadOut(OfLots):
    """Deregistered goods to be picked up. `quantity` and `loaded` are dry for iron ore, and net of sacks."""

    class State(models.TextChoices):
        OPEN = "open", _("Awaiting pick-up")
        COMPLETE = "complete", _("Complete")
        ENDED = "ended", _("Ended by the factory's default")

    prefix = "LO"
    section = "load-outs"
    private = ("code_hash", "benchmark_price", "benchmark_working")

    day = models.DateField(_("Deregistered on"))
    last_day = models.DateField(_("Pick up by"))
    quantity = QuantityField(_("Quantity"))
    loaded = QuantityField(_("Quantity loaded"), default=0)
    # The part of `quantity` that makes up for the goods' quality, and how `quantity` came to differ from the lots.
    addition = QuantityField(default=0)
    working = WorkingField(null=True)
    in_sacks = models.BooleanField(default=False)
    point = models.ForeignKey(PickupPoint, models.PROTECT, "+", null=True, db_index=False)
    # What a factory must consign each day, and what the owner has to take, which the two may agree to be less.
    # Where the place has no published speed, the factory owes it all at once and the owner keeps no schedule.
    daily_speed = QuantityField(null=True)
    agreed_speed = QuantityField(null=True)
    # The price from which thermal coal's premiums are worked out, once the first of them has been.
    benchmark_price = PriceField(null=True)
    benchmark_working = WorkingField(null=True)
    certificate = models.ForeignKey("Inspection", models.PROTECT, "+", null=True)
    code_hash = models.CharField(max_length=128, blank=True)
    tries_left = models.PositiveSmallIntegerField(default=0)
    state = models.CharField(_("Status"), max_length=8, choices=State, default=State.OPEN)
    finished_on = models.DateField(null=True)
    late_fee = MoneyField(default=ZERO)
    late_fee_working = WorkingField(null=True)
    # The next close must bring the late fee into line.
    late_fee_due = models.BooleanField(default=False, db_index=True)

    class Meta:
        constraints = [
            models.CheckConstraint(name="never_more_than_due", condition=Q(loaded__range=(0, F("quantity"))))
        ]

    @property
    def left(self) -> Decimal:
        return self.quantity - self.loaded

    @property
    def excess(self) -> Decimal:
        return _excess(Truck.objects.filter(pickup__load_out=self))

    def get_state_display(self) -> str:  # type: ignore[no-redef,unused-ignore]
        return str(self.State(self.state).label if self.lots else _("Returned to the seller"))

    def outcome(self) -> list[tuple[Text, Text]]:
        """What has left the warehouse, and what has not."""
        rest = {
            self.State.OPEN: Text("Left to load"),
            self.State.COMPLETE: Text("Left behind"),
            self.State.ENDED: Text("Not consigned"),
        }[self.State(self.state)]
        figures = [
            (Text("Quantity loaded"), self.loaded),
            (Text("Loaded beyond what was due"), self.excess),
            (rest, self.left),
        ]
        return [(label, self.with_unit(figure)) for label, figure in figures if figure]

    def facts(self) -> list[tuple[Any, Any]]:
        known = [
            (_("Pick-up point"), self.point and self.point.label),
            (_("Deregistered on"), self.day),
            (_("Start by") if self.place.is_factory else _("Pick up by"), self.last_day),
            (_("Daily load-out speed"), self.daily_speed and self.with_unit(self.daily_speed)),
            (
                _("Agreed daily quantity"),
                self.agreed_speed
                and self.agreed_speed != self.daily_speed
                and self.with_unit(self.agreed_speed),
            ),
            (_("Quantity"), self.with_unit(self.quantity)),
            (_("Of which added for quality"), self.addition and self.with_unit(self.addition)),
        ]
        return [*super().facts(), *(fact for fact in known if fact[1]), *self.outcome()]


def _excess(trucks: "models.QuerySet[Truck]") -> Decimal:
    return trucks.filter(state=Truck.State.RECORDED).aggregate(total=Sum("excess", default=0))["total"]


class PartOfLoadOut(OfGoods):
    load_out: Any

    class Meta:
        abstract = True

    def get_absolute_url(self) -> str:
        return str(self.load_out.get_absolute_url())

    @property
    def timeline(self) -> str:
        return str(self.load_out.number)


class Appointment(PartOfLoadOut):
    class State(models.TextChoices):
        PENDING = "pending", _("Awaiting the warehouse")
        CONFIRMED = "confirmed", _("Confirmed")
        DECLINED = "rejected", _("Declined")
        CANCELLED = "withdrawn", _("Cancelled")

    STANDING = (State.PENDING, State.CONFIRMED)
    prefix = "AP"
    section = "appointments"

    load_out = models.ForeignKey(LoadOut, models.PROTECT, "appointments")
    day = models.DateField(_("Day"))
    quantity = QuantityField(_("Quantity"))
    carrier = models.CharField(_("Carrier"), max_length=120)
    sampler = models.ForeignKey(Party, models.PROTECT, "+", verbose_name=_("Samples taken by"), null=True)
    state = models.CharField(_("Status"), max_length=10, choices=State, default=State.PENDING)
    reason = models.CharField(max_length=300, blank=True)

    @property
    def amount(self) -> Text:
        return self.with_unit(self.quantity)

    def facts(self) -> list[tuple[Any, Any]]:
        return [
            (_("Load-out"), self.timeline),
            *super().facts(),
            (_("Day"), self.day),
            (_("Quantity"), self.with_unit(self.quantity)),
            (_("Carrier"), self.carrier),
            (_("Samples taken by"), self.sampler or "—"),
        ]


class Pickup(PartOfLoadOut):
    """One use of a pick-up code. PostgreSQL allows a load-out one unconfirmed pick-up at a time."""

    class State(models.TextChoices):
        LOADING = "open", _("Loading")
        LOADED = "pending", _("Awaiting the owner")
        CONFIRMED = "confirmed", _("Confirmed")

    prefix = "PU"
    section = "pickups"

    load_out = models.ForeignKey(LoadOut, models.PROTECT, "pickups")
    day = models.DateField(_("Day"))
    carrier = models.CharField(_("Carrier"), max_length=120)
    carrier_licence = models.CharField(max_length=60, blank=True)
    owner_certificate = models.CharField(max_length=60, blank=True)
    quantity = QuantityField(_("Quantity"), default=0)
    confirm_by = models.DateField(null=True)
    state = models.CharField(_("Status"), max_length=10, choices=State, default=State.LOADING)
    reason = models.CharField(max_length=300, blank=True)

    class Meta:
        constraints = [
            models.UniqueConstraint(
                name="one_pickup_at_a_time", fields=["load_out"], condition=~Q(state="confirmed")
            )
        ]

    def get_absolute_url(self) -> str:
        return self.address("page")

    @property
    def excess(self) -> Decimal:
        return _excess(self.trucks.all())

    def get_state_display(self) -> str:  # type: ignore[no-redef,unused-ignore]
        if self.state == self.State.CONFIRMED and not self.quantity:
            return str(_("Ended with nothing loaded"))
        if self.state == self.State.LOADED and self.disputes.filter(state__in=self.disputes.model.UNDECIDED):
            return str(_("Disputed"))
        return str(self.State(self.state).label)

    def facts(self) -> list[tuple[Any, Any]]:
        excess = self.excess
        checks = [
            (_("Customs status"), self.load_out.bonded and _("Bonded")),
            (_("Carrier's licence"), self.carrier_licence),
            (_("Owner's certificate"), self.owner_certificate),
        ]
        return [
            (_("Load-out"), self.timeline),
            *super().facts(),
            (_("Carrier"), self.carrier),
            *(fact for fact in checks if fact[1]),
            (_("Quantity loaded"), self.with_unit(self.quantity)),
            *([(_("Loaded beyond what was due"), self.with_unit(excess))] if excess else []),
        ]


class Truck(OfGoods):
    """One weighing, of a truck, a wagon or a ship, on the way in or out."""

    class State(models.TextChoices):
        RECORDED = "recorded", _("Recorded")
        VOID = "void", _("Struck out")

    class Means(models.TextChoices):
        TRUCK = "truck", _("Truck")
        RAIL = "rail", _("Wagon or train")
        SHIP = "ship", _("Ship or barge")
        OTHER = "other", _("Convoy, conveyor or pipeline")

    prefix = "TK"
    section = "trucks"

    load_in = models.ForeignKey(LoadIn, models.PROTECT, "trucks", null=True)
    pickup = models.ForeignKey(Pickup, models.PROTECT, "trucks", null=True)
    day = models.DateField(_("Day"))
    vehicle = models.CharField(_("Vehicle"), max_length=40)
    means = models.CharField(_("Means of transport"), max_length=5, choices=Means, blank=True)
    weighed = QuantityField(_("Weighed"))
    moisture = QuantityField(_("Moisture (%)"), null=True)
    counted = QuantityField(_("Counted"), null=True)
    # What a moisture test showed it to carry beyond what was due. `counted` leaves this out.
    excess = QuantityField(default=0)
    state = models.CharField(_("Status"), max_length=8, choices=State, default=State.RECORDED)
    reason = models.CharField(max_length=300, blank=True)

    class Meta:
        ordering = ["pk"]
        constraints = [
            models.CheckConstraint(name="in_or_out", condition=Q(load_in=None) ^ Q(pickup=None)),
            models.CheckConstraint(name="weighs_something", condition=Q(weighed__gt=0)),
        ]

    def get_absolute_url(self) -> str:
        return str(self.case.get_absolute_url())

    @property
    def case(self) -> Any:
        return self.load_in or self.pickup

    @property
    def timeline(self) -> str:
        return str(self.case.timeline)

    def facts(self) -> list[tuple[Any, Any]]:
        return [
            (_("Day"), self.day),
            (_("Vehicle"), self.vehicle),
            (_("Weighed"), self.with_unit(self.weighed)),
            *([] if self.moisture is None else [(_("Moisture (%)"), trimmed(self.moisture))]),
        ]


class Sample(PartOfLoadOut):
    """A sealed sample. The owner confirms the seal by confirming the pick-up."""

    prefix = "SM"
    section = "samples"

    load_out = models.ForeignKey(LoadOut, models.PROTECT, "samples")
    pickup = models.ForeignKey(Pickup, models.PROTECT, "samples")
    seal = models.CharField(_("Seal number"), max_length=40)
    day = models.DateField(_("Sealed on"))
    keep_until = models.DateField(_("Kept until"))
    sampler = models.ForeignKey(
        Party, models.PROTECT, "+", verbose_name=_("Samples taken by"), db_index=False
    )

    class Meta:
        ordering = ["pk"]
        constraints = [models.UniqueConstraint(name="one_seal", fields=["load_out", "seal"])]

    def get_absolute_url(self) -> str:
        return self.pickup.get_absolute_url()
