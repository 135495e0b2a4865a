import pytest
from playwright.sync_api import expect, sync_playwright

from screenshots.chromium import find_chromium
from tests.support.world import PASSWORD

expect.set_options(timeout=30_000)
# The browser only blocks what the policy forbids. As an error of the page, it also fails the test.
REPORT_VIOLATIONS = """
    document.addEventListener("securitypolicyviolation", (event) => reportError(new Error(
        `CSP ${event.effectiveDirective}: ${event.blockedURI} at ${event.sourceFile}:${event.lineNumber}`
    )));
"""


@pytest.fixture(scope="module")
def browser():
    path = find_chromium()
    if not path:
        pytest.skip("Chromium is not installed")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path)


class Desk:
    """One user at a browser, who finds things by the words on the page."""

    def __init__(self, page):
        self.page = page

    def go(self, title):
        """Opens the phone's menu and the link's section first, where they are folded."""
        self.page.wait_for_load_state()
        menu = self.page.get_by_role("navigation")
        link = self.page.get_by_role("link", name=title, exact=True, include_hidden=True)
        if menu.locator(".sections").is_hidden():
            menu.get_by_text("Menu", exact=True).click()
        section = menu.locator(".sections details").filter(has=link)
        if section.get_attribute("open") is None:
            section.locator("summary").click()
        section.locator(link).click()
        return self

    def start(self, todo):
        return self.go("To-dos").follow(todo)

    def follow(self, link):
        self.page.get_by_role("main").get_by_role("link", name=link).first.click()
        self.page.wait_for_load_state()
        return self

    def fill(self, label, value):
        self.page.get_by_label(label).fill(value)
        return self

    def choose(self, label, value):
        self.page.get_by_label(label).select_option(value)
        return self._settled()

    def press(self, button):
        self.page.get_by_role("main").get_by_role("button", name=button).first.click()
        return self._settled()

    def _settled(self):
        expect(self.page.locator(".htmx-request, .htmx-settling")).to_have_count(0)
        return self

    def sees(self, text):
        expect(self.page.get_by_role("main")).to_contain_text(text)
        return self

    def moves_clock(self, time):
        return (
            self.go("Console")
            .follow("Another time")
            .fill("Beijing time", time)
            .press("Move the clock")
            .sees("The clock has moved")
        )


@pytest.fixture
def desk(browser, live_server):
    contexts, errors = [], []

    def sign_in(username, **options):
        contexts.append(browser.new_context(base_url=live_server.url, locale="en", **options))
        contexts[-1].add_init_script(REPORT_VIOLATIONS)
        page = contexts[-1].new_page()
        page.on("pageerror", lambda error: errors.append(error))
        page.goto("/")
        if username is None:
            return Desk(page)
        return (
            Desk(page).fill("Username", username).fill("Password", PASSWORD).press("Sign in").sees("To-dos")
        )

    sign_in.errors = errors
    yield sign_in
    for context in contexts:
        context.close()
    assert errors == []
