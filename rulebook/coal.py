"""The price and the weight at which a cargo of thermal coal is paid for (ZCE 49-50 and 92)."""

from decimal import ROUND_HALF_UP, Decimal
from typing import NamedTuple

from rulebook import weights
from rulebook.contracts import ContractRules
from rulebook.errors import Refusal
from rulebook.text import Text, percent, trimmed
from rulebook.working import Line, Worked, to_fen

_TENTH = Decimal("0.1")
_NONE = Decimal(0)
# In kcal/kg. No coal comes near it.
MOST_CALORIFIC = 10_000


class Assay(NamedTuple):
    """Net calorific value in kcal/kg, and percentages. The names are the codes of the standard's indicators."""

    calorific: Decimal
    sulphur: Decimal
    volatile: Decimal
    ash: Decimal


def require_possible(assay: Assay) -> None:
    if assay.calorific <= 0:
        raise Refusal(Text("A calorific value is above zero, like 5500."), field="calorific")
    if assay.calorific > MOST_CALORIFIC:
        text = Text("No coal has {value} kcal/kg. Give a figure like 5500.", value=trimmed(assay.calorific))
        raise Refusal(text, field="calorific")
    for name in ("sulphur", "volatile", "ash"):
        if not 0 <= getattr(assay, name) <= 100:
            raise Refusal(Text("{name} must be from 0 to 100.", name=name), field=name)


def _excess(value: Decimal, limit: Decimal) -> Decimal:
    return max(value - limit, _NONE).quantize(_TENTH, ROUND_HALF_UP)


def _counted_calorific(rules: ContractRules, found: Decimal, declared: Decimal) -> Worked:
    cap = rules.parameter("coal_calorific_cap")
    leeway = rules.parameter("coal_declared_leeway")
    counted = min(found, declared + leeway.value, cap.value)
    text = Text(
        "Calorific value that counts: the least of {found} found, {declared} declared + {leeway}, and {cap}: "
        "{counted}",
        found=trimmed(found),
        declared=trimmed(declared),
        leeway=leeway.value,
        cap=cap.value,
        counted=trimmed(counted),
    )
    return Worked.of(trimmed(counted), text, leeway, cap)


def _by_calorific(rules: ContractRules, delivery_price: Decimal, calorific: Decimal) -> Worked:
    figures = {"price": trimmed(delivery_price), "calorific": calorific}
    upper = rules.parameter("coal_upper_band_from")
    least = rules.parameter("coal_lower_band_from")
    if calorific >= upper.value:
        basis = rules.parameter("coal_upper_basis")
        result = to_fen(delivery_price * calorific / basis.value)
        text = Text(
            "From {start} kcal/kg: {price} ÷ {basis} × {calorific} = {result}",
            start=upper.value,
            basis=basis.value,
            result=result,
            **figures,
        )
        return Worked.of(result, text, upper, basis)
    basis = rules.parameter("coal_lower_basis")
    discount = rules.parameter("coal_lower_discount")
    figures |= {"basis": basis.value, "discount": discount.value}
    exact = (delivery_price - discount.value) * calorific / basis.value
    if calorific >= least.value:
        text = Text(
            "Below {end} kcal/kg: ({price} − {discount}) ÷ {basis} × {calorific} = {result}",
            end=upper.value,
            result=to_fen(exact),
            **figures,
        )
        return Worked.of(to_fen(exact), text, discount, upper, basis)
    share = rules.parameter("coal_below_band_share")
    text = Text(
        "Below {end} kcal/kg: ({price} − {discount}) ÷ {basis} × {calorific} × {share} = {result}",
        end=least.value,
        share=percent(share.value),
        result=to_fen(exact * share.value),
        **figures,
    )
    return Worked.of(to_fen(exact * share.value), text, share, least, discount, basis)


def _discounts(rules: ContractRules, assay: Assay, declared: Decimal) -> list[Worked]:
    discounts = []
    leeway = rules.parameter("coal_declared_leeway")
    cut = rules.parameter("coal_overstated_discount")
    if declared - assay.calorific > leeway.value:
        text = Text(
            "More than {leeway} kcal/kg below what was declared: less {cut}",
            leeway=leeway.value,
            cut=cut.value,
        )
        discounts.append(Worked.of(cut.value, text, cut, leeway))
    free = rules.parameter("coal_sulphur_free")
    limit = rules.parameter("coal_sulphur_limit")
    if excess := _excess(min(assay.sulphur, limit.value), free.value):
        rate = rules.parameter("coal_sulphur_discount")
        amount = trimmed(excess / _TENTH * rate.value)
        text = Text(
            "Sulphur counts as {excess} points above {free}%, at {rate} for each 0.1: less {amount}",
            excess=excess,
            free=free.value,
            rate=rate.value,
            amount=amount,
        )
        discounts.append(Worked.of(amount, text, rate, free, limit))
    return discounts


