"""Copying reference data when business is agreed, so that a later change of it touches later business only."""

from collections.abc import Iterable
from typing import Any

from rulebook.contracts import ContractRules
from warehouses.models import AgreedTerms, Designation, Indicator, LoadIn


def keep(subjects: Iterable[str], rules: ContractRules, **figures: Any) -> None:
    """Keep today's settings and quality standard for these cases. One that already has its terms keeps them."""
    if not (subjects := list(subjects)):
        return
    entered = Indicator.objects.filter(product=rules.code.product.code).prefetch_related("bands")
    today = {"settings": dict(rules.settings), "standard": [row.copy() for row in entered], **figures}
    AgreedTerms.objects.bulk_create(
        (AgreedTerms(subject=one, **today) for one in subjects), ignore_conflicts=True
    )


def keep_for_load_in(load_in: LoadIn, rules: ContractRules) -> None:
    here = Designation.objects.get(place=load_in.place, product=load_in.product)
    caps = {"load_in": here.load_in_cap, "service": here.service_cap}
    keep(
        [load_in.number],
        rules,
        place_premium=here.premium,
        brand_premium=load_in.brand.premium if load_in.brand else 0,
        fee_caps={kind: str(cap) for kind, cap in caps.items() if cap is not None},
    )
