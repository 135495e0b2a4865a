"""Two-factor sign-in, and the content security policy, in a real browser."""

import pytest
from playwright.sync_api import expect

from tests.support.person import code_of
from tests.support.world import PASSWORD, World

pytestmark = pytest.mark.slow


def test_staff_set_up_two_factor_sign_in_with_it_and_work_under_the_policy(live_server, desk, settings):
    World("2025-05-08 09:00")
    settings.PRODUCTION = True
    staff = desk(None)
    page = staff.page
    staff.fill("Username", "DCE").fill("Password", PASSWORD).press("Sign in").sees("Set it up to go on")
    page.wait_for_load_state()
    assert page.get_by_alt_text("QR code").evaluate("image => image.naturalWidth") > 100
    secret = page.locator(".secret").inner_text()
    staff.fill("Code that the app shows", code_of(secret)).fill("Password", PASSWORD).press("Turn on")
    staff.sees("Recovery codes").follow("I have kept them").sees("To-dos")

    page.get_by_role("button", name="Sign out").click()
    staff.sees("Forgot your password?")
    page.goto("/admin/portal/calendarday/add/")
    staff.fill("Username", "DCE").fill("Password", PASSWORD).press("Sign in")
    staff.fill("Verification code", "12345").press("Sign in").sees("That code is wrong")
    staff.fill("Verification code", code_of(secret, 30)).press("Sign in").sees("Add calendar day")
    page.locator("#calendarlink0").click()
    page.goto("/admin/portal/user/")

    page.goto("/public/api/")
    page.locator(".opblock-tag[data-tag=me]").click()
    page.locator(".opblock-summary-control").click()
    for button in ("Try it out", "Execute"):
        page.get_by_role("button", name=button).click()
    expect(page.locator(".live-responses-table")).to_contain_text('"username": "DCE"')

    # Typing keeps a session alive, and the console's own reloading does not.
    page.goto("/users/")
    with page.expect_request("**/users/?q=*") as typed:
        page.get_by_role("main").get_by_label("Search").press("x")
    page.clock.install()
    page.goto("/console/")
    with page.expect_request("**/console/") as polled:
        page.clock.run_for(5000)
    assert [one.value.headers.get("x-user-event") for one in (typed, polled)] == ["true", None]

    assert desk.errors == []
    with page.expect_event("pageerror"):
        page.evaluate("document.body.setAttribute('style', 'color: red')")
    assert "CSP style-src-attr" in desk.errors.pop().message
