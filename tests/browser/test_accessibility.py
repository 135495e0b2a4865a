"""axe-core on each role's main pages, with every rule of WCAG 2.1 at levels A and AA."""

import pytest
from axe_playwright_python.sync_playwright import Axe

from tests.support.farm import Farm
from tests.support.world import S1, S2

pytestmark = pytest.mark.slow

WCAG = {"runOnly": ["wcag2a", "wcag2aa", "wcag21a", "wcag21aa"], "resultTypes": ["violations"]}
# Otherwise axe copies imported stylesheets into <style> elements, which the content security policy refuses.
WCAG["preload"] = {"assets": ["media"]}
PHONE, DESK = 375, 1280
PAGES = [
    ("0001", DESK, ["/", "/calendar/", "/deliveries/", "/deliveries/D000001/", "/files/new/"]),
    ("admin", PHONE, ["/cash/", "/statements/", "/keys/new/", "/users/", "/account/two-factor/"]),
    ("WH1", PHONE, ["/", "/pickups/new/", "/load-ins/LI000001/"]),
    ("FS1", PHONE, ["/schedule/", "/handovers/HO000001/"]),
    ("LAB", DESK, ["/inspections/QR000001/report/"]),
    (
        "DCE",
        DESK,
        ["/", "/console/", "/start/", "/admin/warehouses/place/W1/change/", "/admin/portal/account/add/"],
    ),
    (None, PHONE, ["/sign-in/", "/public/dates/lh2505/", "/public/pairings/"]),
]


def faults(page):
    found = Axe().run(page, options=WCAG).response["violations"]
    return [(rule["id"], page.url, node["html"]) for rule in found for node in rule["nodes"]]


@pytest.fixture
def busy(live_server):
    """Hogs matched at a site, corn at the laboratory, and a declaration to review."""
    farm = Farm()
    farm.user("admin", "0002", "member_admin")
    farm.offer_hogs()
    load_in = farm.forecast()
    farm.at("2025-05-09 09:00").act("WH1", f"{load_in}/weigh", vehicle="T1", weighed="100")
    farm.act("0001", f"{load_in}/finish")
    farm.act("WH1", f"{load_in}/inspect", agency="LAB")
    farm.receipts(S2, "c", "W1", 5)
    farm.receipts(S1, "c", "W1", 1)
    farm.post("0001", "load-outs/", owner=S1, product="c", place="W1", lots=1)
    farm.positions("2025-05-08", "c2505", (S2, -5, "2025-03-04"), (S1, 5, "2025-03-04"))
    farm.declare(S2, "c2505", "W1", 5, approve=False)


def test_each_roles_main_pages_are_accessible(busy, desk):
    found, desks = [], {}
    for user, width, paths in PAGES:
        desks[user] = desk(user, viewport={"width": width, "height": 700})
        page = desks[user].page
        for path in paths:
            assert page.goto(path).ok and page.url.endswith(path), path
            assert page.evaluate("document.documentElement.scrollWidth") <= width, path
            found += faults(page)

    gate = desks["WH1"].go("Gate").press("Check the code").sees("This field is required").page
    gate.get_by_text("Menu", exact=True).click()
    found += faults(gate)
    assert not found, "\n".join(map(str, found))


def test_the_check_finds_a_field_with_no_label(browser):
    with browser.new_page() as page:
        page.set_content('<html lang="en"><title>A form</title><input name="lots"></html>')
        assert [rule for rule, _, _ in faults(page)] == ["label"]
