import pytest

from delivery.models import Default
from portal.models import Document, Step
from tests.support.world import B1, B2, B3, OTHER, S1, S2, S3, beijing
from warehouses.models import Place

# v2505, c2505 and j2505 end on Monday 05-19: receipts are due on 05-20, the match is on 05-21, the handover on 05-22.
OLD, NEW = "2025-02-03", "2025-04-01"


def submit(world, *rows, contract="v2505"):
    receipts = [{"account": account, "place": place, "lots": lots} for account, place, lots in rows]
    return world.request(
        "0001", f"contracts/{contract}/submit-receipts/", {"receipts": receipts} if rows else {}
    )


@pytest.fixture
def pvc(world):
    """A lot is worth 5 t x 5,000 = 25,000, and its margin is 5,000."""
    for place, lots, premium in (("W1", 6, 0), ("W2", 12, -100), ("W3", 30, 0)):
        world.receipts(S1, "v", place, lots, premium=premium)
    world.receipts(S2, "v", "W1", 10)
    world.positions(
        "2025-05-07",
        "v2505",
        (S1, -14, OLD),
        ("0003" + S1[4:], 4, NEW),
        (S2, -10, OLD),
        (B1, 10, OLD),
        (B2, 10, NEW),
    )
    world.quotes("v2505", 5000)
    world.deposit("0002", 1_000_000)
    return world


def test_the_last_close_offsets_prices_and_turns_margins(pvc):
    pvc.at("2025-05-19 15:00")
    obligations = {
        row["account"]: (row["side"], row["lots"], row["margin"]) for row in pvc.get("DCE", "obligations/")
    }
    assert obligations == {
        S1: ("short", 10, "50000.00"),
        S2: ("short", 10, "50000.00"),
        B1: ("long", 10, "50000.00"),
        B2: ("long", 10, "50000.00"),
    }
    assert (pvc.moved("advance"), pvc.moved("delivery_margin"), pvc.moved("commission")) == (
        100_000,
        100_000,
        400,
    )
    assert pvc.get("DCE", "positions/") == []
    assert [(todo.amount, todo.due_at) for todo in pvc.todos("0001", "submit_receipts")] == [
        (100_000, beijing("2025-05-20 15:00"))
    ]
    assert [todo.amount for todo in pvc.todos("0002", "prepare_funds")] == [400_000]


@pytest.mark.slow
def test_the_last_close_waits_for_a_whole_book_and_every_quote(world):
    world.positions("2025-05-07", "v2505", (S1, -10, OLD), (B1, 9, OLD))
    world.quotes("v2505", 5000, "2025-05-19")
    assert "9 long lots and 10 short" in str(world.at("2025-05-19 15:00").todos("DCE", "step")[0].title)
    world.positions("2025-05-19", "v2505", (S1, -10, OLD), (B1, 10, OLD))
    assert "2025-05-06" in str(world.at("2025-05-19 15:01").todos("DCE", "step")[0].title)
    world.quotes("v2505", 5000)
    assert world.at("2025-05-19 15:02").todos("DCE", "step") == []
    assert Step.objects.get(kind="expiry").state == "done"


@pytest.mark.slow
def test_the_suggested_selection_is_the_smallest_stock_that_covers(pvc):
    answer = submit(pvc.at("2025-05-20 09:00")).json()
    assert [(row["account"], row["place"], row["lots"]) for row in answer] == [(S1, "W2", 10), (S2, "W1", 10)]
    assert pvc.todos("0001", "submit_receipts") == []


def test_receipts_are_taken_all_or_none_and_only_between_the_two_closes(pvc):
    def refusal(*rows):
        return submit(pvc, *rows).json()["errors"][0]["message"]

    assert "once the close of 2025-05-19" in refusal((S1, "W3", 10))
    pvc.at("2025-05-20 09:00")
    assert "4 lots left" in refusal((S1, "W1", 6), (S1, "W2", 5))
    assert "6 free lots" in refusal((S2, "W1", 10), (S1, "W1", 7))
    assert "not one of your clients" in refusal((B1, "W1", 1))
    assert pvc.get("DCE", "declarations/") == []
    pvc.at("2025-05-20 15:00")
    assert "Too late" in refusal((S1, "W3", 10))


def test_withdrawn_receipts_are_owed_again(pvc):
    number = submit(pvc.at("2025-05-20 09:00")).json()[0]["number"]
    pvc.post("0001", f"declarations/{number}/withdraw/")
    assert "10 lots" in str(pvc.todos("0001", "submit_receipts")[0].title)


def test_three_days(pvc):
    submit(pvc.at("2025-05-20 09:00"))
    assert pvc.get(None, "public/declarations/") == []
    pvc.at("2025-05-20 15:00")
    assert pvc.moved("margin_refund") == 100_000
    assert {row["place"]: row["lots"] for row in pvc.get(None, "public/declarations/")} == {
        "W1": 10,
        "W2": 10,
    }
    pvc.at("2025-05-21 10:00").post("0002", "intents/", account=B2, contract="v2505", first="W1")
    assert pvc.at("2025-05-21 15:00").pairs() == [(B1, S1, "W2", 10), (B2, S2, "W1", 10)]
    pvc.at("2025-05-22 15:00")
    assert pvc.moved("proceeds") == (245_000 + 250_000) * 8 // 10
    assert pvc.holdings() == {S1: 38, B1: 10, B2: 10}
    assert {row["due_day"] for row in pvc.get("DCE", "billings/")} == {"2025-05-30"}
    assert pvc.audit() == []


