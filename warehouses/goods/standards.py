"""A product's standard of quality."""

from collections.abc import Collection
from dataclasses import replace
from datetime import date
from functools import partial

from django.db.models import Max

from portal.core import clock
from rulebook import grading, standards
from rulebook.contracts import ContractRules
from warehouses.goods.terms import terms_of, under_terms
from warehouses.models import AgreedTerms, Dispute, Indicator, Inspection, LoadIn, Truck
from warehouses.models.standards import rule_from


def standard_of(
    rules: ContractRules,
    stage: str = standards.LOAD_IN,
    day: date | None = None,
    *,
    at_factory: bool = False,
    terms: AgreedTerms | None = None,
    also: Collection[str] = (),
) -> grading.Standard:
    """Build the standard from what staff have entered and what else the rule texts give. `day` defaults to today.

    With `terms`, it is the standard that was agreed. Today's supplies only what that lacked: an error margin, an
    indicator that is `also` asked for, or the whole standard.
    """
    rows = Indicator.objects.filter(product=rules.code.product.code).prefetch_related("bands")
    if not day and standards.has_stages(rules):
        day = clock.today()
    entered = {row.code: rule_from(row.copy()) for row in rows}
    build = partial(
        standards.published_standard, under_terms(rules, terms), stage, day, at_factory=at_factory
    )
    if terms:
        kept = {one["code"]: rule_from(one) for one in terms.standard}
        for code, one in kept.items():
            if one.error_margin is None and code in entered:
                kept[code] = replace(one, error_margin=entered[code].error_margin)
        if grading.has_quality_limits(agreed := build(entered=kept)):
            return {
                **agreed,
                **{code: entered[code] for code in also if code in entered.keys() - agreed.keys()},
            }
    return build(entered=entered)


def standard_for(job: Inspection, rules: ContractRules) -> grading.Standard:
    """Build the standard of the stage at which these goods are, on the day on which they came in or went out.

    A re-inspection goes by the terms of the report that it checks.
    """
    dispute = Dispute.objects.filter(inspection=job).select_related("first_report").first()
    first = dispute.first_report if dispute else None
    terms = terms_of(*(one.subject for one in (first, dispute, job) if one))
    agreed = partial(standard_of, rules, terms=terms, also=job.indicators)
    if not standards.has_stages(rules):
        return agreed()
    if job.subject.startswith(LoadIn.prefix):
        trucks = Truck.objects.filter(
            load_in__in=LoadIn.objects.numbered(job.subject), state=Truck.State.RECORDED
        )
        return agreed(standards.LOAD_IN, trucks.aggregate(last=Max("day"))["last"])
    if job.purpose == Inspection.Purpose.CERTIFICATE:
        trucks = Truck.objects.filter(pickup__load_out__certificate=job, state=Truck.State.RECORDED)
        day = trucks.values_list("day", flat=True).first()
        return agreed(standards.LOAD_OUT, day, at_factory=job.place.is_factory)
    if not (dispute and dispute.load_out_id):
        return agreed(standards.BOARD, first.reported_on if first else None)
    standard = agreed(standards.LOAD_OUT, dispute.first_day or dispute.day, at_factory=job.place.is_factory)
    if first and first.purpose == Inspection.Purpose.LOAD_IN:
        return standards.held_to(standard, agreed(), first.measured)
    return standard
