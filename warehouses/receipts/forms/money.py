"""The actions on fees, premiums and storage bills."""

from invoicing.services.invoices import serial_field
from portal.core.permissions import Permission
from portal.web.cases import CaseAction
from portal.web.fields import attachment_field, reason_field
from rulebook.text import Text
from warehouses.models import PremiumInvoice, StorageBill
from warehouses.receipts import premiums, storage


class Invoice(CaseAction):
    title, done = Text("Pass the storage invoice"), Text("The exchange has the invoice.")
    model, permission, states = StorageBill, Permission.RUN_WAREHOUSE, (StorageBill.State.COLLECTED,)
    slug, service = "invoice", storage.invoice

    serial = serial_field()
    file = attachment_field(required=False)


class _ByExchange(CaseAction):
    model, permission, states = StorageBill, Permission.KEEP_LEDGER, (StorageBill.State.INVOICED,)


class RejectInvoice(_ByExchange):
    title, done = Text("Reject the invoice"), Text("Rejected.")
    slug, service = "reject", storage.reject

    reason = reason_field()


class Pay(_ByExchange):
    title, done = Text("Pay the warehouse"), Text("The fees are in the warehouse's funds.")
    slug, service, instead = "pay", storage.pay, [RejectInvoice]


class IssuePremiumInvoice(CaseAction):
    title, done = Text("Record the premium invoice"), Text("The warehouse will check the invoice.")
    intro = Text("Send the invoice to the client that deregistered the receipts, and give its number here.")
    model, permission, states = PremiumInvoice, Permission.OWN_GOODS, (PremiumInvoice.State.DUE,)
    slug, service, actors = "issue", premiums.issue, ("member",)

    serial = serial_field()
    file = attachment_field(required=False)

    def prepare_page(self) -> None:
        super().prepare_page()
        self.initial.setdefault("serial", self.target.serial)


class _OnPremiumInvoice(CaseAction):
    model, permission, states = PremiumInvoice, Permission.RUN_WAREHOUSE, (PremiumInvoice.State.ISSUED,)


class RejectPremiumInvoice(_OnPremiumInvoice):
    title, done = Text("Reject the invoice"), Text("Rejected.")
    slug, service = "reject", premiums.reject

    reason = reason_field()


class ConfirmPremiumInvoice(_OnPremiumInvoice):
    title, done = Text("Return the deposit"), Text("The deposit is recorded as returned.")
    slug, service, instead = "confirm", premiums.confirm, [RejectPremiumInvoice]


PREMIUM_INVOICE = (IssuePremiumInvoice, ConfirmPremiumInvoice, RejectPremiumInvoice)
STORAGE_BILL = (Invoice, Pay, RejectInvoice)
