"""What a rehearsal came to, read from the ledger and the stored documents."""

from pathlib import Path
from typing import Any

from invoicing.models import Entry
from portal.core import documents, integrity
from portal.files import storage
from portal.models import Document
from rehearsal.player import stuck_steps


def transfers() -> list[dict[str, str]]:
    rows = []
    for entry in Entry.objects.prefetch_related("legs").order_by("day", "pk"):
        source, target = (
            f"{leg.account_id or leg.party_id} {leg.pot}"
            for leg in sorted(entry.legs.all(), key=lambda leg: leg.amount)
        )
        rows.append(
            {
                "day": str(entry.day),
                "kind": entry.kind,
                "from": source,
                "to": target,
                "amount": str(entry.amount),
                "subject": entry.subject,
            }
        )
    return rows


def report(folder: Path) -> dict[str, Any]:
    """List the transfers, documents and audit result. The PDFs are copied into `folder`, to outlive the database."""
    folder.mkdir(parents=True, exist_ok=True)
    kept = []
    for document in map(documents.issue, Document.objects.order_by("pk")):
        path = folder.resolve() / f"{document.number}-{document.kind}-{document.party_id}.pdf"
        path.write_bytes(storage.read(document.sha256))
        kept.append(
            {"kind": document.kind, "subject": document.subject, "for": document.party_id, "path": str(path)}
        )
    answer = {"transfers": transfers(), "documents": kept, "audit": "; ".join(integrity.problems()) or "ok"}
    problems = stuck_steps() + ([answer["audit"]] if answer["audit"] != "ok" else [])
    return {**answer, "errors": [{"message": problem} for problem in problems]} if problems else answer
