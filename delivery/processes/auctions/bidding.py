"""Entering a procurement or an auction, ordering in it, and ending it (DCE 2013 166 and 170-173)."""

from collections.abc import Callable, Iterator
from decimal import Decimal

from django.db import transaction

from delivery.models import Auction, Bid, Bidder
from invoicing.models import Kind, Pot
from invoicing.services import funds
from invoicing.services.ledger import Purse
from portal.core import audit, cases, hours, slips, todos
from portal.core.permissions import Permission, require
from portal.core.slips import Doubt
from portal.models import Account, Todo, User
from rulebook import payments
from rulebook.auctions import Bidding, Order
from rulebook.contracts import ContractRules
from rulebook.errors import Refusal
from rulebook.matching import Stock
from rulebook.text import Text, percent, trimmed
from rulebook.working import ZERO, Line, Worked
from warehouses.goods import stock
from warehouses.receipts import receipts

State = Auction.State


def deposit_purse(bidder: Bidder) -> Purse:
    return Purse.of(bidder.account_id, Pot.SECURITY, bidder.number)


def bidding_of(auction: Auction, rules: ContractRules) -> Bidding:
    rows = Bid.objects.filter(bidder__auction=auction).values_list("bidder", "price", "lots", "pk")
    step = rules.value("tick") * (1 if auction.selling else -1)
    return Bidding(auction.lots, trimmed(auction.opening_price), step, [Order(*row) for row in rows])


def sides(auction: Auction) -> set[str]:
    """The clients whose defaulted deliveries it is for."""
    pairs = auction.remedies.values_list("default__buyer__client", "default__seller__client")
    return {client for pair in pairs for client in pair}


def entries_and_orders(auction: Auction, user: User) -> list[str]:
    """The numbers of those that the user may see."""
    bidders = Bidder.objects.restrict(user).filter(auction=auction)
    bids = Bid.objects.restrict(user).filter(bidder__auction=auction)
    return [one.number for rows in (bidders, bids) for one in rows.only("pk")]


def require_running(auction: Auction, moment: hours.Moment) -> None:
    if auction.state != State.ANNOUNCED:
        raise Refusal(cases.at_another_stage(auction))
    moment.require_before(moment.rulebook.agreed(auction).moment(auction.day), "DCE 2013 168")


def require_open(auction: Auction, moment: hours.Moment) -> None:
    require_running(auction, moment)
    if moment.now < (opens := moment.rulebook.agreed(auction).moment(auction.day, "auction_opens")):
        raise Refusal(Text("Bidding opens at {time}.", time=opens), article="DCE 2013 168")


def _enter(
    auction: Auction, guard: Callable[[Auction, hours.Moment], None]
) -> tuple[hours.Moment, ContractRules]:
    moment = cases.enter(auction)
    guard(auction, moment)
    return moment, moment.rulebook.agreed(auction)


def _require_room(auction: Auction, account: Account, lots: int) -> list[Doubt]:
    """A second entry can be meant, for more lots or for receipts at another place, so it is only queried.

    A client's entries through all its members count together. No member is told the lots entered through another.
    """
    entries = list(auction.bidders.filter(account__client=account.client_id))
    entered = sum(one.lots for one in entries)
    earlier = (
        Text("{account} has already entered for {lots} lots.", account=account.pk, lots=entered)
        if all(one.account_id == account.pk for one in entries)
        else Text("The client has already entered through another member.")
    )
    if entered + lots > auction.lots:
        text = Text(
            "{number} is for {lots} lots, and no client can enter for more.",
            number=auction.number,
            lots=auction.lots,
        )
        raise Refusal(Text("{event} {next}", event=earlier, next=text) if entered else text, field="lots")
    more = Text("{event} This entry puts up money or receipts for {lots} more.", event=earlier, lots=lots)
    return [Doubt(more, "account")] if entered else []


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


