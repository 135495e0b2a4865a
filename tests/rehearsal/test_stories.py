import json
import subprocess
import sys
from collections import Counter
from decimal import Decimal

import pytest
from pypdf import PdfReader

from rehearsal.player import play, stuck_steps
from rulebook.errors import Refusal
from tests.support.world import EXAMPLES

FIXED_KINDS = {
    "commission",
    "proceeds",
    "retention_release",
    "late_fee",
    "damages",
    "storage",
    "withholding",
    "price_difference",
}


@pytest.fixture(scope="module")
def answers(tmp_path_factory):
    stories = sorted(EXAMPLES.glob("*.yaml"))
    command = [
        sys.executable,
        EXAMPLES.parent / "manage.py",
        "rehearse",
        "--json",
        "--documents",
        tmp_path_factory.mktemp("pdfs"),
        *stories,
    ]
    done = subprocess.run(command, capture_output=True, text=True, check=True)
    return dict(
        zip((story.stem for story in stories), map(json.loads, done.stdout.splitlines()), strict=True)
    )


def totals(answer):
    sums = Counter()
    for transfer in answer["transfers"]:
        if transfer["kind"] in FIXED_KINDS:
            sums[transfer["day"], transfer["kind"]] += Decimal(transfer["amount"])
    return sums


@pytest.mark.slow
def test_the_stories_give_their_figures(answers):
    assert {answer["audit"] for answer in answers.values()} == {"ok"}
    assert totals(answers["sugar-zce"]) == {
        ("2019-09-04", "commission"): 400,
        ("2019-09-06", "proceeds"): 876_960,
        ("2019-09-30", "retention_release"): 76_734,
    }
    # (5,100 − 30) ÷ 1.13 ÷ 1.065 = 4,212.9, down to the tick of 2, for 50 t.
    # Bonded or duty-paid, 20% is kept back (ZCE 78).
    assert totals(answers["pta-bonded"]) == {
        ("2019-09-16", "commission"): 200,
        ("2019-09-18", "proceeds"): 4212 * 40 + 5100 * 40,
        ("2019-09-18", "retention_release"): 4212 * 10,
        ("2019-09-19", "retention_release"): 5100 * 10,
    }
    corn = answers["corn-rolling"]
    assert totals(corn) == {
        ("2025-05-08", "commission"): 1000,
        ("2025-05-12", "proceeds"): 928_800,
        ("2025-05-15", "retention_release"): 232_200,
    }
    notices = [
        PdfReader(one["path"]).pages[1].extract_text()
        for one in corn["documents"]
        if one["kind"] == "delivery_notice"
    ]
    assert [("000200000007" in text, "699,000.00" in text, "462,000.00" in text) for text in notices] == [
        (True, True, False)
    ] * 2 + [(False, False, True)] * 2

    assert totals(answers["pvc-one-off-default"]) == {
        ("2022-01-17", "commission"): 2000,
        ("2022-01-20", "damages"): 169_240,
        ("2022-01-20", "proceeds"): 2_707_840,
        ("2022-02-07", "late_fee"): 16_924,
        ("2022-02-07", "retention_release"): 660_036,
    }


def texts(answer, kind):
    return [
        PdfReader(one["path"]).pages[-1].extract_text() for one in answer["documents"] if one["kind"] == kind
    ]


