"""The rulebook together with what exchange staff have added to it."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from datetime import date, datetime, time
from functools import cached_property, lru_cache

from portal.models import Agreed, CalendarDay, CompleteYear, Contract, Setting
from portal.models.market import stored_contracts
from rulebook.calendar import Calendar, DayKind, at
from rulebook.contracts import ContractRules, contract_code, parse_contract, rules_for_goods, rules_for_stored
from rulebook.editions import Edition, edition_named, latest_edition
from rulebook.parameters import EXCHANGE_WIDE, Parameters, kind_of
from rulebook.products import product_named
from rulebook.text import Text


@lru_cache(maxsize=1024)
def _shared_rules(
    code: str,
    edition: str,
    last_trading_day: date | None,
    last_delivery_day: date | None,
    expired_on: date | None,
    added_days: frozenset[tuple[date, DayKind]],
    added_years: frozenset[int],
    settings: frozenset[tuple[str, str]],
) -> ContractRules:
    """Work out a contract's rules once for all requests. All that staff can change is in the cache's key."""
    return rules_for_stored(
        code,
        edition,
        calendar=Calendar(dict(added_days), added_years),
        settings=dict(settings),
        noticed_dates={
            "last_trading_day": last_trading_day,
            "last_delivery_day": last_delivery_day,
            "expired_on": expired_on,
        },
    )


@lru_cache(maxsize=1024)
def _shared_goods(
    product: str,
    month: date,
    added_days: frozenset[tuple[date, DayKind]],
    added_years: frozenset[int],
    settings: frozenset[tuple[str, str]],
) -> ContractRules:
    return rules_for_goods(
        product, month, calendar=Calendar(dict(added_days), added_years), settings=dict(settings)
    )


def provisional_years(years: Iterable[int]) -> list[int]:
    """Give those years whose holidays are neither published nor marked as complete."""
    unpublished = {year for year in years if Calendar().is_provisional(date(year, 1, 1))}
    complete = CompleteYear.objects.values_list("year", flat=True)
    return sorted(unpublished.difference(complete) if unpublished else ())


def provisional_note(years: Iterable[int]) -> Text | None:
    """Write the note for a page, a document or an export that has dates in these years, if it needs one."""
    if not (provisional := provisional_years(years)):
        return None
    return Text(
        "Dates in {years} are provisional, because the holidays have not been published or entered yet.",
        years=", ".join(map(str, provisional)),
    )


def known_code(text: str, today: date | None = None) -> str:
    """Give the code of the contract that a user typed. Its month must be listed, unless it is stored."""
    with stored_contracts():
        return str(parse_contract(text, today))


def as_agreed(rules: ContractRules, then: Mapping[str, str] | None, process: str = "") -> ContractRules:
    """Give today's rules with the settings that stood `then`, if a copy of them was kept.

    The hours of the day are always today's, and so is a figure that had no value then, unless it is a cap.
    """
    if then is None or then == rules.settings:
        return rules
    kept = {name: value for name, value in then.items() if kind_of(name) != "time"}
    # A figure that only one process has, such as a tolerance, had a value too.
    valued = replace(rules, settings=kept).within(process).parameters
    later = {
        name: value
        for name, value in rules.settings.items()
        if kind_of(name) == "time"
        or (name not in valued and kind_of(name) != "switch" and not name.endswith("_cap"))
    }
    return replace(rules, settings=kept | later)


class Rulebook:
    """The rules in force on one day. It reads the database once, however many contracts it is asked about."""

    def __init__(self, day: date) -> None:
        self.day = day
        self._rules: dict[tuple[object, ...], ContractRules] = {}
        self._hours: dict[tuple[str, date], dict[str, time]] = {}
        self._exchanges: dict[str, Parameters] = {}

    @cached_property
    def calendar(self) -> Calendar:
        days = {day: DayKind(kind) for day, kind in CalendarDay.objects.values_list("day", "kind")}
        return Calendar(days, frozenset(CompleteYear.objects.values_list("year", flat=True)))

    @cached_property
    def _added_days(self) -> frozenset[tuple[date, DayKind]]:
        return frozenset(self.calendar.added_days.items())

    @cached_property
    def _settings(self) -> list[Setting]:
        return list(Setting.objects.order_by("edition", "product", "since"))

    def read_now(self) -> "Rulebook":
        """Read the calendar and the settings at once, so that a change which follows is not seen."""
        self._added_days, self._settings  # noqa: B018
        return self

    def on(self, day: date) -> "Rulebook":
        """Give the rules of another day, without reading the database again."""
        other = Rulebook(day)
        other.calendar = self.calendar
        other._settings = self._settings
        return other

    def hours(self, exchange: str, day: date) -> dict[str, time]:
        """Give the times of day that hold for a whole exchange on that day."""
        edition = latest_edition(exchange)
        if (key := (exchange, day)) not in self._hours:
            parameters = edition.parameters(self._settings_of(edition, day=day))
            self._hours[key] = {name: parameters.value(name) for name in EXCHANGE_WIDE if name in parameters}
        return self._hours[key]

    def _settings_of(self, edition: Edition, product: str = "", day: date | None = None) -> dict[str, str]:
        return {
            row.name: row.value
            for row in self._settings
            if row.exchange_id == edition.exchange
            and row.product in ("", product)
            and row.since <= (day or self.day)
            and (row.edition == edition.name if row.edition else not edition.departs_in(row.name, product))
        }

    def of(self, contract: Contract) -> ContractRules:
        key = (
            contract.code,
            contract.edition,
            contract.last_trading_day,
            contract.last_delivery_day,
            contract.expired_on,
        )
        if key not in self._rules:
            edition = (
                edition_named(contract.edition) if contract.edition else latest_edition(contract.exchange_id)
            )
            settings = frozenset(self._settings_of(edition, contract.product).items())
            self._rules[key] = _shared_rules(*key, self._added_days, self.calendar.added_years, settings)
        return self._rules[key]

    def agreed(self, row: Agreed) -> ContractRules:
        """Give the rules of a contract with the figures that stood when this business was agreed."""
        return as_agreed(self.of(row.contract), row.agreed_settings, getattr(row, "process", ""))

    def of_code(self, code: str, edition: str = "") -> ContractRules:
        """Give the rules of any contract, whether or not the portal has met it."""
        code = known_code(code, self.day)
        contract = Contract.objects.filter(code=code).first() or Contract.listed(code)
        contract.edition = edition or contract.edition
        return self.of(contract)

    def of_codes(self, codes: list[str]) -> list[ContractRules]:
        known = Contract.objects.in_bulk(codes)
        return [self.of(known.get(code) or Contract.listed(code)) for code in codes]

    def of_month(self, product: str, day: date) -> ContractRules:
        """Give the rules of a product's contract for that day's month, or of its goods if it has none."""
        code = contract_code(f"{product}{day:%y%m}")
        return self.of_code(str(code)) if code.is_listed else self.of_goods(product, day)

    def of_goods(self, product: str, day: date | None = None) -> ContractRules:
        """Give the rules for a product's receipts, on this rulebook's day or another."""
        day = day or self.day
        goods = product_named(product)
        settings = self._settings_of(latest_edition(goods.exchange), goods.code, day)
        calendar = self._added_days, self.calendar.added_years
        return _shared_goods(goods.code, day.replace(day=1), *calendar, frozenset(settings.items()))

    def under(self, edition: Edition, product: str) -> ContractRules:
        """Give the rules that a contract of this month would have, if it were listed under that edition."""
        return replace(self.of_goods(product), edition=edition, settings=self._settings_of(edition, product))

    def of_exchange(self, exchange: str) -> Parameters:
        if exchange not in self._exchanges:
            edition = latest_edition(exchange)
            self._exchanges[exchange] = edition.parameters(self._settings_of(edition))
        return self._exchanges[exchange]

    def business_day(self, exchange: str, moment: datetime) -> date:
        """Give the trading day whose close comes next."""
        day = moment.date()
        if self.calendar.is_trading_day(day) and moment < at(
            day, self.of_exchange(exchange).value("market_close")
        ):
            return day
        return self.calendar.add_trading_days(day, 1)
