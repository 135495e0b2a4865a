import pytest
from playwright.sync_api import expect

from tests.support.world import S1, S2

pytestmark = pytest.mark.slow


def test_staff_approve_ticked_todos_together_and_find_them_from_the_search_box(corn, desk):
    first = corn.declare(S1, "c2505", "W1", 30, approve=False)
    corn.declare(S2, "c2505", "W2", 20, approve=False)
    staff = desk("DCE").press("Tick all approvals")
    expect(staff.page.get_by_role("checkbox", checked=True)).to_have_count(2)
    staff.press("Approve or confirm").sees("Nothing has been done yet").press("Confirm").sees("Nothing to do")
    assert [row["state"] for row in corn.get("DCE", "declarations/")] == ["approved", "approved"]

    for typed, shown in ((S2[4:], "Client 00001536"), (first.lower(), first)):
        box = staff.page.get_by_role("searchbox", name="Search everything")
        box.fill(typed)
        box.press("Enter")
        staff.sees(shown)

    phone = desk("0001", viewport={"width": 375, "height": 700}, java_script_enabled=False)
    expect(phone.page.get_by_role("navigation").get_by_role("link")).to_have_count(3)
    phone.go("Ledger").sees("Ledger")
