"""Bonded goods after deregistration: the receipt list, the statement for customs, and its deadline (Iron Ore 73-74)."""

from collections import Counter
from decimal import Decimal
from itertools import pairwise
from typing import Annotated

from django.utils.translation import gettext_lazy as _

from portal import db
from portal.core import cases, clock, documents, slips, todos
from portal.core.permissions import Permission
from portal.core.rules import Rulebook
from portal.core.transitions import Act
from portal.models import Document, Todo
from portal.models.base import phrase
from rulebook import payments, weights
from rulebook.contracts import ContractRules
from rulebook.prices import Premiums
from rulebook.text import Text, trimmed
from rulebook.working import line, to_fen
from warehouses.goods import due_times
from warehouses.goods.terms import rules_of
from warehouses.load_out import consignments
from warehouses.load_out.fields import purpose_field, short_text
from warehouses.load_out.workflows import CLEARANCES
from warehouses.models import BondedSale, Clearance, LoadOut, Movement
from warehouses.receipts import bonded_sales

State = Clearance.State
_LIST = "bonded_list"


def _next(clearance: Clearance, rules: ContractRules) -> Todo:
    number = clearance.load_out.number
    due_at = due_times.end_of(rules, clearance.load_out.last_day)
    if clearance.state == State.UNDECLARED:
        title = Text("Say whether the bonded goods of {number} will be imported", number=number)
        cost = Text(
            "Until you say, you get no Bonded Receipt List and no statement, and cannot clear the goods."
        )
        return cases.todo(clearance, clearance.member, "declare", title, cost, due_at)
    title = Text("Complete the formalities of {number}, and issue its bonded receipt list", number=number)
    cost = Text("Until you issue the list, the owner cannot take the goods through customs.")
    return cases.todo(clearance, clearance.operator, "issue-list", title, cost, due_at)


def open_all(rules: ContractRules, load_outs: list[LoadOut], purpose: str) -> None:
    """Open a clearance for each load-out. Where receipts expired there is no `purpose`, so the owner is asked."""
    state = State.FORMALITIES if purpose else State.UNDECLARED
    rows = db.insert(
        [Clearance(**one.goods, load_out=one, purpose=purpose, state=state) for one in load_outs]
    )
    todos.open_all(_next(row, rules) for row in rows)


@CLEARANCES.transition(
    "declare",
    Text("Say where the goods will go"),
    done=Text("The exchange has been told."),
    actors="member",
    states=[State.UNDECLARED],
)
def declare(clearance: Clearance, act: Act, *, purpose: Annotated[str, purpose_field(required=True)]) -> None:
    clearance.purpose = purpose
    clearance.state = State.FORMALITIES
    text = Text("The goods will be: {purpose}", purpose=phrase(Clearance.Purpose(purpose).label))
    cases.move(act.by, clearance, State.FORMALITIES, text, _next(clearance, act.rules))


def _delivered(load_out: LoadOut, rules: ContractRules) -> list[BondedSale]:
    """List the parts of deliveries by which the owner got these receipts. Only a unit's last sale counts."""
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
            sale.lots = part
            sale.payment = payment.result
            sale.working = sale.working[:-1] + payment.working
            parts.append(sale)
    return parts


def _actual(load_out: LoadOut) -> Decimal:
    """Give what has left, once the load-out has ended. Until then it is all that is due."""
    return load_out.quantity if load_out.state == LoadOut.State.OPEN else load_out.loaded + load_out.excess


def _for_customs(clearance: Clearance, rules: ContractRules) -> list[BondedSale]:
    """List the sales for customs. They share out the actual quantity, to agree with the list (Iron Ore 73)."""
    load_out = clearance.load_out
    sales = _delivered(load_out, rules) if clearance.purpose == Clearance.Purpose.IMPORT else []
    actual = _actual(load_out)
    nominal = rules.quantity(load_out.lots)
    for sale in sales if actual != nominal else ():
        quantity = trimmed((actual * sale.lots / load_out.lots).quantize(weights.KILOGRAM))
        price = rules.per_unit(sale.price + sale.premium)
        sale.quantity = quantity
        sale.payment = to_fen(price * quantity)
        text = Text(
            "For customs, on the actual quantity: {price} × {quantity} = {amount}",
            price=price,
            quantity=load_out.with_unit(quantity),
            amount=sale.payment,
        )
        sale.working = (*sale.working, line(text, article=rules.article("Iron Ore 73")))
    return sales if actual else []


def _replacing(clearance: Clearance, kind: str) -> list[Text]:
    earlier = Document.objects.filter(subject=clearance.number, kind=kind).only("pk").order_by("pk")
    numbers = ", ".join(one.number for one in earlier)
    text = Text("This replaces {numbers}, issued before the load-out ended.", numbers=numbers)
    return [text] if numbers else []


def _receipt_list(clearance: Clearance, rules: ContractRules) -> list[Document]:
    load_out = clearance.load_out
    is_open = load_out.state == LoadOut.State.OPEN
    actual = [(Text("Actual quantity"), load_out.with_unit(_actual(load_out)))]
    facts: list[tuple[Text, object]] = [
        (Text("Warehouse"), clearance.place.label),
        (Text("Owner"), clearance.owner.label),
        (Text("Load-out"), load_out.number),
        (Text("Product"), clearance.product_name),
        # Nobody knows the actual quantity until the load-out has ended.
        *([(Text("Quantity due"), load_out.with_unit(load_out.quantity))] if is_open else actual),
        *load_out.outcome(),
        (Text("The bonded goods will be"), phrase(Clearance.Purpose(clearance.purpose).label)),
    ]
    for receipt in consignments.receipts_of(load_out):
        goods = receipt.registration
        text = Text(
            "{lots} lots of {brand}, registered on {day}; quality premium {quality}, brand premium {premium}",
            lots=receipt.lots,
            brand=goods.brand or clearance.product_name,
            day=goods.day,
            quality=trimmed(goods.quality_premium),
            premium=trimmed(goods.brand_premium),
        )
        facts.append((Text("{value}", value=receipt.units), text))
    parties = [clearance.member, clearance.operator]
    title = Text("Bonded Receipt List")
    notes = _replacing(clearance, _LIST)
    return documents.sheet(clearance.exchange_id, clearance.number, _LIST, title, parties, facts, notes=notes)


