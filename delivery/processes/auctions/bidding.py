"""Joining a procurement or an auction, ordering in it, and ending it (DCE 2013 166 and 170-173)."""

from collections.abc import Iterator
from datetime import datetime
from decimal import Decimal
from typing import Annotated

from django.utils.translation import gettext_lazy as _

from delivery.core import declarations
from delivery.models import Auction, Bid, Bidder
from invoicing.funds import funds
from invoicing.ledger.journal import Purse
from invoicing.models import Kind, Pot
from portal.core import audit, cases, slips, todos
from portal.core.permissions import Permission, require
from portal.core.slips import Doubt
from portal.core.transitions import Act, Workflow
from portal.models import Account, Todo, User
from portal.web.fields import AccountField, LotsField, PriceField, refreshing_select
from rulebook import payments
from rulebook.auctions import Bidding, Order
from rulebook.contracts import ContractRules
from rulebook.errors import Refusal
from rulebook.matching import Stock
from rulebook.text import Text, percent, trimmed
from rulebook.working import ZERO, Line, Worked
from warehouses.goods import stock
from warehouses.goods.fields import StockField
from warehouses.receipts import receipts

OwnClient = Annotated[Account, AccountField(widget=refreshing_select())]
State = Auction.State
Lots = Annotated[int, LotsField(label=_("Lots"))]


def _lock_with_auction(bidder: Bidder) -> None:
    cases.lock(bidder.auction)
    cases.lock(bidder)


AUCTIONS = Workflow(Auction, permission=Permission.DECLARE)
BIDDERS = Workflow(
    Bidder,
    permission=Permission.DECLARE,
    rules=lambda bidder, rulebook: rulebook.agreed(bidder.auction),
    lock=_lock_with_auction,
)


def deposit_purse(bidder: Bidder) -> Purse:
    return Purse.of(bidder.account_id, Pot.SECURITY, bidder.number)


def bidding_of(auction: Auction, rules: ContractRules) -> Bidding:
    rows = Bid.objects.filter(bidder__auction=auction).values_list("bidder", "price", "lots", "pk")
    step = rules.value("tick") * (1 if auction.selling else -1)
    return Bidding(auction.lots, trimmed(auction.opening_price), step, [Order(*row) for row in rows])


def sides(auction: Auction) -> set[str]:
    """Give the clients whose defaulted deliveries the auction is for."""
    pairs = auction.remedies.values_list("default__buyer__client", "default__seller__client")
    return {client for pair in pairs for client in pair}


def bidders_and_bids(auction: Auction, user: User) -> list[str]:
    """List the numbers of the auction's bidders and bids that the user may see."""
    bidders = Bidder.objects.restrict(user).filter(auction=auction)
    bids = Bid.objects.restrict(user).filter(bidder__auction=auction)
    return [one.number for rows in (bidders, bids) for one in rows.only("pk")]


def _end_of_bidding(auction: Auction, rules: ContractRules) -> datetime:
    return rules.moment(auction.day)


def _has_opened(auction: Auction, act: Act) -> None:
    if act.now < (opens := act.rules.moment(auction.day, "auction_opens")):
        raise Refusal(Text("Bidding opens at {time}.", time=opens), article="DCE 2013 168")


def _require_room(auction: Auction, account: Account, lots: int) -> list[Doubt]:
    """Refuse more lots than the auction has, and query a client that joins again.

    A client's lots through all its members count together. No member is told the lots through another.
    """
    bidders = list(auction.bidders.filter(account__client=account.client_id))
    joined_lots = sum(one.lots for one in bidders)
    earlier = (
        Text("{account} has already entered for {lots} lots.", account=account.pk, lots=joined_lots)
        if all(one.account_id == account.pk for one in bidders)
        else Text("The client has already entered through another member.")
    )
    if joined_lots + lots > auction.lots:
        text = Text(
            "{number} is for {lots} lots, and no client can enter for more.",
            number=auction.number,
            lots=auction.lots,
        )
        raise Refusal(Text("{event} {next}", event=earlier, next=text) if bidders else text, field="lots")
    more = Text("{event} This entry puts up money or receipts for {lots} more.", event=earlier, lots=lots)
    return [Doubt(more, "account")] if bidders else []