def test_a_group_warehouse_is_matched_by_sub_warehouse(world):
    world.place("G", "v", kind="group")
    world.receipts(S1, "v", "G1", 5, group=Place.objects.get(pk="G"))
    world.receipts(S1, "v", "G2", 5, group=Place.objects.get(pk="G"))
    assert "sub-warehouses" in world.refusal("DCE", "receipts/", owner=S1, product="v", place="G", lots=5)
    world.positions("2025-05-07", "v2505", (S1, -10, OLD), (B1, 5, OLD), (B2, 5, NEW))
    world.quotes("v2505", 5000)
    submit(world.at("2025-05-20 09:00"))
    assert "published at G " in world.at("2025-05-21 09:00").refusal(
        "0002", "intents/", account=B2, contract="v2505", first="G"
    )
    world.post("0002", "intents/", account=B2, contract="v2505", first="G1")
    assert world.at("2025-05-21 15:00").pairs() == [(B1, S1, "G2", 5), (B2, S1, "G1", 5)]


def test_a_seller_short_of_receipts_pays_the_newest_buyer_twenty_per_cent(pvc):
    submit(pvc.at("2025-05-20 09:00"), (S1, "W3", 10), (S2, "W1", 6))
    assert pvc.at("2025-05-21 15:00").pairs() == [(B1, S1, "W3", 10), (B2, S2, "", 4), (B2, S2, "W1", 6)]
    pvc.at("2025-05-22 15:00")
    (default,) = Default.objects.all()
    assert (default.seller_at_fault, default.buyer_at_fault, default.lots, default.amount) == (
        True,
        False,
        4,
        20_000,
    )
    # Margins of 100,000 came in; commissions were 200, and 16 lots were paid for.
    assert pvc.funds("0002") == 1_000_000 + 100_000 - 200 - 400_000 + 20_000
    assert pvc.funds("0001") == 100_000 - 200 + 320_000 - 20_000
    assert sorted(Document.objects.filter(kind="default_notice").values_list("party", flat=True)) == [
        "0001",
        "0002",
    ]
    assert pvc.audit() == []


def test_when_both_default_each_pays_the_exchange_five_per_cent(pvc):
    submit(pvc.at("2025-05-20 09:00"), (S1, "W3", 10), (S2, "W1", 6))
    # Enough for the 16 lots with goods, and for one of the 4 without.
    pvc.at("2025-05-22 09:00").set_funds("0002", 17 * 20_000)
    pvc.at("2025-05-22 15:00")
    outcomes = [
        (one.buyer_at_fault, one.seller_at_fault, one.lots, one.amount)
        for one in Default.objects.order_by("pk")
    ]
    assert outcomes == [(True, True, 3, 3750), (False, True, 1, 5000)]
    assert (pvc.moved("fine"), pvc.moved("damages"), pvc.holdings()[B2], pvc.audit()) == (7500, 5000, 6, [])


def test_barred_coke_is_warned_of_and_then_closed_out_with_a_fine(world):
    world.account(OTHER, "individual")
    world.positions(
        "2025-05-07", "j2505", (OTHER, 10, OLD), (B1, 13, OLD), (S1, -10, OLD), (S2, -10, NEW), (S3, -3, OLD)
    )
    world.quotes("j2505", 1500)
    world.at("2025-05-08 09:01")
    assert [len(world.todos(member, "barred")) for member in ("0001", "0002", "0003")] == [1, 1, 1]
    assert "3 lots" in str(world.todos("0002", "barred")[0].title)
    world.at("2025-05-19 15:00")
    # A lot is worth 150,000. Three odd lots on each side meet; the individual's ten meet the newest seller.
    assert (world.moved("fine"), world.moved("damages")) == (2 * 3 * 30_000, 10 * 30_000)
    assert Default.objects.get(seller_at_fault=False).seller_id == S2
    assert {row["account"]: row["lots"] for row in world.get("DCE", "obligations/")} == {B1: 10, S1: 10}
    assert world.audit() == []


def test_a_warning_goes_when_the_position_is_closed(world):
    world.positions("2025-05-07", "j2505", (B1, 13, OLD))
    assert world.at("2025-05-08 09:01").todos("0002", "barred")
    world.positions("2025-05-08", "j2505", (B1, 10, OLD))
    assert world.at("2025-05-09 08:00").todos("0002", "barred") == []


def test_in_other_products_the_member_performs_for_an_individual(world):
    world.account(S1, "individual")
    world.account(B3, "individual")
    world.receipts("000100000001", "c", "W1", 5)
    world.positions("2025-05-07", "c2505", (S1, -5, OLD), (B3, 5, OLD))
    world.quotes("c2505", 2300)
    world.deposit("0002", 100_000)
    assert "must deliver them itself" in str(
        world.at("2025-05-08 09:01").todos("0001", "barred")[0].consequence
    )
    submit(world.at("2025-05-20 09:00"), contract="c2505")
    assert (world.at("2025-05-22 15:00").holdings(), Default.objects.count(), world.audit()) == (
        {"000200000002": 5},
        0,
        [],
    )
