"""Premiums and weight differences that pass through the warehouse at registration and cancellation (ZCE 71).

The warehouse pays the registrant, less a VAT deposit, and collects the same sums from whoever deregisters.
"""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from datetime import date
from decimal import Decimal
from typing import Annotated, Any

from django.core.files import File

from invoicing.invoices.invoices import serial_field
from portal import db
from portal.core import audit, cases, slips, todos
from portal.core.permissions import Permission
from portal.core.transitions import Act, Workflow
from portal.models import Todo, User, member_of
from portal.web.fields import Reason, attachment_field
from rulebook import weights
from rulebook.contracts import ContractRules
from rulebook.errors import Refusal
from rulebook.text import Text, percent, trimmed
from rulebook.working import FEN, ZERO, Line, Worked, line, to_fen
from warehouses.goods import fees
from warehouses.goods.terms import current_rules, terms_of
from warehouses.models import (
    Designation,
    Fee,
    LoadIn,
    LoadOut,
    Movement,
    PremiumInvoice,
    Receipt,
    Registration,
)

State = PremiumInvoice.State
_RULE = "premiums_at_registration"
INVOICES = Workflow(PremiumInvoice, permission=Permission.RUN_WAREHOUSE, rules=current_rules)


def applies(rules: ContractRules, bonded: bool) -> bool:
    """Tell whether premiums pass through the warehouse. Those of bonded goods are part of their price."""
    return rules.has_rule(_RULE) and not bonded


def _sums(rules: ContractRules, goods: Registration) -> dict[str, Worked]:
    """Work out what the whole registration is worth beyond the delivery price."""
    quality_premium = ZERO if rules.has_rule("quality_premium_in_payment") else goods.quality_premium
    rates = {
        Fee.Kind.PLACE_PREMIUM: goods.place_premium,
        Fee.Kind.QUALITY_PREMIUM: quality_premium,
        Fee.Kind.BRAND_PREMIUM: goods.brand_premium,
    }
    sums: dict[str, Worked] = {
        kind: fees.premium(rules, Decimal(rate), rules.quantity(goods.lots))
        for kind, rate in rates.items()
        if rate
    }
    if goods.overage:
        sums[Fee.Kind.OVERAGE] = fees.premium(rules, goods.overage_price, goods.overage)
    return sums


def _net(sums: Mapping[str, Worked]) -> Decimal:
    return sum((one.result for one in sums.values()), ZERO)


def _deposit(rules: ContractRules, goods: Registration) -> Worked:
    rate = rules.parameter("vat_rate")
    net = max(_net(_sums(rules, goods)), ZERO)
    amount = to_fen(net * rate.value)
    text = Text(
        "Held until the invoice is issued: {net} × {rate} = {amount}",
        net=net,
        rate=percent(rate.value),
        amount=amount,
    )
    return Worked.of(amount, text, rules.parameter(_RULE), rate)


def fix_terms(rules: ContractRules, goods: Registration) -> None:
    """Keep the figures on an unsaved registration, so that its cancellation undoes exactly these sums."""
    if applies(rules, goods.bonded):
        agreed = terms_of(goods.source) if goods.source else None
        if agreed and agreed.place_premium is not None:
            goods.place_premium = agreed.place_premium
        else:
            goods.place_premium = Designation.objects.get(place=goods.place, product=goods.product).premium
        goods.overage_price = rules.value("overage_price") if goods.overage else ZERO
        goods.vat_deposit = _deposit(rules, goods).result


def record_registration(rules: ContractRules, receipt: Receipt) -> None:
    goods = receipt.registration
    if not applies(rules, goods.bonded) or not (sums := _sums(rules, goods)):
        return
    owed = {kind: Worked(-one.result, one.working) for kind, one in sums.items()}
    if goods.vat_deposit:
        owed[Fee.Kind.VAT_DEPOSIT] = _deposit(rules, goods)
    case = LoadIn.objects.numbered(goods.source).first() or receipt
    within: dict[str, Any] = {
        "exchange_id": goods.place.exchange_id,
        "owner_id": receipt.owner_id,
        "place": goods.place,
        "product": goods.product,
        "subject": case.number,
        "url": case.get_absolute_url(),
    }
    Fee.objects.bulk_create(
        Fee(**within, kind=kind, day=goods.day, amount=one.result, working=one.working)
        for kind, one in owed.items()
    )


