"""The actions on held egg deliveries, and on epidemics."""

from typing import Any, ClassVar

from django import forms
from django.utils.translation import gettext_lazy as _

from delivery.models import Deferral
from delivery.processes.eggs import deferrals, epidemics, hygiene
from portal.core import clock
from portal.core.permissions import Permission
from portal.core.rules import Rulebook
from portal.models import AuditEvent
from portal.web.actions import Facts
from portal.web.cases import CaseAction
from portal.web.fields import AgencyField, offer, product_field
from rulebook.products import products
from rulebook.text import Text
from warehouses.disputes.fields import CodesField
from warehouses.models import Epidemic, Inspection, Place


class _OrderInspection(CaseAction):
    model, answer = Deferral, Inspection
    # The deferral's field that holds the job.
    job: ClassVar[str]

    agency = AgencyField()

    def _unanswered(self) -> Inspection | None:
        job: Inspection | None = getattr(self.target, self.job)
        return job if job and job.state == Inspection.State.ORDERED else None

    def prepare_page(self) -> None:
        super().prepare_page()
        if job := self._unanswered():
            self.initial.setdefault("agency", job.inspector_id)

    def about(self) -> Facts:
        job = self._unanswered()
        replaced = [(_("This replaces"), f"{job.number} · {job.inspector}")] if job else []
        return [*self.target.facts(), *replaced]

    def destination(self, result: Inspection) -> str:
        return result.url


class Replace(_OrderInspection):
    title, done = Text("Replace the eggs"), Text("The agency has the job.")
    intro = Text(
        "Bring new eggs to the warehouse, or where you and the buyer agree. The agency must pass them in time."
    )
    permission, actors, job = Permission.DECLARE, ("member",), "report"
    slug, service, states = "replace", deferrals.replace, (Deferral.State.REPLACING,)

    @classmethod
    def obstacle(cls, row: Deferral) -> Text | None:
        if why := super().obstacle(row):
            return why
        deadline = Rulebook(clock.today()).agreed(row.delivery).moment(row.delivery.pay_day or clock.today())
        if clock.now() >= deadline:
            return Text("The time to replace the eggs ended at {deadline}.", deadline=deadline)
        return None


class OrderTest(_OrderInspection):
    title, done = Text("Order the hygiene test"), Text("The agency has the job.")
    permission, job = Permission.REVIEW, "test"
    slug, service = "test", hygiene.order_test

    @classmethod
    def obstacle(cls, row: Deferral) -> Text | None:
        return None if row.untested_lots else hygiene.NOTHING_TO_TEST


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
            if rulebook.of_goods(code).has_rule("epidemic_rules")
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
