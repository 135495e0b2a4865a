"""Where sampling plugs into the core."""

from delivery.core.registry import Process, register
from delivery.core.settlement import Outcome
from portal import db
from portal.core import audit, todos
from portal.models import Todo
from rulebook.text import Text
from rulebook.working import Worked
from tests.delivery.toy.sampling import samples


@register
class Sampling(Process):
    def owns(self, delivery, rules):
        return delivery.place_id == "W2"

    def on_match(self, deliveries, rules, counted_from):
        for one in deliveries:
            one.pay_day = rules.calendar.add_trading_days(one.handover_day, 1)
        db.update_rows(deliveries, "pay_day")

    def on_payment(self, deliveries, rules, day):
        todos.open_all(
            Todo(
                exchange_id=one.contract.exchange_id,
                party_id=one.buyer_member,
                kind="sample",
                subject=one.number,
                title=Text("Answer the sample"),
                due_at=rules.moment(one.pay_day),
                url=samples.accept.address(one),
            )
            for one in deliveries
        )

    def outcomes(self, deliveries, rulebook):
        return {
            one: Outcome(one, Worked(one.payment, ())) if samples.has_no_sample(one) else None
            for one in deliveries
        }

    def on_end(self, ended):
        audit.record_all(
            None, "sample_destroyed", [(one.number, Text("The sample is destroyed.")) for one in ended]
        )
