"""A second user's approval of ZCE's intentions."""

import pytest

from portal.models import Approval
from tests.support.approvals import ask
from tests.support.quay import describe
from tests.support.world import B1, S1, beijing
from tests.support.zhengzhou import Zhengzhou


@pytest.fixture
def zce(db):
    world = Zhengzhou("2025-07-01 10:00")
    world.user("boss", "0001", "member_admin")
    world.post("boss", "approval-policy/", declarations=True)
    return world


def test_a_board_intention_is_approved_once_with_its_figures_and_report(zce):
    zce.place("Q1", "ZC", kind="site", factory_qualified=True)
    zce.positions("2025-06-30", "ZC2507", (S1, -200, "2025-03-03"), (B1, 200, "2025-03-03"))
    request = ask(
        zce, "board-intentions", account=S1, contract="ZC2507", place="Q1", lots=200, **describe("ZC")
    )
    assert zce.get("ZCE", "declarations/") == [] and Approval.objects.get().due_at == beijing(
        "2025-07-01 14:30"
    )
    intention = zce.get("0001", f"board-intentions/{zce.post('boss', f'{request}/approve/')['result']}/")
    assert (intention["values"]["calorific"], intention["description"]["origin"]) == ("5500", "Example Mine")
    assert intention["file_sha256"] and Approval.objects.count() == 1
    assert [row["state"] for row in zce.get("ZCE", "declarations/")] == ["published"]


def test_on_the_last_day_the_todo_warns_of_default(zce):
    zce.contract("FG2507", "zce-2019", last_trading_day="2025-07-01")
    zce.receipts(S1, "FG", "F1", 1, kind="factory")
    zce.positions("2025-06-30", "FG2507", (S1, -1, "2025-03-03"), (B1, 1, "2025-03-03"))
    ask(zce, account=S1, contract="FG2507", place="F1", lots=1)
    assert "in default" in str(zce.todos("0001", "approve")[0].consequence)
