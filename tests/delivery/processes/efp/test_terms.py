"""An EFP's unlikely figures are queried, its terms stay as agreed, and its pages say what was really paid."""

import pytest

from tests.support.depot import Depot
from tests.support.pages import signed_in
from tests.support.world import B1, B2, OTHER, S1, built_once, scan
from warehouses.models import Designation

pytestmark = pytest.mark.django_db
TERMS = {
    "contract": "c2505",
    "side": "seller",
    "account": S1,
    "counterparty": B1,
    "lots": 10,
    "price": "2330",
}
BY_RECEIPTS = {**TERMS, "goods": "receipts", "place": "W1"}


@built_once
def depot():
    """Ten lots are 100 t, and come to 233,000."""
    world = Depot()
    world.receipts(S1, "c", "W1", 10)
    world.account(OTHER)
    world.positions(
        "2025-05-07", "c2505", (S1, -47, "2025-03-03"), (B1, 40, "2025-03-03"), (B2, 7, "2025-03-03")
    )
    world.quotes("c2505", 2330, "2025-05-07", "2025-05-08")
    world.deposit("0002", 3_000_000)
    return world


def propose(depot, **changes):
    answer = depot.act("0001", "efps", **BY_RECEIPTS | changes)
    return f"efps/{answer['number']}", answer["warnings"]


def page(user, route):
    return signed_in(user).get(f"/{route}/").text


def test_ordinary_figures_and_an_opened_position_raise_no_warning(depot):
    route, warnings = propose(depot, goods_price="2400")
    assert warnings == [] and depot.act("0002", f"{route}/confirm")["warnings"] == []
    opening = {"goods": "other", "place": "", "file": scan(), "counterparty_opens": True}
    assert propose(depot, **opening, counterparty=OTHER, quantity="104")[1] == []


def test_a_price_ten_times_the_futures_price_is_shown_to_the_other_side_and_to_staff(depot):
    route, (warning,) = propose(depot, goods_price="23300")
    said = "The price of the goods, 23,300 yuan, is far from the futures price of 2,330 yuan."
    assert warning == {"message": said, "field": "goods_price"}
    assert said in page("0002", f"{route}/confirm")
    depot.act("0002", f"{route}/confirm")
    assert said in page("DCE", route)
    depot.at("2025-05-08 15:00")
    assert said in page("DCE", f"{route}/approve")


def test_the_page_asks_before_it_saves_an_unlikely_price(depot):
    asked = signed_in("0001").post("/efps/new/", BY_RECEIPTS | {"goods_price": "233"})
    assert "233 yuan, is far from" in asked.text and depot.get("DCE", "efps/") == []


def test_a_quantity_far_above_the_lots_is_queried(depot):
    _, (warning,) = propose(depot, goods="other", place="", quantity="1000", file=scan())
    assert warning["message"] == "The quantity of 1,000 t is far above the 100 t of 10 lots."


def test_a_buyer_with_no_position_is_queried_once(depot):
    route, (warning,) = propose(depot, counterparty=OTHER, goods="other", place="", file=scan())
    assert f"The buyer {OTHER} is to close 10 long lots" in warning["message"]
    assert depot.act("0003", f"{route}/confirm")["warnings"] == [warning]


def test_a_proposal_cannot_measure_another_firms_position(depot):
    route, warnings = propose(depot, counterparty=B2)
    assert warnings == []
    (warning,) = depot.act("0002", f"{route}/confirm")["warnings"]
    assert "does not cover" in warning["message"] and " 7 " not in warning["message"]


def test_later_settings_leave_an_applied_efp_alone_and_its_outcome_is_the_ledgers(depot):
    route, _ = propose(depot, price="2400")
    depot.act("0002", f"{route}/confirm")
    assert depot.row(route)["settled_payment"] is None and "Seller paid on" not in page("0001", route)
    for name, value in (
        ("commission", "9"),
        ("efp_commission", "7"),
        ("first_payment_share", "0.5"),
        ("delivery_month_price_limit", "0.01"),
    ):
        depot.setting("c", name, value)
    done = depot.at("2025-05-08 15:00").act("DCE", f"{route}/approve")
    # 100 t at 2,400, of which 80% is paid at once. Each side pays 1 yuan a tonne.
    assert (depot.moved("proceeds"), depot.moved("retention"), depot.moved("commission")) == (
        192_000,
        48_000,
        200,
    )
    assert (done["settled_payment"], done["seller_paid_on"]) == ("240000.00", "2025-05-08")
    assert "Seller paid on" in page("0001", route) and depot.audit() == []


