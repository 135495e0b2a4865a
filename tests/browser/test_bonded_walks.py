import re

import pytest

from rehearsal.player import play
from tests.support.screens import download
from tests.support.world import EXAMPLES, PASSWORD, beijing

pytestmark = pytest.mark.slow


def test_each_kind_of_statement_downloads_and_its_code_tells_an_altered_file(desk, tmp_path):
    play(EXAMPLES / "iron-ore-bonded.yaml", password=PASSWORD, until=beijing("2025-05-13 09:00"))
    seller, buyer, depot = desk("alpha"), desk("beta"), desk("depot")
    assert (
        "Example Ore Traders"
        in download(seller.go("Deliveries").follow("D000"), "for taxation and accounting only")[1]
    )
    assert (
        "Example Overseas Steel" in download(buyer.go("Deliveries").follow("D000"), "for accounting only")[1]
    )

    buyer.go("Load-outs").follow("Deregister").choose("The bonded goods will be", "import").press(
        "Continue"
    ).press("Confirm")
    buyer.sees("Notice to Load Out")
    depot.start("Complete the formalities").press("Issue the bonded receipt list").sees("To be cleared")
    path, text = download(buyer.start("Clear the goods"), "for customs clearance only")
    assert all(
        words in text for words in ("保税交割结算单", "柒佰零肆万陆仟玖佰元整", "704.69", "2025-05-27")
    )

    # The QR code holds the address that is printed under the statement.
    officer = seller
    officer.page.context.clear_cookies()
    officer.page.goto(re.search(r"/verify/[\w-]+/", text.replace("\n", ""))[0])
    officer.sees("This portal issued this document").sees("7,046,900.00")
    altered = tmp_path / "altered.pdf"
    altered.write_bytes(path.read_bytes() + b" ")
    for file, verdict in ((path, "is the original"), (altered, "is not the original")):
        officer.page.get_by_label("Check a PDF").set_input_files(file)
        officer.press("Check the file").sees(verdict)


def test_an_efp_is_proposed_confirmed_and_approved(desk):
    play(EXAMPLES / "meal-efp.yaml", password=PASSWORD, until=beijing("2025-07-15 09:30"))
    seller, buyer, staff = desk("alpha"), desk("gamma"), desk("exchange")
    seller.go("EFPs").follow("Propose an EFP").sees("2,856 to 3,094")
    seller.page.get_by_label("Client", exact=True).select_option("000100001540")
    seller.page.get_by_label("The other client", exact=True).fill("000300000021")
    seller.fill("Lots", "50").fill("Futures price", "2950")
    seller.press("Propose an EFP").sees("Awaiting the other side")
    buyer.start("Confirm or decline").follow("Confirm the EFP").press("Confirm the EFP").sees(
        "Awaiting review"
    )
    staff.go("Console").press("The close").sees("The clock has moved")
    staff.start("Decide after the close").follow("Approve the EFP").press("Approve the EFP").sees(
        "1,180,000.00"
    )
