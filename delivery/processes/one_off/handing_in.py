"""Day 1: sellers hand in their receipts (Delivery 22)."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import NamedTuple

from delivery.core import declarations, offers
from delivery.core.withdrawals import Withdrawal
from delivery.models import Declaration, Expiry
from portal import db
from portal.core import todos
from portal.core.permissions import Permission, require
from portal.core.transitions import Act, Workflow
from portal.models import Account, Contract, Todo, member_of
from rulebook import payments
from rulebook.charges import with_sequel
from rulebook.contracts import ONE_OFF, ContractRules
from rulebook.errors import Refusal
from rulebook.matching import Stock
from rulebook.positions import SHORT
from rulebook.text import Text, percent
from warehouses.goods import stock
from warehouses.models import Place


class Selection(NamedTuple):
    account: Account
    stock: Stock
    lots: int


@dataclass(frozen=True)
class Choice:
    """Free receipts that a seller could hand in, and how many of them we suggest."""

    account: Account
    owed: int
    stock: Stock | None
    free: int
    suggested: int


def owed_lots(contract: Contract, member: str = "") -> Counter[str]:
    """Count the lots that each seller has still to hand in."""
    sellers = offers.open_obligations(contract).filter(side=SHORT, account__code__startswith=member)
    handed_in = offers.standing(contract).filter(process=ONE_OFF, account__code__startswith=member)
    return Counter(dict(sellers.values_list("account", "lots"))) - offers.declared_lots(handed_in)


def usable_lots(owners: Iterable[str], contract: Contract, rules: ContractRules) -> dict[str, Counter[Stock]]:
    """Give the free receipts that count at the last match."""
    free = stock.free_lots(owners, contract.product)
    fit = offers.designated_places(contract.product)
    if kinds := rules.parameters.get("one_off_receipt_kinds"):
        fit -= set(Place.objects.exclude(kind__in=kinds.value).values_list("pk", flat=True))
    for lots in free.values():
        for one in list(lots):
            if one.place not in fit or (one.bonded and not rules.value("bonded")):
                del lots[one]
    return free


def choices(contract: Contract, rules: ContractRules, member: str = "") -> list[Choice]:
    """Suggest the fewest places: the smallest stock that covers what is owed, or else the largest first."""
    owed = owed_lots(contract, member)
    accounts = list(Account.objects.filter(pk__in=owed).select_related("client"))
    free = usable_lots({declarations.receipt_owner(account) for account in accounts}, contract, rules)
    rows = []
    fot = [Stock(site.pk, False) for site in offers.sites(rules, ONE_OFF)]
    for account in accounts:
        mine = free[declarations.receipt_owner(account)]
        left = owed[account.pk]
        shown = dict(mine)
        suggested = Counter[Stock]()
        while left and (
            usable := sorted((lots, place) for place, lots in mine.items() if lots >= rules.unit_lots)
        ):
            lots, place = next((option for option in usable if option[0] >= left), usable[-1])
            suggested[place] = min(left, lots // rules.unit_lots * rules.unit_lots)
            mine[place] -= suggested[place]
            left -= suggested[place]
        rows += [
            Choice(account, owed[account.pk], place, lots, suggested[place])
            for place, lots in sorted(shown.items())
        ]
        rows += [Choice(account, owed[account.pk], site, owed[account.pk], 0) for site in fot]
        if not (shown or fot):
            rows.append(Choice(account, owed[account.pk], None, 0, 0))
    return rows


def _is_open(contract: Contract, act: Act) -> None:
    if act.rules.has_rule("match_on_last_trading_day"):
        text = Text(
            "Receipts for {contract} are declared by the last trading day, or else taken at its close.",
            contract=contract.code,
        )
        raise Refusal(text, article=act.rules.article("Delivery 22"))
    if not contract.expired_on:
        text = Text(
            "Receipts for {contract} are handed in once the close of {day} has run.",
            contract=contract.code,
            day=act.rules.timetable.last_trading_day,
        )
        raise Refusal(text, article=act.rules.article("Delivery 22"))


CONTRACTS = Workflow(
    Contract,
    permission=Permission.DECLARE,
    rules=lambda contract, rulebook: rulebook.of(contract),
    lock=Contract.refresh_from_db,
)


@CONTRACTS.transition(
    "submit-receipts",
    Text("Hand in receipts"),
    done=Text("The receipts are handed in, and frozen for the match."),
    conditions=[_is_open],
    before=lambda contract, rules: rules.moment(rules.timetable.submission_day),
    article="Delivery 22",
    route="submit-receipts",
)
def submit(contract: Contract, act: Act, *, selections: Sequence[Selection]) -> list[Declaration]:
    """Hand in all of the selections, or none."""
    for member in {one.account.member_id for one in selections}:
        require(act.by, Permission.DECLARE, member)
    if not selections:
        raise Refusal(Text("There are no lots to hand in."))
    _lock_member(contract, act.by.party_id)
    declarations.lock_clients([one.account for one in selections])
    owed = owed_lots(contract, act.by.party_id)
    for one in selections:
        if one.lots > owed[one.account.pk]:
            text = Text(
                "{account} has {owed} lots left to hand in, fewer than {lots}.",
                account=one.account.pk,
                owed=owed[one.account.pk],
                lots=one.lots,
            )
            raise Refusal(text, article=act.rules.article("Delivery 22"))
        owed[one.account.pk] -= one.lots
    submitted = [
        Declaration(
            contract=contract,
            account=account,
            process=ONE_OFF,
            day=act.rules.timetable.matching_day,
            place_id=place,
            bonded=bonded,
            lots=lots,
            state=Declaration.State.APPROVED,
        )
        for account, (place, bonded), lots in selections
    ]
    declarations.file_all(act.by, contract, act.rules, submitted)
    ask_for_receipts(contract, act.rules, act.by.party_id)
    return submitted


class TakingBack(Withdrawal):
    """A seller takes receipts back to hand in others, which puts their lots on the to-do again."""

    def lock(self, declaration: Declaration) -> None:
        _lock_member(declaration.contract, declaration.member)
        super().lock(declaration)

    def carry_out(self, declaration: Declaration, act: Act) -> None:
        super().carry_out(declaration, act)
        ask_for_receipts(declaration.contract, act.rules, declaration.member)


def _lock_member(contract: Contract, member: str) -> None:
    """Make a member's requests take turns, because it has one to-do for all its sellers."""
    db.lock(f"receipts {contract.code} {member}")


