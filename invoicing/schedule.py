"""This app's steps in the close."""

from invoicing.services import billing, funds
from portal.core.steps import StepKind, register
from rulebook.text import Text

register(
    StepKind(
        "invoices", Text("Charge late invoices and release retentions"), "market_close", 80, billing.settle
    ),
    StepKind("debts", Text("Review debts"), "market_close", 90, funds.review_debts),
)
