"""Sales of bonded receipts, and their way through customs."""

from typing import Any

from django.db import models
from django.utils.translation import gettext_lazy as _

from portal.models import Account, Contract
from portal.models.base import MoneyField, PriceField, QuantityField, WorkingField, append_only
from rulebook import contracts
from rulebook.prices import Premiums
from rulebook.text import Text
from warehouses.models.goods import OfGoods
from warehouses.models.load_outs import LoadOut
from warehouses.models.places import Place


class BondedSale(models.Model):
    """Bonded receipts with the same premiums that changed hands together. A settlement statement says this."""

    class Method(models.TextChoices):
        ROLLING = contracts.ROLLING, _("Rolling delivery")
        ONE_OFF = contracts.ONE_OFF, _("One-off delivery")
        LADING = contracts.LADING, _("Bill of lading delivery")
        EFP = "efp", _("Exchange of futures for physicals")
        TRANSFER = "transfer", _("Transfer")

    subject = models.CharField(max_length=20, db_index=True)
    method = models.CharField(max_length=8, choices=Method)
    day = models.DateField()
    contract = models.ForeignKey(Contract, models.PROTECT, "+", db_index=False)
    seller = models.ForeignKey(Account, models.PROTECT, "+", db_index=False)
    buyer = models.ForeignKey(Account, models.PROTECT, "+", db_index=False)
    place = models.ForeignKey(Place, models.PROTECT, "+", db_index=False)
    lots = models.PositiveIntegerField()
    # Where the goods were paid for by their weight.
    quantity = QuantityField(null=True)
    # The duty-paid price that `price` comes from. A transfer's price is agreed, and has none.
    settlement_price = PriceField(null=True)
    price = PriceField()
    quality_premium = PriceField()
    brand_premium = PriceField()
    premium = PriceField()
    payment = MoneyField()
    working = WorkingField()

    class Meta:
        triggers = [append_only()]

    def __str__(self) -> str:
        return self.subject

    @property
    def premiums(self) -> Premiums:
        return Premiums(self.quality_premium, self.brand_premium)


class Clearance(OfGoods):
    """What becomes of a load-out's bonded goods (Iron Ore 73). `notice` is what customs was told."""

    class Purpose(models.TextChoices):
        IMPORT = "import", _("Imported")
        EXPORT = "export", _("Shipped on, out of China")
        STAY = "stay", _("Kept in bond")

    class State(models.TextChoices):
        UNDECLARED = "waiting", _("Awaiting the owner")
        FORMALITIES = "pending", _("Awaiting the warehouse")
        TO_CLEAR = "open", _("To be cleared")
        DONE = "done", _("Complete")

    prefix = "CU"
    section = "clearances"
    private = ("notice",)

    load_out = models.OneToOneField(LoadOut, models.PROTECT, related_name="+")
    purpose = models.CharField(max_length=6, choices=Purpose, blank=True)
    notice = models.JSONField(null=True)
    notified_at = models.DateTimeField(null=True)
    due_day = models.DateField(null=True)
    declaration = models.CharField(max_length=40, blank=True)
    state = models.CharField(_("Status"), max_length=8, choices=State)

    @classmethod
    def of(cls, load_out: LoadOut) -> "Clearance | None":
        return cls.objects.filter(load_out=load_out).first() if load_out.bonded else None

    @property
    def lets_goods_leave(self) -> bool:
        return self.state == self.State.DONE and self.purpose != self.Purpose.STAY

    @property
    def at_the_gate(self) -> Text:
        """What the gate and the carrier must know."""
        if self.lets_goods_leave:
            return Text("These goods are bonded. Check the release by customs before they leave.")
        if self.purpose == self.Purpose.STAY:
            reason = Text("The owner has said that they will be kept in bond.")
        elif self.state == self.State.UNDECLARED:
            reason = Text("The owner has not said whether they will be imported.")
        elif self.state == self.State.FORMALITIES:
            reason = Text("The warehouse has not issued the Bonded Receipt List.")
        else:
            reason = Text("The owner has not recorded its customs declaration.")
        return Text(
            "These goods are bonded, and have not been through customs. {reason} They should leave "
            "only if customs has allowed it.",
            reason=reason,
        )

    def facts(self) -> list[tuple[Any, Any]]:
        known = [
            (_("The bonded goods will be"), self.get_purpose_display()),
            (_("Customs office"), self.place.customs_office),
            (_("Notice to customs recorded"), self.notified_at),
            (_("Clear by"), self.due_day),
            (_("Customs declaration number"), self.declaration),
        ]
        return [*super().facts(), *(fact for fact in known if fact[1])]
