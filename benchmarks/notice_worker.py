"""Issues notices as the worker does, and writes down the most memory that it has used by each given count."""

import json
import re
import resource
import sys
from pathlib import Path

import django


def _peak_megabytes() -> float:
    # On Linux, getrusage would carry over the peak of the process that started this one.
    if sys.platform == "linux":
        return int(re.findall(r"VmHWM:\s*(\d+)", Path("/proc/self/status").read_text())[0]) / 2**10
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 2**20


def main(report: str, *counts: str) -> None:
    django.setup()
    from portal.core import documents
    from portal.models import Document

    issued = Document.objects.filter(kind="delivery_notice").exclude(sha256="")
    peaks = []
    for count in map(int, counts):
        documents.issue_pending(limit=count - issued.count())
        if issued.count() != count:
            sys.exit(f"{issued.count()} of {count} notices were issued.")
        peaks.append(_peak_megabytes())
    Path(report).write_text(json.dumps(peaks))


if __name__ == "__main__":
    main(*sys.argv[1:])