@pytest.mark.slow
def test_the_warehouse_stories_give_their_figures(answers):
    corn, gas = answers["corn-receipt-life"], answers["lpg-load-out"]
    assert totals(corn) == {("2025-05-08", "storage"): 2500, ("2025-06-05", "storage"): 2700}
    assert "2025-05-23" in texts(corn, "load_out_notice")[0]
    assert totals(gas) == {("2025-03-14", "late_fee"): 4800}
    costs = [(one["to"], one["amount"]) for one in gas["transfers"] if one["kind"] == "dispute_costs"]
    assert costs == [("LAB funds", "1500.00")]
    assert "the mean of 30.5; 31.5 is 31" in texts(gas, "quality_report")[-1]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        (
            "place: W1, lots: 30}\n    as: port",
            "place: W1, lots: 31}\n    as: port",
            r"steps\[0\].*net short 30",
        ),
        ("as: port", "as: port\n    refused: true", "should have been refused"),
        ("$port.number", "$prot.number", "no earlier step"),
        ("user: alpha", "user: nobody", "no user nobody"),
        ("receipts:", "reciepts:", "no key “reciepts”"),
        ("operator: WH1", "operator: WH9", r"places\[0\]"),
        ("at: 2025-05-08 14:00", "at: 2025-05-08 08:00", "forward only"),
        ("members:", "members: [", "not valid YAML"),
    ],
)
def test_a_faulty_scenario_is_refused_with_the_place_of_the_fault(db, tmp_path, old, new, cause):
    path = tmp_path / "faulty.yaml"
    path.write_text((EXAMPLES / "corn-rolling.yaml").read_text().replace(old, new, 1))
    with pytest.raises(Refusal, match=cause):
        play(path)


@pytest.mark.slow
def test_a_step_that_is_left_waiting_is_reported(db, tmp_path):
    path = tmp_path / "unpriced.yaml"
    story = (EXAMPLES / "corn-rolling.yaml").read_text().replace("2025-05-08,c2505", "2025-05-06,c2505")
    path.write_text(story[: story.index("  - {at: 2025-05-09")])
    play(path)
    assert "quote of c2505 for 2025-05-08" in stuck_steps()[0]


@pytest.mark.slow
def test_the_bonded_and_efp_stories_give_their_figures(answers):
    ore = answers["iron-ore-bonded"]
    sums = totals(ore)
    late_fees = sum(sums.pop(key) for key in list(sums) if key[1] == "late_fee")
    assert late_fees == Decimal("17617.25") and sums == {
        ("2025-05-08", "commission"): 10_000,
        ("2025-05-12", "proceeds"): 7_046_900,
        ("2025-05-21", "withholding"): 352_345,
    }
    assert [one["amount"] for one in ore["transfers"] if one["kind"] == "withholding_refund"] == ["334727.75"]
    statements = texts(ore, "bonded_statement")
    assert len(statements) == 3
    for text in statements:
        assert all(figure in text for figure in ("671.5", "33.19", "7,046,900.00", "柒佰零肆万陆仟玖佰元整"))
    assert totals(answers["meal-efp"]) == {
        ("2025-07-15", "commission"): 1000,
        ("2025-07-15", "proceeds"): 1_180_000,
        ("2025-07-18", "retention_release"): 295_000,
    }


@pytest.mark.slow
def test_the_hog_story_gives_its_figures(answers):
    hogs = answers["hog-fot"]
    assert totals(hogs) == {
        ("2025-05-08", "commission"): 64,
        ("2025-05-20", "proceeds"): 352_800,
        ("2025-05-27", "retention_release"): 88_200,
    }
    back = {one["kind"]: (one["day"], one["amount"]) for one in hogs["transfers"] if "refund" in one["kind"]}
    assert back == {"refund": ("2025-05-20", "7000.00"), "margin_refund": ("2025-05-20", "89600.00")}
    assert any(one["path"].endswith("quality_report-0002.pdf") for one in hogs["documents"])
    assert all(words in texts(hogs, "handover_confirmation")[0] for words in ("441,000.00", "beta of 0002"))


@pytest.mark.slow
def test_the_stories_of_the_earlier_editions_give_their_figures(answers):
    ore = answers["iron-ore-bill-of-lading"]
    assert totals(ore) == {
        ("2022-04-19", "commission"): 10_000,
        ("2022-05-10", "proceeds"): 7_087_680,
        ("2022-05-13", "retention_release"): 1_771_920,
    }
    assert all(
        words in texts(ore, "handover_notification")[0] for words in ("9,844 t", "8,859,600.00", "2022-05-09")
    )
    assert totals(answers["soybean-auction"]) == {
        ("2015-01-16", "commission"): 800,
        ("2015-01-21", "proceeds"): 188_000,
        ("2015-01-21", "damages"): 11_750,
        ("2015-01-30", "proceeds"): 84_600,
        ("2015-01-30", "price_difference"): 35_250,
        ("2015-01-30", "damages"): 14_100,
    }
