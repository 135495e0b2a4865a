"""The choice after a default, and the actions of a procurement or an auction."""

from django import forms
from django.utils.translation import gettext_lazy as _

from delivery.core.guarded import GuardedAction
from delivery.models import Auction, Bid, Bidder, Remedy
from delivery.processes.auctions import bidding, choices
from portal.core import clock, slips
from portal.core.hours import Moment
from portal.core.permissions import Permission
from portal.core.rules import Rulebook
from portal.models import AuditEvent, QueriedFigure
from portal.web.actions import Facts
from portal.web.fields import AccountField, LotsField, PriceField, offer, refreshing_select
from rulebook import payments
from rulebook.text import Text, trimmed
from warehouses.goods import stock
from warehouses.goods.fields import StockField, hide, stock_key


class Choose(GuardedAction):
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

    @classmethod
    def check(cls, row: Remedy, moment: Moment) -> None:
        choices.require_in_time(row, moment)

    def costs(self) -> Facts:
        return [
            (_("If you go on"), choices.if_going_on(self.target, self.target.rules(Rulebook(clock.today()))))
        ]

    def consequences(self, result: Remedy) -> Facts:
        event = AuditEvent.objects.filter(subject=result.number).latest("pk")
        return [*result.facts()[:4], (_("Effect"), event.text)]


class Enter(GuardedAction):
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

    @classmethod
    def check(cls, row: Auction, moment: Moment) -> None:
        bidding.require_running(row, moment)

    def prepare_page(self) -> None:
        super().prepare_page()
        auction, accounts = self.target, self.fields["account"].queryset  # type: ignore[attr-defined]
        sides = bidding.sides(auction)
        clients = [one for one in accounts if not (one.client.is_individual or one.client_id in sides)]
        free = stock.free_lots([one.pk for one in clients], auction.contract.product)
        if not auction.selling:
            clients = [one for one in clients if any(not held.bonded for held in free[one.pk])]
        if not (clients or self.closed):
            self.closed = Text(
                "None of your clients can take part. Individuals and the sides of the default cannot, and a seller "
                "needs free duty-paid receipts."
            )
        account = offer(self, "account", [(one.pk, one) for one in clients])
        self.fields["lots"].help_text = str(Text("At most {lots} lots.", lots=auction.lots))
        self.fields["place"].required = True
        places = [
            (stock_key(one), Text("{lots} lots at {place}", lots=lots, place=one.label))
            for one, lots in sorted(free.get(account, {}).items())
            if not one.bonded
        ]
        offer(self, "place", places)
        hide(self, place=auction.selling)


class End(GuardedAction):
    title, done = Text("End the bidding"), Text("The bidding has ended.")
    intro = Text("Do this once no new order comes. It cannot be undone.")
    model, permission, states = Auction, Permission.REVIEW, (Auction.State.ANNOUNCED,)
    slug, service = "end", bidding.end

    @classmethod
    def check(cls, row: Auction, moment: Moment) -> None:
        bidding.require_open(row, moment)

    def flags(self) -> list[QueriedFigure]:
        return slips.flags(bidding.entries_and_orders(self.target, self.user))


class Order(GuardedAction):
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
    def check(cls, row: Bidder, moment: Moment) -> None:
        bidding.require_open(row.auction, moment)

    def consequences(self, result: Bid) -> Facts:
        auction = result.bidder.auction
        rules = Rulebook(clock.today()).agreed(auction)
        amount = payments.payment(rules, result.price, result.bidder.premium, result.lots).result
        text = (
            Text(
                "If it all trades, the client pays at most {amount} yuan, before the place's premium.",
                amount=amount,
            )
            if auction.selling
            else Text(
                "If it all trades, the client gets at least {amount} yuan for its receipts.", amount=amount
            )
        )
        return [*result.facts(), (_("What it costs"), text)]

    def prepare_page(self) -> None:
        super().prepare_page()
        self.initial = {"price": trimmed(self.target.auction.price), "lots": self.target.lots, **self.initial}


AUCTION = (Enter, End)
