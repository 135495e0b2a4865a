"""Where eggs in a warehouse plug into the core."""

from collections.abc import Iterator, Mapping
from datetime import date
from decimal import Decimal

from delivery.core.registry import Process, register
from delivery.core.settlement import Outcome
from delivery.models import Deferral, Delivery, MatchRun
from delivery.processes.eggs import deferrals, epidemics
from invoicing.ledger.journal import Journal, Purse
from portal.core import cases
from portal.core.rules import Rulebook
from portal.market.deadlines.moving import COUNTED_IN
from portal.market.deadlines.shift import TRADING
from portal.models import Todo
from rulebook.contracts import ONE_OFF, ContractRules
from rulebook.text import Text
from rulebook.working import ZERO

COUNTED_IN[Deferral.prefix, "report"] = TRADING


@register
class Eggs(Process):
    def owns(self, delivery: Delivery, rules: ContractRules) -> bool:
        return bool(delivery.pay_day) and not delivery.fot and rules.has_rule("deferred_receipt_kinds")

    def after_notices(self, run: MatchRun, deliveries: list[Delivery], rules: ContractRules) -> None:
        if run.process == ONE_OFF:
            epidemics.after_one_off_match(deliveries, rules, run.day)

    def on_payment(self, deliveries: list[Delivery], rules: ContractRules, day: date) -> None:
        deferrals.start([one for one in deliveries if one.state == Delivery.State.HELD], rules)

    def outcomes(self, deliveries: list[Delivery], rulebook: Rulebook) -> dict[Deferral, Outcome | None]:
        rows = Deferral.objects.filter(delivery__in=deliveries).select_related("delivery__contract", "place")
        return {row: deferrals.outcome(row, rulebook.agreed(row.delivery)) for row in rows.order_by("pk")}

    def before_release(self, ready: list[Deferral], rulebook: Rulebook, journal: Journal) -> None:
        for row in ready:
            deferrals.conclude(row, rulebook.agreed(row.delivery), journal)

    def on_end(self, ended: list[Deferral]) -> None:
        cases.end_all(
            ended, Deferral.State.SETTLED, Text("The payment was settled."), deadlines=Todo.State.LAPSED
        )

    def held_charges(
        self, delivery: Delivery, rules: ContractRules, held: Mapping[Purse, Decimal]
    ) -> Iterator[tuple[str, Text, Decimal]]:
        for row in Deferral.objects.filter(delivery=delivery):
            loss = sum((one.result for one in deferrals.weight_losses(row, rules)), ZERO)
            yield delivery.seller_id, Text("Weight lost in store"), loss

    def links(self, delivery: Delivery) -> list[tuple[Text, Deferral]]:
        return [(Text("Handover"), row) for row in Deferral.objects.filter(delivery=delivery)]
