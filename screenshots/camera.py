"""Takes a shot as its user would see it."""

from io import BytesIO

from PIL import Image
from playwright.sync_api import Browser, Page

from screenshots.shots import Shot

COLOURS = 128


class Camera:
    def __init__(self, browser: Browser, address: str) -> None:
        self._browser = browser
        self._address = address
        self._pages: dict[tuple[str, str], Page] = {}

    def _open(self, user: str, path: str, language: str = "en") -> Page:
        if not (page := self._pages.get((user, language))):
            page = self._browser.new_page(base_url=self._address, locale=language)
            self._pages[user, language] = page
            if user:
                page.goto("/sign-in/")
                page.get_by_role("button", name=user, exact=True).click()
                page.wait_for_url("/")
        if not ((answer := page.goto(path)) and answer.ok):
            raise SystemExit(f"The demo does not show {path} to {user or 'the public'}.")
        return page

    def move_clock(self, time: str) -> None:
        page = self._open("exchange", "/console/clock/")
        page.get_by_label("Beijing time").fill(time)
        page.get_by_role("button", name="Move the clock").click()
        page.get_by_text("The clock has moved").wait_for(timeout=120_000)

    def take(self, shot: Shot) -> None:
        page = self._open(shot.user, shot.path, shot.language)
        page.set_viewport_size({"width": shot.width, "height": shot.height})
        if shot.click:
            page.locator(shot.click).first.click()
            page.wait_for_load_state()
            page.mouse.move(0, 0)
        image = Image.open(BytesIO(page.screenshot())).convert("RGB")
        # Median cut would spend the palette on the greys of the text, and lose the few red and amber marks.
        palette = image.quantize(COLOURS, Image.Quantize.MAXCOVERAGE, kmeans=1, dither=Image.Dither.NONE)
        palette.save(shot.file, optimize=True)
