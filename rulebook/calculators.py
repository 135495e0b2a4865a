"""The calculators that the command line, the page and the API all offer."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from datetime import date
from functools import cache
from typing import Any, Protocol

from rulebook import charges, coal, factories, payments, prices, storage, weights
from rulebook.calendar import Calendar
from rulebook.contracts import ContractRules, parse_contract, rules_for, rules_for_goods
from rulebook.editions import edition_named
from rulebook.errors import Refusal
from rulebook.fields import Fields
from rulebook.parameters import Parameter
from rulebook.spellings import product_code, usual_spelling
from rulebook.text import Text
from rulebook.working import ZERO, Worked

MAX_DAYS = 3660


class RulesSource(Protocol):
    """Where a calculator gets its rules. The portal passes a source that knows exchange staff's settings."""

    @property
    def calendar(self) -> Calendar: ...

    def of_code(self, code: str, edition: str = "") -> ContractRules: ...

    def of_goods(self, product: str, day: date) -> ContractRules: ...


@dataclass(frozen=True)
class PublishedRules:
    """The rules as published, with no settings. `today` gives a three-digit code its decade."""

    today: date | None = None
    calendar = Calendar()

    def of_code(self, code: str, edition: str = "") -> ContractRules:
        return rules_for(str(parse_contract(code, self.today)), edition)

    def of_goods(self, product: str, day: date) -> ContractRules:
        return rules_for_goods(product, day)


@dataclass(frozen=True)
class Calculator:
    title: Text
    unit: Text
    inputs: tuple[str, ...]
    run: Callable[[Fields, RulesSource], Worked]


def _rules(inputs: Fields, source: RulesSource, day: date | None = None) -> ContractRules:
    """Find the rules of the contract in the inputs. `day` gives a three-digit code its decade, in place of today."""
    code = usual_spelling(inputs.text("contract"))
    return source.of_code(str(parse_contract(code, day)) if day else code, inputs.text("edition", ""))


def _goods(inputs: Fields, source: RulesSource, day: date) -> ContractRules:
    return source.of_goods(product_code(inputs.text("product")), day)


def _contract_value(inputs: Fields, source: RulesSource) -> Worked:
    return payments.contract_value(_rules(inputs, source), inputs.price("price"), inputs.whole("lots"))


def _delivery_price(inputs: Fields, source: RulesSource) -> Worked:
    rules = _rules(inputs, source, inputs.day("day") if inputs.has("day") else None)
    if not rules.has_rule("mean_price_trading_days"):
        return prices.one_off_price(rules, map(_quote, inputs.rows("quotes")))
    rows = inputs.rows("quotes")
    day = inputs.day("day")
    settled = [prices.Quote(row.day("date"), row.price("settle"), 0, ZERO) for row in rows]
    worked = prices.mean_price(rules, settled, day)
    period = prices.mean_period(rules, day)
    # The mean needs no turnover, but one that is given can show that a price is mistyped.
    for row in rows:
        if row.day("date") in period and row.has("volume") and row.number("turnover", ZERO):
            prices.require_agreement(_quote(row), rules.value("multiplier"))
    return worked


def _quote(row: Fields) -> prices.Quote:
    return prices.Quote(
        row.day("date"), row.price("settle"), row.whole("volume", least=0), row.amount("turnover")
    )


def _invoice_charges(inputs: Fields, source: RulesSource) -> Worked:
    parameters = edition_named(inputs.text("edition")).parameters()
    payment = inputs.amount("payment")
    due = inputs.day("due")
    delivered = inputs.day("delivered")
    bonded = inputs.flag("bonded", False)
    if not bonded or "refused_invoice_days" in parameters:
        parameters["vat_rate"] = Parameter("vat_rate", inputs.share("vat_rate"))
    if bonded:
        return charges.bonded_invoice_total(parameters, source.calendar, payment, due, delivered)
    return charges.invoice_charges(parameters, payment, due, delivered).total


def _bonded_price(inputs: Fields, source: RulesSource) -> Worked:
    """Work out the bonded price. A fee or rate that is left out comes from the rulebook."""
    rules = _rules(inputs, source)
    given = {
        "fees": ("import_fees", inputs.amount),
        "vat_rate": ("vat_rate", inputs.share),
        "duty_rate": ("import_duty_rate", inputs.share),
        "consumption_tax": ("consumption_tax", inputs.amount),
    }
    settings = dict(rules.settings)
    for name, (parameter, read) in given.items():
        if inputs.has(name) or parameter not in rules.parameters:
            settings[parameter] = f"{read(name):f}"
    return prices.bonded_price(replace(rules, settings=settings), inputs.price("price"))


def _bonded_premium(inputs: Fields, _: RulesSource) -> Worked:
    return prices.bonded_premium(
        inputs.number("premium"), vat=inputs.share("vat_rate"), duty=inputs.share("duty_rate")
    )


def _buyer_default_lots(inputs: Fields, source: RulesSource) -> Worked:
    return charges.buyer_default_lots(
        _rules(inputs, source),
        price=inputs.price("price"),
        premium=inputs.number("premium", ZERO),
        due=inputs.amount("due"),
        paid=inputs.amount("paid"),
    )


def _span(inputs: Fields, first_name: str, last_name: str) -> tuple[date, date]:
    first = inputs.day(first_name)
    last = inputs.day(last_name)
    if not 0 <= (last - first).days <= MAX_DAYS:
        text = Text("{field} must be from {first} to ten years after it.", field=last_name, first=first)
        raise Refusal(text, field=last_name)
    return first, last


