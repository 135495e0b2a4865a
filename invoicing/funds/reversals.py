"""Correcting the ledger. No entry is ever changed, so a new one sends its money back."""

from invoicing.funds import funds
from invoicing.ledger.journal import Journal, Purse
from invoicing.models import HOLDING, Entry, FundsRequest, Kind
from portal import db
from portal.core import audit
from portal.core.permissions import Permission
from portal.core.rules import Rulebook
from portal.core.transitions import Act, Workflow
from portal.web.fields import Reason
from rulebook.text import Text
from rulebook.working import Worked


def _lock(entry: Entry) -> None:
    db.lock(f"entry {entry.pk}")
    entry.refresh_from_db()


ENTRIES = Workflow(Entry, permission=Permission.KEEP_LEDGER, lock=_lock)


def _ends(entry: Entry) -> tuple[Purse, Purse]:
    """Give the entry's two purses. The owner's funds replace a holding source, whose delivery may have ended."""
    legs = sorted(entry.legs.all(), key=lambda leg: leg.amount)
    source, target = (Purse(leg.pot, leg.party_id, leg.account_id, leg.held_for) for leg in legs)
    return source.owners_funds if source.pot in HOLDING else source, target


def _can_be_sent_back(entry: Entry, act: Act) -> Text | None:
    if entry.reverses_id or hasattr(entry, "reversal"):
        return Text("An entry can be reversed once, and a reversal never.")
    source, target = _ends(entry)
    if target.pot in HOLDING or source == target:
        return Text(
            "This entry only moved a client's own money into or out of holding for a delivery, so "
            "there is nothing to send back."
        )
    return None


@ENTRIES.transition(
    "reverse",
    Text("Reverse"),
    intro=Text("The entry stays in the ledger. A new one sends its money back."),
    done=Text("The entry has been reversed."),
    actors="exchange_id",
    conditions=[_can_be_sent_back],
    any_hour=True,
    confirm=True,
    route="entry-reverse",
)
def reverse(entry: Entry, act: Act, *, reason: Reason) -> Entry:
    """Send an entry's money back, which may put a member into debt or take it out."""
    source, target = _ends(entry)
    journal = Journal(entry.exchange_id, act.moment.business_day)
    text = Text("Reverses {entry}: {reason}", entry=entry.number, reason=reason)
    journal.move(Kind.REVERSAL, target, source, Worked.of(entry.amount, text), entry.subject, reverses=entry)
    audit.record(act.by, "reversed", entry.subject, text)
    [reversal] = journal.post()
    # This frees the bank reference of a deposit or withdrawal, so that it can be recorded again.
    FundsRequest.objects.numbered(entry.subject).update(state=FundsRequest.State.REVERSED)
    funds.show_debts(entry.exchange_id, Rulebook(reversal.day), reversal.day)
    return reversal
