"""Files that are loaded at the same moment, each on its own database connection."""

from functools import partial

import pytest

from portal.models import Account, CalendarDay, Client, Contract, Position, Quote, Upload
from tests.support.world import B1, S1, World, at_once
from warehouses.models import Receipt


@pytest.mark.slow
def test_files_loaded_at_once_are_each_answered_and_nothing_counts_twice(transactional_db):
    world = World("2025-05-08 09:00")
    world.user("ZCE", "ZCE", "exchange")

    def loading(user, kind, rows, **more):
        return partial(world.request, user, "uploads/", {"kind": kind, "rows": rows, "load": True, **more})

    def answers(*calls):
        return [response.status_code for response in at_once(*calls)]

    clients = [{"code": f"0001{n:08}", "name": f"客户{n}", "kind": "domestic"} for n in range(1, 1501)]
    assert answers(loading("DCE", "clients", clients), loading("ZCE", "clients", clients[::-1])) == [201] * 2
    assert (Client.objects.count(), Account.objects.count()) == (1500, 1500)

    days = [{"day": f"2031-{m:02}-{d:02}", "kind": "holiday"} for m in range(1, 13) for d in range(1, 29)]
    assert answers(loading("DCE", "holidays", days), loading("ZCE", "holidays", days[::-1])) == [201] * 2
    assert CalendarDay.objects.count() == 12 * 28
    assert sorted(one.preview["unchanged"] for one in Upload.objects.all()) == [False, False, True, True]

    world.account(S1), world.account(B1)
    codes = ["c2509", "m2509", "a2509"]
    held = [
        {"code": code, "contract": contract, "side": side, "lots": 1, "opened": "2025-03-04"}
        for contract in codes
        for code, side in ((S1, "short"), (B1, "long"))
    ]
    quotes = [
        {"date": "2025-05-07", "contract": c, "settle": 3000, "volume": 0, "turnover": 0} for c in codes
    ]
    positions = loading("DCE", "positions", held, day="2025-05-07")
    assert answers(positions, positions, loading("DCE", "quotes", quotes[::-1])) == [201] * 3
    assert (Contract.objects.count(), Position.objects.count(), Quote.objects.count()) == (3, 6, 3)

    world.place("W1", "c")
    stock = [{"owner": S1, "product": "c", "place": "W1", "lots": 5}]
    number = world.post("DCE", "uploads/", kind="receipts", rows=stock)["number"]
    click = partial(world.request, "DCE", f"uploads/{number}/load/", {})
    assert (answers(click, click), Receipt.objects.count()) == ([200] * 2, 1)
