"""The deliveries that are under way at a place, which its reference data must not strand."""

from collections.abc import Iterator

from delivery.core import registry
from delivery.models import Declaration, Delivery, Intent
from warehouses.places.business import LIVE, Live


@LIVE.append
def _in_delivery() -> Iterator[Live]:
    yield Declaration.objects.filter(state__in=Declaration.STANDING), "place", "contract__product", "bonded"
    yield Delivery.objects.filter(state__in=Delivery.UNSETTLED), "place", "contract__product", "bonded"
    for choice in ("first", "second"):
        intents = Intent.objects.filter(state=Intent.State.FILED)
        yield intents, f"{choice}_place", "contract__product", f"{choice}_bonded"
    for process in registry.PROCESSES:
        yield from process.at_places()