def _require_outsider(auction: Auction, account: Account) -> None:
    if account.client.is_individual:
        raise Refusal(
            Text("An individual client may not take part."), article="DCE 2013 166", field="account"
        )
    if account.client_id in sides(auction):
        raise Refusal(
            Text(
                "{account} is a side of a delivery in this auction, and cannot bid in it.", account=account.pk
            ),
            field="account",
        )


@AUCTIONS.transition(
    "enter",
    Text("Enter a client"),
    intro=Text(
        "To buy, the client deposits the lots' value at the delivery price. To sell, it freezes its receipts. "
        "What is not traded goes back at the close of the day of the bidding."
    ),
    done=Text("The client is entered."),
    states=[State.ANNOUNCED],
    before=_end_of_bidding,
    article="DCE 2013 168",
    confirm=True,
)
def join(
    auction: Auction,
    act: Act,
    *,
    account: OwnClient,
    place: Annotated[Stock | None, StockField(label=_("Receipts"), required=False)],
    lots: Lots,
) -> Bidder:
    """Make a client a bidder, against a buyer's deposit or a seller's frozen receipts."""
    require(act.by, Permission.DECLARE, account.member_id)
    rules = act.rules
    _require_outsider(auction, account)
    rules.require_whole_units(lots)
    doubts = _require_room(auction, account, lots)
    if bool(place) == auction.selling or (place and place.bonded):
        raise Refusal(
            Text("Give a place with duty-paid receipts for a procurement, and none for an auction."),
            field="place",
        )
    stock.qualification(account.pk, rules, auction.day)
    bidder = Bidder(exchange_id=auction.exchange_id, auction=auction, account=account, lots=lots)
    if place:
        premiums = stock.premiums(auction.contract.product)
        declarations.require_designated(place.place, rules, premiums)
        bidder.place_id = place.place
        bidder.premium = premiums[place.place]
        bidder.save()
        receipts.lock_owners([account.pk])
        receipts.freeze(
            auction.contract.product, [receipts.Freeze(account.pk, place, lots, bidder.number)], auction.day
        )
    else:
        deposit = payments.contract_value(rules, auction.delivery_price, lots)
        bidder.deposit = deposit.result
        bidder.save()
        funds.hold(bidder, deposit_purse(bidder), Kind.BID_DEPOSIT, deposit, act.moment.business_day)
    slips.query(bidder, doubts)
    todos.close("page", [auction.number], party=account.member_id)
    order = cases.todo(
        bidder,
        bidder.member,
        "order",
        Text("Order for {account}: {auction}", account=account.pk, auction=auction.described),
        Text("Nothing is traded. The deposit or the receipts go back at the close, and nothing is charged."),
        rules.moment(auction.day),
        optional=True,
    )
    text = Text(
        "{account} entered {auction} for {lots} lots.", account=account.pk, auction=auction.number, lots=lots
    )
    cases.note(act.by, bidder, "bidder_entered", text, order)
    return bidder


def _require_price(bidder: Bidder, bidding: Bidding, price: Decimal) -> None:
    if min(price, price + bidder.premium) <= 0:
        raise Refusal(Text("The price, with the place's premium, must be above zero."), field="price")
    if price % bidding.step:
        raise Refusal(Text("Give a price in whole ticks of {tick}.", tick=abs(bidding.step)), field="price")
    if not bidding.reaches(price, bidding.price):
        text = Text("The price has reached {price}. Order at that, or at a better one.", price=bidding.price)
        raise Refusal(text, article="DCE 2013 172", field="price")


