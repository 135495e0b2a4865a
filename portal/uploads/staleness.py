"""Whether a preview still holds. It keeps a short mark of what the portal had in place of each of its lines."""

from hashlib import blake2s

from portal.files import Problem
from portal.models import Upload
from portal.uploads.importers import CHANGED, IMPORTERS, SAME, Importer, Line
from rulebook.text import Text

STALE = Text(
    "This preview is out of date: the portal's figures have changed since the file was checked. "
    "Check the file again to see a fresh preview."
)


def _mark(held: object) -> str:
    return "" if held is None else blake2s(repr(held).encode(), digest_size=5).hexdigest()


def marks(importer: Importer) -> str:
    return ",".join(map(_mark, importer.before))


def overtaken(upload: Upload) -> list[Line]:
    """Those of a preview's stored lines that no longer hold. It does not read the file, so a page can ask."""
    if (kept := upload.preview.get("marks")) is None:
        return []
    lines = upload.preview["lines"]
    now = map(_mark, IMPORTERS[upload.kind].held(upload, lines))
    then = kept.split(",", len(lines))
    return [line for line, new, old in zip(lines, now, then, strict=False) if new != old]


def overwritten(importer: Importer) -> list[Line]:
    """The lines that a load would write over something that its preview did not see."""
    preview = importer.upload.preview
    if preview["rows"] is None or (importer.adds_up and importer.upload.again):
        # There was no preview, or the user has said that the rows are meant to count twice.
        return []
    if "marks" not in preview:
        # Release 0.1.0 kept no marks, so nothing shows that what its preview would replace is still there.
        return [line for line in importer.lines if line.get("effect") == CHANGED]
    if preview["marks"] is None:
        return []
    then = preview["marks"].split(",")
    return [
        line
        for at, (line, held) in enumerate(zip(importer.lines, importer.before, strict=True))
        if line.get("effect") != SAME and then[at : at + 1] != [_mark(held)]
    ]


def problem(line: Line) -> Problem:
    if "row" in line:
        return Problem(Text("What this row would change has changed since the preview."), line["row"])
    return Problem(
        Text("The positions of {contract} have changed since the preview.", contract=line["contract"])
    )
