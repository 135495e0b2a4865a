"""The disputes' part of `manage.py audit`."""

from collections.abc import Iterator

from invoicing.ledger.integrity import LIVE_CASES
from warehouses.models import Dispute


@LIVE_CASES.append
def _holding_money() -> Iterator[str]:
    rows = Dispute.objects.filter(state__in=Dispute.UNDECIDED)
    return (row.number for row in rows.only("pk"))
