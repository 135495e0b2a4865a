"""The choice after a default, and the actions of a procurement or an auction."""

from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from delivery.auctions import bidding, choices
from delivery.models import Auction, Bid, Bidder, Remedy
from portal import clock
from portal.models import AuditEvent
from portal.permissions import Permission
from portal.selectors.rules import Rulebook
from portal.web.actions import Facts
from portal.web.cases import CaseAction
from portal.web.fields import AccountField, LotsField, PriceField, offer, refreshing_select
from rulebook.text import Text, percent, trimmed
from warehouses.forms.fields import StockField, hide, stock_key
from warehouses.selectors import stock


class Choose(CaseAction):
    title, done = Text("Choose whether to go on"), Text("Your choice is recorded.")
    model, permission, actors, states = Remedy, Permission.DECLARE, ("chooser",), (Remedy.State.CHOOSING,)
    slug, service, confirm = "choose", choices.choose, True

    go_on = forms.TypedChoiceField(
        label=_("The lots in default"),
        choices=[
            ("", _("Choose…")),
            ("true", _("Go on, by procurement or auction")),
            ("false", _("End their delivery")),
        ],
        coerce=lambda typed: typed == "true",
    )

    def about(self) -> Facts:
        rules = Rulebook(clock.today()).of(self.target.default.contract)
        terms = Text(
            "You get the delivery price or better on what is traded, and {share} more in damages on the rest.",
            share=percent(rules.value("unfilled_damages_share")),
        )
        return [*self.target.facts(), (_("If you go on"), terms)]

    def consequences(self, result: Remedy) -> Facts:
        event = AuditEvent.objects.filter(subject=result.number).latest("pk")
        return [*result.facts()[:4], (_("Effect"), event.text)]


class Enter(CaseAction):
    title, done = Text("Enter a client"), Text("The client is entered.")
    intro = Text(
        "To buy, the client deposits the lots' value at the delivery price. To sell, it freezes its receipts. "
        "What is not traded goes back at the close of the day of the bidding."
    )
    model, permission, answer, states = Auction, Permission.DECLARE, Bidder, (Auction.State.ANNOUNCED,)
    slug, service, confirm = "enter", bidding.enter, True

    account = AccountField(widget=refreshing_select())
    place = StockField(label=_("Receipts"), required=False)
    lots = LotsField(label=_("Lots"))

    def prepare_page(self) -> None:
        super().prepare_page()
        auction, accounts = self.target, self.fields["account"].queryset  # type: ignore[attr-defined]
        account = offer(self, "account", [(one.pk, one) for one in accounts if not one.client.is_individual])
        free = stock.free_lots([account], auction.contract.product)[account]
        self.fields["place"].required = True
        places = [
            (stock_key(one), Text("{lots} lots at {place}", lots=lots, place=one.label))
            for one, lots in sorted(free.items())
            if not one.bonded
        ]
        offer(self, "place", places)
        hide(self, place=auction.selling)


class End(CaseAction):
    title, done = Text("End the bidding"), Text("The bidding has ended.")
    intro = Text("Do this once no new order comes. It cannot be undone.")
    model, permission, states = Auction, Permission.REVIEW, (Auction.State.ANNOUNCED,)
    slug, service = "end", bidding.end


class Order(CaseAction):
    title, done = Text("Order"), Text("The order stands.")
    intro = Text(
        "An order cannot be withdrawn. At a price beyond the current one, it stands at each price on the way, "
        "and trades where the bidding stops."
    )
    model, permission, actors, answer = Bidder, Permission.DECLARE, ("member",), Bid
    slug, service, confirm = "order", bidding.order, True

    price = PriceField(label=_("Price"))
    lots = LotsField(label=_("Lots"))

    @classmethod
    def applies(cls, row: Any) -> bool:
        return bool(row.auction.state == Auction.State.ANNOUNCED)

    def prepare_page(self) -> None:
        super().prepare_page()
        self.initial = {"price": trimmed(self.target.auction.price), "lots": self.target.lots, **self.initial}


AUCTION = (Enter, End)
