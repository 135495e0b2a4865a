"""Requests to the API, and what must hold after each of them."""

from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from datetime import datetime
from hashlib import sha256
from typing import Any

from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import connection
from django.db.models import Max
from rest_framework.test import APIClient

from invoicing.models import Entry, Leg
from portal import db
from portal.core import clock
from portal.models import Step, Todo, User
from rehearsal.simulation.routes import PREFIX
from warehouses.models import Movement, Receipt

Trace = Callable[[str], object] | None


class Failure(Exception):
    """The portal did what it never may."""


@dataclass(frozen=True)
class Request:
    user: User
    route: str
    number: str = ""
    data: dict[str, Any] = field(default_factory=dict)

    @property
    def path(self) -> str:
        return self.route.replace("{number}", self.number)

    def __str__(self) -> str:
        # A pick-up code is the one value that the seed does not decide.
        shown = {name: "…" if name == "code" else value for name, value in self.data.items()}
        return f"{self.user.username} POST {self.path} {shown}"


def _money_and_title() -> Any:
    """Fingerprint the ledger and the receipts. Only receipts change in place, so the other rows are just counted."""
    counts = ", ".join(f"(SELECT count(*) FROM {one._meta.db_table})" for one in (Entry, Leg, Movement))
    with connection.cursor() as cursor:
        cursor.execute(
            f"SELECT {counts}, md5(string_agg(r::text, '' ORDER BY id)) FROM {Receipt._meta.db_table} r"
        )
        return cursor.fetchone()


class Api:
    def __init__(self, seed: int, trace: Trace) -> None:
        self.seed = seed
        self.now = clock.now()
        self._trace = trace
        self.done: Counter[str] = Counter()
        self.refused: Counter[str] = Counter()
        self.digest = sha256()
        # Why the last request was refused.
        self.reason = ""
        self.users = list(User.objects.select_related("party").order_by("pk"))
        self._client = APIClient()

    def users_of(self, firm: str) -> list[User]:
        return [user for user in self.users if user.party_id == firm]

    def failure(self, doing: object, problem: str) -> Failure:
        return Failure(f"Seed {self.seed}, {self.now:%Y-%m-%d %H:%M}, {doing}: {problem}")

    @contextmanager
    def doing(self, what: object) -> Iterator[None]:
        try:
            yield
        except Failure:
            raise
        except Exception as error:
            raise self.failure(what, repr(error)) from error

    def _answer(self, what: object, response: Any) -> Any:
        if response.status_code >= 500:
            raise self.failure(what, f"the answer was {response.status_code}")
        return response.json() if response.get("Content-Type") == "application/json" else None

    def get(self, user: User, path: str, language: str = "en") -> Any:
        """Send a GET and return its answer, or None if it is refused."""
        what = f"{user.username} GET {path}"
        self._client.force_authenticate(user)
        with self.doing(what):
            response = self._client.get(PREFIX + path, headers={"Accept-Language": language})
            answer = self._answer(what, response)
        return answer if response.status_code < 400 else None

    def post(self, request: Request) -> Any:
        """Send the request and check what must hold after it. Return its answer, or None if it is refused."""
        data = request.data
        kind = "json"
        if "file" in data:
            data = {**data, "file": SimpleUploadedFile("scan.pdf", b"%PDF-1.7 a scan")}
            kind = "multipart"
        self._client.force_authenticate(request.user)
        before = _money_and_title()
        last_todo = Todo.objects.aggregate(last=Max("pk", default=0))["last"]
        with self.doing(request):
            response = self._client.post(
                PREFIX + request.path, data, format=kind, headers={"Accept-Language": "en"}
            )
            answer = self._answer(request, response)
            if connection.in_atomic_block:
                # Within a test nothing commits, so the deferred constraints would never be checked.
                db.check_constraints()
            refused = response.status_code >= 400
            self.reason = " ".join(error["message"] for error in answer["errors"]) if refused else ""
        line = f"{self.now:%Y-%m-%d %H:%M} {request} {response.status_code}"
        self.digest.update(line.encode())
        if self._trace:
            self._trace(f"{line} {self.reason}".strip())
        (self.refused if refused else self.done)[request.route] += 1
        if refused and _money_and_title() != before:
            raise self.failure(request, "it was refused, and yet changed the ledger or the receipts")
        # A step's to-do bears the time at which the step fell due.
        if late := Todo.objects.filter(pk__gt=last_todo, due_at__lte=self.now).exclude(kind="step").first():
            raise self.failure(request, f"the new to-do {late.kind} of {late.subject} was due at {late.due}")
        return None if refused else answer

    def insist(self, request: Request) -> Any:
        """Send a request that the portal has no ground to refuse, and fail if it is refused."""
        if (answer := self.post(request)) is None:
            raise self.failure(request, f"it was refused: {self.reason}")
        return answer

    def advance(self, to: datetime) -> None:
        staff = next(user for user in self.users if user.is_exchange)
        request = Request(staff, "clock/advance/", data={"to": f"{to:%Y-%m-%d %H:%M}"})
        self.insist(request)
        self.now = to
        self.require_no_step(Step.State.FAILED, request)

    def require_no_step(self, state: str, doing: object) -> None:
        if step := Step.objects.filter(state=state).first():
            scope = step.contract_id or step.exchange_id
            raise self.failure(doing, f"step {step.kind} of {scope} on {step.day} is {state}: {step.report}")
