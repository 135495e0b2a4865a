"""Board deliveries from their intention on, each in an exchange of its own."""

import json
from decimal import Decimal

import pytest
from django.db.models import Sum

from delivery.models.board import Batch, Claim, Shipment
from invoicing.models import Entry
from portal.core import integrity, transitions
from portal.models import Document
from rehearsal.player import play, stuck_steps
from tests.support.pages import signed_in
from tests.support.quay import COAL, a_shipment, describe, offer_on_board
from tests.support.world import B1, EXAMPLES, S1, scan
from tests.support.zhengzhou import Zhengzhou

pytestmark = pytest.mark.django_db


@pytest.mark.slow
def test_the_coal_example_pays_by_the_formulas():
    play(EXAMPLES / "coal-board.yaml")
    moved = dict(Entry.objects.values_list("kind").annotate(total=Sum("amount")))
    # The price is 800 / 5500 × 5400 = 785.45, less 8 for 0.2 of sulphur: 777.45.
    # The weight is (19,500 − 2 × 100) × (1 − 1.3%) = 19,049.1 t, so the payment is 14,809,722.80.
    assert (moved["proceeds"], moved["retention_release"], moved["refund"]) == (
        Decimal("11847778.24"),
        Decimal("2961944.56"),
        Decimal("1190277.20"),
    )
    assert "late_fee" not in moved
    assert set(Document.objects.values_list("kind", flat=True)) >= {
        "board_form",
        "board_batch",
        "board_statement",
    }
    assert not stuck_steps() and integrity.problems() == []


def test_an_intention_must_describe_goods_that_can_be_delivered():
    world = Zhengzhou("2025-07-01 10:00")
    world.place("Q1", "ZC", kind="site")
    world.positions("2025-06-30", "ZC2507", (S1, -200, "2025-03-03"), (B1, 200, "2025-03-03"))
    goods = {"account": S1, "contract": "ZC2507", "place": "Q1", "lots": 200}

    def refusal(**changes):
        return world.refusal("0001", "board-intentions/", **goods | describe("ZC") | changes)

    assert "Place of production is missing" in refusal(origin="")
    assert "not asked for this product" in refusal(crop_year="2025")
    assert "cannot be delivered (at most 1)" in refusal(values=json.dumps(COAL | {"sulphur": "1.1"}))
    assert "follows from its quality" in refusal(premium="5")
    plain = {name: value for name, value in describe("ZC").items() if name not in ("file", "values")}
    assert "Attach the inspection report" in world.refusal(
        "0001", "board-intentions/", **goods, **plain, values=COAL
    )

    client = signed_in("0001")
    page = client.get("/board-intentions/new/").text
    assert 'name="value_calorific"' in page and 'name="crop_year"' not in page
    typed = goods | plain | {f"value_{code}": value for code, value in COAL.items()}
    assert client.post("/board-intentions/new/", typed | {"file": scan()}).status_code == 302
    assert world.get("0001", "board-intentions/")[0]["values"] == COAL


def test_only_the_lots_that_were_paid_for_are_delivered():
    world = Zhengzhou("2025-07-01 10:00")
    offer_on_board(world, "PM2507", 10, 2400, "2025-07-01", "2025-06-30")
    offer_on_board(world, "RS2507", 1, 5000, "2025-07-01", "2025-06-30")
    world.at("2025-07-02 10:00").post(
        "0002", "shipments/SH000001/file-form/", conveyance="truck", start_day="2025-07-03"
    )
    world.post("0001", "shipments/SH000001/confirm-form/")
    assert "waits for the buyer's payment" in world.refusal(
        "0001", "shipments/SH000001/load/", carrier="T", tonnes="5"
    )
    # Of 1,200,000, the margin covers 240,000. The 192,000 that are missing stand for 2 lots (ZCE 109).
    world.set_funds("0002", 768_000)
    world.at("2025-07-03 10:00")
    rows = {row["product"]: (row["lots"], row["state"]) for row in world.get("0001", "shipments/")}
    assert rows == {"PM": (8, "open"), "RS": (1, "ended")}
    assert "400 t" in str(world.todos("0001", "load")[0].title) and not world.todos("0002", "file-form")
    assert world.audit() == []


@pytest.mark.slow
def test_every_page_of_a_shipment_opens():
    a_shipment(Zhengzhou("2025-07-01 09:00"))
    rows = {
        "shipments/SH000001": transitions.of(Shipment),
        "shipment-batches/BT000001": transitions.of(Batch),
        "shipment-claims/CL000001": transitions.of(Claim),
    }
    clients = [signed_in(user) for user in ("0001", "0002", "ZCE")]
    for url in (f"/{row}/{action.slug}/" for row, actions in rows.items() for action in actions):
        statuses = {client.get(url).status_code for client in clients}
        assert statuses <= {200, 403} and (200 in statuses or url.endswith("/weigh/")), url
