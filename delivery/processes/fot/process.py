"""Where FOT plugs into the core."""

from datetime import date

from delivery.core.registry import Process, RulesOf, register
from delivery.core.settlement import Outcome
from delivery.models import Declaration, Delivery, Handover
from delivery.processes.fot import confirmation, figures, loading, offers
from portal.core import cases
from portal.core.rules import Rulebook
from portal.market.deadlines.moving import COUNTED_IN
from portal.market.deadlines.shift import TRADING, Shift
from portal.models import Todo
from rulebook.contracts import ContractRules
from rulebook.text import Text
from warehouses.models import Place

COUNTED_IN[Handover.prefix, "report"] = TRADING


@register
class FreeOnTruck(Process):
    goods = Text("Free on truck")

    def before_declared(self, declaration: Declaration, rules: ContractRules) -> None:
        if declaration.place.kind == Place.Kind.SITE:
            offers.prepare(declaration, rules)

    def on_declared(self, declarations: list[Declaration], rules: ContractRules) -> None:
        offers.ask_sites(declarations, rules)

    def owns(self, delivery: Delivery, rules: ContractRules) -> bool:
        return delivery.fot and not rules.has_rule("board_delivery")

    def on_match(self, deliveries: list[Delivery], rules: ContractRules, counted_from: date) -> None:
        loading.plan(deliveries, rules)

    def excused(self, deliveries: list[Delivery], rules_of: RulesOf) -> dict[int, None]:
        """Excuse the buyers whose money, by agreement, does not go through the exchange (Delivery 50)."""
        agreed = Handover.objects.filter(
            delivery__in=deliveries, agreement=Handover.Agreement.ALL, agreed=True
        )
        return dict.fromkeys(agreed.values_list("delivery", flat=True))

    def on_payment(self, deliveries: list[Delivery], rules: ContractRules, day: date) -> None:
        loading.start(deliveries, rules, day)

    def while_held(self, exchange: str, rulebook: Rulebook, day: date) -> None:
        confirmation.apply_deadlines(exchange, rulebook, day)

    def outcomes(self, deliveries: list[Delivery], rulebook: Rulebook) -> dict[Handover, Outcome | None]:
        rows = Handover.objects.filter(delivery__in=deliveries).select_related("delivery__contract", "place")
        return {row: figures.outcome(row, rulebook.agreed(row.delivery)) for row in rows.order_by("pk")}

    def on_end(self, ended: list[Handover]) -> None:
        for row in ended:
            # Release 0.1.0 did not count them when the confirmation was concluded.
            if row.default_lots != (lots := row.delivery.lots - (row.delivery.delivered_lots or 0)):
                Handover.objects.filter(pk=row.pk).update(default_lots=lots)
        # Nothing is paid for these, but nobody is in default.
        stopped = [
            row.delivery_id for row in ended if row.at_fault == Handover.Fault.NOBODY and not row.handed_over
        ]
        Delivery.objects.filter(pk__in=stopped).update(state=Delivery.State.TERMINATED, delivered_lots=0)
        cases.end_all(
            ended, Handover.State.SETTLED, Text("The payment was settled."), deadlines=Todo.State.LAPSED
        )

    def links(self, delivery: Delivery) -> list[tuple[Text, Handover]]:
        return [(Text("Handover"), row) for row in Handover.objects.filter(delivery=delivery)]

    def redate(self, shift: Shift) -> None:
        rows = Handover.objects.filter(delivery__state__in=Delivery.UNSETTLED).select_related("delivery")
        for row in rows:
            if anchor := shift.anchors.get(row.delivery.number):
                shift.anchors[row.number] = anchor
        shift.follow(rows, "day", Text("First day of loading"), shift.by(TRADING))
        shift.follow(rows, "last_day", Text("Last day of loading"), shift.by_period("fot_loading_period"))
        shift.follow(rows, "sign_by", None, shift.by_period("answer_period"))
