"""What a late invoice or a default costs."""

import math
from datetime import date, timedelta
from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple

from rulebook.calendar import Calendar
from rulebook.contracts import ContractRules
from rulebook.errors import Refusal
from rulebook.parameters import Parameter, Parameters
from rulebook.payments import payment as payment_due
from rulebook.payments import pays_bonded_in_full, share_of_value
from rulebook.text import Text, percent, trimmed
from rulebook.working import ZERO, Line, Worked, line, to_fen


class InvoiceCharges(NamedTuple):
    """What a late invoice costs. `vat` is None until the invoice is so late that it counts as never given."""

    late_fee: Worked
    vat: Worked | None

    @property
    def total(self) -> Worked:
        if not (self.vat and self.late_fee.working):
            return self.vat or self.late_fee
        total = self.late_fee.result + self.vat.result
        addition = line(
            Text(
                "In all: {fee} + {vat} = {total}", fee=self.late_fee.result, vat=self.vat.result, total=total
            )
        )
        return Worked(total, (*self.late_fee.working, *self.vat.working, addition))


def invoice_limit(parameters: Parameters) -> Parameter:
    """The days after which an invoice counts as never given."""
    return parameters.get("refused_invoice_days") or parameters["late_invoice_days"]


def _late_fee(
    parameters: Parameters, limit: Parameter, payment: Decimal, due: date, delivered: date
) -> Worked:
    rate = parameters["late_invoice_daily_rate"]
    days = min((delivered - due).days, limit.value)
    if days <= 0:
        return Worked.of(ZERO, Text("Not after the due day, {due}: no charge", due=due), limit)
    fee = to_fen(payment * rate.value * days)
    text = Text(
        "Late fee: {payment} × {rate} × {days} days after {due} = {fee}",
        payment=payment,
        rate=percent(rate.value),
        days=days,
        due=due,
        fee=fee,
    )
    return Worked.of(fee, text, rate, limit)


def invoice_charges(parameters: Parameters, payment: Decimal, due: date, delivered: date) -> InvoiceCharges:
    """The whole charge for an invoice that comes on `delivered`, or is still missing then (Clearing 64, ZCE 95)."""
    limit = invoice_limit(parameters)
    late_fee = _late_fee(parameters, limit, payment, due, delivered)
    if (delivered - due).days <= limit.value:
        return InvoiceCharges(late_fee, None)
    vat_rate = parameters["vat_rate"]
    terms = {"days": limit.value, "payment": payment, "rate": percent(vat_rate.value)}
    if "refused_invoice_days" in parameters:
        vat = to_fen(payment * vat_rate.value)
        late_fee = Worked(ZERO, ())
        text = Text(
            "More than {days} days late, so in place of the late fee: {payment} × {rate} = {vat}",
            vat=vat,
            **terms,
        )
    else:
        vat = to_fen(payment * vat_rate.value / (1 + vat_rate.value))
        text = Text(
            "More than {days} days late, so the VAT is added: {payment} ÷ (1 + {rate}) × {rate} = {vat}",
            vat=vat,
            **terms,
        )
    return InvoiceCharges(late_fee, Worked.of(vat, text, limit, vat_rate))


class BondedCharges(NamedTuple):
    """What a late bonded invoice costs. `withheld` is None within the grace. Once `forfeited`, it is the charge."""

    withheld: Worked | None
    late_fee: Worked
    forfeited: Worked | None = None

    @property
    def total(self) -> Worked:
        charge = self.forfeited or self.late_fee
        return Worked(charge.result, (self.withheld.working if self.withheld else ()) + charge.working)


def bonded_invoice_total(
    parameters: Parameters, calendar: Calendar, payment: Decimal, due: date, delivered: date
) -> Worked:
    """Work out a late bonded invoice's cost. ZCE withholds nothing, and charges as usual after the grace (ZCE 78)."""
    if not pays_bonded_in_full(parameters):
        return invoice_charges(
            parameters, payment, last_day_of_grace(parameters, calendar, due), delivered
        ).total
    return bonded_invoice_charges(parameters, calendar, payment, due, delivered).total


def last_day_of_grace(parameters: Parameters, calendar: Calendar, due: date, excused_days: int = 0) -> date:
    """Find the end of a bonded invoice's grace, plus the days that the exchange was late in rejecting one."""
    grace = calendar.add_trading_days(due, parameters.value("bonded_invoice_grace_trading_days"))
    return grace + timedelta(excused_days)


def withholding(parameters: Parameters, payment: Decimal, grace: date) -> Worked:
    share = parameters["bonded_withholding_share"]
    amount = to_fen(payment * share.value)
    text = Text(
        "No invoice by the close of {day}, so {share} × {payment} = {amount} is withheld",
        day=grace,
        share=percent(share.value),
        payment=payment,
        amount=amount,
    )
    return Worked.of(amount, text, share, parameters["bonded_invoice_grace_trading_days"])


def bonded_invoice_charges(
    parameters: Parameters,
    calendar: Calendar,
    payment: Decimal,
    due: date,
    delivered: date,
    excused_days: int = 0,
) -> BondedCharges:
    """Work out what is withheld, and the daily fee that is drawn from it after the grace (Iron Ore 25)."""
    grace = last_day_of_grace(parameters, calendar, due, excused_days)
    share = parameters["bonded_withholding_share"]
    fee = _late_fee(parameters, parameters["late_invoice_days"], payment, grace, delivered)
    if delivered <= grace:
        return BondedCharges(
            None, Worked.of(ZERO, Text("By the close of {day}: no charge", day=grace), share)
        )
    withheld = withholding(parameters, payment, grace)
    fee = Worked(min(fee.result, withheld.result), tuple(line(one.text, share) for one in fee.working))
    if (delivered - grace).days <= parameters.value("late_invoice_days"):
        return BondedCharges(withheld, fee)
    text = Text(
        "More than {days} days after that, so all {amount} is forfeited",
        days=parameters.value("late_invoice_days"),
        amount=withheld.result,
    )
    return BondedCharges(withheld, fee, Worked.of(withheld.result, text, share))


