"""The premium that a factory quotes at a pick-up point (Iron Ore 22 and 39)."""

from collections.abc import Iterator
from datetime import date
from decimal import Decimal
from typing import Annotated

from django.utils.translation import gettext_lazy as _

from portal.core import cases, slips
from portal.core.permissions import Permission
from portal.core.slips import Doubt
from portal.core.transitions import Act, Workflow
from portal.web.fields import PriceField
from portal.web.transitions import TransitionForm, form_for
from rulebook.errors import Refusal
from rulebook.text import Text, trimmed
from warehouses.goods.terms import current_rules
from warehouses.load_out import disputed
from warehouses.models import PickupPoint

POINTS = Workflow(PickupPoint, permission=Permission.RUN_WAREHOUSE, rules=current_rules)


def _is_dynamic(point: PickupPoint, act: Act) -> None:
    if not point.dynamic:
        raise Refusal(
            Text("This premium is fixed by the exchange."), article=act.rules.article("Iron Ore 22")
        )


@POINTS.transition(
    "quote",
    Text("Quote the premium"),
    done=Text("The premium holds for receipts deregistered from now on."),
    actors="operator",
    conditions=[_is_dynamic],
)
def quote(
    point: PickupPoint, act: Act, *, premium: Annotated[Decimal, PriceField(label=_("Premium"))]
) -> None:
    before = trimmed(point.premium)
    point.premium = premium
    point.save()
    slips.query(point, _doubts(point, before, act.today))
    text = Text(
        "Quoted {premium} at {point}, in place of {before}",
        premium=trimmed(premium),
        point=point.label,
        before=before,
    )
    cases.note(act.by, point, "quoted", text)


@form_for(quote)
class Quote(TransitionForm):
    def prepare_page(self) -> None:
        super().prepare_page()
        self.fill(premium=trimmed(self.target.premium))


def _doubts(point: PickupPoint, before: Decimal, today: date) -> Iterator[Doubt]:
    price = disputed.latest_price(point.product, today)
    if price and slips.is_far(price.result + point.premium, price.result):
        text = Text(
            "A premium of {premium} is large beside the price of {price}. It was {before} until now.",
            premium=trimmed(point.premium),
            price=price.result,
            before=before,
        )
        yield Doubt(text, "premium")
