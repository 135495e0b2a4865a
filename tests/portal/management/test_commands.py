import json
import os
import subprocess
import sys
from io import StringIO

import pytest
from django.core.management import call_command
from django.db import connection

from portal.core import documents
from portal.files import storage
from portal.models import Document
from tests.support.world import B1, B3, EXAMPLES, S1, S2


def manage(tmp_path, *args):
    """Run with a data folder that must stay absent, and give the exit code and the lines."""
    environment = {
        **os.environ,
        "JIAOGE_DATA": str(tmp_path / "data"),
        "DJANGO_SETTINGS_MODULE": "portal.settings",
    }
    done = subprocess.run(
        [sys.executable, EXAMPLES.parent / "manage.py", *args],
        env=environment,
        capture_output=True,
        text=True,
        cwd=tmp_path,
    )
    assert done.stderr == "" and not (tmp_path / "data").exists()
    return done.returncode, [
        json.loads(line) for line in done.stdout.splitlines()
    ] if "--json" in args else done.stdout


@pytest.mark.slow
def test_dates_answers_every_input_in_order(tmp_path):
    code, (good, bad, later) = manage(
        tmp_path, "dates", "--json", "--today", "2022-01-18", "V2201", "zz2201", "c3505"
    )
    assert code == 1 and "zz" in bad["errors"][0]["message"] and later["provisional"]
    expected = {
        "contract": "v2201",
        "last_trading_day": "2022-01-17",
        "last_delivery_day": "2022-01-20",
        "provisional": False,
        "next": "submission_day",
    }
    assert expected.items() <= good.items()
    assert "2022-01-17" in manage(tmp_path, "dates", "v2201")[1]


@pytest.mark.slow
def test_calc_gives_the_working_and_names_what_is_wrong(tmp_path):
    inputs = {
        "good": '{"calculator": "contract_value", "inputs": {"contract": "c2505", "price": "2330", "lots": 30}}',
        "broken": "{",
        "list": "[]",
        "unknown": '{"calculator": "x"}',
    }
    for name, text in inputs.items():
        (tmp_path / name).write_text(text, encoding="utf-8-sig")
    code, (good, *bad) = manage(tmp_path, "calc", "--json", *inputs, "absent")
    assert (code, good["result"]) == (1, "699000.00") and "2,330 × 10 × 30" in good["working"][0]["text"]
    for answer, cause in zip(
        bad, ("not valid JSON", "must be an object", "contract_value", "cannot be read"), strict=True
    ):
        assert cause in answer["errors"][0]["message"]


@pytest.mark.slow
def test_check_file_gives_rows_or_every_error(tmp_path):
    (tmp_path / "good.csv").write_text("code,contract,side,lots,opened\n100001535,M2505,买,5,2025/5/8\n")
    (tmp_path / "bad.csv").write_text("code,contract,side,lots,opened\n1.23E+11,m2505,long,NaN,2025-05-08\n")
    code, (good, bad) = manage(tmp_path, "check_file", "--json", "positions", "good.csv", "bad.csv")
    assert (code, good["rows"]) == (
        1,
        [{"code": S1, "contract": "m2505", "side": "long", "lots": 5, "opened": "2025-05-08"}],
    )
    assert [(error["row"], error["column"]) for error in bad["errors"]] == [(2, "code"), (2, "lots")]


@pytest.mark.slow
def test_match_replays_a_downloaded_snapshot(matched, tmp_path):
    (tmp_path / "run.json").write_bytes(matched.request("DCE", "match-runs/M000001/snapshot/").getvalue())
    code, (answer,) = manage(tmp_path, "match", "--json", "run.json")
    assert (code, answer["pairs"], answer["lower_bound"]) == (0, 2, 2)
    assert [(row["buyer"], row["seller"], row["place"], row["lots"]) for row in answer["matches"]] == [
        (B1, S1, "W1", 30),
        (B3, S2, "W2", 20),
    ]
    assert "First intent for W2" in manage(tmp_path, "match", "run.json")[1]


def audit():
    output = StringIO()
    try:
        call_command("audit", stdout=output)
    except SystemExit as stop:
        return stop.code, output.getvalue()
    return 0, output.getvalue()


@pytest.mark.parametrize(
    ("damage", "finding"),
    [
        ("UPDATE invoicing_leg SET amount = amount + 1 WHERE id = 1", "E000001 does not balance"),
        ("DELETE FROM warehouses_receipt WHERE id = 1", "is in 0 receipts"),
        (f"UPDATE warehouses_receipt SET owner_id = '{B1}'", "not where its last movement left it"),
        ("UPDATE delivery_delivery SET buyer_id = '000200000008'", "does not replay"),
        ("UPDATE delivery_matchrun SET snapshot = snapshot || ' '", "does not have its hash"),
        (
            "UPDATE delivery_matchrun SET matcher_version = 0; UPDATE delivery_delivery SET lots = 9",
            "against the rules",
        ),
        ("UPDATE delivery_delivery SET state = 'complete'", "still held for D000001"),
    ],
)
def test_audit_names_what_is_wrong(matched, damage, finding):
    assert audit() == (0, "ok\n")
    with connection.cursor() as cursor:
        cursor.execute(f"SET LOCAL session_replication_role = replica; {damage}")
    code, output = audit()
    assert code == 1 and finding in output


@pytest.mark.slow
def test_audit_notices_a_changed_pdf(matched):
    documents.issue_pending(limit=1)
    path = storage.path_of(Document.objects.exclude(sha256="").get().sha256)
    path.write_bytes(b"%PDF- forged")
    code, output = audit()
    path.unlink()
    assert code == 1 and "N000001" in output
