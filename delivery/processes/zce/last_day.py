"""The last trading day: the warnings, the publication, and the goods for the match (ZCE 73-74)."""

from collections import Counter
from collections.abc import Iterable
from datetime import date

from django.db.models import Sum

from delivery.core import declarations, invitations, offers
from delivery.models import Declaration
from delivery.processes.one_off import handing_in, warnings
from delivery.processes.zce import opt_outs, responses
from portal.core import todos
from portal.models import Account, Contract, Todo
from rulebook.contracts import ONE_OFF, ContractRules
from rulebook.matching import Stock
from rulebook.positions import SHORT
from rulebook.text import Text

State = Declaration.State


def warn_sellers(contract: Contract, rules: ContractRules, day: date) -> Text:
    """Warn sellers that lack receipts. On the day of a last match, also invite their choices."""
    owed = warnings.undeclared(contract, rules, day)
    if offers.is_last_day(rules, day):
        title = Text("Choose the goods for the last match of {contract}", contract=contract.code)
        consequence = Text(
            "At the close the exchange takes any of the client's free receipts. That costs nothing, but lots "
            "that they do not cover are in default."
        )
        invitations.invite_sellers(contract, rules, day, owed, title, consequence)
        opt_outs.invite(contract, rules, day)
    return warnings.warn_of_missing_receipts(contract, rules, day, owed)


def _put_up(
    contract: Contract, rules: ContractRules, day: date, rows: Iterable[tuple[str, Stock, int]]
) -> int:
    rows = [(code, stock, whole) for code, stock, lots in rows if (whole := lots - lots % rules.unit_lots)]
    accounts = Account.objects.select_related("client").in_bulk({code for code, _, _ in rows})
    terms = {"contract": contract, "process": ONE_OFF, "day": day, "state": State.APPROVED, "automatic": True}
    if made := [
        Declaration(account=accounts[code], place_id=place, bonded=bonded, lots=lots, **terms)
        for code, (place, bonded), lots in rows
    ]:
        declarations.file_all(None, contract, rules, made)
    return sum(one.lots for one in made)


def publish(contract: Contract, rules: ContractRules, day: date) -> Text:
    """Publish the sellers' goods, with every free receipt of those that have not named enough."""
    free = handing_in.usable_lots(warnings.undeclared(contract, rules, day), contract, rules)
    rows = ((code, *row) for code, lots in sorted(free.items()) for row in sorted(lots.items()))
    _put_up(contract, rules, day, rows)
    offers.standing(contract).filter(process=ONE_OFF).update(state=State.PUBLISHED)
    return invitations.turn_to_buyers(contract, rules, day, invitations.invite_responses)


def take_stock(contract: Contract, rules: ContractRules, day: date) -> Text:
    """Bring each seller's goods to what it owes: those that buyers took, those on board, its choice, then any."""
    owed = Counter(dict(offers.open_obligations(contract).filter(side=SHORT).values_list("account", "lots")))
    standing = offers.standing(contract).annotate(taken=Sum("responses__lots", default=0))
    rows = list(standing.order_by("-fot", "automatic", "pk"))
    kept: dict[Declaration, int] = dict.fromkeys(rows, 0)
    for one, wanted in (
        *((one, one.taken) for one in rows),
        *((one, one.lots - one.taken) for one in rows if not one.automatic),
    ):
        lots = min(wanted, owed[one.account_id])
        kept[one] += lots
        owed[one.account_id] -= lots
    responses.cut_down(kept, rules)
    choices = handing_in.choices(contract, rules)
    taken = _put_up(
        contract, rules, day, ((one.account.pk, one.stock, one.suggested) for one in choices if one.stock)
    )
    todos.close_starting("may_opt_out", f"{contract.code} ", Todo.State.LAPSED)
    return Text("Lots taken from sellers' free receipts: {lots}.", lots=taken)
