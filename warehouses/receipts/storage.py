"""Storage fees: billed at a month's first close, collected at its third, and passed on (DCE 2013 153)."""

from collections import defaultdict
from datetime import date, datetime
from decimal import Decimal
from itertools import groupby
from typing import Annotated

from django.core.files import File
from django.db.models import Exists, OuterRef
from django.urls import reverse

from invoicing.invoices.invoices import serial_field
from invoicing.ledger.journal import Journal, Purse
from invoicing.models import Kind, Pot
from portal import db
from portal.core import audit, cases, todos
from portal.core.permissions import Permission
from portal.core.rules import Rulebook
from portal.core.transitions import Act, Workflow
from portal.models import Todo
from portal.web.fields import Reason, attachment_field
from rulebook.calendar import ONE_DAY, at
from rulebook.contracts import ContractRules
from rulebook.errors import MissingParameter, Refusal
from rulebook.text import Text
from rulebook.working import ZERO, Worked
from warehouses.goods.terms import current_rules
from warehouses.models import Movement, Receipt, Registration, StorageBill, StorageCharge
from warehouses.receipts import storage_days

State = StorageBill.State
BILLS = Workflow(StorageBill, permission=Permission.KEEP_LEDGER, rules=current_rules)


def missing_rate(rules: ContractRules, kind: str, subject: str, missing: Refusal, day: date) -> Todo:
    """Make the to-do that asks staff for a missing rate, which holds up only that product's charges."""
    product = rules.code.product
    return Todo(
        exchange_id=product.exchange,
        party_id=product.exchange,
        kind=kind,
        subject=subject,
        title=Text("{product}: {problem}", product=product.name, problem=missing.text),
        consequence=Text("Until you set it, the fee is not charged and the warehouse is not paid."),
        due_at=rules.moment(rules.calendar.add_trading_days(day, 1)),
        url=reverse("admin:portal_setting_add"),
    )


def run(exchange: str, rulebook: Rulebook, day: date) -> Text:
    billed = _bill(exchange, rulebook, day)
    collected = _collect(exchange, rulebook, day)
    return Text("Storage bills made: {billed}. Collected: {collected}.", billed=billed, collected=collected)


def _bill(exchange: str, rulebook: Rulebook, day: date) -> int:
    through = day.replace(day=1) - ONE_DAY
    behind = Registration.objects.filter(place__exchange=exchange, storage_paid_through__lt=through)
    if not behind.exists():
        return 0
    fees = {}
    problems = {}
    for holder, spells in sorted(storage_days.unbilled(behind, through).items()):
        try:
            fees[holder] = storage_days.fee(rulebook, holder.product, spells)
        except MissingParameter as missing:
            rules = rulebook.of_goods(holder.product)
            problems[holder.product] = missing_rate(
                rules, "storage_rate", f"{exchange} {holder.product}", missing, day
            )
    todos.replace("storage_rate", f"{exchange} ", list(problems.values()))
    behind = behind.exclude(product__in=problems)
    standing = Receipt.objects.filter(registration=OuterRef("pk"), deregistered=False)
    later = Movement.objects.filter(registration=OuterRef("pk"), at__date__gt=through)
    behind.filter(~Exists(standing), ~Exists(later)).update(storage_paid_through=None)
    behind.update(storage_paid_through=through)
    parameters = rulebook.of_exchange(exchange)
    due_day = max(
        rulebook.calendar.add_trading_days(through, parameters.value("storage_payment_trading_days")), day
    )
    owed = {holder: fee for holder, fee in fees.items() if fee.result and holder.product not in problems}
    billed = _save(exchange, owed, through, due_day)
    by_member: dict[str, Decimal] = defaultdict(lambda: ZERO)
    charges = StorageCharge.objects.filter(bill__exchange=exchange, bill__state=State.BILLED)
    for charge in charges.defer("working"):
        by_member[charge.member] += charge.amount
    due_at = at(due_day, parameters.value("market_close")) if due_day > day else None
    todos.open_all(
        _warning(exchange, member, amount, through, due_at) for member, amount in by_member.items()
    )
    return billed


def _warning(exchange: str, member: str, amount: Decimal, through: date, due_at: datetime | None) -> Todo:
    """Warn a member of the collection, or tell it afterwards where one close both bills and collects."""
    subject = f"{exchange} {through}"
    url = reverse("storage-charges")
    if not due_at:
        news = Text(
            "{amount} yuan of storage up to {day} was taken from your funds.", amount=amount, day=through
        )
        return todos.notice(exchange, member, "storage_collected", subject, news, url)
    return Todo(
        exchange_id=exchange,
        party_id=member,
        kind="pay_storage",
        subject=subject,
        title=Text("Have the funds for storage up to {day}", day=through),
        consequence=Text(
            "The close takes {amount} yuan even if your balance goes below zero, and you then owe the"
            " rest to the exchange.",
            amount=amount,
        ),
        due_at=due_at,
        amount=amount,
        url=url,
    )


