"""The step of the close that ends unanswered choices, announces auctions, and settles them (DCE 2013 167-181)."""

from collections import Counter, defaultdict
from datetime import date
from decimal import Decimal

from delivery.models import Auction, Remedy
from delivery.processes.auctions import choices, results
from portal.core import cases, steps
from portal.core.rules import Rulebook
from portal.models import Contract, Party
from rulebook import auctions
from rulebook.contracts import ContractRules
from rulebook.text import Text, trimmed
from rulebook.working import Line


def run(contract: Contract, rules: ContractRules, day: date) -> Text:
    rows = Remedy.objects.filter(default__contract=contract, state__in=Remedy.STANDING)
    standing = list(rows.select_related("default__delivery", "default__contract").order_by("pk"))
    if not standing:
        return Text("No default is open.")
    choosing = [one for one in standing if one.state == Remedy.State.CHOOSING]
    if silent := [one for one in choosing if one.choose_by <= rules.moment(day)]:
        choices.end_unanswered(silent, day)

    rulebook = Rulebook(day)
    groups: dict[bool, list[Remedy]] = defaultdict(list)
    if day > rules.timetable.last_delivery_day and len(silent) == len(choosing):
        for one in standing:
            if one.state == Remedy.State.GOING_ON and not one.auction_id:
                groups[one.selling].append(one)
    for remedies in groups.values():
        _announce(contract, rulebook, day, remedies)

    unsettled = Auction.objects.filter(contract=contract).exclude(state=Auction.State.SETTLED)
    due = list(unsettled.filter(day__lte=day).order_by("pk"))
    for auction in due:
        results.settle(auction, [one for one in standing if one.auction_id == auction.pk], rulebook, day)
    return Text(
        "Ended with no choice: {silent}. Announced: {announced}. Settled: {settled}.",
        silent=len(silent),
        announced=len(groups),
        settled=len(due),
    )


def _goods(remedies: list[Remedy]) -> list[Line]:
    lots: Counter[tuple[str, Decimal]] = Counter()
    for remedy in remedies:
        if (delivery := remedy.default.delivery) and delivery.place_id:
            lots[delivery.place_id, delivery.premium] += remedy.lots
    return [
        Line(
            Text(
                "{lots} lots at {place}, premium {premium}", lots=count, place=place, premium=trimmed(premium)
            )
        )
        for (place, premium), count in sorted(lots.items())
    ]


def _announce(contract: Contract, rulebook: Rulebook, day: date, remedies: list[Remedy]) -> None:
    """Announce one auction for these remedies, with a day's notice even where the close was held up.

    Rolling defaults have delivery prices of their own. Opening from the highest keeps the limit for all of them.
    The auction keeps that default's agreed figures too, and only its day goes by today's rules.
    """
    highest = max(remedies, key=lambda one: one.price)
    agreed = highest.rules(rulebook)
    rules = rulebook.of(contract)
    opening = auctions.opening_price(agreed, highest.price, selling=highest.selling)
    quoted = Line(
        Text("Prices are for goods at a benchmark warehouse. The place's premium is added."), "DCE 2013 169"
    )
    auction = Auction.objects.create(
        exchange_id=contract.exchange_id,
        contract=contract,
        agreed_settings=dict(agreed.settings),
        kind=Auction.Kind.AUCTION if highest.selling else Auction.Kind.PROCUREMENT,
        day=max(
            rules.days_after(rules.timetable.last_delivery_day, "auction_trading_days"),
            rules.calendar.add_trading_days(max(day, steps.day_reached(contract.exchange_id)), 1),
        ),
        lots=sum(one.lots for one in remedies),
        delivery_price=highest.price,
        opening_price=opening.result,
        price=opening.result,
        working=(*_goods(remedies), *opening.working, quoted),
    )
    text = Text("Announced: {auction}", auction=auction.described)
    ends = rules.moment(auction.day)
    for remedy in remedies:
        remedy.auction = auction
        remedy.save()
        cases.note(None, remedy, "announced", text, tell=remedy.sides)
    no_part = Text("Your clients take no part. That costs nothing.")
    invitations = [
        cases.todo(auction, member, "page", text, no_part, ends, optional=True)
        for member in Party.objects.filter(kind=Party.Kind.MEMBER).values_list("pk", flat=True)
    ]
    preside = cases.todo(
        auction,
        auction.exchange_id,
        "page",
        Text("Run the auction: {auction}", auction=auction.described),
        Text("The close ends the bidding, and settles the orders that stand then."),
        ends,
    )
    cases.note(None, auction, "announced", text, preside, *invitations)
