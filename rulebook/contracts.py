"""Contract codes, and the rules and timetable that hold for one contract."""

import re
import unicodedata
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field, replace
from datetime import date, datetime
from decimal import Decimal
from functools import cached_property, lru_cache
from typing import Any

from rulebook.calendar import ONE_DAY, Calendar, at
from rulebook.editions import Edition, edition_named, latest_edition
from rulebook.errors import Refusal
from rulebook.parameters import Parameter, Parameters, choose
from rulebook.positions import Position, offset
from rulebook.products import Product, product_named, products
from rulebook.text import Text, trimmed

ROLLING = "rolling"
ONE_OFF = "one-off"
LADING = "lading"

_PROCESSES = {
    ROLLING: Text("Rolling delivery"),
    ONE_OFF: Text("One-off delivery"),
    LADING: Text("Bill of lading delivery"),
}
_UNITS = {"tonne": Text("t"), "sheet": Text("sheets"), "cubic_metre": Text("m³")}
_is_stored: ContextVar[Callable[[str], bool]] = ContextVar("is_stored", default=lambda code: False)


@dataclass(frozen=True)
class ContractCode:
    product: Product = field(hash=False)
    year: int
    month: int

    @property
    def yymm(self) -> str:
        return f"{self.year % 100:02}{self.month:02}"

    @property
    def first_day(self) -> date:
        return date(self.year, self.month, 1)

    @cached_property
    def listed_months(self) -> list[int]:
        """The months that its product had at that time. All twelve, where no source settles them."""
        months = choose(self.product.entries, self.yymm).get("contract_months")
        return list(months.value if months else range(1, 13))

    @property
    def is_listed(self) -> bool:
        return self.month in self.listed_months

    def __str__(self) -> str:
        return self.product.code + self.yymm


def has_short_codes(product: Product) -> bool:
    return "short_codes" in latest_edition(product.exchange).entries


def _nearest(digits: str, today: date) -> str:
    """Give a three-digit code the decade nearest to today. A month exactly five years off is taken to lie ahead."""
    now = today.year * 12 + today.month
    decade = today.year // 10 * 10 + int(digits[0])
    year = min(
        (one for one in (decade + 10, decade, decade - 10) if one >= 2000),
        default=decade,
        key=lambda year: abs(year * 12 + int(digits[1:]) - now),
    )
    return f"{year % 100:02}{digits[1:]}"


@lru_cache(maxsize=4096)
def contract_code(text: str, today: date | None = None) -> ContractCode:
    """Read `c2505`, `C2505` or `玉米2505`, and with `today` ZCE's `TA501`, as the nearest such month.

    An unknown product raises `UnknownProduct`. The month need not be listed: input goes to `parse_contract`.
    """
    spelled = unicodedata.normalize("NFKC", text).strip()
    found = re.fullmatch(r"([^0-9].{0,40}?)\s*([0-9]{3,4})", spelled)
    if not found or found[1][-1].isdigit():
        example = Text(
            "“{code}” is not a contract. Write the product, year and month, like c2505.", code=text
        )
        raise Refusal(example, field="contract")
    product = product_named(found[1])
    digits = found[2]
    if len(digits) == 3 and today and has_short_codes(product):
        digits = _nearest(digits, today)
    if len(digits) != 4 or not 1 <= int(digits[2:]) <= 12:
        wrong = Text("“{code}” needs two digits for the year and two for the month, like c2505.", code=text)
        raise Refusal(wrong, field="contract")
    return ContractCode(product, 2000 + int(digits[:2]), int(digits[2:]))


def parse_contract(text: str, today: date | None = None) -> ContractCode:
    """Read a contract as `contract_code` does, and refuse a month that is not listed."""
    code = contract_code(text, today)
    if not (code.is_listed or _is_stored.get()(str(code))):
        unlisted = Text(
            "{code} is not listed. The months of {product} are {months}.",
            code=code,
            product=code.product.name,
            months=", ".join(map(str, code.listed_months)),
        )
        raise Refusal(unlisted, field="contract")
    return code


@contextmanager
def accepting(is_stored: Callable[[str], bool]) -> Iterator[None]:
    """Let `parse_contract` accept a stored contract whose month is not listed, so that its business can end."""
    token = _is_stored.set(is_stored)
    try:
        yield
    finally:
        _is_stored.reset(token)


def listed_in(month: date) -> list[str]:
    """The code of every contract that is listed for delivery in that month."""
    codes = (contract_code(f"{product}{month:%y%m}") for product in products())
    return [str(code) for code in codes if code.is_listed]


