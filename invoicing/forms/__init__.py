from invoicing.forms.funds import ApproveFunds, EnterFunds, RejectFunds, Reverse
from invoicing.forms.invoices import (
    AcceptTerms,
    ConfirmInvoice,
    DeclineTerms,
    GiveDetails,
    PassInvoice,
    ProposeTerms,
    RejectInvoice,
    serial_field,
)
from invoicing.forms.statements import ChooseStatement

__all__ = [
    "AcceptTerms",
    "ApproveFunds",
    "ChooseStatement",
    "ConfirmInvoice",
    "DeclineTerms",
    "EnterFunds",
    "GiveDetails",
    "PassInvoice",
    "ProposeTerms",
    "RejectFunds",
    "RejectInvoice",
    "Reverse",
    "serial_field",
]
