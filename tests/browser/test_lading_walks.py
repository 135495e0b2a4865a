import pytest

from portal.core import integrity
from rehearsal.player import play
from tests.support.screens import download
from tests.support.world import EXAMPLES, PASSWORD, beijing, move_clock

pytestmark = pytest.mark.slow

SCAN = {"name": "scan.pdf", "mimeType": "application/pdf", "buffer": b"%PDF-1.7"}


def test_iron_ore_goes_from_intent_to_handover_confirmation_notification(desk):
    play(EXAMPLES / "iron-ore-bill-of-lading.yaml", password=PASSWORD, until=beijing("2022-04-18 09:00"))
    seller, buyer, port, lab = desk("alpha"), desk("beta"), desk("port"), desk("lab")

    buyer.start("File intents for delivery of i2205").fill("Contact", "Wharf desk, 0000 0001")
    buyer.press("Continue").press("Confirm").sees("The intent is filed")
    move_clock("2022-04-19 09:00")
    seller.start("Answer buyers' intents for 100 lots").fill("Contact", "Ore desk, 0000 0002")
    seller.press("Continue").press("Confirm").sees("The answer is filed")

    move_clock("2022-04-20 09:00")
    seller.start("Send the arrival notice").fill("Day of the arrival", "2022-04-25").fill(
        "Vessel", "MV Example"
    )
    seller.fill("Ocean bill", "EX-1").fill("Moisture at loading", "6").press("Send the arrival notice")
    seller.sees("Wharf desk, 0000 0001").sees("the full weight is 10,638 t")
    seller.follow("Set the hour").fill("Beijing time", "2022-04-25 08:00").press("Set the hour")

    move_clock("2022-04-25 09:00")
    seller.start("Show the brand documents").page.get_by_label("File").set_input_files(SCAN)
    seller.press("Add a document").follow("Enter the weight").fill("Wet weight", "10,700").press(
        "Enter the weight"
    )
    seller.follow("Record the customs").fill("Customs declaration", "C-1").press("Record the customs")
    buyer.start("Verify the brand").press("Verify the brand").follow("Record the sampling")
    buyer.choose("Inspection agency", "LAB").fill("Seal number", "S-1").press("Record the sampling").sees(
        "has the job"
    )
    lab.start("File the report").fill("Iron", "61").fill("Moisture", "8").press("Continue").press(
        "Confirm"
    ).sees("is filed")

    for firm in (seller, buyer, port):
        firm.start("Confirm the Bill of Lading").sees("8,859,600.00").press(
            "Confirm the Bill of Lading"
        ).sees("Signed.")
    text = download(port, "Bill of Lading N")[1]
    assert all(words in text for words in ("alpha of 0001", "beta of 0002", "port of PT1", "9,844 t"))
    seller.start("File the Handover Confirmation Notification").press("File the notification").sees(
        "asked to confirm"
    )
    buyer.start("Confirm the Handover Confirmation Notification").press("Confirm the notification").sees(
        "Handover confirmed"
    )

    move_clock("2022-04-25 15:00")
    assert (
        "8,859,600.00"
        in download(buyer.go("Bills of lading").follow("BL000"), "Handover Confirmation Notification N")[1]
    )
    assert integrity.problems() == []
