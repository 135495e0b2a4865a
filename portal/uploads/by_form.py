"""Files whose every row is one use of a form, with that form's checks and its service's."""

from collections import Counter, defaultdict
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from contextlib import suppress
from datetime import date, datetime
from decimal import Decimal
from functools import cached_property
from hashlib import sha256
from typing import Any, ClassVar, NamedTuple

from django.db import transaction

from portal import db
from portal.core import clock, slips
from portal.files import Problem, Row
from portal.files.limits import MEGABYTE
from portal.models import Upload
from portal.uploads.importers import Importer, Line, line_of
from portal.web.actions import Action
from rulebook.calendar import BEIJING
from rulebook.errors import Refusal
from rulebook.text import Text, cite

# Such a file keeps its exchange's steps waiting while it runs, so its limits are low.
MAX_ROWS = 2_000
MAX_BYTES = 4 * MEGABYTE
# How far back the search goes for rows that an earlier file loaded.
MAX_EARLIER_FILES = 500
MAX_EARLIER_ROWS = 20_000


class Loaded(NamedTuple):
    number: str
    at: datetime


def _earlier_loads(
    upload: Upload, lines: Sequence[Line], key: Callable[[Line], Hashable]
) -> list[Loaded | None]:
    """Find the upload that loaded a row like each line. A row that was loaded once answers for one line only."""
    keys = [key(line) for line in lines]
    wanted = set(keys)
    found: dict[Hashable, list[Loaded]] = defaultdict(list)
    for loaded, line in _history(upload):
        if (one := key(line)) in wanted:
            found[one].append(loaded)
    return [found[one].pop(0) if found[one] else None for one in keys]


def _history(upload: Upload) -> Iterator[tuple[Loaded, Line]]:
    loaded = Upload.objects.filter(party=upload.party_id, kind=upload.kind, state=Upload.State.LOADED)
    newest = loaded.order_by("-pk").values_list("pk", "loaded_at", "preview__lines")[:MAX_EARLIER_FILES]
    rows = 0
    for pk, at, lines in newest.iterator(chunk_size=20):
        if rows >= MAX_EARLIER_ROWS:
            return
        assert at
        rows += len(lines)
        source = Loaded(Upload.number_of(pk), at.astimezone(BEIJING))
        yield from ((source, line) for line in lines)


def _plain(value: object) -> str:
    """Strip a code or a reference of its case and its leading zeros, which make no difference to it."""
    return str(value or "").casefold().lstrip("0")


class ByForm(Importer):
    """Sends each row through a form whose fields name the columns. Each row sees what those above it did."""

    action: ClassVar[type[Action]]
    # The column that gives the number of the row which the form acts on, if it acts on one.
    target: ClassVar[str] = ""
    # The fields that say what a row is about. One more such record, by any door, makes a preview stale.
    about: ClassVar[tuple[str, ...]] = ()
    acts = adds_up = True
    immediate_rows: ClassVar[int | None] = 100

    def __init_subclass__(cls) -> None:
        if "action" in vars(cls):
            cls.permission = cls.action.permission

    @classmethod
    def data(cls, values: dict[str, Any]) -> dict[str, Any]:
        """What a user would have entered in the form."""
        return values

    @classmethod
    def records(cls, upload: Upload, lines: Sequence[Line]) -> Iterable[Sequence[Any]]:
        """The `about` fields of each record that stands and that these lines might repeat."""
        return ()

    @classmethod
    def held(cls, upload: Upload, lines: Sequence[Line]) -> Sequence[Any]:
        """The earlier file that loaded the same row, and how many records are about the same thing."""
        standing: Counter[Hashable] = Counter(
            tuple(map(_plain, record)) for record in cls.records(upload, lines)
        )
        counts = (standing[tuple(one[name] for name in cls.about)] for one in map(cls._values_of, lines))
        loads = _earlier_loads(upload, lines, lambda line: tuple(cls._values_of(line).values()))
        return list(zip(loads, counts, strict=True))

    @classmethod
    def _values_of(cls, line: Line) -> dict[str, Hashable]:
        """A line's values, however the file spelled them."""
        values = {column.name: line.get(column.name) for column in cls.kind.columns}
        figures = {column.name for column in cls.kind.columns if column.units}
        with suppress(Refusal):
            values = cls.data(values)
        return {name: Decimal(one or 0) if name in figures else _plain(one) for name, one in values.items()}

    def meanings(self, row: Row, form: Action, result: Any) -> dict[str, Text]:
        """What each optional column has come to mean in this row, if its cell is empty."""
        return {}

    def line(self, row: Row, form: Action, result: Any, held: Any) -> Line:
        meanings = self.meanings(row, form, result)
        return line_of(row, meanings=meanings, number=result.number, url=form.destination(result))

    def repeats(self) -> list[Problem]:
        return [
            Problem(
                Text(
                    "The same row was loaded at {time}, in {number}. It counts again here.",
                    time=loaded.at,
                    number=loaded.number,
                ),
                row.number,
            )
            for row, (loaded, *_) in zip(self.rows, self.before, strict=True)
            if loaded
        ]

    def counts_for(self) -> date | None:
        return clock.today()

    def exchange(self, form: Action) -> str:
        return str(form.target.exchange_id if form.target else self.upload.party_id)

    def perform(self, form: Action, row: Row) -> Any:
        return form.perform()

    def fingerprint(self) -> str:
        """Hash the rows, however they were saved and sorted."""
        return sha256(repr(sorted(repr(row.values) for row in self.rows)).encode()).hexdigest()

    def exchanges(self) -> set[str]:
        return {self.exchange(form) for _, form in self._forms}

    def check(self) -> None:
        db.lock_all(name for _, form in self._forms for name in form.locks())
        self.before = self.held(self.upload, [line_of(row) for row in self.rows])
        self.warnings = self.repeats()
        before = {row.number: held for row, held in zip(self.rows, self.before, strict=True)}
        for row, form in self.counted(self._forms):
            try:
                with transaction.atomic(), slips.gathered() as doubts:
                    result = self.perform(form, row)
            except Refusal as refusal:
                self._refuse(row, refusal)
            else:
                self.warnings += [
                    Problem(one.text, row.number, one.field if one.field in row.values else None)
                    for one in doubts
                ]
                self.lines.append(self.line(row, form, result, before[row.number]))

    def write(self) -> None:
        """Do nothing, because `check` has done the work."""

    @cached_property
    def _forms(self) -> list[tuple[Row, Action]]:
        forms = []
        for row in self.rows:
            try:
                data = {name: value for name, value in self.data(row.values).items() if value is not None}
                form = self.action(data, {}, user=self.by, target=self._target(row))
            except Refusal as refusal:
                self._refuse(row, refusal)
                continue
            for name, messages in form.errors.items():
                self._refuse(
                    row, Refusal(Text("{message}", message=" ".join(map(str, messages))), field=name)
                )
            if form.is_valid():
                forms.append((row, form))
        return forms

    def _target(self, row: Row) -> Any:
        if not self.action.model:
            return None
        number = row.values[self.target]
        if found := self.action.model.objects.restrict(self.by).numbered(number).first():
            return found
        raise Refusal(Text("There is no {number} among your firm's. Check the number.", number=number))

    def _refuse(self, row: Row, refusal: Refusal) -> None:
        text = refusal.text
        if refusal.article:
            text = Text("{message} ({article})", message=text, article=cite(refusal.article))
        column = refusal.field if refusal.field in row.values else self.target
        self.problems.append(Problem(text, row.number, column or None))
