"""The actions on held egg deliveries, and on epidemics."""

from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from delivery.eggs import deferrals, hygiene
from delivery.models import Deferral
from delivery.services import epidemics
from portal import clock
from portal.models import AuditEvent
from portal.permissions import Permission
from portal.selectors.rules import Rulebook
from portal.web.actions import Facts
from portal.web.cases import CaseAction
from portal.web.fields import AgencyField, offer, product_field
from rulebook.products import products
from rulebook.text import Text
from warehouses.forms.disputes import CodesField
from warehouses.models import Epidemic, Inspection, Place


class Replace(CaseAction):
    title, done = Text("Replace the eggs"), Text("The agency has the job.")
    intro = Text(
        "Bring new eggs to the warehouse, or where you and the buyer agree. The agency must pass them in time."
    )
    model, permission, actors, answer = Deferral, Permission.DECLARE, ("member",), Inspection
    slug, service, states = "replace", deferrals.replace, (Deferral.State.REPLACING,)

    agency = AgencyField()

    def destination(self, result: Inspection) -> str:
        return result.url


class OrderTest(CaseAction):
    title, done = Text("Order the hygiene test"), Text("The agency has the job.")
    model, permission, answer = Deferral, Permission.REVIEW, Inspection
    slug, service = "test", hygiene.order_test

    agency = AgencyField()

    @classmethod
    def applies(cls, row: Deferral) -> bool:
        return bool(row.untested_lots)

    def destination(self, result: Inspection) -> str:
        return result.url


class Declare(CaseAction):
    title, done = (
        Text("Declare an epidemic area"),
        Text("The area is declared, and all concerned have been told."),
    )
    intro = Text(
        "Follow the Ministry of Agriculture's announcement. You will see every effect before you confirm."
    )
    permission, slug, service = Permission.REVIEW, "new", epidemics.declare
    confirm = True

    name = forms.CharField(label=_("Area"), max_length=120)
    product = product_field()
    places = CodesField(label=_("Places"))

    def prepare_page(self) -> None:
        rulebook = Rulebook(clock.today())
        ruled = {
            code: one.name
            for code, one in products().items()
            if rulebook.of_goods(code).asks("epidemic_rules")
        }
        offer(self, "product", ruled.items())
        places = Place.objects.restrict(self.user).filter(designations__product__in=ruled).distinct()
        self.fields["places"].widget.choices = [(place.pk, str(place)) for place in places]

    def consequences(self, result: Epidemic) -> Facts:
        effects: Any = AuditEvent.objects.filter(subject=result.number).order_by("pk")
        return [*result.facts()[:3], *((_("Effect"), event.text) for event in effects)]


class Lift(CaseAction):
    title, done = Text("Lift the area"), Text("Business resumes on the next trading day.")
    model, permission, states = Epidemic, Permission.REVIEW, (Epidemic.State.IN_FORCE,)
    slug, service = "lift", epidemics.lift
