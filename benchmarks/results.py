"""What each part reports."""

from typing import NamedTuple


class Row(NamedTuple):
    what: str
    measured: str
    target: str = ""
    # None for a figure that has no target.
    met: bool | None = None


def against(what: str, seconds: float, baseline: float, limit: float) -> Row:
    ratio = seconds / baseline
    measured = f"{ratio:.2f}x ({seconds * 1000:,.0f} ms against {baseline * 1000:,.0f})"
    return Row(what, measured, f"at most {limit:g}x", ratio <= limit)
