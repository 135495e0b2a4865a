"""The ledger's part of `manage.py audit`."""

from collections.abc import Callable, Iterable, Iterator

from django.db.models import F, Sum
from django.db.models.functions import Abs

from invoicing.models import HOLDING, Entry, Leg
from portal.core.integrity import check

# Each gives the numbers of the cases for which money may still be held.
LIVE_CASES: list[Callable[[], Iterable[str]]] = []


@check
def ledger_balances() -> Iterator[str]:
    entries = Entry.objects.annotate(
        net=Sum("legs__amount", default=0), gross=Sum(Abs("legs__amount"), default=0)
    )
    for entry in entries.exclude(net=0, gross=2 * F("amount")):
        yield f"Ledger entry {entry.number} does not balance"
    purses = Leg.objects.filter(pot__in=HOLDING).values_list("held_for", "pot").annotate(total=Sum("amount"))
    for held_for, pot, total in purses.filter(total__lt=0):
        yield f"The {pot} held for {held_for} is overdrawn: {total}"
    live = {number for cases in LIVE_CASES for number in cases()}
    for held_for, pot, total in purses.exclude(total=0):
        if held_for not in live:
            yield f"{total} yuan of {pot} are still held for {held_for}, which has ended"
