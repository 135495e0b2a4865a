import pytest
from django.db import DatabaseError, IntegrityError, transaction

from tests.support.world import B1, OTHER, S1
from warehouses.models import Movement, Receipt


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"product": "m"}, "not designated"),
        ({"product": "pg"}, "factory receipts only"),
        ({"product": "i", "lots": 150}, "units of 100"),
        ({"bonded": True}, "in bond"),
        ({"lots": 0}, "whole units"),
        ({"owner": OTHER}, "individual"),
    ],
)
def test_a_registration_must_fit_the_product_and_the_place(world, change, cause):
    world.account(S1)
    world.account(OTHER, "individual")
    for product in ("c", "pg", "i"):
        world.place("W1", product)
    assert cause in world.refusal(
        "DCE", "receipts/", **{"owner": S1, "product": "c", "place": "W1", "lots": 10} | change
    )


def test_postgresql_refuses_a_unit_in_two_hands_and_a_changed_history(corn):
    receipt = Receipt.objects.get(owner=S1)
    with pytest.raises(IntegrityError), transaction.atomic():
        Receipt.objects.create(registration=receipt.registration, first_unit=30, lots=1, owner_id=B1)
    with pytest.raises(DatabaseError), transaction.atomic():
        Movement.objects.update(owner=B1)


def test_the_oldest_receipts_freeze_first_and_keep_their_chain_of_title(corn):
    corn.receipts(S1, "c", "W1", 10)
    corn.declare(S1, "c2505", "W1", 12)
    corn.at("2025-05-12 15:00")
    assert [row["units"].split("/")[1] for row in corn.get("0002", "receipts/")] == ["1–12"]
    assert Receipt.objects.get(owner=B1).registration.lots == 30
    history = [
        (row["kind"], row["owner"])
        for row in reversed(corn.get("WH1", "receipt-movements/"))
        if row["lots"] == 12
    ]
    assert history == [("frozen", S1), ("frozen", S1), ("transferred", B1)]
