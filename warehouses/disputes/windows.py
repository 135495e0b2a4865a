"""Whether an owner can still raise each kind of dispute. These are the conditions of its actions."""

from datetime import date
from typing import Any

from portal.core.transitions import Act
from rulebook import grading, standards, weights
from rulebook.contracts import ContractRules
from rulebook.errors import Refusal
from rulebook.text import Text
from warehouses.goods.standards import standard_of
from warehouses.goods.terms import terms_of
from warehouses.load_out import consignments
from warehouses.models import Dispute, LoadOut, Pickup


def standard_going_out(load_out: LoadOut, rules: ContractRules) -> grading.Standard:
    return standard_of(rules, standards.LOAD_OUT, terms=terms_of(load_out.number))


def reinspection_period(load_out: LoadOut, *, of_samples: bool) -> str:
    if load_out.place.is_factory:
        return "factory_reinspection_period"
    return "storage_reinspection_period" if of_samples else "stack_reinspection_period"


def require_in_time(rules: ContractRules, name: str, start: date, today: date) -> None:
    if today > (last := rules.period_end(start, name)):
        text = Text(
            "Too late: the {period} from {start} ended on {last}.",
            period=rules.value(name).label,
            start=start,
            last=last,
        )
        raise Refusal(text, article=rules.parameter(name).article)


def require_liable(load_out: LoadOut, rules: ContractRules, today: date) -> None:
    consignment = consignments.consignment(load_out, rules)
    if (
        load_out.place.is_factory
        and consignment.started_too_late(today)
        and not consignments.excused_days(load_out)
    ):
        text = Text(
            "The pick-up did not start by {day}, so the factory is no longer liable.",
            day=consignment.last_day_of_liability,
        )
        raise Refusal(text, article=rules.parameter("factory_liability_period").article)


def require_first(load_out: LoadOut, kind: str, **same: Any) -> None:
    standing = load_out.disputes.filter(kind=kind, **same).exclude(
        state__in=[Dispute.State.REJECTED, Dispute.State.WITHDRAWN]
    )
    if earlier := standing.first():
        raise Refusal(Text("This has already been raised, as {number}.", number=earlier.number))


def goes_by_samples(load_out: LoadOut, rules: ContractRules) -> bool:
    return load_out.place.is_factory or not rules.has_rule("objections_end_at_close")


def _is_in_store(load_out: LoadOut) -> bool:
    return not load_out.place.is_factory and load_out.state == LoadOut.State.OPEN and bool(load_out.left)


def sample_days(load_out: LoadOut, rules: ContractRules, today: date) -> dict[date, date]:
    """Give the days whose samples can still be re-inspected, each with the last day to ask."""
    if not goes_by_samples(load_out, rules):
        return {}
    period = reinspection_period(load_out, of_samples=True)
    days = sorted(set(load_out.samples.values_list("day", flat=True)))
    return {day: last for day in days if today <= (last := rules.period_end(day, period))}


def in_store_until(load_out: LoadOut, rules: ContractRules, today: date) -> date | None:
    """Give the last day to ask about goods that are still in the warehouse, unless that has passed."""
    if not _is_in_store(load_out):
        return None
    last = rules.period_end(load_out.day, reinspection_period(load_out, of_samples=False))
    return last if today <= last else None


def require_may_reinspect(load_out: LoadOut, act: Act) -> None:
    """Refuse where no request could succeed, whichever goods it named."""
    require_liable(load_out, act.rules, act.today)
    grading.require_quality_limits(act.rules, standard_going_out(load_out, act.rules))
    if sample_days(load_out, act.rules, act.today) or in_store_until(load_out, act.rules, act.today):
        return
    sealed = load_out.samples.order_by("day").last()
    if sealed and goes_by_samples(load_out, act.rules):
        require_in_time(act.rules, reinspection_period(load_out, of_samples=True), sealed.day, act.today)
    if _is_in_store(load_out):
        require_in_time(act.rules, reinspection_period(load_out, of_samples=False), load_out.day, act.today)
    if not goes_by_samples(load_out, act.rules):
        raise Refusal(
            Text("Only goods that have not been loaded out can be re-inspected."), article="DCE 2013 134"
        )
    article = act.rules.parameter(reinspection_period(load_out, of_samples=True)).article
    raise Refusal(Text("No samples were sealed, so the quality counts as accepted."), article=article)


def require_may_object(pickup: Pickup, act: Act) -> None:
    if not weights.counts_moisture(act.rules):
        raise Refusal(Text("{product} is not counted by its moisture.", product=pickup.product_name))
    require_first(pickup.load_out, Dispute.Kind.MOISTURE, pickup=pickup)


def require_may_dispute_brand(load_out: LoadOut, act: Act) -> None:
    if "brand_objection_period" not in act.rules.parameters:
        raise Refusal(Text("The rules of {product} have no brand dispute.", product=load_out.product_name))
    require_in_time(act.rules, "brand_objection_period", load_out.day, act.today)
    if load_out.state != LoadOut.State.OPEN or not load_out.left:
        raise Refusal(
            Text("The brand can be disputed only for goods that have not been loaded out."),
            article="Iron Ore 41",
        )
    require_first(load_out, Dispute.Kind.BRAND)


def require_may_claim(load_out: LoadOut, act: Act) -> None:
    if not load_out.daily_speed:
        raise Refusal(
            Text("Only a factory has a daily speed to keep."), article=act.rules.article("Iron Ore 50")
        )
    if act.today <= load_out.day and not load_out.finished_on:
        raise Refusal(
            Text("A claim is for days that have ended, and these receipts were deregistered today.")
        )
