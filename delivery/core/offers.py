"""What stands to be matched, and who may still add to it."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from datetime import date, datetime
from functools import lru_cache

from django.db.models import Q, QuerySet, Sum

from delivery.models import Declaration, Intent, Obligation, OptOut, Response
from portal import db
from portal.core import market
from portal.core.rules import Rulebook
from portal.models import Account, Client, Contract, Position, member_of
from portal.models.base import trading_codes_of
from rulebook import matching, positions
from rulebook.contracts import ONE_OFF, ROLLING, ContractRules, rules_for_stored
from rulebook.matching import Snapshot, Stock
from warehouses.models import Designation, Place


def standing(contract: Contract) -> QuerySet[Declaration]:
    return Declaration.objects.filter(contract=contract, state__in=Declaration.STANDING)


def declared_lots(declarations: QuerySet[Declaration]) -> Counter[str]:
    return Counter(dict(declarations.values_list("account").annotate(total=Sum("lots"))))


def published_stock(contract: Contract, day: date) -> dict[Stock, int]:
    rows = Declaration.objects.filter(contract=contract, day=day, state=Declaration.State.PUBLISHED)
    totals = rows.values_list("place", "bonded").annotate(total=Sum("lots")).order_by("place_id", "bonded")
    return {Stock(place, bonded): lots for place, bonded, lots in totals}


def declaration_deadline(rules: ContractRules, day: date) -> datetime:
    name = "publication_time" if is_last_day(rules, day) else "declaration_deadline"
    return min(rules.moment(day, name), rules.moment(day))


def designated_places(product: str) -> set[str]:
    return set(Designation.objects.filter(product=product).values_list("place", flat=True))


def fot_rule(process: str) -> str:
    """Name the rule that lets this process deliver free on truck."""
    return "fot_in_rolling" if process == ROLLING else "fot_in_one_off"


def sites(rules: ContractRules, process: str) -> list[Place]:
    """List the sites at which goods can be offered for this process without receipts."""
    if not rules.value(fot_rule(process)):
        return []
    return list(Place.objects.filter(kind=Place.Kind.SITE, designations__product=rules.code.product.code))


def is_last_day(rules: ContractRules, day: date) -> bool:
    """Whether sellers declare today for a one-off match at this close (ZCE 73-74)."""
    return rules.has_rule("match_on_last_trading_day") and day == rules.timetable.last_trading_day


def intent_places(rules: ContractRules, day: date) -> str:
    """Say which places an intent for this day's match names: `published`, `designated` or `no_place`."""
    return str(rules.value("rolling_intents")) if rules.is_rolling_day(day) else "published"


def intent_stock(contract: Contract, rules: ContractRules, day: date) -> dict[Stock, int | None]:
    """Give what an intent can name, with the lots there where they have been published."""
    places = intent_places(rules, day)
    if places == "published":
        return dict(published_stock(contract, day))
    designated = Designation.objects.filter(
        product=contract.product, place__kind__in=rules.value("receipt_kinds")
    )
    codes = designated.values_list("place", flat=True) if places == "designated" else []
    return {Stock(code, False): None for code in codes}


def open_obligations(contract: Contract) -> QuerySet[Obligation]:
    return Obligation.objects.filter(contract=contract, state=Obligation.State.OPEN)


def opted_out(contract: Contract, rules: ContractRules) -> list[str]:
    """List the trading codes whose long and short lots do not offset at the last close."""
    filed = OptOut.objects.filter(contract=contract, state=OptOut.State.FILED)
    return list(filed.values_list("account", flat=True)) if rules.has_rule("offset_opt_out") else []


def lock_responses(contract: str) -> None:
    """Make whatever binds a contract's lots take turns, so that no lot is bound twice."""
    db.lock(f"responses {contract}")


def responded_lots(contract: Contract) -> Counter[tuple[str, str]]:
    """Count the lots that responses have bound for the next match, by trading code and side."""
    bound: Counter[tuple[str, str]] = Counter()
    rows = Response.objects.filter(declaration__in=standing(contract))
    for buyer, seller, lots in rows.values_list("account", "declaration__account", "lots"):
        bound.update({(buyer, positions.LONG): lots, (seller, positions.SHORT): lots})
    return bound


def _net(
    contract: Contract, side: str, rows: QuerySet[Position], obliged: QuerySet[Obligation]
) -> dict[str, int]:
    rules = rules_for_stored(contract.code, contract.edition)
    net = positions.by_code(rules.net(market.as_rule_positions(rows), opted_out(contract, rules)), side)
    lots = {code: positions.total_lots(held) for code, held in net.items()}
    return lots | dict(obliged.filter(side=side).values_list("account", "lots"))


def net_by_account(contract: Contract, day: date, side: str) -> dict[str, int]:
    """Give each trading code's net position before expiry, and its obligation after it."""
    return _net(contract, side, market.current_positions(contract, day), open_obligations(contract))


