"""The load-outs' part of `manage.py audit`."""

from collections.abc import Iterator

from django.db.models import Q, Sum

from portal.core.integrity import check
from warehouses.models import LoadOut
from warehouses.receipts.integrity import NEED_RECEIPTS


@check
def load_outs_equal_their_trucks() -> Iterator[str]:
    trucks = Sum("pickups__trucks__counted", filter=Q(pickups__trucks__state="recorded"), default=0)
    for load_out in LoadOut.objects.annotate(on_trucks=trucks):
        if load_out.on_trucks != load_out.loaded:
            yield f"{load_out} has {load_out.loaded} loaded, and {load_out.on_trucks} on its trucks"


@NEED_RECEIPTS.append
def _holding_receipts() -> Iterator[tuple[str, int]]:
    return ((row.number, row.lots) for row in LoadOut.objects.only("lots"))
