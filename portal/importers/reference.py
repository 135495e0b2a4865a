"""Clients and holidays, which exchange staff otherwise enter one by one in the admin. A file deletes nothing."""

from typing import Any

from portal import db, files
from portal.files import Problem, Row
from portal.importers.base import CHANGED, NEW, SAME, Importer, line_of, register
from portal.models import Account, CalendarDay, Client, Party, member_of
from portal.services import audit
from rulebook.text import Text

_DETAILS = ["name", "kind", "name_en", "no_invoices"]


def _saved(subject: str, row: Any, names: list[str]) -> tuple[str, Text]:
    changes = "; ".join(f"{name} = {getattr(row, name)}" for name in names)
    return subject, Text("Saved {row}: {changes}", row=row, changes=changes)


@register
class Clients(Importer):
    kind = files.CLIENTS
    intro = Text("New clients and trading codes are added, and known clients are brought up to date.")

    def exchanges(self) -> set[str]:
        return set()

    def check(self) -> None:
        members = set(Party.objects.filter(kind=Party.Kind.MEMBER).values_list("code", flat=True))
        accounts = set(Account.objects.values_list("code", flat=True))
        known = {row.pop("code"): row for row in Client.objects.values("code", *_DETAILS)}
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
            self.lines.append(line_of(row, effect=effect))

    def _by_client(self) -> dict[str, dict[str, Any]]:
        """A client has a row for each of its members, and they must agree."""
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

    def check(self) -> None:
        known = dict(CalendarDay.objects.values_list("day", "kind"))
        self.changed = [
            CalendarDay(**row.values)
            for row in self.rows
            if known.get(row.values["day"]) != row.values["kind"]
        ]
        for row in self.rows:
            old = known.get(row.values["day"])
            self.lines.append(
                line_of(row, effect=SAME if old == row.values["kind"] else CHANGED if old else NEW)
            )

    def write(self) -> None:
        days = CalendarDay.objects.bulk_create(
            self.changed, update_conflicts=True, unique_fields=["day"], update_fields=["kind"]
        )
        audit.record_all(
            self.by, "reference_data", [_saved(f"calendarday {day.pk}", day, ["kind"]) for day in days]
        )