@transaction.atomic
def enter(auction: Auction, *, by: User, account: Account, lots: int, place: Stock | None) -> Bidder:
    """A buyer deposits the lots' value at the delivery price, and a seller freezes its receipts."""
    require(by, Permission.DECLARE, account.member_id)
    moment, rules = _enter(auction, require_running)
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
        if place.place not in (premiums := stock.premiums(auction.contract.product)):
            text = Text(
                "{place} is not designated for {product}.", place=place.place, product=rules.code.product.name
            )
            raise Refusal(text, field="place")
        bidder.place_id, bidder.premium = place.place, premiums[place.place]
        bidder.save()
        receipts.lock_owners([account.pk])
        receipts.freeze(
            auction.contract.product, [receipts.Freeze(account.pk, place, lots, bidder.number)], auction.day
        )
    else:
        deposit = payments.contract_value(rules, auction.delivery_price, lots)
        bidder.deposit = deposit.result
        bidder.save()
        funds.hold(bidder, deposit_purse(bidder), Kind.BID_DEPOSIT, deposit, moment.business_day)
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
    cases.note(by, bidder, "bidder_entered", text, order)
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
    """Only a price that is bad for the bidder is queried. The opening price lies far out on the other side."""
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


def _cover(bidder: Bidder, rules: ContractRules, price: Decimal, lots: int, moment: hours.Moment) -> None:
    """The seller is paid at once, so an order above the delivery price needs its whole value on deposit."""
    value, deposit = payments.contract_value(rules, price, lots), bidder.deposit or ZERO
    if value.result > deposit:
        more = Worked(
            value.result - deposit, (*value.working, Line(Text("Already held: {amount}", amount=deposit)))
        )
        funds.hold(bidder, deposit_purse(bidder), Kind.BID_DEPOSIT, more, moment.business_day)
        bidder.deposit = value.result
        bidder.save()


@transaction.atomic
def order(bidder: Bidder, *, by: User, price: Decimal, lots: int) -> Bid:
    """An order cannot be withdrawn. It lapses once the price is two ticks past it."""
    require(by, Permission.DECLARE, bidder.member)
    auction = bidder.auction
    moment, rules = _enter(auction, require_open)
    cases.lock(bidder)
    rules.require_whole_units(lots)
    if lots > bidder.lots:
        text = Text(
            "{account} has put up enough for {most} lots, fewer than {lots}.",
            account=bidder.account_id,
            most=bidder.lots,
            lots=lots,
        )
        raise Refusal(text, article="DCE 2013 170", field="lots")
    bidding = bidding_of(auction, rules)
    _require_price(bidder, bidding, price)
    if any(one.bidder == bidder.pk and one.lots >= lots for one in bidding.standing_at(price)):
        text = Text(
            "An order for at least {lots} lots already stands at this price, and cannot be lowered.",
            lots=lots,
        )
        raise Refusal(text, article="DCE 2013 172", field="lots")
    if auction.selling:
        _cover(bidder, rules, price, lots, moment)
    bid = Bid.objects.create(
        exchange_id=auction.exchange_id, bidder=bidder, price=price, lots=lots, at=moment.now
    )
    slips.query(bid, _price_doubts(auction, price))
    bidding = bidding_of(auction, rules)
    auction.price, auction.ordered_lots = bidding.price, bidding.ordered_at(bidding.price)
    auction.save()
    cases.close_deadlines([bidder.number])
    audit.record(
        by, "ordered", bidder.number, Text("Ordered {lots} lots at {price}.", lots=lots, price=trimmed(price))
    )
    return bid


@transaction.atomic
def end(auction: Auction, *, by: User) -> Auction:
    """The presider's call, when no new order comes. The close of the day settles it, and ends it if nobody has."""
    require(by, Permission.REVIEW, auction.exchange_id)
    _enter(auction, require_open)
    todos.close("order", [one.number for one in auction.bidders.only("pk")], Todo.State.LAPSED)
    cases.move(by, auction, State.ENDED, Text("The presider ended the bidding. It is settled at the close."))
    return auction
