"""The steps of the business day for procurements and auctions."""

from datetime import date

from delivery.core.schedule import CLOSE
from delivery.processes.auctions import close
from portal.core.steps import StepKind, register
from rulebook.contracts import ContractRules
from rulebook.text import Text


def _auction_day(rules: ContractRules, day: date) -> bool:
    return (
        rules.has_rule("default_choice_deadline") or rules.has_rule("overseas_auction")
    ) and day >= rules.code.first_day


register(StepKind("auctions", Text("Announce and settle auctions"), CLOSE, 26, close.run, _auction_day))
