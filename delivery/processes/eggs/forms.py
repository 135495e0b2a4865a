"""The actions on held egg deliveries, and on epidemics."""

from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from delivery.processes.eggs import deferrals, epidemics
from portal.core import clock
from portal.core.permissions import Permission
from portal.core.rules import Rulebook
from portal.models import AuditEvent
from portal.web.actions import Facts
from portal.web.cases import NewCase
from portal.web.fields import offer, product_field
from portal.web.transitions import TransitionForm, form_for
from rulebook.products import products
from rulebook.text import Text
from warehouses.disputes.fields import CodesField
from warehouses.models import Epidemic, Inspection, Place


@form_for(deferrals.DEFERRALS)
class OrderInspection(TransitionForm):
    def _unanswered(self) -> Inspection | None:
        job = self.target.report if self.transition is deferrals.replace else self.target.test
        return job if job and job.state == Inspection.State.ORDERED else None

    def prepare_page(self) -> None:
        super().prepare_page()
        if job := self._unanswered():
            self.fill(agency=job.inspector_id)

    def costs(self) -> Facts:
        if job := self._unanswered():
            yield _("This replaces"), f"{job.number} · {job.inspector}"

    def destination(self, result: Inspection) -> str:
        return result.url


class Declare(NewCase):
    title = Text("Declare an epidemic area")
    done = Text("The area is declared, and all concerned have been told.")
    intro = Text(
        "Follow the Ministry of Agriculture's announcement. You will see every effect before you confirm."
    )
    permission = Permission.REVIEW
    service = epidemics.declare
    confirm = True

    name = forms.CharField(label=_("Area"), max_length=120)
    product = product_field()
    places = CodesField(label=_("Places"))

    def prepare_page(self) -> None:
        rulebook = Rulebook(clock.today())
        ruled = {
            code: one.name
            for code, one in products().items()
            if rulebook.of_goods(code).has_rule("epidemic_rules")
        }
        offer(self, "product", ruled.items())
        places = Place.objects.restrict(self.user).filter(designations__product__in=ruled).distinct()
        self.fields["places"].widget.choices = [(place.pk, str(place)) for place in places]

    def consequences(self, result: Epidemic) -> Facts:
        effects: Any = AuditEvent.objects.filter(subject=result.number).order_by("pk")
        return [*result.facts()[:3], *((_("Effect"), event.text) for event in effects)]
