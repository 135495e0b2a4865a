"""The deliveries that are under way at a place, which its reference data must not strand."""

from collections.abc import Iterator

from delivery.models import Application, Bidder, Declaration, Delivery, Efp, Intent
from warehouses.places.business import LIVE, Live

_State = Delivery.State


@LIVE.append
def _in_delivery() -> Iterator[Live]:
    unfinished = [_State.AWAITING_GOODS, _State.MATCHED, _State.COLLECTED, _State.HELD]
    for rows in (
        Declaration.objects.filter(state__in=Declaration.STANDING),
        Delivery.objects.filter(state__in=unfinished),
        Efp.objects.filter(state__in=Efp.HOLDING),
    ):
        yield rows, "place", "contract__product", "bonded"
    for choice in ("first", "second"):
        intents = Intent.objects.filter(state=Intent.State.FILED)
        yield intents, f"{choice}_place", "contract__product", f"{choice}_bonded"
    for port in ("place", "second_place"):
        yield Application.objects.filter(state__in=Application.STANDING), port, "contract__product", ""
    yield Bidder.objects.filter(state=Bidder.State.ENTERED), "place", "auction__contract__product", ""
