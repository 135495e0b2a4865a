import pytest
from playwright.sync_api import expect
from pypdf import PdfReader

from portal.core import integrity
from rehearsal.player import play
from tests.support.world import B3, DETAILS, EXAMPLES, PASSWORD, S1, S2, beijing


def upload(staff, kind, table, day=""):
    staff.go("Files").follow("Load a file").choose("Kind", kind).sees("Download the template")
    if day:
        staff.fill("Positions at the close of", day)
    staff.page.get_by_label("File", exact=True).set_input_files(
        {"name": "table.csv", "mimeType": "text/csv", "buffer": table.encode()}
    )
    return staff.press("Check the file")


def test_corn_goes_from_declaration_to_final_payment(desk):
    play(EXAMPLES / "corn-rolling.yaml", password=PASSWORD, until=beijing("2025-05-08 09:00"))
    seller, buyer, staff = desk("alpha"), desk("beta"), desk("exchange")

    seller.start("Declare c2505").choose("Client", S1)
    expect(seller.page.get_by_label("Lots")).to_have_value("30")
    seller.fill("Lots", "31").press("Continue").sees("is net short 30 lots")
    seller.fill("Lots", "30").press("Continue").sees("Nothing has been done yet").press("Confirm").sees(
        "Awaiting review"
    )
    seller.start("Declare c2505").choose("Client", S2).press("Continue").press("Confirm").sees(
        "Example River Farms"
    )
    for _ in range(2):
        staff.start("Review:").press("Approve").sees("The declaration is approved")
    staff.go("Console").press("Publication").sees("Lots published: 50")
    buyer.start("Choose places").choose("Client", B3).choose("First intent", "W2").press(
        "File the intent"
    ).sees("The intent is filed")
    staff.go("Matching").follow("Preview c2505").sees("Proved minimal")

    header = "date,contract,settle,volume,turnover\n"
    upload(staff, "quotes", header + "2025-05-09,c2505,NaN,1,1").sees("Nothing was loaded").sees("NaN")
    upload(staff, "quotes", header + "2025-05-09,c2505,2335,1,23350").sees(
        "Nothing has been loaded yet"
    ).press("Load the file").sees("1 rows, loaded at")
    staff.go("Console").press("The close").sees("Lots matched: 50")

    phone = desk("depot", viewport={"width": 375, "height": 700}).sees("30 lots of c2505 at W1 were matched")
    assert phone.page.evaluate("document.documentElement.scrollWidth") == 375
    buyer.go("Deliveries").sees("699,000.00").page.locator("tr", has_text="462,000.00").get_by_role(
        "link"
    ).click()
    buyer.sees("First intent for W2")
    with buyer.page.expect_download() as download:
        buyer.follow("Delivery Notice")
    chinese, english = (page.extract_text() for page in PdfReader(download.value.path()).pages)
    assert "示例内陆库" in chinese and "462,000.00" in english and "2025-05-12" in english

    for _ in range(2):
        buyer.start("Give the invoice details").fill("Taxpayer number", DETAILS["tax_number"]).fill(
            "Address", DETAILS["address"]
        )
        buyer.press("Send to the seller").sees("The seller has the invoice details")
    staff.moves_clock("2025-05-15 09:00")
    for serial in ("25000001", "25000002"):
        seller.start("Pass the invoice").fill("Invoice number", serial).press("Pass an invoice").sees(
            "Awaiting confirmation"
        )
        buyer.start("Confirm or reject").press("Confirm the invoice").sees("The invoice is confirmed")
    staff.go("Console").press("The close").sees("Retentions released: 2")

    # 50,000 at first, 233,000 of margin back, 500 of commission, then 928,800 and 232,200.
    seller.go("Statements").sees("1,443,500.00").go("Deliveries").sees("Complete")
    seller.page.get_by_role("button", name="中文").click()
    seller.sees("已完成")
    assert integrity.problems() == []


@pytest.mark.slow
def test_a_contract_goes_through_its_three_days(desk):
    play(EXAMPLES / "pvc-one-off-default.yaml", password=PASSWORD, until=beijing("2022-01-17 09:00"))
    seller, buyer, staff, colleague = desk("alpha"), desk("beta"), desk("exchange"), desk("exchange2")
    staff.go("Console").press("The close").sees("Delivery price 8,462").press("Next morning")

    seller.start("Hand in receipts for 100 lots").press("Continue").sees("100 lots at V1").press(
        "Confirm"
    ).sees("The receipts are handed in")
    staff.press("The close").sees("100 lots were handed in").press("Next morning")

    buyer.go("Goods on offer").sees("Example Chemicals Depot")
    buyer.start("Choose places").press("File the intent").sees("The intent is filed")
    staff.press("The close").sees("Proved minimal").press("Next morning")

    buyer.go("To-dos").sees("Your funds fall short on 2022-01-20").follow("Cash due").sees("3,384,800.00")
    staff.go("Deposits and withdrawals").follow("Enter a deposit").choose("Firm", "0002").fill(
        "Amount", "3,384,800"
    )
    staff.fill("Bank reference", "B-1").press("Send for approval").sees("Awaiting approval")
    colleague.start("Approve or reject").press("Approve").sees("Approved and posted")
    buyer.start("Have the funds").press("Earmark funds").sees("The buyer earmarked 3,384,800.00")
    staff.go("Console").press("The close").sees("Handed over: 1. Defaults: 0.")
    buyer.go("Receipts").sees("Example Pipe Works")
    assert integrity.problems() == []
