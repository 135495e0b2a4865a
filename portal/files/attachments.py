"""Scans and electronic originals that members hand in: invoices and certificates."""

from django.core.files import File
from django.db import models

from portal.files import storage
from rulebook.errors import Refusal
from rulebook.text import Text

MAX_MEGABYTES = 10
_SIGNATURES = {b"%PDF-": "pdf", b"\x89PNG\r\n\x1a\n": "png", b"\xff\xd8\xff": "jpg"}


class WithAttachment(models.Model):
    file_sha256 = models.CharField(max_length=64, blank=True)
    file_type = models.CharField(max_length=4, blank=True)

    class Meta:
        abstract = True

    def attach(self, file: "File[bytes]") -> None:
        """Store a file, with the type that its content shows. The sender's file name is never kept."""
        if file.size > MAX_MEGABYTES * 2**20:
            raise Refusal(Text("The file is larger than {limit} MB.", limit=MAX_MEGABYTES), field="file")
        file.seek(0)
        content = file.read()
        self.file_type = next((name for start, name in _SIGNATURES.items() if content.startswith(start)), "")
        # China's electronic invoices also come as OFD, which is a zip archive with this entry.
        if content.startswith(b"PK\x03\x04") and b"OFD.xml" in content:
            self.file_type = "ofd"
        if not self.file_type:
            raise Refusal(Text("The file must be a PDF, OFD, PNG or JPEG."), field="file")
        self.file_sha256 = storage.store(content)
