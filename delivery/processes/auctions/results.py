"""Settling a procurement or an auction: receipts, money, invoices, and the defaulters' costs (DCE 2013 174-181)."""

from collections import Counter
from collections.abc import Iterable, Iterator
from datetime import date
from decimal import Decimal
from typing import Any

from django.dispatch import receiver

from delivery.core import declarations
from delivery.models import Allotment, Auction, Bidder, Remedy
from delivery.processes.auctions import choices
from delivery.processes.auctions.bidding import bidding_of, deposit_purse
from invoicing.invoices import billing
from invoicing.ledger.journal import Journal, Purse
from invoicing.models import Billing, Kind, Pot
from portal import db
from portal.core import cases, documents
from portal.core.rules import Rulebook
from portal.models import Document, Todo, member_of
from rulebook import auctions, payments
from rulebook.auctions import Trade
from rulebook.contracts import ContractRules
from rulebook.pairing import fewest_pairs
from rulebook.text import Text, trimmed
from rulebook.working import Line, Worked
from warehouses.receipts import receipts


def settle(auction: Auction, remedies: list[Remedy], rulebook: Rulebook, day: date) -> None:
    rules = rulebook.agreed(auction)
    bidders = auction.bidders.order_by("pk").in_bulk()
    trades = bidding_of(auction, rules).trades()
    auction.traded_lots = sum(trade.lots for trade in trades)
    shares = auctions.shares(auction.traded_lots, [one.lots for one in remedies], rules.unit_lots)
    for remedy, lots in zip(remedies, shares, strict=True):
        remedy.traded_lots = lots
    allotments = db.insert(list(_allot(auction, remedies, trades, bidders, rules)))

    journal = Journal(auction.exchange_id, day, [one.number for one in (*remedies, *bidders.values())])
    for allotment in allotments:
        _pay(allotment, rules, journal)
    papers = []
    for remedy in remedies:
        own = [one for one in allotments if one.remedy is remedy]
        papers += _conclude(remedy, auction, own, _charge_defaulter(remedy, remedy.rules(rulebook), journal))
    for bidder in bidders.values():
        journal.give_back(Kind.REFUND, deposit_purse(bidder))
    _pass_receipts(auction, allotments, bidders.values())
    choices.release(remedies, journal)
    _open_billings(auction, allotments, rules, day)
    documents.file_all(papers)
    _publish(auction, trades, allotments, bidders.values())


def _allot(
    auction: Auction,
    remedies: list[Remedy],
    trades: list[Trade],
    bidders: dict[int, Bidder],
    rules: ContractRules,
) -> Iterator[Allotment]:
    served = [one for one in remedies if one.traded_lots]
    pairing = fewest_pairs([one.traded_lots or 0 for one in served], [trade.lots for trade in trades])
    for left, right, lots in pairing.pairs:
        remedy = served[left]
        price = trades[right].price
        bidder = bidders[trades[right].bidder]
        own_price = auctions.own_price(remedy.price, price, selling=auction.selling)
        delivery = remedy.default.delivery
        assert delivery
        own_price = remedy.price if remedy.for_overseas_buyer else own_price
        sides = [(remedy.other_side, own_price), (bidder.account_id, price)]
        (seller, sold_at), (buyer, bought_at) = sides if auction.selling else reversed(sides)
        place = bidder.place_id or delivery.place_id or ""
        premium = delivery.premium if auction.selling else bidder.premium
        payment = payments.payment(rules, bought_at, premium, lots)
        difference = auctions.price_difference(rules, sold_at, bought_at, lots)
        if sold_at < bought_at:
            gain = auctions.overseas_gain(rules, sold_at, bought_at, lots)
            difference = Worked(-gain.result, gain.working)
        yield Allotment(
            exchange_id=auction.exchange_id,
            remedy=remedy,
            bidder=bidder,
            seller_id=seller,
            buyer_id=buyer,
            place_id=place,
            lots=lots,
            price=price,
            payment=payment.result,
            proceeds=payment.result + difference.result,
            working=payment.working + (difference.working if difference.result else ()),
        )


def _pay(one: Allotment, rules: ContractRules, journal: Journal) -> None:
    remedy = one.remedy
    payment = Worked(one.payment, one.working[:1])
    paid_in = Purse.of(one.buyer_id, Pot.ADVANCE, one.number)
    source = deposit_purse(one.bidder) if remedy.selling else choices.buyers_payment(remedy)
    journal.charge(Kind.ALLOCATION, source, paid_in, payment, one.number)
    billing.pay_seller(journal, rules, paid_in, one.seller_id, payment, bonded=False)
    difference = Worked(abs(one.proceeds - one.payment), one.working[1:])
    seller = Purse.of(one.seller_id)
    purses = (
        (choices.reserve(remedy), seller)
        if one.proceeds > one.payment
        else (seller, Purse.of(remedy.defaulter))
    )
    journal.charge(Kind.PRICE_DIFFERENCE, *purses, difference, one.number)


