"""A files folder that takes nothing or has lost something, and a server with no Chinese font."""

import io
import resource
import shutil
import zipfile
from contextlib import contextmanager

import pytest
from django.contrib.staticfiles import finders
from django.test import Client
from pypdf import PdfReader

from portal.core import documents, printing
from portal.files import storage
from portal.models import Document, Upload
from portal.operations import alerts
from tests.support.pages import signed_in
from tests.support.world import DETAILS, World, built_once, scan

pytestmark = pytest.mark.django_db
world = built_once(lambda: World("2025-05-08 09:00").with_corn().match_corn())


def firing():
    return [alert.name for alert in alerts.firing()]


@contextmanager
def full_disk():
    """Python ignores the signal, so a write that would grow a file fails as it does on a full disk."""
    before = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (0, before[1]))
    try:
        yield
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, before)


@contextmanager
def unusable_folder():
    """Root may write to a read-only folder, but nobody can into a file."""
    folder = storage.folder()
    aside = folder.rename(folder.with_name("aside"))
    folder.touch()
    try:
        yield
    finally:
        folder.unlink()
        aside.rename(folder)


@pytest.mark.slow
@pytest.mark.parametrize("fault", [full_disk, unusable_folder])
def test_a_folder_that_takes_no_file_is_refused_clearly_and_alerted(world, fault, caplog):
    world.post("0002", "billings/D000001/details/", **DETAILS)
    notice, uploads = Document.objects.filter(party="0001").earliest("pk"), Upload.objects.count()
    invoice = {"serial": "25000001", "amount": "1000"}
    holidays = {"kind": "holidays", "rows": [{"day": "2038-01-04", "kind": "holiday"}]}
    with fault():
        answers = [
            world.request("0001", "billings/D000001/invoices/", {**invoice, "file": scan(b"%PDF-1.7 new")}),
            world.request("DCE", "uploads/", holidays),
            world.request("0001", f"documents/{notice.number}/pdf/"),
            signed_in("0001").get(notice.get_absolute_url()),
            Client().get("/healthz"),
        ]
        form = signed_in("0001").post("/invoicing/D000001/pass/", {**invoice, "file": scan(b"%PDF-1.7 new")})
        issued, alerted = documents.issue_pending(), firing()
    assert [(one.status_code, "full or read-only" in one.text) for one in answers] == [(503, True)] * 5
    assert "full or read-only" in form.text and "25000001" in form.text
    assert (issued, alerted, Upload.objects.count(), world.get("DCE", "invoices/")) == (
        0,
        ["cannot_store"],
        uploads,
        [],
    )
    assert documents.issue_pending(limit=1) == 1
    assert (firing(), Client().get("/healthz").status_code) == ([], 200)


@pytest.mark.slow
@pytest.mark.parametrize("mishap", [lambda path: path.unlink(), lambda path: path.write_bytes(b"%PDF-other")])
def test_a_lost_file_is_said_to_be_lost_and_is_mended_by_its_original(world, mishap):
    world.post("0002", "billings/D000001/details/", **DETAILS)
    invoice = world.invoice("D000001", 1000, confirm=False, file=scan())
    notice = documents.issue(Document.objects.filter(party="0001").earliest("pk"))
    upload = world.post("DCE", "uploads/", kind="holidays", rows=[{"day": "2038-01-04", "kind": "holiday"}])
    originals = [storage.read(notice.sha256), scan().read(), storage.read(upload["sha256"])]
    for content in originals:
        mishap(storage.path_of(storage.digest_of(content)))
    answers = [
        signed_in("0001").get(notice.get_absolute_url()),
        world.request("0001", f"documents/{notice.number}/pdf/"),
        world.request("0002", f"invoices/{invoice}/file/"),
        world.request("DCE", f"uploads/{upload['number']}/load/", {}),
    ]
    assert [(one.status_code, "missing or damaged" in one.text) for one in answers] == [(404, True)] * 4
    day = signed_in("0001").get("/documents/zip/?day=2025-05-08")
    names = zipfile.ZipFile(io.BytesIO(b"".join(day.streaming_content))).namelist()
    assert names[0] == f"{notice.file_name}.missing.txt" and len(world.audit()) == 3
    for content in originals:
        storage.store(content)
    assert world.audit() == []


@pytest.mark.slow
def test_without_a_chinese_font_no_pdf_is_issued_until_there_is_one(world, monkeypatch, tmp_path):
    notice = Document.objects.filter(party="0001").earliest("pk")
    (tmp_path / "fonts").mkdir()
    shutil.copy(finders.find("rest_framework/fonts/glyphicons-halflings-regular.ttf"), tmp_path / "fonts")
    (tmp_path / "fonts.conf").write_text(f"<fontconfig><dir>{tmp_path}/fonts</dir></fontconfig>")
    with monkeypatch.context() as environment:
        environment.setenv("FONTCONFIG_FILE", str(tmp_path / "fonts.conf"))
        printing._style.cache_clear()
        page = signed_in("0001").get(notice.get_absolute_url())
        assert (page.status_code, "Chinese font" in page.text) == (503, True)
        assert (documents.issue_pending(), firing()) == (0, ["cannot_print"])
        assert not Document.objects.exclude(sha256="") and "Chinese font" in signed_in("DCE").get("/").text
    assert "交割通知单" in PdfReader(io.BytesIO(documents.pdf_of(notice))).pages[0].extract_text()
    assert firing() == []


def test_a_character_that_no_font_has_does_not_hold_a_document_up():
    assert printing.render("<p>客户 \U000323af</p>").startswith(b"%PDF")
