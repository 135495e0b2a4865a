"""The steps of the days for intents: the invitation, their publication, and the match a trading day later."""

from collections import Counter
from datetime import date

from delivery.core import announcing, invitations, matching
from delivery.core.schedule import CLOSE, MORNING
from delivery.models import Application, Delivery, Lading
from delivery.processes.lading import applications, figures, progress
from invoicing.ledger import close_outs
from portal import db
from portal.core import audit, documents, todos
from portal.core.market import as_rule_positions
from portal.core.steps import StepKind, register
from portal.market import books
from portal.models import Contract, Document, Todo
from rulebook import lading
from rulebook.contracts import LADING, ContractRules
from rulebook.matching import Answer, Request, Snapshot
from rulebook.positions import LONG, SHORT
from rulebook.text import Text, trimmed
from warehouses.goods.terms import keep_terms

State = Application.State
INTEND = "may_lading_intend"
ANSWER = "may_lading_answer"
_NO_PART = Text("Your clients take no part in this match, and keep their positions. That costs nothing.")


def invite_buyers(contract: Contract, rules: ContractRules, day: date) -> Text:
    rules = rules.within(LADING)
    buyers = applications.held(contract, day, LONG)
    count = invitations.invite(
        INTEND,
        "lading-intents-new",
        contract,
        [code for code, lots in buyers.items() if lots >= rules.value("lading_unit_lots")],
        rules.moment(day),
        Text("File intents for delivery of {contract} by bill of lading", contract=contract.code),
        _NO_PART,
    )
    return Text("Members that can declare: {count}.", count=count)


def run(contract: Contract, rules: ContractRules, day: date) -> Text:
    rules = rules.within(LADING)
    due = list(applications.standing(contract).filter(day__lte=day))
    deliveries = _match(contract, rules, day, due) if any(one.side == SHORT for one in due) else []
    _end(due, deliveries)
    todos.close(ANSWER, [invitations.subject(contract, day)], Todo.State.LAPSED)
    return Text("Lots matched: {lots}.", lots=sum(one.lots for one in deliveries))


def publish(contract: Contract, rules: ContractRules, day: date) -> Text:
    """Publish the day's intents and invite the sellers. A match that waits for a file must not delay this."""
    rules = rules.within(LADING)
    matching_day = rules.calendar.add_trading_days(day, 1)
    todos.close(INTEND, [invitations.subject(contract, day)], Todo.State.LAPSED)
    applications.standing(contract).filter(side=LONG, day=matching_day).update(state=State.PUBLISHED)
    asked = sum(applications.published(contract, matching_day).values())
    if asked:
        sellers = applications.held(contract, matching_day, SHORT)
        invitations.invite(
            ANSWER,
            "lading-intents-answer",
            contract,
            [code for code, lots in sellers.items() if lots >= rules.value("lading_unit_lots")],
            rules.moment(matching_day, "lading_answer_deadline"),
            Text(
                "Answer buyers' intents for {lots} lots of {contract} by bill of lading",
                lots=asked,
                contract=contract.code,
            ),
            _NO_PART,
        )
    return Text("Lots published: {lots}.", lots=asked)


def _match(contract: Contract, rules: ContractRules, day: date, due: list[Application]) -> list[Delivery]:
    book = books.use_book(contract, day)
    price = matching.price_of_day(contract, rules, day)
    held = sorted(
        as_rule_positions(book.positions.filter(account__in={one.account_id for one in due})),
        key=lambda one: one.opened,
    )
    snapshot = Snapshot(
        contract.code,
        rules.edition.name,
        LADING,
        day,
        rules.value("lading_unit_lots"),
        offers=(),
        positions=tuple(held),
        intents=(),
        requests=tuple(Request(one.account_id, one.place_id, one.lots) for one in due if one.side == LONG),
        answers=tuple(
            Answer(one.account_id, one.places, tuple(one.preferred_buyers), one.lots)
            for one in due
            if one.side == SHORT
        ),
    )
    latest_handover = rules.calendar.add_trading_days(rules.timetable.last_trading_day, 1)
    _, _, deliveries = matching.seal(contract, rules, snapshot, price, latest_handover)
    for one in deliveries:
        one.state = Delivery.State.AWAITING_GOODS
    db.insert(deliveries)
    matching.take_margins(contract, rules, day, deliveries, "lading_margin_rate")
    close_outs.record(contract, rules, day, price.result, matching.reduce_positions(book, held, deliveries))
    announcing.record(deliveries)
    _open(deliveries, due, rules, matching.counted_from(contract, rules, day))
    return deliveries


