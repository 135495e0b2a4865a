"""The deadline of a to-do that may be opened after its day has ended."""

from datetime import date, datetime

from portal.core import clock
from rulebook.contracts import ContractRules


def end_of(rules: ContractRules, day: date) -> datetime:
    """Give the end of business on that day. If that has passed, give today's, or at night the next trading day's."""
    now = clock.now()
    due_at = rules.day_end(max(day, now.date()))
    return due_at if due_at > now else rules.day_end(rules.calendar.add_trading_days(now.date(), 1))
