"""What each side of a delivery pays and gets."""

from decimal import Decimal

from rulebook.contracts import ContractRules
from rulebook.parameters import Parameter, Parameters
from rulebook.text import Text, percent, trimmed
from rulebook.working import Worked, to_fen


def contract_value(rules: ContractRules, price: Decimal, lots: int) -> Worked:
    multiplier = rules.parameter("multiplier")
    value = to_fen(price * multiplier.value * lots)
    text = Text(
        "Contract value: {price} × {multiplier} × {lots} lots = {value}",
        price=trimmed(price),
        multiplier=multiplier.value,
        lots=lots,
        value=value,
    )
    return Worked.of(value, text, multiplier)


def payment(rules: ContractRules, price: Decimal, premium: Decimal, lots: int) -> Worked:
    multiplier = rules.parameter("multiplier")
    amount = to_fen((price + premium) * multiplier.value * lots)
    text = Text(
        "Payment: (price {price} + premium {premium}) × {multiplier} × {lots} lots = {amount}",
        price=trimmed(price),
        premium=trimmed(premium),
        multiplier=multiplier.value,
        lots=lots,
        amount=amount,
    )
    return Worked.of(amount, text, multiplier)


def share_of_value(rules: ContractRules, share: str, price: Decimal, lots: int) -> Worked:
    """The share of a contract value that a parameter names: a margin, damages or a fine."""
    rate = rules.parameter(share)
    value = contract_value(rules, price, lots).result
    amount = to_fen(value * rate.value)
    text = Text(
        "{rate} of the value of {lots} lots at {price}: {rate} × {value} = {amount}",
        rate=percent(rate.value),
        lots=lots,
        price=trimmed(price),
        value=value,
        amount=amount,
    )
    return Worked.of(amount, text, rate)


def share_of(rules: ContractRules, share: str, amount: Decimal) -> Worked:
    rate = rules.parameter(share)
    part = to_fen(amount * rate.value)
    return Worked.of(
        part, Text("{rate} × {amount} = {part}", rate=percent(rate.value), amount=amount, part=part), rate
    )


def margin(rules: ContractRules, price: Decimal, lots: int) -> Worked:
    return share_of_value(rules, "margin_rate", price, lots)


def at_rate(rules: ContractRules, rate: Parameter, lots: int, wording: Text) -> Worked:
    """Charge a rate on each unit of the goods. `wording` places the `rate`, `quantity`, `unit` and `amount`."""
    quantity = rules.quantity(lots)
    amount = to_fen(rate.value * quantity)
    text = Text(wording.template, rate=rate.value, quantity=quantity, unit=rules.unit, amount=amount)
    return Worked.of(amount, text, rate)


def commission(rules: ContractRules, lots: int, own_rate: str = "commission") -> Worked:
    """Work out the commission. A process with no `own_rate` set is charged as a delivery is (DCE 2013 12-13)."""
    rate = rules.parameters.get(own_rate) or rules.parameter("commission")
    return at_rate(rules, rate, lots, Text("Commission: {rate} × {quantity} {unit} = {amount}"))


def pays_bonded_in_full(parameters: Parameters) -> bool:
    """Whether bonded goods are paid in full at the handover: at DCE, which withholds later for a late invoice."""
    return "refused_invoice_days" not in parameters


def first_payment(rules: ContractRules, amount: Decimal, *, bonded: bool) -> Worked:
    """What the seller gets at the handover. The rest of the payment is retained until the invoice."""
    if bonded and pays_bonded_in_full(rules.parameters):
        return Worked.of(
            amount,
            Text("Bonded goods are paid in full at the handover: {amount}", amount=amount),
            rules.parameter("bonded_withholding_share"),
            article="Iron Ore 65",
        )
    share = rules.parameter("first_payment_share")
    paid = to_fen(amount * share.value)
    text = Text(
        "Paid at the handover: {share} × {amount} = {paid}",
        share=percent(share.value),
        amount=amount,
        paid=paid,
    )
    return Worked.of(paid, text, share)


def close_out_profit(
    rules: ContractRules, *, long: bool, lots: int, price: Decimal, previous: Decimal
) -> Decimal:
    """The day's result on lots that were carried from the day before and closed at `price`."""
    return to_fen((price - previous if long else previous - price) * rules.value("multiplier") * lots)
