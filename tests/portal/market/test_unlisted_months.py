"""Live hogs have no June contract, but release 0.1.0 would store one."""

import json
from datetime import date

import pytest
from django.core.management import call_command

from delivery.models import MatchRun
from portal.models import Contract
from rulebook.errors import Refusal
from rulebook.matching import Snapshot, match
from tests.support.pages import signed_in
from tests.support.world import B1, DETAILS, S1, World

pytestmark = pytest.mark.django_db
REFUSAL = "lh2506 is not listed. The months of Live Hog are 1, 3, 5, 7, 9, 11."
VALUE = {"contract": "lh2506", "price": "14000", "lots": 1}


def test_every_door_refuses_a_month_that_is_not_listed(capsys):
    world, staff = World("2025-06-05 09:00"), signed_in("DCE")
    world.receipts(S1, "lh", "W1", 2, kind="factory")
    position = {"code": S1, "contract": "lh2506", "side": "short", "lots": 1, "opened": "2025-05-06"}
    quote = {"date": "2025-06-04", "contract": "lh2506", "settle": "14000", "volume": 0, "turnover": "0"}
    with pytest.raises(SystemExit):
        call_command("dates", "lh2506")
    answers = [
        "".join(capsys.readouterr()),
        world.refusal("DCE", "uploads/", kind="positions", day="2025-06-04", rows=[position]),
        world.refusal("DCE", "uploads/", kind="positions", day="2025-06-04", empty_contracts="lh2506"),
        world.refusal("DCE", "uploads/", kind="quotes", rows=[quote]),
        world.refusal("0001", "declarations/", account=S1, contract="lh2506", place="W1", lots=1),
        world.refusal(None, "public/calculations/", calculator="contract_value", inputs=VALUE),
        world.request(None, "public/timetables/lh2506/").text,
        staff.get("/public/dates/", {"contract": "lh2506"}).text,
        staff.post("/public/calculators/contract_value/", VALUE).text,
        staff.post("/admin/portal/contract/add/", {"code": "lh2506"}).text,
    ]
    assert [REFUSAL in answer for answer in answers] == [True] * len(answers)
    assert not Contract.objects.exists()


def test_a_stored_contract_of_such_a_month_runs_to_its_end():
    world, staff = World("2025-06-05 09:00"), signed_in("DCE")
    Contract.objects.create(
        code="lh2506", exchange_id="DCE", product="lh", month=date(2025, 6, 1), edition="dce-amended"
    )
    world.receipts(S1, "lh", "W1", 2, kind="factory")
    world.positions("2025-06-04", "lh2506", (S1, -2, "2025-05-06"), (B1, 2, "2025-05-06"))
    quote = {"date": "2025-06-05", "contract": "lh2506", "settle": "14000", "volume": 1, "turnover": "224000"}
    world.post("DCE", "uploads/", kind="quotes", rows=[quote], load=True)
    world.declare(S1, "lh2506", "W1", 2)
    world.deposit("0002", 500_000)
    world.at("2025-06-05 14:00").post("0002", "intents/", account=B1, contract="lh2506", first="W1")
    world.at("2025-06-09 16:00").post("0002", "billings/D000001/details/", **DETAILS)
    # 2 lots of 16 t at 14,000.
    world.invoice("D000001", 448_000)
    assert world.at("2025-06-10 16:00").get("DCE", "deliveries/D000001/")["state"] == "complete"
    assert world.audit() == []

    lists = ("/declarations/", "/intents/", "/deliveries/", "/contracts/", "/search/?q=LH2506")
    rows = (one.get_absolute_url() for one in (Contract.objects.get(), MatchRun.objects.get()))
    for path in (*lists, *rows, "/deliveries/D000001/"):
        page = staff.get(path, follow=True)
        assert page.status_code == 200 and "lh2506" in page.text, path
    assert staff.post("/admin/portal/contract/lh2506/change/", {"edition": "dce-amended"}).status_code == 302
    assert world.post(None, "public/calculations/", calculator="contract_value", inputs=VALUE)
    assert world.get(None, "public/timetables/lh2506/")["last_trading_day"] == "2025-06-25"
    assert "lh2506" not in signed_in(None).get("/public/dates/?month=2025-06").text

    sealed = json.loads(MatchRun.objects.get().snapshot)
    assert [one.lots for one in match(Snapshot.from_json(sealed)).matches] == [2]
    del sealed["unit_lots"]
    with pytest.raises(Refusal, match="is not listed"):
        Snapshot.from_json(sealed)
