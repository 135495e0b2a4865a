"""The receipts' steps in the close."""

from portal.core.steps import StepKind, register
from rulebook.text import Text
from warehouses.receipts import report, storage

register(
    StepKind("storage", Text("Bill and collect storage fees"), "market_close", 72, storage.run),
    StepKind("receipt_report", Text("Publish the receipt report"), "market_close", 74, report.publish),
)
