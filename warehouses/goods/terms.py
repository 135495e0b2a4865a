"""The terms on which a case was agreed."""

from typing import Any

from portal.core.rules import Rulebook, as_agreed
from rulebook.contracts import ContractRules
from warehouses.models import AgreedTerms, OfGoods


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
