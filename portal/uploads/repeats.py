"""Finds the rows that one of the firm's earlier files loaded, in a file that was saved again or extended."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterator, Sequence
from datetime import datetime
from typing import NamedTuple

from portal.models import Upload
from portal.uploads.importers import Line
from rulebook.calendar import BEIJING

# How far back the search goes.
MAX_FILES = 500
MAX_ROWS = 20_000


class Loaded(NamedTuple):
    number: str
    at: datetime


def earlier_loads(
    upload: Upload, lines: Sequence[Line], key: Callable[[Line], Hashable]
) -> list[Loaded | None]:
    """For each line, the upload that loaded one like it. A row that was loaded once answers for one line only."""
    keys = [key(line) for line in lines]
    wanted = set(keys)
    found: dict[Hashable, list[Loaded]] = defaultdict(list)
    for loaded, line in _history(upload):
        if (one := key(line)) in wanted:
            found[one].append(loaded)
    return [found[one].pop(0) if found[one] else None for one in keys]


def _history(upload: Upload) -> Iterator[tuple[Loaded, Line]]:
    loaded = Upload.objects.filter(party=upload.party_id, kind=upload.kind, state=Upload.State.LOADED)
    newest = loaded.order_by("-pk").values_list("pk", "loaded_at", "preview__lines")[:MAX_FILES]
    rows = 0
    for pk, at, lines in newest.iterator(chunk_size=20):
        if rows >= MAX_ROWS:
            return
        assert at
        rows += len(lines)
        source = Loaded(Upload.number_of(pk), at.astimezone(BEIJING))
        yield from ((source, line) for line in lines)