def _contact(due: list[Application], account: str, side: str, place: str | None) -> str:
    own = (
        one.contact for one in due if (one.account_id, one.side) == (account, side) and place in one.places
    )
    return "; ".join(dict.fromkeys(own))[:300]


def _open(deliveries: list[Delivery], due: list[Application], rules: ContractRules, day: date) -> None:
    top_up_day = lading.top_up_day(rules, lading.last_notice_day(rules, day))
    rows = db.insert(
        [
            Lading(
                **Lading.of(one),
                seller_contact=_contact(due, one.seller_id, SHORT, one.place_id),
                buyer_contact=_contact(due, one.buyer_id, LONG, one.place_id),
                top_up_day=top_up_day,
            )
            for one in deliveries
        ]
    )
    keep_terms([row.number for row in rows], rules)
    for row in rows:
        text = Text("Matched: {lots} lots at {price}.", lots=row.lots, price=trimmed(row.delivery.price))
        progress.move(None, row, rules, text, tell=row.firms.values())
    documents.file_all([paper for row in rows for paper in _result(row, rules)])


def _result(row: Lading, rules: ContractRules) -> list[Document]:
    delivery = row.delivery
    facts = [
        *figures.parties(row, rules),
        (Text("Seller's contact"), row.seller_contact),
        (Text("Buyer's contact"), row.buyer_contact),
        (
            Text("Quantity"),
            Text(
                "{lots} lots · {quantity} {unit}",
                lots=row.lots,
                quantity=rules.quantity(row.lots),
                unit=rules.unit,
            ),
        ),
        (Text("Delivery price"), trimmed(delivery.price)),
        (Text("Matching day"), delivery.matching_day),
        (Text("Last notification date"), lading.last_notice_day(rules, delivery.matching_day)),
        (Text("Deadline for the handover"), figures.final_deadline(row, rules)),
    ]
    note = Text(
        "Get in touch with the other side to arrange the handover. The payment follows the dry weight and the quality."
    )
    title = Text("Bill of Lading Matching Result")
    return documents.sheet(
        row.exchange_id, row.number, "lading_match", title, row.sides, facts, delivery.working, [note]
    )


def _end(due: list[Application], deliveries: list[Delivery]) -> None:
    """Record each application's outcome. A client's are matched together, so each shows the total at its ports."""
    lots: Counter[tuple[str, str, str | None]] = Counter()
    for one in deliveries:
        lots[one.buyer_id, LONG, one.place_id] += one.lots
        lots[one.seller_id, SHORT, one.place_id] += one.lots
    for row in due:
        matched = sum(lots[row.account_id, row.side, place] for place in row.places)
        row.state = State.MATCHED if matched else State.UNMATCHED
        row.outcome = Text(
            "{account} was matched for {lots} lots at {places}.",
            account=row.account_id,
            lots=matched,
            places=", ".join(row.places),
        )
    db.update_rows(due, "state", "outcome")
    audit.record_all(None, "lading_ended", [(row.number, row.outcome) for row in due])
    todos.open_all(
        todos.notice(
            row.exchange_id,
            row.member,
            "unmatched",
            row.number,
            Text("Not matched: {application}", application=row.described),
            row.get_absolute_url(),
        )
        for row in due
        if row.state == State.UNMATCHED
    )


def _intent_day(rules: ContractRules, day: date) -> bool:
    return rules.has(LADING) and day in lading.intent_days(rules.within(LADING))


def _matching_day(rules: ContractRules, day: date) -> bool:
    return rules.has(LADING) and lading.is_matching_day(rules.within(LADING), day)


register(
    StepKind("lading_open", Text("Open bill-of-lading intents"), MORNING, 2, invite_buyers, _intent_day),
    StepKind("lading_match", Text("Bill-of-lading match"), CLOSE, 29, run, _matching_day),
    StepKind("lading_publish", Text("Publish bill-of-lading intents"), CLOSE, 28, publish, _intent_day),
)
