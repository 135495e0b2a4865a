"""Fifty members declaring at once, through a real web server, against the same requests one after another."""

import json
import os
import socket
import time
from collections import Counter
from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, contextmanager, suppress
from dataclasses import dataclass
from http.client import HTTPConnection
from threading import Barrier

from django.db.models import Sum

from benchmarks.moments import MORNING, Played
from benchmarks.peak_day import rolling_receipts
from benchmarks.results import Row, against
from delivery.models import Declaration
from portal.access.keys import keys
from portal.core import integrity
from portal.core.permissions import Permission
from portal.models import Role, User, member_of
from rehearsal import processes
from rulebook.contracts import rules_for

MEMBERS = 50
ROUNDS = 4
WORKERS = min(max(os.cpu_count() or 2, 2), 8)
# One round each way warms the server, and at least one unit is left for the race.
_UNITS_NEEDED = 2 * (ROUNDS + 1) + 1


@dataclass(frozen=True)
class Seller:
    account: str
    contract: str
    place: str
    lots: int
    unit_lots: int
    secret: str


@dataclass(frozen=True)
class Request:
    seller: Seller
    lots: int
    key: str

    def send(self, port: int) -> str | None:
        """Send the declaration, and return its number, or None if it is refused."""
        body = {name: getattr(self.seller, name) for name in ("account", "contract", "place")}
        headers = {
            "Authorization": f"Bearer {self.seller.secret}",
            "Content-Type": "application/json",
            "Idempotency-Key": self.key,
        }
        with closing(HTTPConnection("127.0.0.1", port, timeout=120)) as server:
            server.request("POST", "/api/v1/declarations/", json.dumps({**body, "lots": self.lots}), headers)
            response = server.getresponse()
            answer = response.read()
        if response.status not in (200, 201, 400):
            raise RuntimeError(f"A declaration was answered with {response.status}: {answer[:300]!r}")
        return None if response.status == 400 else str(json.loads(answer)["number"])


def _sellers() -> list[Seller]:
    """Pick one client of each member, in as few contracts as possible, so that they contend the most."""
    held = rolling_receipts().values_list("registration__product", "owner", "registration__place")
    sellers: dict[str, Seller] = {}
    for product, account, place, lots in held.annotate(Sum("lots")).order_by(
        "registration__product", "owner"
    ):
        rules = rules_for(f"{product}2505")
        member = member_of(account)
        if len(sellers) < MEMBERS and member not in sellers and lots >= _UNITS_NEEDED * rules.unit_lots:
            user = User.objects.create(username=f"{member} admin", party_id=member, role=Role.MEMBER_ADMIN)
            secret = keys.create(by=user, user=user, name="rush", scopes=[Permission.DECLARE.scope]).secret
            sellers[member] = Seller(account, str(rules.code), place, lots, rules.unit_lots, secret)
    if len(sellers) < MEMBERS:
        raise RuntimeError(f"Only {len(sellers)} members have enough to declare.")
    return list(sellers.values())


@contextmanager
def _web_server() -> Iterator[int]:
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    with processes.running([*processes.web(port), "--workers", str(WORKERS)]) as (server,):
        deadline = time.monotonic() + 60
        while server.poll() is None and time.monotonic() < deadline:
            with suppress(OSError), closing(HTTPConnection("127.0.0.1", port, timeout=30)) as health:
                health.request("GET", "/healthz")
                if health.getresponse().status == 200:
                    break
            time.sleep(0.2)
        else:
            raise RuntimeError("The web server did not start.")
        yield port


def _in_turn(requests: Sequence[Request], port: int) -> list[str | None]:
    return [request.send(port) for request in requests]


def _at_once(requests: Sequence[Request], port: int) -> list[str | None]:
    gate = Barrier(len(requests))

    def send(request: Request) -> str | None:
        gate.wait()
        return request.send(port)

    with ThreadPoolExecutor(len(requests)) as pool:
        return list(pool.map(send, requests))


def _faults(sellers: list[Seller], answers: list[tuple[Request, str | None]]) -> list[str]:
    """List what was lost or doubled. By now each seller should have declared exactly what it holds."""
    told = {number: (one.seller.account, one.lots) for one, number in answers if number}
    stored = {one.number: (one.account_id, one.lots) for one in Declaration.objects.filter(process="rolling")}
    frozen = rolling_receipts().exclude(held_for="").values_list("held_for", "owner").annotate(Sum("lots"))
    declared: Counter[str] = Counter()
    for account, lots in stored.values():
        declared[account] += lots
    checks = {
        "the answers are not the stored declarations": told == stored,
        "the frozen lots are not the declared lots": {row[0]: row[1:] for row in frozen} == stored,
        "a seller declared more or less than it holds": declared
        == {one.account: one.lots for one in sellers},
        "a request and its repeat had different answers": len(set(answers)) == len(dict(answers)),
    }
    return [fault for fault, holds in checks.items() if not holds] + integrity.problems()


def measure(peak: Played) -> list[Row]:
    seconds = {_in_turn: 0.0, _at_once: 0.0}
    answers: list[tuple[Request, str | None]] = []
    with peak.at(MORNING):
        sellers = _sellers()
        with _web_server() as port:
            for turn in range(ROUNDS + 1):
                for way in seconds:
                    requests = [Request(one, one.unit_lots, f"{way.__name__} {turn}") for one in sellers]
                    started = time.perf_counter()
                    answers += zip(requests, way(requests, port), strict=True)
                    seconds[way] += (time.perf_counter() - started) / ROUNDS if turn else 0
            # Two desks of each member ask for all that is left, and one of them sends its request twice.
            race = [
                Request(one, one.lots - (_UNITS_NEEDED - 1) * one.unit_lots, desk)
                for one in sellers
                for desk in ("first desk", "first desk", "second desk")
            ]
            answers += zip(race, _at_once(race, port), strict=True)
        faults = _faults(sellers, answers)
        outcome = "; ".join(faults[:3]) or f"none in {len(answers)} requests"
    what = f"{MEMBERS} members declaring at once on {WORKERS} web processes, against in turn"
    return [
        against(what, seconds[_at_once], seconds[_in_turn], 1),
        Row("  lost or frozen twice", outcome, "none", not faults),
    ]
