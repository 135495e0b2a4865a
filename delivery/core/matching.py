"""From a sealed snapshot to deliveries. Every process comes through here."""

from collections import Counter, defaultdict
from datetime import date
from decimal import Decimal
from hashlib import sha256

from django.urls import reverse

from delivery.core import batches, bonded, invitations, offers, registry
from delivery.core.cash import buyers_purse, charge_commission, sellers_purse
from delivery.models import Declaration, Delivery, Intent, MatchRun
from invoicing.ledger.journal import Journal, Purse
from invoicing.models import Kind, Pot
from portal import db
from portal.core import steps, todos
from portal.market import books
from portal.models import Book, Contract, Todo, member_of
from rulebook import payments, positions, prices
from rulebook.contracts import ContractRules
from rulebook.errors import MissingInput
from rulebook.matching import MATCHER_VERSION, Match, Outcome, Snapshot, Stock, match
from rulebook.positions import LONG, SHORT, Position
from rulebook.text import Text
from rulebook.working import ZERO, Worked
from warehouses.goods import stock
from warehouses.models import Place
from warehouses.receipts import receipts


def as_run(outcome: Outcome, **fields: object) -> MatchRun:
    bounds = {name: getattr(outcome, name) for name in ("lower_bound", "place_pairs", "place_lower_bound")}
    return MatchRun(pairs=len(outcome.matches), **bounds, **fields)


def seal(
    contract: Contract, rules: ContractRules, snapshot: Snapshot, price: Worked, handover_day: date
) -> tuple[MatchRun, Outcome, list[Delivery]]:
    """Match the snapshot and store the run. Its deliveries are given unsaved."""
    outcome = match(snapshot)
    sealed = snapshot.sealed()
    run = as_run(
        outcome,
        contract=contract,
        process=snapshot.process,
        day=snapshot.day,
        snapshot=sealed,
        sha256=sha256(sealed.encode()).hexdigest(),
        matcher_version=MATCHER_VERSION,
        price=price.result,
    )
    run.save()
    premiums = stock.premiums(contract.product)
    deliveries = [
        _delivery(run, rules, one, price, premiums, handover_day)
        for one in (*outcome.matches, *outcome.shortfalls)
    ]
    return run, outcome, deliveries


def run_match(
    contract: Contract, rules: ContractRules, snapshot: Snapshot, price: Worked, handover_day: date
) -> tuple[MatchRun, list[Delivery]]:
    """Store a match of receipts with its deliveries, and keep each delivery's receipts frozen for it."""
    run, outcome, deliveries = seal(contract, rules, snapshot, price, handover_day)
    declarations = list(offers.accepted(contract, snapshot.day))
    _set_pay_days(deliveries, rules)
    deliveries = batches.priced(deliveries, declarations, rules, price)
    deliveries = db.insert(bonded.priced(deliveries, declarations, rules, price))
    _take_receipts(declarations, deliveries)
    _tell_of_lost_responses(run, snapshot, deliveries)
    intents = list(offers.filed_intents(contract, snapshot.day))
    for intent in intents:
        intent.outcome = outcome.intent_outcomes.get(intent.account_id, ())
    db.update_rows(intents, "outcome")
    return run, deliveries


def _tell_of_lost_responses(run: MatchRun, snapshot: Snapshot, deliveries: list[Delivery]) -> None:
    lost: Counter[str] = Counter()
    for response in snapshot.responses:
        lost[response.buyer] += response.lots
    for one in deliveries:
        lost[one.buyer_id] -= one.lots
    todos.open_all(
        todos.notice(
            run.contract.exchange_id,
            member_of(code),
            "response_lost",
            f"{run.number} {code}",
            Text(
                "{lots} lots of {contract} that {account} took were not matched, as a side no longer held them.",
                lots=lots,
                contract=run.contract_id,
                account=code,
            ),
            reverse("responses"),
        )
        for code, lots in (+lost).items()
    )


def _delivery(
    run: MatchRun,
    rules: ContractRules,
    one: Match,
    price: Worked,
    premiums: dict[str, Decimal],
    handover_day: date,
) -> Delivery:
    place, in_bond = one.stock or (None, False)
    if place and place not in premiums:
        raise MissingInput(
            Text("{place} is not designated for {product}.", place=place, product=rules.code.product.name)
        )
    premium = premiums[place] if place else ZERO
    payment = payments.payment(rules, price.result, premium, one.lots)
    return Delivery(
        run=run,
        contract=run.contract,
        process=run.process,
        seller_id=one.seller,
        buyer_id=one.buyer,
        place_id=place,
        bonded=in_bond,
        lots=one.lots,
        price=price.result,
        premium=premium,
        payment=payment.result,
        working=price.working + payment.working,
        reasons=one.reasons,
        matching_day=run.day,
        handover_day=handover_day,
        agreed_settings=dict(rules.settings),
    )