@dataclass(frozen=True)
class Timetable:
    first_trading_day: date
    last_rolling_day: date | None
    last_trading_day: date
    submission_day: date
    matching_day: date
    last_delivery_day: date
    provisional: bool
    # No source gives the rule for its last trading day, and no notice has set that day.
    assumed: bool = False


@dataclass(frozen=True)
class ContractRules:
    """Everything that the rules say of one contract.

    A figure comes from exchange staff's `settings`, else from the edition's variations, else from the
    product, else from the edition.
    `noticed_dates` holds a `last_trading_day` or `last_delivery_day` that a notice has moved, and, once the
    last close has run, `expired_on`: the day from which the three days of one-off delivery count.
    """

    code: ContractCode
    edition: Edition
    calendar: Calendar = field(default_factory=Calendar)
    settings: Mapping[str, str] = field(default_factory=dict)
    noticed_dates: Mapping[str, date | None] = field(default_factory=dict)
    process: str = ""

    @cached_property
    def parameters(self) -> Parameters:
        product = self.code.product
        own = choose(product.entries, self.code.yymm)
        chosen = self.edition.parameters(self.settings, product=product.code, own=own, process=self.process)
        for name, one in chosen.items():
            if one.article in product.not_named_in:
                chosen[name] = Parameter(name, one.value, assumed=True)
        return chosen

    def within(self, process: str) -> "ContractRules":
        """The rules with whatever the edition says of that process alone."""
        varies = process != self.process and any(one.process == process for one in self.edition.variations)
        return replace(self, process=process) if varies else self

    def article(self, cited: str) -> str:
        """This edition's number for an article that the code cites by its number in the latest text that has it."""
        return self.edition.articles(self.code.product.code, self.process).get(cited, cited)

    def title_of(self, process: str) -> Text:
        if self.has_rule("match_on_last_trading_day"):
            return (
                Text("Delivery by intention")
                if process == ROLLING
                else Text("Delivery on the last trading day")
            )
        selective = process == ROLLING and self.has_rule("daily_selective")
        return Text("Daily selective delivery") if selective else _PROCESSES[process]

    def parameter(self, name: str) -> Parameter:
        return self.parameters[name]

    def value(self, name: str) -> Any:
        return self.parameters[name].value

    def has_rule(self, name: str) -> bool:
        """Whether a flag that only some products have is on."""
        return name in self.parameters and bool(self.value(name))

    # Its name in release 0.1.0.
    asks = has_rule

    @property
    def unit(self) -> Text:
        return _UNITS[self.value("unit")]

    @property
    def unit_lots(self) -> int:
        """The lots in one delivery unit."""
        return int(self.value("delivery_unit_lots"))

    def quantity(self, lots: int) -> Decimal:
        """The goods in so many lots, in `unit`."""
        return trimmed(lots * self.parameters.get("lot_size", self.parameter("multiplier")).value)

    def net(self, positions: Iterable[Position], kept: Collection[str] = ()) -> list[Position]:
        """What is left to deliver once positions have offset. `kept` counts only where clients can opt out."""
        kept = kept if self.has_rule("offset_opt_out") else ()
        return offset(positions, within_member=self.has_rule("offsets_within_member"), kept=kept)

    @property
    def takes_responses(self) -> bool:
        """Whether buyers answer sellers' declarations one by one, in place of filing intents."""
        return bool(self.value("rolling_intents") == "responses")

    def has(self, process: str) -> bool:
        return process in self.value("processes")

    def require(self, process: str, field: str = "contract") -> None:
        if not self.has(process):
            text = (
                Text("{code} has no rolling delivery.", code=self.code)
                if process == ROLLING
                else Text(
                    "{code} has no bill-of-lading delivery under {edition}.",
                    code=self.code,
                    edition=self.edition.name,
                )
            )
            raise Refusal(text, article=self.parameter("processes").article, field=field)

    def require_status(self, bonded: bool) -> None:
        if bonded and not self.value("bonded"):
            text = Text(
                "{code} has no bonded delivery under {edition}.", code=self.code, edition=self.edition.name
            )
            raise Refusal(text, field="place")

    def moment(self, day: date, name: str = "market_close") -> datetime:
        """The time that a parameter names, on that day."""
        return at(day, self.value(name))

    def payment_time(self, handover_day: date) -> datetime:
        return self.moment(
            handover_day, "payment_deadline" if self.has_rule("payment_deadline") else "market_close"
        )

    def days_after(self, day: date, name: str) -> date:
        """The day that lies as many trading days after `day` as a parameter says."""
        return self.calendar.add_trading_days(day, self.value(name))

    def period_end(self, day: date, name: str) -> date:
        """The last day of the period that a parameter names, counted from `day`."""
        end: date = self.value(name).end(self.calendar, day)
        return end

    def day_end(self, day: date) -> datetime:
        """The end of business on that day, which is when a deadline that is counted in days runs out."""
        return self.moment(day, "night_starts")

    def per_unit(self, price: Decimal) -> Decimal:
        """A quoted price or premium as yuan for one `unit`. Eggs are quoted per half tonne."""
        return trimmed(price * self.value("multiplier") / self.quantity(1))

    @cached_property
    def timetable(self) -> Timetable:
        days = self.calendar.trading_days_of_month(self.code.year, self.code.month)
        noticed = self.noticed_dates.get("last_trading_day")
        last = noticed or self._last_trading_day(days)
        expired = self.noticed_dates.get("expired_on") or last
        handover = self.noticed_dates.get("last_delivery_day") or self.days_after(
            expired, "last_delivery_trading_days"
        )
        one_day = expired if self.has_rule("match_on_last_trading_day") else None
        one_day = handover if self.has_rule("match_on_last_delivery_day") else one_day
        submission, matching = (
            one_day or self.days_after(expired, name)
            for name in ("submission_trading_days", "one_off_matching_trading_days")
        )
        return Timetable(
            first_trading_day=days[0],
            last_rolling_day=self.calendar.add_trading_days(last, -1) if self.has(ROLLING) else None,
            last_trading_day=last,
            submission_day=submission,
            matching_day=matching,
            last_delivery_day=handover,
            provisional=any(map(self.calendar.is_provisional, (days[0], handover))),
            assumed=not noticed and self.parameter("last_trading_day").assumed,
        )

    @cached_property
    def month_before(self) -> list[date]:
        """The trading days of the month before the delivery month."""
        day = self.code.first_day - ONE_DAY
        return self.calendar.trading_days_of_month(day.year, day.month)

    def _last_trading_day(self, days_of_month: list[date]) -> date:
        ordinal: int = self.value("last_trading_day")
        if abs(ordinal) > len(days_of_month):
            raise Refusal(
                Text("The month of {code} has too few trading days. Set its dates by hand.", code=self.code)
            )
        return days_of_month[ordinal - 1 if ordinal > 0 else ordinal]

    def handover_day(self, process: str, matching_day: date) -> date:
        """The handover day of a rolling or one-off delivery that is matched on that day."""
        if process == ROLLING:
            return self.days_after(matching_day, "rolling_handover_trading_days")
        return self.timetable.last_delivery_day

    def awaits_expiry(self, day: date) -> bool:
        """True from the last trading day until its close has run, so that nothing can skip that close."""
        return day >= self.timetable.last_trading_day and not self.noticed_dates.get("expired_on")

    def is_rolling_day(self, day: date) -> bool:
        dates = self.timetable
        in_window = (
            dates.last_rolling_day is not None and dates.first_trading_day <= day <= dates.last_rolling_day
        )
        return in_window and self.calendar.is_trading_day(day)

    def require_whole_units(self, lots: int, unit: str = "delivery_unit_lots") -> None:
        if lots < 1 or lots % self.value(unit):
            raise Refusal(
                Text(
                    "{code} is delivered in units of {unit} lots; {lots} lots is not a whole number of them.",
                    code=self.code,
                    unit=self.value(unit),
                    lots=lots,
                ),
                article=self.parameter(unit).article,
                field="lots",
            )


def rules_for(contract: str, edition: str = "", **context: Any) -> ContractRules:
    """The rules of a listed contract under an edition, by default its exchange's latest."""
    return rules_for_stored(str(parse_contract(contract)), edition, **context)


def rules_for_stored(contract: str, edition: str = "", **context: Any) -> ContractRules:
    """The rules of a contract that was accepted once, even if its month is not listed."""
    code = contract_code(contract)
    chosen = edition_named(edition) if edition else latest_edition(code.product.exchange)
    if chosen.exchange != code.product.exchange:
        raise Refusal(Text("{edition} does not govern {code}.", edition=edition, code=code), field="edition")
    return ContractRules(code, chosen, **context)


def rules_for_goods(product: str, day: date, **context: Any) -> ContractRules:
    """The rules of a receipt, which belongs to no contract: those that a contract of that day's month would have."""
    goods = product_named(product)
    return ContractRules(ContractCode(goods, day.year, day.month), latest_edition(goods.exchange), **context)
