"""How a board delivery begins: at its match, and once its buyer has paid."""

from datetime import date

from delivery.models import Delivery
from rulebook.contracts import ContractRules


def plan(deliveries: list[Delivery], rules: ContractRules) -> None:
    raise NotImplementedError


def start(deliveries: list[Delivery], rules: ContractRules, day: date) -> None:
    raise NotImplementedError
