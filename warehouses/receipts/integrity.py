"""The receipts' part of `manage.py audit`."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator

from django.db.models import Sum

from invoicing.ledger.integrity import LIVE_CASES
from portal.core.integrity import check
from warehouses.models import Hold, Movement, Receipt, Registration, Transfer

# Each gives the numbers of the cases that hold receipts, with their lots.
NEED_RECEIPTS: list[Callable[[], Iterable[tuple[str, int]]]] = []

# First unit, lots, owner, and what the units are frozen for.
Run = tuple[int, int, str, str]


def _by_registration(model: type[Movement | Receipt]) -> dict[int, list[Run]]:
    runs = defaultdict(list)
    for key, first, lots, owner, held_for in model.objects.order_by("pk").values_list(
        "registration", "first_unit", "lots", "owner", "held_for"
    ):
        runs[key].append((first, lots, owner, held_for))
    return runs


def _holder(runs: Iterable[Run], unit: int) -> list[tuple[str, str]]:
    return [(owner, held_for) for first, lots, owner, held_for in runs if first <= unit < first + lots]


@check
def every_unit_is_in_one_place() -> Iterator[str]:
    """Each registered unit is in exactly one receipt, with the owner and state of its last movement."""
    receipts = _by_registration(Receipt)
    movements = _by_registration(Movement)
    for registration in Registration.objects.iterator():
        held = receipts[registration.pk]
        moved = movements[registration.pk]
        # Nothing can differ between two units that no run begins or ends between.
        edges = {1, registration.lots + 1} | {
            edge for first, lots, _, _ in held + moved for edge in (first, first + lots)
        }
        for unit in sorted(edges):
            holders = _holder(held, unit)
            if len(holders) != (unit <= registration.lots):
                yield f"Unit {unit} of {registration} is in {len(holders)} receipts"
            elif holders != _holder(moved, unit)[-1:]:
                yield f"Unit {unit} of {registration} is not where its last movement left it"


@check
def held_receipts_have_their_reason() -> Iterator[str]:
    needed = {number: lots for cases in NEED_RECEIPTS for number, lots in cases()}
    frozen = dict(Receipt.objects.exclude(held_for="").values_list("held_for").annotate(total=Sum("lots")))
    for number in sorted(needed.keys() | frozen.keys()):
        if needed.get(number, 0) != frozen.get(number, 0):
            yield f"{frozen.get(number, 0)} lots are frozen for {number}, which needs {needed.get(number, 0)}"


@NEED_RECEIPTS.append
def _holding_receipts() -> Iterator[tuple[str, int]]:
    for rows in (
        Hold.objects.filter(state__in=Hold.STANDING),
        Transfer.objects.filter(state__in=Transfer.STANDING),
    ):
        yield from ((row.number, row.lots) for row in rows.only("lots"))


@LIVE_CASES.append
def _holding_money() -> Iterator[str]:
    return (row.number for row in Transfer.objects.filter(state=Transfer.State.APPLIED).only("pk"))
