"""A client keeps its long and short lots from offsetting at the last close (ZCE 73)."""

from datetime import date

from django.db import transaction
from django.urls import reverse

from delivery.core import offers
from delivery.models import OptOut
from portal.core import cases, clock, hours, market, todos
from portal.core.permissions import Permission, require
from portal.core.transitions import Act, Workflow
from portal.models import Account, Contract, Todo, User, member_of
from rulebook import positions
from rulebook.contracts import ContractRules
from rulebook.errors import Refusal
from rulebook.positions import LONG, SHORT
from rulebook.text import Text

OPT_OUTS = Workflow(OptOut, permission=Permission.DECLARE)


def invite(contract: Contract, rules: ContractRules, day: date) -> None:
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


def _may_still_offset(row: OptOut, act: Act) -> None:
    _require_last_day(row.contract, act.moment)
    if any(code == row.account_id for code, _ in offers.responded_lots(row.contract)):
        raise Refusal(Text("A response rests on these positions, so they can no longer offset."))


@OPT_OUTS.transition(
    "withdraw",
    Text("Withdraw"),
    done=Text("The lots will offset after all."),
    actors="member",
    states=[OptOut.State.FILED],
    conditions=[_may_still_offset],
)
def withdraw(row: OptOut, act: Act) -> None:
    cases.move(act.by, row, OptOut.State.WITHDRAWN, Text("The lots will offset after all."))
