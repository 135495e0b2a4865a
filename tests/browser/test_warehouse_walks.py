import pytest
from playwright.sync_api import expect

from portal.core import integrity
from rehearsal.player import play
from tests.support.screens import fits
from tests.support.world import EXAMPLES, PASSWORD, beijing

pytestmark = pytest.mark.slow


def test_a_load_out_is_confirmed_on_a_phone(desk):
    play(EXAMPLES / "corn-receipt-life.yaml", password=PASSWORD, until=beijing("2025-05-09 09:00"))
    member, gate = desk("alpha"), desk("depot", viewport={"width": 375, "height": 700})

    member.go("Receipts").follow("W000").sees("Storage fee: 2,700.00").follow("Deregister for pick-up")
    expect(member.page.get_by_label("Lots")).to_have_value("50")
    member.press("Continue").press("Confirm").sees("Notice to Load Out")
    member.follow("Book a day").fill("Day", "2025-05-09").fill("Carrier", "Example Haulage").press(
        "Book a day"
    )
    member.follow("Get a pick-up code").press("Get a pick-up code").sees("It is not shown again")
    code = member.page.locator(".code").inner_text()

    fits(gate.start("Confirm or decline an appointment")).press("Confirm").sees(
        "The appointment is confirmed"
    )
    fits(gate).go("Gate").follow("Example Haulage").page.get_by_label("I have checked").check()
    fits(gate).fill("Pick-up code", "0").press("Check the code").sees("Tries left: 4")
    gate.fill("Pick-up code", code).press("Check the code").sees("The code is right")
    fits(gate).follow("Weigh a truck out").fill("Vehicle", "Convoy 1").fill("Moisture", "13.5")
    gate.choose("Means of transport", "other")
    fits(gate).fill("Weight of the load", "501").press("Weigh a truck out").sees("Only 500 t are still due")
    gate.fill("Weight of the load", "500").press("Weigh a truck out").sees("The weight is recorded")
    fits(gate).follow("Confirm the load-out").press("Confirm the load-out").sees("Awaiting the owner")

    member.start("Confirm the pick-up of 500 t").sees("Convoy 1").follow("Confirm the pick-up")
    member.press("Confirm the pick-up").sees("All the goods have been loaded out")
    assert integrity.problems() == []


def test_a_quality_report_goes_through_re_inspection(desk):
    play(EXAMPLES / "lpg-load-out.yaml", password=PASSWORD, until=beijing("2025-03-17 09:00"))
    member, staff, lab = desk("gamma"), desk("exchange"), desk("lab")

    member.go("Load-outs").follow("LO000").sees("Propane (%): 32 passes").follow("Ask for a re-inspection")
    member.page.get_by_label("Propane").check()
    member.fill("Grounds", "The gas burns weakly.").fill("Contact", "The delivery desk")
    scan = {"name": "application.pdf", "mimeType": "application/pdf", "buffer": b"%PDF-1.7"}
    member.page.get_by_label("The application").set_input_files(scan)
    member.press("Ask for a re-inspection").sees("Awaiting acceptance")

    staff.start("Answer: Re-inspection").follow("Assign an agency").choose("Inspection agency", "LAB")
    staff.press("Assign an agency").sees("Being examined")

    lab.start("File the report").fill("Propane", "18").fill("Fee", "1500").press("Continue").sees("2 in all")
    lab.fill("Propane", "18 19").press("Continue").sees("premium -150").press("Confirm").sees(
        "Quality Report"
    )

    member.go("Disputes").follow("DS000").sees("does not bear the first report out").sees(
        "bears the costs: 1,500.00"
    )
    member.follow("LO000").sees("-30,000.00")
    assert integrity.problems() == []
