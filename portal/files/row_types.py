"""Tells totals and notes from bad data. In doubt a row is data, so that it is refused rather than lost."""

import re
from collections.abc import Sequence

from portal.files import notes
from portal.files.rows import Refusals, RowReader
from rulebook.errors import UnknownProduct

_THOUSANDS = re.compile(r"[0-9]{3}(?:\.[0-9]*)?")


def _strict_columns(reader: RowReader) -> list[str]:
    """Name the columns in which a note or a blank would not read."""
    columns = reader.layout.columns
    return [c.name for c in columns if c.name in reader.layout.indexes and not (c.optional or c.free_text)]


def recognised(reader: RowReader, refusals: Refusals) -> set[str]:
    """Name the columns whose cell is the kind of thing that belongs there."""
    return {
        name
        for name in _strict_columns(reader)
        if name not in refusals or isinstance(refusals[name], UnknownProduct)
    }


def is_data(reader: RowReader, refusals: Refusals) -> bool:
    return 2 * len(recognised(reader, refusals)) > len(_strict_columns(reader))


def is_total(reader: RowReader, texts: Sequence[str], refusals: Refusals) -> bool:
    layout = reader.layout
    # The columns that say what a row is about, which a total cannot fill in.
    subjects = {c.name for c in layout.columns if not (c.units or c.optional)} & layout.indexes.keys()
    unread = subjects & refusals.keys()
    places = [place[name] for name in unread for place in (layout.indexes, layout.prefixes) if name in place]
    if any(notes.is_total_label(texts[index]) for index in places if index < len(texts)):
        return True
    # Elsewhere the word may be a client's name or a remark, so most of the subject must be blank too.
    blank = [name for name in unread if not any(texts[layout.indexes[name] :][:1])]
    return 2 * len(blank) >= len(subjects) and notes.is_total_label(next(filter(None, texts)))


def is_note(reader: RowReader, texts: Sequence[str], refusals: Refusals) -> bool:
    filled = [text for text in texts if text]
    if notes.looks_like_data(" ".join(filled)):
        return False
    if notes.is_marked_as_note(filled):
        return len(recognised(reader, refusals)) <= 1
    required = [reader.layout.indexes.get(c.name) for c in reader.layout.columns if not c.optional]
    # In a table of two columns, a row of two wrong words looks like a sentence.
    if all(index is None or any(texts[index:][:1]) for index in required):
        return notes.is_ruler(filled)
    return notes.is_prose(filled) and not recognised(reader, refusals)


def is_shifted(reader: RowReader, cells: Sequence[object], usual_width: int) -> bool:
    """Tell whether a row with more cells than its header has moved right, as when 1,200 has no quotes."""
    layout = reader.layout
    texts = notes.texts_of(cells)
    if any(texts[layout.named_width :]):
        return True
    # The extra cells are empty: the line ends with a delimiter, or a figure spilt into an empty column.
    if len(texts) > usual_width:
        return any(_THOUSANDS.fullmatch(text) for text in texts[1:])
    used = layout.indexes.values()
    figures = [layout.indexes[c.name] for c in layout.columns if c.units and c.name in layout.indexes]
    return any(
        len(texts[index]) <= 3 and _THOUSANDS.fullmatch(texts[index + 1]) and index + 1 not in used
        for index in figures
    )
