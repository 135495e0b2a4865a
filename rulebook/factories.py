"""A pick-up at a factory warehouse: what each side owes for falling behind (Iron Ore 46-52, LPG 29-38)."""

import math
from collections.abc import Collection, Mapping
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from itertools import groupby

from rulebook.calendar import ONE_DAY, days_from
from rulebook.contracts import ContractRules
from rulebook.parameters import Parameter
from rulebook.text import Text, percent, trimmed
from rulebook.working import ZERO, Worked, line, to_fen


@dataclass(frozen=True)
class Consignment:
    """Goods to be picked up at a factory. `loaded` is the quantity taken on each day."""

    rules: ContractRules
    deregistered: date
    quantity: Decimal
    loaded: Mapping[date, Decimal]

    @property
    def last_day_to_start(self) -> date:
        return self.rules.period_end(self.deregistered, "factory_pickup_period")

    @property
    def last_day_of_liability(self) -> date:
        return self.rules.period_end(self.deregistered, "factory_liability_period")

    def started_too_late(self, today: date) -> bool:
        """Whether the pick-up began after the factory had ceased to answer for quality, time and speed."""
        return min(self.loaded, default=today) > self.last_day_of_liability

    def left_after(self, day: date) -> Decimal:
        return self.quantity - sum(taken for loaded_on, taken in self.loaded.items() if loaded_on <= day)

    def backlog(
        self, speed: Decimal, start: date, last: date, paused: Collection[date]
    ) -> dict[date, Decimal]:
        """What is behind a schedule of `speed` a day, at the end of each day that is not paused."""
        due = Decimal(0)
        behind = {}
        for day in days_from(start, last):
            if day not in paused:
                due = min(due + speed, self.quantity)
                behind[day] = max(due - (self.quantity - self.left_after(day)), Decimal(0))
        return behind


def late_fee(
    consignment: Consignment, speed: Decimal | None, finished: date, factory_failed: Collection[date] = ()
) -> Worked:
    """The owner's fee for a pick-up that ends on `finished`, which is not itself charged.

    With no `speed` to keep, nothing is behind before the last day to start, and then everything is.
    """
    rules = consignment.rules
    limit = consignment.last_day_of_liability
    if consignment.started_too_late(finished) and not factory_failed:
        return _flat_fee(consignment)
    start = min([consignment.last_day_to_start, *(consignment.loaded if speed else ())])
    backlog = consignment.backlog(speed or consignment.quantity, start, finished - ONE_DAY, factory_failed)

    def terms(day: date) -> tuple[Decimal, Parameter]:
        raised = rules.parameters.get("overdue_pickup_fee") if day > limit else None
        return backlog[day], raised or rules.parameter("late_pickup_fee")

    period = rules.parameter("factory_pickup_period")
    total = Decimal(0)
    lines = []
    for (behind, rate), run in groupby(filter(backlog.get, backlog), terms):
        days = list(run)
        amount = behind * rate.value * len(days)
        text = Text(
            "{first} to {last}: {quantity} behind × {rate} × {days} days = {amount}",
            first=days[0],
            last=days[-1],
            quantity=trimmed(behind),
            rate=rate.value,
            days=len(days),
            amount=trimmed(amount),
        )
        total += amount
        lines.append(line(text, rate, period))
    opening = line(Text("The pick-up had to start by {day}.", day=consignment.last_day_to_start), period)
    return Worked(to_fen(total), (opening, *lines, line(Text("Late fee: {amount}", amount=to_fen(total)))))


def _flat_fee(consignment: Consignment) -> Worked:
    rules = consignment.rules
    rate = rules.parameter("late_pickup_fee")
    period = rules.parameter("factory_liability_period")
    amount = to_fen(consignment.quantity * rate.value * period.value.days)
    text = Text(
        "Not started by {day}, so the fee is flat: {quantity} × {rate} × {days} days = {amount}",
        day=consignment.last_day_of_liability,
        quantity=trimmed(consignment.quantity),
        rate=rate.value,
        days=period.value.days,
        amount=amount,
    )
    return Worked.of(amount, text, period, rate)


def factory_shortfall(
    consignment: Consignment, speed: Decimal, failed: Collection[date], today: date
) -> tuple[Decimal, Decimal]:
    """Over all the days on which the factory failed: what fell behind its speed, and what then missed the final day.

    Its duty begins with its first truck, or on its last day to start. Every shortfall counts, also one that follows
    a catch-up, and a tonne that stays behind for several days counts once.
    """
    days = sorted(day for day in failed if day >= min([consignment.last_day_to_start, *consignment.loaded]))
    short = most = behind = Decimal(0)
    for day in days_from(days[0], days[-1]) if days else ():
        due = min(short + speed, consignment.left_after(day - ONE_DAY))
        after = max(due - consignment.loaded.get(day, 0), Decimal(0))
        # On a day that is not held against it, the factory can only catch up.
        after = after if day in failed else min(after, short)
        behind += max(after - short, Decimal(0))
        short = after
        most = max(most, after)
    if not behind:
        return behind, behind
    final = max(final_day(consignment.quantity, speed, min([days[0], *consignment.loaded])), days[0])
    return behind, min(consignment.left_after(final), most) if final < today else Decimal(0)


def final_day(quantity: Decimal, speed: Decimal, start: date) -> date:
    """The day on which a schedule ends. None is taken to run for more than ten years."""
    return start + (min(math.ceil(quantity / speed), 3660) - 1) * ONE_DAY


def compensation(
    rules: ContractRules, price: Decimal, *, behind: Decimal, undelivered: Decimal, refunded: Decimal
) -> Worked:
    """Add up the factory's two compensations and the refund. `price` is in yuan for one unit of the goods."""
    parts = [
        (Text("Behind the daily speed"), behind, "factory_speed_share"),
        (Text("Not consigned in time"), undelivered, "factory_completion_share"),
        (
            Text("Refund, with no goods in their place"),
            refunded,
            "factory_refund_share",
        ),
    ]
    total = ZERO
    lines = []
    for cause, quantity, name in parts:
        if quantity:
            share = rules.parameter(name)
            amount = to_fen(price * quantity * share.value)
            text = Text(
                "{cause}: {price} × {quantity} × {share} = {amount}",
                cause=cause,
                price=trimmed(price),
                quantity=trimmed(quantity),
                share=percent(share.value),
                amount=amount,
            )
            total += amount
            lines.append(line(text, share))
    return Worked(total, (*lines, line(Text("The factory pays: {amount}", amount=total))))
