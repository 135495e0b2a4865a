"""The steps of a rolling day: the opening, the publication, and the match (Delivery 11-14, Clearing 66)."""

from collections import Counter
from datetime import date

from django.db.models import Q
from django.urls import reverse

from delivery.fot.offers import sites
from delivery.models import Ban, Declaration, Delivery
from delivery.selectors import offers
from delivery.selectors.cash import buyers_purse, sellers_purse
from delivery.services import bonded, declarations, invitations, matching
from invoicing.models import Kind, Pot
from invoicing.services import close_outs
from invoicing.services.ledger import Journal, Purse
from portal import db
from portal.models import Book, Contract, Todo, member_of
from portal.services import audit, market, steps, todos
from rulebook import payments, positions, prices
from rulebook.calendar import years_later
from rulebook.contracts import ROLLING, ContractRules
from rulebook.positions import LONG, SHORT, Position
from rulebook.text import Text
from warehouses.selectors import stock


def open_day(contract: Contract, rules: ContractRules, day: date) -> Text:
    shorts = offers.net_by_account(contract, day, SHORT)
    sellers = shorts if sites(rules, ROLLING) else stock.free_lots(shorts, contract.product)
    title = Text("Declare {contract} for today's rolling delivery", contract=contract.code)
    consequence = Text("Nothing of yours goes into today's match.")
    count = invitations.invite(
        invitations.DECLARE,
        "declare",
        contract,
        sellers,
        rules.moment(day, "declaration_deadline"),
        title,
        consequence,
    )
    return Text("Members that can declare: {count}.", count=count)


def publish(contract: Contract, rules: ContractRules, day: date) -> Text:
    offers.standing(contract).filter(day=day, state=Declaration.State.APPROVED).update(
        state=Declaration.State.PUBLISHED
    )
    todos.close(invitations.DECLARE, [invitations.subject(contract, day)], Todo.State.LAPSED)
    published = offers.published_stock(contract, day)
    if published:
        invitations.invite_buyers(contract, rules, day)
    return Text(
        "Lots published: {lots}. Places: {places}.", lots=sum(published.values()), places=len(published)
    )


def match(contract: Contract, rules: ContractRules, day: date) -> Text:
    # Those of an earlier day are left only if the market stayed closed on it.
    declarations.lapse(
        list(offers.standing(contract).filter(Q(day=day, state__in=Declaration.UNACCEPTED) | Q(day__lt=day)))
    )
    report = (
        _match(contract, rules, day)
        if offers.accepted(contract, day).exists()
        else Text("Nothing was declared.")
    )
    matching.end_day(contract, day)
    return report


def _match(contract: Contract, rules: ContractRules, day: date) -> Text:
    book = market.use_book(contract, day)
    price = prices.rolling_price(day, market.use_quotes(contract, [day])[0].settle)
    bonded.publish_if_possible(contract, ROLLING, day, price)
    snapshot = offers.snapshot(contract, rules, day, ROLLING, offers.rolling_positions(book.positions.all()))
    net = positions.offset(snapshot.positions)
    _ban_short_sellers(contract, rules, day, net)
    counted_from = _counted_from(contract, rules, day)
    run, deliveries = matching.run_match(
        contract, rules, snapshot, price, rules.days_after(counted_from, "rolling_handover_trading_days")
    )

    journal = Journal(contract.exchange_id, day)
    for one in deliveries:
        margin, commission = (
            payments.margin(rules, price.result, one.lots),
            payments.commission(rules, one.lots),
        )
        journal.move(
            Kind.ADVANCE, Purse.of(one.buyer_id, Pot.TRADING_MARGIN), buyers_purse(one), margin, one.number
        )
        journal.move(
            Kind.DELIVERY_MARGIN if one.pay_day else Kind.MARGIN_REFUND,
            Purse.of(one.seller_id, Pot.TRADING_MARGIN),
            sellers_purse(one) if one.pay_day else Purse.of(one.seller_id),
            margin,
            one.number,
        )
        for code in (one.buyer_id, one.seller_id):
            journal.move(
                Kind.COMMISSION, Purse.of(code), journal.exchanges(Pot.COMMISSIONS), commission, one.number
            )
    journal.post()
    close_outs.record(contract, rules, day, price.result, _reduce_positions(book, net, deliveries))
    return matching.announce(run, rules, deliveries, journal, counted_from)


def _counted_from(contract: Contract, rules: ContractRules, day: date) -> date:
    """Deadlines count from the matching day. If the match was held up, they still leave a whole trading day."""
    reached = steps.day_reached(contract.exchange_id)
    return rules.calendar.add_trading_days(reached, -1) if reached > day else day


def _reduce_positions(book: Book, net: list[Position], deliveries: list[Delivery]) -> list[Position]:
    """Each side delivers the oldest lots of its net position."""
    delivered: Counter[tuple[str, str]] = Counter()
    for one in deliveries:
        delivered[one.buyer_id, LONG] += one.lots
        delivered[one.seller_id, SHORT] += one.lots
    sides = {side: positions.by_code(net, side) for side in (LONG, SHORT)}
    closed = [
        position
        for (code, side), lots in delivered.items()
        for position in positions.oldest(sides[side][code], lots)
    ]
    market.reduce_positions(
        book, {(position.code, position.side, position.opened): position.lots for position in closed}
    )
    return closed


def _ban_short_sellers(contract: Contract, rules: ContractRules, day: date, net: list[Position]) -> None:
    shorts, ends = positions.by_code(net, SHORT), years_later(day, rules.value("ban_years"))
    texts = {
        code: Text(
            "{account} declared {declared} lots of {contract} but was net short {held} at the close. It "
            "may not declare this product before {ends}.",
            account=code,
            declared=declared,
            contract=contract.code,
            held=held,
            ends=ends,
        )
        for code, declared in sorted(offers.declared_lots(offers.accepted(contract, day).order_by()).items())
        if (held := positions.total_lots(shorts.get(code, []))) < declared
    }
    if texts:
        db.insert(
            [
                Ban(client_id=positions.client_number(code), product=contract.product, begins=day, ends=ends)
                for code in texts
            ]
        )
        subject = invitations.subject(contract, day)
        todos.open_all(
            todos.notice(
                contract.exchange_id,
                member_of(code),
                "ban",
                f"{subject} {code}",
                text,
                reverse("declarations"),
            )
            for code, text in texts.items()
        )
        audit.record_all(None, "banned", texts.items())