def part_of(total: Decimal, receipt: Receipt, step: Decimal = FEN) -> Decimal:
    """Give a receipt's part of a figure of its registration. The parts always add up to the total."""
    before, through = (
        (total * (unit - 1) / receipt.registration.lots).quantize(step)
        for unit in (receipt.first_unit, receipt.end)
    )
    return through - before


def _owed_for(rules: ContractRules, receipt: Receipt) -> dict[str, Worked]:
    owed = {}
    for kind, whole in _sums(rules, receipt.registration).items():
        amount = part_of(whole.result, receipt)
        text = Text(
            "{units} is {lots} of the {registered} lots registered: {amount}",
            units=receipt.units,
            lots=receipt.lots,
            registered=receipt.registration.lots,
            amount=amount,
        )
        part = () if receipt.lots == receipt.registration.lots else (Line(text),)
        owed[kind] = Worked(amount, (*whole.working, *part))
    return owed


def record_cancellations(
    by: User | None, rules: ContractRules, taken: Mapping[LoadOut, Sequence[Receipt]]
) -> None:
    """Charge each de-registrant, and ask the registrants of its receipts for their invoices."""
    charges: list[Fee] = []
    invoiced: list[tuple[LoadOut, Receipt, Decimal]] = []
    for load_out, receipts in taken.items():
        for receipt in receipts if applies(rules, load_out.bonded) else ():
            owed = _owed_for(rules, receipt)
            charges += [fees.unsaved(load_out, kind, one, load_out.day) for kind, one in owed.items()]
            if _net(owed) > 0:
                invoiced.append((load_out, receipt, _net(owed)))
    db.insert(charges)
    if invoiced:
        _ask_for_invoices(by, rules, invoiced)


def _ask_for_invoices(
    by: User | None, rules: ContractRules, invoiced: Sequence[tuple[LoadOut, Receipt, Decimal]]
) -> None:
    registrants = dict(
        Movement.objects.filter(
            kind=Movement.Kind.REGISTERED, registration__in={one.registration_id for _, one, _ in invoiced}
        ).values_list("registration", "owner")
    )
    parts = defaultdict(list)
    for load_out, receipt, amount in invoiced:
        deposit = part_of(receipt.registration.vat_deposit, receipt)
        parts[load_out, registrants[receipt.registration_id]].append((amount, deposit))
    invoices = []
    returned = []
    for (load_out, registrant), figures in parts.items():
        amount, deposit = (sum(column, ZERO) for column in zip(*figures, strict=True))
        if registrant != load_out.owner_id:
            invoices.append(
                PremiumInvoice(
                    **load_out.goods | {"owner_id": registrant},
                    load_out=load_out,
                    recipient_id=load_out.owner_id,
                    amount=amount,
                    deposit=deposit,
                    due_day=rules.period_end(load_out.day, "premium_invoice_period"),
                )
            )
        elif deposit:
            why = Line(Text("The registrant took its own goods back, so no invoice is due."), assumed=True)
            returned.append(
                fees.unsaved(load_out, Fee.Kind.VAT_DEPOSIT, Worked(-deposit, (why,)), load_out.day)
            )
    db.insert(returned)
    db.insert(invoices)
    text = Text("The receipts were deregistered, so their registrant owes an invoice for the premiums.")
    audit.record_all(by, "premium_invoice_due", [(one.number, text) for one in invoices])
    todos.open_all(_issue_todo(one, rules) for one in invoices)


def _issue_todo(invoice: PremiumInvoice, rules: ContractRules) -> Todo:
    return cases.todo(
        invoice,
        invoice.member,
        "issue",
        Text(
            "Invoice {account} for the premiums on {product} at {place}",
            account=invoice.recipient_id,
            product=invoice.product_name,
            place=invoice.place_id,
        ),
        Text(
            "The warehouse keeps your VAT deposit of {amount} yuan until it has checked the invoice.",
            amount=invoice.deposit,
        ),
        rules.day_end(invoice.due_day),
        amount=invoice.amount,
    )