def _state_to_customs(clearance: Clearance, rules: ContractRules, sales: list[BondedSale]) -> None:
    statements = [_statement(clearance, sale, rules) for sale in sales]
    documents.file_all(statements)
    clearance.notice = {
        "office": clearance.place.customs_office,
        "owner": clearance.owner.client.name,
        "statements": [
            {
                "number": document.number,
                "token": document.token,
                "quantity": str(sale.quantity or rules.quantity(sale.lots)),
                "price": str(trimmed(sale.price)),
                "premium": str(trimmed(sale.premium)),
                "amount": str(sale.payment),
            }
            for sale, document in zip(sales, statements, strict=True)
        ],
    }
    clearance.notified_at = clock.now()


def restate(load_out: LoadOut) -> None:
    """Issue the list anew with the weight that left, and any statement for another weight not yet presented."""
    if not (clearance := Clearance.of(load_out)):
        return
    cases.lock(clearance)
    clearance.load_out = load_out
    if clearance.state not in (State.TO_CLEAR, State.DONE):
        return
    rules = rules_of(load_out, Rulebook(clock.today()))
    documents.file_all(_receipt_list(clearance, rules))
    if clearance.state == State.TO_CLEAR and _actual(load_out) != rules.quantity(load_out.lots):
        _state_to_customs(clearance, rules, _for_customs(clearance, rules))
        clearance.save()
    text = Text(
        "The Bonded Receipt List was issued anew, for the {actual} that left the warehouse.",
        actual=load_out.with_unit(_actual(load_out)),
    )
    cases.note(None, clearance, "list_restated", text, tell=[clearance.member, clearance.operator])


@CLEARANCES.transition(
    "issue-list",
    Text("Issue the bonded receipt list"),
    intro=Text("Do this once the owner has completed the pick-up formalities with you."),
    done=Text("The list is issued, with any statement for customs."),
    permission=Permission.RUN_WAREHOUSE,
    actors="operator",
    states=[State.FORMALITIES],
)
def issue_list(clearance: Clearance, act: Act) -> None:
    """Issue the warehouse's list, and with it the exchange's statement and its notice to customs."""
    load_out = clearance.load_out
    documents.file_all(_receipt_list(clearance, act.rules))
    text = Text("The warehouse issued the bonded receipt list.")
    imported = clearance.purpose == Clearance.Purpose.IMPORT
    sales = _for_customs(clearance, act.rules)
    if imported and (without := load_out.lots - sum(sale.lots for sale in sales)):
        text = Text(
            "{event} {lots} lots were not got by futures delivery, and have no statement for customs.",
            event=text,
            lots=without,
        )
    if not sales:
        cases.move(act.by, clearance, State.DONE, text, tell=[clearance.member])
        return
    clearance.due_day = act.rules.period_end(act.today, "customs_clearance_period")
    _state_to_customs(clearance, act.rules, sales)
    clear = cases.todo(
        clearance,
        clearance.member,
        "page",
        Text("Clear the goods of {number} through customs", number=load_out.number),
        Text("After that day the rules no longer let you clear the goods at the price on this statement."),
        act.rules.day_end(clearance.due_day),
    )
    cases.move(act.by, clearance, State.TO_CLEAR, text, clear, tell=[clearance.member])
    text = Text("The exchange issued the statement, and recorded its notice to customs.")
    cases.note(None, clearance, "customs_notified", text)


def _statement(clearance: Clearance, sale: BondedSale, rules: ContractRules) -> Document:
    notes = [
        bonded_sales.declared_price(sale),
        Text(
            "Present this with the bonded receipt list of {number} by {day}.",
            number=clearance.number,
            day=clearance.due_day,
        ),
        *_replacing(clearance, bonded_sales.KIND),
    ]
    if clearance.place.customs_office:
        notes.append(Text("Customs office: {office}", office=clearance.place.customs_office))
    return bonded_sales.statement(sale, rules, bonded_sales.CUSTOMS, clearance.owner, clearance.number, notes)


@CLEARANCES.transition(
    "cleared",
    Text("Record the customs declaration"),
    done=Text("The declaration is recorded."),
    actors="member",
    states=[State.TO_CLEAR],
)
def record_declaration(
    clearance: Clearance,
    act: Act,
    *,
    declaration: Annotated[str, short_text(_("Customs declaration number"), 40)],
) -> None:
    clearance.declaration = declaration
    own = Clearance.objects.filter(owner__member=clearance.member, declaration__iexact=declaration)
    repeats = [
        Text("Declaration {serial} is already recorded for {number}.", serial=declaration, number=one.number)
        for one in own[:1]
    ]
    slips.query(clearance, [slips.Doubt(text, "declaration") for text in repeats])
    text = Text("Declared to customs as {number}.", number=declaration)
    cases.move(act.by, clearance, State.DONE, text, tell=[clearance.operator])
