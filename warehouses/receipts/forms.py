"""The forms that make receipts, holds, transfers and certificates, and that of a premium invoice."""

from django import forms
from django.utils.translation import gettext_lazy as _

from invoicing.invoices.invoices import serial_field
from portal.core import clock
from portal.core.permissions import Permission
from portal.core.rules import Rulebook
from portal.web.cases import NewCase
from portal.web.fields import (
    AccountField,
    DayField,
    LotsField,
    PriceField,
    RowField,
    TradingCodeField,
    attachment_field,
    offer,
    product_field,
)
from portal.web.transitions import TransitionForm, form_for
from rulebook.products import products
from rulebook.text import Text
from warehouses.goods.fields import OnFreeReceipts, bonded_field, paid_through_field
from warehouses.models import Hold, Place
from warehouses.receipts import certificates, holds, premiums, registration, transfers


class Register(NewCase):
    title = Text("Register receipts")
    done = Text("The receipts are registered.")
    intro = Text("This is for an opening stock. Other receipts come from a warehouse's application.")
    permission = Permission.REGISTER_RECEIPTS
    service = registration.register
    confirm = True

    owner = TradingCodeField(_("Owner"))
    product = product_field()
    place = RowField(Place, _("Place"))
    lots = LotsField(label=_("Lots"))
    bonded = bonded_field()
    quality_premium = PriceField(label=_("Quality premium"), required=False)
    brand_premium = PriceField(label=_("Brand premium"), required=False)
    produced_on = DayField(label=_("Produced on"), required=False, help_text=_("For cotton and sugar."))
    storage_paid_through = paid_through_field()

    def locks(self) -> list[str]:
        return [f"place {self.cleaned_data['place'].pk}"]


class AskHold(OnFreeReceipts):
    title = Text("Pledge or use as margin")
    done = Text("The receipts are frozen, and the exchange has the request.")
    service = holds.request

    kind = forms.ChoiceField(
        label=_("Kind"), choices=[(kind.value, kind.label) for kind in (Hold.Kind.PLEDGE, Hold.Kind.MARGIN)]
    )
    beneficiary = forms.CharField(
        label=_("In favour of"), max_length=200, required=False, help_text=_("The lender, for a pledge.")
    )


class OrderFreeze(OnFreeReceipts):
    title = Text("Freeze by order")
    done = Text("The receipts are frozen.")
    slug = "order"
    permission = Permission.REGISTER_RECEIPTS

    beneficiary = forms.CharField(label=_("The authority and its order"), max_length=200)

    def perform(self) -> Hold:
        return holds.request(by=self.user, kind=Hold.Kind.FREEZE, **self.cleaned_data)


class Propose(OnFreeReceipts):
    title = Text("Transfer to another client")
    done = Text("The receipts are frozen until the buyer's member answers.")
    intro = Text("The two clients settle the price themselves.")
    service = transfers.propose
    bonded = False
    may_wait = True

    buyer = TradingCodeField(_("Buyer"))


class ProposeBonded(Propose):
    title = Text("Sell bonded receipts")
    slug = "bonded"
    confirm = False
    intro = Text("The buyer pays through the exchange. Bonded premiums are added to the price.")
    bonded = True

    price = PriceField(
        label=_("Price"), help_text=_("Within the nearest month's price limits, after tax is taken off.")
    )
    serial = serial_field()
    file = attachment_field(required=False, label=_("The common VAT invoice to the exchange"))


class FileCertificate(NewCase):
    title = Text("File a qualification certificate")
    button = Text("File the certificate")
    done = Text("The certificate is filed.")
    intro = Text("It counts for each delivery whose deadline has not passed, for as long as it is valid.")
    permission = Permission.DECLARE
    service = certificates.file_certificate

    account = AccountField()
    product = product_field()
    serial = forms.CharField(label=_("Certificate number"), max_length=60)
    valid_until = DayField(label=_("Valid until"))
    file = attachment_field(required=True)

    def prepare_page(self) -> None:
        rulebook = Rulebook(clock.today())
        asking = [
            (code, one.name)
            for code, one in products().items()
            if certificates.is_asked_for(rulebook.of_goods(code))
        ]
        offer(self, "product", asking)


@form_for(premiums.issue)
class IssuePremiumInvoice(TransitionForm):
    def prepare_page(self) -> None:
        super().prepare_page()
        self.fill(serial=self.target.serial)


NEW_HOLDS = (AskHold, OrderFreeze)
NEW_TRANSFERS = (Propose, ProposeBonded)
