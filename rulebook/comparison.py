"""Two editions side by side, for one product."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import time
from functools import reduce
from typing import Any

from rulebook.contracts import LADING, ContractRules
from rulebook.parameters import Parameter, spelled
from rulebook.text import Text

_GENERAL = {
    Text("Processes"): {
        "processes": Text("Processes, beside EFP"),
        "bonded": Text("Bonded delivery"),
        "fot_in_rolling": Text("Free on truck"),
        "delivery_unit_lots": Text("Delivery unit (lots)"),
        "commission": Text("Commission for each unit of goods"),
        "first_payment_share": Text("Share paid at the handover"),
        "deferred_receipt_kinds": Text("Receipts whose seller is paid later"),
        "epidemic_replacement": Text("Goods in an epidemic area must be replaced"),
    },
    Text("Rolling delivery"): {
        "daily_selective": Text("Runs as daily selective delivery"),
        "declaration_deadline": Text("Sellers declare before"),
        "rolling_receipt_kinds": Text("Receipts that may be declared, if not all"),
        "rolling_review": Text("Declarations are reviewed and published"),
        "ban_years": Text("Years of ban for falling short of a declaration"),
        "rolling_intents": Text("Buyers' intents"),
        "rolling_steps": Text("Order of the match"),
    },
    Text("One-off delivery"): {
        "price_trading_days": Text("Trading days in the price, if not the whole month"),
        "match_on_last_delivery_day": Text("Receipts, match and payment all on the last delivery day"),
        "submission_trading_days": Text("Receipts in: trading days after the last trading day"),
        "one_off_matching_trading_days": Text("Match: trading days after the last trading day"),
        "last_delivery_trading_days": Text("Handover: trading days after the last trading day"),
        "one_off_steps": Text("Order of the match"),
    },
    Text("EFP"): {
        "efp_goods": Text("Goods"),
        "efp_last_trading_days": Text("Ends so many trading days before the last trading day"),
        "efp_last_day_of_month_before": Text("Ends on this trading day of the month before"),
        "efp_deadline": Text("Both sides apply before"),
        "efp_receipts_deadline": Text("For receipts, before"),
        "efp_review_trading_days": Text("Trading days to decide on other goods"),
        "efp_at_any_price": Text("Free of the price limits"),
        "efp_may_open": Text("A side may open a position"),
    },
    Text("Defaults"): {
        "damages_share": Text("Damages for a default"),
        "both_default_fine_share": Text("Fine when both sides default"),
        "default_reserve_share": Text("Set aside in counting a buyer's lots, with no premium"),
        "default_choice_deadline": Text("The other side may choose to go on, the next day before"),
    },
    Text("Procurement and auction"): {
        "auction_trading_days": Text("Trading days after the last delivery day"),
        "auction_opens": Text("Bidding opens"),
        "auction_floor_share": Text("Lowest price in an auction"),
        "procurement_ceiling_share": Text("Highest price in a procurement"),
        "unfilled_damages_share": Text("Further damages on what is not traded"),
        "auction_fee": Text("Fee for each tonne"),
        "auction_invoice_trading_days": Text("Trading days for the invoice"),
    },
}
_LADING = {
    "lading_first_day": Text("First trading day for intents, in the month before"),
    "lading_last_day": Text("Last trading day for intents"),
    "lading_unit_lots": Text("Unit of an application (lots)"),
    "lading_answer_deadline": Text("Sellers answer before"),
    "lading_steps": Text("Order of the match"),
    "lading_margin_rate": Text("Margin rate"),
    "lading_notice_days": Text("Calendar days of notice before the arrival"),
    "lading_last_notice_day": Text("Last notification date: trading day of the month before"),
    "lading_top_up_days": Text("Calendar days to top up"),
    "lading_security_share": Text("Both sides are topped up to"),
    "lading_call_hours": Text("Hours of notice before the unloading"),
    "lading_weight_tolerance": Text("Tolerance of the dry weight"),
    "lading_documents": Text("Brand documents"),
    "lading_brand_period": Text("Time to dispute the brand"),
    "lading_report_period": Text("Time for the quality report"),
    "lading_notification_deadline": Text("The seller files the notification before"),
    "lading_confirmation_deadline": Text("The buyer confirms it before"),
    "lading_letter_period": Text("Time for the original of a confirmation letter"),
    "damages_share": Text("Damages for a default"),
}
_WORDS = {
    "rolling": Text("rolling"),
    "one-off": Text("one-off"),
    "lading": Text("bill of lading"),
    "storage": Text("storage warehouse"),
    "factory": Text("factory warehouse"),
    "receipts": Text("receipts"),
    "other": Text("other goods"),
    "published": Text("two of the published places"),
    "designated": Text("two places, or any place"),
    "no_place": Text("name no place"),
    "intents": Text("intents, by holding period"),
    "intents_by_status": Text("intents, by customs status and holding period"),
    "intents_by_time": Text("only buyers with an intent, by its time"),
    "earliest_lots": Text("earliest lots, by customs status"),
    "earliest_of_all": Text("earliest lots"),
    "earliest_with_intent": Text("earliest lots, those with an intent first"),
    "overseas_bonded_intents": Text("overseas buyers' intents for bonded goods"),
    "bonded_to_overseas": Text("bonded goods to overseas buyers"),
    "transit": Text("transit warehouse"),
    "responses": Text("buyers' responses to sellers' intentions"),
    "pooled_responses": Text("responses, in the fewest pairs"),
    "earliest_board_first": Text("earliest lots, board delivery first"),
    "board_first": Text("board delivery, then fewest pairs"),
    "longest_held": Text("fewest pairs"),
    "greatest_quantity": Text("greatest quantity, then preferred buyers"),
}


def _in_words(parameter: Parameter) -> Text | str:
    value: Any = parameter.value
    if isinstance(value, bool | dict):
        return Text("Yes") if value else Text("No")
    if isinstance(value, time):
        return f"{value:%H:%M}"
    if isinstance(value, str | list):
        words = [_WORDS[word] for word in ([value] if isinstance(value, str) else value)]
        return reduce(lambda first, second: Text("{first}; {second}", first=first, second=second), words)
    if isinstance(value, int) and value < 0:
        return Text("number {count} from the end", count=-value)
    return spelled(parameter)


@dataclass(frozen=True)
class Row:
    """One parameter under each edition. `sides` has None where an edition has no such rule."""

    name: str
    label: Text
    sides: tuple[Parameter | None, ...]

    @property
    def differs(self) -> bool:
        left, right = (one and one.value for one in self.sides)
        return bool(left != right and (left or right))

    @property
    def cells(self) -> list[tuple[Parameter | None, Text | str]]:
        return [(one, _in_words(one) if one else "—") for one in self.sides]


def _applies(rules: ContractRules, section: Text) -> bool:
    if section == Text("Rolling delivery"):
        return rules.has("rolling")
    return section != Text("Procurement and auction") or rules.has_rule("default_choice_deadline")


def side_by_side(left: ContractRules, right: ContractRules) -> Iterator[tuple[Text, list[Row]]]:
    """Each subject with its rows. What neither edition has is left out."""
    subjects: list[tuple[Text, dict[str, Text], list[ContractRules | None]]] = [
        (title, labels, [rules if _applies(rules, title) else None for rules in (left, right)])
        for title, labels in _GENERAL.items()
    ]
    ladings = [rules.within(LADING) if rules.has(LADING) else None for rules in (left, right)]
    for title, labels, sides in (*subjects, (Text("Bill of lading delivery"), _LADING, ladings)):
        rows = [
            Row(name, label, tuple(rules.parameters.get(name) if rules else None for rules in sides))
            for name, label in labels.items()
        ]
        if rows := [row for row in rows if any(row.sides)]:
            yield title, rows
