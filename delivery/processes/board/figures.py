"""What a shipment's batches come to, and the dates that follow from its fields."""

from collections.abc import Iterable, Iterator
from datetime import date, datetime
from decimal import Decimal

from delivery.models.board import Batch, Blame, Claim, Shipment
from rulebook import board, coal, grading, payments
from rulebook.charges import Breach
from rulebook.contracts import ContractRules
from rulebook.text import Text, percent, trimmed
from rulebook.working import ZERO, Line, Worked, line


def form_deadline(row: Shipment, rules: ContractRules, name: str) -> datetime:
    return rules.moment(rules.period_end(row.notice_day, "board_form_period"), name)


def batches(row: Shipment, *states: str) -> list[Batch]:
    return list(row.batches.filter(state__in=states).order_by("pk"))


def standing(row: Shipment) -> list[Batch]:
    """The batches that count, or still may."""
    return batches(row, *Batch.OPEN, Batch.State.CONFIRMED)


def others(batch: Batch) -> list[Batch]:
    return [one for one in standing(batch.shipment) if one.pk != batch.pk]


def deferral(row: Shipment) -> Claim | None:
    return row.claims.filter(kind=Claim.Kind.DEFERRAL, state__in=Claim.OPEN).first()


def termination(row: Shipment) -> Claim | None:
    return row.claims.filter(kind=Claim.Kind.TERMINATION, state__in=Claim.OPEN).first()


def termination_deadline(claim: Claim, rules: ContractRules) -> datetime:
    return rules.day_end(rules.period_end(claim.day, "board_termination_period"))


def usual_daily_tonnes(rules: ContractRules) -> Decimal | None:
    usual = rules.parameters.get("board_daily_tonnes")
    return usual.value if usual else None


def last_day(row: Shipment, rules: ContractRules) -> date:
    """The last delivery day, with the deferral that a seller earns by keeping the agreed speed."""
    if not (row.daily_tonnes and row.start_day):
        return row.last_day
    in_time = [one for one in standing(row) if one.day <= row.last_day]
    loaded = sum((one.tonnes or ZERO for one in in_time), ZERO)
    return board.deferred_last_day(row.last_day, row.start_day, row.daily_tonnes, loaded, row.quantity)


def final_deadline(row: Shipment, rules: ContractRules) -> datetime:
    return rules.day_end(last_day(row, rules))


def longstop(row: Shipment, rules: ContractRules) -> datetime:
    return rules.moment(rules.period_end(last_day(row, rules), "board_longstop_period"))


def clearing_deadline(row: Shipment, rules: ContractRules) -> datetime:
    assert row.rendered_on
    return rules.moment(rules.period_end(row.rendered_on, "board_clearing_period"))


def report_fails(row: Shipment) -> bool:
    return bool(row.report and row.report.deliverable is False and not row.report_waived)


def waiver_deadline(row: Shipment, rules: ContractRules) -> datetime:
    assert row.report and row.report.reported_on
    return rules.day_end(rules.period_end(row.report.reported_on, "board_negotiation_period"))


def ceiling(row: Shipment, rules: ContractRules) -> Decimal:
    return board.to_kilogram(row.quantity * (1 + rules.value("board_weight_tolerance")))


def towards_quantity(rows: Iterable[Batch]) -> Decimal:
    """The tonnes that these batches fulfil. A ship counts as prescribed, as ZCE 49 settles the rest in money."""
    return sum(
        (
            one.prescribed_tonnes or board.counted_weight(one.tonnes or ZERO, one.addition_percent).result
            for one in rows
        ),
        ZERO,
    )


def tolerance(row: Shipment, rules: ContractRules) -> Decimal:
    """The share by which the whole may fall short. With ships there is none, as each has its own (ZCE 49)."""
    return ZERO if row.ships else Decimal(rules.value("board_weight_tolerance"))


def missing_lots(row: Shipment, rules: ContractRules) -> int:
    delivered = towards_quantity(batches(row, Batch.State.CONFIRMED))
    return board.undelivered_lots(rules, row.lots, delivered, tolerance(row, rules))


