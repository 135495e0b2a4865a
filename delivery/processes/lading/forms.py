"""What the pages of a bill of lading's actions fill in, narrow and show."""

from django.db.models import Q
from django.utils.translation import gettext_lazy as _

from delivery.models import Lading
from delivery.processes.lading import arrival, checks, confirmation, deadlines, figures, stakes, weighing
from delivery.processes.lading.workflow import LADINGS
from portal.core import slips
from portal.formatting import money
from portal.models import QueriedFigure
from portal.web.actions import Facts
from portal.web.fields import offer
from portal.web.transitions import TransitionForm, form_for
from rulebook.text import Text, trimmed
from warehouses.goods import terms
from warehouses.goods.fields import hide
from warehouses.goods.standards import standard_of
from warehouses.models import Brand, Inspection


@form_for(LADINGS)
class OnLading(TransitionForm):
    def flags(self) -> list[QueriedFigure]:
        return slips.flags([self.target.number, *figures.reports(self.target)])


@form_for(weighing.confirm, confirmation.notify, confirmation.confirm)
class ShowsPayment(OnLading):
    def costs(self) -> Facts:
        row = self.target
        yield from stakes.price_facts(row, self.rules)
        unpriced = row.state in Lading.UNPRICED
        if unpriced and (row.by_letter or not row.failed) and (priced := figures.priced(row, self.rules)):
            yield from ((_("Working"), line.text) for line in priced.payment.working)


@form_for(arrival.give_notice)
class GiveNotice(OnLading):
    def prepare_page(self) -> None:
        super().prepare_page()
        row = self.target
        days = self.rules.value("lading_notice_days")
        self.fields["arrival_day"].help_text = str(
            Text("Send this at least {days} calendar days before it, by a trading day's close.", days=days)
        )
        if row.arrival_day and not row.failed:
            stored = {name: row.serializable_value(name) for name in self.fields}
            self.fill(**stored | {"loading_moisture": trimmed(row.loading_moisture)})
        self.fields["brand"].required = self.rules.has_rule("lading_documents")
        brands = Brand.objects.filter(Q(is_active=True) | Q(pk=row.brand_id), product=row.product)
        offer(self, "brand", [(one.pk, one) for one in brands])
        hide(
            self,
            brand=not self.rules.has_rule("lading_documents"),
            bonded=not (row.bonded or (self.rules.value("bonded") and row.place.takes_bonded)),
        )


@form_for(arrival.call)
class Call(OnLading):
    def prepare_page(self) -> None:
        super().prepare_page()
        self.fill(unloading_at=self.target.unloading_at)
        hours = self.rules.value("lading_call_hours")
        self.fields["unloading_at"].help_text = str(
            Text("At least {hours} hours from now, like 2025-05-08 09:00.", hours=hours)
        )


@form_for(arrival.add_paper)
class AddPaper(OnLading):
    def prepare_page(self) -> None:
        super().prepare_page()
        if not self.closed:
            self.fill(kind=next(iter(figures.missing_papers(self.target, self.rules)), "other"))


@form_for(weighing.weigh)
class Weigh(OnLading):
    def prepare_page(self) -> None:
        super().prepare_page()
        row = self.target
        self.fill(wet_tonnes=row.wet_tonnes and trimmed(row.wet_tonnes))
        self.fields["wet_tonnes"].help_text = str(stakes.of_tolerance(row, self.rules))

    def costs(self) -> Facts:
        if weight := self.target.wet_tonnes:
            yield _("This replaces"), self.target.with_unit(weight)


@form_for(checks.sample)
class Sample(OnLading):
    def prepare_page(self) -> None:
        super().prepare_page()
        if job := self.target.report:
            self.fill(agency=job.inspector_id, seal=", ".join(job.seals))

    def costs(self) -> Facts:
        if job := self.target.report:
            yield _("This replaces"), f"{job.number} · {job.inspector}"

    def destination(self, result: Inspection) -> str:
        return result.url


@form_for(checks.dispute_brand)
class Disputing(OnLading):
    # The parameter that gives the sum to be advanced.
    advance = "brand_dispute_fee"

    def costs(self) -> Facts:
        amount = terms.rules_of(self.target, self.act.moment.rulebook).value(self.advance)
        yield _("Costs advanced (yuan)"), money(amount)


@form_for(checks.ask_reinspection)
class AskReinspection(Disputing):
    advance = "inspection_advance"

    def prepare_page(self) -> None:
        super().prepare_page()
        standard = standard_of(self.rules)
        self.fields["indicators"].widget.choices = [(code, one.label) for code, one in standard.items()]


@form_for(checks.accept_quality)
class AcceptQuality(ShowsPayment):
    def costs(self) -> Facts:
        return [*((_("Finding"), line.text) for line in figures.grading(self.target)), *super().costs()]


@form_for(confirmation.sign)
class Sign(ShowsPayment):
    def prepare_page(self) -> None:
        super().prepare_page()
        self.fill(stored_at=self.target.stored_at)
        hide(self, stored_at=self.user.party_id != self.target.operator)


@form_for(confirmation.notify_by_letter)
class NotifyByLetter(OnLading):
    def prepare_page(self) -> None:
        super().prepare_page()
        row = self.target
        if row.by_letter:
            self.fill(dry_tonnes=trimmed(row.letter_tonnes), quality_premium=trimmed(row.letter_premium))
        self.fields["dry_tonnes"].help_text = str(stakes.of_tolerance(row, self.rules))


@form_for(confirmation.object_to)
class ObjectToNotification(OnLading):
    def costs(self) -> Facts:
        yield _("What it costs"), stakes.of_a_finding(self.target, self.rules)


@form_for(deadlines.postpone, deadlines.refuse_postponement)
class ShowsOutlook(OnLading):
    def costs(self) -> Facts:
        return stakes.outlook(self.target, self.rules)


@form_for(deadlines.find_fault)
class FindFault(ShowsOutlook):
    def prepare_page(self) -> None:
        super().prepare_page()
        self.fill(at_fault=self.target.finding)

    def costs(self) -> Facts:
        return [*super().costs(), (_("What it costs"), stakes.of_a_finding(self.target, self.rules))]
