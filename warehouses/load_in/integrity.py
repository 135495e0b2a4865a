"""The load-ins' part of `manage.py audit`."""

from collections.abc import Iterator

from invoicing.ledger.integrity import LIVE_CASES
from warehouses.models import LoadIn


@LIVE_CASES.append
def _holding_money() -> Iterator[str]:
    rows = LoadIn.objects.filter(state__in=[LoadIn.State.FORECAST, LoadIn.State.ACCEPTED])
    return (row.number for row in rows.only("pk"))
