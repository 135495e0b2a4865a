"""The mornings' warnings of positions that will cost a fine or damages (DCE 2013 4, Delivery 22, ZCE 6)."""

from collections import Counter
from datetime import date, datetime
from decimal import Decimal

from django.urls import reverse

from delivery.core import offers, stakes
from delivery.processes.one_off.handing_in import usable_lots
from portal.core import clock, market, todos
from portal.models import Account, Client, Contract, Todo, member_of
from rulebook import barred, positions
from rulebook.charges import with_sequel
from rulebook.contracts import ContractRules
from rulebook.positions import LONG, SHORT
from rulebook.text import Text

BARRED = "barred"
LACKS_RECEIPTS = "lacks_receipts"


def _warning(
    kind: str,
    contract: Contract,
    code: str,
    title: Text,
    consequence: Text,
    due_at: datetime,
    amount: Decimal | None,
) -> Todo:
    return Todo(
        exchange_id=contract.exchange_id,
        party_id=member_of(code),
        kind=kind,
        subject=f"{contract.code} {code}",
        title=title,
        consequence=consequence,
        due_at=due_at,
        amount=amount,
        url=f"{reverse('positions')}?q={code}",
    )


def _replace(kind: str, contract: Contract, warnings: list[Todo]) -> Text:
    now = clock.now()
    warnings = [one for one in warnings if one.due_at and one.due_at > now]
    todos.replace(kind, f"{contract.code} ", warnings)
    return Text("Clients warned: {count}.", count=len(warnings))


def _barred_lots(contract: Contract, rules: ContractRules, day: date, clients: set[str]) -> Counter[str]:
    """Count the lots that each client may not deliver. Before the delivery month, all those of `clients` do."""
    gross = market.as_rule_positions(market.current_positions(contract, day))
    net = rules.net(gross, offers.opted_out(contract, rules))
    lots = Counter[str]()
    if day < rules.code.first_day:
        net = [
            *(one for one in net if one.code not in clients),
            *(one for one in gross if one.code in clients),
        ]
    for side in (LONG, SHORT):
        for code, held in positions.by_code(net, side).items():
            lots[code] += barred.barred_lots(rules, positions.total_lots(held), individual=code in clients)
    return +lots


def warn_of_barred_positions(contract: Contract, rules: ContractRules, day: date) -> Text:
    clients = market.barred_codes(contract, rules, day)
    price = stakes.last_price(contract, day)
    accounts = Account.objects.filter(pk__in=clients, client__kind=Client.Kind.INDIVIDUAL)
    individuals = set(accounts.values_list("pk", flat=True))
    closes_out = barred.closes_out(rules)
    warnings = []
    for code, lots in sorted(_barred_lots(contract, rules, day, clients).items()):
        cost, amount = stakes.estimate(
            rules, "barred_fine_share" if closes_out else "damages_share", price, lots
        )
        if closes_out:
            consequence = Text(
                "Lots still open at the last close are closed out, with a fine of {cost}.", cost=cost
            )
        else:
            consequence = Text(
                "If the lots are open at the last close, your firm must deliver them itself, or default "
                "and pay {cost}.",
                cost=cost,
            )
            consequence = with_sequel(rules, consequence)
        if code in individuals:
            consequence = Text(
                "In the delivery month the exchange may close these lots by force. {consequence}",
                consequence=consequence,
            )
        early = day < rules.code.first_day and (code in clients or rules.has_rule("odd_lots_leave_early"))
        title = Text(
            "Close {lots} lots of {contract} that {account} may not deliver",
            lots=lots,
            contract=contract.code,
            account=code,
        )
        due_at = rules.moment(rules.month_before[-1] if early else rules.timetable.last_trading_day)
        warnings.append(_warning(BARRED, contract, code, title, consequence, due_at, amount))
    return _replace(BARRED, contract, warnings)


def undeclared(contract: Contract, rules: ContractRules, day: date) -> Counter[str]:
    """Count the whole units that each seller who may deliver has yet to declare."""
    clients = market.barred_codes(contract, rules, day)
    unit = rules.unit_lots
    shorts = offers.net_by_account(contract, day, SHORT)
    owed = Counter({code: lots // unit * unit for code, lots in shorts.items() if code not in clients})
    return owed - offers.declared_lots(offers.standing(contract))


def warn_of_missing_receipts(contract: Contract, rules: ContractRules, day: date, owed: Counter[str]) -> Text:
    """Warn sellers that lack goods. They can close their lots only until the last trading day."""
    free = usable_lots(owed, contract, rules)
    price = stakes.last_price(contract, day)
    last = rules.timetable.last_trading_day
    unit = rules.unit_lots
    warnings = []
    due_at = rules.moment(last)
    if rules.has_rule("last_day_selection") and clock.now() < rules.moment(last, "publication_time"):
        due_at = rules.moment(last, "publication_time")
    for code, lots in sorted(owed.items()):
        # A delivery unit cannot be made up from several places.
        if (lacking := lots - sum(here // unit * unit for here in free[code].values())) <= 0:
            continue
        cost, amount = stakes.estimate(rules, "damages_share", price, lacking)
        consequence = (
            Text("The lots without goods default, and cost {cost}.", cost=cost)
            if rules.has_rule("match_on_last_trading_day")
            else Text(
                "Lots still open at the last close must be delivered. Those for which no receipts are then "
                "handed in on time default, and cost {cost}.",
                cost=cost,
            )
        )
        title = Text(
            "Get goods for {lots} lots of {contract} that {account} is short, or close them",
            lots=lacking,
            contract=contract.code,
            account=code,
        )
        warnings.append(
            _warning(LACKS_RECEIPTS, contract, code, title, with_sequel(rules, consequence), due_at, amount)
        )
    return _replace(LACKS_RECEIPTS, contract, warnings)


def end(contract: Contract, rules: ContractRules, day: date) -> None:
    """Close the warnings at the last close, before the positions are cleared."""
    left = _barred_lots(contract, rules, day, market.barred_codes(contract, rules, day))
    todos.close(BARRED, [f"{contract.code} {code}" for code in left], Todo.State.MISSED)
    todos.close_starting(BARRED, f"{contract.code} ")
    todos.close_starting(LACKS_RECEIPTS, f"{contract.code} ", Todo.State.LAPSED)
