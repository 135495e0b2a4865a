"""Which figures of an FOT handover are queried. The thresholds are the portal's choice, and no rule."""

from collections.abc import Iterator
from decimal import Decimal

from delivery.models import Handover, Load
from portal.core.slips import Doubt
from rulebook import fot
from rulebook.contracts import ContractRules
from rulebook.text import Text, trimmed
from warehouses.models import Inspection

# By the product's unit.
LARGEST_LOAD = {"tonne": Decimal(60), "sheet": Decimal(3000), "cubic_metre": Decimal(100)}
HEAVIEST_EMPTY_TONNES = Decimal(40)
# A truck seldom carries more than this many times its own weight, or less than its own weight divided by it.
LOAD_TO_TARE = 5
LARGEST_QUALITY_SHARE = Decimal("0.2")


def plate(vehicle: str) -> str:
    """A number plate without its dot, spaces and capitals, so that two spellings compare equal."""
    return "".join(filter(str.isalnum, vehicle)).casefold()


def of_arrival(load: Load) -> Iterator[Doubt]:
    row = load.handover
    day = load.arrived_at.date()
    if not row.delivery.handover_day < day <= row.last_day:
        text = Text(
            "{vehicle} came on {day}, outside the loading days: those after {first}, up to {last}.",
            vehicle=load.vehicle,
            day=day,
            first=row.delivery.handover_day,
            last=row.last_day,
        )
        yield Doubt(text, "vehicle")
    others = row.loads.exclude(state=Load.State.VOID).exclude(pk=load.pk)
    if same := [one.number for one in others if plate(one.vehicle) == plate(load.vehicle)]:
        text = Text(
            "{vehicle} is already recorded for this handover, as {numbers}. It counts again as another trip.",
            vehicle=load.vehicle,
            numbers=", ".join(same),
        )
        yield Doubt(text, "vehicle")


def of_weights(load: Load, rules: ContractRules) -> Iterator[Doubt]:
    row = load.handover
    unit = rules.value("unit")
    tare = load.tare or Decimal(0)
    net = load.net
    known = {"vehicle": load.vehicle, "tare": row.with_unit(tare)}
    if unit != "tonne" and tare:
        text = Text("{vehicle} came with {tare}, where 0 was expected for goods that are counted.", **known)
        yield Doubt(text, "tare")
    elif tare > HEAVIEST_EMPTY_TONNES:
        text = Text(
            "{vehicle} weighs {tare} empty, where at most {most} was expected.",
            most=row.with_unit(HEAVIEST_EMPTY_TONNES),
            **known,
        )
        yield Doubt(text, "tare")
    if net is None:
        return
    known["net"] = row.with_unit(net)
    # The truck that completes the handover may well carry little.
    more_to_come = row.weighed < fot.bounds(rules, row.lots).least
    if net > LARGEST_LOAD[unit]:
        text = Text(
            "{vehicle} carries {net}, where at most {most} was expected of one truck.",
            vehicle=load.vehicle,
            net=known["net"],
            most=row.with_unit(LARGEST_LOAD[unit]),
        )
        yield Doubt(text, "gross")
    elif unit == "tonne" and net > tare * LOAD_TO_TARE:
        text = Text(
            "{vehicle} weighs {tare} empty and carries {net}, where an empty weight of at least {least} was expected.",
            least=row.with_unit(net / LOAD_TO_TARE),
            **known,
        )
        yield Doubt(text, "tare")
    elif unit == "tonne" and net < tare / LOAD_TO_TARE and more_to_come:
        text = Text(
            "{vehicle} weighs {tare} empty and carries only {net}, where at least {least} was expected.",
            least=row.with_unit(tare / LOAD_TO_TARE),
            **known,
        )
        yield Doubt(text, "gross")


def of_grade(row: Handover, report: Inspection) -> Iterator[Doubt]:
    if not row.loads.exclude(state=Load.State.VOID).exists():
        yield Doubt(
            Text(
                "{number} was filed before any truck had arrived for {handover}.",
                number=report.number,
                handover=row.number,
            )
        )
    premium = report.premium or Decimal(0)
    deduction = report.deduction_percent or Decimal(0)
    usual = trimmed(row.delivery.price * LARGEST_QUALITY_SHARE)
    if report.deliverable and abs(premium) > usual:
        yield Doubt(
            Text(
                "{number} gives a quality premium of {premium} yuan, "
                "where at most {most} yuan either way was expected.",
                number=report.number,
                premium=trimmed(premium),
                most=usual,
            )
        )
    if report.deliverable and deduction > LARGEST_QUALITY_SHARE * 100:
        yield Doubt(
            Text(
                "{number} deducts {share}% of the weight, where at most {most}% was expected.",
                number=report.number,
                share=trimmed(deduction),
                most=trimmed(LARGEST_QUALITY_SHARE * 100),
            )
        )
