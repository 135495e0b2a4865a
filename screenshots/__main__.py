"""`make screenshots`: take every image in docs/images again, from the demo."""

from itertools import groupby
from operator import attrgetter

from playwright.sync_api import sync_playwright

from screenshots.camera import Camera
from screenshots.chromium import find_chromium
from screenshots.demo import throwaway_demo
from screenshots.shots import SHOTS


def main() -> None:
    if not (program := find_chromium()):
        raise SystemExit("Chromium is not installed.")
    with throwaway_demo() as address, sync_playwright() as playwright:
        # Grey edges on the text need fewer colours than coloured ones.
        camera = Camera(
            playwright.chromium.launch(executable_path=program, args=["--disable-lcd-text"]), address
        )
        for time, shots in groupby(sorted(SHOTS, key=attrgetter("at")), attrgetter("at")):
            if time:
                camera.move_clock(time)
            for shot in shots:
                camera.take(shot)
                print(f"{shot.file.name}: {shot.file.stat().st_size // 1000} kB")


main()
