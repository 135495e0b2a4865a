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

from portal.core import clock, documents, steps
from portal.models import Step, Upload, User
from portal.uploads import import_queue
from rehearsal import reference
from rehearsal.scenario import located, only, read_file, read_scenario, refusal_at, require_within_span
from rulebook.errors import Refusal
from rulebook.fields import Fields
from rulebook.text import Text

MAX_SCAN_CHARACTERS = 10_000


def play(
    path: Path, *, password: str = "", until: datetime | None = None, carry_positions: bool = True
) -> None:
    """Play a scenario in an empty database, to its end or up to the first step at or after `until`."""
    scenario = read_scenario(path)
    start = scenario.moment("start")
    clock.start_rehearsal(start, carry_positions=carry_positions, shared_password=password)
    reference.create(scenario, password)
    player = _Player(path.parent)
    # Weeks of business pass in seconds, so the limits on requests are lifted.
    with override_settings(ALLOWED_HOSTS=["testserver"], API_RATES={}):
        player.set_up(scenario)
        for step in scenario.rows("steps", []):
            if until and step.has("at") and step.moment("at") >= until:
                break
            with located(step.path):
                if step.has("at"):
                    player.advance(step.moment("at"))
                player.perform(step)
                # A call can move the clock too.
                require_within_span(clock.now(), start)
    with located("end"):
        player.advance(until or (scenario.moment("end") if scenario.has("end") else clock.now()))


def stuck_steps() -> list[str]:
    stuck = Step.objects.filter(state__in=[Step.State.WAITING, Step.State.FAILED])
    return [f"{step.day} {steps.KINDS[step.kind].title}: {step.report}" for step in stuck]


def _stand_in(words: str) -> bytes:
    """Make a one-page PDF that stands for a scanned paper."""
    if len(words) > MAX_SCAN_CHARACTERS:
        raise Refusal(Text("“scan” may have at most {limit} characters.", limit=MAX_SCAN_CHARACTERS))
    return documents.render(format_html("<h1>{}</h1>", words))


def _fits_a_form(value: Any) -> bool:
    return not any(isinstance(one, dict | list) for one in (value if isinstance(value, list) else [value]))


def _staff(row: Fields, scenario: Fields) -> tuple[str, str]:
    return reference.staff_of(reference.exchange_of(row, scenario), scenario)


class _Player:
    def __init__(self, folder: Path) -> None:
        self._client = APIClient()
        self.folder = folder
        self.answers: dict[str, Any] = {}

    def advance(self, to: datetime) -> None:
        staff = User.objects.get(username=reference.STAFF[0])
        leg = timedelta(days=steps.MAX_ADVANCE_DAYS)
        while to - clock.now() > leg:
            steps.advance(by=staff, to=clock.now() + leg)
        steps.advance(by=staff, to=to)

    def set_up(self, scenario: Fields) -> None:
        for section in ("members", "receipts", "positions", "quotes"):
            for row in scenario.rows(section, []):
                with located(row.path):
                    if section == "members":
                        self._deposit(row, scenario)
                    elif section == "receipts":
                        self._call(row, _staff(row, scenario)[0], "post", "receipts/", row.data)
                    else:
                        self._upload(section, only(row, ["day", "file", "table", "exchange"]), scenario)

    def _deposit(self, member: Fields, scenario: Fields) -> None:
        if not member.has("funds"):
            return
        if isinstance(member.data["funds"], dict):
            funds = member.child("funds")
            amounts = {exchange: funds.text(exchange) for exchange in funds.data}
        else:
            amounts = {reference.exchange_of(member, scenario): member.text("funds")}
        for exchange, amount in amounts.items():
            deposit = {
                "member": member.text("code"),
                "kind": "deposit",
                "amount": amount,
                "bank_reference": "opening",
            }
            clerk, colleague = _staff(Fields({"exchange": exchange}, member.path), scenario)
            number = self._call(member, clerk, "post", "funds-requests/", deposit)["number"]
            self._call(member, colleague, "post", f"funds-requests/{number}/approve/", {})

    def _upload(self, kind: str, row: Fields, scenario: Fields) -> None:
        day = {"day": row.text("day")} if row.has("day") else {}
        file = (
            self._file(row)
            if row.has("file")
            else SimpleUploadedFile(f"{kind}.csv", row.text("table").encode())
        )
        data = {"kind": kind, "load": True, "file": file, **day}
        self._call(row, _staff(row, scenario)[0], "post", "uploads/", data)

    def _file(self, row: Fields) -> SimpleUploadedFile:
        path = self.folder / row.text("file")
        return SimpleUploadedFile(path.name, read_file(path))

    def perform(self, step: Fields) -> None:
        if step.data.keys() <= {"at"}:
            return
        method = "get" if step.has("get") else "post"
        data = json.loads(self._filled(json.dumps(step.child("data").data), step)) if step.has("data") else {}
        if step.has("file"):
            data["file"] = self._file(step)
        elif step.has("scan"):
            data["file"] = SimpleUploadedFile("scan.pdf", _stand_in(step.text("scan")))
        if "file" in data and not all(map(_fits_a_form, data.values())):
            raise Refusal(Text("Data that is sent with a file must be single values, or lists of them."))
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
        """Replace each `$name.field` with that field of the answer that an earlier step kept `as: name`."""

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
        self._client.force_authenticate(user)
        address = "/api/v1/" + route.lstrip("/")
        response = (
            self._client.get(address)
            if method == "get"
            else self._client.post(address, data, format="multipart" if "file" in data else "json")
        )
        if response.get("Content-Type") != "application/json":
            raise Refusal(
                Text(
                    "{where}: {route} does not answer in JSON. A route ends with a slash.",
                    where=source.path,
                    route=route,
                )
            )
        answer = response.json()
        refused = response.status_code >= 400
        if route.lstrip("/").startswith("uploads/") and answer.get("state") in Upload.QUEUED:
            # A scenario has no worker, and its next step counts on the file.
            import_queue.run_due()
            answer = self._client.get(f"/api/v1/uploads/{answer['number']}/").json()
            answer["errors"] = answer["problems"]
            refused = bool(answer["problems"])
        if refused and not source.flag("refused", False):
            problems = " ".join(
                f"[{e.get('field') or e.get('row') or route}] {e['message']}" for e in answer["errors"]
            )
            raise refusal_at(source.path, " ".join([problems, *stuck_steps()]))
        if source.flag("refused", False) and not refused:
            raise Refusal(
                Text("{where}: this step should have been refused, and was not.", where=source.path)
            )
        return answer
