"""Publishing a client's wish for an EFP (ZCE 99)."""

from datetime import date

from django.db import transaction

from delivery.models import EfpIntention
from delivery.processes.efp.applications import last_day
from delivery.processes.efp.terms import ARTICLE
from portal.core import cases, hours
from portal.core.permissions import Permission, require
from portal.core.transitions import Act, Workflow
from portal.models import Account, Contract, User
from rulebook.contracts import ContractRules
from rulebook.errors import Refusal
from rulebook.text import Text

State = EfpIntention.State
INTENTIONS = Workflow(EfpIntention, permission=Permission.DECLARE)


def is_open(rules: ContractRules, today: date) -> bool:
    return rules.has_rule("efp_intentions") and today <= last_day(rules)


@transaction.atomic
def publish(
    *, by: User, contract: Contract, account: Account, side: str, lots: int, terms: str, contact: str
) -> EfpIntention:
    """Publish an intention until it is withdrawn, or the contract takes no more EFPs."""
    require(by, Permission.DECLARE, account.member_id)
    moment = hours.begin_by_day(contract.exchange_id)
    rules = moment.rulebook.of(contract)
    if not is_open(rules, moment.today):
        text = Text("{contract} takes no EFP intentions now.", contract=contract.code)
        raise Refusal(text, article=rules.article(ARTICLE), field="contract")
    if account.client.is_individual:
        raise Refusal(Text("Only institutional clients may apply for an EFP."), field="account")
    if not lots:
        raise Refusal(Text("The amount must be above zero."), field="lots")
    row = EfpIntention.objects.create(
        exchange_id=contract.exchange_id,
        contract=contract,
        account=account,
        side=side,
        lots=lots,
        terms=terms,
        contact=contact,
        last_day=last_day(rules),
    )
    cases.note(
        by,
        row,
        "efp_intention",
        Text("Published an EFP intention for {lots} lots of {contract}.", lots=lots, contract=contract.code),
    )
    return row


@INTENTIONS.transition(
    "withdraw",
    Text("Withdraw"),
    done=Text("The intention is withdrawn."),
    actors="member",
    states=[State.PUBLISHED],
)
def withdraw(row: EfpIntention, act: Act) -> None:
    cases.move(act.by, row, State.WITHDRAWN, Text("The intention is withdrawn."))
