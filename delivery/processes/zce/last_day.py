"""The last trading day: opting out of the offset, the publication, and the goods for the match (ZCE 73-74)."""

from collections import Counter
from collections.abc import Iterable
from datetime import date

from django.db import transaction
from django.db.models import Sum
from django.urls import reverse

from delivery.core import declarations, invitations, offers
from delivery.models import Declaration, OptOut
from delivery.processes.one_off import services as one_off
from delivery.processes.one_off import warnings
from delivery.processes.zce import responses
from portal.core import cases, clock, hours, market, todos
from portal.core.permissions import Permission, require
from portal.models import Account, Contract, Todo, User, member_of
from rulebook import positions
from rulebook.contracts import ONE_OFF, ContractRules
from rulebook.errors import Refusal
from rulebook.matching import Stock
from rulebook.positions import LONG, SHORT
from rulebook.text import Text

State = Declaration.State


def _require_last_day(contract: Contract, moment: hours.Moment) -> None:
    rules = moment.rulebook.of(contract)
    if not rules.has_rule("offset_opt_out"):
        text = Text("Long and short lots of {contract} always offset.", contract=contract.code)
        raise Refusal(text, article=rules.article("Delivery 23"), field="contract")
    if moment.business_day != (last := rules.timetable.last_trading_day):
        text = Text(
            "This is taken only between the last two closes of {contract}. The last is on {day}.",
            contract=contract.code,
            day=last,
        )
        raise Refusal(text, article=rules.article("Delivery 23"), field="contract")


@transaction.atomic
def opt_out(*, by: User, contract: Contract, account: Account) -> OptOut:
    require(by, Permission.DECLARE, account.member_id)
    _require_last_day(contract, hours.begin_by_day(contract.exchange_id))
    row, _ = OptOut.objects.get_or_create(
        exchange_id=contract.exchange_id, contract=contract, account=account
    )
    todos.close("may_opt_out", [f"{contract.code} {account.pk}"])
    text = Text(
        "The long and short lots of {account} in {contract} will both be delivered.",
        account=account.pk,
        contract=contract.code,
    )
    cases.move(by, row, OptOut.State.FILED, text)
    return row


def require_may_opt_in(row: OptOut, moment: hours.Moment) -> None:
    _require_last_day(row.contract, moment)
    standing = offers.standing(row.contract)
    if (
        standing.filter(responses__account=row.account_id).exists()
        or standing.filter(account=row.account_id, responses__isnull=False).exists()
    ):
        raise Refusal(Text("A response rests on these positions, so they can no longer offset."))


@transaction.atomic
def opt_in(row: OptOut, *, by: User) -> OptOut:
    require(by, Permission.DECLARE, row.member)
    require_may_opt_in(row, cases.enter(row, OptOut.State.FILED))
    cases.move(by, row, OptOut.State.WITHDRAWN, Text("The lots will offset after all."))
    return row


def warn_sellers(contract: Contract, rules: ContractRules, day: date) -> Text:
    """Each morning of the delivery month. Where the last close matches, its day also invites the sellers' choices."""
    owed = warnings.undeclared(contract, rules, day)
    if offers.is_last_day(rules, day):
        title = Text("Choose the goods for the last match of {contract}", contract=contract.code)
        consequence = Text(
            "At the close the exchange takes any of the client's free receipts. That costs nothing, but lots "
            "that they do not cover are in default."
        )
        invitations.invite(
            invitations.DECLARE,
            "declare",
            contract,
            owed,
            offers.declaration_deadline(rules, day),
            title,
            consequence,
        )
        _offer_opt_outs(contract, rules, day)
    return warnings.warn_of_missing_receipts(contract, rules, day, owed)


def _offer_opt_outs(contract: Contract, rules: ContractRules, day: date) -> None:
    if not rules.has_rule("offset_opt_out") or clock.now() >= rules.moment(day):
        return
    gross = market.as_rule_positions(market.current_positions(contract, day))
    both = positions.by_code(gross, LONG).keys() & positions.by_code(gross, SHORT).keys()
    todos.open_all(
        Todo(
            exchange_id=contract.exchange_id,
            party_id=member_of(code),
            kind="may_opt_out",
            subject=f"{contract.code} {code}",
            title=Text(
                "Say if both the long and the short lots of {account} in {contract} are to be delivered",
                account=code,
                contract=contract.code,
            ),
            consequence=Text(
                "The long and the short lots offset at the day's settlement price, with no fine. Only the net "
                "position is delivered."
            ),
            due_at=rules.moment(day),
            optional=True,
            url=f"{reverse('opt-outs-new')}?contract={contract.code}&account={code}",
        )
        for code in sorted(both - set(offers.opted_out(contract, rules)))
    )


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
    """Of a seller that has not named all its goods, every free receipt is published."""
    free = one_off.usable_lots(warnings.undeclared(contract, rules, day), contract, rules)
    _put_up(
        contract,
        rules,
        day,
        ((code, *row) for code, lots in sorted(free.items()) for row in sorted(lots.items())),
    )
    offers.standing(contract).filter(process=ONE_OFF).update(state=State.PUBLISHED)
    todos.close(invitations.DECLARE, [invitations.subject(contract, day)], Todo.State.LAPSED)
    if published := offers.published_stock(contract, day):
        invitations.invite_responses(contract, rules, day)
    return Text(
        "Lots published: {lots}. Places: {places}.", lots=sum(published.values()), places=len(published)
    )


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
    choices = one_off.choices(contract, rules)
    taken = _put_up(
        contract, rules, day, ((one.account.pk, one.stock, one.suggested) for one in choices if one.stock)
    )
    todos.close_starting("may_opt_out", f"{contract.code} ", Todo.State.LAPSED)
    return Text("Lots taken from sellers' free receipts: {lots}.", lots=taken)
