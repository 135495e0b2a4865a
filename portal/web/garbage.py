"""Python's garbage collector, set for a process that answers requests."""

import gc

from django.urls import get_resolver


def for_requests() -> None:
    """Load every view, and change to many short collections. The settings favour a close's few long ones."""
    get_resolver().url_patterns  # noqa: B018 (it imports every view)
    gc.collect()
    # What is loaded by now lasts as long as the process, so a full collection need not walk it.
    gc.freeze()
    gc.set_threshold(2000, 10)
