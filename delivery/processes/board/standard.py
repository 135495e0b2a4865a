"""The quality standard of a board delivery."""

from collections.abc import Mapping
from dataclasses import replace
from datetime import date
from decimal import Decimal

from delivery.models.board import Shipment
from rulebook import grading
from rulebook.contracts import ContractRules
from rulebook.standards import BOARD
from warehouses.goods.standards import standard_of
from warehouses.goods.terms import terms_of
from warehouses.models import AgreedTerms


def current(rules: ContractRules, day: date, terms: AgreedTerms | None = None) -> grading.Standard:
    """Give the standard, with only its limits where the seller names the premium."""
    whole = standard_of(rules, BOARD, day, terms=terms)
    if rules.has_rule("board_own_premium"):
        return {code: replace(one, bands=()) for code, one in whole.items()}
    return whole


def agreed(row: Shipment, rules: ContractRules, day: date) -> grading.Standard:
    """Give the standard as it stood at the match. `day` gives only the season."""
    return current(rules, day, terms_of(row.number))


def measured(standard: grading.Standard, values: Mapping[str, Decimal]) -> grading.Values:
    """One figure for each indicator that the standard asks for."""
    return grading.averaged(standard, {code: [value] for code, value in values.items()})[0]
