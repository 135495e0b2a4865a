import pytest

from tests.support.world import B1, CORN, S1
from tests.support.zhengzhou import Zhengzhou

pytestmark = pytest.mark.slow


def test_one_list_has_the_to_dos_of_both_exchanges_and_the_board_refreshes_itself(desk):
    world = Zhengzhou("2025-05-08 07:00")
    world.at("2025-05-08 07:30").user("DCE", "DCE", "exchange")
    world.positions("2025-05-07", "SR2505", (S1, -20, "2025-03-03"), (B1, 20, "2025-03-03"))
    world.ten_quotes("SR2505", 6000, "2025-05-08")
    world.exchange = "DCE"
    world.positions("2025-05-07", "c2505", *CORN)
    world.quotes("c2505", 2330, "2025-05-08")
    world.at("2025-05-08 09:00").receipts(S1, "c", "W1", 30)
    world.crop(S1, "SR", "Z1", 20, "2025-01-15")
    world.declare(S1, "c2505", "W1", 30)

    buyer = desk("0002").go("Sellers' intentions").sees("No seller's intention is open")
    world.offer(S1, "SR2505", "Z1", 20)
    buyer.sees("Receipts for 20 lots").page.get_by_role("link", name="Respond", exact=True).click()
    buyer.press("Continue").sees("cannot be taken back").press("Confirm").sees("The lots are yours")

    world.at("2025-05-09 08:30")
    buyer.go("To-dos").sees("ZCE Have the funds for D000001 (SR2505)").sees(
        "DCE Have the funds for D000002 (c2505)"
    )
    buyer.follow("Confirm the Delivery Notice").press("Confirm the notice").sees(
        "0002 confirmed the Delivery Notice"
    )
    assert world.audit() == []
