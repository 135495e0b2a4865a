"""To-dos that tell members of a chance to declare or to file an intent. They lapse with their match."""

from collections.abc import Callable, Iterable
from datetime import date, datetime

from django.urls import reverse

from delivery.core import offers
from portal.core import clock, todos
from portal.models import Contract, Todo, member_of
from rulebook.contracts import ContractRules
from rulebook.positions import LONG
from rulebook.text import Text

DECLARE = "may_declare"
INTEND = "may_intend"
Invite = Callable[[Contract, ContractRules, date], None]


def subject(contract: Contract, day: date) -> str:
    return f"{contract.code} {day}"


def invite(
    kind: str,
    route: str,
    contract: Contract,
    accounts: Iterable[str],
    due_at: datetime,
    title: Text,
    consequence: Text,
) -> int:
    # A step that runs late has no chance left to tell of.
    members = sorted(set(map(member_of, accounts))) if clock.actual() < due_at else []
    todos.open_all(
        Todo(
            exchange_id=contract.exchange_id,
            party_id=member,
            kind=kind,
            subject=subject(contract, due_at.date()),
            title=title,
            consequence=consequence,
            due_at=due_at,
            optional=True,
            url=f"{reverse(route)}?contract={contract.code}",
        )
        for member in members
    )
    return len(members)


def invite_sellers(
    contract: Contract, rules: ContractRules, day: date, sellers: Iterable[str], title: Text, cost: Text
) -> int:
    return invite(DECLARE, "declare", contract, sellers, offers.declaration_deadline(rules, day), title, cost)


def invite_buyers(contract: Contract, rules: ContractRules, day: date) -> None:
    title = Text("Choose places for your buyers of {contract}", contract=contract.code)
    consequence = Text(
        "Without an intent, a buyer can be matched at any place, and pays that place's premium."
    )
    if (places := offers.intent_places(rules, day)) != "published":
        title = Text("Say which of your buyers want delivery of {contract} today", contract=contract.code)
        consequence = (
            Text(
                "Without an intent, a buyer comes after those that have one. It can still be matched, and "
                "must then pay."
            )
            if places == "no_place"
            else Text("Without an intent, a buyer is not matched today. That costs nothing.")
        )
    buyers = offers.net_by_account(contract, day, LONG)
    invite(INTEND, "intent-file", contract, buyers, rules.moment(day), title, consequence)


def invite_responses(contract: Contract, rules: ContractRules, day: date) -> None:
    title = Text("Respond to sellers' intentions in {contract}", contract=contract.code)
    consequence = Text("Your buyers are not matched today. That costs nothing.")
    if offers.is_last_day(rules, day) or rules.has_rule("unanswered_intentions_match"):
        consequence = Text("A buyer can be matched with any goods that are left, and must then pay for them.")
    buyers = offers.net_by_account(contract, day, LONG)
    invite(INTEND, "intentions", contract, buyers, rules.moment(day, "response_deadline"), title, consequence)


def turn_to_buyers(contract: Contract, rules: ContractRules, day: date, invite_them: Invite) -> Text:
    """End the sellers' invitations, invite the buyers to what has been published, and report on that."""
    todos.close(DECLARE, [subject(contract, day)], Todo.State.LAPSED)
    if stock := offers.published_stock(contract, day):
        invite_them(contract, rules, day)
    return Text("Lots published: {lots}. Places: {places}.", lots=sum(stock.values()), places=len(stock))
