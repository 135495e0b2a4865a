"""Storage fees, which the exchange collects, and the sums that owner and warehouse settle themselves."""

from typing import Any

from django.db import models
from django.utils.translation import gettext_lazy as _

from portal.files.attachments import WithAttachment
from portal.formatting import money
from portal.models import Account, Case
from portal.models.base import MoneyField, WorkingField, append_only, never_changed
from portal.models.market import product_choices
from warehouses.models.goods import OfGoods, PartOfCase
from warehouses.models.load_outs import LoadOut
from warehouses.models.places import Place


class Fee(PartOfCase):
    """The owner owes the warehouse `amount`, or is owed it when negative. The money stays outside the ledger."""

    class Kind(models.TextChoices):
        LOAD_IN = "load_in", _("Load-in fee")
        LOAD_OUT = "load_out", _("Load-out fee")
        SERVICE = "service", _("Other services")
        SAMPLING = "sampling", _("Sampling fee")
        INSPECTION = "inspection", _("Inspection fee")
        QUALITY_PREMIUM = "quality_premium", _("Quality premium")
        BRAND_PREMIUM = "brand_premium", _("Brand premium")
        WEIGHT_LOSS = "weight_loss", _("Weight lost in store")
        POINT_PREMIUM = "point_premium", _("Premium of the pick-up point")
        PLACE_PREMIUM = "place_premium", _("Premium of the place")
        OVERAGE = "overage", _("Overage or shortage")
        VAT_DEPOSIT = "vat_deposit", _("VAT deposit")

    prefix = "FE"
    section = "fees"

    day = models.DateField(_("Day"))
    kind = models.CharField(_("Kind"), max_length=16, choices=Kind)
    amount = MoneyField(_("Owner pays (yuan)"))
    working = WorkingField()

    class Meta:
        triggers = [append_only()]

    @property
    def timeline(self) -> str:
        return self.subject

    def facts(self) -> list[tuple[Any, Any]]:
        return [
            (self.get_kind_display(), money(self.amount)),
            *((_("Working"), one.text) for one in self.working),
        ]


class PremiumInvoice(OfGoods, WithAttachment):
    """What `owner`, who registered receipts, must invoice to the client that deregistered them (ZCE 71)."""

    class State(models.TextChoices):
        DUE = "pending", _("Awaiting invoice")
        ISSUED = "passed", _("Invoice being checked")
        CONFIRMED = "done", _("Deposit returned")

    prefix = "PI"
    section = "premium-invoices"
    party_paths = (*OfGoods.party_paths, "recipient__member")

    load_out = models.ForeignKey(LoadOut, models.PROTECT, "premium_invoices")
    recipient = models.ForeignKey(Account, models.PROTECT, "+", verbose_name=_("Invoice to"))
    amount = MoneyField(_("Amount (yuan)"))
    deposit = MoneyField(_("VAT deposit (yuan)"))
    due_day = models.DateField(_("Due"))
    serial = models.CharField(_("Invoice number"), max_length=30, blank=True)
    state = models.CharField(_("Status"), max_length=8, choices=State, default=State.DUE)
    reason = models.CharField(max_length=300, blank=True)

    def facts(self) -> list[tuple[Any, Any]]:
        return [
            (_("Registrant"), self.owner),
            (_("Invoice to"), self.recipient),
            (_("Product"), self.product_name),
            (_("Place"), self.place),
            (_("Amount (yuan)"), money(self.amount)),
            (_("VAT deposit (yuan)"), money(self.deposit)),
            (_("Due"), self.due_day),
            (_("Invoice number"), self.serial or "—"),
            *([(_("Why it was rejected"), self.reason)] if self.reason else []),
        ]


class StorageBill(Case, WithAttachment):
    """One product's storage fees at one place, up to the end of a month (DCE 2013 153)."""

    class State(models.TextChoices):
        BILLED = "open", _("To be collected")
        COLLECTED = "pending", _("Awaiting invoice")
        INVOICED = "passed", _("Invoice being checked")
        PAID = "done", _("Passed on")

    prefix = "SB"
    section = "storage-bills"
    party_paths = ("place__operator",)

    place = models.ForeignKey(Place, models.PROTECT, "+", verbose_name=_("Place"))
    product = models.CharField(_("Product"), max_length=4, choices=product_choices)
    through = models.DateField(_("Up to"))
    due_day = models.DateField(_("Collected on"))
    amount = MoneyField(_("Amount (yuan)"))
    serial = models.CharField(_("Invoice number"), max_length=30, blank=True)
    state = models.CharField(_("Status"), max_length=8, choices=State, default=State.BILLED)
    reason = models.CharField(max_length=300, blank=True)

    @property
    def operator(self) -> str:
        return self.place.operator_id

    def facts(self) -> list[tuple[Any, Any]]:
        return [
            (_("Place"), self.place),
            (_("Product"), self.get_product_display()),
            (_("Up to"), self.through),
            (_("Amount (yuan)"), money(self.amount)),
            (_("Invoice number"), self.serial or "—"),
        ]


class StorageCharge(OfGoods):
    """One holder's part of a bill."""

    prefix = "SC"
    section = "storage-charges"

    bill = models.ForeignKey(StorageBill, models.PROTECT, "charges")
    due_day = models.DateField(_("Collected on"))
    amount = MoneyField(_("Amount (yuan)"))
    working = WorkingField()

    class Meta:
        triggers = never_changed(but=["due_day"])
