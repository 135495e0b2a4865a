"""Bonded goods after deregistration: the receipt list, the statement for customs, and its deadline (Iron Ore 73-74)."""

from collections import Counter
from datetime import date
from itertools import pairwise

from django.db import transaction

from portal import db
from portal.models import Document, Todo, User
from portal.models.base import phrase
from portal.permissions import Permission, require
from portal.services import cases, documents, todos
from rulebook import payments
from rulebook.contracts import ContractRules
from rulebook.prices import Premiums
from rulebook.text import Text, trimmed
from warehouses.models import BondedSale, Clearance, LoadOut, Movement
from warehouses.selectors import consignments
from warehouses.services import bonded_sales

State = Clearance.State


def _next(clearance: Clearance, rules: ContractRules, day: date) -> Todo:
    number, due_at = clearance.load_out.number, rules.day_end(max(day, clearance.load_out.last_day))
    if clearance.state == State.UNDECLARED:
        title = Text("Say whether the bonded goods of {number} will be imported", number=number)
        return cases.todo(
            clearance, clearance.member, "declare", title, Text("No statement for customs is issued."), due_at
        )
    title = Text("Complete the formalities of {number}, and issue its bonded receipt list", number=number)
    return cases.todo(
        clearance, clearance.operator, "issue-list", title, Text("The owner cannot clear the goods."), due_at
    )


def open_all(rules: ContractRules, load_outs: list[LoadOut], purpose: str) -> None:
    """The holder of receipts that expired has had no chance to declare a `purpose`, and is asked for it."""
    state = State.FORMALITIES if purpose else State.UNDECLARED
    rows = db.insert(
        [Clearance(**one.goods, load_out=one, purpose=purpose, state=state) for one in load_outs]
    )
    todos.open_all(_next(row, rules, row.load_out.day) for row in rows)


@transaction.atomic
def declare(clearance: Clearance, *, by: User, purpose: str) -> Clearance:
    require(by, Permission.OWN_GOODS, clearance.member)
    moment = cases.enter(clearance, State.UNDECLARED)
    clearance.purpose, clearance.state = purpose, State.FORMALITIES
    text = Text("The goods will be: {purpose}", purpose=phrase(Clearance.Purpose(purpose).label))
    cases.move(
        by,
        clearance,
        State.FORMALITIES,
        text,
        _next(clearance, moment.rulebook.of_goods(clearance.product), moment.today),
    )
    return clearance


def _delivered(load_out: LoadOut, rules: ContractRules) -> list[BondedSale]:
    """The parts of futures deliveries by which the owner got these receipts. Only a unit's last sale counts."""
    lots: Counter[tuple[str, Premiums]] = Counter()
    for receipt in consignments.receipts_of(load_out):
        sold = list(
            Movement.objects.filter(
                registration=receipt.registration, kind=Movement.Kind.TRANSFERRED
            ).order_by("-pk")
        )
        edges = {edge for one in (receipt, *sold) for edge in (one.first_unit, one.end)}
        for low, high in pairwise(
            sorted(edge for edge in edges if receipt.first_unit <= edge <= receipt.end)
        ):
            subject = next((one.subject for one in sold if one.first_unit <= low < one.end), "")
            lots[subject, receipt.registration.premiums] += high - low
    sales = BondedSale.objects.filter(subject__in=[subject for subject, _ in lots]).exclude(
        method=BondedSale.Method.TRANSFER
    )
    parts = []
    for sale in sales.select_related("place").order_by("pk"):
        if part := lots[sale.subject, sale.premiums]:
            payment = payments.payment(rules, sale.price, sale.premium, part)
            sale.lots, sale.payment, sale.working = part, payment.result, sale.working[:-1] + payment.working
            parts.append(sale)
    return parts