def _shares(rules: ContractRules, assay: Assay) -> list[Worked]:
    shares = []
    table = rules.parameter("coal_sulphur_shares")
    passed = [
        (Decimal(above), Decimal(share))
        for above, share in table.value.items()
        if assay.sulphur > Decimal(above)
    ]
    if passed:
        above, share = max(passed)
        text = Text("Sulphur is above {limit}%: {share} is paid", limit=above, share=percent(share))
        shares.append(Worked.of(share, text, table))
    low, high, ash = (
        rules.parameter(name) for name in ("coal_volatile_from", "coal_volatile_to", "coal_ash_limit")
    )
    if not low.value <= assay.volatile <= high.value or assay.ash > ash.value:
        rate = rules.parameter("coal_off_range_share")
        text = Text(
            "Volatile matter is outside {low}% to {high}%, or ash is above {ash}%: {share} is paid",
            low=low.value,
            high=high.value,
            ash=ash.value,
            share=percent(rate.value),
        )
        shares.append(Worked.of(rate.value, text, rate, low, high, ash))
    return shares


def price(rules: ContractRules, delivery_price: Decimal, assay: Assay, declared_calorific: Decimal) -> Worked:
    """Price a tonne: by the band of the capped calorific value, less the discounts, and then the percentages."""
    require_possible(assay)
    counted = _counted_calorific(rules, assay.calorific, declared_calorific)
    banded = _by_calorific(rules, delivery_price, counted.result)
    discounts = _discounts(rules, assay, declared_calorific)
    shares = _shares(rules, assay)
    exact = max(banded.result - sum(one.result for one in discounts), _NONE)
    for share in shares:
        exact *= share.result
    steps = [step for part in (counted, banded, *discounts, *shares) for step in part.working]
    total = Line(Text("Price of a tonne: {price}", price=to_fen(exact)), banded.working[0].article)
    return Worked(to_fen(exact), (*steps, total))


def _within_tolerance(rules: ContractRules, prescribed: Decimal, actual: Decimal) -> Worked:
    tolerance = rules.parameter("coal_weight_tolerance")
    times = rules.parameter("coal_shortage_multiple")
    figures = {"prescribed": trimmed(prescribed), "actual": trimmed(actual), "tolerance": tolerance.value}
    least = prescribed - tolerance.value
    most = prescribed + tolerance.value
    if actual > most:
        text = Text(
            "{actual} t is more than {tolerance} t over {prescribed} t. {weight} t count, and the sides settle the "
            "rest themselves.",
            weight=trimmed(most),
            **figures,
        )
        return Worked.of(most, text, tolerance)
    if actual >= least:
        return Worked.of(
            actual, Text("{actual} t is within {tolerance} t of {prescribed} t.", **figures), tolerance
        )
    counted = max(least - (least - actual) * times.value, _NONE)
    text = Text(
        "More than {tolerance} t short of {prescribed} t: {least} − ({least} − {actual}) × {times} = {weight} t",
        least=trimmed(least),
        times=times.value,
        weight=trimmed(counted),
        **figures,
    )
    return Worked.of(counted, text, tolerance, times)


def less_moisture(rules: ContractRules, tonnes: Decimal, moisture: Decimal) -> Worked:
    weights.require_moisture(moisture)
    limit = rules.parameter("coal_moisture_limit")
    excess = _excess(moisture, limit.value)
    counted = trimmed((tonnes * (100 - excess) / 100).quantize(weights.KILOGRAM, ROUND_HALF_UP))
    text = Text(
        "Moisture of {moisture}% counts as {excess} points above {limit}%: {tonnes} × (1 − {excess}%) = {weight} t",
        moisture=trimmed(moisture),
        excess=excess,
        limit=limit.value,
        tonnes=trimmed(tonnes),
        weight=counted,
    )
    return Worked.of(counted, text, limit)


def weight(
    rules: ContractRules, prescribed_tonnes: Decimal, actual_tonnes: Decimal, moisture: Decimal
) -> Worked:
    """The tonnes of one ship that are paid for, to the kilogram."""
    if prescribed_tonnes <= 0:
        raise Refusal(Text("The prescribed weight must be above zero."), field="prescribed_tonnes")
    counted = _within_tolerance(rules, prescribed_tonnes, actual_tonnes)
    paid = less_moisture(rules, counted.result, moisture)
    return Worked(paid.result, counted.working + paid.working)
