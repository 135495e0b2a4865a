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


def _for_board(rules: ContractRules, whole: grading.Standard) -> grading.Standard:
    """The standard, with only its limits where the seller names the premium."""
    if rules.has_rule("board_own_premium"):
        return {code: replace(one, bands=()) for code, one in whole.items()}
    return whole


def current(rules: ContractRules, day: date) -> grading.Standard:
    return _for_board(rules, standard_of(rules, BOARD, day))


def agreed(row: Shipment, rules: ContractRules, day: date) -> grading.Standard:
    """The standard as it stood at the match. `day` gives only the season."""
    return _for_board(rules, standard_of(rules, BOARD, day, terms=terms_of(row.number)))


def measured(standard: grading.Standard, values: Mapping[str, Decimal]) -> grading.Values:
    """One figure for each indicator that the standard asks for."""
    return grading.averaged(standard, {code: [value] for code, value in values.items()})[0]