def _with_rate(inputs: Fields, rules: ContractRules, name: str) -> ContractRules:
    """Set the parameter to the `rate` among the inputs. Refuse if neither they nor the rules give one."""
    if inputs.has("rate"):
        return replace(rules, settings={**rules.settings, name: f"{inputs.amount('rate'):f}"})
    if name not in rules.parameters:
        text = Text(
            "The rulebook has no {name} for {product}. Give it as rate, in yuan for each unit and day.",
            name=name,
            product=rules.code.product.name,
        )
        raise Refusal(text, field="rate")
    return rules


def _storage_fee(inputs: Fields, source: RulesSource) -> Worked:
    @cache
    def rules_on(day: date) -> ContractRules:
        return _with_rate(inputs, _goods(inputs, source, day), "storage_fee")

    return storage.storage_fee(rules_on, [(inputs.amount("tonnes"), *_span(inputs, "first_day", "last_day"))])


def _late_pickup_fee(inputs: Fields, source: RulesSource) -> Worked:
    tonnes = inputs.amount("tonnes")
    deregistered, picked_up = _span(inputs, "deregistered", "picked_up")
    rules = _with_rate(inputs, _goods(inputs, source, deregistered), "late_pickup_fee")
    consignment = factories.Consignment(rules, deregistered, tonnes, {picked_up: tonnes})
    return factories.late_fee(consignment, None, picked_up)


def _factory_compensation(inputs: Fields, source: RulesSource) -> Worked:
    # Every text that gives these shares gives the same ones, so iron ore's serve.
    return factories.compensation(
        source.of_goods("i", date.max),
        inputs.price("price"),
        behind=inputs.amount("behind_tonnes"),
        undelivered=inputs.amount("undelivered_tonnes"),
        refunded=inputs.amount("undelivered_tonnes") if inputs.flag("refunded", False) else ZERO,
    )


def _dry_weight(inputs: Fields, _: RulesSource) -> Worked:
    return weights.dry_weight(inputs.amount("tonnes"), inputs.number("moisture"))


def _wet_weight(inputs: Fields, _: RulesSource) -> Worked:
    return weights.wet_weight(inputs.amount("tonnes"), inputs.number("moisture"))


def _coal_price(inputs: Fields, source: RulesSource) -> Worked:
    delivery_price = inputs.price("price")
    assay = coal.Assay(*map(inputs.amount, coal.Assay._fields))
    if not (declared := inputs.amount("declared_calorific")):
        raise Refusal(Text("A calorific value is above zero, like 5500."), field="declared_calorific")
    return coal.price(source.of_goods("ZC", date.max), delivery_price, assay, declared)


def _coal_weight(inputs: Fields, source: RulesSource) -> Worked:
    tonnes = inputs.amount("prescribed_tonnes"), inputs.amount("actual_tonnes")
    return coal.weight(source.of_goods("ZC", date.max), *tonnes, inputs.number("moisture"))


CALCULATORS = {
    "contract_value": Calculator(
        Text("Contract value"), Text("yuan"), ("contract", "price", "lots"), _contract_value
    ),
    "delivery_price": Calculator(
        Text("Delivery price"), Text("yuan"), ("contract", "day", "quotes"), _delivery_price
    ),
    "invoice_charges": Calculator(
        Text("Cost of a late invoice"),
        Text("yuan"),
        ("edition", "payment", "due", "delivered", "vat_rate", "bonded"),
        _invoice_charges,
    ),
    "buyer_default_lots": Calculator(
        Text("A buyer's lots in default"),
        Text("lots"),
        ("edition", "contract", "price", "premium", "due", "paid"),
        _buyer_default_lots,
    ),
    "storage_fee": Calculator(
        Text("Storage fee"),
        Text("yuan"),
        ("product", "tonnes", "first_day", "last_day", "rate"),
        _storage_fee,
    ),
    "late_pickup_fee": Calculator(
        Text("Cost of a late pick-up"),
        Text("yuan"),
        ("product", "tonnes", "deregistered", "picked_up", "rate"),
        _late_pickup_fee,
    ),
    "factory_compensation": Calculator(
        Text("A factory's compensation"),
        Text("yuan"),
        ("price", "behind_tonnes", "undelivered_tonnes", "refunded"),
        _factory_compensation,
    ),
    "bonded_price": Calculator(
        Text("Bonded price"),
        Text("yuan a tonne"),
        ("contract", "price", "fees", "vat_rate", "duty_rate", "consumption_tax"),
        _bonded_price,
    ),
    "bonded_premium": Calculator(
        Text("Bonded premium"), Text("yuan a tonne"), ("premium", "vat_rate", "duty_rate"), _bonded_premium
    ),
    "dry_weight": Calculator(Text("Dry weight"), Text("t"), ("tonnes", "moisture"), _dry_weight),
    "wet_weight": Calculator(Text("Wet weight"), Text("t"), ("tonnes", "moisture"), _wet_weight),
    "coal_price": Calculator(
        Text("Thermal coal's price"),
        Text("yuan a tonne"),
        ("price", "calorific", "declared_calorific", "sulphur", "volatile", "ash"),
        _coal_price,
    ),
    "coal_weight": Calculator(
        Text("Thermal coal's weight"),
        Text("t"),
        ("prescribed_tonnes", "actual_tonnes", "moisture"),
        _coal_weight,
    ),
}


def calculate(request: Any, source: RulesSource | None = None) -> Worked:
    """Answer `{"calculator": NAME, "inputs": {...}}`."""
    fields = Fields(request)
    calculator = CALCULATORS[fields.choice("calculator", CALCULATORS)]
    try:
        return calculator.run(Fields(fields.child("inputs").data), source or PublishedRules())
    except ArithmeticError:
        raise Refusal(Text("These figures are too large or too small to work with.")) from None


def shown(worked: Worked) -> dict[str, Any]:
    return {
        "result": f"{worked.result:f}",
        "assumed": worked.assumed,
        "working": [line.shown() for line in worked.working],
    }
