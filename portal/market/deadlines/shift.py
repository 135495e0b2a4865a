"""Where each open deadline goes when the calendar, the hours or a contract's dates change."""

from collections import defaultdict
from collections.abc import Callable
from dataclasses import astuple, dataclass
from datetime import date, datetime, time
from functools import cached_property
from typing import Any

from django.db.models import DateTimeField, QuerySet

from portal import db
from portal.core import clock
from portal.core.rules import Rulebook
from portal.models import Contract
from rulebook.calendar import BEIJING, ONE_DAY, Period, at, days_from
from rulebook.contracts import Timetable
from rulebook.parameters import EXCHANGE_WIDE
from rulebook.text import Text

TRADING = "trading"
WORKING = "working"
CALENDAR = "calendar"
# A day that others are counted from, before and after the change.
Anchor = tuple[date, date]


@dataclass(frozen=True)
class Move:
    exchange: str
    # The number of the case on whose timeline it belongs.
    subject: str
    what: Text
    old: date | datetime
    new: date | datetime
    firms: frozenset[str]

    @property
    def text(self) -> Text:
        return Text("{what}: moved from {old} to {new}.", what=self.what, old=self.old, new=self.new)


class Shift:
    """Compares the rules before and after a change, so it is made before saving. No day before `since` moves."""

    def __init__(self, since: date) -> None:
        self.since = since
        self.before = Rulebook(clock.today()).read_now()
        self.contracts = Contract.objects.in_bulk()
        self.moves: list[Move] = []
        # By the number of a row: where each of its stored days went, and what its other deadlines count from.
        self.days: dict[str, dict[date, date]] = defaultdict(dict)
        self.anchors: dict[str, Anchor] = {}
        self._timetables: dict[str, tuple[Timetable, Timetable]] = {}

    @cached_property
    def after(self) -> Rulebook:
        return Rulebook(clock.today())

    def counted(self, day: date, kind: str = TRADING, anchor: Anchor | None = None) -> date:
        """The day that is now as many trading, working or calendar days away as `day` was."""
        old, new = anchor if anchor and anchor[0] <= day else (self.since - ONE_DAY,) * 2
        calendar = self.before.calendar
        counts = {TRADING: calendar.is_trading_day, WORKING: calendar.is_working_day}.get(kind, bool)
        if day == old:
            return new
        if day < old or not counts(day):
            return day
        return Period(sum(map(counts, days_from(old + ONE_DAY, day))), kind).end(self.after.calendar, new)

    def still_open(self, day: date) -> date:
        """Keep a day that was set by name, or give the next trading day if the market has been closed on it."""
        closed = self.before.calendar.is_trading_day(day) and not self.after.calendar.is_trading_day(day)
        return self.after.calendar.add_trading_days(day, 1) if closed else day

    def timetables(self, code: str) -> tuple[Timetable, Timetable]:
        if code not in self._timetables:
            old = self.contracts[code]
            new = Contract.objects.get(pk=code)
            self._timetables[code] = self.before.of(old).timetable, self.after.of(new).timetable
        return self._timetables[code]

    def in_timetable(self, code: str, day: date) -> date:
        """Move a day of a contract's timetable with that timetable, and count any other in trading days."""
        old, new = (astuple(dates) for dates in self.timetables(code))
        moved: date = dict(zip(old, new, strict=True)).get(day) or self.counted(day)
        return moved

    def moment(self, exchange: str, old: datetime, day: date) -> datetime:
        """Move a deadline to a new day. One at an hour of the exchange, such as the close, follows that hour."""
        old = old.astimezone(BEIJING)
        then = self.before.hours(exchange, old.date())
        now = self.after.hours(exchange, day)
        name = next((name for name in ("market_close", *EXCHANGE_WIDE) if then.get(name) == old.time()), None)
        return at(day, now[name] if name else old.time())

    def follow(
        self, rows: QuerySet[Any], field: str, what: Text | None, new_day: Callable[[Any, date], date]
    ) -> None:
        """Move a stored day or time of these rows. With `what`, their firms are told."""
        timed = isinstance(rows.model._meta.get_field(field), DateTimeField)
        was = {}
        for row in rows.filter(**{f"{field}__gte": at(self.since, time.min) if timed else self.since}):
            old = getattr(row, field).astimezone(BEIJING) if timed else getattr(row, field)
            day = old.date() if timed else old
            self.days[getattr(row, "number", "")][day] = new = new_day(row, day)
            setattr(row, field, self.moment(row.exchange_id, old, new) if timed else new)
            if getattr(row, field) != old:
                was[row] = old
        db.update_rows(list(was), field)
        if what and was:
            named = rows.model.objects.filter(pk__in=[row.pk for row in was])
            firms = {pk: rest for pk, *rest in named.values_list("pk", *(rows.model.party_paths or ()))}
            for row, old in was.items():
                exchange = getattr(row, "exchange_id", None) or self.contracts[row.contract_id].exchange_id
                subject = getattr(row, "timeline", row.number)
                told = frozenset(filter(None, firms[row.pk]))
                self.moves.append(Move(exchange, subject, what, old, getattr(row, field), told))

    def set_by_name(self, row: Any, day: date) -> date:
        """Move a day that somebody chose, for `follow`."""
        return self.still_open(day)

    def by(self, kind: str) -> Callable[[Any, date], date]:
        """Make a rule for `follow` that counts days of this kind, from the row's anchor if it has one."""
        return lambda row, day: self.counted(day, kind, self.anchors.get(row.number))

    def by_period(self, name: Callable[[Any], str] | str) -> Callable[[Any, date], date]:
        """Make a rule for `follow` that counts as the named parameter does for the row's product."""

        def new_day(row: Any, day: date) -> date:
            period = self.before.of_goods(row.product).value(name if isinstance(name, str) else name(row))
            return self.by(period.kind)(row, day)

        return new_day