def _price_doubts(auction: Auction, price: Decimal) -> Iterator[Doubt]:
    """Query a price that is far out against the bidder. The opening price lies far out in its favour."""
    against_bidder = (price > auction.delivery_price) == auction.selling
    if against_bidder and slips.is_far(price, auction.delivery_price):
        text = Text(
            "An order at {price} is more than {spread} from the delivery price of {expected}. It cannot be "
            "withdrawn, and can trade at any price on the way.",
            price=trimmed(price),
            spread=percent(slips.USUAL_SPREAD),
            expected=trimmed(auction.delivery_price),
        )
        yield Doubt(text, "price")


def _cover(bidder: Bidder, act: Act, price: Decimal, lots: int) -> None:
    """Raise the deposit to the order's whole value, because the seller is paid at once."""
    value = payments.contract_value(act.rules, price, lots)
    deposit = bidder.deposit or ZERO
    if value.result > deposit:
        more = Worked(
            value.result - deposit, (*value.working, Line(Text("Already held: {amount}", amount=deposit)))
        )
        funds.hold(bidder, deposit_purse(bidder), Kind.BID_DEPOSIT, more, act.moment.business_day)
        bidder.deposit = value.result
        bidder.save()


def _bidding_is_open(bidder: Bidder, act: Act) -> None:
    if bidder.auction.state != State.ANNOUNCED:
        raise Refusal(cases.at_another_stage(bidder.auction))
    _has_opened(bidder.auction, act)


@BIDDERS.transition(
    "order",
    Text("Order"),
    intro=Text(
        "An order cannot be withdrawn. At a price beyond the current one, it stands at each price on the way, "
        "and trades where the bidding stops."
    ),
    done=Text("The order stands."),
    actors="member",
    conditions=[_bidding_is_open],
    before=lambda bidder, rules: _end_of_bidding(bidder.auction, rules),
    article="DCE 2013 168",
    confirm=True,
)
def order(
    bidder: Bidder, act: Act, *, price: Annotated[Decimal, PriceField(label=_("Price"))], lots: Lots
) -> Bid:
    """Place an order. It lapses once the price is two ticks past it."""
    auction = bidder.auction
    act.rules.require_whole_units(lots)
    if lots > bidder.lots:
        text = Text(
            "{account} has put up enough for {most} lots, fewer than {lots}.",
            account=bidder.account_id,
            most=bidder.lots,
            lots=lots,
        )
        raise Refusal(text, article="DCE 2013 170", field="lots")
    bidding = bidding_of(auction, act.rules)
    _require_price(bidder, bidding, price)
    if any(one.bidder == bidder.pk and one.lots >= lots for one in bidding.standing_at(price)):
        text = Text(
            "An order for at least {lots} lots already stands at this price, and cannot be lowered.",
            lots=lots,
        )
        raise Refusal(text, article="DCE 2013 172", field="lots")
    if auction.selling:
        _cover(bidder, act, price, lots)
    bid = Bid.objects.create(
        exchange_id=auction.exchange_id, bidder=bidder, price=price, lots=lots, at=act.now
    )
    slips.query(bid, _price_doubts(auction, price))
    bidding = bidding_of(auction, act.rules)
    auction.price = bidding.price
    auction.ordered_lots = bidding.ordered_at(bidding.price)
    auction.save()
    cases.close_deadlines([bidder.number])
    text = Text("Ordered {lots} lots at {price}.", lots=lots, price=trimmed(price))
    audit.record(act.by, "ordered", bidder.number, text)
    return bid


@AUCTIONS.transition(
    "end",
    Text("End the bidding"),
    intro=Text("Do this once no new order comes. It cannot be undone."),
    done=Text("The bidding has ended."),
    permission=Permission.REVIEW,
    actors="exchange_id",
    states=[State.ANNOUNCED],
    conditions=[_has_opened],
    before=_end_of_bidding,
    article="DCE 2013 168",
)
def end(auction: Auction, act: Act) -> None:
    """Take no more orders. The close of the day settles the auction, and ends it if nobody has."""
    todos.close("order", [one.number for one in auction.bidders.only("pk")], Todo.State.LAPSED)
    text = Text("The presider ended the bidding. It is settled at the close.")
    cases.move(act.by, auction, State.ENDED, text)
