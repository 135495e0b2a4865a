"""The warehouses' steps in the close. They follow the handovers, and come before the review of debts."""

from datetime import date

from portal.core.rules import Rulebook
from portal.core.steps import StepKind, register
from rulebook.text import Text
from warehouses.load_in import forecasts
from warehouses.load_out import confirmation, expiry, late_fees
from warehouses.receipts import expiry_warnings, report, storage, transfers


def _deadlines(exchange: str, rulebook: Rulebook, day: date) -> Text:
    outcome = Text(
        "Lapsed: {lapsed}. Expired: {expired}. Pick-ups confirmed by silence: {silent}. Late fees: {fees}.",
        lapsed=forecasts.lapse(exchange, rulebook, day) + transfers.lapse(exchange, day),
        expired=expiry.expire(exchange, rulebook, day),
        silent=confirmation.confirm_unanswered(exchange, rulebook, day),
        fees=late_fees.charge(exchange, rulebook, day),
    )
    expiry_warnings.warn(exchange, rulebook, day)
    return outcome


register(
    StepKind("warehouse_deadlines", Text("Apply the warehouses' deadlines"), "market_close", 70, _deadlines),
    StepKind("storage", Text("Bill and collect storage fees"), "market_close", 72, storage.run),
    StepKind("receipt_report", Text("Publish the receipt report"), "market_close", 74, report.publish),
)
