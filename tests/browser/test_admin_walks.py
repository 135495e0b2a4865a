"""Reference data in the admin, whose tables of inputs are run by Django's script."""

import pytest
from playwright.sync_api import expect

from tests.support.world import World
from warehouses.models import Designation, Place

pytestmark = pytest.mark.slow


def _premiums():
    return dict(Designation.objects.filter(place="W9").values_list("product", "premium"))


def test_staff_add_a_place_with_a_new_operator_and_then_change_and_delete_its_products(live_server, desk):
    World("2025-05-08 09:00")
    staff = desk("DCE")
    page = staff.page
    page.goto("/admin/warehouses/place/add/")
    with page.expect_popup() as opened:
        page.locator("#add_id_operator").click()
    for name, value in {"code": "WH9", "name": "第九仓储", "name_en": "Ninth Storage"}.items():
        opened.value.fill(f"#id_{name}", value)
    opened.value.select_option("#id_kind", "warehouse")
    opened.value.get_by_role("button", name="Save").click()
    expect(page.locator("#id_operator")).to_have_value("WH9")

    page.fill("#id_code", "W9")
    page.fill("#id_name", "九号库")
    page.select_option("#id_kind", "storage")
    for row, premium in enumerate(("-20", "much")):
        page.get_by_role("button", name="Add another Product").click()
        page.select_option(f"#id_designations-{row}-product", ("c", "m")[row])
        page.fill(f"#id_designations-{row}-premium", premium)
    staff.press("Save")
    expect(page.locator("#designations-1 .errorlist")).to_contain_text("much")
    expect(page.locator("#id_operator")).to_have_value("WH9")
    assert not Place.objects.filter(pk="W9").exists()
    page.fill("#id_designations-1-premium", "15")
    staff.press("Save and continue editing").sees("added successfully")
    assert _premiums() == {"c": -20, "m": 15}

    page.check("#id_designations-0-DELETE")
    page.fill("#id_designations-1-premium", "30")
    staff.press("Save").sees("changed successfully")
    assert _premiums() == {"m": 30}
