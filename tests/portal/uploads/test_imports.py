from django.core.files.uploadedfile import SimpleUploadedFile

from portal.models import Position, Quote, Rehearsal
from tests.support.world import B1, CORN, S1

HEADER = "交易编码,合约,买卖,持仓量,开仓日期\n"


def send(world, table, **fields):
    file = SimpleUploadedFile("持仓.csv", (HEADER + table).encode("gbk"))
    return world.request(
        "DCE", "uploads/", {"kind": "positions", "day": "2025-05-07", "file": file, **fields}
    )


def test_a_preview_changes_nothing_until_it_is_loaded(world):
    world.account(S1)
    upload = send(world, f"{S1},c2505,卖,30,2025/3/4\n{S1},C2505,卖,5,20250304\n").json()
    assert upload["preview"]["lines"] == [
        {"contract": "c2505", "day": "2025-05-07", "long": 0, "short": 35, "effect": "new"}
    ]
    assert not Position.objects.exists()
    world.post("DCE", f"uploads/{upload['number']}/load/")
    assert Position.objects.get().lots == 35


def test_every_bad_row_is_listed_and_nothing_is_loaded(world):
    world.account(S1)
    table = f"{S1},c2505,卖,30,2025-03-04\n{S1},c2505,卖,2.5,2025-03-04\n"
    table += f"{B1},c2505,买,3,2025-03-04\n{S1},c2505,卖,1,2025-05-08\n"
    errors = send(world, table, load=True).json()["errors"]
    assert [(error["row"], error["column"]) for error in errors] == [(3, "lots"), (4, "code"), (5, "opened")]
    assert not Position.objects.exists()


def test_loading_twice_changes_nothing_even_after_the_match_and_other_figures_are_then_refused(corn):
    corn.positions("2025-05-08", "c2505", *CORN)
    corn.declare(S1, "c2505", "W1", 30)
    corn.at("2025-05-08 15:00")
    before = list(Position.objects.order_by("pk").values()), list(Quote.objects.order_by("pk").values())
    assert corn.positions("2025-05-08", "c2505", *reversed(CORN))["preview"]["lines"][0]["effect"] == "same"
    corn.quotes("c2505", 2330, "2025-05-08")
    assert (
        "cannot change"
        in send(corn, f"{S1},c2505,卖,1,2025-03-04\n", day="2025-05-08").json()["errors"][0]["message"]
    )
    other = {"date": "2025-05-08", "contract": "c2505", "settle": "2331", "volume": 0, "turnover": "0"}
    assert "cannot change" in corn.refusal("DCE", "uploads/", kind="quotes", rows=[other], load=True)
    assert (
        list(Position.objects.order_by("pk").values()),
        list(Quote.objects.order_by("pk").values()),
    ) == before


def test_a_corrected_file_replaces_only_the_contracts_that_it_names(corn):
    corn.positions("2025-05-07", "m2505", (B1, 7, "2025-03-03"))
    send(corn, f"{S1},c2505,卖,1,2025-03-04\n", load=True)
    assert sorted((row["contract"], row["lots"]) for row in corn.get("DCE", "positions/")) == [
        ("c2505", 1),
        ("m2505", 7),
    ]


def test_a_days_figures_need_a_trading_day_whose_close_has_passed(world):
    world.account(S1)
    row = f"{S1},c2505,卖,1,2025-03-04\n"
    assert "not a trading day" in send(world, row, day="2025-05-05").json()["errors"][0]["message"]
    Rehearsal.objects.all().delete()
    assert "has not closed" in send(world, row, day="2099-05-07").json()["errors"][0]["message"]
