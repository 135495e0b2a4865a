"""What members answer under ZCE's rules: a seller's intention, the last day's offset, and a Delivery Notice."""

from typing import Any

from django.db import models
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from delivery.models.deliveries import Delivery
from delivery.models.offers import Declaration, OfClient
from portal.models import Account, Case, Contract, Party


class Response(OfClient, Case):
    """A buyer's claim on lots of a declaration. Neither side can take it back (ZCE 72-74)."""

    prefix = "RS"
    section = "responses"

    declaration = models.ForeignKey(Declaration, models.PROTECT, "responses")
    account = models.ForeignKey(Account, models.PROTECT, "+", verbose_name=_("Client"))
    lots = models.PositiveIntegerField(_("Lots"))
    at = models.DateTimeField(_("Time"))

    class Meta:
        constraints = [models.CheckConstraint(name="responds_for_lots", condition=models.Q(lots__gt=0))]

    def get_absolute_url(self) -> str:
        return reverse("responses")

    def facts(self) -> list[tuple[Any, Any]]:
        offer = self.declaration
        return [
            (_("Contract"), offer.contract_id),
            (_("Client"), self.account),
            (_("Place"), offer.place),
            (_("Lots"), self.lots),
            (_("Matching day"), offer.day),
        ]


class OptOut(OfClient, Case):
    """A client's long and short lots at one member both go to delivery, and do not offset (ZCE 73)."""

    class State(models.TextChoices):
        FILED = "filed", _("Filed")
        WITHDRAWN = "withdrawn", _("Withdrawn")

    prefix = "OO"
    section = "opt-outs"

    contract = models.ForeignKey(Contract, models.PROTECT, "+", verbose_name=_("Contract"))
    account = models.ForeignKey(Account, models.PROTECT, "+", verbose_name=_("Client"))
    state = models.CharField(_("Status"), max_length=10, choices=State, default=State.FILED)

    class Meta:
        constraints = [models.UniqueConstraint(name="one_opt_out", fields=["contract", "account"])]

    def get_absolute_url(self) -> str:
        return reverse("opt-outs")

    def facts(self) -> list[tuple[Any, Any]]:
        return [(_("Contract"), self.contract_id), (_("Client"), self.account)]


class NoticeAnswer(Case):
    """One member's answer to a Delivery Notice (ZCE 77)."""

    class State(models.TextChoices):
        ASKED = "open", _("Awaiting confirmation")
        CONFIRMED = "done", _("Confirmed")
        OBJECTED = "pending", _("Objection awaiting the exchange")
        ANSWERED = "complete", _("Objection answered")

    prefix = "NA"
    section = "notice-answers"
    party_paths = ("party",)

    delivery = models.ForeignKey(Delivery, models.PROTECT, "answers")
    party = models.ForeignKey(Party, models.PROTECT, "+", verbose_name=_("Member"))
    due_at = models.DateTimeField(_("Due"))
    state = models.CharField(_("Status"), max_length=8, choices=State, default=State.ASKED)
    reason = models.CharField(_("Reason"), max_length=300, blank=True)

    def get_absolute_url(self) -> str:
        return reverse("delivery", args=[self.timeline])

    @property
    def timeline(self) -> str:
        return Delivery.number_of(self.delivery_id)

    def facts(self) -> list[tuple[Any, Any]]:
        one = self.delivery
        return [
            *one.facts(),
            (_("Seller"), one.seller),
            (_("Place"), one.place or "—"),
            (_("Lots"), one.lots),
            *([(_("Objection"), self.reason)] if self.reason else []),
        ]