def _net_between(contract: Contract, day: date, side: str, first: str, last: str) -> dict[str, int]:
    """Give the net lots of these trading codes. What their clients hold at other members counts too."""
    clients = Account.objects.filter(code__range=(first, last)).values("client")
    rows = market.current_positions(contract, day).filter(account__client__in=clients)
    net = _net(contract, side, rows, open_obligations(contract).filter(account__code__range=(first, last)))
    return {code: lots for code, lots in net.items() if first <= code <= last}


def net_at_member(member: str, contract: Contract, day: date, side: str) -> dict[str, int]:
    return _net_between(contract, day, side, *trading_codes_of(member))


def before_expiry(exchange: str, day: date) -> list[Contract]:
    """List the contracts whose delivery month has begun and whose last close has yet to run."""
    return list(Contract.objects.filter(exchange=exchange, month__lte=day, expired_on=None))


def net_in_each(
    member: str, contracts: list[Contract], rulebook: Rulebook, day: date, side: str
) -> Iterator[tuple[Contract, str, int]]:
    """Give the net lots of a member's trading codes in contracts that have not expired, in a few queries."""
    books = dict(market.latest_books(day).filter(contract__in=contracts).values_list("contract", "pk"))
    clients = Account.objects.filter(member=member).values("client")
    held = market.positions_by_book(
        Position.objects.filter(book__in=books.values(), account__client__in=clients)
    )
    for contract in (one for one in contracts if one.pk in books):
        rules = rulebook.of(contract)
        net = rules.net(held[books[contract.pk]], opted_out(contract, rules))
        for code, lots in sorted(positions.by_code(net, side).items()):
            if member_of(code) == member:
                yield contract, code, positions.total_lots(lots)


def net_lots(account: Account, contract: Contract, day: date, side: str) -> int:
    return _net_between(contract, day, side, account.pk, account.pk).get(account.pk, 0)


def contracts_held(member: str, day: date, side: str) -> set[str]:
    """Give the contracts in which the member's clients have lots on that side."""
    own = Q(side=side, account__code__range=trading_codes_of(member))
    held = Position.objects.filter(own, book__in=market.latest_books(day), lots__gt=0)
    obliged = Obligation.objects.filter(own, state=Obligation.State.OPEN)
    return set(
        held.values_list("book__contract", flat=True).union(obliged.values_list("contract", flat=True))
    )


def accepted(contract: Contract, day: date) -> QuerySet[Declaration]:
    return standing(contract).filter(day=day).exclude(state__in=Declaration.UNACCEPTED).order_by("pk")


def rolling_positions(rows: QuerySet[Position], rules: ContractRules) -> list[positions.Position]:
    """List the positions that a match may choose. Individuals may not take delivery (DCE 2013 article 4)."""
    return market.as_rule_positions(rows.exclude(market.barred_clients(rules)))


def obliged_positions(contract: Contract) -> list[positions.Position]:
    overseas = Client.Kind.OVERSEAS.value
    return [
        positions.Position(code, side, date.fromisoformat(opened), lots, kind == overseas)
        for code, side, openings, kind in open_obligations(contract).values_list(
            "account", "side", "openings", "account__client__kind"
        )
        for opened, lots in openings
    ]


def filed_intents(contract: Contract, day: date) -> QuerySet[Intent]:
    return Intent.objects.filter(contract=contract, day=day, state=Intent.State.FILED)


def snapshot(
    contract: Contract, rules: ContractRules, day: date, process: str, held: list[positions.Position]
) -> Snapshot:
    offers = list(accepted(contract, day).values_list("account", "place", "bonded", "lots"))
    intents = list(filed_intents(contract, day))
    sealed = Snapshot(
        contract=contract.code,
        edition=rules.edition.name,
        process=process,
        day=day,
        unit_lots=rules.unit_lots,
        offers=tuple(
            matching.Offer(seller, Stock(place, bonded), lots) for seller, place, bonded, lots in offers
        ),
        positions=tuple(held),
        intents=tuple(
            matching.Intent(row.account_id, row.first, row.second, row.lots, row.filed_at) for row in intents
        ),
    )
    if not rules.takes_responses:
        return sealed
    responses = Response.objects.filter(declaration__in=accepted(contract, day)).select_related("declaration")
    return replace(
        sealed,
        responses=tuple(
            matching.Response(
                row.account_id, row.declaration.account_id, row.declaration.stock, row.lots, turn
            )
            for turn, row in enumerate(responses.order_by("pk"), 1)
        ),
        board=tuple(set(accepted(contract, day).filter(fot=True).values_list("place", flat=True))),
        opted_out=tuple(opted_out(contract, rules)) if process == ONE_OFF else (),
    )


# Each page of a preview asks again, and a hard match can take seconds.
kept_match = lru_cache(maxsize=8)(matching.match)


def preview(contract: Contract, rules: ContractRules, today: date) -> tuple[Snapshot, matching.Outcome]:
    """Run the next match as it would come out now. Nothing is stored."""
    if held := obliged_positions(contract):
        sealed = snapshot(contract, rules, rules.timetable.matching_day, ONE_OFF, held)
    else:
        held = rolling_positions(market.current_positions(contract, today), rules)
        sealed = snapshot(contract, rules, today, ONE_OFF if is_last_day(rules, today) else ROLLING, held)
    return sealed, kept_match(sealed)
