"""The close of the last trading day (Delivery 20-21, DCE 2013 article 4)."""

from collections import Counter, defaultdict
from datetime import date
from decimal import Decimal

from django.urls import reverse

from delivery.core import announcing, bonded, declarations, defaults, offers
from delivery.core.cash import charge_commission, obligation_purse
from delivery.models import Default, Expiry, Obligation
from delivery.processes.one_off import warnings
from delivery.processes.one_off.handing_in import ask_for_receipts
from invoicing.ledger import close_outs
from invoicing.ledger.journal import Journal, Purse
from invoicing.models import Kind, Pot
from portal import db
from portal.core import audit, market, steps, todos
from portal.core.rules import Rulebook
from portal.market import books
from portal.models import Contract, Todo
from rulebook import barred, payments, positions, prices
from rulebook.charges import Breach
from rulebook.contracts import ONE_OFF, ContractRules
from rulebook.positions import LONG, SHORT, Position
from rulebook.text import Text
from rulebook.working import ZERO


def expire(contract: Contract, rules: ContractRules, day: date) -> Text:
    last_day = rules.timetable.last_trading_day
    latest = market.latest_books(day).filter(contract=contract).first()
    book = books.use_book(contract, max(last_day, latest.day) if latest else last_day)
    gross = market.as_rule_positions(book.positions.all())
    warnings.end(contract, rules, day)
    declarations.lapse(list(offers.standing(contract).exclude(process=ONE_OFF)))
    rules = _fix_dates(contract, rules, day)
    if not gross:
        declarations.lapse(list(offers.standing(contract)))
        return Text("No positions were open.")
    price = prices.one_off_price(rules, books.use_quotes(contract, prices.price_period(rules)))
    Expiry.objects.create(contract=contract, day=day, price=price.result, working=price.working)
    bonded.publish_if_possible(contract, ONE_OFF, day, price)

    journal = Journal(contract.exchange_id, day)
    net = rules.net(gross, offers.opted_out(contract, rules))
    forced = _close_out_barred(contract, rules, net, price.result, journal)
    obligations = db.insert(_obligations(contract, rules, net, forced, price.result))
    for row in obligations:
        kind = Kind.ADVANCE if row.side == LONG else Kind.DELIVERY_MARGIN
        margin = payments.margin(rules, price.result, row.lots)
        journal.move(
            kind, Purse.of(row.account_id, Pot.TRADING_MARGIN), obligation_purse(row), margin, row.number
        )
        charge_commission(journal, row.account_id, payments.commission(rules, row.lots), row.number)
    journal.post()
    _record_close_outs(contract, rules, day, price.result, gross, net)
    books.close_all_positions(book)
    if not rules.has_rule("match_on_last_trading_day"):
        ask_for_receipts(contract, rules)
    _ask_for_funds(contract, rules, obligations, price.result)
    report = Text(
        "Delivery price {price}. {lots} lots must be delivered; {forced} barred lots were closed out.",
        price=price.result,
        lots=sum(row.lots for row in obligations if row.side == LONG),
        forced=forced.total() // 2,
    )
    if contract.expired_on != last_day:
        report = Text(
            "{report} This close ran late, so receipts are now due on {day}.",
            report=report,
            day=rules.timetable.submission_day,
        )
    audit.record(None, "expired", contract.code, report)
    return report


def _record_close_outs(
    contract: Contract,
    rules: ContractRules,
    day: date,
    price: Decimal,
    gross: list[Position],
    net: list[Position],
) -> None:
    """Record the close-outs. Lots that offset within a member close at the settlement price (ZCE 73-74)."""
    if rules.has_rule("offsets_within_member"):
        settle = market.quotes(contract, [rules.timetable.last_trading_day])[0].settle
        close_outs.record(
            contract, rules, day, settle, [*gross, *(one._replace(lots=-one.lots) for one in net)]
        )
        gross = net
    close_outs.record(contract, rules, day, price, gross)


def _fix_dates(contract: Contract, rules: ContractRules, day: date) -> ContractRules:
    """Store the last trading day, so that no later change of the calendar moves it.

    Sellers cannot hand in receipts before this step. If it was held up, they still get their whole day.
    """
    contract.last_trading_day = rules.timetable.last_trading_day
    contract.expired_on = max(day, steps.day_reached(contract.exchange_id))
    if contract.last_delivery_day:
        contract.last_delivery_day = max(
            contract.last_delivery_day, rules.days_after(contract.expired_on, "last_delivery_trading_days")
        )
    contract.save()
    if rules.has_rule("match_on_last_trading_day"):
        # That day's steps may have been planned before its match moved there.
        for kind in ("last_day_stock", "submission", "one_off_match"):
            steps.schedule(kind, [contract], Rulebook(contract.expired_on))
    return Rulebook(day).of(contract)


def _close_out_barred(
    contract: Contract, rules: ContractRules, net: list[Position], price: Decimal, journal: Journal
) -> Counter[tuple[str, str]]:
    """Close out and fine the barred lots. Return the lots that each trading code has lost, by side."""
    closed: Counter[tuple[str, str]] = Counter()
    if not barred.closes_out(rules):
        return closed
    failures = []
    codes = market.barred_codes(contract, rules, journal.day)
    for one in barred.forced_close_outs(rules, net, codes, offers.responded_lots(contract)):
        fine = payments.share_of_value(rules, "barred_fine_share", price, one.lots)
        breach = Breach(Default.Cause.BARRED, one.buyer_barred, one.seller_barred, one.lots, fine)
        failures.append(defaults.from_breach(breach, contract, journal.day, one.buyer, one.seller))
        closed.update({(one.buyer, LONG): one.lots, (one.seller, SHORT): one.lots})
    defaults.enforce(contract, failures, journal)
    return closed


def _obligations(
    contract: Contract,
    rules: ContractRules,
    net: list[Position],
    forced: Counter[tuple[str, str]],
    price: Decimal,
) -> list[Obligation]:
    """List what each client must deliver or take: its oldest lots, since a forced close-out takes the newest."""
    return [
        Obligation(
            contract=contract,
            account_id=code,
            side=side,
            lots=lots,
            openings=[
                [position.opened.isoformat(), position.lots] for position in positions.oldest(held, lots)
            ],
            margin=payments.margin(rules, price, lots).result,
        )
        for side in (LONG, SHORT)
        for code, held in sorted(positions.by_code(net, side).items())
        if (lots := positions.total_lots(held) - forced[code, side])
    ]


def _ask_for_funds(
    contract: Contract, rules: ContractRules, obligations: list[Obligation], price: Decimal
) -> None:
    """Warn buyers of the payment. The match replaces the warning with the exact sum of each delivery."""
    owed: dict[str, Decimal] = defaultdict(lambda: ZERO)
    lots: Counter[str] = Counter()
    for row in obligations:
        if row.side == LONG:
            owed[row.member] += payments.contract_value(rules, price, row.lots).result - row.margin
            lots[row.member] += row.lots
    todos.open_all(
        Todo(
            exchange_id=contract.exchange_id,
            party_id=member,
            kind="prepare_funds",
            subject=contract.code,
            title=Text(
                "Prepare the funds for {contract}; premiums are added at the match", contract=contract.code
            ),
            consequence=announcing.cost_of_shortfall(rules, amount, price, lots[member]),
            due_at=rules.payment_time(rules.timetable.last_delivery_day),
            amount=amount,
            url=reverse("cash"),
        )
        for member, amount in owed.items()
        if amount > 0
    )