def damages(
    row: Shipment, rules: ContractRules, lots: int | None = None, rate: str = "damages_share"
) -> Decimal:
    """The damages on the lots that are not confirmed, unless others are given."""
    lots = missing_lots(row, rules) if lots is None else lots
    return payments.share_of_value(rules, rate, row.delivery.price, lots).result


def is_complete(row: Shipment, rules: ContractRules) -> bool:
    return not missing_lots(row, rules) and not batches(row, *Batch.OPEN)


def coal_price(row: Shipment, rules: ContractRules, values: grading.Values) -> Worked:
    assay = coal.Assay(*(values[code] for code in coal.Assay._fields))
    return coal.price(rules, row.delivery.price, assay, row.declared.get("calorific", assay.calorific))


def paid_weight(batch: Batch, rules: ContractRules) -> Worked:
    assert batch.tonnes is not None
    if not rules.has_rule("board_agency_inspects"):
        return board.counted_weight(batch.tonnes, batch.addition_percent)
    moisture = batch.measured[grading.MOISTURE]
    if batch.prescribed_tonnes:
        return coal.weight(rules, batch.prescribed_tonnes, batch.tonnes, moisture)
    return coal.less_moisture(rules, batch.tonnes, moisture)


def counts(batch: Batch, rules: ContractRules) -> bool:
    """Whether the batch is delivered. A ship so short that none of it would be paid for is not."""
    return bool(batch.deliverable and paid_weight(batch, rules).result)


def _amounts(
    row: Shipment, rules: ContractRules, rows: list[Batch]
) -> Iterator[tuple[Batch, Decimal, Worked]]:
    """Give each batch with the tonnes that are paid for and their payment. Only ships may pass the `ceiling`."""
    room = ceiling(row, rules)
    for batch in rows:
        weight = paid_weight(batch, rules)
        tonnes = weight.result
        lines = [*(batch.weighing or ()), *weight.working]
        if not row.ships and tonnes > room:
            tonnes = trimmed(room)
            limit = rules.parameter("board_weight_tolerance")
            text = Text(
                "Only {tonnes} t are within {share} of the lots. The sides settle the rest themselves.",
                tonnes=tonnes,
                share=percent(limit.value),
            )
            lines.append(line(text, limit))
        room -= tonnes
        price = Worked(row.delivery.price, ())
        if rules.has_rule("board_agency_inspects"):
            price = coal_price(row, rules, batch.measured)
        total = board.batch_amount(price.result, row.delivery.premium + batch.premium, tonnes)
        yield batch, tonnes, Worked(total.result, (*lines, *price.working, *total.working))


def share(batch: Batch, rules: ContractRules) -> tuple[Decimal, Worked]:
    """The tonnes and the sum that a batch adds to the payment, after the confirmed ones before it."""
    before = [one for one in batches(batch.shipment, Batch.State.CONFIRMED) if one.pk < batch.pk]
    return list(_amounts(batch.shipment, rules, [*before, batch]))[-1][1:]


def paid_tonnes(row: Shipment, rules: ContractRules) -> Decimal:
    amounts = _amounts(row, rules, batches(row, Batch.State.CONFIRMED))
    return trimmed(sum((tonnes for _, tonnes, _ in amounts), ZERO))


def payment(row: Shipment, rules: ContractRules) -> Worked:
    """The sum for the confirmed batches, each at its own quality (ZCE 89)."""
    total = ZERO
    weight = ZERO
    lines: list[Line] = []
    for batch, tonnes, worked in _amounts(row, rules, batches(row, Batch.State.CONFIRMED)):
        total += worked.result
        weight += tonnes
        lines += [
            step.saying(Text("{number}: {news}", number=batch.number, news=step.text))
            for step in worked.working
        ]
    text = Text("Payment for {tonnes} t: {amount}", tonnes=trimmed(weight), amount=total)
    return Worked(total, (*lines, Line(text, "ZCE 79")))


def breach(row: Shipment, rules: ContractRules) -> Breach | None:
    if row.blame in ("", Blame.NEITHER) or not (lots := missing_lots(row, rules)):
        return None
    sides = {"buyer": row.blame != Blame.SELLER, "seller": row.blame != Blame.BUYER}
    return board.breach(rules, row.cause, row.ending[0], price=row.delivery.price, lots=lots, **sides)
