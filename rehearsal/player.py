"""Playing a scenario. Every action is a real API call, and the real steps run as the clock moves."""

import json
import re
from datetime import datetime, timedelta
from pathlib import Path
from typing import Any

from django.core.files.uploadedfile import SimpleUploadedFile
from django.test import override_settings
from django.utils.html import format_html
from rest_framework.test import APIClient

from portal import clock
from portal.management.offline import read_bytes
from portal.models import Step, Upload, User
from portal.services import documents, import_queue, steps
from rehearsal import reference
from rehearsal.scenario import only, read_scenario
from rulebook.errors import Refusal
from rulebook.fields import Fields
from rulebook.text import Text

_STEP_KEYS = ("at", "user", "post", "get", "data", "file", "scan", "as", "refused")


def play(
    path: Path, *, password: str = "", until: datetime | None = None, carry_positions: bool = True
) -> None:
    """Play a scenario in an empty database, to its end or up to the first step at or after `until`."""
    scenario = read_scenario(path)
    clock.start_rehearsal(scenario.moment("start"), carry_positions=carry_positions, shared_password=password)
    reference.create(scenario, password)
    player = _Player(path.parent)
    # Weeks of business pass in seconds, so the limits on requests are lifted.
    with override_settings(ALLOWED_HOSTS=["testserver"], API_RATES={}):
        player.set_up(scenario)
        for step in scenario.rows("steps", []):
            if step.has("at"):
                if until and step.moment("at") >= until:
                    break
                player.advance(step.moment("at"))
            player.perform(only(step, _STEP_KEYS))
    player.advance(until or (scenario.moment("end") if scenario.has("end") else clock.now()))


def stuck_steps() -> list[str]:
    stuck = Step.objects.filter(state__in=[Step.State.WAITING, Step.State.FAILED])
    return [f"{step.day} {steps.KINDS[step.kind].title}: {step.report}" for step in stuck]


def _stand_in(words: str) -> bytes:
    """A one-page PDF that stands for a scanned paper."""
    return documents.render(format_html("<h1>{}</h1>", words))


class _Player:
    def __init__(self, folder: Path) -> None:
        self._client = APIClient()
        self.folder = folder
        self.answers: dict[str, Any] = {}

    def advance(self, to: datetime) -> None:
        staff, leg = User.objects.get(username=reference.STAFF[0]), timedelta(days=steps.MAX_ADVANCE_DAYS)
        while to - clock.now() > leg:
            steps.advance(by=staff, to=clock.now() + leg)
        steps.advance(by=staff, to=to)

    def set_up(self, scenario: Fields) -> None:
        def staff(row: Fields) -> tuple[str, str]:
            return reference.staff_of(reference.exchange_of(row, scenario), scenario)

        for row in (row for row in scenario.rows("members", []) if row.has("funds")):
            by_exchange = isinstance(row.data["funds"], dict)
            for exchange in (
                row.child("funds").data if by_exchange else [reference.exchange_of(row, scenario)]
            ):
                amount = row.child("funds").text(exchange) if by_exchange else row.text("funds")
                deposit = {
                    "member": row.text("code"),
                    "kind": "deposit",
                    "amount": amount,
                    "bank_reference": "opening",
                }
                clerk, colleague = staff(Fields({"exchange": exchange}, row.path))
                number = self._call(row, clerk, "post", "funds-requests/", deposit)["number"]
                self._call(row, colleague, "post", f"funds-requests/{number}/approve/", {})
        for row in scenario.rows("receipts", []):
            self._call(row, staff(row)[0], "post", "receipts/", row.data)
        for kind in ("positions", "quotes"):
            for row in scenario.rows(kind, []):
                day = (
                    {"day": row.text("day")}
                    if only(row, ["day", "file", "table", "exchange"]).has("day")
                    else {}
                )
                file = (
                    self._file(row)
                    if row.has("file")
                    else SimpleUploadedFile(f"{kind}.csv", row.text("table").encode())
                )
                self._call(
                    row, staff(row)[0], "post", "uploads/", {"kind": kind, "load": True, "file": file, **day}
                )

    def _file(self, row: Fields) -> SimpleUploadedFile:
        path = self.folder / row.text("file")
        return SimpleUploadedFile(path.name, read_bytes(str(path)))

    def perform(self, step: Fields) -> None:
        if step.data.keys() <= {"at"}:
            return
        method = "get" if step.has("get") else "post"
        data = json.loads(self._filled(json.dumps(step.child("data").data), step)) if step.has("data") else {}
        if step.has("file"):
            data["file"] = self._file(step)
        elif step.has("scan"):
            data["file"] = SimpleUploadedFile("scan.pdf", _stand_in(step.text("scan")))
        answer = self._call(step, step.text("user"), method, self._filled(step.text(method), step), data)
        if step.has("as"):
            rows = answer.get("results", [answer]) if isinstance(answer, dict) else answer
            if len(rows) != 1:
                raise Refusal(
                    Text(
                        "{where}: “as” needs one row, and the answer has {count}.",
                        where=step.path,
                        count=len(rows),
                    )
                )
            self.answers[step.text("as")] = rows[0]

    def _filled(self, text: str, step: Fields) -> str:
        """`$name.field` stands for a field of the answer that an earlier step kept `as: name`."""

        def value(found: re.Match[str]) -> str:
            if found[2] not in self.answers.get(found[1], {}):
                raise Refusal(
                    Text("{where}: no earlier step gives {reference}.", where=step.path, reference=found[0])
                )
            return json.dumps(str(self.answers[found[1]][found[2]]))[1:-1]

        return re.sub(r"\$(\w+)\.(\w+)", value, text)

    def _call(self, source: Fields, username: str, method: str, route: str, data: dict[str, Any]) -> Any:
        user = User.objects.filter(username=username).first()
        if not user:
            raise Refusal(Text("{where}: there is no user {user}.", where=source.path, user=username))
        client = self._client
        client.force_authenticate(user)
        address = "/api/v1/" + route.lstrip("/")
        response = (
            client.get(address)
            if method == "get"
            else client.post(address, data, format="multipart" if "file" in data else "json")
        )
        if response.get("Content-Type") != "application/json":
            raise Refusal(
                Text(
                    "{where}: {route} does not answer in JSON. A route ends with a slash.",
                    where=source.path,
                    route=route,
                )
            )
        answer, refused = response.json(), response.status_code >= 400
        if route.lstrip("/").startswith("uploads/") and answer.get("state") in Upload.QUEUED:
            # A scenario has no worker, and its next step counts on the file.
            import_queue.run_due()
            answer = client.get(f"/api/v1/uploads/{answer['number']}/").json()
            answer["errors"], refused = answer["problems"], bool(answer["problems"])
        if refused and not source.flag("refused", False):
            problems = " ".join(
                f"[{e.get('field') or e.get('row') or route}] {e['message']}" for e in answer["errors"]
            )
            raise Refusal(
                Text("{where}: {problems}", where=source.path, problems=" ".join([problems, *stuck_steps()]))
            )
        if source.flag("refused", False) and not refused:
            raise Refusal(
                Text("{where}: this step should have been refused, and was not.", where=source.path)
            )
        return answer
