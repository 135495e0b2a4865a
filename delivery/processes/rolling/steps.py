"""The steps of a rolling day: the opening, the publication, and the match (Delivery 11-14, Clearing 66)."""

from datetime import date

from django.db.models import Q
from django.urls import reverse

from delivery.core import announcing, bonded, declarations, invitations, matching, offers
from delivery.models import Ban, Declaration
from invoicing.ledger import close_outs
from portal import db
from portal.core import audit, todos
from portal.market import books
from portal.models import Contract, member_of
from rulebook import positions
from rulebook.calendar import years_later
from rulebook.contracts import ROLLING, ContractRules
from rulebook.positions import SHORT, Position
from rulebook.text import Text
from warehouses.goods import stock


def open_day(contract: Contract, rules: ContractRules, day: date) -> Text:
    shorts = offers.net_by_account(contract, day, SHORT)
    sellers = shorts if offers.sites(rules, ROLLING) else stock.free_lots(shorts, contract.product)
    title = Text("Declare {contract} for today's rolling delivery", contract=contract.code)
    if rules.has_rule("daily_selective"):
        title = Text("Declare {contract} for today's daily selective delivery", contract=contract.code)
    if rules.takes_responses:
        title = Text("Offer {contract} for delivery today", contract=contract.code)
    elif not rules.value("rolling_review"):
        invitations.invite_buyers(contract, rules, day)
    consequence = Text("None of your clients' goods go into today's match. That costs nothing.")
    count = invitations.invite_sellers(contract, rules, day, sellers, title, consequence)
    return Text("Members that can declare: {count}.", count=count)


def publish(contract: Contract, rules: ContractRules, day: date) -> Text:
    offers.standing(contract).filter(day=day, state=Declaration.State.APPROVED).update(
        state=Declaration.State.PUBLISHED
    )
    return invitations.turn_to_buyers(contract, rules, day, invitations.invite_buyers)


def match(contract: Contract, rules: ContractRules, day: date) -> Text:
    # Those of an earlier day are left only if the market stayed closed on it.
    declarations.lapse(
        list(offers.standing(contract).filter(Q(day=day, state__in=Declaration.UNACCEPTED) | Q(day__lt=day)))
    )
    if rules.takes_responses and not rules.has_rule("unanswered_intentions_match"):
        declarations.lapse(list(offers.accepted(contract, day).filter(responses=None)))
    report = Text("Nothing was declared.")
    if offers.accepted(contract, day).exists():
        report = _match(contract, rules, day)
    matching.end_day(contract, day)
    return report


def _match(contract: Contract, rules: ContractRules, day: date) -> Text:
    book = books.use_book(contract, day)
    price = matching.price_of_day(contract, rules.within(ROLLING), day)
    bonded.publish_if_possible(contract, ROLLING, day, price)
    snapshot = offers.snapshot(
        contract, rules, day, ROLLING, offers.rolling_positions(book.positions.all(), rules)
    )
    net = rules.net(snapshot.positions)
    if rules.has_rule("ban_years"):
        _ban_short_sellers(contract, rules, day, net)
    counted_from = matching.counted_from(contract, rules, day)
    run, deliveries = matching.run_match(
        contract, rules, snapshot, price, rules.handover_day(ROLLING, counted_from)
    )

    journal = matching.take_margins(contract, rules, day, deliveries)
    close_outs.record(contract, rules, day, price.result, matching.reduce_positions(book, net, deliveries))
    return announcing.announce(run, rules, deliveries, journal, counted_from)


def _ban_short_sellers(contract: Contract, rules: ContractRules, day: date, net: list[Position]) -> None:
    shorts = positions.by_code(net, SHORT)
    ends = years_later(day, rules.value("ban_years"))
    texts = {
        code: Text(
            "{account} declared {declared} lots of {contract} but was net short {held} at the close. It "
            "may not declare this product before {ends}.",
            account=code,
            declared=declared,
            contract=contract.code,
            held=held,
            ends=ends,
        )
        for code, declared in sorted(offers.declared_lots(offers.accepted(contract, day).order_by()).items())
        if (held := positions.total_lots(shorts.get(code, []))) < declared
    }
    clients = map(positions.client_number, texts)
    db.insert([Ban(client_id=one, product=contract.product, begins=day, ends=ends) for one in clients])
    subject = invitations.subject(contract, day)
    url = reverse("declarations")
    todos.open_all(
        todos.notice(contract.exchange_id, member_of(code), "ban", f"{subject} {code}", text, url)
        for code, text in texts.items()
    )
    audit.record_all(None, "banned", texts.items(), exchange=contract.exchange_id)
