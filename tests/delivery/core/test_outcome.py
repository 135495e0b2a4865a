"""A delivery's page, list, export and API give one outcome, which is the ledger's."""

from decimal import Decimal

import pytest

from delivery.models import Delivery
from portal.models import Setting
from tests.support.pages import csv_rows, signed_in

pytestmark = pytest.mark.django_db
SETTLED = (
    "payment",
    "settled_payment",
    "settled_quantity",
    "delivered_lots",
    "defaulted_lots",
    "seller_paid_on",
)


def outcome(world, number):
    row = world.get("0001", f"deliveries/{number}/")
    return tuple(row[name] for name in SETTLED)


def test_a_delivery_that_defaulted_in_part_shows_what_was_delivered_and_paid(matched):
    page = signed_in("0001").get("/deliveries/D000002/").text
    assert "Seller paid on" not in page and "Not paid yet" in page
    assert outcome(matched, "D000002") == ("462000.00", None, None, None, 0, None)
    # D000001 takes 559,200. D000002 holds 93,200, and with 184,400 more it lacks 184,400: 10 lots at 18,440.
    matched.set_funds("0002", 559_200 + 184_400)
    matched.at("2025-05-12 16:00").invoice("D000002", 231_000)
    matched.at("2025-05-13 16:00")
    assert outcome(matched, "D000002") == ("462000.00", "231000.00", "100.0000", 10, 10, "2025-05-12")
    seller = signed_in("0001")
    for address in ("/deliveries/D000002/", "/deliveries/?q=D000002", "/api/v1/overviews/D000002/"):
        assert "231,000.00" in seller.get(address).text
    assert "Complete, partly in default" in seller.get("/deliveries/").text
    header, *rows = csv_rows(seller.get("/deliveries/", {"export": "csv"}))
    row = dict(zip(header, next(row for row in rows if row[0] == "D000002"), strict=True))
    assert (row["Lots"], row["Lots delivered"], Decimal(row["Payment (yuan)"])) == (
        "20",
        "10",
        231_000,
    )
    assert matched.audit() == []


def test_a_seller_that_got_nothing_has_no_day_of_payment(matched):
    matched.set_funds("0002", 559_200)
    matched.at("2025-05-12 16:00")
    assert outcome(matched, "D000002") == ("462000.00", "0.00", "0.0000", 0, 20, None)
    page = signed_in("0001").get("/deliveries/D000002/").text
    assert "Seller paid on" not in page and "Nothing is paid for the goods." in page


@pytest.mark.parametrize(
    "wrong", [{"settled_payment": 1}, {"seller_paid_on": None}, {"defaulted_lots": 1}, {"delivered_lots": 29}]
)
def test_audit_holds_the_outcome_against_the_books(matched, wrong):
    matched.at("2025-05-12 16:00")
    Delivery.objects.filter(pk=1).update(**wrong)
    (problem,) = matched.audit()
    assert problem.startswith(f"Delivery D000001: {next(iter(wrong))} is")


def test_a_rate_that_changes_after_the_match_leaves_the_delivery_alone(matched):
    for name, value in (("first_payment_share", "0.5"), ("damages_share", "0.3")):
        Setting.objects.create(exchange_id="DCE", name=name, value=value, since="2025-05-01")
    matched.set_funds("0002", 559_200)
    matched.at("2025-05-12 16:00")
    assert (matched.moved("proceeds"), matched.moved("damages")) == (Decimal("0.8") * 699_000, 93_200)
