"""The calculators that the command line, the page and the API all offer."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from rulebook import charges, payments, prices
from rulebook.contracts import ContractRules, rules_for
from rulebook.editions import edition_named
from rulebook.errors import Refusal
from rulebook.fields import Fields
from rulebook.parameters import Parameter
from rulebook.text import Text
from rulebook.working import ZERO, Worked

# Gives a contract's rules from its code and edition. The portal passes one that knows exchange staff's settings.
RulesSource = Callable[[str, str], ContractRules]


@dataclass(frozen=True)
class Calculator:
    title: Text
    unit: Text
    inputs: tuple[str, ...]
    run: Callable[[Fields, RulesSource], Worked]


def _rules(inputs: Fields, source: RulesSource) -> ContractRules:
    return source(inputs.text("contract"), inputs.text("edition", ""))


def _contract_value(inputs: Fields, source: RulesSource) -> Worked:
    return payments.contract_value(_rules(inputs, source), inputs.price("price"), inputs.whole("lots"))


def _delivery_price(inputs: Fields, source: RulesSource) -> Worked:
    quotes = [
        prices.Quote(
            row.day("date"), row.price("settle"), row.whole("volume", least=0), row.amount("turnover")
        )
        for row in inputs.rows("quotes")
    ]
    return prices.one_off_price(_rules(inputs, source), quotes)


def _invoice_charges(inputs: Fields, _: RulesSource) -> Worked:
    parameters = edition_named(inputs.text("edition")).parameters()
    parameters["vat_rate"] = Parameter("vat_rate", inputs.share("vat_rate"))
    payment, due, delivered = inputs.amount("payment"), inputs.day("due"), inputs.day("delivered")
    if inputs.flag("bonded", False):
        raise Refusal(Text("This calculator covers duty-paid goods only."), field="bonded")
    return charges.invoice_charges(parameters, payment, due, delivered).total


def _buyer_default_lots(inputs: Fields, source: RulesSource) -> Worked:
    return charges.buyer_default_lots(
        _rules(inputs, source),
        price=inputs.price("price"),
        premium=inputs.number("premium", ZERO),
        due=inputs.amount("due"),
        paid=inputs.amount("paid"),
    )


CALCULATORS = {
    "contract_value": Calculator(
        Text("Contract value"), Text("yuan"), ("contract", "price", "lots"), _contract_value
    ),
    "delivery_price": Calculator(
        Text("One-off delivery price"), Text("yuan"), ("contract", "quotes"), _delivery_price
    ),
    "invoice_charges": Calculator(
        Text("Cost of a late invoice"),
        Text("yuan"),
        ("edition", "payment", "due", "delivered", "vat_rate"),
        _invoice_charges,
    ),
    "buyer_default_lots": Calculator(
        Text("A buyer's lots in default"),
        Text("lots"),
        ("edition", "contract", "price", "premium", "due", "paid"),
        _buyer_default_lots,
    ),
}


def calculate(request: Any, source: RulesSource = rules_for) -> Worked:
    """Answer `{"calculator": NAME, "inputs": {...}}`."""
    fields = Fields(request)
    calculator = CALCULATORS[fields.choice("calculator", CALCULATORS)]
    try:
        return calculator.run(Fields(fields.child("inputs").data), source)
    except ArithmeticError:
        raise Refusal(Text("These figures are too large or too small to work with.")) from None


def shown(worked: Worked) -> dict[str, Any]:
    return {
        "result": f"{worked.result:f}",
        "assumed": worked.assumed,
        "working": [line.shown() for line in worked.working],
    }