def _receipt_list(clearance: Clearance, rules: ContractRules) -> list[Document]:
    load_out = clearance.load_out
    facts: list[tuple[Text, object]] = [
        (Text("Warehouse"), clearance.place.label),
        (Text("Owner"), clearance.owner.label),
        (Text("Load-out"), load_out.number),
        (Text("Product"), clearance.product_name),
        (Text("Actual quantity"), load_out.with_unit(load_out.quantity)),
        (Text("The bonded goods will be"), phrase(Clearance.Purpose(clearance.purpose).label)),
    ]
    for receipt in consignments.receipts_of(load_out):
        goods = receipt.registration
        text = Text(
            "{quantity} {brand}, registered on {day}; quality premium {quality}, brand premium {premium}",
            quantity=load_out.with_unit(rules.quantity(receipt.lots)),
            brand=goods.brand or clearance.product_name,
            day=goods.day,
            quality=trimmed(goods.quality_premium),
            premium=trimmed(goods.brand_premium),
        )
        facts.append((Text("{value}", value=receipt.units), text))
    parties = [clearance.member, clearance.operator]
    return documents.sheet(
        clearance.exchange_id, clearance.number, "bonded_list", Text("Bonded Receipt List"), parties, facts
    )


@transaction.atomic
def issue_list(clearance: Clearance, *, by: User) -> Clearance:
    """The exchange's statement and its notice to customs follow at once."""
    require(by, Permission.RUN_WAREHOUSE, clearance.operator)
    moment = cases.enter(clearance, State.FORMALITIES)
    rules, load_out = moment.rulebook.of_goods(clearance.product), clearance.load_out
    documents.file_all(_receipt_list(clearance, rules))
    text = Text("The warehouse issued the bonded receipt list.")
    imported = clearance.purpose == Clearance.Purpose.IMPORT
    sales = _delivered(load_out, rules) if imported else []
    if imported and (without := load_out.lots - sum(sale.lots for sale in sales)):
        text = Text(
            "{event} {lots} lots were not got by futures delivery, and have no statement for customs.",
            event=text,
            lots=without,
        )
    if not sales:
        cases.move(by, clearance, State.DONE, text, tell=[clearance.member])
        return clearance
    clearance.due_day, clearance.notified_at = (
        rules.period_end(moment.today, "customs_clearance_period"),
        moment.now,
    )
    statements = [_statement(clearance, sale, rules) for sale in sales]
    documents.file_all(statements)
    clearance.notice = _notice(clearance, rules, sales, statements)
    clear = cases.todo(
        clearance,
        clearance.member,
        "page",
        Text("Clear the goods of {number} through customs", number=load_out.number),
        Text("The time for clearing with this statement has passed."),
        rules.day_end(clearance.due_day),
    )
    cases.move(by, clearance, State.TO_CLEAR, text, clear, tell=[clearance.member])
    cases.note(
        None,
        clearance,
        "customs_notified",
        Text("The exchange issued the statement, and recorded its notice to customs."),
    )
    return clearance


def _statement(clearance: Clearance, sale: BondedSale, rules: ContractRules) -> Document:
    notes = [
        bonded_sales.declared_price(sale),
        Text(
            "Present this with the bonded receipt list of {number} by {day}.",
            number=clearance.number,
            day=clearance.due_day,
        ),
    ]
    if clearance.place.customs_office:
        notes.append(Text("Customs office: {office}", office=clearance.place.customs_office))
    return bonded_sales.statement(sale, rules, bonded_sales.CUSTOMS, clearance.owner, clearance.number, notes)


def _notice(
    clearance: Clearance, rules: ContractRules, sales: list[BondedSale], statements: list[Document]
) -> dict[str, object]:
    return {
        "office": clearance.place.customs_office,
        "owner": clearance.owner.client.name,
        "statements": [
            {
                "number": document.number,
                "token": document.token,
                "quantity": str(rules.quantity(sale.lots)),
                "price": str(trimmed(sale.price)),
                "premium": str(trimmed(sale.premium)),
                "amount": str(sale.payment),
            }
            for sale, document in zip(sales, statements, strict=True)
        ],
    }


@transaction.atomic
def record(clearance: Clearance, *, by: User, declaration: str) -> Clearance:
    require(by, Permission.OWN_GOODS, clearance.member)
    cases.enter(clearance, State.TO_CLEAR)
    clearance.declaration = declaration
    cases.move(
        by,
        clearance,
        State.DONE,
        Text("Declared to customs as {number}.", number=declaration),
        tell=[clearance.operator],
    )
    return clearance
