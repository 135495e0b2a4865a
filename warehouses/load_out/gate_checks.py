"""What the gate refuses as impossible, and what it queries as unlikely. The limits are the portal's, and no rule."""

import re
from collections.abc import Iterator
from datetime import date
from decimal import Decimal

from portal.core import slips
from portal.core.slips import Doubt
from portal.models.base import phrase
from rulebook import grading, weights
from rulebook.contracts import ContractRules
from rulebook.errors import Refusal
from rulebook.text import Text, trimmed
from warehouses.load_out import consignments, load_outs
from warehouses.models import Appointment, Clearance, LoadOut, Pickup, Truck

# From this percentage on, a load would be more water than goods.
IMPOSSIBLE_MOISTURE = 50
# The usual percentages of goods that are counted by their moisture, and the most for any others.
USUAL_MOISTURE = (1, 15)
MOST_MOISTURE_UNCOUNTED = 30
# How many points a load's moisture may lie from the one in its quality report.
MOISTURE_SPREAD = 5
# The least and the most that each means of transport usually carries, in tonnes or cubic metres.
USUAL_LOADS: dict[str, tuple[int, int]] = {
    Truck.Means.TRUCK: (5, 100),
    Truck.Means.RAIL: (20, 10_000),
    Truck.Means.SHIP: (100, 400_000),
}
# A light load is expected where it takes this share of what was left.
LAST_LOAD_SHARE = Decimal("0.2")
_BETWEEN_CHARACTERS = "[ ·•.-]*"


def require_possible_moisture(moisture: Decimal | None) -> None:
    if moisture is not None and moisture >= IMPOSSIBLE_MOISTURE:
        text = Text(
            "At {moisture}% moisture the load would be more water than goods. Give a percentage below"
            " {limit}, like 8.5.",
            moisture=trimmed(moisture),
            limit=IMPOSSIBLE_MOISTURE,
        )
        raise Refusal(text, field="moisture")


def _weight(truck: Truck, load_out: LoadOut, rules: ContractRules) -> Iterator[Doubt]:
    means = Truck.Means(truck.means or Truck.Means.TRUCK)
    if means not in USUAL_LOADS or rules.value("unit") == "sheet":
        return
    least, most = USUAL_LOADS[means]
    is_last = truck.weighed >= (load_out.left + truck.weighed) * LAST_LOAD_SHARE
    if truck.weighed > most or (truck.weighed < least and not is_last):
        text = Text(
            "{vehicle} is entered with {weight}. The usual load is {least} to {most} for this means "
            "of transport: {means}.",
            vehicle=truck.vehicle,
            weight=truck.with_unit(truck.weighed),
            least=least,
            most=truck.with_unit(Decimal(most)),
            means=phrase(means.label),
        )
        yield Doubt(text, "weighed")


def _moisture(truck: Truck, load_out: LoadOut, rules: ContractRules) -> Iterator[Doubt]:
    if truck.moisture is None:
        return
    basis = Decimal(0)
    least = Decimal(0)
    most = Decimal(MOST_MOISTURE_UNCOUNTED)
    if weights.counts_moisture(rules):
        basis = rules.value("moisture_basis")
        least, most = map(Decimal, USUAL_MOISTURE)
        reports = (one.measured for one in consignments.first_reports(load_out))
        if found := [values[grading.MOISTURE] for values in reports if grading.MOISTURE in values]:
            least = max(min(found) - MOISTURE_SPREAD, min(least, *found))
            most = max(found) + MOISTURE_SPREAD
    # Moisture below the basis changes no weight.
    if truck.moisture > most or max(truck.moisture, basis) < least:
        text = Text(
            "{vehicle} is entered with {moisture}% moisture, so {weighed} count as {counted}. "
            "Expected: {least}% to {most}%.",
            vehicle=truck.vehicle,
            moisture=trimmed(truck.moisture),
            weighed=truck.with_unit(truck.weighed),
            counted=truck.with_unit(truck.counted or Decimal(0)),
            least=trimmed(least),
            most=trimmed(most),
        )
        yield Doubt(text, "moisture")


def _repeat(truck: Truck, load_out: LoadOut) -> Iterator[Doubt]:
    """Query a vehicle that was already weighed out on the same day, however its plate was spaced."""
    plate = _BETWEEN_CHARACTERS.join(
        ["^", *map(re.escape, re.sub(_BETWEEN_CHARACTERS, "", truck.vehicle)), "$"]
    )
    earlier = Truck.objects.filter(
        pickup__load_out=load_out,
        state=Truck.State.RECORDED,
        day=truck.day,
        vehicle__iregex=plate,
    )
    if same := earlier.exclude(pk=truck.pk).last():
        text = Text(
            "{vehicle} was already weighed out on {day}, with {weight}. This weighing counts as a second load.",
            vehicle=truck.vehicle,
            day=same.day,
            weight=same.with_unit(same.weighed),
        )
        yield Doubt(text, "vehicle")


def about_visit(load_out: LoadOut, day: date) -> Iterator[Doubt]:
    """Query goods that should not be leaving on this day at all."""
    confirmed = load_out.appointments.filter(state=Appointment.State.CONFIRMED)
    booked = sorted(set(confirmed.values_list("day", flat=True)))
    if booked and day not in booked:
        text = Text(
            "Goods are leaving on {day}, but the confirmed appointments are for {days}.",
            day=day,
            days=", ".join(map(str, booked)),
        )
        yield Doubt(text)
    if day > (last := load_outs.due_day(load_out)):
        yield Doubt(
            Text("Goods are leaving on {day}, but the time to pick up ended on {last}.", day=day, last=last)
        )
    # Bonded goods that are not cleared are not refused, as customs may release them (Iron Ore 73).
    clearance = Clearance.of(load_out)
    if clearance and not clearance.lets_goods_leave:
        yield Doubt(clearance.at_the_gate)


def query_truck(truck: Truck, pickup: Pickup, rules: ContractRules, *, with_visit: bool = False) -> None:
    """Query a weighing, and flag it on the pick-up, because that is what the owner confirms.

    The day's first truck is queried `with_visit`, so that the gate is not asked the same for each.
    """
    load_out = pickup.load_out
    doubts = [*_weight(truck, load_out, rules), *_moisture(truck, load_out, rules), *_repeat(truck, load_out)]
    if with_visit:
        visit = list(about_visit(load_out, truck.day))
        if doubts and visit:
            # A page asks about them all at once, and each is then kept under its own topic.
            slips.query(pickup, doubts + visit, topic=truck.number)
        slips.query(pickup, visit, topic=str(truck.day))
    slips.query(pickup, doubts, topic=truck.number)