def test_a_lapsed_efp_shows_that_nothing_was_paid_and_says_why(depot):
    route, _ = propose(depot)
    assert "lapses with no charge" in page("0002", f"{route}/confirm")
    row = depot.at("2025-05-08 21:00").row(route)
    assert (row["payment"], row["settled_payment"], row["seller_paid_on"]) == ("233000.00", "0.00", None)
    assert "other side did not confirm" in str(depot.todos("0001", "efp_lapsed")[0].title)


def test_only_what_can_succeed_is_offered(depot):
    other = {"goods": "other", "place": ""}
    applied, proposed = propose(depot)[0], propose(depot, **other, file=scan())[0]
    depot.act("0002", f"{applied}/confirm")
    assert f"/{applied}/withdraw/" in page("0001", applied)
    depot.at("2025-05-08 14:00")
    for user, route, slug, why in (
        ("0002", proposed, "confirm", "the deadline was 2025-05-08 14:00"),
        ("0001", applied, "withdraw", "the deadline was 2025-05-08 14:00"),
        ("DCE", applied, "approve", "decided after the close"),
        ("DCE", applied, "reject", "decided after the close"),
    ):
        assert f"/{route}/{slug}/" not in page(user, route)
        assert why in page(user, f"{route}/{slug}")
    assert "time for EFP applications has ended" in page("0001", "efps/new")
    depot.at("2025-05-08 15:00").act("DCE", f"{applied}/approve")
    assert "needs no proof" in page("0001", f"{applied}/prove")


def test_approval_is_not_offered_while_a_corrected_quote_puts_the_price_beyond_the_limits(depot):
    route = propose(depot)[0]
    depot.act("0002", f"{route}/confirm")
    depot.at("2025-05-08 15:00")
    assert f"/{route}/approve/" in page("DCE", route)
    depot.quotes("c2505", 3000, "2025-05-07")
    shown = page("DCE", route)
    assert f"/{route}/approve/" not in shown and f"/{route}/reject/" in shown and "within the limits" in shown


def test_receipts_at_a_place_that_no_longer_takes_the_product_are_refused(depot):
    Designation.objects.filter(place="W1", product="c").delete()
    assert "W1 is not designated for" in depot.refused("0001", "efps", **BY_RECEIPTS)
    assert "W1 is not designated for" in depot.refused(
        "0001", "declarations", account=S1, contract="c2505", place="W1", lots=10
    )


def test_in_2013_no_limit_binds_the_price_and_a_far_one_is_queried(depot):
    depot.contract("c2507", "dce-2013")
    depot.positions("2025-05-07", "c2507", (S1, -20, "2025-03-03"), (B1, 20, "2025-03-03"))
    assert "c2507" in page("0001", "efps/new")
    depot.quotes("c2507", 2330, "2025-05-07")
    other = {"contract": "c2507", "goods": "other", "place": ""}
    _, (warning,) = propose(depot, **other, price="23300", file=scan())
    assert warning["field"] == "price" and "last settlement price of 2,330" in warning["message"]
    # The limit of 4% would end at 2,423.
    route, warnings = propose(depot, contract="c2507", price="2600")
    depot.act("0002", f"{route}/confirm")
    assert warnings == []
    assert depot.at("2025-05-08 15:00").act("DCE", f"{route}/approve")["settled_payment"] == "260000.00"


def test_a_bonded_efp_keeps_its_places_premium_and_its_tax_rates(depot):
    for name, value in (("import_fees", "1"), ("import_duty_rate", "0")):
        depot.setting("i", name, value)
    depot.limit("W1", "i", premium="11.3")
    depot.receipts(S1, "i", "W1", 100, bonded=True)
    depot.positions("2025-05-07", "i2505", (S1, -100, "2025-03-03"), (B1, 100, "2025-03-03"))
    depot.quotes("i2505", 792, "2025-05-07", "2025-05-08")
    depot.deposit("0002", 7_100_000)
    route, _ = propose(depot, contract="i2505", place="W1:bonded", lots=100, price="")
    depot.limit("W1", "i", premium=40)
    depot.setting("i", "vat_rate", "0.09")
    depot.act("0002", f"{route}/confirm")
    # ((792 - 1) + 11.3) ÷ 1.13 = 710 yuan for each of 10,000 t.
    assert depot.at("2025-05-08 15:00").act("DCE", f"{route}/approve")["settled_payment"] == "7100000.00"
    assert depot.moved("proceeds") == 7_100_000 and depot.audit() == []
