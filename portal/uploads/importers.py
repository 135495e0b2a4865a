"""The terms in which an app says what its kind of file does."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from datetime import date
from decimal import Decimal
from hashlib import sha256
from typing import Any, ClassVar, TypeVar

from portal import db, files
from portal.core.permissions import Permission, may
from portal.files import Problem, Row
from portal.models import Upload, User
from rulebook.text import Text

NEW = "new"
CHANGED = "changed"
SAME = "same"
Line = dict[str, Any]
T = TypeVar("T")
NOT_GIVEN = Text("Not given")


class Importer:
    """One pass over one file's good rows. `check` fills in `lines`, `before`, `problems` and `warnings`."""

    kind: ClassVar[files.Kind]
    intro: ClassVar[Text]
    permission: ClassVar[Permission] = Permission.LOAD_FILES
    # A file with more rows is left to the worker. With None, it never is.
    immediate_rows: ClassVar[int | None] = 10_000
    # The worker takes these first.
    feeds_close: ClassVar[bool] = False
    # True where `check` does the work itself, which is undone after a preview.
    acts: ClassVar[bool] = False
    # True where the same rows would count again if they were loaded again.
    adds_up: ClassVar[bool] = False

    def __init__(self, by: User, upload: Upload, rows: list[Row], report: Callable[[float], None]) -> None:
        self.by = by
        self.upload = upload
        self.rows = rows
        self.report = report
        self.lines: list[Line] = []
        # What `held` gave for each line, before the file changed anything.
        self.before: Sequence[Any] = []
        self.problems: list[Problem] = []
        # What could be right but is unlikely. It does not stop the file.
        self.warnings: list[Problem] = []

    @classmethod
    def held(cls, upload: Upload, lines: Sequence[Line]) -> Sequence[Any]:
        """What the portal now has in place of each line, as plain values. When it changes, a preview is stale."""
        raise NotImplementedError

    @classmethod
    def warning(cls, user: User) -> Text | None:
        """What this user's firm must still do after loading."""
        return None

    def exchanges(self) -> set[str]:
        """Name the exchanges whose steps must see all of the file or none of it."""
        return {self.upload.party_id}

    def lock(self) -> None:
        """Keep out whatever else could write the same rows, until the transaction ends."""
        db.lock(files_lock(self.upload.party_id, self.kind.name))

    def counts_for(self) -> date | None:
        """The one day for which all the rows count, if there is one."""
        return None

    def fingerprint(self) -> str:
        upload = self.upload
        return sha256(f"{upload.sha256} {upload.day} {upload.empty_contracts}".encode()).hexdigest()

    def check(self) -> None:
        raise NotImplementedError

    def write(self) -> None:
        raise NotImplementedError

    def counted(self, parts: Sequence[T]) -> Iterator[T]:
        for done, part in enumerate(parts):
            self.report(done / len(parts))
            yield part


def line_of(row: Row, *, meanings: Mapping[str, Text] | None = None, **more: Any) -> Line:
    """A row as a preview stores it. `meanings` says what each optional column means where its cell is empty."""
    values = {"row": row.number, **row.values, **more}
    if empty := {name: text.to_json() for name, text in (meanings or {}).items() if row.values[name] is None}:
        values["empty"] = empty
    return {name: str(one) if isinstance(one, Decimal | date) else one for name, one in values.items()}


IMPORTERS: dict[str, type[Importer]] = {}
One = TypeVar("One", bound=type[Importer])


def register(importer: One) -> One:
    files.register(importer.kind)
    IMPORTERS[importer.kind.name] = importer
    return importer


def offered(user: User) -> dict[str, type[Importer]]:
    return {name: one for name, one in IMPORTERS.items() if may(user, one.permission)}


def files_lock(party: str, kind: str) -> str:
    """The name of the lock that a firm's file of this kind holds while it loads."""
    return f"{party} {kind} files"
