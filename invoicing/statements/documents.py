"""A statement as a stored document."""

import json
from hashlib import sha256

from django.core.serializers.json import DjangoJSONEncoder
from django.db import transaction

from invoicing.statements.statements import Statement
from portal import db
from portal.core import audit, clock
from portal.core.permissions import Permission, require
from portal.models import Document, User
from rulebook.text import Text


@transaction.atomic
def as_document(*, by: User, statement: Statement) -> Document:
    """The same figures give the same document. Later entries give a new one, and the old one stays."""
    require(by, Permission.SEE_MONEY, statement.member.pk, statement.exchange)
    facts = json.dumps(statement.facts(), cls=DjangoJSONEncoder, sort_keys=True)
    subject = f"{statement.name} {sha256(facts.encode()).hexdigest()[:8]}"
    db.lock(subject)
    document, is_new = Document.objects.get_or_create(
        exchange_id=statement.exchange,
        party=statement.member,
        kind="statement",
        subject=subject,
        defaults={"title": statement.title, "issued_at": clock.now(), "facts": json.loads(facts)},
    )
    if is_new:
        audit.record(
            by, "statement_issued", document.number, Text("Issued the statement {name}", name=statement.name)
        )
    return document