def _check_serial(invoice: PremiumInvoice, serial: str) -> list[slips.Doubt]:
    """Refuse a number that was used for another recipient, and query one that covers another load-out."""
    db.lock(f"premium invoices {invoice.owner_id[4:]}")
    issued = PremiumInvoice.objects.filter(owner__client=invoice.owner.client_id, serial__iexact=serial)
    if not (other := issued.exclude(state=State.DUE).order_by("pk").first()):
        return []
    if other.recipient.client_id != invoice.recipient.client_id:
        text = Text(
            "Invoice {serial} was made out to another client, in {number}.",
            serial=serial,
            number=other.number,
        )
        raise Refusal(text, field="serial")
    text = Text(
        "Invoice {serial} already stands for {amount} yuan in {number}. It must cover both sums.",
        serial=serial,
        amount=other.amount,
        number=other.number,
    )
    return [slips.Doubt(text, "serial")]


@INVOICES.transition(
    "issue",
    Text("Record the premium invoice"),
    intro=Text("Send the invoice to the client that deregistered the receipts, and give its number here."),
    done=Text("The warehouse will check the invoice."),
    permission=Permission.OWN_GOODS,
    actors="member",
    states=[State.DUE],
)
def issue(
    invoice: PremiumInvoice,
    act: Act,
    *,
    serial: Annotated[str, serial_field()],
    file: Annotated["File[bytes] | None", attachment_field(required=False)],
) -> None:
    slips.query(invoice, _check_serial(invoice, serial))
    invoice.serial = serial
    invoice.reason = ""
    invoice.file_sha256 = ""
    if file:
        invoice.attach(file)
    check = cases.todo(
        invoice,
        invoice.operator,
        "confirm",
        Text("Check premium invoice {serial}, and return the VAT deposit", serial=serial),
        Text(
            "The registrant goes without its VAT deposit of {amount} yuan until you do.",
            amount=invoice.deposit,
        ),
        act.rules.day_end(act.rules.period_end(act.today, "answer_period")),
        amount=invoice.deposit,
    )
    text = Text("The registrant issued invoice {serial}.", serial=serial)
    cases.move(act.by, invoice, State.ISSUED, text, check, tell=[member_of(invoice.recipient_id)])


@INVOICES.transition(
    "confirm",
    Text("Return the deposit"),
    done=Text("The deposit is recorded as returned."),
    actors="operator",
    states=[State.ISSUED],
    instead=["reject"],
)
def confirm(invoice: PremiumInvoice, act: Act) -> None:
    text = Text(
        "The invoice is in order, and the deposit of {amount} yuan goes back.", amount=invoice.deposit
    )
    if invoice.deposit:
        rule = act.rules.parameter(_RULE)
        fees.unsaved(invoice, Fee.Kind.VAT_DEPOSIT, Worked.of(-invoice.deposit, text, rule), act.today).save()
    cases.move(act.by, invoice, State.CONFIRMED, text, tell=[invoice.member])


@INVOICES.transition(
    "reject", Text("Reject the invoice"), done=Text("Rejected."), actors="operator", states=[State.ISSUED]
)
def reject(invoice: PremiumInvoice, act: Act, *, reason: Reason) -> None:
    # The registrant always has time to answer, however long the warehouse took.
    invoice.due_day = max(invoice.due_day, act.rules.period_end(act.today, "answer_period"))
    again = _issue_todo(invoice, act.rules)
    cases.reject(act.by, invoice, State.DUE, reason, again, tell=[invoice.member])


def record_shortage(load_out: LoadOut, rules: ContractRules, day: date) -> None:
    """Make the warehouse pay for what the owner leaves behind, if that is within the tolerance."""
    if not applies(rules, load_out.bonded) or not weights.is_tolerated(
        rules, load_out.left, load_out.quantity
    ):
        return
    amount = fees.premium(rules, rules.value("overage_price"), -load_out.left)
    why = line(Text("Left behind: {left} {unit}", left=trimmed(load_out.left), unit=rules.unit))
    fees.unsaved(load_out, Fee.Kind.OVERAGE, Worked(amount.result, (why, *amount.working)), day).save()
