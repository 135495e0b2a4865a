"""The terms on which a case was agreed: a copy of the reference data, which later changes do not touch."""

from collections.abc import Iterable
from typing import Any

from portal.core.rules import Rulebook, as_agreed
from rulebook.contracts import ContractRules
from warehouses.models import AgreedTerms, Designation, Indicator, LoadIn, OfGoods


def keep_terms(subjects: Iterable[str], rules: ContractRules, **figures: Any) -> None:
    """Keep today's settings and quality standard for these cases. One that already has its terms keeps them."""
    if not (subjects := list(subjects)):
        return
    entered = Indicator.objects.filter(product=rules.code.product.code).prefetch_related("bands")
    today = {"settings": dict(rules.settings), "standard": [row.copy() for row in entered], **figures}
    AgreedTerms.objects.bulk_create(
        (AgreedTerms(subject=one, **today) for one in subjects), ignore_conflicts=True
    )


def keep_load_in_terms(load_in: LoadIn, rules: ContractRules) -> None:
    here = Designation.objects.get(place=load_in.place, product=load_in.product)
    caps = {"load_in": here.load_in_cap, "service": here.service_cap}
    keep_terms(
        [load_in.number],
        rules,
        place_premium=here.premium,
        brand_premium=load_in.brand.premium if load_in.brand else 0,
        fee_caps={kind: str(cap) for kind, cap in caps.items() if cap is not None},
    )


def terms_of(*subjects: str) -> AgreedTerms | None:
    """Give the terms of the first of these cases that has any."""
    kept = AgreedTerms.objects.in_bulk(subjects)
    return next((kept[one] for one in subjects if one in kept), None)


def under_terms(rules: ContractRules, terms: AgreedTerms | None) -> ContractRules:
    return as_agreed(rules, terms.settings if terms else None)


def current_rules(row: Any, rulebook: Rulebook) -> ContractRules:
    """Give the rules of a row's product, with today's figures."""
    return rulebook.of_goods(row.product)


def rules_of(case: OfGoods, rulebook: Rulebook) -> ContractRules:
    """Give the rules of a case's goods, with the figures that stood when it or its parent case began."""
    return under_terms(rulebook.of_goods(case.product), terms_of(getattr(case, "subject", case.number)))
