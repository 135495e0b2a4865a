"""What the cases about one owner's goods at one place share, and the papers that go with such goods."""

from datetime import date
from decimal import Decimal
from typing import Any, ClassVar

from django.db import models
from django.utils.translation import gettext_lazy as _

from portal.files.attachments import WithAttachment
from portal.models import Account, Case, Party, member_of
from portal.models.market import product_choices
from rulebook.contracts import rules_for_goods
from rulebook.matching import Stock
from rulebook.products import product_named
from rulebook.text import Text, trimmed
from warehouses.models.places import Place


class OfGoods(Case):
    party_paths: ClassVar[tuple[str, ...]] = ("owner__member", "place__operator")

    owner = models.ForeignKey(Account, models.PROTECT, "+", verbose_name=_("Owner"))
    place = models.ForeignKey(Place, models.PROTECT, "+", verbose_name=_("Place"))
    product = models.CharField(_("Product"), max_length=4, choices=product_choices)

    class Meta:
        abstract = True

    @property
    def member(self) -> str:
        return member_of(self.owner_id)

    @property
    def operator(self) -> str:
        return self.place.operator_id

    @property
    def product_name(self) -> Text:
        return product_named(self.product).name

    def with_unit(self, quantity: Decimal) -> Text:
        unit = rules_for_goods(self.product, getattr(self, "day", date.max)).unit
        return Text("{quantity} {unit}", quantity=trimmed(Decimal(quantity)), unit=unit)

    @property
    def goods(self) -> dict[str, Any]:
        """The fields for another row about the same goods."""
        return {
            "exchange_id": self.exchange_id,
            "owner_id": self.owner_id,
            "place": self.place,
            "product": self.product,
        }

    def facts(self) -> list[tuple[Any, Any]]:
        return [(_("Owner"), self.owner), (_("Product"), self.product_name), (_("Place"), self.place)]


class OfLots(OfGoods):
    bonded = models.BooleanField(default=False)
    lots = models.PositiveIntegerField(_("Lots"))

    class Meta:
        abstract = True

    @property
    def stock(self) -> Stock:
        return Stock(self.place_id, self.bonded)

    @property
    def described(self) -> Text:
        return Text(
            "{lots} lots of {product} at {place}",
            lots=self.lots,
            product=self.product_name,
            place=self.stock.label,
        )

    def facts(self) -> list[tuple[Any, Any]]:
        status = _("Bonded") if self.bonded else _("Duty-paid")
        return [*super().facts(), (_("Customs status"), status), (_("Lots"), f"{self.lots:,}")]


class PartOfCase(OfGoods):
    """A row that can belong to more than one kind of case. `url` is that case's page."""

    subject = models.CharField(_("Subject"), max_length=20, db_index=True)
    url = models.CharField(max_length=60)

    class Meta:
        abstract = True

    def get_absolute_url(self) -> str:
        return self.url

    @staticmethod
    def within(case: OfGoods) -> dict[str, Any]:
        return {**case.goods, "subject": case.number, "url": case.get_absolute_url()}


class Paper(PartOfCase, WithAttachment):
    """A document of brand or origin. A load-out gets copies of those of its goods (Iron Ore 30, 37 and 40)."""

    class Kind(models.TextChoices):
        ANALYSIS = "analysis", _("Certificate of analysis")
        TITLE = "title", _("Title certificate")
        DELIVERY_ORDER = "delivery_order", _("Delivery order")
        STACK = "stack", _("Stack position statement")
        MANUFACTURER_REPORT = "manufacturer_report", _("Manufacturer's quality report")
        GM_CERTIFICATE = "gm_certificate", _("Statement on genetic modification")
        QUARANTINE = "quarantine", _("Quarantine certificate")
        DISEASE_FREE_AREA = "disease_free_area", _("Certificate of a disease-free origin")
        DISINFECTION = "disinfection", _("Vehicle disinfection certificate")
        OTHER = "other", _("Other document")

    class State(models.TextChoices):
        PENDING = "pending", _("Awaiting the warehouse")
        ACCEPTED = "accepted", _("Checked")
        REJECTED = "rejected", _("Rejected")

    prefix = "PP"
    section = "papers"

    kind = models.CharField(_("Kind"), max_length=20, choices=Kind)
    sender = models.ForeignKey(Party, models.PROTECT, "+", verbose_name=_("Sent by"), db_index=False)
    state = models.CharField(_("Status"), max_length=8, choices=State, default=State.PENDING)
    reason = models.CharField(max_length=300, blank=True)

    @property
    def timeline(self) -> str:
        return self.subject

    def facts(self) -> list[tuple[Any, Any]]:
        return [(_("Subject"), self.subject), *super().facts(), (_("Kind"), self.get_kind_display())]
