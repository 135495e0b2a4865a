"""Which weights at load-in are queried. The thresholds are the portal's choice, and no rule."""

import re
from collections.abc import Iterator, Sequence
from decimal import Decimal
from statistics import median

from portal.core.slips import USUAL_SPREAD, Doubt
from rulebook.contracts import ContractRules
from rulebook.text import Text
from warehouses.models import LoadIn, Truck

# In tonnes. A train or a ship, which has no number plate, can carry any weight.
HEAVIEST_ROAD_LOAD = Decimal(100)
LIGHTEST_LOAD = Decimal(1)
_PLATE = re.compile(r"[\u4e00-\u9fff][A-Z][A-Z0-9]{5,6}")
# A load this many times heavier or lighter than the others has probably had its decimal point moved.
TIMES_THE_OTHERS = 5
LEAST_SHARE_OF_FORECAST = Decimal("0.5")


def _plain(vehicle: str) -> str:
    return re.sub(r"[\W_]", "", vehicle).upper()


def about_truck(truck: Truck, load_in: LoadIn, rules: ContractRules) -> Iterator[Doubt]:
    others = list(load_in.trucks.filter(state=Truck.State.RECORDED).exclude(pk=truck.pk))
    if text := _about_load(truck, others, load_in, rules):
        yield Doubt(text, "weighed")
    for other in others:
        if _plain(other.vehicle) == _plain(truck.vehicle) and (
            other.day == truck.day or other.weighed == truck.weighed
        ):
            text = Text(
                "{vehicle} was already weighed in on {day}, with {weight}. This counts as a second load.",
                vehicle=truck.vehicle,
                day=other.day,
                weight=truck.with_unit(other.weighed),
            )
            yield Doubt(text, "vehicle")
            break
    first = load_in.arrival_day
    last = load_in.last_day
    if first and last and not first <= truck.day <= last:
        yield Doubt(
            Text(
                "{vehicle} is weighed in on {day}, but the goods were expected from {first} to {last}.",
                vehicle=truck.vehicle,
                day=truck.day,
                first=first,
                last=last,
            )
        )


def _about_load(truck: Truck, others: Sequence[Truck], load_in: LoadIn, rules: ContractRules) -> Text | None:
    due = rules.quantity(load_in.lots)
    load = {"vehicle": truck.vehicle, "weight": truck.with_unit(truck.weighed)}
    if load_in.weighed > due * (1 + USUAL_SPREAD):
        return Text(
            "{vehicle}, with {weight}, brings the total to {total}, but the forecast is for {due}.",
            **load,
            total=truck.with_unit(load_in.weighed),
            due=truck.with_unit(due),
        )
    in_tonnes = rules.value("unit") == "tonne"
    is_last = load_in.weighed >= due
    if in_tonnes and truck.weighed > HEAVIEST_ROAD_LOAD and _PLATE.fullmatch(_plain(truck.vehicle)):
        most = truck.with_unit(HEAVIEST_ROAD_LOAD)
        return Text(
            "{vehicle} is given {weight}, but a road truck carries {most} at most.", **load, most=most
        )
    if in_tonnes and truck.weighed < LIGHTEST_LOAD and not is_last:
        least = truck.with_unit(LIGHTEST_LOAD)
        return Text("{vehicle} is given {weight}, but a load is seldom under {least}.", **load, least=least)
    usual = median(one.weighed for one in others) if len(others) > 1 else truck.weighed
    if truck.weighed > usual * TIMES_THE_OTHERS or (truck.weighed * TIMES_THE_OTHERS < usual and not is_last):
        return Text(
            "{vehicle} is given {weight}, but the other loads weigh about {usual}.",
            **load,
            usual=truck.with_unit(usual),
        )
    return None


def about_total(load_in: LoadIn, rules: ContractRules) -> Iterator[Doubt]:
    due = rules.quantity(load_in.lots)
    if load_in.weighed < due * LEAST_SHARE_OF_FORECAST:
        yield Doubt(
            Text(
                "The weighing ends at {total}, but the forecast is for {due}.",
                total=load_in.with_unit(load_in.weighed),
                due=load_in.with_unit(due),
            )
        )