def _save(exchange: str, fees: dict[storage_days.Holder, Worked], through: date, due_day: date) -> int:
    bills = {
        (product, place): StorageBill(
            exchange_id=exchange,
            product=product,
            place_id=place,
            through=through,
            due_day=due_day,
            amount=sum(fees[holder].result for holder in holders),
        )
        for (product, place), holders in groupby(fees, lambda holder: holder[:2])
    }
    db.insert(list(bills.values()))
    db.insert(
        [
            StorageCharge(
                exchange_id=exchange,
                bill_id=bills[product, place].pk,
                product=product,
                place_id=place,
                owner_id=owner,
                due_day=due_day,
                amount=fee.result,
                working=fee.working,
            )
            for (product, place, owner), fee in fees.items()
        ]
    )
    text = Text("Storage up to {day} is billed to the holders.", day=through)
    audit.record_all(None, "storage_billed", [(bill.number, text) for bill in bills.values()])
    return len(bills)


def _purse(bill: StorageBill) -> Purse:
    return Purse(Pot.STORAGE, bill.operator, None, bill.number)


def _invoice_todo(bill: StorageBill, rules: ContractRules, day: date) -> Todo:
    return cases.todo(
        bill,
        bill.operator,
        "invoice",
        Text(
            "Invoice the storage of {product} at {place} up to {day}",
            product=rules.code.product.name,
            place=bill.place_id,
            day=bill.through,
        ),
        Text("The exchange keeps your {amount} yuan until it has the invoice.", amount=bill.amount),
        rules.day_end(rules.days_after(day, "invoice_trading_days")),
        amount=bill.amount,
    )


def _collect(exchange: str, rulebook: Rulebook, day: date) -> int:
    due = StorageBill.objects.filter(exchange=exchange, state=State.BILLED, due_day__lte=day)
    if not (bills := due.select_related("place").in_bulk()):
        return 0
    journal = Journal(exchange, day)
    for charge in StorageCharge.objects.filter(bill__in=due).order_by("pk"):
        bill = bills[charge.bill_id]
        amount = Worked(charge.amount, charge.working)
        journal.move(Kind.STORAGE, Purse.of(charge.owner_id), _purse(bill), amount, bill.number)
    journal.post()
    due.update(state=State.COLLECTED)
    todos.close_starting("pay_storage", f"{exchange} ")
    todos.open_all(_invoice_todo(bill, rulebook.of_goods(bill.product), day) for bill in bills.values())
    text = Text("The fees were collected from the holders' members.")
    audit.record_all(None, "storage_collected", [(bill.number, text) for bill in bills.values()])
    return len(bills)


@BILLS.transition(
    "invoice",
    Text("Pass the storage invoice"),
    done=Text("The exchange has the invoice."),
    permission=Permission.RUN_WAREHOUSE,
    actors="operator",
    states=[State.COLLECTED],
)
def invoice(
    bill: StorageBill,
    act: Act,
    *,
    serial: Annotated[str, serial_field()],
    file: Annotated["File[bytes] | None", attachment_field(required=False)],
) -> None:
    bill.serial = serial
    bill.reason = ""
    bill.file_sha256 = ""
    if file:
        bill.attach(file)
    check = cases.todo(
        bill,
        bill.exchange_id,
        "pay",
        Text("Check storage invoice {serial} of {place}, and pay it", serial=serial, place=bill.place_id),
        Text("The warehouse is not paid its {amount} yuan until you do.", amount=bill.amount),
        act.rules.day_end(act.rules.period_end(act.today, "answer_period")),
        amount=bill.amount,
    )
    cases.move(
        act.by, bill, State.INVOICED, Text("The warehouse passed invoice {serial}.", serial=serial), check
    )


@BILLS.transition(
    "pay",
    Text("Pay the warehouse"),
    done=Text("The fees are in the warehouse's funds."),
    actors="exchange_id",
    states=[State.INVOICED],
    instead=["reject"],
)
def pay(bill: StorageBill, act: Act) -> None:
    journal = Journal(bill.exchange_id, act.moment.business_day, [bill.number])
    text = Text("Passed on to the warehouse: {amount} yuan.", amount=journal.held[_purse(bill)])
    journal.give_back(Kind.STORAGE_PAYOUT, _purse(bill))
    journal.post()
    cases.move(act.by, bill, State.PAID, text, tell=[bill.operator])


@BILLS.transition(
    "reject",
    Text("Reject the invoice"),
    done=Text("Rejected."),
    actors="exchange_id",
    states=[State.INVOICED],
)
def reject(bill: StorageBill, act: Act, *, reason: Reason) -> None:
    again = _invoice_todo(bill, act.rules, act.today)
    cases.reject(act.by, bill, State.COLLECTED, reason, again, tell=[bill.operator])