def deferred_kinds(rules: ContractRules) -> list[str]:
    """List the kinds of place whose seller leaves its margin, and is paid after the handover (Delivery 13, Egg 17)."""
    receipts_too = rules.parameters.get("deferred_receipt_kinds")
    return [Place.Kind.SITE, *(receipts_too.value if receipts_too else ())]


def _set_pay_days(deliveries: list[Delivery], rules: ContractRules) -> None:
    places = Place.objects.filter(pk__in={one.place_id for one in deliveries}, kind__in=deferred_kinds(rules))
    kinds = dict(places.values_list("pk", "kind"))
    for one in deliveries:
        if one.place_id in kinds:
            one.fot = kinds[one.place_id] == Place.Kind.SITE
            one.pay_day = rules.days_after(
                one.handover_day, "fot_payment_trading_days" if one.fot else "objection_trading_days"
            )


def _take_receipts(declarations: list[Declaration], deliveries: list[Delivery]) -> None:
    holds: dict[tuple[str, Stock | None], list[str]] = defaultdict(list)
    for declaration in declarations:
        holds[declaration.account_id, declaration.stock].append(declaration.number)
    orders = []
    taken: Counter[tuple[str, Stock | None]] = Counter()
    for one in deliveries:
        taken[one.seller_id, one.stock] += one.lots
        for hold, batch, lots in one.sources:
            orders.append(receipts.Reassignment([hold], lots, one.number, [batch]))
        if one.place_id and not (one.fot or one.sources):
            orders.append(receipts.Reassignment(holds[one.seller_id, one.stock], one.lots, one.number))
    receipts.reassign([declaration.number for declaration in declarations], orders)
    for declaration in declarations:
        key = declaration.account_id, declaration.stock
        declaration.state = Declaration.State.MATCHED if taken[key] > 0 else Declaration.State.UNMATCHED
        taken[key] -= declaration.lots
    db.update_rows(declarations, "state")


def counted_from(contract: Contract, rules: ContractRules, day: date) -> date:
    """Give the day that deadlines count from: the matching day, or a later one if the match was held up."""
    reached = steps.day_reached(contract.exchange_id)
    if reached <= day:
        return day
    # A payment in the morning has no part of its own day.
    return reached if rules.has_rule("payment_deadline") else rules.calendar.add_trading_days(reached, -1)


def reduce_positions(book: Book, held: list[Position], deliveries: list[Delivery]) -> list[Position]:
    """Take the delivered lots off each side's position, oldest first, and give those lots."""
    delivered: Counter[tuple[str, str]] = Counter()
    for one in deliveries:
        delivered[one.buyer_id, LONG] += one.lots
        delivered[one.seller_id, SHORT] += one.lots
    sides = {side: positions.by_code(held, side) for side in (LONG, SHORT)}
    closed = [
        position
        for (code, side), lots in delivered.items()
        for position in positions.oldest(sides[side][code], lots)
    ]
    books.reduce_positions(
        book, {(position.code, position.side, position.opened): position.lots for position in closed}
    )
    return closed


def price_of_day(contract: Contract, rules: ContractRules, day: date) -> Worked:
    if rules.has_rule("mean_price_trading_days"):
        return prices.mean_price(rules, books.use_quotes(contract, prices.mean_period(rules, day)), day)
    return prices.rolling_price(rules, day, books.use_quotes(contract, [day])[0].settle)


def take_margins(
    contract: Contract, rules: ContractRules, day: date, deliveries: list[Delivery], rate: str = "margin_rate"
) -> Journal:
    """Take the margins out of the clearing system, charge both sides' commission, and give the posted journal."""
    journal = Journal(contract.exchange_id, day)
    for one in deliveries:
        margin = payments.share_of_value(rules, rate, one.run.price, one.lots)
        commission = payments.commission(rules, one.lots)
        keeps_margin = one.pay_day or not registry.maker_of(one).by_receipts
        journal.move(
            Kind.ADVANCE, Purse.of(one.buyer_id, Pot.TRADING_MARGIN), buyers_purse(one), margin, one.number
        )
        journal.move(
            Kind.DELIVERY_MARGIN if keeps_margin else Kind.MARGIN_REFUND,
            Purse.of(one.seller_id, Pot.TRADING_MARGIN),
            sellers_purse(one) if keeps_margin else Purse.of(one.seller_id),
            margin,
            one.number,
        )
        for code in (one.buyer_id, one.seller_id):
            charge_commission(journal, code, commission, one.number)
    journal.post()
    return journal


def end_day(contract: Contract, day: date) -> None:
    """End the intents and the invitations that were for this day's match."""
    offers.filed_intents(contract, day).update(state=Intent.State.ENDED)
    todos.close(
        [invitations.DECLARE, invitations.INTEND], [invitations.subject(contract, day)], Todo.State.LAPSED
    )
