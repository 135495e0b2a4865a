"""The days of a simulation, and what it reached."""

from collections import Counter
from collections.abc import Collection
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta
from pathlib import Path
from random import Random

from django.test import override_settings

from delivery.models import Delivery
from invoicing.models import Leg
from portal.core import integrity
from portal.core.rules import Rulebook
from portal.management.offline import table
from portal.models import Step
from rehearsal import player
from rehearsal.simulation import routes
from rehearsal.simulation.business import Business
from rehearsal.simulation.calls import Api, Trace
from rehearsal.simulation.firms import Firms
from rehearsal.simulation.prudence import PrudentMember
from rehearsal.simulation.trading import PRODUCTS, TradingSystem
from rulebook.calendar import at

_WORLD = Path(__file__).with_name("world.yaml")
# A session starts at one of its times: before or on a deadline of the morning, the afternoon and the evening.
_MORNING = ("08:10", "08:30", "08:59", "09:00")
_FORENOON = ("09:30", "10:00", "10:59", "11:29", "11:30")
_AFTERNOON = ("13:30", "13:45", "13:59", "14:29", "14:59")
_EVENING = ("15:30", "16:00", "16:59", "20:59", "22:00")
_FILES_COME = time(15, 5)


@dataclass(frozen=True)
class Reached:
    done: Counter[str]
    refused: Counter[str]
    # By edition, process and state.
    deliveries: Counter[tuple[str, str, str]]
    # Of every request with its status, and of the ledger at the end.
    digest: str

    def __str__(self) -> str:
        every = sorted(routes.actions().values())
        tried = [
            (one, self.done[one], self.refused[one]) for one in every if self.done[one] or self.refused[one]
        ]
        deliveries = [(*key, count) for key, count in sorted(self.deliveries.items())]
        return "\n\n".join(
            [
                table([("Route", "Done", "Refused"), *tried]),
                table([("Edition", "Process", "State", "Deliveries"), *deliveries]),
                f"{self.done.total()} requests done on {len(self.done)} of {len(every)} routes, "
                f"{self.refused.total()} refused, {self.deliveries.total()} deliveries. Digest {self.digest}",
            ]
        )


class _Simulation:
    def __init__(self, seed: int, pace: float, products: Collection[str], trace: Trace) -> None:
        self.random = Random(seed)
        self.api = Api(seed, trace)
        self.trading = TradingSystem(self.api, self.random, products)
        self.firms = Firms(self.api, self.random)
        self.business = Business(self.api, self.random, self.firms, pace)
        self.prudent = PrudentMember(self.api)

    def play(self, day: date) -> None:
        if Rulebook(day).calendar.is_trading_day(day):
            self._trading_day(day)
        elif self.random.random() < 0.3:
            self._session(self._one_of(day, _FORENOON))
        if not self.trading.unsent:
            self.api.require_no_step(Step.State.WAITING, "with every file loaded")
        if problems := integrity.problems():
            raise self.api.failure("audit", "; ".join(problems))

    def _trading_day(self, day: date) -> None:
        for times in (_MORNING, _FORENOON, _AFTERNOON):
            self._session(self._one_of(day, times), supply=times is _MORNING)
            if self.random.random() < 0.5:
                self.trading.catch_up()
        self._advance(at(day, _FILES_COME))
        self.trading.unsent.append(day)
        if self.random.random() < 0.9:
            self.trading.catch_up()
        self._session(self._one_of(day, _EVENING))

    def _advance(self, moment: datetime) -> None:
        self.prudent.deposit()
        self.api.advance(moment)
        self.prudent.require_no_default()

    def _one_of(self, day: date, times: tuple[str, ...]) -> datetime:
        return at(day, time.fromisoformat(self.random.choice(times)))

    def _session(self, moment: datetime, supply: bool = False) -> None:
        self._advance(moment)
        if supply:
            self.business.supply_sellers()
        self.firms.mistakes.send_late()
        self.business.open_some()
        self.firms.follow_todos()
        self.firms.work_cases()

    def reached(self) -> Reached:
        api = self.api
        api.digest.update(repr(sorted(Leg.objects.values_list("day", "pot", "held_for", "amount"))).encode())
        rows = Delivery.objects.values_list("contract__edition", "process", "fot", "state")
        deliveries = Counter(
            (edition, f"{process}, no receipts" if fot else process, state)
            for edition, process, fot, state in rows
        )
        return Reached(api.done, api.refused, deliveries, api.digest.hexdigest()[:16])


def simulate(
    seed: int, days: int, *, pace: float = 1, products: Collection[str] = PRODUCTS, trace: Trace = None
) -> Reached:
    """Play calendar days in an empty database, or raise `Failure`. `pace`, up to 1, scales the side business."""
    # A pick-up code is hashed as a password is, which would take most of the time.
    fast = ["django.contrib.auth.hashers.MD5PasswordHasher"]
    with override_settings(ALLOWED_HOSTS=["testserver"], API_RATES={}, PASSWORD_HASHERS=fast):
        player.play(_WORLD, carry_positions=False)
        simulation = _Simulation(seed, pace, products, trace)
        first = simulation.api.now.date()
        simulation.trading.start(first)
        for day in (first + timedelta(days=count) for count in range(days)):
            with simulation.api.doing(f"playing {day}"):
                simulation.play(day)
        return simulation.reached()
