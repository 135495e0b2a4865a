import pytest
from pypdf import PdfReader

from portal.core import integrity
from rehearsal.player import play
from tests.support.screens import fits
from tests.support.world import EXAMPLES, PASSWORD, beijing

pytestmark = pytest.mark.slow


def test_three_parties_sign_a_handover_confirmation(desk):
    play(EXAMPLES / "hog-fot.yaml", password=PASSWORD, until=beijing("2025-05-13 05:30"))
    site, lab = desk("site", viewport={"width": 375, "height": 700}), desk("lab")
    seller, buyer = desk("alpha"), desk("beta")

    fits(site.go("FOT schedule")).sees("Example Green Farms").follow("A truck has arrived")
    fits(site).fill("Vehicle", "Convoy 1").press("A truck has arrived").follow("Weigh")
    fits(site).fill("Empty", "28.2").fill("With its load", "59.7")
    slip = {"name": "slip.pdf", "mimeType": "application/pdf", "buffer": b"%PDF-1.7"}
    site.page.get_by_label("Weight slip").set_input_files(slip)
    site.page.get_by_role("button", name="Weigh", exact=True).click()
    site.sees("The weight is recorded")

    lab.start("File the report").fill("Mean weight", "115").press("Continue").press("Confirm")
    fits(site.start("Weigh out")).follow("Draw up and sign").sees("441,000.00").press("Draw up and sign")

    for member in (seller, buyer):
        member.start("Sign or object").sees("Convoy 1").follow("Sign the confirmation")
        member.sees("441,000.00").press("Sign the confirmation")
    buyer.sees("All three have signed")
    link = buyer.page.get_by_role("link", name="Handover Confirmation").first
    with buyer.page.expect_download() as download:
        link.click()
    text = PdfReader(download.value.path()).pages[-1].extract_text()
    assert all(words in text for words in ("site of FS1", "alpha of 0001", "beta of 0002", "31.5"))
    assert integrity.problems() == []
