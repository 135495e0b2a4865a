"""How a load-out stands against its schedule."""

from collections.abc import Iterable
from dataclasses import replace
from datetime import date
from decimal import Decimal

from django.db.models import Sum

from rulebook import factories
from rulebook.calendar import days_from
from rulebook.contracts import ContractRules
from rulebook.working import Worked
from warehouses.models import Dispute, Inspection, LoadOut, Receipt, Truck


def loaded_by_day(load_out: LoadOut) -> dict[date, Decimal]:
    trucks = Truck.objects.filter(pickup__load_out=load_out, state=Truck.State.RECORDED)
    return dict(trucks.order_by().values_list("day").annotate(total=Sum("counted")))


def consignment(load_out: LoadOut, rules: ContractRules) -> factories.Consignment:
    return factories.Consignment(rules, load_out.day, load_out.quantity, loaded_by_day(load_out))


def failed_days(load_out: LoadOut) -> set[date]:
    """Give the days on which, as the exchange has ruled, the factory failed to consign."""
    upheld = load_out.disputes.filter(kind=Dispute.Kind.DELAY, warehouse_at_fault=True)
    return {day for dispute in upheld for day in dispute.claimed_days}


def excused_days(load_out: LoadOut) -> set[date]:
    """Give the days on which the owner is not late: the factory failed, or was replacing fake goods (Iron Ore 83)."""
    fakes = load_out.disputes.filter(kind=Dispute.Kind.BRAND, warehouse_at_fault=True)
    return failed_days(load_out).union(*(days_from(one.day, one.remedy_by or one.day) for one in fakes))


def late_fee(load_out: LoadOut, rules: ContractRules, today: date) -> Worked:
    """Work out the whole fee of a load-out that has ended, or what it would be if it ended today.

    The owner is never late with weight that a report added, which was not yet due when the schedule ran.
    """
    return factories.late_fee(
        replace(consignment(load_out, rules), quantity=load_out.quantity - load_out.addition),
        load_out.agreed_speed,
        load_out.finished_on or today,
        excused_days(load_out),
    )


def receipts_of(load_out: LoadOut) -> Iterable[Receipt]:
    return (
        Receipt.objects.filter(held_for=load_out.number).select_related("registration__report").order_by("pk")
    )


def first_reports(load_out: LoadOut) -> list[Inspection]:
    """List the reports that the goods went out under: the factory's certificate, or their registration's."""
    reports = [load_out.certificate, *(receipt.registration.report for receipt in receipts_of(load_out))]
    return list(dict.fromkeys(one for one in reports if one and one.state == Inspection.State.REPORTED))