def buyer_default_lots(
    rules: ContractRules,
    *,
    price: Decimal,
    premium: Decimal,
    due: Decimal,
    paid: Decimal,
    of_lots: int | None = None,
) -> Worked:
    """The lots that a buyer cannot pay for, once their damages are set aside (old Delivery 23, DCE 2013 157).

    `of_lots` is for a payment by weight, which stands for no whole number of lots.
    """
    reserve = rules.parameters.get("default_reserve_share")
    counted = ZERO if reserve else premium
    share = reserve or rules.parameter("damages_share")
    multiplier = rules.value("multiplier")
    unit = rules.parameter("delivery_unit_lots")
    if paid >= due:
        return Worked.of(Decimal(0), Text("Paid in full: no default"), share)
    freed_by_a_lot = (price * (1 - share.value) + counted) * multiplier
    if freed_by_a_lot <= 0 or price + premium <= 0:
        raise Refusal(
            Text("A premium of {premium} is too low for a price of {price}.", premium=premium, price=price),
            field="premium",
        )
    exact = Fraction(due - paid) / Fraction(freed_by_a_lot)
    # The payment was rounded to the fen, so the lots that it stands for are rounded back.
    all_lots = math.ceil(round(due / ((price + premium) * multiplier), 4)) if of_lots is None else of_lots
    lots = min(math.ceil(exact / unit.value) * unit.value, all_lots)
    figures = {
        "due": due,
        "paid": paid,
        "price": trimmed(price),
        "share": percent(share.value),
        "multiplier": multiplier,
        "exact": trimmed(round((due - paid) / freed_by_a_lot, 4)),
    }
    formula = (
        Text(
            "Lots in default: ({due} − {paid}) ÷ (1 − {share}) ÷ {price} ÷ {multiplier} = {exact}", **figures
        )
        if reserve
        else Text(
            "Lots in default: ({due} − {paid}) ÷ ({price} × (1 − {share}) + {premium}) ÷ {multiplier} = {exact}",
            premium=trimmed(premium),
            **figures,
        )
    )
    rounding = Text(
        "Rounded up to units of {unit} lots, and at most all {all} lots: {lots}",
        unit=unit.value,
        all=all_lots,
        lots=lots,
    )
    return Worked(Decimal(lots), (line(formula, share), line(rounding, unit)))


def with_sequel(rules: ContractRules, cost: Text) -> Text:
    """What a default costs, and what more it can cost where the other side may choose to go on."""
    if not rules.has_rule("default_choice_deadline"):
        return cost
    return Text(
        "{cost} If the other side goes on, you also pay any price difference, {share} on what is not "
        "traded, and a fee.",
        cost=cost,
        share=percent(rules.value("unfilled_damages_share")),
    )


def cost_of_not_paying(rules: ContractRules) -> Text:
    share = percent(rules.value("damages_share"))
    return with_sequel(
        rules, Text("The lots that are not paid for default, and cost {share} of their value.", share=share)
    )


class Breach(NamedTuple):
    """Lots that end undelivered. One side at fault pays the other; two each pay the exchange."""

    cause: str
    buyer_at_fault: bool
    seller_at_fault: bool
    lots: int
    charge: Worked


SHORT = "short"
NO_CERTIFICATE = "no_certificate"


def breach(
    rules: ContractRules, cause: str, why: Line, *, price: Decimal, lots: int, buyer: bool, seller: bool
) -> Breach:
    """Charge damages to the one side that is at fault, or a fine to each if both are."""
    share = "both_default_fine_share" if buyer and seller else "damages_share"
    charge = share_of_value(rules, share, price, lots)
    return Breach(cause, buyer, seller, lots, Worked(charge.result, (why, *charge.working)))


def shortfall_breaches(
    rules: ContractRules, *, price: Decimal, premium: Decimal, lots: int, paid: Decimal, has_goods: bool
) -> list[Breach]:
    """The defaults of a delivery at the close of its handover day (Delivery 41, old Delivery 23)."""
    due = payment_due(rules, price, premium, lots).result
    if has_goods and paid >= due:
        return []
    unpaid = buyer_default_lots(rules, price=price, premium=premium, due=due, paid=paid)
    unpaid_lots = min(int(unpaid.result), lots)
    breaches = []
    if unpaid_lots:
        charge = share_of_value(
            rules, "damages_share" if has_goods else "both_default_fine_share", price, unpaid_lots
        )
        breaches.append(
            Breach(
                SHORT,
                True,
                not has_goods,
                unpaid_lots,
                Worked(charge.result, unpaid.working + charge.working),
            )
        )
    if not has_goods and unpaid_lots < lots:
        breaches.append(
            Breach(
                SHORT,
                False,
                True,
                lots - unpaid_lots,
                share_of_value(rules, "damages_share", price, lots - unpaid_lots),
            )
        )
    return breaches


def certificate_breach(
    rules: ContractRules, *, price: Decimal, lots: int, buyer_lacks: bool, seller_lacks: bool
) -> Breach:
    """Fine a client with no qualification certificate as for a barred position (LPG 17, DCE 2013 article 4)."""
    return Breach(
        NO_CERTIFICATE,
        buyer_lacks,
        seller_lacks,
        lots,
        share_of_value(rules, "barred_fine_share", price, lots),
    )