def ask_for_receipts(contract: Contract, rules: ContractRules, member: str = "") -> None:
    """Bring up to date the to-do of one member, or of all."""
    by_member: Counter[str] = Counter()
    for code, lots in owed_lots(contract, member).items():
        by_member[member_of(code)] += lots
    price = Expiry.objects.get(contract=contract).price
    todos.close("submit_receipts", [contract.code], party=member)
    todos.open_all(_todo(contract, rules, party, lots, price) for party, lots in sorted(by_member.items()))


def _todo(contract: Contract, rules: ContractRules, member: str, lots: int, price: Decimal) -> Todo:
    cost = payments.share_of_value(rules, "damages_share", price, lots).result
    consequence = Text(
        "The lots that are not handed in default, and cost {share} of their value. For all "
        "{lots} lots that is {amount} yuan.",
        lots=lots,
        amount=cost,
        share=percent(rules.value("damages_share")),
    )
    return Todo(
        exchange_id=contract.exchange_id,
        party_id=member,
        kind="submit_receipts",
        subject=contract.code,
        title=Text("Hand in receipts for {lots} lots of {contract}", lots=lots, contract=contract.code),
        consequence=with_sequel(rules, consequence),
        due_at=rules.moment(rules.timetable.submission_day),
        amount=cost,
        url=submit.address(contract),
    )