def _charge_defaulter(remedy: Remedy, rules: ContractRules, journal: Journal) -> Worked:
    unfilled = remedy.lots - (remedy.traded_lots or 0)
    reserve = choices.reserve(remedy)
    damages = payments.share_of_value(rules, "unfilled_damages_share", remedy.price, unfilled)
    fee = auctions.fee(rules, remedy.lots)
    journal.charge(Kind.DAMAGES, reserve, Purse.of(remedy.other_side), damages, remedy.number)
    journal.charge(Kind.AUCTION_FEE, reserve, journal.exchanges(Pot.COMMISSIONS), fee, remedy.number)
    return Worked(damages.result + fee.result, (damages.working if unfilled else ()) + fee.working)


def _conclude(
    remedy: Remedy, auction: Auction, allotments: list[Allotment], charges: Worked
) -> list[Document]:
    text = Text(
        "{traded} of these {lots} lots were traded. In all, {all_traded} of {all_lots} were.",
        traded=remedy.traded_lots,
        lots=remedy.lots,
        all_traded=auction.traded_lots,
        all_lots=auction.lots,
    )
    cost = charges.result + sum(one.proceeds - one.payment for one in allotments)
    terms = {"event": text, "account": remedy.defaulter, "amount": abs(cost)}
    text = (
        Text(
            "{event} For the price difference, further damages and the fee, {account} paid {amount} yuan.",
            **terms,
        )
        if cost >= 0
        else Text("{event} After any damages and the fee, {account} gained {amount} yuan.", **terms)
    )
    remedy.working = (*(line for one in allotments for line in one.working[1:]), *charges.working)
    cases.move(None, remedy, Remedy.State.SETTLED, text, tell=remedy.sides)
    facts = [
        (Text("Number"), Text("{number}: {news}", number=auction.number, news=auction.described)),
        (Text("Delivery"), f"{remedy.default.subject} · {remedy.number}"),
        (Text("Seller"), remedy.default.seller.label),
        (Text("Buyer"), remedy.default.buyer.label),
        (Text("Delivery price"), trimmed(remedy.price)),
        (Text("Outcome"), text),
        *((Text("{value}", value=one.number), _traded(one.lots, one.price)) for one in allotments),
    ]
    working = (*(line for one in allotments for line in one.working), *charges.working)
    title = Text("Result of the Procurement or Auction")
    return documents.sheet(
        remedy.exchange_id, remedy.number, "auction_result", title, remedy.sides, facts, working
    )


def _traded(lots: int, price: Decimal) -> Text:
    return Text("Traded: {lots} lots at {price}", lots=lots, price=trimmed(price))


def _pass_receipts(auction: Auction, allotments: list[Allotment], bidders: Iterable[Bidder]) -> None:
    owners = declarations.takers({one.buyer_id for one in allotments})
    receipts.split_off(
        [
            receipts.Reassignment(
                [(one.remedy if auction.selling else one.bidder).number], one.lots, one.number
            )
            for one in allotments
        ]
    )
    receipts.transfer([receipts.Transfer(one.number, one.lots, owners[one.buyer_id]) for one in allotments])
    receipts.release(one.number for one in bidders)


def _open_billings(auction: Auction, allotments: list[Allotment], rules: ContractRules, day: date) -> None:
    """Ask for the invoices. They pass through a defaulter that made up a difference (DCE 2013 176)."""
    billings = []
    for one in allotments:
        legs = [(one.number, one.seller_id, one.buyer_id, one.payment)]
        if one.proceeds != one.payment and not one.remedy.for_overseas_buyer:
            legs = [
                (one.number, one.seller_id, one.remedy.defaulter, one.proceeds),
                (one.number + Billing.ONWARD, one.remedy.defaulter, one.buyer_id, one.payment),
            ]
        for number, *sale in legs:
            billings += billing.unsaved(number, one.get_absolute_url(), auction.contract, *sale)  # type: ignore[arg-type]
    for row in billings:
        row.retained = True
    billing.open_all(billings, rules, day, period="auction_invoice_trading_days")


def _publish(
    auction: Auction, trades: list[Trade], allotments: list[Allotment], bidders: Iterable[Bidder]
) -> None:
    by_price: Counter[Decimal] = Counter()
    for trade in trades:
        by_price[trade.price] += trade.lots
    auction.working += tuple(Line(_traded(lots, price), "DCE 2013 173") for price, lots in by_price.items())
    for one in allotments:
        pair = Text(
            "Member {seller} sold member {buyer} {lots} lots at {place}.",
            seller=member_of(one.seller_id),
            buyer=member_of(one.buyer_id),
            lots=one.lots,
            place=one.place_id,
        )
        auction.working += (Line(pair, "DCE 2013 175"),)
        cases.note(None, one, "allotted", _traded(one.lots, one.price), tell=[one.bidder.member])
    for bidder in bidders:
        won = sum(trade.lots for trade in trades if trade.bidder == bidder.pk)
        text = Text("{lots} lots were traded. The rest of what was put up has gone back.", lots=won)
        cases.move(None, bidder, Bidder.State.RELEASED, text, tell=[bidder.member])
    cases.close_deadlines([auction.number], Todo.State.LAPSED)
    text = Text("{traded} of {lots} lots were traded.", traded=auction.traded_lots, lots=auction.lots)
    cases.move(None, auction, Auction.State.SETTLED, text)


@receiver(billing.settled)
def _complete(numbers: Iterable[str], **_: Any) -> None:
    Allotment.objects.all_numbered(numbers).update(state=Allotment.State.COMPLETE)
