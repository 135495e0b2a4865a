"""Clients and holidays, which exchange staff otherwise enter one by one in the admin. A file deletes nothing."""

from collections.abc import Sequence
from typing import Any

from django.db import connection, transaction

from portal import db, files
from portal.core import audit
from portal.files import Problem, Row
from portal.market.deadlines import moving, past
from portal.market.deadlines.shift import Move
from portal.models import Account, CalendarDay, Client, Party, Upload, member_of
from portal.uploads.importers import CHANGED, NEW, NOT_GIVEN, SAME, Importer, Line, line_of, register
from rulebook.errors import Refusal
from rulebook.text import Text

_DETAILS = ["name", "kind", "name_en", "no_invoices"]
# For more, it is quicker to read every client than to name them.
_FEW_CLIENTS = 5_000


def _saved(subject: str, row: Any, names: list[str]) -> tuple[str, Text]:
    changes = "; ".join(f"{name} = {getattr(row, name)}" for name in names)
    return subject, Text("Saved {row}: {changes}", row=row, changes=changes)


def _known(lines: Sequence[Line]) -> tuple[dict[str, dict[str, Any]], set[str]]:
    """The details of the clients that these lines name, and their trading codes."""
    clients = Client.objects.all()
    accounts = Account.objects.all()
    if len(lines) <= _FEW_CLIENTS:
        named = {line["code"][4:] for line in lines}
        clients = clients.filter(code__in=named)
        accounts = accounts.filter(client__in=named)
    details = {
        code: dict(zip(_DETAILS, row, strict=True)) for code, *row in clients.values_list("code", *_DETAILS)
    }
    return details, set(accounts.values_list("code", flat=True))


@register
class Clients(Importer):
    kind = files.CLIENTS
    intro = Text("New clients and trading codes are added, and known clients are brought up to date.")

    def exchanges(self) -> set[str]:
        return set()

    def lock(self) -> None:
        """Keep other writers out of both tables, since a row that does not exist yet has no lock of its own."""
        tables = f"{Client._meta.db_table}, {Account._meta.db_table}"
        with connection.cursor() as cursor:
            cursor.execute(f"LOCK TABLE {tables} IN SHARE ROW EXCLUSIVE MODE")

    @classmethod
    def held(cls, upload: Upload, lines: Sequence[Line]) -> list[Any]:
        return cls._held(lines, *_known(lines))

    @staticmethod
    def _held(lines: Sequence[Line], known: dict[str, dict[str, Any]], accounts: set[str]) -> list[Any]:
        """Of a client's details, only those that the line would change: the other exchange may add it too."""
        held = []
        for line in lines:
            details = known.get(line["code"][4:], {})
            changed = [(name, old) for name, old in details.items() if line[name] not in (None, old)]
            held.append((line["code"] in accounts, changed))
        return held

    def check(self) -> None:
        members = set(Party.objects.filter(kind=Party.Kind.MEMBER).values_list("code", flat=True))
        values = [row.values for row in self.rows]
        known, accounts = _known(values)
        self.before = self._held(values, known, accounts)
        given = self._by_client()
        self.changed: dict[str, Client] = {}
        self.opened = [row.values["code"] for row in self.rows if row.values["code"] not in accounts]
        for row in self.counted(self.rows):
            code = row.values["code"]
            if member_of(code) not in members:
                text = Text(
                    "There is no member {member}. Add the firm in the admin first.", member=member_of(code)
                )
                self.problems.append(Problem(text, row.number, "code"))
            old: Any = known.get(code[4:])
            new = {**(old or {}), **given[code[4:]]}
            if new != old:
                self.changed[code[4:]] = Client(code=code[4:], **new)
            effect = CHANGED if old and new != old else SAME if code in accounts else NEW
            meanings = {
                "name_en": Text("{value}", value=new["name_en"]) if new.get("name_en") else NOT_GIVEN,
                "no_invoices": Text("Yes") if new.get("no_invoices") else Text("No"),
            }
            self.lines.append(line_of(row, meanings=meanings, effect=effect))

    def _by_client(self) -> dict[str, dict[str, Any]]:
        """Gather each client's details. It has a row for each of its members, and they must agree."""
        given: dict[str, dict[str, Row]] = {}
        for row in self.rows:
            sources = given.setdefault(row.values["code"][4:], {})
            for name in (name for name in _DETAILS if row.values[name] is not None):
                first = sources.setdefault(name, row)
                if first.values[name] != row.values[name]:
                    text = Text(
                        "Row {first} has the same client number and differs here. Make them agree.",
                        first=str(first.number),
                    )
                    self.problems.append(Problem(text, row.number, name))
        return {
            client: {name: row.values[name] for name, row in rows.items()} for client, rows in given.items()
        }

    def write(self) -> None:
        clients = [self.changed[code] for code in sorted(self.changed)]
        Client.objects.bulk_create(
            clients, batch_size=5000, update_conflicts=True, unique_fields=["code"], update_fields=_DETAILS
        )
        db.copy_rows(
            Account, ["code", "member", "client"], [(code, code[:4], code[4:]) for code in self.opened]
        )
        events = [_saved(f"client {client.code}", client, _DETAILS) for client in clients]
        events += [
            (f"account {code}", Text("Added the trading code {code}", code=code)) for code in self.opened
        ]
        audit.record_all(self.by, "reference_data", events)


@register
class Holidays(Importer):
    kind = files.HOLIDAYS
    intro = Text(
        "The calendar is shared by all exchanges. A year stays provisional until you mark it complete in the admin."
    )

    def exchanges(self) -> set[str]:
        """None is shared, because `lock` takes them all."""
        return set()

    def lock(self) -> None:
        moving.lock_exchanges()

    @classmethod
    def held(cls, upload: Upload, lines: Sequence[Line]) -> list[str | None]:
        known = {str(day): kind for day, kind in CalendarDay.objects.values_list("day", "kind")}
        return [known.get(line["day"]) for line in lines]

    def check(self) -> None:
        self.lines = [line_of(row) for row in self.rows]
        self.before = self.held(self.upload, self.lines)
        self.changed = []
        for row, line, old in zip(self.rows, self.lines, self.before, strict=True):
            line["effect"] = SAME if old == line["kind"] else CHANGED if old else NEW
            if line["effect"] != SAME:
                self.changed.append(CalendarDay(day=row.values["day"], kind=row.values["kind"]))
                try:
                    past.require_changeable(row.values["day"], row.values["kind"])
                except Refusal as refusal:
                    self.problems.append(Problem(refusal.text, row.number, "day"))
        if not self.problems and self.changed:
            with transaction.atomic():
                self.warnings += [
                    Problem(Text("{number}: {news}", number=move.subject, news=move.text))
                    for move in self._save()
                    if move.exchange == self.upload.party_id
                ]
                transaction.set_rollback(True)

    def _save(self) -> list[Move]:
        days = [CalendarDay(day=one.day, kind=one.kind) for one in self.changed]
        cause = Text("The exchange has changed the calendar.")
        with moving.following(cause, min(one.day for one in days)) as moves:
            CalendarDay.objects.bulk_create(
                days, update_conflicts=True, unique_fields=["day"], update_fields=["kind"]
            )
            audit.record_all(
                self.by, "reference_data", [_saved(f"calendarday {day.pk}", day, ["kind"]) for day in days]
            )
        return moves

    def write(self) -> None:
        if self.changed:
            self._save()
