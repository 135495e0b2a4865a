"""When business is taken."""

from dataclasses import dataclass
from datetime import date, datetime

from portal import db
from portal.core import clock
from portal.core.rules import Rulebook
from rulebook.errors import Refusal
from rulebook.text import Text


@dataclass(frozen=True)
class Moment:
    """When a request was taken. `business_day` is the trading day whose close comes next."""

    now: datetime
    business_day: date
    rulebook: Rulebook

    @property
    def today(self) -> date:
        return self.now.date()

    def require_before(self, deadline: datetime, article: str) -> None:
        if self.now >= deadline:
            raise Refusal(
                Text(
                    "Too late: the deadline was {deadline}, and it is now {now}.",
                    deadline=deadline,
                    now=self.now,
                ),
                article=article,
            )


def current(exchange: str) -> Moment:
    now = clock.now()
    rulebook = Rulebook(now.date())
    return Moment(now, rulebook.business_day(exchange, now), rulebook)


def begin(exchange: str) -> Moment:
    """Keep the exchange's steps out until this transaction ends, and only then read the time.

    So a request is either wholly before the close and seen by it, or knows that it came after.
    """
    db.lock(exchange, shared=True)
    return current(exchange)


def begin_by_day(exchange: str) -> Moment:
    """Do as `begin` does, but refuse at night, when no delivery business is taken."""
    moment = begin(exchange)
    parameters = moment.rulebook.of_exchange(exchange)
    opens = parameters.value("night_ends")
    shuts = parameters.value("night_starts")
    if not opens <= moment.now.time() < shuts:
        raise Refusal(
            Text(
                "No delivery business is taken at night. Come back between {opens} and {shuts}.",
                opens=opens,
                shuts=shuts,
            ),
            article="Delivery 52",
        )
    return moment
